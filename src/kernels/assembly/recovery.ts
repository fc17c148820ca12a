// Conservative fluxes from nodal pressures (Coon, MacLachlan and Moulton 2010). Around each node, Galerkin's equations
// say how much each cell takes in through the parts of its faces that touch the node. Of all fluxes that meet those
// balances, this finds the one of least energy, which in a plane of squares is their irrotational one (eq. 12).
// Its multipliers are a pressure on each part of a face and one in each cell: a network of at most 20 nodes.
import { Rock } from "./element";
import { F64, I32, tail } from "./memory";
import { cornerNode, Nodes } from "./nodal";

class Recovery {
  nodes: Nodes;
  /** Axis bits. */
  periodic: i32;
  pressure: F64;
  /** Where `sourced` is set, a corner of a cell gains (constant + storage previous - rate p) / corners. */
  sourced: i32;
  constant: F64;
  rate: F64;
  stored: i32;
  storage: F64;
  previous: F64;
  /** For each side, for each corner of each face: the rate into the rock, or Infinity where the pressure is fixed. */
  boundary: StaticArray<F64>;
  /** By axis. */
  fluxes: StaticArray<F64>;
  keepHalves: i32;
  halves: StaticArray<F64>;
}

const SIZE = 20;
/** Doubles of scratch space for each slab. */
export const RECOVERY_SCRATCH: i32 = 800;

/** The bits of the other two axes, packed together. */
function dropBit(bits: i32, axis: i32): i32 {
  return (bits & ((1 << axis) - 1)) | ((bits >> (axis + 1)) << axis);
}

function isFixed(inflow: f64): bool {
  return inflow === Infinity;
}

function pick(axis: i32, x: i32, y: i32, z: i32): i32 {
  return axis === 0 ? x : axis === 1 ? y : z;
}

/** The cell before or after a node along one axis, or -1. */
function cellBeside(node: i32, before: i32, count: i32, periodic: i32): i32 {
  return before ? (node === 0 && periodic ? count - 1 : node - 1) : node < count ? node : -1;
}

/** couplings[3a + b] = V K_ab / (h_a h_b), with the sign of both axes pointing from the centre to `corner`. */
function cellCouplings(rock: Rock, i: i32, j: i32, k: i32, corner: i32, couplings: F64): void {
  const cell = i + rock.nx * (j + rock.ny * k);
  const dx = rock.dx[i];
  const dy = rock.dy[j];
  const dz = rock.dz[k];
  couplings[0] = (rock.xx[cell] * dy * dz) / dx;
  couplings[4] = (rock.yy[cell] * dx * dz) / dy;
  couplings[8] = (rock.zz[cell] * dx * dy) / dz;
  if (!rock.full) return;
  couplings[1] = couplings[3] = rock.xy[cell] * ((corner ^ (corner >> 1)) & 1 ? -dz : dz);
  couplings[2] = couplings[6] = rock.xz[cell] * ((corner ^ (corner >> 2)) & 1 ? -dy : dy);
  couplings[5] = couplings[7] = rock.yz[cell] * ((corner ^ (corner >> 1)) & 2 ? -dx : dx);
}

/** The integral of grad φ · K grad p for one corner's φ. p[n] is at the corner that differs from it in the bits n. */
function stiffness(couplings: F64, full: i32, axes: i32, p: F64): f64 {
  let sum: f64 = 0;
  for (let b = 0; b < axes; b++) {
    const first = 1 << ((b + 1) % axes);
    const second = axes === 3 ? 1 << ((b + 2) % 3) : 0;
    const near = p[0] - p[1 << b];
    const alongFirst = p[first] - p[first | (1 << b)];
    const alongSecond = p[second] - p[second | (1 << b)];
    const far = p[first | second] - p[first | second | (1 << b)];
    // In a plane the second axis repeats the values, and its weights add up to 1, not to a half.
    const depth: f64 = axes === 3 ? 1 : 2;
    sum += (depth * couplings[4 * b] * (4 * near + 2 * (alongFirst + alongSecond) + far)) / 36;
    if (!full) continue;
    sum += (depth * couplings[3 * b + ((b + 1) % axes)] * (2 * (near + alongFirst) + alongSecond + far)) / 24;
    if (axes === 3) sum += (couplings[3 * b + ((b + 2) % 3)] * (2 * (near + alongSecond) + alongFirst + far)) / 24;
  }
  return sum;
}

/** Solves a small network in place by elimination. Fixed nodes keep their `value`; a region with none is pinned. */
function solveNetwork(size: i32, weight: F64, load: F64, value: F64, fixed: i32): void {
  const leak = tail(value, SIZE);
  for (let n = 0; n < size; n++) leak[n] = 0;
  for (let n = 0; fixed && n < size; n++) {
    if (!(fixed & (1 << n))) continue;
    for (let m = 0; m < size; m++) {
      const entry = min(n, m) * SIZE + max(n, m);
      leak[m] += weight[entry];
      load[m] += weight[entry] * value[n];
      weight[entry] = 0;
    }
  }
  for (let n = 0; n < size; n++) {
    const row = tail(weight, n * SIZE);
    let pivot = leak[n];
    for (let m = n + 1; m < size; m++) pivot += row[m];
    const inverse = pivot > 0 ? 1 / pivot : 0;
    row[n] = inverse;
    for (let m = n + 1; m < size; m++) {
      if (row[m] === 0) continue;
      const share = row[m] * inverse;
      leak[m] += share * leak[n];
      load[m] += share * load[n];
      for (let l = m + 1; l < size; l++) weight[m * SIZE + l] += share * row[l];
    }
  }
  for (let n = size - 1; n >= 0; n--) {
    if (fixed & (1 << n)) continue;
    let sum = load[n];
    for (let m = n + 1; m < size; m++) sum += weight[n * SIZE + m] * value[m];
    value[n] = sum * weight[n * SIZE + n];
  }
}

function recoverNode(job: Recovery, ni: i32, nj: i32, nk: i32, sourceShare: f64, work: F64): void {
  const nodes = job.nodes;
  const rock = nodes.rock;
  const corners = nodes.corners;
  const axes = corners === 4 ? 2 : 3;
  const parts = corners >> 1;
  const faces = axes * parts;
  const size = faces + corners;
  const weight = work;
  const load = tail(work, SIZE * SIZE);
  const value = tail(load, SIZE);
  const p = tail(value, 2 * SIZE);
  const offsets = tail(p, 8);
  const allCouplings = tail(offsets, 8);
  const scale = 4 / (corners as f64);
  for (let n = 0; n < size; n++) {
    load[n] = 0;
    for (let m = n; m < size; m++) weight[n * SIZE + m] = 0;
  }
  let fixed = 0;
  // The first pass assembles; the second, after the solve, reads off the fluxes.
  for (let pass = 0; pass < 2; pass++) {
    if (pass === 1) solveNetwork(size, weight, load, value, fixed);
    for (let corner = 0; corner < corners; corner++) {
      const i = cellBeside(ni, corner & 1, rock.nx, job.periodic & 1);
      const j = cellBeside(nj, corner & 2, rock.ny, job.periodic & 2);
      const k = cellBeside(nk, corner & 4, rock.nz, job.periodic & 4);
      if ((i | j | k) < 0) continue;
      const couplings = tail(allCouplings, 9 * corner);
      const centre = faces + corner;
      if (pass === 0) {
        cellCouplings(rock, i, j, k, corner, couplings);
        for (let n = 0; n < corners; n++) p[n] = job.pressure[cornerNode(nodes, i, j, k, corner ^ n)];
        const cell = i + rock.nx * (j + rock.ny * k);
        let gain = job.sourced ? job.constant[cell] - job.rate[cell] * p[0] : 0;
        if (job.stored) gain += job.storage[cell] * job.previous[cornerNode(nodes, i, j, k, corner)];
        offsets[corner] = (sourceShare * gain) / (corners as f64);
        load[centre] = gain / (corners as f64) - stiffness(couplings, rock.full, axes, p);
      }
      for (let a = 0; a < axes; a++) {
        if (couplings[4 * a] === 0) continue;
        const face = a * parts + dropBit(corner, a);
        const high = (corner >> a) & 1;
        const last = pick(a, rock.nx, rock.ny, rock.nz);
        const outer = !(job.periodic & (1 << a)) && pick(a, ni, nj, nk) === high * last;
        const onSide = parts * pick(a, j + rock.ny * k, i + rock.nx * k, i + rock.nx * j) + dropBit(corner, a);
        const given = outer ? job.boundary[2 * a + high][onSide] : 0;
        let inflow = -offsets[corner];
        for (let b = rock.full ? 0 : a; b < (rock.full ? axes : a + 1); b++) {
          const other = b * parts + dropBit(corner, b);
          const coupling = scale * couplings[3 * a + b];
          if (pass === 1) inflow += coupling * (value[other] - value[centre]);
          else weight[face * SIZE + centre] += coupling;
          if (pass === 0 && b > a) weight[face * SIZE + other] -= coupling;
        }
        if (pass === 0) {
          load[centre] -= offsets[corner];
          load[face] += offsets[corner] + (isFixed(given) ? 0 : given);
          if (!isFixed(given)) continue;
          // The pressure at the centre of the face, extrapolated from this node (their eq. 17).
          fixed |= 1 << face;
          value[face] = 0;
          for (let b = 0; b < axes; b++) if (b !== a) value[face] += (p[1 << b] - p[0]) / 2;
          continue;
        }
        if (outer && !isFixed(given)) inflow = given;
        // An inner face takes its flux from the side that conducts less, where round-off is smaller; none if that is 0.
        if (!outer) {
          const opposite = allCouplings[9 * (corner ^ (1 << a)) + 4 * a];
          if (opposite < couplings[4 * a] || (opposite === couplings[4 * a] && high)) continue;
        }
        const fi = a === 0 ? ni : i;
        const fj = a === 1 ? nj : j;
        const fk = a === 2 ? nk : k;
        const flux = high ? -inflow : inflow;
        job.fluxes[a][fi + (rock.nx + ((a === 0) as i32)) * (fj + (rock.ny + ((a === 1) as i32)) * fk)] += flux;
        if (!job.keepHalves) continue;
        const hi = a === 0 ? ni : 2 * i + (corner & 1);
        const hj = a === 1 ? nj : 2 * j + ((corner >> 1) & 1);
        const hk = a === 2 ? nk : (axes - 1) * k + (corner >> 2);
        job.halves[a][hi + (a === 0 ? rock.nx + 1 : 2 * rock.nx) * (hj + (a === 1 ? rock.ny + 1 : 2 * rock.ny) * hk)] =
          flux;
      }
    }
  }
}

/**
 * Adds the fluxes around the nodes of some slabs. `sourceShare` is how much of a corner's source the mean velocity
 * there carries along each axis: 0 for the Cordes-Kinzelbach closure, 1 / (dimension + 1) for Raviart-Thomas.
 */
export function recoverFluxes(from: i32, to: i32, slabs: I32, record: I32, sourceShare: f64, scratches: F64): void {
  const job = changetype<Recovery>(record);
  const count = job.nodes.rock.nx + (job.periodic & 1 ? 0 : 1);
  for (let slab = from; slab < to; slab++) {
    for (let k = slabs[4 * slab + 2]; k < slabs[4 * slab + 3]; k++) {
      for (let j = slabs[4 * slab]; j < slabs[4 * slab + 1]; j++) {
        for (let i = 0; i < count; i++)
          recoverNode(job, i, j, k, sourceShare, tail(scratches, slab * RECOVERY_SCRATCH));
      }
    }
  }
}
