// Results that must never reach the user.
import { ComputationError } from "../../src/model/errors.ts";
import { AXES, AXIS_NAMES, type Axis } from "../../src/model/grid.ts";
import type { Tensor } from "../../src/model/tensor.ts";
import type { SolveReport } from "../../src/solve/operator.ts";

const REMEDY = "Check the model for extreme values or distorted cells, or try another scheme or method.";

/** Throws a ComputationError for a solve that broke down. Only a proven bound survives that. */
export function refuseStalled({ stalled, residual }: SolveReport, flow: string): void {
  if (!stalled) return;
  throw new ComputationError(
    `${flow} stopped improving at a relative residual of ${residual.toExponential(1)}, so its result cannot be ` +
      `trusted. ${REMEDY}`,
  );
}

/** Throws a ComputationError for a permeability that is negative or not finite. */
export function refuseImpossible(tensor: Tensor, source: string, axes: readonly Axis[] = AXES): void {
  for (const axis of axes) {
    const value = tensor[4 * axis];
    if (value >= 0 && value < Infinity) continue;
    throw new ComputationError(
      `${source} gave a permeability of ${value} along ${AXIS_NAMES[axis]}, which cannot be right. ${REMEDY}`,
    );
  }
}
