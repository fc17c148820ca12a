// The entry point `permea/multigrid`: tools for research on solvers.

export { assembleFlow, type FlowSystem } from "./flow/darcy/assemble-flow.ts";
export { type CholeskyFactors, incompleteCholesky } from "./solve/incomplete-cholesky.ts";
export { type AddEntry, createMatrix, multiply as multiplyMatrix, type SparseMatrix } from "./solve/matrix.ts";
export {
  type InnerLimits,
  type NestedOptions,
  type NestedSolution,
  type NestedStep,
  type SaddlePoint,
  solveNested,
} from "./solve/mixed/nested-iteration.ts";
export type { MixedChoice } from "./solve/mixed/solvers.ts";
export type { BoundaryFace, CellOperator } from "./solve/multigrid/coarse-operators/cell-centred.ts";
export { type MultigridMethod, planeParts } from "./solve/multigrid/method.ts";
export type {
  Coarsening,
  CoarseOperator,
  CycleName,
  GridOperator,
  LevelSetup,
  MultigridParts,
  Smoother,
  Split,
  Sweep,
  Transfer,
  Transfers,
} from "./solve/multigrid/parts.ts";
export type { PlaneParts } from "./solve/multigrid/semicoarsening.ts";
export { adaptiveTransfer } from "./solve/multigrid/transfers/algebraic.ts";
export type { Preconditioner } from "./solve/operator.ts";
export { type MatrixSolution, type MatrixSolveOptions, solveMatrix } from "./solve/solve-matrix.ts";
