export type { FlowCheck } from "./check/check.ts";
export { type CompareOptions, type CompareResult, compareMethods, type RankedMethod } from "./compare.ts";
export { type EffectiveOptions, type EffectiveResult, effectivePermeability, type Matrix } from "./effective.ts";
export type { WellIndex } from "./global/global.ts";
export type { Method, MethodOptions } from "./methods/table.ts";
export type { AxisSolve, Boundary } from "./methods/upscaler.ts";
export { type RankOptions, rankSolvers, type SolverRanking, type SolverRun } from "./rank-solvers.ts";
export { type BlockOptions, type UpscaleMethod, type UpscaleOptions, type UpscaleResult, upscale } from "./upscale.ts";
