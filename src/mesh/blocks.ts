import { InputError } from "../model/errors.ts";
import {
  AXIS_NAMES,
  type Axis,
  checkCells,
  type Grid,
  perAxis,
  position,
  product,
  type Triple,
} from "../model/grid.ts";
import { kindOf } from "./kinds.ts";
import type { Box } from "./window.ts";

/** Coarse blocks as the fine cell edges between them: along each axis, from 0 up to the number of fine cells. */
export type Blocks = Triple<readonly number[]>;

export function blockCounts(blocks: Blocks): Triple<number> {
  return perAxis((axis) => blocks[axis].length - 1);
}

export function blockCount(blocks: Blocks): number {
  return product(blockCounts(blocks));
}

export function wholeGrid({ cells }: Grid): Blocks {
  return perAxis((axis) => [0, cells[axis]]);
}

/** Blocks whose cell counts differ by at most one along each axis. Throws an InputError if there are too many. */
export function evenBlocks({ cells }: Grid, coarse: readonly number[]): Blocks {
  const counts = checkCells(coarse);
  return perAxis((axis) => {
    if (counts[axis] > cells[axis]) {
      throw new InputError(
        `The coarse grid ${counts.join("x")} is finer than the model's ${cells.join("x")} along ${AXIS_NAMES[axis]}. ` +
          `Ask for at most ${cells[axis]} blocks there.`,
      );
    }
    return Array.from({ length: counts[axis] + 1 }, (_, n) => Math.round((n * cells[axis]) / counts[axis]));
  });
}

/** Blocks that end at these cells, counted from 1. The last cell of the axis may be left out. */
export function edgesFromEnds({ cells }: Grid, axis: Axis, ends: readonly number[]): number[] {
  const edges = [0, ...ends.slice(ends[0] === 0 ? 1 : 0)];
  if (edges[edges.length - 1] < cells[axis]) edges.push(cells[axis]);
  if (edges.every((edge, n) => Number.isInteger(edge) && edge <= cells[axis] && (n === 0 || edge > edges[n - 1])))
    return edges;
  throw new InputError(
    `The block edges ${ends.join(",")} along ${AXIS_NAMES[axis]} do not fit the grid. ` +
      `Give the last cell of each block, in ascending order, up to ${cells[axis]}.`,
  );
}

/** Every cell as a block of its own. */
export function singleCells({ cells }: Grid): Blocks {
  return perAxis((axis) => Array.from({ length: cells[axis] + 1 }, (_, n) => n));
}

export function blockBox(blocks: Blocks, block: number): Box {
  const at = position(blockCounts(blocks), block);
  return { from: perAxis((axis) => blocks[axis][at[axis]]), to: perAxis((axis) => blocks[axis][at[axis] + 1]) };
}

export function largestBlock(blocks: Blocks): Triple<number> {
  return perAxis((axis) =>
    blocks[axis].reduce((most, edge, n, all) => Math.max(most, edge - all[Math.max(0, n - 1)]), 0),
  );
}

/** The grid whose cells are the blocks. */
export function coarseGrid(grid: Grid, blocks: Blocks): Grid {
  return kindOf(grid).select(blocks);
}

/** For each fine cell along an axis, its block. */
export function blockIndex(edges: readonly number[]): Int32Array {
  const index = new Int32Array(edges[edges.length - 1]);
  for (let n = 1; n < edges.length; n++) index.fill(n - 1, edges[n - 1], edges[n]);
  return index;
}

/** For each fine cell, its block. */
export function blockOfCells(blocks: Blocks): Int32Array {
  const [bx, by, bz] = blocks.map(blockIndex);
  const [mx, my] = blockCounts(blocks);
  const blockOf = new Int32Array(bx.length * by.length * bz.length);
  let cell = 0;
  for (const k of bz)
    for (const j of by) for (let i = 0; i < bx.length; i++) blockOf[cell++] = bx[i] + mx * (j + my * k);
  return blockOf;
}

/** The integral over each block of a value that is constant in each cell. */
export function integrateBlocks(grid: Grid, blocks: Blocks, values: ArrayLike<number>): Float64Array {
  const [dx, dy, dz] = grid.spacing;
  const [bx, by, bz] = blocks.map(blockIndex);
  const [mx, my] = blockCounts(blocks);
  const sums = new Float64Array(blockCount(blocks));
  const kind = kindOf(grid);
  const volumes = kind.rectilinear ? undefined : kind.volumes();
  let cell = 0;
  for (let k = 0; k < dz.length; k++) {
    for (let j = 0; j < dy.length; j++) {
      const row = mx * (by[j] + my * bz[k]);
      const area = dy[j] * dz[k];
      for (let i = 0; i < dx.length; i++, cell++)
        sums[row + bx[i]] += values[cell] * (volumes ? volumes[cell] : dx[i] * area);
    }
  }
  return sums;
}

/**
 * One step of coarsening by pairs within each block, along the chosen axes; the last cell of an odd block stays single.
 * `pairs` groups the cells, and `blocks` are the same blocks counted in those pairs.
 */
export function pairCells(
  blocks: Blocks,
  along: Triple<boolean> = [true, true, true],
): { pairs: Blocks; blocks: Blocks } {
  const steps = perAxis((axis) => {
    const pairs = [0];
    const coarse = [0];
    for (const end of blocks[axis].slice(1)) {
      for (let edge = pairs[pairs.length - 1]; edge < end; ) {
        edge = Math.min(end, edge + (along[axis] ? 2 : 1));
        pairs.push(edge);
      }
      coarse.push(pairs.length - 1);
    }
    return { pairs, coarse };
  });
  return { pairs: perAxis((axis) => steps[axis].pairs), blocks: perAxis((axis) => steps[axis].coarse) };
}
