import { type Placement, product, type Triple } from "../../model/grid.ts";
import type { Geometry } from "../draft.ts";
import { SAME_LENGTH, SAME_POSITION, sliceValues, widthsBetween } from "./box.ts";

const largestOf = (values: Float64Array): number => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
const smallestOf = (values: Float64Array): number => values.reduce((least, value) => Math.min(least, value));

/** COORD holds x, y, z of the top and then the bottom of each pillar, i fastest. */
function plan(
  values: Float64Array,
  [nx, ny]: Triple<number>,
): { dx: Float64Array; dy: Float64Array; axes: Placement["axes"] } | undefined {
  const pillar = (i: number, j: number): number => 6 * (i + (nx + 1) * j);
  // Distances from the first pillar, along the first row of pillars and across it.
  const [east, north] = [values[pillar(nx, 0)] - values[0], values[pillar(nx, 0) + 1] - values[1]];
  const [cos, sin] = [east / Math.hypot(east, north), north / Math.hypot(east, north)];
  const along = (at: number): number => (values[at] - values[0]) * cos + (values[at + 1] - values[1]) * sin;
  const left = (at: number): number => (values[at + 1] - values[1]) * cos - (values[at] - values[0]) * sin;
  const side = Math.sign(left(pillar(0, ny)));
  const x = Float64Array.from({ length: nx + 1 }, (_, i) => along(pillar(i, 0)));
  const y = Float64Array.from({ length: ny + 1 }, (_, j) => side * left(pillar(0, j)));
  const largest = Math.max(Math.abs(values[0]), Math.abs(values[1])) + x[nx] + y[ny];
  const [dx, dy] = [widthsBetween(x, largest), widthsBetween(y, largest)];
  const narrowest = Math.min(smallestOf(dx), smallestOf(dy));
  if (!(narrowest > 0)) return undefined;
  const tolerance = (sin * cos === 0 ? SAME_LENGTH : SAME_POSITION) * narrowest;
  for (let j = 0; j <= ny; j++) {
    for (let i = 0; i <= nx; i++) {
      const inPlace = (at: number): boolean => Math.hypot(along(at) - x[i], side * left(at) - y[j]) <= tolerance;
      if (!inPlace(pillar(i, j)) || !inPlace(pillar(i, j) + 3)) return undefined;
    }
  }
  return { dx, dy, axes: [cos, sin, 0 - side * sin, side * cos + 0] };
}

/** ZCORN holds the depths of all cell corners, as an array of 2nx by 2ny by 2nz. */
function depths(values: Float64Array, cells: Triple<number>, active: Uint8Array | undefined): Float64Array | undefined {
  const [nx, ny, nz] = cells;
  const [row, face, count] = [2 * nx, 4 * nx * ny, product(cells)];
  const corner = (cell: number): number =>
    2 * (cell % nx) + 2 * row * (Math.floor(cell / nx) % ny) + 2 * face * Math.floor(cell / (nx * ny));
  const [tops, bottoms] = [0, face].map((offset) =>
    sliceValues(cells, 2, active, count, (cell) => values[corner(cell) + offset], Number.isFinite),
  );
  const isActive = (k: number): boolean =>
    k < nz && (!active || active.subarray(k * nx * ny, (k + 1) * nx * ny).includes(1));
  const z = Float64Array.from({ length: nz + 1 }, (_, k) => (k === 0 || isActive(k) ? tops[k] : bottoms[k - 1]));
  for (let cell = 0; cell < count; cell++) {
    if (active && !active[cell]) continue;
    const k = Math.floor(cell / (nx * ny));
    const first = corner(cell);
    const tolerance = SAME_LENGTH * Math.abs(z[k + 1] - z[k]);
    for (let c = 0; c < 8; c++) {
      const depth = values[first + (c & 1) + ((c >> 1) & 1) * row + (c >> 2) * face];
      if (!(Math.abs(depth - z[k + (c >> 2)]) <= tolerance)) return undefined;
    }
  }
  return z;
}

/** The box that COORD and ZCORN describe, if any, with x along i and y along j. One turned on the map starts at 0. */
export function cornerPointBox(
  coord: Float64Array,
  zcorn: Float64Array,
  cells: Triple<number>,
  active: Uint8Array | undefined,
): Geometry | undefined {
  const rows = plan(coord, cells);
  const z = rows && depths(zcorn, cells, active);
  if (!rows || !z) return undefined;
  const { dx, dy, axes } = rows;
  const dz = widthsBetween(z, largestOf(z));
  if (!dz.every((thickness) => thickness > 0)) return undefined;
  const spacing = [dx, dy, dz] as const;
  if (axes[0] === 1 && axes[3] === 1) return { spacing, origin: [coord[0], coord[1], z[0]] };
  return { spacing, origin: [0, 0, z[0]], placement: { origin: [coord[0], coord[1]], axes } };
}
