// What `upscale` prints of its check and its fit.
import type { FlowCheck } from "../upscale/check/check.ts";
import type { CompartmentCheck } from "../upscale/check/compartments.ts";
import type { GeologyCheck } from "../upscale/check/geology.ts";
import type { Sweep, SweepCheck } from "../upscale/check/sweep.ts";
import { describeWells, percent, wellTotals } from "../upscale/check/verdict.ts";
import type { Compared } from "../upscale/check/volumes.ts";
import type { Product, WellCheck } from "../upscale/check/well-check.ts";
import type { WellIndex } from "../upscale/global/global.ts";
import type { UpscaleResult } from "../upscale/upscale.ts";
import { formatTable, rateRatio } from "./output.ts";

export const PRODUCT_NAMES: Readonly<Record<Product, string>> = {
  coarse: "permeabilities, simulator's well indices",
  withTransmissibilities: "transmissibilities, simulator's well indices",
  withIndices: "transmissibilities, fitted well indices",
};

export const PRODUCTS = Object.keys(PRODUCT_NAMES) as Product[];

/** Beyond this many, the text shows only the parts whose volume changes most. */
const MOST_PARTS = 8;

function flowsText(check: readonly FlowCheck[]): string[] {
  if (check.length === 0) return [];
  const rows = check.map(({ flow, fine, coarse, withTransmissibilities: other, fitted }) => [
    `  ${flow}`,
    fine,
    coarse,
    rateRatio(coarse, fine),
    ...(other === undefined ? [] : [rateRatio(other, fine)]),
    fitted ? "fitted" : "",
  ]);
  const extra = check[0].withTransmissibilities === undefined ? [] : ["with transmissibilities"];
  const title =
    "Check: flow rates (permeability x length) for a unit pressure drop and viscosity, with two-point fluxes";
  return [`${title}\n${formatTable([["  flow", "fine", "coarse", "coarse/fine", ...extra, ""], ...rows])}`];
}

function wellsText(wells: WellCheck): string {
  const rows = PRODUCTS.flatMap((product) => {
    const errors = wells[product];
    if (!errors) return [];
    const [median, ninetieth, low, high, worst] = [
      errors.median,
      errors.percentile90,
      ...errors.range90,
      errors.worst,
    ].map((share) => Number((100 * share).toFixed(1)));
    return [
      [`  ${PRODUCT_NAMES[product]}`, median, ninetieth, `(${low} to ${high})`, worst, describeWells(errors.worstAt)],
    ];
  });
  const title = `Error in the rate between two wells, in %, over ${wells.pairs.length} drawn pairs that no fit has seen`;
  return `${title}\n${formatTable([["  with", "median", "90th percentile", "(likely range)", "worst", "between the columns"], ...rows])}`;
}

function sweepText({ flow, fine, coarse, withTransmissibilities: fitted }: SweepCheck): string {
  const row = (name: string, sweep?: Sweep): (string | number | null)[] => [
    `  ${name}`,
    ...[sweep?.lorenz, sweep?.firstArrival].map((value) => (value === undefined ? null : Number(value.toFixed(3)))),
  ];
  return formatTable([
    [`Sweep in the flow "${flow}"`, "Lorenz coefficient", "first arrival (pore volumes)"],
    row("fine", fine),
    row("coarse", coarse),
    ...(fitted ? [row("with transmissibilities", fitted)] : []),
  ]);
}

export function compartmentsText({ fine, coarse, joined, cutOff }: CompartmentCheck): string {
  const faults = [
    joined > 0 && `${percent(joined)} of the pores joined to others`,
    cutOff > 0 && `${percent(cutOff)} cut off`,
  ];
  return [`${fine} fine, ${coarse} coarse`, ...faults.filter(Boolean)].join("; ");
}

function geologyText({ volumes, compartments, withTransmissibilities: fitted }: GeologyCheck, length?: string): string {
  const ratio = (volume?: Compared): number | null =>
    volume?.fine ? Number((volume.coarse / volume.fine).toFixed(4)) : null;
  const change = ({ pore, net }: (typeof volumes)[number]): number =>
    Math.abs((pore ?? net).coarse - (pore ?? net).fine);
  const always = volumes.filter(({ part }, n) => n === 0 || part.startsWith("above "));
  const largest = volumes
    .slice(always.length)
    .toSorted((a, b) => change(b) - change(a))
    .slice(0, MOST_PARTS);
  const shown = volumes.filter((row) => always.includes(row) || largest.includes(row));
  const rows = shown.map(({ part, bulk, net, pore }) => [
    `  ${part}`,
    ratio(bulk),
    ratio(net),
    ratio(pore),
    pore?.fine,
  ]);
  return [
    formatTable([
      ["Active volume, coarse/fine", "bulk", "net", "pore", `fine pore volume${length ? ` (${length}3)` : ""}`],
      ...rows,
    ]),
    ...(shown.length < volumes.length
      ? [`  ${volumes.length - shown.length} more regions change less; --json has them.`]
      : []),
    `Compartments: ${compartmentsText(compartments)}`,
    ...(fitted ? [`Compartments with transmissibilities: ${compartmentsText(fitted)}`] : []),
  ].join("\n");
}

export function wellIndicesText(wellIndices: readonly WellIndex[], how: string): string[] {
  const rows = wellTotals(wellIndices).map(({ well, blocks, index, fine, coarse, flows }) => [
    `  ${well}`,
    blocks,
    index,
    flows ? rateRatio(coarse, fine) : null,
  ]);
  return rows.length > 0
    ? [formatTable([["Well", "cells", "sum of indices", `coarse/fine rate (${how})`], ...rows])]
    : [];
}

function rulesText({ rules }: Pick<UpscaleResult, "rules">): string[] {
  const how = rules.map(({ rule, weight }) => (["sum", "min", "max"].includes(rule) ? rule : `${rule}:${weight}`));
  const groups = [...new Set(how)].map(
    (text) =>
      `${text} for ${rules
        .filter((_, n) => how[n] === text)
        .map(({ name }) => name)
        .join(", ")}`,
  );
  return groups.length > 0 ? [`Further arrays (rule:weight): ${groups.join("; ")}`] : [];
}

export function edgesText({ edges }: Pick<UpscaleResult, "edges">): string {
  return `Chosen edges: ${Object.entries(edges)
    .map(([axis, ends]) => `--edges-${axis} ${ends.join(",")}`)
    .join(" ")}`;
}

export function singlePhaseText(
  result: Pick<UpscaleResult, "model" | "rules" | "check" | "wellCheck" | "geology" | "sweep">,
): string[] {
  const { check, wellCheck, geology } = result;
  return [
    ...rulesText(result),
    ...flowsText(check),
    ...(wellCheck ? [wellsText(wellCheck)] : []),
    ...(result.sweep ? [sweepText(result.sweep)] : []),
    ...(geology ? [geologyText(geology, result.model.grid.lengthUnit)] : []),
  ];
}

export function upscaleText(result: UpscaleResult): string[] {
  const { fallbacks = 0, factors, wellIndices = [] } = result;
  return [
    ...(fallbacks > 0 ? [`Blocks that fell back to flow with tpfa: ${fallbacks}`] : []),
    ...singlePhaseText(result),
    ...(factors
      ? [`Mean factors that matched the rates along x, y, z: ${factors.map((factor) => factor.toFixed(3)).join(", ")}`]
      : []),
    ...wellIndicesText(wellIndices, "fitted"),
  ];
}
