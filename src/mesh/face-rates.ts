import type { Grid, Triple } from "../model/grid.ts";
import type { Model } from "../model/model.ts";
import type { Side } from "../model/sides.ts";
import type { Connections } from "./connections.ts";
import type { Outlets } from "./drainage.ts";
import type { CellRates, FlowField } from "./flow-field.ts";
import type { Mesh } from "./mesh.ts";

/** The rate through every face across each axis, positive along it. Each array is one longer along its axis. */
export type FaceFluxes = Triple<Float64Array>;

/** Rates between cells that are no neighbours by index, joined across a fault or by an edit, from the first to the second. */
export interface LinkFluxes {
  readonly first: Int32Array;
  readonly second: Int32Array;
  readonly flux: Float64Array;
}

export interface PairedRates {
  readonly mesh: Omit<Connections, "outer">;
  readonly rates: Float64Array;
}

/**
 * The rates through all faces of a grid, as a scheme gave them. A box keeps them in three arrays and answers from
 * those, so it makes a mesh only for `listed`. They last as long as the workspace of their solve.
 */
export interface FaceRates {
  readonly grid: Grid;
  /** One rate for each face of the mesh, from its first cell to its second. */
  listed(): { readonly mesh: Mesh; readonly rates: Float64Array };
  /** The faces between two cells alone, with no geometry. On a box it is much cheaper than `listed`. */
  paired(): PairedRates;
  /** As results give them. Flow past a collapsed cell is repeated on each of its faces. */
  byIndex(): { readonly faces: FaceFluxes; readonly links?: LinkFluxes };
  /** For each cell, what comes in through its faces and from `sources`, less what goes out. */
  surplus(sources?: Float64Array): Float64Array;
  /** The rate out of the rock through each face of a side, periodic or not. */
  outflows(side: Side): Float64Array;
  /** Each cell's mean Darcy velocity. */
  velocities(): Triple<Float64Array>;
  scaled(factor: number): FaceRates;
  /** The faces that a surplus may drain through. `outside` is each side's conductance to a given pressure. */
  outlets(model: Model, outside: readonly (Float64Array | undefined)[]): Outlets;
  /** Adds to the rate through one of those faces, from its first cell to its second. */
  add(outlet: number, rate: number): void;
}

export function flowFieldOf<Term extends CellRates>(faces: FaceRates, terms: readonly Term[]): FlowField<Term> {
  return { ...faces.listed(), terms };
}

export function largestMagnitude(values: Float64Array): number {
  let largest = 0;
  for (let n = 0; n < values.length; n++) largest = Math.max(largest, Math.abs(values[n]));
  return largest;
}
