export { assembleFlow, type FlowSystem } from "./flow/assemble-flow.ts";
export { type BoundaryCondition, type Cylinder, type FlowProblem, ProblemError, type Well } from "./flow/problem.ts";
export type { Budget, FlowResult, Pathline, WellResult } from "./flow/solution.ts";
export { solveFlow } from "./flow/solve-flow.ts";
export type { ModelFile } from "./io/draft.ts";
export type { WriteOptions } from "./io/format.ts";
export { formatModel, type ParseOptions, parseModel } from "./io/models.ts";
export { type Points, parsePoints } from "./io/points.ts";
export { formatFlowVtk } from "./io/vtk/flow.ts";
export { selectWindow, type Window } from "./mesh/window.ts";
export { ComputationError, InputError } from "./model/errors.ts";
export { createGrid, type Grid, type GridOptions } from "./model/grid.ts";
export { createModel, type Model, type ModelOptions, type Permeability } from "./model/model.ts";
export type { Progress, RunOptions } from "./model/task.ts";
export type { LengthUnit, PermeabilityUnit } from "./model/units.ts";
export { type CholeskyFactors, incompleteCholesky } from "./solve/incomplete-cholesky.ts";
export { createMatrix, multiply as multiplyMatrix, type SparseMatrix } from "./solve/matrix.ts";
export {
  type NestedOptions,
  type NestedSolution,
  type SaddlePoint,
  solveNested,
} from "./solve/mixed/nested-iteration.ts";
export type { CellOperator } from "./solve/multigrid/coarse-operators/cell-centred.ts";
export { type MultigridMethod, planeParts } from "./solve/multigrid/method.ts";
export type {
  Coarsening,
  CoarseOperator,
  GridOperator,
  LevelSetup,
  Smoother,
  Transfer,
} from "./solve/multigrid/parts.ts";
export { adaptiveTransfer } from "./solve/multigrid/transfers/algebraic.ts";
export { type MatrixSolution, type MatrixSolveOptions, solveMatrix } from "./solve/solve-matrix.ts";
export type { SolverName } from "./solve/solver-choice.ts";
