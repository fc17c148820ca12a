// Multigrid by aggregation on a directed network: a K-cycle with Gauss-Seidel sweeps (Notay 2012).
import type { Workspace } from "../../kernels/workspace.ts";
import type { Preconditioner } from "../operator.ts";
import { bandwidth, eliminate } from "./elimination.ts";
import { type DirectedNetwork, mergeNodes, pairNodes } from "./network.ts";

/** A network this small, or with a band this narrow, is eliminated. */
const DIRECT_SIZE = 80;
const DIRECT_WIDTH = 20;
/** A coarse level is visited twice only if it is this much smaller. */
/** A node is upstream of another if it feeds it so many times more than it is fed. */
const UPSTREAM = 1.5;
const MIN_SHRINKAGE = 2.8;
const LEAST_SCALE = 1e-6;
const SCALING_SWEEPS = 3;
/** The multiplications that an elimination may take, where a cycle has not served. */
const MOST_WORK = 1e9;

function diagonalOf(space: Workspace, { size, starts, outward, leak }: DirectedNetwork): Float64Array {
  const diagonal = space.copy(leak);
  for (let node = 0; node < size; node++) {
    for (let entry = starts[node]; entry < starts[node + 1]; entry++) diagonal[node] += outward[entry];
  }
  return diagonal;
}

/** The nodes in their own order, but each after those that feed it far more than it feeds them. */
function downstreamOrder(space: Workspace, { size, starts, others, inward, outward }: DirectedNetwork): Int32Array {
  const order = space.reserve(Int32Array, size);
  const scratch = space.child();
  const path = scratch.reserve(Int32Array, size);
  const nextEntry = scratch.reserve(Int32Array, size).fill(-1);
  let placed = 0;
  for (let root = 0; root < size; root++) {
    if (nextEntry[root] >= 0) continue;
    nextEntry[root] = starts[root];
    path[0] = root;
    for (let depth = 0; depth >= 0; ) {
      const node = path[depth];
      const entry = nextEntry[node]++;
      if (entry === starts[node + 1]) order[placed++] = path[depth--];
      else if (inward[entry] > UPSTREAM * outward[entry] && nextEntry[others[entry]] < 0) {
        path[++depth] = others[entry];
        nextEntry[others[entry]] = starts[others[entry]];
      }
    }
  }
  scratch.free();
  return order;
}

/** A sweep of Gauss-Seidel, which is exact where the flow runs one way. */
function sweeper(space: Workspace, network: DirectedNetwork): (b: Float64Array, x: Float64Array) => void {
  const { size, starts, others, inward } = network;
  const inverse = diagonalOf(space, network);
  for (let node = 0; node < size; node++) inverse[node] = inverse[node] > 0 ? 1 / inverse[node] : 0;
  const order = downstreamOrder(space, network);
  return (b, x) => {
    for (let n = 0; n < size; n++) {
      const node = order[n];
      let sum = b[node];
      for (let entry = starts[node], end = starts[node + 1]; entry < end; entry++)
        sum += inward[entry] * x[others[entry]];
      x[node] = sum * inverse[node];
    }
  };
}

function multiply(
  { size, starts, others, inward, outward, leak }: DirectedNetwork,
  x: Float64Array,
  y: Float64Array,
): void {
  for (let node = 0; node < size; node++) {
    const own = x[node];
    let sum = leak[node] * own;
    for (let entry = starts[node], end = starts[node + 1]; entry < end; entry++) {
      sum += outward[entry] * own - inward[entry] * x[others[entry]];
    }
    y[node] = sum;
  }
}

/** Two cycles, combined so that the residual is orthogonal to both. */
function accelerated(space: Workspace, network: DirectedNetwork, cycle: Preconditioner): Preconditioner {
  const { size } = network;
  const [image, rest, second, secondImage] = [0, 1, 2, 3].map(() => space.f64(size));
  const dot = (a: Float64Array, b: Float64Array): number => {
    let sum = 0;
    for (let node = 0; node < size; node++) sum += a[node] * b[node];
    return sum;
  };
  return (b, x) => {
    cycle(b, x);
    multiply(network, x, image);
    const curvature = dot(x, image);
    if (!(curvature > 0)) return;
    const first = dot(x, b) / curvature;
    for (let node = 0; node < size; node++) rest[node] = b[node] - first * image[node];
    cycle(rest, second);
    multiply(network, second, secondImage);
    const overlap = dot(x, secondImage) / curvature;
    const whole = dot(second, secondImage);
    const fresh = whole - overlap * dot(second, image);
    const step = whole > 0 && fresh > 1e-12 * whole ? dot(second, rest) / fresh : 0;
    for (let node = 0; node < size; node++) x[node] = (first - overlap * step) * x[node] + step * second[node];
  };
}

/** Two rounds of pairing, which make groups of about four. */
function coarsen(space: Workspace, network: DirectedNetwork): { groups: Int32Array; coarse: DirectedNetwork } {
  const groups = space.reserve(Int32Array, network.size);
  const scratch = space.child();
  const pairs = mergeNodes(scratch, network, groups, pairNodes(network, groups));
  const groupOfPair = scratch.reserve(Int32Array, pairs.size);
  const coarse = mergeNodes(space, pairs, groupOfPair, pairNodes(pairs, groupOfPair));
  for (let node = 0; node < network.size; node++) if (groups[node] >= 0) groups[node] = groupOfPair[groups[node]];
  scratch.free();
  return { groups, coarse };
}

function levelOf(space: Workspace, network: DirectedNetwork): { cycle: Preconditioner; isExact: boolean } {
  const { size } = network;
  const width = bandwidth(network);
  if (size <= DIRECT_SIZE || width <= DIRECT_WIDTH) return { cycle: eliminate(space, network, width), isExact: true };
  const sweep = sweeper(space, network);
  const image = space.reserve(Float64Array, size);
  const { groups, coarse } = coarsen(space, network);
  const below = levelOf(space, coarse);
  const once = below.isExact || coarse.size * MIN_SHRINKAGE > size;
  const correct = once ? below.cycle : accelerated(space, coarse, below.cycle);
  const [coarseB, coarseX] = [0, 1].map(() => space.f64(coarse.size));
  const cycle: Preconditioner = (b, x) => {
    sweep(b, x.fill(0));
    multiply(network, x, image);
    coarseB.fill(0);
    for (let node = 0; node < size; node++) if (groups[node] >= 0) coarseB[groups[node]] += b[node] - image[node];
    correct(coarseB, coarseX);
    for (let node = 0; node < size; node++) if (groups[node] >= 0) x[node] += coarseX[groups[node]];
    sweep(b, x);
    sweep(b, x);
  };
  return { cycle, isExact: false };
}

/**
 * Scales the columns, in place, by a vector that the network nearly annuls, and returns that. Groups move as one, and
 * where the flow has a direction it is this vector and not a constant that is smooth.
 */
function scaleColumns(space: Workspace, network: DirectedNetwork): Float64Array {
  const { size, starts, others, inward, outward, leak } = network;
  const scales = space.f64(size).fill(1);
  const scratch = space.child();
  const diagonal = diagonalOf(scratch, network);
  const source = scratch.copy(leak);
  for (let node = 0; node < size; node++) source[node] += LEAST_SCALE * diagonal[node];
  const sweep = sweeper(scratch, network);
  for (let n = 0; n < SCALING_SWEEPS; n++) sweep(source, scales);
  scratch.free();
  for (let node = 0; node < size; node++) {
    leak[node] *= scales[node];
    for (let entry = starts[node], end = starts[node + 1]; entry < end; entry++) {
      inward[entry] *= scales[others[entry]];
      outward[entry] *= scales[node];
    }
  }
  return scales;
}

/**
 * Uses up the network. Nodes with no coupling and regions with no leak are allowed. The cycle is not linear, so it needs
 * a flexible method. With `thorough`, the network is eliminated if that can be afforded.
 */
export function directedCycle(space: Workspace, network: DirectedNetwork, thorough = false): Preconditioner {
  const width = thorough ? bandwidth(network) : Infinity;
  if (network.size * width ** 2 <= MOST_WORK) return eliminate(space, network, width);
  const scales = scaleColumns(space, network);
  const { cycle } = levelOf(space, network);
  return (b, x) => {
    cycle(b, x);
    for (let node = 0; node < scales.length; node++) x[node] *= scales[node];
  };
}
