import type { SchemeName } from "../../src/discretize/scheme-table.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import type { Blocks } from "../../src/mesh/blocks.ts";
import type { Axis, AxisName } from "../../src/model/grid.ts";
import type { Model } from "../../src/model/model.ts";
import type { Tensor } from "../../src/model/tensor.ts";
import type { SolveReport } from "../../src/solve/operator.ts";
import type { Solver } from "../../src/solve/solver.ts";
import type { BOUNDARIES, LocalOptionName } from "../options.ts";

export type Boundary = (typeof BOUNDARIES)[number];

/** A method's options, with every default filled in. */
export interface Settings {
  readonly boundary: Boundary;
  readonly scheme: SchemeName;
  /** Absent for the default. */
  readonly solver?: Solver;
  readonly axes: readonly Axis[];
  readonly exponent: number;
  readonly tolerance?: number;
  /** Stop solves when the energy changes by this share of itself, in place of the default. */
  readonly settling?: number;
  /** Whether the rock is uniform and its sides are sealed, so that an even fall of pressure is a good first guess. */
  readonly smooth?: boolean;
  /** Whether the model is a block that becomes one cell of a coarse model. */
  readonly block?: boolean;
  /** For `bounds`: takes each cell's part of the gap along an axis, times the model's volume. */
  readonly onGaps?: (axis: Axis, gaps: Float64Array) => void;
  /** Whether solves report their progress; those of one block among many do not. */
  readonly loud: boolean;
}

export interface AxisSolve extends SolveReport {
  readonly axis: AxisName;
  readonly scheme: SchemeName;
  /** |inflow - outflow| / inflow, with sealed sides. */
  readonly mismatch?: number;
  /** For a round of `accuracy`: how many unknowns it had. */
  readonly unknowns?: number;
}

export type Limit = "time" | "memory" | "request";

export interface Estimate {
  readonly tensor: Tensor;
  /** NaN marks an entry that is not proven. */
  readonly lower?: Tensor;
  readonly upper?: Tensor;
  /** The coefficient of a fourth-order term beside the tensor, in permeability times area. */
  readonly fourthOrder?: number;
  readonly solves?: readonly AxisSolve[];
  /** Into how many parts each cell was split along each axis. */
  readonly refine?: number;
  /** Where an accuracy was sought: how far the last two estimates differ, in the terms of a bracket's width. */
  readonly change?: number;
  /** What ended the search for an accuracy before it was reached. */
  readonly limit?: Limit;
}

/** A way to get from a model to a tensor. */
export interface Upscaler {
  /** The options that it uses. Any other gets a warning or is refused, as upscale/options.ts says. */
  readonly takes: readonly LocalOptionName[];
  /** The default boundary condition; absent for a method that solves no flow problem. */
  readonly boundary?: Boundary;
  /** Whether it takes corner-point grids, multipliers and edited connections. It throws an UnsuitedError for those it cannot. */
  readonly anyGrid?: boolean;
  /** Whether it gives uniform rock its own value on cells of any shape, with no help from `onAnyShape`. */
  readonly anyShape?: boolean;
  /** Whether a block's value depends on the other blocks, so that `estimateBlocks` must see them all. */
  readonly coupled?: boolean;
  /** Absent if it suits any box grid. */
  suits?(model: Model): boolean;
  /** Whether off-diagonal permeability is taken into account. */
  fullTensor(settings: Settings): boolean;
  estimate(space: Workspace, model: Model, settings: Settings): Estimate | Promise<Estimate>;
  /** All blocks at once, where that is faster than one by one. Returns nothing where it does not apply. */
  estimateBlocks?(space: Workspace, model: Model, blocks: Blocks, settings: Settings): Promise<Estimate[] | undefined>;
}
