// The mimetic inner product (Brezzi, Lipnikov and Simoncini 2005), for a cell with any number of faces. With N their area
// vectors, the inflows are W (λ - p) with W = N K Nᵀ / V + S, where S vanishes on linear pressures, so that linear flow is
// exact. S is scaled to make this the Raviart-Thomas element on a box with a diagonal tensor.
import { dot3 } from "./corners";
import { F64, tail } from "./memory";

/**
 * A patch is a face, or the sealed rest of a side. It is this many doubles: its outward area vector and the step from
 * the cell's centre to its centroid, both along the cell's own axes; its side; and that side's area over its own.
 */
export const PATCH: i32 = 8;

/** Doubles of scratch that `cellMatrix` needs for each patch. */
export const PATCH_SCRATCH: i32 = 8;

/**
 * In a wedge, flow along the layer also crosses its top, and so would pass a seal. Permeability beyond this multiple of
 * the cell's smallest therefore acts only through the sides across its own axes.
 */
export const MAX_ANISOTROPY: f64 = 10;

function weightedDot(weights: F64, u: F64, v: F64, count: i32): f64 {
  let sum: f64 = 0;
  for (let n = 0; n < count; n++) sum += weights[n] * u[n] * v[n];
  return sum;
}

/**
 * Fills `basis` with the constant and then the linear pressures along `axes`, orthonormal under the weights. Returns
 * how many there are. The cell's pressure thus holds at the weighted mean of its faces: in a thin wedge any other point
 * would stiffen the cell.
 */
function linearBasis(patches: F64, count: i32, axes: i32, weights: F64, basis: F64): i32 {
  let columns = 0;
  for (let axis = -1; axis < 3; axis++) {
    if (axis >= 0 && !(axes & (1 << axis))) continue;
    const column = tail(basis, columns * count);
    for (let n = 0; n < count; n++) column[n] = axis < 0 ? 1 : patches[PATCH * n + 3 + axis];
    const before = weightedDot(weights, column, column, count);
    // Twice, since weights that differ by many decades leave one pass inexact.
    for (let pass = 0; pass < 2 * columns; pass++) {
      const earlier = tail(basis, (pass < columns ? pass : pass - columns) * count);
      const overlap = weightedDot(weights, column, earlier, count);
      for (let n = 0; n < count; n++) column[n] -= overlap * earlier[n];
    }
    const square = weightedDot(weights, column, column, count);
    if (!(square > 1e-24 * before)) continue;
    const scale = 1 / Math.sqrt(square);
    for (let n = 0; n < count; n++) column[n] *= scale;
    columns++;
  }
  return columns;
}

/** Adds the W of the tensor k (nine doubles) over the patches on the sides across `axes`, a bit for each. */
function addPart(
  patches: F64,
  count: i32,
  k: F64,
  axes: i32,
  volume: f64,
  matrix: F64,
  lumped: F64,
  scratch: F64,
): void {
  const weights = scratch;
  const flows = tail(scratch, count);
  const basis = tail(scratch, 4 * count);
  for (let n = 0; n < count; n++) {
    const patch = tail(patches, PATCH * n);
    const scale = axes & (1 << ((patch[6] as i32) >> 1)) ? 1 / volume : 0;
    for (let row = 0; row < 3; row++) flows[3 * n + row] = scale * dot3(tail(k, 3 * row), patch);
    weights[n] = max(0, 2 * dot3(tail(flows, 3 * n), patch) * patch[7]);
    lumped[n] += weights[n];
  }
  const columns = linearBasis(patches, count, axes, weights, basis);
  for (let i = 0; i < count; i++) {
    if (weights[i] === 0) continue;
    for (let j = 0; j <= i; j++) {
      if (weights[j] === 0) continue;
      let linear: f64 = 0;
      for (let column = 1; column < columns; column++) linear += basis[column * count + i] * basis[column * count + j];
      const stiffness = weights[i] * ((i === j ? 1 : 0) - weights[j] * linear);
      matrix[i * count + j] += 3 * stiffness + dot3(tail(flows, 3 * i), tail(patches, PATCH * j));
      matrix[j * count + i] = matrix[i * count + j];
    }
  }
}

/** Splits k into `part`, whose anisotropy against the axis `tight` is bounded, and a rest that has nothing along it. */
export function splitTensor(k: F64, tight: i32, largest: f64, part: F64): void {
  const least = k[4 * tight];
  const share = (MAX_ANISOTROPY * least) / largest;
  for (let n = 0; n < 9; n++) part[n] = least > 0 ? (k[3 * (n / 3) + tight] / least) * k[3 * tight + (n % 3)] : 0;
  for (let n = 0; n < 9; n++) {
    const rest = n / 3 === tight || n % 3 === tight ? 0 : k[n] - part[n];
    part[n] += share * rest;
    k[n] = (1 - share) * rest;
  }
}

/**
 * Writes W, `count` by `count`, and for each patch a conductance that stands in for W in the preconditioner.
 * `k` holds the tensor and room for another, and is overwritten.
 */
export function cellMatrix(
  patches: F64,
  count: i32,
  k: F64,
  volume: f64,
  matrix: F64,
  lumped: F64,
  scratch: F64,
): void {
  for (let n = 0; n < count * count; n++) matrix[n] = 0;
  for (let n = 0; n < count; n++) lumped[n] = 0;
  for (let axes = 7; axes; ) {
    let tight = ctz(axes);
    for (let axis = 0; axis < 3; axis++) if (axes & (1 << axis) && k[4 * axis] < k[4 * tight]) tight = axis;
    const largest = max(k[0], max(k[4], k[8]));
    if (!(largest > 0)) return;
    if (largest <= MAX_ANISOTROPY * k[4 * tight]) {
      addPart(patches, count, k, axes, volume, matrix, lumped, scratch);
      return;
    }
    const conducts = k[4 * tight] > 0;
    splitTensor(k, tight, largest, tail(k, 9));
    if (conducts) addPart(patches, count, tail(k, 9), axes, volume, matrix, lumped, scratch);
    axes &= ~(1 << tight);
  }
}

/** Puts a resistance in series with patch n; an infinite one seals it. */
export function addResistance(matrix: F64, count: i32, n: i32, resistance: f64): void {
  const row = tail(matrix, n * count);
  const own = row[n];
  if (!(own > 0)) return;
  const inverse = 1 / (own + 1 / resistance);
  for (let i = 0; i < count; i++) {
    if (i === n) continue;
    for (let j = 0; j < count; j++) if (j !== n) matrix[i * count + j] -= row[i] * inverse * row[j];
  }
  const kept = 1 / (1 + resistance * own);
  for (let i = 0; i < count; i++) {
    row[i] *= kept;
    matrix[i * count + n] = row[i];
  }
}
