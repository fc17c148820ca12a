// What the user of a coarse simulation should know of it.
import { percent } from "../check/verdict.ts";
import { type CheckedErrors, largest } from "./check.ts";

const WARNING_ERROR = 0.05;

export const DRYING =
  "Cells go dry without NEWTON. Which ones do depends on the iteration, so MODFLOW may dry other blocks than Permea, " +
  "and miss by more than the check says. Run the coarse simulation in MODFLOW and compare, or use NEWTON.";

export function errorWarnings(errors: CheckedErrors, lengthUnit = "units of length"): string[] {
  const [head, flow] = [largest(errors, "head"), largest(errors, "flow")];
  const difference = Number(largest(errors, "headDifference").toPrecision(2));
  const misses = [
    ...(head > WARNING_ERROR ? [`heads by up to ${difference} ${lengthUnit}`] : []),
    ...(flow > WARNING_ERROR ? [`a flow by ${percent(flow)} of the total inflow`] : []),
  ];
  const warnings =
    misses.length > 0 ? [`The coarse simulation misses ${misses.join(" and ")}. Take smaller blocks.`] : [];
  for (const stresses of ["own", "other"] as const) {
    const count = errors[stresses]?.dryBlocks;
    if (!count) continue;
    warnings.push(
      `Under the ${stresses === "own" ? "simulation's own" : "other"} stresses, blocks that hold water in the fine model ` +
        `are dry, up to ${count} at once. The errors of head leave them out.`,
    );
  }
  return warnings;
}
