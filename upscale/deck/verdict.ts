// What a coarse deck's checks have to say.
import type { ParsedDeck } from "../../src/io/deck/deck.ts";
import { percent } from "../check/verdict.ts";
import type { CurveErrors } from "../waterflood/score.ts";
import { HELD, type RegionCheck, worstRegion } from "./inventory.ts";

export const HELD_NAMES = { poreVolume: "pore volume", oil: "oil", water: "water", gas: "gas" } as const;

/** Errors above these are warnings. */
const LARGEST = { poreVolume: 0.001, fluid: 0.01, cumulativeOil: 0.05, curves: 0.15 };

export function regionWarnings(regions: readonly RegionCheck[]): string[] {
  const poor = HELD.flatMap((name) => {
    const worst = worstRegion(regions, name);
    const allowed = name === "poreVolume" ? LARGEST.poreVolume : LARGEST.fluid;
    return worst && worst.error > allowed
      ? [`the ${HELD_NAMES[name]} of FIPNUM ${worst.region} by ${percent(worst.error)}`]
      : [];
  });
  const unknown = "The deck's initial state is not one that Permea computes, so the fluids in place are not checked.";
  return [
    ...(poor.length > 0
      ? [`The coarse deck misses ${poor.join(", ")}. Put edges of the blocks between the regions.`]
      : []),
    ...(regions.some(({ fine }) => fine.oil === null) ? [unknown] : []),
  ];
}

/** Water that enters a block at one well and leaves it at another sweeps nothing on its way. */
export function shortCircuitWarnings({ schedule }: ParsedDeck, ownerOf: Int32Array): string[] {
  const pairs = new Set<string>();
  for (const { wells } of schedule.periods) {
    const [injectors, producers] = [true, false].map((injects) =>
      wells
        .filter(({ status, control }) => status === "OPEN" && control?.injects === injects)
        .flatMap(({ name, completions }) =>
          completions.filter(({ open }) => open).map(({ cell }) => [ownerOf[cell], name] as const),
        ),
    );
    const injectorIn = new Map(injectors);
    for (const [block, name] of producers) if (injectorIn.has(block)) pairs.add(`${injectorIn.get(block)} and ${name}`);
  }
  return pairs.size > 0
    ? [`An injector and a producer share a block: ${[...pairs].join("; ")}. Put an edge of the blocks between them.`]
    : [];
}

export const ERROR_NAMES: Readonly<Record<keyof CurveErrors, string>> = {
  cumulativeOil: "cumulative oil",
  wellOilRates: "well oil rates",
  waterCut: "water cut",
  breakthrough: "median breakthrough",
  worstBreakthrough: "worst breakthrough",
  injectorPressure: "injector pressure",
};

const JUDGED = ["cumulativeOil", "wellOilRates", "breakthrough", "injectorPressure"] as const;

/** One figure for a waterflood: the largest of its errors in oil, in the median breakthrough and in pressure. */
export function floodError(errors: CurveErrors): number {
  return Math.max(...JUDGED.map((name) => errors[name] ?? 0));
}

export function floodWarnings(errors: CurveErrors, simulator: string): string[] {
  const poor = JUDGED.filter(
    (name) => (errors[name] ?? 0) > (name === "cumulativeOil" ? LARGEST.cumulativeOil : LARGEST.curves),
  );
  if (poor.length === 0) return [];
  const misses = poor.map((name) => `${ERROR_NAMES[name]} by ${percent(errors[name] ?? 0)}`);
  return [
    `In ${simulator}, on a schedule that was not fitted, the coarse deck misses ${misses.join(", ")}. ` +
      "Use more blocks: several between wells, and thinner ones where water slumps or cones.",
  ];
}
