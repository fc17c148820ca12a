// The conductances between the cells of a MODFLOW model (Langevin et al. 2017, chapter 4).
import type { Properties } from "../../../io/modflow/records.ts";
import { axisOf } from "../../../model/sides.ts";
import type { Aquifer } from "../aquifer.ts";
import { BOTTOM } from "./structured.ts";

/** Between these ratios MODFLOW takes the arithmetic mean for the logarithmic one. */
const NEAR_ONE = [0.995, 1.005];

function logarithmicMean(a: number, b: number): number {
  const ratio = b / a;
  return ratio > NEAR_ONE[0] && ratio < NEAR_ONE[1] ? (a + b) / 2 : (b - a) / Math.log(ratio);
}

/** Conductance per width, from the K, saturated thickness and half length of two cells. */
type Mean = (k1: number, k2: number, b1: number, b2: number, l1: number, l2: number) => number;

const MEANS: Readonly<Record<NonNullable<Properties["averaging"]> | "HARMONIC", Mean>> = {
  HARMONIC: (k1, k2, b1, b2, l1, l2) => 1 / (l1 / (k1 * b1) + l2 / (k2 * b2)),
  LOGARITHMIC: (k1, k2, b1, b2, l1, l2) => logarithmicMean(k1 * b1, k2 * b2) / (l1 + l2),
  "AMT-LMK": (k1, k2, b1, b2, l1, l2) => (logarithmicMean(k1, k2) * (b1 + b2)) / 2 / (l1 + l2),
  "AMT-HMK": (k1, k2, b1, b2, l1, l2) => (b1 + b2) / 2 / (l1 / k1 + l2 / k2),
};

function vertical(aquifer: Aquifer, head: Float64Array, upper: number, lower: number): number {
  const { k, variableCv, dewatered } = aquifer.simulation.npf;
  const above = variableCv ? aquifer.saturated(upper, head[upper]) : aquifer.confined[upper];
  const below = dewatered ? aquifer.saturated(lower, head[lower]) : aquifer.confined[lower];
  return (2 * aquifer.area(upper)) / (above / k[2][upper] + below / k[2][lower]);
}

/** Sets the conductance of every face at these heads. It is 0 beside a dry cell. */
export function setConductances(aquifer: Aquifer, head: Float64Array, conductance: Float64Array): void {
  const { first, second, side } = aquifer.faces;
  const { k, averaging = "HARMONIC" } = aquifer.simulation.npf;
  const mean = MEANS[averaging];
  for (let face = 0; face < first.length; face++) {
    const n = first[face];
    const m = second[face];
    if (!aquifer.isWet(n) || !aquifer.isWet(m)) conductance[face] = 0;
    else if (side[face] === BOTTOM) conductance[face] = vertical(aquifer, head, n, m);
    else {
      const axis = axisOf(side[face]);
      const b1 = aquifer.saturated(n, head[n]);
      const b2 = aquifer.saturated(m, head[m]);
      const perWidth = mean(k[axis][n], k[axis][m], b1, b2, aquifer.width(n, axis) / 2, aquifer.width(m, axis) / 2);
      conductance[face] = perWidth * aquifer.width(n, 1 - axis);
    }
  }
}
