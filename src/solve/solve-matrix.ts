import { withWorkspace } from "../kernels/workspace.ts";
import { InputError, lookUp } from "../model/errors.ts";
import { product } from "../model/grid.ts";
import { type Keys, RUN_KEYS, unknownOptions } from "../model/option-keys.ts";
import type { RunOptions } from "../model/task.ts";
import { conjugateGradient } from "./conjugate-gradient.ts";
import { conjugateResidual } from "./conjugate-residual.ts";
import { residualRule, type StoppingRule } from "./convergence.ts";
import type { Krylov } from "./iteration.ts";
import { cycleOf, fullMultigrid } from "./multigrid/cycle.ts";
import { matrixHierarchy, matrixOperator } from "./multigrid/matrix-hierarchy.ts";
import { type MultigridMethod, partsOf } from "./multigrid/method.ts";
import type { GridOperator } from "./multigrid/parts.ts";
import {
  type ConvergenceFactors,
  convergenceFactors,
  describeHierarchy,
  type HierarchyReport,
} from "./multigrid/report.ts";
import { stopwatch } from "./operator.ts";
import { stationary } from "./stationary.ts";
import { transposeFreeQmr } from "./tfqmr.ts";

const ACCELERATORS = {
  none: stationary,
  cg: conjugateGradient,
  gcr: conjugateResidual,
  tfqmr: transposeFreeQmr,
} as const satisfies Record<string, Krylov>;

const TOLERANCE = 1e-8;

export interface MatrixSolveOptions extends RunOptions {
  readonly method: MultigridMethod;
  /** The default, `none`, runs plain cycles. `cg` needs a symmetric matrix and cycle. */
  readonly accelerator?: keyof typeof ACCELERATORS;
  /** The first guess, or that of one pass of full multigrid. The default is zero. */
  readonly guess?: Float64Array | "full-multigrid";
  /** By how much the residual's 2-norm must fall from that of the guess. The default is 1e-8, or none with `iterations`. */
  readonly tolerance?: number;
  /** Stop after this many, converged or not, as a study of convergence needs. */
  readonly iterations?: number;
  /** Called with a copy of the guess, as iteration 0, and of each iterate. */
  readonly onIterate?: (solution: Float64Array, iteration: number) => void;
}

const KEYS: Keys<MatrixSolveOptions> = {
  method: true,
  accelerator: true,
  guess: true,
  tolerance: true,
  iterations: true,
  onIterate: true,
  ...RUN_KEYS,
};

export interface MatrixSolution extends HierarchyReport, ConvergenceFactors {
  readonly solution: Float64Array;
  readonly iterations: number;
  /** The residual's 2-norm over that of the guess: before the first iteration, and after each. */
  readonly history: readonly number[];
  readonly setupSeconds: number;
  readonly solveSeconds: number;
  readonly warnings: readonly string[];
}

function ruleOf({ tolerance, iterations }: MatrixSolveOptions): StoppingRule {
  if (iterations === undefined) return residualRule(tolerance ?? TOLERANCE);
  if (!(Number.isInteger(iterations) && iterations >= 0)) {
    throw new InputError(`iterations is ${iterations}. Give a whole number from 0.`);
  }
  const reached = tolerance === undefined ? undefined : residualRule(tolerance);
  return {
    goal: `${iterations} iterations`,
    confirm: false,
    distance: (at) => (at.iteration >= iterations ? 0 : (reached?.distance(at) ?? Infinity)),
  };
}

function checkSizes({ matrix, shape }: GridOperator, vectors: Record<string, Float64Array | string | undefined>): void {
  if (matrix.rows !== matrix.columns || (shape && !(shape.length === 3 && product(shape) <= matrix.rows))) {
    throw new InputError(
      `The matrix has ${matrix.rows} rows and ${matrix.columns} columns${shape ? `, on a box of ${shape.join("x")}` : ""}. ` +
        "Give a square matrix, and three counts for a box that it fills.",
    );
  }
  for (const [name, vector] of Object.entries(vectors)) {
    if (vector === undefined || vector === "full-multigrid") continue;
    if (typeof vector !== "string" && vector.length === matrix.rows && vector.every(Number.isFinite)) continue;
    throw new InputError(`${name} does not fit the matrix. Give ${matrix.rows} finite numbers.`);
  }
}

/**
 * Solves A x = b by any multigrid method, and returns its levels and convergence. A may be singular if b is consistent.
 * Without `iterations`, a solve that does not converge throws a ComputationError.
 */
export async function solveMatrix(
  given: GridOperator,
  b: Float64Array,
  options: MatrixSolveOptions,
): Promise<MatrixSolution> {
  const { guess, onIterate } = options;
  checkSizes(given, { "The right-hand side": b, "The guess": guess, "The prototype": given.prototype });
  const accelerate = lookUp(ACCELERATORS, options.accelerator ?? "none", "accelerator");
  const [parts, rule] = [partsOf(options.method), ruleOf(options)];
  return withWorkspace(options, async (space) => {
    const setup = stopwatch();
    const hierarchy = matrixHierarchy(space, given, parts);
    const cycle = cycleOf(space, hierarchy);
    const setupSeconds = setup();
    const clock = stopwatch();
    const [load, x] = [space.copy(b), space.f64(b.length)];
    if (guess === "full-multigrid") fullMultigrid(space, hierarchy)(load, x);
    else if (guess) x.set(guess);
    const { iterations, history } = await accelerate(space, matrixOperator(given.matrix), cycle, load, x, {
      rule,
      fromGuess: true,
      maxIterations: options.iterations,
      onIterate: onIterate && ((iteration) => onIterate(x.slice(), iteration)),
    });
    const evidence = { ...convergenceFactors(history), ...describeHierarchy(hierarchy) };
    const warnings = unknownOptions("solveMatrix", options, KEYS);
    return { solution: x.slice(), iterations, history, ...evidence, setupSeconds, solveSeconds: clock(), warnings };
  });
}
