import type { SchemeName } from "../../src/discretize/scheme-table.ts";
import { describeEdits, isPlainBox } from "../../src/mesh/kinds.ts";
import { InputError } from "../../src/model/errors.ts";
import { AXES, AXIS_NAMES, type AxisName, describeCell } from "../../src/model/grid.ts";
import { largestOffDiagonal, type Model } from "../../src/model/model.ts";
import type { RunOptions, Task } from "../../src/model/task.ts";
import { type SolverChoice, solverOf } from "../../src/solve/solver-choice.ts";
import type { METHOD_NAMES } from "../options.ts";
import { bounds } from "./bounds.ts";
import { flow } from "./flow.ts";
import { MEANS } from "./means.ts";
import { multigrid } from "./multigrid.ts";
import { multigridBounds } from "./multigrid-bounds.ts";
import { neumann } from "./neumann.ts";
import { renormalization } from "./renormalization.ts";
import type { Boundary, Settings, Upscaler } from "./upscaler.ts";

export const METHODS = {
  ...MEANS,
  renormalization,
  multigrid,
  "multigrid-bounds": multigridBounds,
  neumann,
  flow,
  bounds,
} as const satisfies Record<(typeof METHOD_NAMES)[number], Upscaler>;

export type Method = keyof typeof METHODS;

export interface MethodOptions extends RunOptions {
  /** For `flow`. The default is `tpfa`. */
  readonly scheme?: SchemeName;
  /** For `flow` and `bounds`: a name that `permea solvers` lists, or a multigrid method of your own. */
  readonly solver?: SolverChoice;
  /** The default is `periodic` for the multigrid methods, and otherwise `sealed`. Means take none. */
  readonly boundary?: Boundary;
  /** For `power`. The default, 1/3, suits isotropic log-normal rock in 3-D. */
  readonly exponent?: number;
  /** Stop solves at this relative residual, not when the flow rate has settled. */
  readonly tolerance?: number;
  /** Split every cell into this many along each axis that has more than one. */
  readonly refine?: number;
  /**
   * For `bounds`: narrow them until (upper - lower) / (upper + lower) is at most this on the diagonal, or memory ends.
   * Where no bound is proven, until the last two estimates differ by as little.
   */
  readonly accuracy?: number;
  /** With `accuracy`: after this many seconds, give the best bracket so far. The first bracket is always finished. */
  readonly timeLimit?: number;
}

/** Fills in the defaults of checked options. Warns of tensor terms that the method cannot use. */
export function settle(
  task: Task,
  model: Model,
  method: Method,
  options: MethodOptions & { axes?: readonly AxisName[] },
): Settings {
  const upscaler: Upscaler = METHODS[method];
  const { boundary = upscaler.boundary ?? "sealed", scheme = "tpfa", exponent = 1 / 3, tolerance } = options;
  if (!upscaler.anyGrid && !isPlainBox(model)) {
    throw new InputError(
      `The method ${method} needs a box grid without ${describeEdits(model) ?? "transmissibility multipliers"}. ` +
        "Use bounds, flow, global, multigrid or a power mean.",
    );
  }
  const axes = AXES.filter((axis) => options.axes?.includes(AXIS_NAMES[axis]) ?? true);
  const solver = options.solver === undefined ? undefined : solverOf(options.solver);
  const settings = { boundary, scheme, solver, exponent, tolerance, axes, loud: true };

  const { share, cell } = largestOffDiagonal(model.permeability);
  if (share > 0 && !upscaler.fullTensor(settings)) {
    task.warn(
      `${method === "flow" ? `The scheme ${scheme}` : `The method ${method}`} uses only the diagonal of the permeability. ` +
        `The off-diagonal terms that it leaves out reach ${(100 * share).toPrecision(3)}% of the diagonal, in ` +
        `${describeCell(model.grid.cells, cell)}.`,
    );
  }
  return settings;
}
