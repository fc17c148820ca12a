import { shortestNear } from "../../mesh/placement.ts";
import { type Axis, strides, type Triple } from "../../model/grid.ts";

/** Lengths that should be equal may differ by this share of a cell. */
export const SAME_LENGTH = 1e-6;
/** The same for positions that the file's writer computed and then rounded. */
export const SAME_POSITION = 1e-3;

/**
 * One value for each slice across `axis`, from a quantity given in the first `count` cells. Active cells decide;
 * a slice without any takes its first `usable` value.
 */
export function sliceValues(
  cells: Triple<number>,
  axis: Axis,
  active: Uint8Array | undefined,
  count: number,
  valueIn: (cell: number) => number,
  usable: (value: number) => boolean,
): Float64Array {
  const stride = strides(cells)[axis];
  const values = new Float64Array(cells[axis]).fill(Number.NaN);
  const settled = new Uint8Array(cells[axis]);
  for (let cell = 0; cell < count; cell++) {
    const slice = Math.floor(cell / stride) % cells[axis];
    if (settled[slice]) continue;
    settled[slice] = active ? active[cell] : 1;
    if (settled[slice] || !usable(values[slice])) values[slice] = valueIn(cell);
  }
  return values;
}

/** Cell widths from edges. A short decimal within their round-off is preferred, so that 0.3 - 0.2 gives 0.1. */
export function widthsBetween(edges: Float64Array, largest: number): Float64Array {
  return edges.subarray(1).map((edge, i) => shortestNear(edge - edges[i], 4 * Number.EPSILON * largest));
}
