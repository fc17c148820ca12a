import { type Blocks, edgesFromEnds, evenBlocks } from "../../src/mesh/blocks.ts";
import { InputError } from "../../src/model/errors.ts";
import { AXIS_NAMES, type AxisName, type Grid, perAxis } from "../../src/model/grid.ts";

export interface BlockOptions {
  /** Block counts; they need not divide the grid evenly. */
  readonly coarse?: readonly number[];
  /** Along any axis, the last cell of each block, counted from 1. Without `coarse` or `blocks`, other axes keep their cells. */
  readonly edges?: { readonly [A in AxisName]?: readonly number[] };
  /** In place of `coarse`: about how many blocks to make, with edges chosen from the geology and the flow. */
  readonly blocks?: number;
}

/** For each axis, the last cell of each block, counted from 1. */
export type BlockEdges = { readonly [A in AxisName]: readonly number[] };

export function edgesOf([x, y, z]: Blocks): BlockEdges {
  return { x: x.slice(1), y: y.slice(1), z: z.slice(1) };
}

/** With `blocks`, the axes whose edges are still to be chosen keep their cells. */
export function blocksOf(grid: Grid, { coarse, edges = {}, blocks }: BlockOptions): Blocks {
  if (coarse && blocks !== undefined)
    throw new InputError("Give the coarse cell counts or the number of blocks, not both.");
  if (!coarse && blocks === undefined && !Object.values(edges).some(Boolean)) {
    throw new InputError("Give the coarse cell counts, block edges, or the number of blocks.");
  }
  const even = evenBlocks(grid, coarse ?? grid.cells);
  return perAxis((axis) => {
    const ends = edges[AXIS_NAMES[axis]];
    const chosen = ends ? edgesFromEnds(grid, axis, ends) : even[axis];
    if ((coarse?.[axis] ?? chosen.length - 1) === chosen.length - 1) return chosen;
    throw new InputError(
      `The edges along ${AXIS_NAMES[axis]} make ${chosen.length - 1} blocks, but the coarse grid asks for ${coarse?.[axis]}.`,
    );
  });
}
