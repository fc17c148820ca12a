import type { Model } from "../../src/model/model.ts";
import type { RunOptions } from "../../src/model/task.ts";
import { ellipseMarks } from "../../src/plot/marks.ts";
import { faultsOf, rockProperties } from "../../src/plot/model-map.ts";
import type { Answer, Findings, Section } from "../../src/plot/report.ts";
import { dotChart } from "../../src/plot/row-chart.ts";
import { mapViewer } from "../../src/plot/viewer.ts";
import type { FlowCheck } from "../../upscale/check/check.ts";
import { blocksOf } from "../../upscale/coarse/block-options.ts";
import type { UpscaleOptions, UpscaleResult } from "../../upscale/upscale.ts";
import { formatCount } from "../output.ts";
import { bracketSection, solveFreeBracket } from "./bracket.ts";
import { faultNote } from "./rock.ts";
import { geologySection, wellAnswers, wellSection } from "./well-check.ts";

function errorText({ fine, coarse }: FlowCheck): string {
  if (fine === 0) return coarse === 0 ? "no flow" : "flows, but should not";
  const percent = Number((100 * (coarse / fine - 1)).toFixed(1));
  return `${percent < 0 ? "−" : percent > 0 ? "+" : ""}${Math.abs(percent).toFixed(1)}%`;
}

function checkAnswers(check: readonly FlowCheck[]): Answer[] {
  if (check.length === 0) return [{ label: "Error in flow rate", value: "not known", detail: "the check was skipped" }];
  const miss = ({ fine, coarse }: FlowCheck): number => (fine === coarse ? 0 : Math.abs(coarse / fine - 1));
  return [false, true].flatMap((fitted) => {
    const flows = check.filter((flow) => flow.fitted === fitted);
    if (flows.length === 0) return [];
    const worst = flows.reduce((a, b) => (miss(b) > miss(a) ? b : a));
    const among = fitted ? "that were fitted, and so prove nothing" : "that were not fitted";
    return {
      label: fitted ? "Largest error in a fitted rate" : "Largest error in flow rate",
      value: errorText(worst),
      detail: `in the flow "${worst.flow}", of ${flows.length} ${among}`,
    };
  });
}

function checkSections(check: readonly FlowCheck[]): Section[] {
  if (check.length === 0) return [];
  const both = check[0].withTransmissibilities !== undefined;
  const chart = dotChart({
    name: "check",
    caption: "The rate of each flow through the coarse model, over that through the fine one.",
    axis: { label: "Coarse rate / fine rate" },
    reference: 1,
    series: both ? ["permeabilities", "with transmissibilities"] : undefined,
    rows: check.map((flow) => ({
      label: flow.fitted ? `${flow.flow} (fitted)` : flow.flow,
      values: [flow.coarse, ...(both ? [Number(flow.withTransmissibilities)] : [])].map((rate) => rate / flow.fine),
      note: errorText(flow),
    })),
  });
  return [{ title: "Coarse against fine", blocks: [chart] }];
}

export async function upscaleFindings(
  fine: Model,
  result: UpscaleResult,
  options: UpscaleOptions,
  run: RunOptions,
): Promise<Findings> {
  const { model: coarse, lower, upper, method, check, wellCheck, geology, edges } = result;
  const blocks = blocksOf(fine.grid, { edges });
  const maps = mapViewer({
    caption:
      "Both models on one colour scale. In each block with room, an ellipse shows the tensor: its axes are as the " +
      `square roots of the principal values, whatever the exaggeration.${faultNote(fine)}`,
    panels: [
      { cell: "Fine cell", title: "Fine", grid: fine.grid, marks: faultsOf(fine) },
      {
        cell: "Coarse block",
        title: "Coarse",
        grid: coarse.grid,
        blocks,
        marks: [ellipseMarks(coarse.permeability), ...faultsOf(coarse)],
      },
    ],
    properties: rockProperties([fine, coarse]),
  });
  const [many, few] = [fine, coarse].map(({ permeability }) => formatCount(permeability.xx.length));
  return {
    title: `Upscaling by the method ${method}`,
    answers: [
      { label: "Coarse model", value: result.cells.join(" × "), detail: `${few} blocks from ${many} cells` },
      ...(wellCheck ? wellAnswers(wellCheck) : []),
      ...checkAnswers(check),
    ],
    sections: [
      { title: "Fine and coarse", blocks: [maps] },
      ...(wellCheck ? [wellSection(result, wellCheck)] : []),
      ...checkSections(check),
      ...(geology ? [geologySection(geology)] : []),
      lower && upper
        ? bracketSection(lower, upper, `The proven bounds of each block, by the method ${method}.`)
        : await solveFreeBracket(fine, blocks, { ...run, boundary: options.boundary }),
    ],
  };
}
