export type { Imbalance } from "./discretize/darcy.ts";
export type { MultilevelOptions } from "./discretize/multilevel/scheme.ts";
export type { Closure } from "./discretize/scheme.ts";
export type { SchemeName } from "./discretize/schemes.ts";
export {
  type BoundaryCondition,
  type CellValue,
  type Cylinder,
  type Drain,
  type FlowProblem,
  type FlowSchemeName,
  type FlowSideName,
  type FlowUnits,
  type Leakage,
  type Path,
  type PathlineSeeds,
  ProblemError,
  type River,
  type Selection,
  type Transient,
  type Value,
  type Well,
} from "./flow/problem.ts";
export type { Budget, BudgetTerm, FlowResult, Pathline, PathlineEnd, TimeStep, WellResult } from "./flow/solution.ts";
export { solveFlow } from "./flow/solve-flow.ts";
export type { ModelFile } from "./io/draft.ts";
export type { WriteOptions, Written } from "./io/format.ts";
export { formatModel, type ParseOptions, parseModel } from "./io/models.ts";
export { type Points, parsePoints } from "./io/points.ts";
export { type FlowFields, formatFlowVtk } from "./io/vtk/flow.ts";
export type { FaceFluxes, LinkFluxes } from "./mesh/face-rates.ts";
export { selectWindow, type Window } from "./mesh/window.ts";
export { ComputationError, InputError } from "./model/errors.ts";
export { type AxisName, type CornerPoint, createGrid, type Grid, type GridOptions, type Triple } from "./model/grid.ts";
export {
  type CellValues,
  type Component,
  createModel,
  type Model,
  type ModelOptions,
  type Permeability,
} from "./model/model.ts";
export type { Rings } from "./model/rings.ts";
export type { SideName } from "./model/sides.ts";
export type { Progress, RunOptions } from "./model/task.ts";
export type { LengthUnit, PermeabilityUnit, Quantity, Unit } from "./model/units.ts";
export * from "./multigrid.ts";
export type { SolveReport } from "./solve/operator.ts";
export type { SolverChoice, SolverName } from "./solve/solver-choice.ts";
