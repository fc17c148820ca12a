// The outer iteration of a nonlinear balance: linearize, solve for a change, and move.
import type { Workspace } from "../../kernels/workspace.ts";
import { ComputationError } from "../../model/errors.ts";
import type { SolveReport } from "../../solve/operator.ts";
import { type Balance, FREE } from "./balance.ts";
import { ChangeFinder, type Linearized, type Outcome } from "./change-finder.ts";
import { vectorHalo } from "./equations.ts";

const MAX_ITERATIONS = 500;
/** Beyond these, linear solves are made as exact as can be afforded. */
const USUAL_ITERATIONS = 25;
/** The heads have settled when none would change by more than this share of the largest. */
const CLOSURE = 1e-10;
/** Relative residuals of the linear solves. */
const CLOSE_SOLVE = 1e-6;
const FIRST_SOLVE = 1e-3;
const ROUGH_SOLVE = 0.03;
/** While the changes fall, and are below so many closures, the matrix is not set up again. */
const SETTLING = 3e5;
const LEAST_RELAXATION = 0.1;

export interface BalanceOptions {
  /** Stands for the largest x where all are smaller, since values that tend to 0 have no scale of their own. */
  readonly leastScale: number;
  /** For messages, such as "period 2, step 1". */
  readonly when: string;
  /** A sentence on what to do if x does not settle. */
  readonly remedy: string;
  /** Give the same one to each step in time, so that a matrix which has not changed is not set up again. */
  readonly changes?: ChangeFinder;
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

/** How closely to solve for a change. Each iteration corrects the error of the last, so that need not be exact. */
class Forcing {
  private norm = Number.NaN;

  /** `lastSize` is the largest change of the iteration before. */
  tolerance({ norm, isUnchanged }: Linearized, lastSize: number, closure: number): number {
    const fall = norm / this.norm;
    this.norm = norm;
    if (Number.isNaN(fall)) return isUnchanged ? CLOSE_SOLVE : FIRST_SOLVE;
    const useful = isUnchanged ? CLOSE_SOLVE : Math.min(Math.max(fall / 10, FIRST_SOLVE), ROUGH_SOLVE);
    const needed = closure / (10 * lastSize * fall);
    return Math.max(useful, Math.min(needed || 0, ROUGH_SOLVE));
  }
}

async function iterate(
  space: Workspace,
  balance: Balance,
  x: Float64Array,
  { leastScale, when, remedy, changes = new ChangeFinder(space) }: BalanceOptions,
): Promise<StepReport> {
  const report = { iterations: 0, outerIterations: 0, setupSeconds: 0, solveSeconds: 0 };
  const change = space.f64(x.length, vectorHalo(balance.faces));
  const relaxation = new Relaxation(space.reserve(Float64Array, x.length));
  const forcing = new Forcing();
  let largest = { size: Infinity, cell: 0 };
  let before = 0;
  let outcome: Outcome = "shifted";
  for (;;) {
    const iteration = report.outerIterations + 1;
    const switched = balance.updateStatus?.(x, iteration);
    const closure = CLOSURE * Math.max(largestFree(balance, x).size, leastScale);
    if (largest.size <= closure && !switched && outcome === "solved") break;
    if (iteration > MAX_ITERATIONS || Number.isNaN(largest.size)) {
      throw new ComputationError(
        `The heads did not settle in ${when}: after ${report.outerIterations} iterations that in ` +
          `${balance.describe(largest.cell)} still changes by ${largest.size.toPrecision(3)}. ${remedy}`,
      );
    }
    report.outerIterations++;
    const isPlain = iteration <= (balance.plainIterations ?? 0);
    const toleranceFor = (linearized: Linearized): number => {
      const tolerance = forcing.tolerance(linearized, largest.size, closure);
      return isPlain && largest.size > closure / CLOSE_SOLVE ? CLOSE_SOLVE : tolerance;
    };
    const isSettling: boolean =
      outcome === "solved" && !switched && largest.size < Math.min(SETTLING * closure, before / 2);
    outcome = await changes.find(balance, x, change, {
      margin: closure,
      when,
      thorough: iteration > USUAL_ITERATIONS,
      isSettling,
      toleranceFor,
      report,
    });
    if (outcome === "shifted" || switched) relaxation.forget();
    if (outcome !== "shifted") {
      before = largest.size;
      largest = largestFree(balance, change);
      if (!isPlain && !balance.dampsItself) relaxation.damp(change);
      balance.move(x, change, iteration);
    }
    await space.task.breathe();
  }
  if (changes.isolated !== undefined) {
    space.task.warn(
      `Nothing fixes the head in the region of ${balance.describe(changes.isolated)}, so it keeps its mean.`,
    );
  }
  return report;
}

/**
 * Improves x, in place, until every free cell balances. Linear solves are by conjugate gradients where the matrix is
 * symmetric, and otherwise by conjugate residuals. Throws a ComputationError that names the worst cell if x does not
 * settle, and then leaves x at its last iterate.
 */
export function solveBalance(
  space: Workspace,
  balance: Balance,
  x: Float64Array,
  options: BalanceOptions,
): Promise<StepReport> {
  return space.scope((scratch) => iterate(scratch, balance, x, options));
}
