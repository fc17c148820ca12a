// The linear solves of a balance. A matrix and its preconditioner are kept for as long as the slopes stay the same.
import type { Workspace } from "../../kernels/workspace.ts";
import { ComputationError } from "../../model/errors.ts";
import { residualRule, type StoppingRule } from "../../solve/convergence.ts";
import { stopwatch } from "../../solve/operator.ts";
import type { Balance } from "./balance.ts";
import { fingerprint, floatingIn, linearize } from "./equations.ts";
import { type Floating, removeMeans } from "./floating.ts";
import { type LinearSystem, linearSystem } from "./linear-system.ts";
import { shiftFloating } from "./shift.ts";

/** "rough" is a change from a solve that was cut short, and "shifted" means that a region was moved in its place. */
export type Outcome = "solved" | "rough" | "shifted";

export interface Linearized {
  /** Of the cells' imbalances. */
  readonly norm: number;
  /** Whether the matrix is that of the solve before. */
  readonly isUnchanged: boolean;
}

interface Request {
  readonly margin: number;
  readonly when: string;
  readonly thorough: boolean;
  /** Whether x has moved so little that the last matrix is near enough, unless some flow in it runs one way. */
  readonly isSettling: boolean;
  toleranceFor(linearized: Linearized): number;
  /** Is added to. */
  readonly report: { iterations: number; setupSeconds: number; solveSeconds: number };
}

interface Kept {
  readonly space: Workspace;
  readonly print: number;
  readonly crossFlows: Balance["crossFlows"];
  readonly floating?: Floating;
  readonly system: LinearSystem;
}

export class ChangeFinder {
  /** A cell of a region that nothing tied to a head in the last solve. */
  isolated?: number;
  private kept?: Kept;

  constructor(private readonly space: Workspace) {}

  /** Sets `change` to what would balance the equations as linearized at x. */
  async find(balance: Balance, x: Float64Array, change: Float64Array, request: Request): Promise<Outcome> {
    const { report } = request;
    const setup = stopwatch();
    const fresh = this.space.child();
    try {
      const equations = linearize(fresh, balance, x);
      const { surplus } = equations;
      const print = fingerprint(equations);
      const isUnchanged = print === this.kept?.print && balance.crossFlows === this.kept.crossFlows;
      const isNear = request.isSettling && !this.kept?.floating && !this.kept?.system.scale;
      if (!isUnchanged && !isNear) this.forget();
      const floating = this.kept ? this.kept.floating : floatingIn(balance.status, equations);
      if (floating && shiftFloating(balance, x, equations, floating, request)) return "shifted";
      if (floating) removeMeans(floating, surplus);
      this.isolated = floating?.roots[0];
      change.fill(0);
      const norm = Math.sqrt(fresh.run("dot", surplus.length, surplus, surplus));
      if (norm === 0) return "solved";
      if (this.kept) equations.faceSpace.free();
      const { crossFlows } = balance;
      this.kept ??= {
        space: fresh,
        print,
        crossFlows,
        floating,
        system: linearSystem(fresh, balance, equations, { floating, thorough: request.thorough }),
      };
      this.kept.system.scale?.(surplus);
      report.setupSeconds += setup();
      const outcome = await solve(
        fresh,
        this.kept.system,
        surplus,
        change,
        request.toleranceFor({ norm, isUnchanged }),
        report,
      );
      if (floating) removeMeans(floating, change);
      return outcome;
    } finally {
      if (this.kept?.space !== fresh) fresh.free();
    }
  }

  private forget(): void {
    this.kept?.space.free();
    this.kept = undefined;
  }
}

async function solve(
  space: Workspace,
  { operator, precondition, krylov, mostIterations, loosest = 1 }: LinearSystem,
  surplus: Float64Array,
  change: Float64Array,
  tolerance: number,
  report: Request["report"],
): Promise<Outcome> {
  const { goal, distance } = residualRule(Math.min(tolerance, loosest));
  const rule: StoppingRule = {
    goal,
    confirm: false,
    distance: (at) => (at.iteration < mostIterations ? distance(at) : 0),
  };
  const seconds = stopwatch();
  let iterations = 0;
  const onIterate = (count: number): void => {
    iterations = count;
  };
  try {
    await krylov(space, operator, precondition, surplus, change, { rule, onIterate });
    return iterations < mostIterations ? "solved" : "rough";
  } catch (error) {
    // The outer iteration goes on from what was found, and names the step and the cell if that leads nowhere.
    if (error instanceof ComputationError && mostIterations < Infinity) return "rough";
    throw error;
  } finally {
    report.iterations += iterations;
    report.solveSeconds += seconds();
  }
}
