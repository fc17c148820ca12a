// Truncated Gaussian simulation (Matheron and others 1987): thresholds cut one Gaussian field into ordered facies.
import { LIMITS } from "../../src/model/limits.ts";
import { demand, isPositive } from "../demand.ts";
import { normalQuantile } from "../normal.ts";
import { checkPermeabilities, type Pattern, paint } from "./pattern.ts";

export interface FaciesOptions {
  /** The expected share of each facies, adding up to 1. Neighbours in the list touch. The default is equal shares. */
  readonly proportions?: readonly number[];
  /** One for each facies. The default, for two, is [1, 100]. */
  readonly permeability?: readonly number[];
}

/** Lets thirds be written as 0.333. */
const SUM_SLACK = 0.0011;

export const facies: Pattern<FaciesOptions> = {
  options: { proportions: true, permeability: true },
  resolve({ permeability: given = [1, 100], proportions: shares }) {
    const permeability = checkPermeabilities(given, Array.isArray(shares) ? shares.length : undefined);
    const proportions = shares ?? permeability.map(() => 1 / permeability.length);
    const listed = Array.isArray(proportions) && proportions.length > 1 && proportions.every(isPositive);
    demand(
      listed && Math.abs(proportions.reduce((sum, share) => sum + share) - 1) <= SUM_SLACK,
      "pattern.proportions",
      proportions,
      `fractions above 0 that add up to 1, for 2 to ${LIMITS.facies} facies`,
    );
    return { proportions: [...proportions], permeability };
  },
  needs: () => ({ covariance: true, logNormal: false }),
  async draw({ proportions, permeability }, setting) {
    const below = (count: number): number => proportions.slice(0, count).reduce((sum, share) => sum + share);
    const thresholds = proportions.map((_, index) => normalQuantile(below(index + 1) / below(proportions.length)));
    const scores = await setting.scores("facies");
    const codes = new Uint8Array(scores.length);
    for (let cell = 0; cell < codes.length; cell++) while (scores[cell] > thresholds[codes[cell]]) codes[cell]++;
    return paint(codes, permeability);
  },
};
