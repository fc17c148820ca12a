// The shape of corner-point cells. A point is three doubles. Corner c lies high along axis a if bit a of c is set.
import { F64, tail } from "./memory";

/** x and y are in the grid's frame. z is depth. */
export class Corners {
  nx: i32;
  ny: i32;
  nz: i32;
  /** For each pillar: x, y and z of a point on it, then dx/dz and dy/dz. */
  pillars: F64;
  zcorn: F64;
  /** 0 for a cell that has collapsed. */
  volumes: F64;
  /** Whether cells join their neighbours by index, whatever their depths. */
  logical: i32;
}

export function depthOf(grid: Corners, i: i32, j: i32, k: i32, corner: i32): f64 {
  const row = 2 * j + ((corner >> 1) & 1) + 2 * grid.ny * (2 * k + (corner >> 2));
  return grid.zcorn[2 * i + (corner & 1) + 2 * grid.nx * row];
}

export function pillarX(grid: Corners, pillar: i32, z: f64): f64 {
  return grid.pillars[5 * pillar] + (z - grid.pillars[5 * pillar + 2]) * grid.pillars[5 * pillar + 3];
}

export function pillarY(grid: Corners, pillar: i32, z: f64): f64 {
  return grid.pillars[5 * pillar + 1] + (z - grid.pillars[5 * pillar + 2]) * grid.pillars[5 * pillar + 4];
}

/** Writes a cell's eight corners. */
export function readCorners(grid: Corners, cell: i32, corners: F64): void {
  const i = cell % grid.nx;
  const j = (cell / grid.nx) % grid.ny;
  const k = cell / (grid.nx * grid.ny);
  for (let corner = 0; corner < 8; corner++) {
    const pillar = i + (corner & 1) + (grid.nx + 1) * (j + ((corner >> 1) & 1));
    const z = depthOf(grid, i, j, k, corner);
    corners[3 * corner] = pillarX(grid, pillar, z);
    corners[3 * corner + 1] = pillarY(grid, pillar, z);
    corners[3 * corner + 2] = z;
  }
}

export function dot3(a: F64, b: F64): f64 {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function length3(a: F64): f64 {
  return Math.sqrt(dot3(a, a));
}

/** Corner n of a side, in the turn that makes its area vector point out of the cell. */
function sideCorner(side: i32, n: i32): i32 {
  const axis = side >> 1;
  const turn = side & 1 ? n : (4 - n) & 3;
  const along = ((turn + 1) >> 1) & 1;
  return ((side & 1) << axis) | (along << ((axis + 1) % 3)) | ((turn >> 1) << ((axis + 2) % 3));
}

/** Writes a polygon's area vector and centroid, from the triangles between its edges and its mean point. */
export function measurePolygon(points: F64, count: i32, patch: F64): void {
  let mx: f64 = 0;
  let my: f64 = 0;
  let mz: f64 = 0;
  for (let n = 0; n < count; n++) {
    mx += points[3 * n];
    my += points[3 * n + 1];
    mz += points[3 * n + 2];
  }
  mx /= count;
  my /= count;
  mz /= count;
  for (let n = 0; n < 6; n++) patch[n] = 0;
  let total: f64 = 0;
  for (let edge = 0; edge < count; edge++) {
    const a = tail(points, 3 * edge);
    const b = tail(points, edge + 1 < count ? 3 * edge + 3 : 0);
    const ax = a[0] - mx;
    const ay = a[1] - my;
    const az = a[2] - mz;
    const bx = b[0] - mx;
    const by = b[1] - my;
    const bz = b[2] - mz;
    const nx = (ay * bz - az * by) / 2;
    const ny = (az * bx - ax * bz) / 2;
    const nz = (ax * by - ay * bx) / 2;
    const area = Math.sqrt(nx * nx + ny * ny + nz * nz);
    total += area;
    patch[0] += nx;
    patch[1] += ny;
    patch[2] += nz;
    patch[3] += area * (ax + bx);
    patch[4] += area * (ay + by);
    patch[5] += area * (az + bz);
  }
  const scale = total > 0 ? 1 / (3 * total) : 0;
  patch[3] = mx + scale * patch[3];
  patch[4] = my + scale * patch[4];
  patch[5] = mz + scale * patch[5];
}

/** Writes a whole side's outward area vector and centroid. `points` is scratch for four points. */
export function measureSide(corners: F64, side: i32, points: F64, patch: F64): void {
  for (let n = 0; n < 4; n++) {
    const corner = tail(corners, 3 * sideCorner(side, n));
    points[3 * n] = corner[0];
    points[3 * n + 1] = corner[1];
    points[3 * n + 2] = corner[2];
  }
  measurePolygon(points, 4, patch);
}

/** Writes a whole side's outward area vector alone: half the cross product of its diagonals. */
export function sideArea(corners: F64, side: i32, area: F64): void {
  const a = tail(corners, 3 * sideCorner(side, 0));
  const b = tail(corners, 3 * sideCorner(side, 1));
  const c = tail(corners, 3 * sideCorner(side, 2));
  const d = tail(corners, 3 * sideCorner(side, 3));
  area[0] = ((c[1] - a[1]) * (d[2] - b[2]) - (c[2] - a[2]) * (d[1] - b[1])) / 2;
  area[1] = ((c[2] - a[2]) * (d[0] - b[0]) - (c[0] - a[0]) * (d[2] - b[2])) / 2;
  area[2] = ((c[0] - a[0]) * (d[1] - b[1]) - (c[1] - a[1]) * (d[0] - b[0])) / 2;
}

/** Writes the step from the mean of a cell's corners to the mean of those of its high side along an axis. */
export function halfStep(corners: F64, axis: i32, step: F64): void {
  const high = 3 << axis;
  const first = 3 << ((axis + 1) % 3);
  const second = 3 << ((axis + 2) % 3);
  for (let part = 0; part < 3; part++) {
    const low = tail(corners, part);
    const edges = low[high] - low[0] + (low[high + first] - low[first]) + (low[high + second] - low[second]);
    step[part] = (edges + (low[high + first + second] - low[first + second])) / 8;
  }
}

/** |A · d| / (d · d): times the permeability, the half transmissibility of reservoir simulators. */
export function shapeFactor(area: F64, step: F64): f64 {
  const square = dot3(step, step);
  return square > 0 ? Math.abs(dot3(area, step)) / square : 0;
}
