import { type CornerPoint, cellCount, type Grid } from "../model/grid.ts";
import { cellCorners, cornerPointOf } from "./pillars.ts";

/** The true geometry of every cell, in the grid's frame and measured from its low corner. */
export interface CellShapes {
  /** 0 for a cell that has collapsed or is bridged. */
  readonly volumes: Float64Array;
  /** Three values a cell. */
  readonly centres: Float64Array;
  /** Six values for each of a cell's six sides: its outward area vector, then its centroid. */
  readonly sides: Float64Array;
}

/** Each side's corners, in the turn that makes its area vector point outwards. */
const SIDE_CORNERS = [
  [0, 4, 6, 2],
  [1, 3, 7, 5],
  [0, 1, 5, 4],
  [2, 6, 7, 3],
  [0, 2, 3, 1],
  [4, 5, 7, 6],
];

/** A cell thinner than this share of its width has collapsed. */
const COLLAPSED = 1e-9;

/** Turns points on the map into the grid's frame, in place. */
export function toFrame({ origin }: Grid, { frame }: CornerPoint, points: Float64Array, count: number): void {
  for (let n = 0; n < 3 * count; n += 3) {
    const [x, y] = [points[n], points[n + 1]];
    points[n] = frame[0] * x + frame[1] * y - origin[0];
    points[n + 1] = frame[2] * x + frame[3] * y - origin[1];
    points[n + 2] -= origin[2];
  }
}

/** Writes a polygon's area vector and centroid, from the triangles between its edges and its mean point. */
export function measurePolygon(points: Float64Array, order: readonly number[], out: Float64Array, at: number): void {
  let [mx, my, mz] = [0, 0, 0];
  for (const n of order) {
    mx += points[3 * n] / order.length;
    my += points[3 * n + 1] / order.length;
    mz += points[3 * n + 2] / order.length;
  }
  out.fill(0, at, at + 6);
  let total = 0;
  for (let edge = 0; edge < order.length; edge++) {
    const [a, b] = [3 * order[edge], 3 * order[(edge + 1) % order.length]];
    const [ax, ay, az] = [points[a] - mx, points[a + 1] - my, points[a + 2] - mz];
    const [bx, by, bz] = [points[b] - mx, points[b + 1] - my, points[b + 2] - mz];
    const [nx, ny, nz] = [(ay * bz - az * by) / 2, (az * bx - ax * bz) / 2, (ax * by - ay * bx) / 2];
    const area = Math.sqrt(nx * nx + ny * ny + nz * nz);
    total += area;
    out[at] += nx;
    out[at + 1] += ny;
    out[at + 2] += nz;
    out[at + 3] += (area * (ax + bx)) / 3;
    out[at + 4] += (area * (ay + by)) / 3;
    out[at + 5] += (area * (az + bz)) / 3;
  }
  out[at + 3] = mx + (total && out[at + 3] / total);
  out[at + 4] = my + (total && out[at + 4] / total);
  out[at + 5] = mz + (total && out[at + 5] / total);
}

export function lengthAt(values: Float64Array, at: number): number {
  return Math.sqrt(values[at] ** 2 + values[at + 1] ** 2 + values[at + 2] ** 2);
}

const known = new WeakMap<Grid, CellShapes>();

export function cellShapes(grid: Grid): CellShapes {
  const cached = known.get(grid);
  if (cached) return cached;
  const geometry = cornerPointOf(grid);
  const count = cellCount(grid);
  const shapes = {
    volumes: new Float64Array(count),
    centres: new Float64Array(3 * count),
    sides: new Float64Array(36 * count),
  };
  const { volumes, centres, sides } = shapes;
  const corners = new Float64Array(24);
  for (let cell = 0; cell < count; cell++) {
    toFrame(grid, geometry, cellCorners(grid.cells, geometry, cell, corners), 8);
    for (let n = 0; n < 24; n++) centres[3 * cell + (n % 3)] += corners[n] / 8;
    let volume = 0;
    for (let side = 0; side < 6; side++) {
      const at = 36 * cell + 6 * side;
      measurePolygon(corners, SIDE_CORNERS[side], sides, at);
      // The mean of a face's corners, not its centroid, gives the exact volume of a trilinear cell.
      for (const corner of SIDE_CORNERS[side]) {
        for (let axis = 0; axis < 3; axis++)
          volume += (sides[at + axis] * (corners[3 * corner + axis] - centres[3 * cell + axis])) / 12;
      }
    }
    const collapsed = volume <= COLLAPSED * lengthAt(sides, 36 * cell + 30) ** 1.5;
    volumes[cell] = collapsed || geometry.bridged?.[cell] ? 0 : volume;
  }
  known.set(grid, shapes);
  return shapes;
}
