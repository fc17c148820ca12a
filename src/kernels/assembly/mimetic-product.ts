// Products with the mimetic matrix and its preconditioner. `onFaces` is the part of a vector that follows the cells and
// the wells: the open faces, and then their ghosts.
import { F64, I32, tail, tailI32 } from "./memory";
import { CellMatrices } from "./mimetic";

function slotOf(system: CellMatrices, half: i32): i32 {
  const face = half >> 1;
  const ghost = face >= system.firstWrap && face < system.endWrap && !(half & 1);
  return ghost ? system.count + face - system.firstWrap : face;
}

function deliver(system: CellMatrices, half: i32, inflow: f64, yOnFaces: F64, seconds: F64): void {
  if (half & 1) seconds[half >> 1] = inflow;
  else yOnFaces[slotOf(system, half)] += inflow;
}

/** One cell of `applyCellMatrices` with six faces, as most have. Written out, it stays in registers and is twice as fast. */
function applySix(system: CellMatrices, cell: i32, x: F64, y: F64, firstFace: i32, seconds: F64): f64 {
  const halves = tailI32(system.halves, system.start[cell]);
  const m = tail(system.matrices, system.offsets[cell]);
  const xOnFaces = tail(x, firstFace);
  const yOnFaces = tail(y, firstFace);
  const own = x[cell];
  const r0 = xOnFaces[slotOf(system, halves[0])] - own;
  const r1 = xOnFaces[slotOf(system, halves[1])] - own;
  const r2 = xOnFaces[slotOf(system, halves[2])] - own;
  const r3 = xOnFaces[slotOf(system, halves[3])] - own;
  const r4 = xOnFaces[slotOf(system, halves[4])] - own;
  const r5 = xOnFaces[slotOf(system, halves[5])] - own;
  const q0 = m[0] * r0 + m[1] * r1 + m[3] * r2 + m[6] * r3 + m[10] * r4 + m[15] * r5;
  const q1 = m[1] * r0 + m[2] * r1 + m[4] * r2 + m[7] * r3 + m[11] * r4 + m[16] * r5;
  const q2 = m[3] * r0 + m[4] * r1 + m[5] * r2 + m[8] * r3 + m[12] * r4 + m[17] * r5;
  const q3 = m[6] * r0 + m[7] * r1 + m[8] * r2 + m[9] * r3 + m[13] * r4 + m[18] * r5;
  const q4 = m[10] * r0 + m[11] * r1 + m[12] * r2 + m[13] * r3 + m[14] * r4 + m[19] * r5;
  const q5 = m[15] * r0 + m[16] * r1 + m[17] * r2 + m[18] * r3 + m[19] * r4 + m[20] * r5;
  deliver(system, halves[0], q0, yOnFaces, seconds);
  deliver(system, halves[1], q1, yOnFaces, seconds);
  deliver(system, halves[2], q2, yOnFaces, seconds);
  deliver(system, halves[3], q3, yOnFaces, seconds);
  deliver(system, halves[4], q4, yOnFaces, seconds);
  deliver(system, halves[5], q5, yOnFaces, seconds);
  y[cell] -= q0 + q1 + q2 + q3 + q4 + q5;
  return q0 * r0 + q1 * r1 + q2 * r2 + q3 * r3 + q4 * r4 + q5 * r5;
}

/**
 * The flow into each cell through each of its faces: its matrix times the pressures of those faces less its own.
 * Subtracts their sum from the cell's y. Adds that of a first half to the face's y, and writes that of a second half to
 * `seconds`, so that no two cells write to one place. Returns the energy. Each chunk has 2 `most` doubles of scratch.
 */
export function applyCellMatrices(
  from: i32,
  to: i32,
  system: CellMatrices,
  x: F64,
  y: F64,
  firstFace: i32,
  seconds: F64,
  most: i32,
  scratches: F64,
  grain: i32,
): f64 {
  const start = system.start;
  const halves = system.halves;
  const xOnFaces = tail(x, firstFace);
  const yOnFaces = tail(y, firstFace);
  const rises = tail(scratches, (from / grain) * 2 * most);
  const inflows = tail(rises, most);
  let energy: f64 = 0;
  for (let cell = from; cell < to; cell++) {
    const first = start[cell];
    const count = start[cell + 1] - first;
    if (count === 6) {
      energy += applySix(system, cell, x, y, firstFace, seconds);
      continue;
    }
    const own = x[cell];
    let row = tail(system.matrices, system.offsets[cell]);
    for (let i = 0; i < count; i++) {
      const rise = xOnFaces[slotOf(system, halves[first + i])] - own;
      let inflow = row[i] * rise;
      for (let j = 0; j < i; j++) {
        inflow += row[j] * rises[j];
        inflows[j] += row[j] * rise;
      }
      rises[i] = rise;
      inflows[i] = inflow;
      row = tail(row, i + 1);
    }
    let total: f64 = 0;
    for (let i = 0; i < count; i++) {
      deliver(system, halves[first + i], inflows[i], yOnFaces, seconds);
      total += inflows[i];
      energy += inflows[i] * rises[i];
    }
    y[cell] -= total;
  }
  return energy;
}

/** Eliminates the faces from the lumped system: each cell takes its share of their residuals. */
export function gatherOnCells(
  from: i32,
  to: i32,
  system: CellMatrices,
  inverses: F64,
  r: F64,
  onFaces: F64,
  out: F64,
): void {
  for (let cell = from; cell < to; cell++) {
    let sum = r[cell];
    for (let n = system.start[cell], end = system.start[cell + 1]; n < end; n++) {
      const half = system.halves[n];
      sum += system.lumped[half] * inverses[half >> 1] * onFaces[half >> 1];
    }
    out[cell] = sum;
  }
}

/** The way back: each open face takes the mean of its cells' pressures, and half a Jacobi step on its own residual. */
export function spreadToFaces(
  from: i32,
  to: i32,
  system: CellMatrices,
  first: I32,
  second: I32,
  inverses: F64,
  residuals: F64,
  z: F64,
  onFaces: F64,
): void {
  for (let open = from; open < to; open++) {
    const face = system.open[open];
    let sum = residuals[open] / 2 + system.lumped[2 * open] * z[first[face]];
    if (second[face] >= 0) sum += system.lumped[2 * open + 1] * z[second[face]];
    onFaces[open] = inverses[open] * sum;
  }
}
