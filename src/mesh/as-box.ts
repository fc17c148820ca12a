import { AXES, cellCount, edges, type Grid, perAxis, position } from "../model/grid.ts";
import { cellCorners } from "./pillars.ts";

/** A corner is in its place if it misses that by less than this share of the cell's width. */
const IN_PLACE = 1e-10;

/** The box that a grid's corner points make in its own frame, or else the grid itself. */
export function asBox(grid: Grid): Grid {
  const { cornerPoint, ...box } = grid;
  if (!cornerPoint || cornerPoint.bridged?.includes(1)) return grid;
  const { frame } = cornerPoint;
  const lines = perAxis((axis) => edges(grid, axis));
  const corners = new Float64Array(24);
  for (let cell = 0; cell < cellCount(grid); cell++) {
    const at = position(grid.cells, cell);
    cellCorners(grid.cells, cornerPoint, cell, corners);
    for (let corner = 0; corner < 8; corner++) {
      const [x, y, z] = corners.subarray(3 * corner);
      const point = [frame[0] * x + frame[1] * y, frame[2] * x + frame[3] * y, z];
      for (const axis of AXES) {
        const miss = Math.abs(point[axis] - lines[axis][at[axis] + ((corner >> axis) & 1)]);
        if (!(miss <= IN_PLACE * grid.spacing[axis][at[axis]] + 64 * Number.EPSILON * Math.hypot(x, y, z))) return grid;
      }
    }
  }
  return box;
}
