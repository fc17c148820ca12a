// Conservative fluxes from nodal pressures (Coon, MacLachlan and Moulton 2010). Around each node, Galerkin's equations
// say how much each cell takes in through the parts of its faces that touch the node. Of all fluxes that meet those
// balances, this finds the one of least energy, which in a plane of squares is their irrotational one (eq. 12).
// Its multipliers are a pressure on each part of a face and one in each cell: a network of at most 20 nodes.
import { cellCouplings, stiffness } from "./corner-stiffness";
import { partOf } from "./hexahedron";
import { F64, I32, tail } from "./memory";
import { cornerNode, Nodes } from "./nodal";
import { solveSmallNetwork } from "./small-network";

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

/** The most nodes of a local network: 12 parts of faces, then 8 cells. */
const SIZE = 20;
// The scratch starts with the network's weights. These are where its other arrays start.
const LOADS = SIZE * SIZE;
const VALUES = LOADS + SIZE;
const PRESSURES = VALUES + 2 * SIZE;
const OFFSETS = PRESSURES + 8;
const COUPLINGS = OFFSETS + 8;
/** Doubles of scratch space for each slab. */
export const RECOVERY_SCRATCH: i32 = 800;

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
  solveSmallNetwork(size, SIZE, weight, leak, load);
  for (let n = 0; n < size; n++) if (!(fixed & (1 << n))) value[n] = load[n];
}

/** A bit for each axis along which a node lies on a side that is not periodic. Its faces across those axes are outer. */
function outerAxes(job: Recovery, ni: i32, nj: i32, nk: i32): i32 {
  const rock = job.nodes.rock;
  const x = ni === 0 || ni === rock.nx ? 1 : 0;
  const y = nj === 0 || nj === rock.ny ? 2 : 0;
  const z = nk === 0 || nk === rock.nz ? 4 : 0;
  return (x | y | z) & ~job.periodic;
}

/** What `boundary` holds for the outer face across `axis` at a corner of cell (i, j, k). */
function givenInflow(job: Recovery, i: i32, j: i32, k: i32, corner: i32, axis: i32): f64 {
  const rock = job.nodes.rock;
  const face = pick(axis, j + rock.ny * k, i + rock.nx * k, i + rock.nx * j);
  return job.boundary[2 * axis + ((corner >> axis) & 1)][(job.nodes.corners >> 1) * face + partOf(corner, axis)];
}

/** Adds cell (i, j, k), whose `corner` is the node, to the network. Returns a bit for each part of a face that it fixes. */
function addCell(job: Recovery, i: i32, j: i32, k: i32, corner: i32, outer: i32, sourceShare: f64, work: F64): i32 {
  const nodes = job.nodes;
  const rock = nodes.rock;
  const corners = nodes.corners;
  const axes = corners === 4 ? 2 : 3;
  const parts = corners >> 1;
  const centre = axes * parts + corner;
  const scale = 4 / (corners as f64);
  const weight = work;
  const load = tail(work, LOADS);
  const value = tail(work, VALUES);
  const p = tail(work, PRESSURES);
  const couplings = tail(work, COUPLINGS + 9 * corner);

  cellCouplings(rock, i, j, k, corner, couplings);
  for (let n = 0; n < corners; n++) p[n] = job.pressure[cornerNode(nodes, i, j, k, corner ^ n)];
  const cell = i + rock.nx * (j + rock.ny * k);
  let gain = job.sourced ? job.constant[cell] - job.rate[cell] * p[0] : 0;
  if (job.stored) gain += job.storage[cell] * job.previous[cornerNode(nodes, i, j, k, corner)];
  const offset = (sourceShare * gain) / (corners as f64);
  work[OFFSETS + corner] = offset;
  load[centre] = gain / (corners as f64) - stiffness(couplings, rock.full, axes, p);

  let fixed = 0;
  for (let a = 0; a < axes; a++) {
    if (couplings[4 * a] === 0) continue;
    const face = a * parts + partOf(corner, a);
    for (let b = rock.full ? 0 : a; b < (rock.full ? axes : a + 1); b++) {
      const coupling = scale * couplings[3 * a + b];
      weight[face * SIZE + centre] += coupling;
      if (b > a) weight[face * SIZE + b * parts + partOf(corner, b)] -= coupling;
    }
    const given = outer & (1 << a) ? givenInflow(job, i, j, k, corner, a) : 0;
    load[centre] -= offset;
    load[face] += offset + (isFixed(given) ? 0 : given);
    if (!isFixed(given)) continue;
    // The pressure at the centre of the face, extrapolated from this node (their eq. 17).
    fixed |= 1 << face;
    value[face] = 0;
    for (let b = 0; b < axes; b++) if (b !== a) value[face] += (p[1 << b] - p[0]) / 2;
  }
  return fixed;
}

/** From the solved network: the rate into the cell at `corner` through its part of the face across `axis`. */
function solvedInflow(nodes: Nodes, corner: i32, axis: i32, work: F64): f64 {
  const full = nodes.rock.full;
  const axes = nodes.corners === 4 ? 2 : 3;
  const parts = nodes.corners >> 1;
  const scale = 4 / (nodes.corners as f64);
  const value = tail(work, VALUES);
  const couplings = tail(work, COUPLINGS + 9 * corner + 3 * axis);
  let inflow = -work[OFFSETS + corner];
  const end = full ? axes : axis + 1;
  for (let b = full ? 0 : axis; b < end; b++) {
    inflow += scale * couplings[b] * (value[b * parts + partOf(corner, b)] - value[axes * parts + corner]);
  }
  return inflow;
}

/** Adds the flux through one part of a face across `axis`, whose place among those faces is (i, j, k). */
function storeFlux(job: Recovery, i: i32, j: i32, k: i32, corner: i32, axis: i32, flux: f64): void {
  const nx = job.nodes.rock.nx;
  const ny = job.nodes.rock.ny;
  job.fluxes[axis][i + (nx + ((axis === 0) as i32)) * (j + (ny + ((axis === 1) as i32)) * k)] += flux;
  if (!job.keepHalves) return;
  const hi = axis === 0 ? i : 2 * i + (corner & 1);
  const hj = axis === 1 ? j : 2 * j + ((corner >> 1) & 1);
  const hk = axis === 2 || job.nodes.corners === 4 ? k : 2 * k + (corner >> 2);
  job.halves[axis][hi + (axis === 0 ? nx + 1 : 2 * nx) * (hj + (axis === 1 ? ny + 1 : 2 * ny) * hk)] = flux;
}

/** Reads the fluxes of cell (i, j, k) around node (ni, nj, nk) off the solved network. */
function readCell(
  job: Recovery,
  ni: i32,
  nj: i32,
  nk: i32,
  i: i32,
  j: i32,
  k: i32,
  corner: i32,
  outer: i32,
  work: F64,
): void {
  const axes = job.nodes.corners === 4 ? 2 : 3;
  for (let a = 0; a < axes; a++) {
    const own = work[COUPLINGS + 9 * corner + 4 * a];
    if (own === 0) continue;
    const high = (corner >> a) & 1;
    const inner = !(outer & (1 << a));
    // An inner face takes its flux from the side that conducts less, where round-off is smaller; none if that is 0.
    if (inner) {
      const opposite = work[COUPLINGS + 9 * (corner ^ (1 << a)) + 4 * a];
      if (opposite < own || (opposite === own && high)) continue;
    }
    let inflow = inner ? Infinity : givenInflow(job, i, j, k, corner, a);
    if (isFixed(inflow)) inflow = solvedInflow(job.nodes, corner, a, work);
    storeFlux(job, a === 0 ? ni : i, a === 1 ? nj : j, a === 2 ? nk : k, corner, a, high ? -inflow : inflow);
  }
}

function recoverNode(job: Recovery, ni: i32, nj: i32, nk: i32, sourceShare: f64, work: F64): void {
  const rock = job.nodes.rock;
  const corners = job.nodes.corners;
  const size = corners === 4 ? 8 : SIZE;
  for (let n = 0; n < size; n++) {
    work[LOADS + n] = 0;
    for (let m = n; m < size; m++) work[n * SIZE + m] = 0;
  }
  const outer = outerAxes(job, ni, nj, nk);
  let fixed = 0;
  // The first pass assembles; the second, after the solve, reads off the fluxes.
  for (let pass = 0; pass < 2; pass++) {
    if (pass === 1) solveNetwork(size, work, tail(work, LOADS), tail(work, VALUES), fixed);
    for (let corner = 0; corner < corners; corner++) {
      const i = cellBeside(ni, corner & 1, rock.nx, job.periodic & 1);
      const j = cellBeside(nj, corner & 2, rock.ny, job.periodic & 2);
      const k = cellBeside(nk, corner & 4, rock.nz, job.periodic & 4);
      if ((i | j | k) < 0) continue;
      if (pass === 0) fixed |= addCell(job, i, j, k, corner, outer, sourceShare, work);
      else readCell(job, ni, nj, nk, i, j, k, corner, outer, work);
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
