// What a coarse deck's checks have to say.
import type { ParsedDeck } from "../../src/io/deck/deck.ts";
import { percent } from "../check/verdict.ts";
import type { CurveCheck } from "../waterflood/check.ts";
import type { CurveErrors } from "../waterflood/score.ts";
import { HELD, type RegionCheck, worstRegion } from "./inventory.ts";

export const HELD_NAMES = { poreVolume: "pore volume", oil: "oil", water: "water", gas: "gas" } as const;

/** Errors above these are warnings. */
const LARGEST = { poreVolume: 0.001, fluid: 0.01, cumulative: 0.05, curves: 0.15, worstPressure: 0.3 };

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

/** The fit sees the faults as they are at the start. Other multipliers of the rock are refused in SCHEDULE. */
export function faultChangeWarnings({ entries }: ParsedDeck): string[] {
  const first = entries.find(({ section, keyword }) => section === "SCHEDULE" && keyword === "MULTFLT");
  if (!first) return [];
  return [
    `${first.place}: MULTFLT changes a fault within SCHEDULE. The coarse fault was not fitted to that change and may answer it ` +
      "differently, above all if the fault ends or turns inside a block. Only --verify checks it. Put edges of the blocks on the fault and at its tips.",
  ];
}

export const ERROR_NAMES: Readonly<Record<keyof CurveErrors, string>> = {
  cumulativeOil: "cumulative oil",
  cumulativeGas: "cumulative gas",
  wellOilRates: "well oil rates",
  waterCut: "water cut",
  breakthrough: "median breakthrough",
  worstBreakthrough: "worst breakthrough",
  injectorPressure: "injector pressure",
  worstInjectorPressure: "worst injector pressure",
};

const JUDGED = [
  "cumulativeOil",
  "cumulativeGas",
  "wellOilRates",
  "waterCut",
  "breakthrough",
  "injectorPressure",
] as const;

/** One figure for a run: the largest of its errors, leaving out the two of the worst well. */
export function floodError(errors: CurveErrors): number {
  return Math.max(...JUDGED.map((name) => errors[name] ?? 0));
}

export const SCHEDULE_NAMES = { deck: "the deck's own schedule", varied: "a schedule that was not fitted" } as const;

export function floodWarnings(
  { errors, schedule }: Pick<CurveCheck, "errors" | "schedule">,
  simulator: string,
): string[] {
  const poor: (keyof CurveErrors)[] = JUDGED.filter(
    (name) => (errors[name] ?? 0) > (name.startsWith("cumulative") ? LARGEST.cumulative : LARGEST.curves),
  );
  // The mean hides a miss that begins late in the run.
  if (!poor.includes("injectorPressure") && (errors.worstInjectorPressure ?? 0) > LARGEST.worstPressure)
    poor.push("worstInjectorPressure");
  if (poor.length === 0) return [];
  const misses = poor.map((name) => `${ERROR_NAMES[name]} by ${percent(errors[name] ?? 0)}`);
  return [
    `In ${simulator}, on ${SCHEDULE_NAMES[schedule]}, the coarse deck misses ${misses.join(", ")}. ` +
      "Use more blocks: several between wells, and thinner ones where water slumps or cones.",
  ];
}
