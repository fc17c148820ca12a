export type { Imbalance } from "./discretize/darcy.ts";
export type { MultilevelOptions } from "./discretize/multilevel/scheme.ts";
export type { Closure } from "./discretize/scheme.ts";
export type { SchemeName } from "./discretize/scheme-table.ts";
export { solveFlow } from "./flow/darcy/solve-flow.ts";
export type {
  BoundaryCondition,
  CellValue,
  Cylinder,
  Drain,
  FlowProblem,
  FlowSchemeName,
  FlowSideName,
  FlowUnits,
  Leakage,
  River,
  Selection,
  Transient,
  Transport,
  Value,
  Well,
} from "./flow/problem/problem.ts";
export type { Budget, BudgetTerm, FlowResult, TimeStep, WellResult } from "./flow/results/solution.ts";
export type { Curves } from "./flow/two-phase/curves.ts";
export { type CurveUnits, simulateWaterflood, type WaterfloodResult } from "./flow/two-phase/simulate.ts";
export { type DeckOptions, parseDeck, type SimulationDeck } from "./io/deck/deck.ts";
export type { ModelFile } from "./io/draft.ts";
export type { WriteOptions, Written } from "./io/format.ts";
export { type DataOptions, formatModel, type ParseOptions, parseData, parseModel } from "./io/models.ts";
export { type Points, parsePoints } from "./io/points.ts";
export type { DecimalMark } from "./io/table/numbers.ts";
export type { ColumnReading, LeftOut, TableOptions, TableReading } from "./io/table/reading.ts";
export type { Table } from "./io/table/table.ts";
export { parseSheet } from "./io/table/workbook.ts";
export { type FlowFields, formatFlowVtk } from "./io/vtk/flow.ts";
export type { FaceFluxes, LinkFluxes } from "./mesh/face-rates.ts";
export { selectWindow, type Window } from "./mesh/window.ts";
export type { ConnectionEdits, ConnectionRows } from "./model/connection-edits.ts";
export { ComputationError, InputError } from "./model/errors.ts";
export type { Fault } from "./model/faults.ts";
export {
  type AxisName,
  type CornerPoint,
  createGrid,
  type Grid,
  type GridOptions,
  type Placement,
  type Triple,
} from "./model/grid.ts";
export {
  type CellValues,
  type Component,
  createModel,
  type GridData,
  type Model,
  type ModelOptions,
  type Permeability,
} from "./model/model.ts";
export { type Path, ProblemError } from "./model/problem-error.ts";
export type { Rings } from "./model/rings.ts";
export type { SideName } from "./model/sides.ts";
export type { Progress, RunOptions } from "./model/task.ts";
export type { LengthUnit, PermeabilityUnit, Quantity, Unit, UnitSystem } from "./model/units.ts";
export * from "./multigrid.ts";
export type { SolveReport } from "./solve/operator.ts";
export type { SolverChoice, SolverName } from "./solve/solver-choice.ts";
export type { CapacityPoint } from "./transport/diagnostics/capacity.ts";
export type { Diagnostics, FlowEnd, FlowPair } from "./transport/diagnostics/diagnose.ts";
export type { CaptureZone, Pathline, PathlineEnd, PathlineSeeds } from "./transport/particles.ts";
export type { Breakthrough, MassBudget, SoluteResult } from "./transport/solute/mass.ts";
