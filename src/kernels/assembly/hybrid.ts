// Lowest-order Raviart-Thomas elements on boxes, in hybrid form: a pressure p in each cell and one, λ, on each face.
// With g the gradient of λ across a cell and κ_a = 1 / (K⁻¹)_aa, the cell's energy is
// V g·K g + Σ_a 12 V κ_a / h_a² (p - the mean of its two λ along a)² (Moulton, Morel and Ascher 1998, section 2).
import { Rock } from "./element";
import { F64, I32 } from "./memory";

class Hybrid {
  rock: Rock;
  /** 2 in a plane, which has no z faces. */
  axes: i32;
  /** Where the faces across each axis start in a vector. */
  startX: i32;
  startY: i32;
  startZ: i32;
  seriesX: F64;
  seriesY: F64;
  seriesZ: F64;
  /** Axis bits. */
  periodic: i32;
}

/**
 * Adds A x to y at the cells and at their low faces, and to `high` at their high faces. An entry at a face is the rate
 * into the cell through it. Returns x · A x. Tasks are slabs, as in nodal.ts.
 */
export function applyHybrid(from: i32, to: i32, slabs: I32, record: I32, x: F64, y: F64, high: F64): f64 {
  const job = changetype<Hybrid>(record);
  const rock = job.rock;
  const nx = rock.nx;
  const ny = rock.ny;
  const full = rock.full;
  const solid = job.axes === 3;
  let energy: f64 = 0;
  for (let slab = 4 * from; slab < 4 * to; slab += 4) {
    for (let k = slabs[slab + 2]; k < slabs[slab + 3]; k++) {
      for (let j = slabs[slab]; j < slabs[slab + 1]; j++) {
        const row = j + ny * k;
        const dy = rock.dy[j];
        const dz = rock.dz[k];
        const shapeY = dz / dy;
        const shapeZ = dy / dz;
        for (let i = 0; i < nx; i++) {
          const cell = i + nx * row;
          const west = job.startX + cell + row;
          const south = job.startY + cell + nx * k;
          const bottom = job.startZ + cell;
          const p = x[cell];
          const dx = rock.dx[i];
          const sx = (dy * dz) / dx;
          const gx = x[west + 1] - x[west];
          const gy = x[south + nx] - x[south];
          const gz = solid ? x[bottom + nx * ny] - x[bottom] : 0;
          const ux = p - x[west] + (p - x[west + 1]);
          const uy = p - x[south] + (p - x[south + nx]);
          let fx = sx * rock.xx[cell] * gx;
          let fy = shapeY * dx * rock.yy[cell] * gy;
          if (full) {
            fx += dz * rock.xy[cell] * gy + dy * rock.xz[cell] * gz;
            fy += dz * rock.xy[cell] * gx + dx * rock.yz[cell] * gz;
          }
          const bx = 3 * sx * job.seriesX[cell] * ux;
          const by = 3 * shapeY * dx * job.seriesY[cell] * uy;
          let outflow = bx + by;
          let work = fx * gx + fy * gy + (bx * ux + by * uy);
          y[west] -= fx + bx;
          high[west + 1] += fx - bx;
          y[south] -= fy + by;
          high[south + nx] += fy - by;
          if (solid) {
            const uz = p - x[bottom] + (p - x[bottom + nx * ny]);
            let fz = shapeZ * dx * rock.zz[cell] * gz;
            if (full) fz += dy * rock.xz[cell] * gx + dx * rock.yz[cell] * gy;
            const bz = 3 * shapeZ * dx * job.seriesZ[cell] * uz;
            outflow += bz;
            work += fz * gz + bz * uz;
            y[bottom] -= fz + bz;
            high[bottom + nx * ny] += fz - bz;
          }
          y[cell] += 2 * outflow;
          energy += work;
        }
      }
    }
  }
  return energy;
}

/** The lumped conductance from a cell to a face across `axis`, over its permeability and leaving out dx. */
function rowShape(rock: Rock, axis: i32, j: i32, k: i32): f64 {
  return axis === 0
    ? 2 * rock.dy[j] * rock.dz[k]
    : axis === 1
      ? (2 * rock.dz[k]) / rock.dy[j]
      : (2 * rock.dy[j]) / rock.dz[k];
}

/**
 * With a lumped mass matrix each face is tied only to its two cells, and eliminating the faces leaves the two-point
 * system. This passes the residuals of the faces on to the cells. `inverse` is 1 over each face's lumped diagonal.
 */
export function facesToCells(from: i32, to: i32, record: I32, inverse: F64, r: F64, out: F64): void {
  const job = changetype<Hybrid>(record);
  const rock = job.rock;
  const nx = rock.nx;
  const ny = rock.ny;
  for (let row = from; row < to; row++) {
    const j = row % ny;
    const k = row / ny;
    const first = nx * row;
    const west = job.startX + first + row;
    const south = job.startY + first + nx * k;
    const north = job.periodic & 2 && j === ny - 1 ? south - j * nx : south + nx;
    const bottom = job.startZ + first;
    const top = job.periodic & 4 && k === rock.nz - 1 ? bottom - k * nx * ny : bottom + nx * ny;
    const wrapAt = job.periodic & 1 ? nx - 1 : -1;
    const shapeX = rowShape(rock, 0, j, k);
    const shapeY = rowShape(rock, 1, j, k);
    const shapeZ = rowShape(rock, 2, j, k);
    for (let i = 0; i < nx; i++) {
      const cell = first + i;
      const east = i === wrapAt ? west : west + i + 1;
      let sideways = shapeY * rock.yy[cell] * (inverse[south + i] * r[south + i] + inverse[north + i] * r[north + i]);
      if (job.axes === 3)
        sideways += shapeZ * rock.zz[cell] * (inverse[bottom + i] * r[bottom + i] + inverse[top + i] * r[top + i]);
      const along = shapeX * rock.xx[cell] * (inverse[west + i] * r[west + i] + inverse[east] * r[east]);
      out[cell] = r[cell] + sideways * rock.dx[i] + along / rock.dx[i];
    }
  }
}

/** `cellsToFaces` for the low faces of one row of cells across y or z, and for the high faces of the last row. */
function rowToFaces(job: Hybrid, axis: i32, j: i32, k: i32, inverse: F64, r: F64, z: F64, share: f64): void {
  const rock = job.rock;
  const nx = rock.nx;
  const ny = rock.ny;
  const dx = rock.dx;
  const first = nx * (j + ny * k);
  const permeability = axis === 1 ? rock.yy : rock.zz;
  const at = axis === 1 ? j : k;
  const count = axis === 1 ? ny : rock.nz;
  const stride = axis === 1 ? nx : nx * ny;
  const low = axis === 1 ? job.startY + first + nx * k : job.startZ + first;
  const behind = at > 0 ? at - 1 : count - 1;
  const other = first + (behind - at) * stride;
  const shape = rowShape(rock, axis, j, k);
  const otherShape =
    at > 0 || job.periodic & (1 << axis) ? rowShape(rock, axis, axis === 1 ? behind : j, axis === 1 ? k : behind) : 0;
  for (let i = 0; i < nx; i++) {
    const own = shape * permeability[first + i] * z[first + i];
    const pull = dx[i] * (own + otherShape * permeability[other + i] * z[other + i]);
    z[low + i] = inverse[low + i] * (share * r[low + i] + pull);
    if (at === count - 1) z[low + stride + i] = inverse[low + stride + i] * (share * r[low + stride + i] + dx[i] * own);
  }
}

/** The way back: z at each face from z at its cells and `share` of its own residual. */
export function cellsToFaces(from: i32, to: i32, record: I32, inverse: F64, r: F64, z: F64, share: f64): void {
  const job = changetype<Hybrid>(record);
  const rock = job.rock;
  const nx = rock.nx;
  const ny = rock.ny;
  const dx = rock.dx;
  for (let row = from; row < to; row++) {
    const j = row % ny;
    const k = row / ny;
    const first = nx * row;
    const west = job.startX + first + row;
    const shapeX = rowShape(rock, 0, j, k);
    let before = job.periodic & 1 ? (shapeX * rock.xx[first + nx - 1] * z[first + nx - 1]) / dx[nx - 1] : 0;
    for (let i = 0; i <= nx; i++) {
      const after = i < nx ? (shapeX * rock.xx[first + i] * z[first + i]) / dx[i] : 0;
      z[west + i] = inverse[west + i] * (share * r[west + i] + before + after);
      before = after;
    }
    for (let axis = 1; axis < job.axes; axis++) rowToFaces(job, axis, j, k, inverse, r, z, share);
  }
}
