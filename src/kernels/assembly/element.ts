// Bilinear and trilinear element matrices in the Walsh basis. Function m is the product of the centred coordinates,
// each -1 to 1, of the axes whose bits are set in m. In this basis the constant drops out, a diagonal tensor gives a
// diagonal matrix, and energies are sums over differences, which keeps them accurate at any contrast.
import { F64, setPair } from "./memory";

/** Permeability and cell widths. Where `full` is 0 the off-diagonal arrays are not read. */
export class Rock {
  nx: i32;
  ny: i32;
  nz: i32;
  dx: F64;
  dy: F64;
  dz: F64;
  xx: F64;
  yy: F64;
  zz: F64;
  full: i32;
  xy: F64;
  xz: F64;
  yz: F64;
}

/** Writes a cell's tensor, row by row. */
export function readTensor(rock: Rock, cell: i32, k: F64): void {
  k[0] = rock.xx[cell];
  k[4] = rock.yy[cell];
  k[8] = rock.zz[cell];
  k[1] = k[3] = rock.full ? rock.xy[cell] : 0;
  k[2] = k[6] = rock.full ? rock.xz[cell] : 0;
  k[5] = k[7] = rock.full ? rock.yz[cell] : 0;
}

/** The value of function m at a corner, whose bits are set for the axes on which it lies high. */
export function walsh(corner: i32, m: i32): f64 {
  return (1 - 2 * (popcnt(m & ~corner) & 1)) as f64;
}

/** Adds the integral of ∂u/∂a K_ab ∂v/∂b. a and b are axis bits; `scale` is its value for the two linear functions. */
function addTerm(matrix: F64, corners: i32, a: i32, b: i32, scale: f64): void {
  for (let rest = 0; rest < corners; rest++) {
    if (rest & (a | b)) continue;
    const others = popcnt(rest);
    matrix[(rest | a) * corners + (rest | b)] += others === 0 ? scale : others === 1 ? scale / 3 : scale / 9;
  }
}

function addPair(matrix: F64, corners: i32, a: i32, b: i32, slopeA: f64, slopeB: f64, k: f64): void {
  addTerm(matrix, corners, 1 << a, 1 << b, k * slopeA * slopeB);
  matrix[(corners + a) * corners + (1 << b)] = k * slopeB;
  if (a === b) return;
  addTerm(matrix, corners, 1 << b, 1 << a, k * slopeA * slopeB);
  matrix[(corners + b) * corners + (1 << a)] = k * slopeA;
}

function setRow(matrix: F64, m: i32, x: f64, y: f64, twist: f64): void {
  setPair(matrix, 4 * m, f64x2(0, x));
  setPair(matrix, 4 * m + 2, f64x2(y, twist));
}

function planeMatrix(xx: f64, yy: f64, xy: f64, sx: f64, sy: f64, matrix: F64): void {
  setRow(matrix, 0, 0, 0, 0);
  setRow(matrix, 1, xx * sx * sx, xy * sx * sy, 0);
  setRow(matrix, 2, xy * sx * sy, yy * sy * sy, 0);
  setRow(matrix, 3, 0, 0, (xx * sx * sx + yy * sy * sy) / 3);
  setRow(matrix, 4, xx * sx, xy * sy, 0);
  setRow(matrix, 5, xy * sx, yy * sy, 0);
  setRow(matrix, 6, 0, 0, 0);
}

/**
 * The matrix of a cell with 4 or 8 corners, row by row. Three more rows follow it: the energy product of each function
 * with x, y and z, which is the flow that the function drives along that axis.
 */
export function elementMatrix(rock: Rock, i: i32, j: i32, k: i32, corners: i32, matrix: F64): void {
  const cell = i + rock.nx * (j + rock.ny * k);
  const volume = rock.dx[i] * rock.dy[j] * rock.dz[k];
  const sx = 2 / rock.dx[i];
  const sy = 2 / rock.dy[j];
  if (corners === 4) {
    planeMatrix(volume * rock.xx[cell], volume * rock.yy[cell], rock.full ? volume * rock.xy[cell] : 0, sx, sy, matrix);
    return;
  }
  for (let n = 0; n < (corners + 3) * corners; n += 2) setPair(matrix, n, f64x2.splat(0));
  addPair(matrix, corners, 0, 0, sx, sx, volume * rock.xx[cell]);
  addPair(matrix, corners, 1, 1, sy, sy, volume * rock.yy[cell]);
  if (rock.full) addPair(matrix, corners, 0, 1, sx, sy, volume * rock.xy[cell]);
  const sz = 2 / rock.dz[k];
  addPair(matrix, corners, 2, 2, sz, sz, volume * rock.zz[cell]);
  if (!rock.full) return;
  addPair(matrix, corners, 0, 2, sx, sz, volume * rock.xz[cell]);
  addPair(matrix, corners, 1, 2, sy, sz, volume * rock.yz[cell]);
}
