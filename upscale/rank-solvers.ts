import { SCHEMES, type SchemeName } from "../src/discretize/scheme-table.ts";
import { System } from "../src/discretize/system.ts";
import { type Workspace, withWorkspace } from "../src/kernels/workspace.ts";
import { bulkVolume } from "../src/mesh/volumes.ts";
import { ComputationError, InputError, lookUp } from "../src/model/errors.ts";
import { AXES, AXIS_NAMES, type Axis, type AxisName, axisNamed } from "../src/model/grid.ts";
import type { Model } from "../src/model/model.ts";
import { RUN_KEYS, unknownOptions } from "../src/model/option-keys.ts";
import type { RunOptions } from "../src/model/task.ts";
import { residualRule } from "../src/solve/convergence.ts";
import type { Hierarchy } from "../src/solve/multigrid/hierarchy.ts";
import { NotApplicableError } from "../src/solve/multigrid/parts.ts";
import {
  type ConvergenceFactors,
  convergenceFactors,
  describeHierarchy,
  type HierarchyReport,
} from "../src/solve/multigrid/report.ts";
import type { SolveReport } from "../src/solve/operator.ts";
import type { Solver } from "../src/solve/solver.ts";
import { SOLVER_NAMES, SOLVERS, type SolverName, solverOf } from "../src/solve/solver-choice.ts";
import { cellConditions, cellLoad } from "./methods/cell-problem.ts";
import { throughPaths } from "./methods/through-path.ts";
import { RANK_OPTIONS } from "./options.ts";

export interface RankOptions extends RunOptions {
  /** The default is all. */
  readonly solvers?: readonly SolverName[];
  /** The default is `tpfa`. */
  readonly scheme?: SchemeName;
  /** The direction of the flow, between sealed sides. The default is the first that has a through path. */
  readonly axis?: AxisName;
  /** The relative residual to reach. The default is 1e-8. */
  readonly tolerance?: number;
  /** A solver that has taken this long, set-up included, is stopped after its iteration. The default is 30. */
  readonly seconds?: number;
}

export interface SolverRun extends SolveReport, HierarchyReport, ConvergenceFactors {
  readonly solver: SolverName;
  readonly summary: string;
  /** The effective permeability that it found, in the model's unit. */
  readonly permeability: number;
}

export interface SolverRanking {
  readonly scheme: SchemeName;
  readonly axis: AxisName;
  readonly tolerance: number;
  /** Those that converged, the fastest first. */
  readonly solvers: readonly SolverRun[];
  readonly unranked: readonly { readonly solver: SolverName; readonly applies: boolean; readonly reason: string }[];
  readonly warnings: readonly string[];
}

type Trial = Required<Pick<RankOptions, "scheme" | "tolerance" | "seconds">> & { readonly axis: Axis };

async function runSolver(space: Workspace, model: Model, name: SolverName, trial: Trial): Promise<SolverRun> {
  const { scheme, axis, tolerance, seconds } = trial;
  const chosen = solverOf(name);
  const built: (Hierarchy | undefined)[] = [];
  const keep = <T extends Hierarchy | undefined>(hierarchy: T): T => {
    built.unshift(hierarchy);
    return hierarchy;
  };
  const { onHybrid } = chosen;
  const solver: Solver = {
    ...chosen,
    onNetwork: (...given) => keep(chosen.onNetwork(...given)),
    onNinePoint: (...given) => keep(chosen.onNinePoint?.(...given)),
    onHybrid:
      onHybrid &&
      ((...given) => {
        const own = onHybrid(...given);
        keep(own.hierarchy);
        return own;
      }),
  };
  const deadline = performance.now() + 1000 * seconds;
  const onIterate = (iteration: number): void => {
    if (performance.now() > deadline) {
      throw new ComputationError(`It had not converged after ${seconds} s and ${iteration} iterations.`);
    }
  };
  const system = new System(space, { ...SCHEMES[scheme], solver }, model, cellConditions(model.grid, "sealed", axis));
  const field = system.field(cellLoad(model.grid, "sealed", axis));
  const report = await system.solve(field, "energy", { tolerance, stage: name, onIterate });
  return {
    solver: name,
    summary: SOLVERS[name].summary,
    ...report,
    ...convergenceFactors(report.history ?? [1]),
    ...describeHierarchy(built[0] as Hierarchy),
    permeability: system.discretization.energy(field, field) / bulkVolume(model.grid),
  };
}

/** Solves one flow through a model with each solver, and ranks them by set-up plus solve time. */
export async function rankSolvers(model: Model, options: RankOptions = {}): Promise<SolverRanking> {
  const { solvers: names = SOLVER_NAMES, scheme = "tpfa", tolerance = 1e-8, seconds = 30 } = options;
  for (const name of names) solverOf(name);
  lookUp(SCHEMES, scheme, "scheme");
  residualRule(tolerance);
  const open = await withWorkspace({ threads: options.threads }, (space) => throughPaths(space, model, "sealed"));
  const wanted = options.axis ? [axisNamed(options.axis)] : AXES;
  const axis = wanted.find((along) => open[along] && model.grid.cells[along] > 1);
  if (axis === undefined) {
    const along = wanted.map((n) => AXIS_NAMES[n]).join(", ");
    throw new InputError(
      `No path of several cells leads through the model along ${along}. Choose another axis or model.`,
    );
  }
  return withWorkspace(options, async (space) => {
    space.task.warn(...unknownOptions("rankSolvers", options, { ...RANK_OPTIONS, ...RUN_KEYS }));
    const trial = { scheme, axis, tolerance, seconds };
    // The first solve of a process also compiles the kernels and starts the threads.
    await space.scope((scratch) =>
      runSolver(scratch, model, "default", { ...trial, tolerance: 0.01, seconds: Infinity }),
    );
    const solvers: SolverRun[] = [];
    const unranked: SolverRanking["unranked"][number][] = [];
    for (const solver of names) {
      try {
        solvers.push(await space.scope((scratch) => runSolver(scratch, model, solver, trial)));
      } catch (error) {
        if (!(error instanceof NotApplicableError || error instanceof ComputationError)) throw error;
        unranked.push({ solver, applies: error instanceof ComputationError, reason: error.message });
      }
    }
    solvers.sort((a, b) => a.setupSeconds + a.solveSeconds - b.setupSeconds - b.solveSeconds);
    return { scheme, axis: AXIS_NAMES[axis], tolerance, solvers, unranked, warnings: space.task.warnings };
  });
}
