// What a check has found, in words, with what to try.
import type { WellIndex } from "../global/global.ts";
import { type Checked, DRAWN_FLOWS, type FlowCheck } from "./check.ts";
import type { CompartmentCheck } from "./compartments.ts";
import type { VolumeCheck } from "./volumes.ts";
import { rateError, type WellPair } from "./well-check.ts";

/** A check is poor if its 90th percentile is above this. */
export const POOR_ERROR = 0.25;
/** A fitted rate may miss by this share, and any other flow by this factor. */
const FITTED_ERROR = 0.05;
const WRONG_FACTOR = 2;
/** A part of the model is named if its pore volume changes by this share, and by this share of the whole. */
const VOLUME_ERROR = 0.1;
const NOTABLE_VOLUME = 0.01;

export const percent = (share: number): string => `${Number((100 * share).toPrecision(share < 0.995 ? 2 : 3))}%`;

export const describeWells = (wells: WellPair["wells"]): string =>
  wells.map((at) => `(${at.join(", ")})`).join(" and ");

function describeBlocks(places: readonly (readonly number[])[]): string {
  const named = places.slice(0, 4).map((at) => `(${at.join(", ")})`);
  return `${places.length === 1 ? "block" : "blocks"} ${named.join(", ")}${places.length > named.length ? " and others" : ""}`;
}

function remedyFor(method: string, withFaces: boolean): string {
  if (withFaces) return "Try more blocks, or --blocks, which puts their edges on barriers and channels.";
  const fit = method === "global" ? "--transmissibilities" : "the method global with --transmissibilities";
  return `Try ${fit} and, for your wells, --case with --well-indices; or use more blocks.`;
}

function flowWarning({ flow, fine, coarse: plain, withTransmissibilities, ...rest }: FlowCheck): string[] {
  const fitted = rest.fitted && withTransmissibilities === undefined;
  const coarse = withTransmissibilities ?? plain;
  const wrong = fitted ? rateError(coarse, fine) > FITTED_ERROR : Math.max(coarse / fine, fine / coarse) > WRONG_FACTOR;
  if (!wrong || DRAWN_FLOWS.includes(flow)) return [];
  if (fine === 0) return [`"${flow}" flows, though not in the fine model`];
  return [
    `"${flow}" has ${Number((coarse / fine).toPrecision(3))} times the fine rate${fitted ? ", though it was fitted" : ""}`,
  ];
}

/** `flows` are those that say something of the rock. */
export function flowWarnings({ wellCheck }: Checked, flows: readonly FlowCheck[], method: string): string[] {
  const errors = wellCheck?.withIndices ?? wellCheck?.coarse;
  const remedy = remedyFor(
    method,
    flows.some((flow) => flow.withTransmissibilities !== undefined),
  );
  const wrong = flows.flatMap(flowWarning);
  const warnings = wrong.length > 0 ? [`The check is poor: the flow ${wrong.join("; ")}. ${remedy}`] : [];
  if (!errors || errors.percentile90 <= POOR_ERROR) return warnings;
  return [
    `The check is poor: the rate between two wells is ${percent(errors.median)} off at the median, ` +
      `${percent(errors.percentile90)} at the 90th percentile, and ${percent(errors.worst)} between the columns ` +
      `${describeWells(errors.worstAt)}. ${remedy}`,
    ...warnings,
  ];
}

export function compartmentWarnings(
  { joined, joinedAt, cutOff, cutOffAt }: CompartmentCheck,
  remedy: string,
): string[] {
  const warnings: string[] = [];
  if (joinedAt.length > 0 || joined > NOTABLE_VOLUME) {
    const where = joinedAt.length > 0 ? `, at ${describeBlocks(joinedAt)}` : ", as they are smaller than a block";
    warnings.push(
      `Sealed compartments that hold ${percent(joined)} of the pore volume are joined to others${where}. ${remedy}`,
    );
  }
  if (cutOffAt.length > 0) {
    warnings.push(
      `${percent(cutOff)} of the pore volume is cut off from its compartment, in ${describeBlocks(cutOffAt)}. ${remedy}`,
    );
  }
  return warnings;
}

export function volumeWarnings(volumes: readonly VolumeCheck[]): string[] {
  const [total, ...parts] = volumes.map(({ part, pore, net }) => ({ part, ...(pore ?? net) }));
  const changed = parts.filter(
    ({ fine, coarse }) => Math.abs(coarse - fine) > Math.max(VOLUME_ERROR * fine, NOTABLE_VOLUME * total.fine),
  );
  if (changed.length === 0) return [];
  const named = changed
    .sort((a, b) => Math.abs(b.coarse - b.fine) - Math.abs(a.coarse - a.fine))
    .slice(0, 4)
    .map(
      ({ part, fine, coarse }) =>
        `${part} ${coarse < fine ? "loses" : "gains"} ${fine > 0 ? percent(rateError(coarse, fine)) : "some"}`,
    );
  const others = changed.length > named.length ? `, and ${changed.length - named.length} more parts change` : "";
  return [
    `The coarse model moves ${volumes[0].pore ? "pore" : "net"} volume: ${named.join(", ")}${others}. ` +
      "Put block edges on the regions' boundaries, or use more blocks.",
  ];
}

/** A well of the case is matched to a share of its own rate, or of a hundredth of the largest. */
export function caseWarnings(indices: readonly WellIndex[], withFaces: boolean): string[] {
  const wells = new Map<string, { fine: number; coarse: number }>();
  for (const { well, fine, coarse } of indices) {
    const sums = wells.get(well) ?? { fine: 0, coarse: 0 };
    wells.set(well, { fine: sums.fine + fine, coarse: sums.coarse + coarse });
  }
  const least = 0.01 * Math.max(...[...wells.values()].map(({ fine }) => Math.abs(fine)));
  const missed = [...wells]
    .filter(
      ([, { fine, coarse }]) => least > 0 && Math.abs(coarse - fine) > FITTED_ERROR * Math.max(least, Math.abs(fine)),
    )
    .map(([well, { fine, coarse }]) => `${well} gets ${Number((coarse / fine).toPrecision(2))}`);
  if (missed.length === 0) return [];
  const remedy = withFaces
    ? "Use more blocks, so that each well has its own."
    : "Add --transmissibilities, or use more blocks.";
  return [`The fit of the case's wells failed: of its fine rate, ${missed.join(", ")}. ${remedy}`];
}
