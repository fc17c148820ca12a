// What a check has found, in words, with what to try.
import type { WellIndex } from "../global/global.ts";
import { type Checked, DRAWN_FLOWS, type FlowCheck } from "./check.ts";
import { type CompartmentCheck, NOTABLE_VOLUME } from "./compartments.ts";
import type { VolumeCheck } from "./volumes.ts";
import { rateError, type WellPair } from "./well-check.ts";

/** A check is poor if its 90th percentile is above this. */
export const POOR_ERROR = 0.25;
/** A fitted rate may miss by this share. */
const FITTED_ERROR = 0.05;
/** A well that is added later may miss by this share. */
const LATER_ERROR = 0.1;
/** Any other flow may miss by this factor. */
const WRONG_FACTOR = 2;
/** A part of the model is named if it vanishes, or if its pore volume changes by this share and by a notable share of the whole. */
const VOLUME_ERROR = 0.1;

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
  // A flow between columns of blocks changes their rock, which fitted faces do not follow.
  const unfair = withTransmissibilities !== undefined && flow.startsWith("wells");
  if (!wrong || unfair || DRAWN_FLOWS.includes(flow)) return [];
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

export function compartmentWarnings(check: CompartmentCheck, remedy: string): string[] {
  const { joined, joinedAt, cutOff, cutOffAt, volumeError } = check;
  const warnings: string[] = [];
  if (joinedAt.length > 0) {
    warnings.push(
      `Sealed compartments that hold ${percent(joined)} of the pore volume are joined to others, at ` +
        `${describeBlocks(joinedAt)}. ${remedy}`,
    );
  }
  if (cutOffAt.length > 0) {
    warnings.push(
      `${percent(cutOff)} of the pore volume is cut off from its compartment, in ${describeBlocks(cutOffAt)}. ${remedy}`,
    );
  }
  if (warnings.length > 0 || volumeError <= VOLUME_ERROR) return warnings;
  return [
    `Seals have moved to the faces of the blocks, which changes the pore volume of a compartment by ${percent(volumeError)}. ` +
      "It would deplete at the wrong pace. Put block edges on the seals, as --blocks does.",
  ];
}

export function straddlingWarnings(share: number): string[] {
  if (share <= VOLUME_ERROR) return [];
  return [
    `${percent(share)} of the pore volume shares its block with rock beyond a barrier. A well that is open to only one ` +
      "side will be wrong, and the check draws no such well. Put block edges on the barrier, as --blocks does.",
  ];
}

export function volumeWarnings(volumes: readonly VolumeCheck[]): string[] {
  const [total, ...parts] = volumes.map(({ part, pore, net }) => ({ part, ...(pore ?? net) }));
  const changed = parts.filter(
    ({ fine, coarse }) =>
      (fine > 0 && coarse === 0) ||
      Math.abs(coarse - fine) > Math.max(VOLUME_ERROR * fine, NOTABLE_VOLUME * total.fine),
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

export interface WellTotal {
  readonly well: string;
  readonly blocks: number;
  readonly index: number;
  readonly fine: number;
  readonly coarse: number;
  /** Whether its fine rate is more than round-off. */
  readonly flows: boolean;
}

export function wellTotals(indices: readonly WellIndex[]): WellTotal[] {
  const largest = indices.reduce((most, { fine, index }) => Math.max(most, Math.abs(fine), 1e-3 * index), 0);
  return [...new Set(indices.map(({ well }) => well))].map((well) => {
    const open = indices.filter((row) => row.well === well);
    const [index, fine, coarse] = (["index", "fine", "coarse"] as const).map((key) =>
      open.reduce((sum, row) => sum + row[key], 0),
    );
    return { well, blocks: open.length, index, fine, coarse, flows: Math.abs(fine) > 1e-7 * largest };
  });
}

/** The wells whose rate misses by more than `share` of itself, or of a hundredth of the largest. */
function missedWells(indices: readonly WellIndex[], share: number): string {
  const wells = wellTotals(indices);
  const least = 0.01 * Math.max(...wells.map(({ fine }) => Math.abs(fine)));
  return wells
    .filter(({ fine, coarse }) => Math.abs(coarse - fine) > share * Math.max(least, Math.abs(fine)))
    .filter(() => wells.some(({ flows }) => flows))
    .map(({ well, fine, coarse, flows }) =>
      flows
        ? `${well} gets ${Number((coarse / fine).toPrecision(2))} of its fine rate`
        : `${well} flows, though not in the fine model`,
    )
    .join("; ");
}

export function caseWarnings(indices: readonly WellIndex[], withFaces: boolean): string[] {
  const missed = missedWells(indices, FITTED_ERROR);
  const remedy = withFaces
    ? "Use more blocks, so that each well has its own."
    : "Add --transmissibilities, or use more blocks.";
  return missed ? [`The fit of the case's wells failed: ${missed}. ${remedy}`] : [];
}

export function laterWellWarnings(indices: readonly WellIndex[]): string[] {
  const missed = missedWells(indices, LATER_ERROR);
  if (!missed) return [];
  return [
    `The coarse model does not suit these wells: ${missed}. Upscale again with them in --case, and with --transmissibilities.`,
  ];
}
