// Where the cells of a corner-point grid touch. Each search runs twice: once to count the faces of each row or column
// into `starts`, and once, with `fill`, to write them from the running sums of those counts.
import {
  Corners,
  depthOf,
  halfStep,
  length3,
  measurePolygon,
  measureSide,
  pillarX,
  pillarY,
  readCorners,
  shapeFactor,
  sideArea,
} from "./corners";
import { F64, I32, tail, U8 } from "./memory";

/** The arrays of a Mesh. */
export class Faces {
  whole: i32;
  inner: i32;
  first: I32;
  second: I32;
  side: U8;
  sideFactors: F64;
  patches: F64;
  patchFactors: F64;
}

/** Doubles of scratch for each chunk of the kernels here. */
export const CONTACT_SCRATCH: i32 = 128;

/** A contact smaller than this share of the side is round-off in the depths. */
const SLIVER: f64 = 1e-7;

/** The shape factor of the cell on one side of a face: 0 for its first cell, 1 for its second. */
export function halfFactor(faces: Faces, face: i32, half: i32): f64 {
  if (face >= faces.whole && face < faces.inner) return faces.patchFactors[2 * (face - faces.whole) + half];
  const cell = half ? faces.second[face] : faces.first[face];
  return faces.sideFactors[6 * cell + ((faces.side[face] as i32) ^ half)];
}

/** Where flow reaches a cell past others, OPM Flow gives both halves the area of the bottom that it comes from. */
function passedArea(grid: Corners, cell: i32, corners: F64, area: F64): void {
  const layer = grid.nx * grid.ny;
  let above = cell - layer;
  while (above >= 0 && grid.volumes[above] === 0) above -= layer;
  if (above < 0 || above === cell - layer) return;
  readCorners(grid, above, corners);
  sideArea(corners, 5, area);
}

/** The shape factors of the six sides of the cells `from` to `to`. */
export function sideFactors(from: i32, to: i32, grid: Corners, factors: F64, scratches: F64, grain: i32): void {
  const corners = tail(scratches, (from / grain) * CONTACT_SCRATCH);
  const step = tail(corners, 24);
  const area = tail(corners, 27);
  for (let cell = from; cell < to; cell++) {
    const solid = grid.volumes[cell] > 0;
    if (solid) readCorners(grid, cell, corners);
    for (let side = 0; side < 6; side++) {
      factors[6 * cell + side] = 0;
      if (!solid) continue;
      if (!(side & 1)) halfStep(corners, side >> 1, step);
      sideArea(corners, side, area);
      if (side === 4) passedArea(grid, cell, tail(corners, 30), area);
      factors[6 * cell + side] = shapeFactor(area, step);
    }
  }
}

/** Whether a cell's high side along x or y has the same corners as the low side of the next cell. */
function meetsWhole(grid: Corners, i: i32, j: i32, k: i32, axis: i32): bool {
  if (grid.logical) return true;
  for (let n = 0; n < 4; n++) {
    const corner = ((n & 1) << (1 - axis)) | ((n >> 1) << 2);
    if (depthOf(grid, i, j, k, corner | (1 << axis)) !== depthOf(grid, i + 1 - axis, j + axis, k, corner)) return false;
  }
  return true;
}

/** The first cell with a volume at or below this one in its column, or -1. */
function solidFrom(grid: Corners, start: i32): i32 {
  const layer = grid.nx * grid.ny;
  for (let cell = start; cell < layer * grid.nz; cell += layer) if (grid.volumes[cell] > 0) return cell;
  return -1;
}

/** The cell whose whole side meets this cell's high side, or -1. Vertical flow passes collapsed cells. */
function wholeNeighbour(grid: Corners, i: i32, j: i32, k: i32, axis: i32): i32 {
  const cell = i + grid.nx * (j + grid.ny * k);
  if (axis === 2) return solidFrom(grid, cell + grid.nx * grid.ny);
  if (axis === 0 ? i + 1 === grid.nx : j + 1 === grid.ny) return -1;
  return meetsWhole(grid, i, j, k, axis) ? cell + (axis === 0 ? 1 : grid.nx) : -1;
}

/** The contacts over whole sides, for the rows `from` to `to` of cells. */
export function wholeContacts(from: i32, to: i32, grid: Corners, faces: Faces, starts: I32, fill: i32): void {
  for (let row = from; row < to; row++) {
    let face = fill ? starts[row] : 0;
    for (let i = 0; i < grid.nx; i++) {
      const cell = i + grid.nx * row;
      for (let axis = 0; axis < 3; axis++) {
        if (faces.sideFactors[6 * cell + 2 * axis + 1] === 0) continue;
        const next = wholeNeighbour(grid, i, row % grid.ny, row / grid.ny, axis);
        if (next < 0 || faces.sideFactors[6 * next + 2 * axis] === 0) continue;
        if (fill) {
          faces.first[face] = cell;
          faces.second[face] = next;
          faces.side[face] = (2 * axis + 1) as u8;
        }
        face++;
      }
    }
    if (!fill) starts[row + 1] = face;
  }
}

/** Writes a side's depths at its two pillars, plus `shift`: the top at each, then the bottom at each. */
function readOutline(grid: Corners, column: i32, k: i32, side: i32, shift: f64, outline: F64): void {
  const axis = side >> 1;
  for (let n = 0; n < 4; n++) {
    const corner = ((side & 1) << axis) | ((n & 1) << (1 - axis)) | ((n >> 1) << 2);
    outline[n] = depthOf(grid, column % grid.nx, column / grid.nx, k, corner) + shift;
  }
}

/**
 * Keeps the part of a polygon below (sign 1) or above (sign -1) the line from depth `start` to depth `end`. Its points
 * are pairs: the share of the way between the pillars, and the depth. Returns how many points are left.
 */
function clip(polygon: F64, count: i32, start: f64, end: f64, sign: f64, out: F64): i32 {
  let kept = 0;
  for (let n = 0; n < count; n++) {
    const a = tail(polygon, 2 * n);
    const b = tail(polygon, n + 1 < count ? 2 * n + 2 : 0);
    const here = sign * (a[1] - (start * (1 - a[0]) + end * a[0]));
    const there = sign * (b[1] - (start * (1 - b[0]) + end * b[0]));
    if (here >= 0) {
      out[2 * kept] = a[0];
      out[2 * kept++ + 1] = a[1];
    }
    if (here * there < 0) {
      out[2 * kept] = a[0] + ((b[0] - a[0]) * here) / (here - there);
      out[2 * kept++ + 1] = a[1] + ((b[1] - a[1]) * here) / (here - there);
    }
  }
  return kept;
}

/** Writes the polygon that two outlines share, and returns its number of points: at most 9. */
function overlap(own: F64, other: F64, polygon: F64, spare: F64): i32 {
  for (let n = 0; n < 4; n++) {
    const end = ((n + 1) >> 1) & 1;
    polygon[2 * n] = end as f64;
    polygon[2 * n + 1] = own[end + (n & 2)];
  }
  return clip(spare, clip(polygon, 4, other[0], other[1], 1, spare), other[2], other[3], -1, polygon);
}

/** Writes the outward area vector and centroid of a polygon on one side of a column, less `shift` in depth. */
function measureContact(
  grid: Corners,
  column: i32,
  side: i32,
  polygon: F64,
  count: i32,
  shift: f64,
  points: F64,
  patch: F64,
): void {
  const alongX = side < 2;
  const across = alongX ? 1 : grid.nx + 1;
  const near = column + column / grid.nx + (side & 1) * across;
  const far = near + (alongX ? grid.nx + 1 : 1);
  const forward = side === 1 || side === 2;
  for (let n = 0; n < count; n++) {
    const share = polygon[2 * n];
    const z = polygon[2 * n + 1] - shift;
    const point = tail(points, 3 * (forward ? n : count - 1 - n));
    point[0] = (1 - share) * pillarX(grid, near, z) + share * pillarX(grid, far, z);
    point[1] = (1 - share) * pillarY(grid, near, z) + share * pillarY(grid, far, z);
    point[2] = z;
  }
  measurePolygon(points, count, patch);
}

/** Stores the face whose two patches are in `pair`. `scratch` holds 27 doubles. */
function storeContact(
  grid: Corners,
  faces: Faces,
  face: i32,
  first: i32,
  second: i32,
  axis: i32,
  pair: F64,
  scratch: F64,
): void {
  faces.first[face] = first;
  faces.second[face] = second;
  faces.side[face] = (2 * axis + 1) as u8;
  const part = face - faces.whole;
  for (let n = 0; n < 12; n++) faces.patches[12 * part + n] = pair[n];
  for (let half = 0; half < 2; half++) {
    readCorners(grid, half ? second : first, scratch);
    halfStep(scratch, axis, tail(scratch, 24));
    faces.patchFactors[2 * part + half] = shapeFactor(tail(pair, 6 * half), tail(scratch, 24));
  }
}

/** The contacts of a column with the next along x or y, where their sides differ. Returns the next free face. */
function overlapColumns(
  grid: Corners,
  faces: Faces,
  here: i32,
  there: i32,
  axis: i32,
  dip: f64,
  next: i32,
  fill: i32,
  scratch: F64,
): i32 {
  const layer = grid.nx * grid.ny;
  const own = scratch;
  const other = tail(scratch, 4);
  const pair = tail(scratch, 8);
  const polygon = tail(scratch, 20);
  const spare = tail(scratch, 40);
  let face = next;
  let top = 0;
  for (let k = 0; k < grid.nz; k++) {
    const first = here + layer * k;
    if (faces.sideFactors[6 * first + 2 * axis + 1] === 0) continue;
    if (there > here && meetsWhole(grid, here % grid.nx, here / grid.nx, k, axis)) continue;
    readOutline(grid, here, k, 2 * axis + 1, 0, own);
    readCorners(grid, first, spare);
    sideArea(spare, 2 * axis + 1, pair);
    const least = SLIVER * length3(pair);
    for (let l = top; l < grid.nz; l++) {
      const second = there + layer * l;
      if (faces.sideFactors[6 * second + 2 * axis] === 0) continue;
      readOutline(grid, there, l, 2 * axis, dip, other);
      if (other[0] >= own[2] && other[1] >= own[3]) break;
      if (other[2] <= own[0] && other[3] <= own[1]) top = l + 1;
      const count = overlap(own, other, polygon, spare);
      if (count < 3) continue;
      measureContact(grid, here, 2 * axis + 1, polygon, count, 0, spare, pair);
      if (!(length3(pair) > least)) continue;
      measureContact(grid, there, 2 * axis, polygon, count, dip, spare, tail(pair, 6));
      if (fill) storeContact(grid, faces, face, first, second, axis, pair, spare);
      face++;
    }
  }
  return face;
}

/** Joins the whole sides of two cells across a periodic side, if both have an area. Returns the next free face. */
function wrapWhole(
  grid: Corners,
  faces: Faces,
  first: i32,
  second: i32,
  axis: i32,
  face: i32,
  fill: i32,
  scratch: F64,
): i32 {
  if (faces.sideFactors[6 * first + 2 * axis + 1] === 0 || faces.sideFactors[6 * second + 2 * axis] === 0) return face;
  if (!fill) return face + 1;
  const corners = tail(scratch, 24);
  for (let half = 0; half < 2; half++) {
    readCorners(grid, half ? second : first, corners);
    measureSide(corners, 2 * axis + 1 - half, tail(scratch, 12), tail(scratch, 6 * half));
  }
  storeContact(grid, faces, face, first, second, axis, scratch, corners);
  return face + 1;
}

/** The contacts across faults of the columns `from` to `to` with the next along x and y. */
export function faultContacts(
  from: i32,
  to: i32,
  grid: Corners,
  faces: Faces,
  starts: I32,
  fill: i32,
  scratches: F64,
  grain: i32,
): void {
  const scratch = tail(scratches, (from / grain) * CONTACT_SCRATCH);
  for (let column = from; column < to; column++) {
    let face = fill ? starts[column] : 0;
    if ((column + 1) % grid.nx > 0) face = overlapColumns(grid, faces, column, column + 1, 0, 0, face, fill, scratch);
    if (column / grid.nx + 1 < grid.ny) {
      face = overlapColumns(grid, faces, column, column + grid.nx, 1, 0, face, fill, scratch);
    }
    if (!fill) starts[column + 1] = face;
  }
}

/** The contacts of one column across a periodic side. Returns the next free face. */
function wrapColumn(
  grid: Corners,
  faces: Faces,
  column: i32,
  axis: i32,
  dip: f64,
  next: i32,
  fill: i32,
  scratch: F64,
): i32 {
  const layer = grid.nx * grid.ny;
  if (axis === 2) {
    const top = solidFrom(grid, column);
    if (top < 0) return next;
    let bottom = column + layer * (grid.nz - 1);
    while (grid.volumes[bottom] === 0) bottom -= layer;
    return wrapWhole(grid, faces, bottom, top, 2, next, fill, scratch);
  }
  if (axis === 0 ? (column + 1) % grid.nx > 0 : column / grid.nx + 1 < grid.ny) return next;
  const there = column - (axis === 0 ? grid.nx - 1 : layer - grid.nx);
  if (!grid.logical) return overlapColumns(grid, faces, column, there, axis, dip, next, fill, scratch);
  let face = next;
  for (let k = 0; k < grid.nz; k++) {
    face = wrapWhole(grid, faces, column + layer * k, there + layer * k, axis, face, fill, scratch);
  }
  return face;
}

/** The contacts of the columns `from` to `to` from the grid's high side to its low one, which lies `dip` higher. */
export function wrapContacts(
  from: i32,
  to: i32,
  grid: Corners,
  faces: Faces,
  starts: I32,
  fill: i32,
  scratches: F64,
  grain: i32,
  axis: i32,
  dip: f64,
): void {
  const scratch = tail(scratches, (from / grain) * CONTACT_SCRATCH);
  for (let column = from; column < to; column++) {
    const face = wrapColumn(grid, faces, column, axis, dip, fill ? starts[column] : 0, fill, scratch);
    if (!fill) starts[column + 1] = face;
  }
}
