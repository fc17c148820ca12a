// Pᵀ A P as a sum over couplings of conductance × (difference of P's rows)², one coarse cell at a time. Unlike the
// plain triple product it never subtracts the energy of good rock from itself, so it holds at any contrast.
import { after, Stencil } from "./black-box-stencil";
import { addProduct, F64, high, I32, low, pair, tail } from "./memory";

// A cell's table has a row for each of its 3 × 3 nodes and one for the ground, where leaks end. A row holds the
// weights to the corners SW, SE, NW and NE, then 1 minus their sum. The cell's couplings are listed after the rows.
const ROW = 5;
const GROUND = 9;
const LIST = 50;
/** Doubles of scratch space for each chunk. */
export const GALERKIN_SCRATCH: i32 = 128;

function setRow(table: F64, node: i32, sw: f64, se: f64, nw: f64, ne: f64, lack: f64): void {
  const row = tail(table, ROW * node);
  row[0] = sw;
  row[1] = se;
  row[2] = nw;
  row[3] = ne;
  row[4] = lack;
}

/** Adds corner `other` to `corner` where an axis has one coarse node, so that they are the same. */
function mergeCorners(table: F64, corner: i32, other: i32): void {
  for (let n = 0; n < ROW * GROUND; n += ROW) {
    table[n + corner] += table[n + other];
    table[n + other] = 0;
  }
}

function fillTable(s: Stencil, weights: F64, I: i32, J: i32, table: F64): void {
  const nx = s.nx;
  const cx = (nx + 1) >> 1;
  const cy = (s.ny + 1) >> 1;
  const right = after(I, cx);
  const up = after(J, cy);
  const cell = tail(weights, 8 * (I + cx * J));
  const east = tail(weights, 8 * (right + cx * J));
  const north = tail(weights, 8 * (I + cx * up));
  const n = 2 * I + nx * 2 * J;
  const wide = 2 * I + 1 < nx;
  const tall = 2 * J + 1 < s.ny;
  setRow(table, 0, 1, 0, 0, 0, 0);
  setRow(table, 2, 0, 1, 0, 0, 0);
  setRow(table, 6, 0, 0, 1, 0, 0);
  setRow(table, 8, 0, 0, 0, 1, 0);
  if (wide) {
    setRow(table, 1, cell[0], cell[1], 0, 0, s.work[n + 1]);
    setRow(table, 7, 0, 0, north[0], north[1], s.work[2 * I + 1 + nx * 2 * up]);
  }
  if (tall) {
    setRow(table, 3, cell[2], 0, cell[3], 0, s.work[n + nx]);
    setRow(table, 5, 0, east[2], 0, east[3], s.work[2 * right + nx * (2 * J + 1)]);
  }
  if (wide && tall) setRow(table, 4, cell[4], cell[5], cell[6], cell[7], s.work[n + nx + 1]);
  for (let side = 0; cx === 1 && side < 2; side++) mergeCorners(table, 2 * side, 2 * side + 1);
  for (let side = 0; cy === 1 && side < 2; side++) mergeCorners(table, side, side + 2);
}

function listCoupling(table: F64, count: i32, conductance: f64, a: i32, b: i32): i32 {
  const entry = tail(table, LIST + 2 * count);
  entry[0] = conductance;
  changetype<I32>(entry)[2] = ROW * a;
  changetype<I32>(entry)[3] = ROW * b;
  return count + i32(conductance !== 0);
}

function listCouplings(s: Stencil, I: i32, J: i32, table: F64): i32 {
  const stepX = 2 * I + 1 < s.nx ? 1 : 2;
  const stepY = 2 * J + 1 < s.ny ? 1 : 2;
  let count = 0;
  for (let b = 0; b < 2; b += stepY) {
    for (let a = 0; a < 2; a += stepX) {
      const n = 2 * I + a + s.nx * (2 * J + b);
      const node = a + 3 * b;
      const above = node + 3 * stepY;
      count = listCoupling(table, count, s.east[n], node, node + stepX);
      count = listCoupling(table, count, s.north[n], node, above);
      count = listCoupling(table, count, s.rising[n], node, above + stepX);
      count = listCoupling(table, count, s.falling[n], node + stepX, above);
      count = listCoupling(table, count, s.leak[n], node, GROUND);
    }
  }
  return count;
}

/** a - b, or 0 where that is only round-off: an isolated region then ends as a zero row, not as noise. */
function weightDrop(a: v128, b: v128): v128 {
  const drop = f64x2.sub(a, b);
  return v128.and(drop, f64x2.gt(f64x2.abs(drop), f64x2.mul(f64x2.splat(2e-15), f64x2.abs(a))));
}

function swapped(lanes: v128): v128 {
  return v128.shuffle<f64>(lanes, lanes, 1, 0);
}

function addLanes(values: F64, first: i32, second: i32, lanes: v128): void {
  values[first] += low(lanes);
  values[second] += high(lanes);
}

/**
 * Adds the coarse cells of rows first + 2 from, first + 2 from + 2, ... to a zeroed stencil. `tables` has 128 numbers
 * for each chunk of `grain` rows.
 */
export function galerkinRows(
  from: i32,
  to: i32,
  first: i32,
  record: I32,
  weights: F64,
  coarse: I32,
  tables: F64,
  grain: i32,
): void {
  const s = changetype<Stencil>(record);
  const c = changetype<Stencil>(coarse);
  const table = tail(tables, GALERKIN_SCRATCH * (from / grain));
  const zero = f64x2.splat(0);
  setRow(table, GROUND, 0, 0, 0, 0, 1);
  for (let J = first + 2 * from; J < first + 2 * to; J += 2) {
    for (let I = 0; I < c.nx; I++) {
      fillTable(s, weights, I, J, table);
      let southDiagonal = zero;
      let northDiagonal = zero;
      let southLeak = zero;
      let northLeak = zero;
      let southSide = zero;
      let northSide = zero;
      let upright = zero;
      let crossed = zero;
      const end = LIST + 2 * listCouplings(s, I, J, table);
      for (let at = LIST; at < end; at += 2) {
        const a = tail(table, changetype<I32>(table)[2 * at + 2]);
        const b = tail(table, changetype<I32>(table)[2 * at + 3]);
        const south = weightDrop(pair(a, 0), pair(b, 0));
        const north = weightDrop(pair(a, 2), pair(b, 2));
        const sum = f64x2.splat(b[4] - a[4]);
        const southFlow = f64x2.mul(f64x2.splat(table[at]), south);
        const northFlow = f64x2.mul(f64x2.splat(table[at]), north);
        southDiagonal = addProduct(southDiagonal, southFlow, south);
        northDiagonal = addProduct(northDiagonal, northFlow, north);
        southLeak = addProduct(southLeak, southFlow, sum);
        northLeak = addProduct(northLeak, northFlow, sum);
        southSide = addProduct(southSide, southFlow, swapped(south));
        northSide = addProduct(northSide, northFlow, swapped(north));
        upright = addProduct(upright, southFlow, north);
        crossed = addProduct(crossed, southFlow, swapped(north));
      }
      const sw = I + c.nx * J;
      const se = after(I, c.nx) + c.nx * J;
      const nw = I + c.nx * after(J, c.ny);
      const ne = nw + se - sw;
      addLanes(c.diagonal, sw, se, southDiagonal);
      addLanes(c.diagonal, nw, ne, northDiagonal);
      addLanes(c.leak, sw, se, southLeak);
      addLanes(c.leak, nw, ne, northLeak);
      addLanes(c.north, sw, se, f64x2.neg(upright));
      c.east[sw] -= low(southSide);
      c.east[nw] -= low(northSide);
      c.rising[sw] = -low(crossed);
      c.falling[sw] = -high(crossed);
    }
  }
}
