// The bounds of Cardwell and Parsons (1945), for every block at once.
import { type Blocks, coarseGrid, integrateBlocks } from "../../src/mesh/blocks.ts";
import { cellVolumes } from "../../src/mesh/volumes.ts";
import { type Axis, type Grid, otherAxes, perAxis } from "../../src/model/grid.ts";

/** The volume-weighted mean in each block. */
export function blockMeans(grid: Grid, blocks: Blocks, values: ArrayLike<number>): Float64Array {
  const volumes = cellVolumes(coarseGrid(grid, blocks));
  const means = integrateBlocks(grid, blocks, values);
  for (let n = 0; n < means.length; n++) means[n] /= volumes[n];
  return means;
}

/** Blocks cut into parts one cell thick. */
export interface Cut {
  readonly parts: Blocks;
  /** The grid whose cells are the parts, and the blocks on that grid. */
  readonly grid: Grid;
  readonly blocks: Blocks;
}

export function cutBlocks(grid: Grid, blocks: Blocks, thin: readonly Axis[]): Cut {
  const upTo = (count: number): number[] => Array.from({ length: count + 1 }, (_, n) => n);
  const parts = perAxis((axis) => (thin.includes(axis) ? upTo(grid.cells[axis]) : blocks[axis]));
  return {
    parts,
    grid: coarseGrid(grid, parts),
    blocks: perAxis((axis) => (thin.includes(axis) ? blocks[axis] : upTo(blocks[axis].length - 1))),
  };
}

function harmonicMeans(grid: Grid, blocks: Blocks, k: Float64Array): Float64Array {
  const resistivity = new Float64Array(k.length);
  // Adding 0 turns -0 into 0.
  for (let cell = 0; cell < k.length; cell++) resistivity[cell] = 1 / (k[cell] + 0);
  return blockMeans(grid, blocks, resistivity).map((mean) => 1 / mean);
}

/** The mean of the harmonic means of the columns along an axis: a lower bound. */
export function columnMeans(grid: Grid, blocks: Blocks, k: Float64Array, axis: Axis): Float64Array {
  const columns = cutBlocks(grid, blocks, otherAxes(axis));
  return blockMeans(columns.grid, columns.blocks, harmonicMeans(grid, columns.parts, k));
}

/** The harmonic mean of the means of the planes across an axis: an upper bound. */
export function planeMeans(grid: Grid, blocks: Blocks, k: Float64Array, axis: Axis): Float64Array {
  const planes = cutBlocks(grid, blocks, [axis]);
  return harmonicMeans(planes.grid, planes.blocks, blockMeans(grid, planes.parts, k));
}
