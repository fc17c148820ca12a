// The outer iteration of a nonlinear balance: linearize, solve for a change, and move.
import type { Workspace } from "../../kernels/workspace.ts";
import { ComputationError } from "../../model/errors.ts";
import { residualRule } from "../../solve/convergence.ts";
import { type SolveReport, stopwatch } from "../../solve/operator.ts";
import { type Balance, FREE } from "./balance.ts";
import { floatingIn, linearize, vectorHalo } from "./equations.ts";
import { removeMeans } from "./floating.ts";
import { linearSystem } from "./linear-system.ts";
import { shiftFloating } from "./shift.ts";

const MAX_ITERATIONS = 500;
/** The heads have settled when none would change by more than this share of the largest. */
const CLOSURE = 1e-10;
/** Each iteration corrects the error of the last, so its linear solve need not be exact. */
const INNER_RULE = { ...residualRule(1e-6), confirm: false };
const LEAST_RELAXATION = 0.1;

export interface BalanceOptions {
  /** Stands for the largest x where all are smaller, since values that tend to 0 have no scale of their own. */
  readonly leastScale: number;
  /** For messages, such as "period 2, step 1". */
  readonly when: string;
  /** A sentence on what to do if x does not settle. */
  readonly remedy: string;
}

export interface StepReport extends Omit<SolveReport, "residual"> {
  readonly outerIterations: number;
}

/** A NaN counts as the largest. */
function largestFree({ status }: Balance, values: Float64Array): { size: number; cell: number } {
  let size = 0;
  let at = 0;
  for (let cell = 0; cell < status.length && !Number.isNaN(size); cell++) {
    if (status[cell] !== FREE || Math.abs(values[cell]) <= size) continue;
    size = Math.abs(values[cell]);
    at = cell;
  }
  return { size, cell: at };
}

/** Aitken's relaxation (Irons and Tuck 1969), used only to damp oscillation. */
class Relaxation {
  private factor = 1;
  private hasPrevious = false;

  constructor(private readonly previous: Float64Array) {}

  forget(): void {
    this.hasPrevious = false;
  }

  /** Shortens a change in place. */
  damp(change: Float64Array): void {
    this.factor = this.hasPrevious ? this.nextFactor(change) : 1;
    this.previous.set(change);
    this.hasPrevious = true;
    if (this.factor < 1) for (let cell = 0; cell < change.length; cell++) change[cell] *= this.factor;
  }

  private nextFactor(change: Float64Array): number {
    const { previous } = this;
    let along = 0;
    let squares = 0;
    for (let cell = 0; cell < change.length; cell++) {
      const difference = previous[cell] - change[cell];
      along += previous[cell] * difference;
      squares += difference * difference;
    }
    const best = (this.factor * along) / squares;
    return best > 0 ? Math.min(1, Math.max(LEAST_RELAXATION, best)) : 1;
  }
}

async function iterate(
  space: Workspace,
  balance: Balance,
  x: Float64Array,
  { leastScale, when, remedy }: BalanceOptions,
): Promise<StepReport> {
  const report = { iterations: 0, outerIterations: 0, setupSeconds: 0, solveSeconds: 0 };
  const change = space.f64(x.length, vectorHalo(balance.faces));
  const relaxation = new Relaxation(space.reserve(Float64Array, x.length));
  let isolated: number | undefined;

  /** Finds the change that would balance the linearized equations. Returns false if it moved a region in its place. */
  const findChange = async (scratch: Workspace, margin: number): Promise<boolean> => {
    const setup = stopwatch();
    const equations = linearize(scratch, balance, x);
    const { surplus } = equations;
    const floating = floatingIn(balance.status, equations);
    if (floating && shiftFloating(balance, x, equations, floating, { margin, when })) return false;
    if (floating) removeMeans(floating, surplus);
    isolated = floating?.roots[0];
    change.fill(0);
    if (surplus.every((rate) => rate === 0)) return true;
    const { operator, precondition, krylov } = linearSystem(scratch, equations, floating);
    report.setupSeconds += setup();
    const solve = stopwatch();
    const solved = await krylov(scratch, operator, precondition, surplus, change, { rule: INNER_RULE });
    report.iterations += solved.iterations;
    report.solveSeconds += solve();
    if (floating) removeMeans(floating, change);
    return true;
  };

  let largest = { size: Infinity, cell: 0 };
  let shifted = false;
  for (;;) {
    const switched = balance.updateStatus?.(x);
    const closure = CLOSURE * Math.max(largestFree(balance, x).size, leastScale);
    if (largest.size <= closure && !switched && !shifted) break;
    if (++report.outerIterations > MAX_ITERATIONS) {
      throw new ComputationError(
        `The heads did not settle in ${when}: after ${MAX_ITERATIONS} iterations that in ` +
          `${balance.describe(largest.cell)} still changes by ${largest.size.toPrecision(3)}. ${remedy}`,
      );
    }
    shifted = !(await space.scope((scratch) => findChange(scratch, closure)));
    if (shifted) relaxation.forget();
    else {
      largest = largestFree(balance, change);
      relaxation.damp(change);
      balance.move(x, change);
    }
    await space.task.breathe();
  }
  if (isolated !== undefined) {
    space.task.warn(`Nothing fixes the head in the region of ${balance.describe(isolated)}, so it keeps its mean.`);
  }
  return report;
}

/**
 * Improves x, in place, until every free cell balances. Linear solves are by conjugate gradients where the matrix is
 * symmetric, and otherwise by conjugate residuals around a cycle on its symmetric part. Throws a ComputationError
 * that names the worst cell if x does not settle, and then leaves x at its last iterate.
 */
export function solveBalance(
  space: Workspace,
  balance: Balance,
  x: Float64Array,
  options: BalanceOptions,
): Promise<StepReport> {
  return space.scope((scratch) => iterate(scratch, balance, x, options));
}
