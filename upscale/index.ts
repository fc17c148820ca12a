export { type AddWellsOptions, type AddWellsResult, addWells } from "./add-wells.ts";
export type { Checked, FlowCheck } from "./check/check.ts";
export type { CompartmentCheck } from "./check/compartments.ts";
export type { GeologyCheck } from "./check/geology.ts";
export type { Sweep, SweepCheck } from "./check/sweep.ts";
export type { Compared, VolumeCheck } from "./check/volumes.ts";
export type { WellCheck, WellErrors, WellPair } from "./check/well-check.ts";
export type { BlockEdges, BlockOptions } from "./coarse/block-options.ts";
export type { PropertyRule } from "./coarse/properties.ts";
export {
  type ComparedSize,
  type CompareOptions,
  type CompareResult,
  compareMethods,
  type RankedMethod,
} from "./compare.ts";
export type { Inventory, RegionCheck } from "./deck/inventory.ts";
export { type UpscaleDeckOptions, type UpscaleDeckResult, upscaleDeck } from "./deck/upscale-deck.ts";
export { type EffectiveOptions, type EffectiveResult, effectivePermeability, type Matrix } from "./effective.ts";
export { type GapOptions, type GapResult, gapShares } from "./gap.ts";
export type { WellIndex } from "./global/global.ts";
export type { Method, MethodOptions } from "./methods/table.ts";
export type { AxisSolve, Boundary } from "./methods/upscaler.ts";
export type { PropertyRules, Rule, Weight } from "./options.ts";
export { type RankOptions, rankSolvers, type SolverRanking, type SolverRun } from "./rank-solvers.ts";
export { type UpscaleMethod, type UpscaleOptions, type UpscaleResult, upscale } from "./upscale.ts";
export type { CurveCheck } from "./waterflood/check.ts";
export type { CurveErrors } from "./waterflood/score.ts";
