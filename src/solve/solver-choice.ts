import type { Workspace } from "../kernels/workspace.ts";
import { lookUp } from "../model/errors.ts";
import { assembleNetwork, assembleNinePoint } from "./assembled.ts";
import { MIXED_SOLVERS, type MixedChoice, type MixedSolver, mixedSolver } from "./mixed/solvers.ts";
import { aggregationHierarchy } from "./multigrid/aggregation.ts";
import type { Hierarchy } from "./multigrid/hierarchy.ts";
import { matrixHierarchy } from "./multigrid/matrix-hierarchy.ts";
import { type MultigridMethod, partsOf } from "./multigrid/method.ts";
import { type GridOperator, NotApplicableError } from "./multigrid/parts.ts";
import { ground } from "./network.ts";
import { DEFAULT_SOLVER, type Solver } from "./solver.ts";
import { NAMED_SOLVERS, type NamedSolver } from "./solver-table.ts";

const KERNEL_SOLVERS = {
  default: { summary: "Aggregation; black box multigrid for bilinear elements in a plane", ...DEFAULT_SOLVER },
  aggregation: {
    summary: "Aggregation with a K-cycle (Notay 2012), for every scheme",
    symmetric: true,
    onNetwork: aggregationHierarchy,
  },
} as const satisfies Record<string, Solver & { summary: string }>;

export const SOLVERS = { ...KERNEL_SOLVERS, ...NAMED_SOLVERS, ...MIXED_SOLVERS };

export type SolverName = keyof typeof SOLVERS;

export const SOLVER_NAMES = Object.keys(SOLVERS) as readonly SolverName[];

/** A solver's name, or a method of your own. */
export type SolverChoice = SolverName | MultigridMethod | MixedChoice;

function fromParts(name: string, { plane, solid, lumped }: Omit<NamedSolver, "summary">): Solver {
  partsOf(plane);
  const build = (space: Workspace, operator: GridOperator): Hierarchy => {
    const method = operator.shape?.[2] === 1 ? plane : solid;
    if (method) return matrixHierarchy(space, operator, partsOf(method));
    throw new NotApplicableError(`The solver ${name} is defined only in two dimensions. Use another, or one layer.`);
  };
  return {
    onNetwork: (space, network) => build(space, assembleNetwork(ground(space, network))),
    // A periodic matrix is singular, and only a network is grounded exactly.
    onNinePoint: (space, matrix) =>
      lumped || matrix.periodic.includes(true) ? undefined : build(space, assembleNinePoint(matrix)),
  };
}

/** Throws an InputError that lists the known names. */
export function solverOf(choice: SolverChoice = "default"): Solver {
  if (typeof choice === "object" && choice && "around" in choice)
    return mixedSolver(choice.name, lookUp<MixedSolver>(MIXED_SOLVERS, choice.name, "solver for mixed"), choice.around);
  if (typeof choice === "object" && choice) return fromParts("given", { plane: choice, solid: choice });
  const entry = lookUp<Solver | NamedSolver | MixedSolver>(SOLVERS, choice, "solver");
  if ("build" in entry) return mixedSolver(choice, entry);
  return "onNetwork" in entry ? entry : fromParts(choice, entry);
}
