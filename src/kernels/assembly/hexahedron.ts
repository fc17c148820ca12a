// A corner-point cell as the trilinear image of the cube from -1 to 1, and its element matrix in the Walsh basis (see
// element.ts). With t_a the tangent along the cube's axis a and d_a its dual, a pressure's gradient is Σ d_a ∂p/∂a.
import { cellFrame, cross, intoFrame } from "./cell-frame";
import { MAX_ANISOTROPY, splitTensor } from "./cell-matrix";
import { Corners, dot3, length3, readCorners, sideArea } from "./corners";
import { Rock, readTensor } from "./element";
import { F64, I32, tail } from "./memory";

// The scratch starts with the Walsh coefficients of the position, along the cell's own axes. Its other arrays follow.
const AREAS = 24;
const FRAME = AREAS + 9;
const TENSOR = FRAME + 9;
/** Up to three parts of the tensor, each nine values and then a bit for each axis along which it acts. */
const PARTS = TENSOR + 9;
const TANGENTS = PARTS + 30;
const MASKED = TANGENTS + 9;
const DUALS = MASKED + 9;
const METRIC = DUALS + 9;
const VECTOR = METRIC + 9;
const POINT = VECTOR + 3;
/** The product of the point's coordinates on the axes of each set of bits. */
const POWERS = POINT + 3;
/** Doubles of scratch for each chunk of the kernels that read hexahedra. */
export const HEXAHEDRON_SCRATCH: i32 = 160;

/** An element matrix is its lower triangle, row by row, without the constant function. */
export const HEXAHEDRON_ENTRIES: i32 = 28;

/** Where functions m and n, both from 1 to 7, stand in an element matrix. */
export function entryOf(m: i32, n: i32): i32 {
  return ((max(m, n) * (max(m, n) - 1)) >> 1) + min(m, n) - 1;
}

export function signOf(corner: i32, axis: i32): f64 {
  return (2 * ((corner >> axis) & 1) - 1) as f64;
}

/** Which corner of a side across `axis` this is: the bits of the other two axes, packed together. */
export function partOf(corner: i32, axis: i32): i32 {
  return (corner & ((1 << axis) - 1)) | ((corner >> (axis + 1)) << axis);
}

/** From the eight corners to their Walsh coefficients, in place. */
function transformCorners(points: F64): void {
  for (let bit = 1; bit < 8; bit <<= 1) {
    for (let corner = 0; corner < 8; corner++) {
      for (let n = 3 * corner; !(corner & bit) && n < 3 * corner + 3; n++) {
        const half = (points[n + 3 * bit] - points[n]) / 2;
        points[n] += half;
        points[n + 3 * bit] = half;
      }
    }
  }
}

/** Of the axes whose bits are set, the least permeable. Ties go as in `cellFrame`. */
function tightestAxis(rock: Rock, cell: i32, axes: i32): i32 {
  const x = axes & 1 ? rock.xx[cell] : Infinity;
  const y = axes & 2 ? rock.yy[cell] : Infinity;
  const z = axes & 4 ? rock.zz[cell] : Infinity;
  return z <= x && z <= y ? 2 : y <= x ? 1 : 0;
}

/** As in the mimetic scheme, permeability far above the cell's smallest acts only along the cube's own axes. */
function splitIntoParts(rock: Rock, cell: i32, work: F64): i32 {
  const k = tail(work, TENSOR);
  readTensor(rock, cell, k);
  let count = 0;
  for (let axes = 7; axes; ) {
    const tight = tightestAxis(rock, cell, axes);
    const largest = max(k[0], max(k[4], k[8]));
    if (!(largest > 0)) break;
    const part = tail(work, PARTS + 10 * count);
    part[9] = axes as f64;
    if (largest <= MAX_ANISOTROPY * k[4 * tight]) {
      for (let n = 0; n < 9; n++) part[n] = k[n];
      return count + 1;
    }
    if (k[4 * tight] > 0) count++;
    splitTensor(k, tight, largest, part);
    axes &= ~(1 << tight);
  }
  return count;
}

/** Reads a cell into the scratch. Returns how many parts its tensor has: none if it has collapsed or conducts nothing. */
export function readHexahedron(grid: Corners, rock: Rock, cell: i32, work: F64): i32 {
  const parts = grid.volumes[cell] > 0 ? splitIntoParts(rock, cell, work) : 0;
  if (parts === 0) return 0;
  readCorners(grid, cell, work);
  const low = tail(work, VECTOR);
  for (let axis = 0; axis < 3; axis++) {
    const area = tail(work, AREAS + 3 * axis);
    sideArea(work, 2 * axis, low);
    sideArea(work, 2 * axis + 1, area);
    for (let n = 0; n < 3; n++) area[n] -= low[n];
  }
  cellFrame(tail(work, AREAS), rock.xx[cell], rock.yy[cell], rock.zz[cell], tail(work, FRAME));
  transformCorners(work);
  for (let m = 1; m < 8; m++) intoFrame(tail(work, FRAME), tail(work, 3 * m));
  return parts;
}

/** Finds the tangents at the scratch's point. */
function findTangents(work: F64): void {
  const powers = tail(work, POWERS);
  powers[0] = 1;
  for (let m = 1; m < 8; m++) powers[m] = powers[m & (m - 1)] * work[POINT + ctz(m)];
  for (let axis = 0; axis < 3; axis++) {
    const own = 1 << axis;
    const b = 1 << ((axis + 1) % 3);
    const c = 7 ^ own ^ b;
    for (let n = 0; n < 3; n++) {
      const bend = powers[b] * work[3 * (own | b) + n] + powers[c] * work[3 * (own | c) + n];
      work[TANGENTS + 3 * axis + n] = work[3 * own + n] + bend + powers[b | c] * work[21 + n];
    }
  }
}

/** Finds the duals of the tangents along `axes`, within the span of the cell's own such axes. Returns their determinant. */
function findDuals(work: F64, axes: i32): f64 {
  const tangents = tail(work, axes === 7 ? TANGENTS : MASKED);
  for (let a = 0; axes !== 7 && a < 3; a++) {
    for (let n = 0; n < 3; n++) {
      tangents[3 * a + n] = (axes >> a) & (axes >> n) & 1 ? work[TANGENTS + 3 * a + n] : a === n ? 1 : 0;
    }
  }
  const duals = tail(work, DUALS);
  cross(tail(tangents, 3), tail(tangents, 6), duals);
  cross(tail(tangents, 6), tangents, tail(duals, 3));
  cross(tangents, tail(tangents, 3), tail(duals, 6));
  const determinant = dot3(tangents, duals);
  const inverse = 1 / determinant;
  for (let n = 0; n < 9; n++) duals[n] *= inverse;
  return determinant;
}

/** Finds the tensor as the cube sees it at the scratch's point. Returns false where the cell is turned inside out. */
function findMetric(work: F64, parts: i32): bool {
  findTangents(work);
  const flow = tail(work, VECTOR);
  cross(tail(work, TANGENTS + 3), tail(work, TANGENTS + 6), flow);
  const volume = dot3(tail(work, TANGENTS), flow);
  for (let n = 0; n < 9; n++) work[METRIC + n] = 0;
  for (let part = 0; part < parts; part++) {
    const k = tail(work, PARTS + 10 * part);
    if (!(findDuals(work, k[9] as i32) > 0)) return false;
    for (let a = 0; a < 3; a++) {
      for (let n = 0; n < 3; n++) flow[n] = volume * dot3(tail(k, 3 * n), tail(work, DUALS + 3 * a));
      for (let b = 0; b < 3; b++) work[METRIC + 3 * a + b] += dot3(flow, tail(work, DUALS + 3 * b));
    }
  }
  return volume > 0;
}

function addGaussPoint(work: F64, matrix: F64, edges: F64): void {
  const powers = tail(work, POWERS);
  const flow = tail(work, VECTOR);
  for (let m = 1, entry = 0; m < 8; m++) {
    for (let b = 0; b < 3; b++) flow[b] = 0;
    for (let rest = m; rest; rest &= rest - 1) {
      const slope = powers[m ^ (rest & -rest)];
      for (let b = 0; b < 3; b++) flow[b] += slope * work[METRIC + 3 * ctz(rest) + b];
    }
    for (let n = 1; n <= m; n++, entry++) {
      for (let rest = n; rest; rest &= rest - 1) matrix[entry] += flow[ctz(rest)] * powers[n ^ (rest & -rest)];
    }
  }
  for (let axis = 0; axis < 3; axis++) {
    const first = work[POINT + (axis === 0 ? 1 : 0)];
    const second = work[POINT + (axis === 2 ? 1 : 2)];
    for (let part = 0; part < 4; part++) {
      const share = (1 + signOf(part, 0) * first) * (1 + signOf(part, 1) * second);
      edges[4 * axis + part] += (share * work[METRIC + 4 * axis]) / 16;
    }
  }
}

/**
 * The element matrices of the cells `from` to `to`, by Gauss's rule of eight points, and each one lumped onto its twelve
 * edges: four along each axis. Returns how many cells are turned inside out. Their matrices start with NaN.
 */
export function assembleHexahedra(
  from: i32,
  to: i32,
  grid: Corners,
  rock: Rock,
  matrices: F64,
  edges: F64,
  scratches: F64,
  grain: i32,
): f64 {
  const work = tail(scratches, (from / grain) * HEXAHEDRON_SCRATCH);
  let inverted: f64 = 0;
  for (let cell = from; cell < to; cell++) {
    const matrix = tail(matrices, HEXAHEDRON_ENTRIES * cell);
    const parts = readHexahedron(grid, rock, cell, work);
    for (let corner = 0; parts > 0 && corner < 8; corner++) {
      for (let axis = 0; axis < 3; axis++) work[POINT + axis] = signOf(corner, axis) / Math.sqrt(3);
      if (!findMetric(work, parts)) {
        matrix[0] = NaN;
        inverted++;
        break;
      }
      addGaussPoint(work, matrix, tail(edges, 12 * cell));
    }
  }
  return inverted;
}

/** The integral over the side across `axis` of a corner's shape function times the normal, which points along the axis. */
function cornerArea(work: F64, corner: i32, axis: i32): F64 {
  for (let n = 0; n < 3; n++) work[POINT + n] = signOf(corner, n) / (n === axis ? 1 : 3);
  findTangents(work);
  const area = tail(work, VECTOR);
  cross(tail(work, TANGENTS + 3 * ((axis + 1) % 3)), tail(work, TANGENTS + 3 * ((axis + 2) % 3)), area);
  return area;
}

/**
 * Writes what the gradient at the centre of the cell in the scratch drives in through each corner's part of each side:
 * three values a corner. `slopes` are the pressure's Walsh coefficients along the three axes.
 */
export function gradientInflows(work: F64, parts: i32, slopes: F64, inflows: F64): void {
  const gradient = tail(work, VECTOR);
  // K grad p, of the parts that act through the sides across each axis.
  const flows = tail(work, METRIC);
  for (let n = 0; n < 9; n++) flows[n] = 0;
  for (let n = 0; n < 3; n++) work[POINT + n] = 0;
  findTangents(work);
  for (let part = 0; part < parts; part++) {
    const k = tail(work, PARTS + 10 * part);
    const axes = k[9] as i32;
    findDuals(work, axes);
    for (let n = 0; n < 3; n++) {
      gradient[n] = slopes[0] * work[DUALS + n] + slopes[1] * work[DUALS + 3 + n] + slopes[2] * work[DUALS + 6 + n];
    }
    for (let n = 0; n < 9; n++) if ((axes >> (n / 3)) & 1) flows[n] += dot3(tail(k, 3 * (n % 3)), gradient);
  }
  for (let corner = 0; corner < 8; corner++) {
    for (let axis = 0; axis < 3; axis++) {
      inflows[3 * corner + axis] = signOf(corner, axis) * dot3(cornerArea(work, corner, axis), tail(flows, 3 * axis));
    }
  }
}

/** For each listed side, 6 × cell + side, and each of its four corners: x, y, depth, and its part of the area. */
export function measureSideCorners(from: i32, to: i32, grid: Corners, sides: I32, out: F64, work: F64): void {
  for (let n = from; n < to; n++) {
    const axis = (sides[n] % 6) >> 1;
    const high = sides[n] & 1;
    const points = tail(work, TENSOR);
    readCorners(grid, sides[n] / 6, work);
    for (let at = 0; at < 24; at++) points[at] = work[at];
    transformCorners(work);
    for (let corner = 0; corner < 8; corner++) {
      if (((corner >> axis) & 1) !== high) continue;
      const target = tail(out, 16 * n + 4 * partOf(corner, axis));
      for (let part = 0; part < 3; part++) target[part] = points[3 * corner + part];
      target[3] = length3(cornerArea(work, corner, axis));
    }
  }
}
