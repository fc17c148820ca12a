// Elements whose cells each list the shapes that they hold (see src/discretize/enriched). No matrix is stored: an entry
// is the cell's three weights times three numbers from the table of its class. A code is 8 times a shape, plus its mirrors.
import { addProduct, F64, high, I32, low, pair, tail, tailI32, U8 } from "./memory";

/** No cell holds more shapes than this. */
export const MOST_SHAPES: i32 = 1024;
/** The rating of an unknown that is in use, or that a boundary forbids. */
export const TAKEN: i32 = 255;
/** The rating of a gain as large as the energy. Each step down is a factor √2. */
export const UNIT_RATING: i32 = 200;

export class Enriched {
  nx: i32;
  ny: i32;
  shapes: i32;
  tables: StaticArray<F64>;
  classes: U8;
  weights: F64;
  /** For each code. */
  signs: F64;
  /** A cell's shapes are `codes` from its start to the next, and `unknowns` holds their coefficients' places. */
  starts: I32;
  codes: I32;
  unknowns: I32;
  /** How many of each cell's first shapes are the pressures at its corners. */
  hats: i32;
  /** For each cell, a bit for each periodic axis at whose end it lies. */
  wraps: U8;
  /** 2 MOST_SHAPES for each slab. */
  scratch: F64;
}

/** Writes a cell's coefficients. Its corners' pressures are taken from the first, so a common one costs no digits. */
function gatherShapes(job: Enriched, cell: i32, x: F64, drop: F64, local: F64): i32 {
  const count = job.starts[cell + 1] - job.starts[cell];
  const codes = tailI32(job.codes, job.starts[cell]);
  const unknowns = tailI32(job.unknowns, job.starts[cell]);
  const signs = job.signs;
  for (let n = 0; n < count; n++) local[n] = signs[codes[n]] * x[unknowns[n]];
  const wraps = job.wraps[cell] as i32;
  for (let n = min(count, job.hats) - 1; n >= 0; n--) {
    local[n] -= local[0];
    for (let axis = 0; wraps && axis < 3; axis++) if (wraps & codes[n] & (1 << axis)) local[n] -= drop[axis];
  }
  return count;
}

function tableRow(job: Enriched, cell: i32, code: i32): F64 {
  return tail(job.tables[job.classes[cell]], 24 * job.shapes * (code >> 3));
}

function ownEnergy(job: Enriched, cell: i32, code: i32): f64 {
  const entry = tail(tableRow(job, cell, code), 3 * (code & ~7));
  const weights = tail(job.weights, 3 * cell);
  return weights[0] * entry[0] + weights[1] * entry[1] + weights[2] * entry[2];
}

/** The energy product of one shape with a cell's coefficients. */
function shapeProduct(job: Enriched, cell: i32, code: i32, local: F64, count: i32): f64 {
  const row = tableRow(job, cell, code);
  const codes = tailI32(job.codes, job.starts[cell]);
  const mirror = code & 7;
  let first = f64x2.splat(0);
  let third: f64 = 0;
  for (let n = 0; n < count; n++) {
    const at = 3 * (codes[n] ^ mirror);
    first = addProduct(first, pair(row, at), f64x2.splat(local[n]));
    third += row[at + 2] * local[n];
  }
  const weights = tail(job.weights, 3 * cell);
  return weights[0] * low(first) + weights[1] * high(first) + weights[2] * third;
}

function applyCell(job: Enriched, cell: i32, count: i32, local: F64, y: F64): f64 {
  const codes = tailI32(job.codes, job.starts[cell]);
  const out = tail(local, MOST_SHAPES);
  const wx = job.weights[3 * cell];
  const wy = job.weights[3 * cell + 1];
  const wz = job.weights[3 * cell + 2];
  for (let i = 0; i < count; i++) {
    const row = tableRow(job, cell, codes[i]);
    const mirror = codes[i] & 7;
    const own = local[i];
    let sum: f64 = 0;
    for (let j = 0; j < i; j++) {
      const entry = tail(row, 3 * (codes[j] ^ mirror));
      const value = wx * entry[0] + wy * entry[1] + wz * entry[2];
      sum += value * local[j];
      out[j] += value * own;
    }
    const entry = tail(row, 3 * (codes[i] ^ mirror));
    out[i] = sum + (wx * entry[0] + wy * entry[1] + wz * entry[2]) * own;
  }
  const unknowns = tailI32(job.unknowns, job.starts[cell]);
  let energy: f64 = 0;
  for (let n = 0; n < count; n++) {
    y[unknowns[n]] += job.signs[codes[n]] * out[n];
    energy += out[n] * local[n];
  }
  return energy;
}

/** How many cells a slab has (see nodal.ts), and which is its nth. */
function slabSize(job: Enriched, slab: I32): i32 {
  return job.nx * (slab[1] - slab[0]) * (slab[3] - slab[2]);
}

function slabCell(job: Enriched, slab: I32, n: i32): i32 {
  const plane = job.nx * (slab[1] - slab[0]);
  return (n % plane) + job.nx * (slab[0] + job.ny * (slab[2] + n / plane));
}

/** Adds the matrix times x to y. Returns the energy. */
export function applyEnriched(from: i32, to: i32, slabs: I32, job: Enriched, x: F64, drop: F64, y: F64): f64 {
  let energy: f64 = 0;
  for (let task = from; task < to; task++) {
    const slab = tailI32(slabs, 4 * task);
    const local = tail(job.scratch, 2 * MOST_SHAPES * task);
    for (let n = 0, size = slabSize(job, slab); n < size; n++) {
      const cell = slabCell(job, slab, n);
      energy += applyCell(job, cell, gatherShapes(job, cell, x, drop, local), local, y);
    }
  }
  return energy;
}

/** The energy product of two fields. For x with itself, `margin` times the most that its terms can add up to is added. */
export function measureEnriched(
  from: i32,
  to: i32,
  slabs: I32,
  job: Enriched,
  x: F64,
  drop: F64,
  other: F64,
  otherDrop: F64,
  margin: f64,
): f64 {
  let energy: f64 = 0;
  for (let task = from; task < to; task++) {
    const slab = tailI32(slabs, 4 * task);
    const local = tail(job.scratch, 2 * MOST_SHAPES * task);
    const second = tail(local, MOST_SHAPES);
    for (let n = 0, size = slabSize(job, slab); n < size; n++) {
      const cell = slabCell(job, slab, n);
      const codes = tailI32(job.codes, job.starts[cell]);
      const count = gatherShapes(job, cell, x, drop, local);
      gatherShapes(job, cell, other, otherDrop, second);
      let own: f64 = 0;
      let reach: f64 = 0;
      for (let i = 0; i < count; i++) {
        own += second[i] * shapeProduct(job, cell, codes[i], local, count);
        reach += Math.abs(local[i]) * Math.sqrt(ownEnergy(job, cell, codes[i]));
      }
      energy += own + margin * reach * reach;
    }
  }
  return energy;
}

export function addEnrichedDiagonal(from: i32, to: i32, slabs: I32, job: Enriched, diagonal: F64): void {
  for (let task = from; task < to; task++) {
    const slab = tailI32(slabs, 4 * task);
    for (let n = 0, size = slabSize(job, slab); n < size; n++) {
      const cell = slabCell(job, slab, n);
      for (let at = job.starts[cell]; at < job.starts[cell + 1]; at++) {
        diagonal[job.unknowns[at]] += ownEnergy(job, cell, job.codes[at]);
      }
    }
  }
}

/** A few kinds of unknown that every node could get. */
export class Candidates {
  /** How many kinds these are, and how many images they have in a cell. */
  kinds: i32;
  images: i32;
  /** For each image: its code, and which of the kinds it is. */
  codes: I32;
  kindOf: I32;
  /** Eight for each cell. */
  nodes: I32;
  /** For each node and kind: its rating, and then its residual and its diagonal entry in `sums`. */
  ratings: U8;
  sums: F64;
}

export function addCandidates(
  from: i32,
  to: i32,
  slabs: I32,
  job: Enriched,
  x: F64,
  drop: F64,
  batch: Candidates,
): void {
  for (let task = from; task < to; task++) {
    const slab = tailI32(slabs, 4 * task);
    const local = tail(job.scratch, 2 * MOST_SHAPES * task);
    for (let n = 0, size = slabSize(job, slab); n < size; n++) {
      const cell = slabCell(job, slab, n);
      const count = gatherShapes(job, cell, x, drop, local);
      for (let image = 0; count && image < batch.images; image++) {
        const code = batch.codes[image];
        const at = batch.nodes[8 * cell + (code & 7)] * batch.kinds + batch.kindOf[image];
        if ((batch.ratings[at] as i32) === TAKEN) continue;
        batch.sums[2 * at] += job.signs[code] * shapeProduct(job, cell, code, local, count);
        batch.sums[2 * at + 1] += ownEnergy(job, cell, code);
      }
    }
  }
}

/** Raises each rating to that of its gain, residual² / diagonal, as a share of the energy. Clears the sums. */
export function rateCandidates(from: i32, to: i32, batch: Candidates, energy: f64): void {
  for (let at = from; at < to; at++) {
    const residual = batch.sums[2 * at];
    const share = (residual / batch.sums[2 * at + 1]) * (residual / energy);
    batch.sums[2 * at] = 0;
    batch.sums[2 * at + 1] = 0;
    if (!(share > 0)) continue;
    // The exponent of the square is twice the logarithm of the share.
    const rating = min(TAKEN - 1, ((reinterpret<i64>(share * share) >> 52) as i32) - 1023 + UNIT_RATING);
    if (rating > (batch.ratings[at] as i32)) batch.ratings[at] = rating as u8;
  }
}

export function scaleByInverse(from: i32, to: i32, z: F64, inverse: F64, r: F64): void {
  for (let n = from; n < to; n++) z[n] = inverse[n] * r[n];
}

/** Sparse vectors, whose entries run from each one's start to the next. */
export class Directions {
  starts: I32;
  unknowns: I32;
  values: F64;
}

/** Adds v (v · r) to z for each vector v. Runs alone. */
export function addDirections(from: i32, to: i32, directions: Directions, r: F64, z: F64): void {
  const unknowns = directions.unknowns;
  const values = directions.values;
  for (let n = from; n < to; n++) {
    const end = directions.starts[n + 1];
    let sum: f64 = 0;
    for (let at = directions.starts[n]; at < end; at++) sum += values[at] * r[unknowns[at]];
    for (let at = directions.starts[n]; at < end; at++) z[unknowns[at]] += sum * values[at];
  }
}

/** Adds to `products` those of each listed shape's three rows with the rows of the shapes up to it, under `energies`. */
export function addShapeProducts(
  from: i32,
  to: i32,
  list: I32,
  shapes: i32,
  size: i32,
  rows: F64,
  energies: F64,
  products: F64,
): void {
  for (let i = from; i < to; i++) {
    for (let entry = 0; entry < 3 * (i + 1); entry++) {
      const j = entry / 3;
      const axis = entry % 3;
      const a = tail(rows, (3 * list[i] + axis) * size);
      const b = tail(rows, (3 * list[j] + axis) * size);
      const weights = tail(energies, axis * size);
      let sums = f64x2.splat(0);
      for (let n = 0; n + 2 <= size; n += 2)
        sums = addProduct(sums, f64x2.mul(pair(a, n), pair(weights, n)), pair(b, n));
      const sum = low(sums) + high(sums) + (size & 1 ? a[size - 1] * weights[size - 1] * b[size - 1] : 0);
      products[3 * (list[i] * shapes + list[j]) + axis] += sum;
      if (j < i) products[3 * (list[j] * shapes + list[i]) + axis] += sum;
    }
  }
}

/** Adds the rates through faces to the surpluses of their cells. The cell -1 is the outside. Runs alone. */
export function addFaceRates(from: i32, to: i32, first: I32, second: I32, rates: F64, surplus: F64): void {
  for (let face = from; face < to; face++) {
    if (first[face] >= 0) surplus[first[face]] -= rates[face];
    if (second[face] >= 0) surplus[second[face]] += rates[face];
  }
}

/** Adds to each face the fall of the pressure across it. The outside has the pressure 0. */
export function addFalls(from: i32, to: i32, first: I32, second: I32, pressure: F64, falls: F64): void {
  for (let face = from; face < to; face++) {
    falls[face] += (first[face] >= 0 ? pressure[first[face]] : 0) - (second[face] >= 0 ? pressure[second[face]] : 0);
  }
}
