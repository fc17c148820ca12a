// Where the cells of a corner-point grid touch. Across a fault a side meets several cells, each over a polygon.

import { type Axis, type CornerPoint, type Grid, strides } from "../model/grid.ts";
import { cellShapes, lengthAt, measurePolygon, toFrame } from "./cell-shapes.ts";
import { cornerPointOf, pointOnPillar, zcornIndex } from "./pillars.ts";

/**
 * Called for each contact between the high side of `first` and the low side of `second`. `patches` holds each cell's
 * outward area vector and the centroid, six values for the first and six for the second; it is reused.
 */
export type ContactVisitor = (first: number, second: number, patches: Float64Array) => void;

/** A side's depths at its two pillars: the top at each, then the bottom at each. */
type Outline = readonly [number, number, number, number];

/** A contact smaller than this share of the side is round-off in the depths. */
const SLIVER = 1e-7;

function outline(
  { cells }: Grid,
  { zcorn }: CornerPoint,
  axis: Axis,
  [i, j]: readonly number[],
  k: number,
  high: boolean,
): Outline {
  const [first, step] = [high ? 1 << axis : 0, axis === 0 ? 2 : 1];
  const depth = (corner: number): number => zcorn[zcornIndex(cells, i, j, k, first + corner)];
  return [depth(0), depth(step), depth(4), depth(4 + step)];
}

/** What two outlines share, as points (share of the way between the pillars, depth). */
function overlap(a: Outline, b: Outline): number[][] {
  let polygon = [
    [0, a[0]],
    [1, a[1]],
    [1, a[3]],
    [0, a[2]],
  ];
  for (const [start, end, sign] of [
    [b[0], b[1], 1],
    [b[2], b[3], -1],
  ]) {
    const inside = ([s, z]: number[]): number => sign * (z - (start + s * (end - start)));
    polygon = polygon.flatMap((point, n, all) => {
      const next = all[(n + 1) % all.length];
      const [here, there] = [inside(point), inside(next)];
      const crossing =
        here * there < 0 ? [point.map((value, part) => value + ((next[part] - value) * here) / (here - there))] : [];
      return here >= 0 ? [point, ...crossing] : crossing;
    });
  }
  return polygon;
}

/** How much deeper the high side of the grid lies than the low one, so that a dipping model can be periodic. */
function dipAcross(grid: Grid, geometry: CornerPoint, axis: Axis): number {
  const { cells } = grid;
  let sum = 0;
  for (let n = 0; n < cells[1 - axis]; n++) {
    for (const high of [false, true]) {
      const column = axis === 0 ? [high ? cells[0] - 1 : 0, n] : [n, high ? cells[1] - 1 : 0];
      const [top, bottom] = [0, cells[2] - 1].map((k) => outline(grid, geometry, axis, column, k, high));
      sum += (high ? 1 : -1) * (top[0] + top[1] + bottom[2] + bottom[3]);
    }
  }
  return sum / (4 * cells[1 - axis]);
}

function sideways(
  grid: Grid,
  axis: Axis,
  wrapped: boolean,
  join: (first: number, second: number) => void,
  visit: ContactVisitor,
): void {
  const geometry = cornerPointOf(grid);
  const { volumes, sides } = cellShapes(grid);
  const [nx, ny, nz] = grid.cells;
  const dip = wrapped ? dipAcross(grid, geometry, axis) : 0;
  const [patches, points, ends] = [new Float64Array(12), new Float64Array(24), new Float64Array(6)];
  const measure = (polygon: number[][], [i, j]: readonly number[], high: boolean): void => {
    const pillar = i + (nx + 1) * j + (high ? (axis === 0 ? 1 : nx + 1) : 0);
    for (const [n, [s, z]] of polygon.entries()) {
      pointOnPillar(geometry.coord, pillar, high ? z : z - dip, ends, 0);
      pointOnPillar(geometry.coord, pillar + (axis === 0 ? nx + 1 : 1), high ? z : z - dip, ends, 3);
      for (let part = 0; part < 3; part++) points[3 * n + part] = ends[part] + s * (ends[3 + part] - ends[part]);
    }
    toFrame(grid, geometry, points, polygon.length);
    const order = [...polygon.keys()];
    measurePolygon(points, high === (axis === 0) ? order : order.reverse(), patches, high ? 0 : 6);
  };

  for (let column = 0; column < nx * ny; column++) {
    const here = [column % nx, Math.floor(column / nx)];
    if ((here[axis] === grid.cells[axis] - 1) !== wrapped) continue;
    const there = here.with(axis, wrapped ? 0 : here[axis] + 1);
    const others = Array.from(
      { length: nz },
      (_, k) => outline(grid, geometry, axis, there, k, false).map((z) => z + dip) as unknown as Outline,
    );
    for (let k = 0, start = 0; k < nz; k++) {
      const first = column + nx * ny * k;
      const secondAt = (layer: number): number => there[0] + nx * (there[1] + ny * layer);
      if (volumes[first] === 0) continue;
      const own = outline(grid, geometry, axis, here, k, true);
      if (geometry.logical || own.every((z, n) => z === others[k][n])) {
        if (volumes[secondAt(k)] > 0) join(first, secondAt(k));
        continue;
      }
      while (start < nz && others[start][2] <= own[0] && others[start][3] <= own[1]) start++;
      for (let layer = start; layer < nz && (others[layer][0] < own[2] || others[layer][1] < own[3]); layer++) {
        const polygon = volumes[secondAt(layer)] > 0 ? overlap(own, others[layer]) : [];
        if (polygon.length < 3) continue;
        measure(polygon, here, true);
        measure(polygon, there, false);
        if (lengthAt(patches, 0) > SLIVER * lengthAt(sides, 36 * first + 12 * axis + 6))
          visit(first, secondAt(layer), patches);
      }
    }
  }
}

/** The first cell with a volume in a column, from the top or from the bottom; or the end cell, if none has one. */
export function endOfColumn(grid: Grid, column: number, high: boolean): number {
  const { volumes } = cellShapes(grid);
  const step = (high ? -1 : 1) * strides(grid.cells)[2];
  const end = high ? column + volumes.length + step : column;
  for (let cell = end; cell >= 0 && cell < volumes.length; cell += step) if (volumes[cell] > 0) return cell;
  return end;
}

/** Visits the contacts across an axis: those inside the grid, or those `wrapped` from its high side to its low one. */
export function forEachContact(grid: Grid, axis: Axis, wrapped: boolean, visit: ContactVisitor): void {
  const { volumes, sides } = cellShapes(grid);
  const patches = new Float64Array(12);
  const join = (first: number, second: number): void => {
    for (let n = 0; n < 6; n++) {
      patches[n] = sides[36 * first + 12 * axis + 6 + n];
      patches[6 + n] = sides[36 * second + 12 * axis + n];
    }
    if (lengthAt(patches, 0) > 0 && lengthAt(patches, 6) > 0) visit(first, second, patches);
  };
  if (axis !== 2) {
    sideways(grid, axis, wrapped, join, visit);
    return;
  }
  const layer = strides(grid.cells)[2];
  for (let column = 0; column < layer; column++) {
    let above = endOfColumn(grid, column, false);
    if (volumes[above] === 0) continue;
    if (wrapped) join(endOfColumn(grid, column, true), above);
    for (let cell = above + layer; !wrapped && cell < volumes.length; cell += layer) {
      if (volumes[cell] === 0) continue;
      join(above, cell);
      above = cell;
    }
  }
}
