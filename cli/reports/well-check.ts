// The figures of the check with drawn wells, and of the volumes.
import { blockIndex } from "../../src/mesh/blocks.ts";
import type { Answer, Findings, Section } from "../../src/plot/report.ts";
import { dotChart } from "../../src/plot/row-chart.ts";
import { mapViewer } from "../../src/plot/viewer.ts";
import type { GeologyCheck } from "../../upscale/check/geology.ts";
import { describeWells, percent } from "../../upscale/check/verdict.ts";
import type { Compared } from "../../upscale/check/volumes.ts";
import { type Product, rateError, type WellCheck } from "../../upscale/check/well-check.ts";
import type { WellIndex } from "../../upscale/global/global.ts";
import type { UpscaleResult } from "../../upscale/upscale.ts";
import { formatNumber, rateRatio } from "../output.ts";
import { compartmentsText, PRODUCT_NAMES, PRODUCTS } from "../upscale-text.ts";

export function wellAnswers(wells: WellCheck): Answer[] {
  const product = wells.withIndices ? "withIndices" : "coarse";
  const { median, percentile90, worst, worstAt } = wells.withIndices ?? wells.coarse;
  const detail = `at the 90th percentile; ${percent(median)} at the median, and ${percent(worst)} between the columns ${describeWells(worstAt)}`;
  return [{ label: `Error between two wells, with ${PRODUCT_NAMES[product]}`, value: percent(percentile90), detail }];
}

/** For each block, the mean error in percent of the pairs that have a well in its column. */
function errorMap(
  { model, edges }: Pick<UpscaleResult, "model" | "edges">,
  { pairs }: WellCheck,
  product: Product,
): Float64Array {
  const [mx, my] = model.grid.cells;
  const [bx, by] = [edges.x, edges.y].map((ends) => blockIndex([0, ...ends]));
  const [sums, counts] = [new Float64Array(mx * my), new Float64Array(mx * my)];
  for (const pair of pairs) {
    for (const [i, j] of pair.wells) {
      sums[bx[i - 1] + mx * by[j - 1]] += 100 * rateError(pair[product] ?? 0, pair.fine);
      counts[bx[i - 1] + mx * by[j - 1]]++;
    }
  }
  return model.permeability.xx.map((_, block) => sums[block % (mx * my)] / counts[block % (mx * my)]);
}

export function wellSection(result: Pick<UpscaleResult, "model" | "edges">, wells: WellCheck): Section {
  const products = PRODUCTS.filter((product) => wells[product]);
  const map = mapViewer({
    caption: "Where the error lies: in each column of blocks, the mean error of the pairs that have a well there.",
    panels: [{ cell: "Coarse block", grid: result.model.grid }],
    properties: products.map((product) => ({
      label: `Error with ${PRODUCT_NAMES[product]}`,
      unit: "%",
      values: [errorMap(result, wells, product)],
    })),
    blank: "no drawn well",
  });
  const rows = products.flatMap((product) => {
    const errors = wells[product];
    if (!errors) return [];
    return [
      [
        PRODUCT_NAMES[product],
        ...[errors.median, errors.percentile90, errors.worst].map(percent),
        describeWells(errors.worstAt),
      ],
    ];
  });
  const caption = `The error in the rate between two vertical wells, over ${wells.pairs.length} pairs that no fit has seen.`;
  const columns = ["With", "Median", "90th percentile", "Worst", "Between the columns"];
  return { title: "Drawn wells", blocks: [{ kind: "table", caption, columns, rows }, map] };
}

export function geologySection({ volumes, compartments, withTransmissibilities: fitted }: GeologyCheck): Section {
  const ratio = (volume?: Compared): string => formatNumber(volume && rateRatio(volume.coarse, volume.fine));
  return {
    title: "Volumes and compartments",
    text: `Compartments: ${compartmentsText(compartments)}.${fitted ? ` With transmissibilities: ${compartmentsText(fitted)}.` : ""}`,
    blocks: [
      {
        kind: "table",
        caption: "The active volume of the coarse model, over that of the fine one.",
        columns: ["Part", "Bulk", "Net", "Pore"],
        rows: volumes.map(({ part, bulk, net, pore }) => [part, ratio(bulk), ratio(net), ratio(pore)]),
      },
    ],
  };
}

export function addedWellsFindings(indices: readonly WellIndex[]): Findings {
  const chart = dotChart({
    name: "added-wells",
    caption: "The rate into each block of each well, in the flow that checks them.",
    axis: { label: "Coarse rate / fine rate" },
    reference: 1,
    rows: indices.map(({ well, cell, fine, coarse }) => ({
      label: `${well} (${cell.join(", ")})`,
      values: [coarse / fine],
    })),
  });
  const wells = new Set(indices.map(({ well }) => well)).size;
  return {
    title: "Wells added to a coarse model",
    answers: [{ label: "Wells", value: String(wells), detail: `open to ${indices.length} blocks` }],
    sections: [{ title: "Coarse against fine", blocks: [chart] }],
  };
}
