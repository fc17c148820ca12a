// Conservative fluxes from mapped trilinear elements. As in recovery.ts, the corners around a node must each take in what
// Galerkin's equations say. Each starts from the flux of its cell's gradient, and a small network, with a pressure in each
// corner and on each part of a face, gives the correction of least energy. So a linear pressure needs no correction on
// cells of any shape, and on a box the result is that of recovery.ts.
import { Faces } from "./contacts";
import { Corners } from "./corners";
import { Rock } from "./element";
import {
  entryOf,
  gradientInflows,
  HEXAHEDRON_ENTRIES,
  HEXAHEDRON_SCRATCH,
  partOf,
  readHexahedron,
  signOf,
} from "./hexahedron";
import { addElementProduct, Hexahedra } from "./hexahedron-product";
import { F64, I32, tail, tailI32 } from "./memory";
import { solveSmallNetwork } from "./small-network";

/** Corner c of a cell has the number 8 × cell + c. */
export class MeshRecovery {
  elements: Hexahedra;
  faces: Faces;
  /** For each side of each cell, its face if that conducts; otherwise -1. */
  open: I32;
  /** Node n has the corners from corners[start[n]] to corners[start[n + 1]], in ascending order. */
  start: I32;
  corners: I32;
  /** No node has more corners. */
  most: i32;
  /** For each corner: the rate into it that Galerkin's equations ask for, and its share of the cell's sources. */
  needs: F64;
  gains: F64;
  /** For each corner and axis: the rate into it by its cell's gradient. */
  direct: F64;
  /** For each corner of each face on the boundary: the rate into the rock, or Infinity where the pressure is fixed. */
  boundary: F64;
  /** As in recovery.ts. */
  sourceShare: f64;
  /** For each corner of each face: the rate from the face's first cell to its second. */
  rates: F64;
}

/** Fills in `needs` and `direct` for the cells `from` to `to`. `counting` holds 0 to 7. */
export function cornerFlows(
  from: i32,
  to: i32,
  job: MeshRecovery,
  grid: Corners,
  rock: Rock,
  p: F64,
  counting: I32,
  scratches: F64,
  grain: i32,
): void {
  const work = tail(scratches, (from / grain) * HEXAHEDRON_SCRATCH);
  const slopes = tail(work, HEXAHEDRON_SCRATCH - 3);
  for (let cell = from; cell < to; cell++) {
    const nodes = tailI32(job.elements.table, 8 * cell);
    if (nodes[0] < 0) continue;
    const matrix = tail(job.elements.matrices, HEXAHEDRON_ENTRIES * cell);
    addElementProduct(matrix, nodes, p, counting, tail(job.needs, 8 * cell));
    for (let axis = 0; axis < 3; axis++) {
      const bit = 1 << axis;
      slopes[axis] = 0;
      for (let c = 0; c < 8; c++) if (c & bit) slopes[axis] += (p[nodes[c]] - p[nodes[c ^ bit]]) / 8;
    }
    gradientInflows(work, readHexahedron(grid, rock, cell, work), slopes, tail(job.direct, 24 * cell));
  }
}

/** The place in a network of a part of a face whose pressure is fixed, and so needs no correction. */
const FIXED = -1;

function faceAt(job: MeshRecovery, corner: i32, axis: i32): i32 {
  return job.open[6 * (corner >> 3) + 2 * axis + ((corner >> axis) & 1)];
}

/** The corner on the other side of an inner face. A face's first cell has it on its high side. */
function cornerAcross(job: MeshRecovery, face: i32, corner: i32, axis: i32): i32 {
  const cell = (corner >> axis) & 1 ? job.faces.second[face] : job.faces.first[face];
  return 8 * cell + ((corner & 7) ^ (1 << axis));
}

function givenInflow(job: MeshRecovery, face: i32, corner: i32, axis: i32): f64 {
  return face < job.faces.inner ? 0 : job.boundary[4 * (face - job.faces.inner) + partOf(corner & 7, axis)];
}

/** The rate into a corner across axis a, for a unit pressure on its face across axis b. */
function coupling(job: MeshRecovery, corner: i32, a: i32, b: i32): f64 {
  const entry = job.elements.matrices[HEXAHEDRON_ENTRIES * (corner >> 3) + entryOf(1 << a, 1 << b)];
  return (signOf(corner, a) * signOf(corner, b) * entry) / 8;
}

function firstGuess(job: MeshRecovery, corner: i32, axis: i32): f64 {
  if (coupling(job, corner, axis, axis) === 0) return 0;
  return job.direct[3 * corner + axis] - job.sourceShare * job.gains[corner];
}

/** Gives each corner four places in the network: its three faces and its own. Returns the network's size. */
function placeCorners(job: MeshRecovery, corners: I32, count: i32, places: I32): i32 {
  let size = 0;
  for (let n = 0; n < count; n++) {
    const corner = corners[n];
    for (let axis = 0; axis < 3; axis++) {
      const face = faceAt(job, corner, axis);
      const other = face >= 0 && face < job.faces.inner ? cornerAcross(job, face, corner, axis) : corner;
      if (other < corner) {
        let earlier = n - 1;
        while (corners[earlier] !== other) earlier--;
        places[4 * n + axis] = places[4 * earlier + axis];
      } else places[4 * n + axis] = givenInflow(job, face, corner, axis) === Infinity ? FIXED : size++;
    }
    places[4 * n + 3] = size++;
  }
  return size;
}

function couple(size: i32, network: F64, a: i32, b: i32, weight: f64): void {
  if (min(a, b) !== FIXED) network[(2 + min(a, b)) * size + max(a, b)] += weight;
  else if (a !== b) network[size + max(a, b)] += weight;
}

/** A network is its loads, its leaks, and then its rows of weights. */
function addCorner(job: MeshRecovery, corner: i32, places: I32, size: i32, network: F64): void {
  const centre = places[3];
  network[centre] = job.gains[corner] - job.needs[corner];
  for (let a = 0; a < 3; a++) {
    for (let b = 0; b < 3; b++) {
      const weight = coupling(job, corner, a, b);
      couple(size, network, places[a], centre, weight);
      if (b > a) couple(size, network, places[a], places[b], -weight);
    }
    const guess = firstGuess(job, corner, a);
    network[centre] += guess;
    if (places[a] !== FIXED) network[places[a]] += givenInflow(job, faceAt(job, corner, a), corner, a) - guess;
  }
}

function solvedInflow(job: MeshRecovery, corner: i32, axis: i32, places: I32, pressures: F64): f64 {
  let inflow = firstGuess(job, corner, axis);
  for (let b = 0; b < 3; b++) {
    inflow +=
      coupling(job, corner, axis, b) * ((places[b] === FIXED ? 0 : pressures[places[b]]) - pressures[places[3]]);
  }
  return inflow;
}

function storeRates(job: MeshRecovery, corner: i32, places: I32, pressures: F64): void {
  for (let axis = 0; axis < 3; axis++) {
    const face = faceAt(job, corner, axis);
    if (face < 0) continue;
    const inner = face < job.faces.inner;
    const first = !inner || ((corner >> axis) & 1) === 1;
    if (inner) {
      // An inner face takes its rate from the side that conducts less, where round-off is smaller.
      const own = coupling(job, corner, axis, axis);
      const opposite = coupling(job, cornerAcross(job, face, corner, axis), axis, axis);
      if (opposite < own || (opposite === own && first)) continue;
    }
    const given = !inner && places[axis] !== FIXED;
    const inflow = given ? givenInflow(job, face, corner, axis) : solvedInflow(job, corner, axis, places, pressures);
    job.rates[4 * face + partOf(corner & 7, axis)] = first ? -inflow : inflow;
  }
}

/** The rates around the nodes `from` to `to`. With n = 4 × most, each chunk has n places and n (n + 2) doubles. */
export function recoverMeshRates(
  from: i32,
  to: i32,
  job: MeshRecovery,
  allPlaces: I32,
  networks: F64,
  grain: i32,
): void {
  const room = 4 * job.most;
  const places = tailI32(allPlaces, (from / grain) * room);
  const network = tail(networks, (from / grain) * room * (room + 2));
  for (let node = from; node < to; node++) {
    const corners = tailI32(job.corners, job.start[node]);
    const count = job.start[node + 1] - job.start[node];
    const size = placeCorners(job, corners, count, places);
    for (let n = 0; n < size * (size + 2); n++) network[n] = 0;
    for (let n = 0; n < count; n++) addCorner(job, corners[n], tailI32(places, 4 * n), size, network);
    solveSmallNetwork(size, size, tail(network, 2 * size), tail(network, size), network);
    for (let n = 0; n < count; n++) storeRates(job, corners[n], tailI32(places, 4 * n), network);
  }
}
