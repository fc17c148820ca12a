// How a grid's cells lie in depth. Depths are those of `zcorn`, or z itself on a box.
import { cellCount, edges, type Grid, position } from "../model/grid.ts";
import { isRectilinear } from "./kinds.ts";
import { cornerPointOf, zcornIndex } from "./pillars.ts";

/** A sloping cell that a depth cuts is taken as this many upright prisms along each side. */
const PRISMS = 8;

function bilinear(z: Float64Array, first: number, u: number, v: number): number {
  return (1 - v) * ((1 - u) * z[first] + u * z[first + 1]) + v * ((1 - u) * z[first + 2] + u * z[first + 3]);
}

function shareOfCell(z: Float64Array, depth: number): number {
  if (z.every((corner) => corner >= depth)) return 0;
  if (z.every((corner) => corner <= depth)) return 1;
  let above = 0;
  let whole = 0;
  for (let n = 0; n < PRISMS ** 2; n++) {
    const u = ((n % PRISMS) + 0.5) / PRISMS;
    const v = (Math.floor(n / PRISMS) + 0.5) / PRISMS;
    const top = bilinear(z, 0, u, v);
    const height = Math.max(0, bilinear(z, 4, u, v) - top);
    above += Math.min(height, Math.max(0, depth - top));
    whole += height;
  }
  return above / whole || 0;
}

/** A value for each cell from the depths of its eight corners, the top ones first. */
function fromCorners(grid: Grid, value: (z: Float64Array) => number): Float64Array {
  const { cells } = grid;
  const z = new Float64Array(8);
  const values = new Float64Array(cellCount(grid));
  if (isRectilinear(grid)) {
    const levels = edges(grid, 2);
    const layer = cells[0] * cells[1];
    for (let k = 0; k < cells[2]; k++)
      values.fill(value(z.fill(levels[k]).fill(levels[k + 1], 4)), k * layer, (k + 1) * layer);
    return values;
  }
  const { zcorn } = cornerPointOf(grid);
  return values.map((_, cell) => {
    const [i, j, k] = position(cells, cell);
    for (let corner = 0; corner < 8; corner++) z[corner] = zcorn[zcornIndex(cells, i, j, k, corner)];
    return value(z);
  });
}

/** The share of each cell's volume that lies above a depth. */
export function sharesAbove(grid: Grid, depth: number): Float64Array {
  return fromCorners(grid, (z) => shareOfCell(z, depth));
}

/** The mean depth of each cell's corners, which a simulator takes as the cell's depth. */
export function cellDepths(grid: Grid): Float64Array {
  return fromCorners(grid, (z) => z.reduce((sum, corner) => sum + corner, 0) / 8);
}
