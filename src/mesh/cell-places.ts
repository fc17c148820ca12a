// Places within cells. Local coordinates run from 0 to 1 along i, j and k; points are measured from the low corner.
import { edges, type Grid, perAxis, type Triple } from "../model/grid.ts";
import { isRectilinear } from "./kinds.ts";
import { cellCorners, cornerPointOf } from "./pillars.ts";

export type Placer = (cell: number, local: Triple<number>) => Triple<number>;

function inBoxes(grid: Grid): Placer {
  const [x, y, z] = perAxis((axis) => edges(grid, axis, 0));
  const [nx, ny] = grid.cells;
  const between = (ends: Float64Array, n: number, share: number): number => (1 - share) * ends[n] + share * ends[n + 1];
  return (cell, local) => [
    between(x, cell % nx, local[0]),
    between(y, Math.floor(cell / nx) % ny, local[1]),
    between(z, Math.floor(cell / (nx * ny)), local[2]),
  ];
}

/** The trilinear map of each cell. */
export function placerOf(grid: Grid): Placer {
  if (isRectilinear(grid)) return inBoxes(grid);
  const geometry = cornerPointOf(grid);
  const { frame } = geometry;
  const corners = new Float64Array(24);
  return (cell, [u, v, w]) => {
    cellCorners(grid.cells, geometry, cell, corners);
    const sum = [0, 0, 0];
    for (let corner = 0; corner < 8; corner++) {
      const weight = (corner & 1 ? u : 1 - u) * (corner & 2 ? v : 1 - v) * (corner & 4 ? w : 1 - w);
      for (let part = 0; part < 3; part++) sum[part] += weight * corners[3 * corner + part];
    }
    return perAxis(
      (axis) => (axis === 2 ? sum[2] : frame[2 * axis] * sum[0] + frame[2 * axis + 1] * sum[1]) - grid.origin[axis],
    );
  };
}

function determinant([a, b, c]: readonly Triple<number>[]): number {
  return a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0]) + a[2] * (b[0] * c[1] - b[1] * c[0]);
}

/** The local coordinates of a point in a cell, by Newton's method. A coordinate that is left out is that of the centre. */
export function localOf(place: Placer, cell: number, point: readonly number[]): Triple<number> {
  let local: Triple<number> = [0.5, 0.5, 0.5];
  const centre = place(cell, local);
  for (let iteration = 0; iteration < 20; iteration++) {
    const here = place(cell, local);
    const miss = perAxis((axis) => (point[axis] ?? centre[axis]) - here[axis]);
    const tangents = perAxis((axis) => {
      const [low, high] = [0, 1].map((end) => place(cell, local.with(axis, end) as unknown as Triple<number>));
      return perAxis((part) => high[part] - low[part]);
    });
    const step = perAxis((axis) => determinant(tangents.with(axis, miss)) / determinant(tangents) || 0);
    if (Math.hypot(...step) < 1e-13) break;
    local = perAxis((axis) => Math.min(1, Math.max(0, local[axis] + step[axis])));
  }
  return local;
}
