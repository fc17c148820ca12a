import type { Workspace } from "../../kernels/workspace.ts";
import type { Triple } from "../../model/grid.ts";
import { conjugateGradient } from "../../solve/conjugate-gradient.ts";
import { residualRule } from "../../solve/convergence.ts";
import { networkOperator } from "../../solve/network.ts";
import { networkOf } from "../../solve/network-of.ts";
import { networkCycle } from "../../solve/solver.ts";
import type { FloodNetwork } from "./network.ts";

/** Finds a network's `change` from its `coupling`, `leak` and `load`. */
export type PressureSolver = () => void | Promise<void>;

/** Up to this width of band, elimination is faster than multigrid. */
const WIDEST_BAND = 64;
const MOST_BAND_ENTRIES = 2e7;
/** On the imbalance that the last pressures leave, which is a small share of the flow. */
const TOLERANCE = 1e-4;

/** Numbers the nodes level by level from a far one, which keeps neighbours close (Cuthill and McKee 1969). */
function bandOrder({ nodes, cells, volume, start, other }: FloodNetwork): { rank: Int32Array; size: number } {
  const rank = new Int32Array(nodes).fill(-1);
  const queue = new Int32Array(nodes);
  const spread = (root: number, from: number): number => {
    let size = from;
    rank[root] = size;
    queue[size++] = root;
    for (let n = from; n < size; n++) {
      for (let entry = start[queue[n]]; entry < start[queue[n] + 1]; entry++) {
        if (rank[other[entry]] >= 0) continue;
        rank[other[entry]] = size;
        queue[size++] = other[entry];
      }
    }
    return size;
  };
  let size = 0;
  for (let node = 0; node < nodes; node++) {
    if (rank[node] >= 0 || (node < cells && volume[node] === 0)) continue;
    const end = spread(node, size);
    for (let n = size; n < end; n++) rank[queue[n]] = -1;
    size = spread(queue[end - 1], size);
  }
  return { rank, size };
}

function byMultigrid(space: Workspace, network: FloodNetwork, shape?: Triple<number>): PressureSolver {
  return () =>
    space.scope(async (scratch) => {
      const { first, second, coupling, nodes } = network;
      const leak = scratch.f64(nodes, 1);
      leak.set(network.leak);
      const matrix = { ...networkOf(scratch, { first, second, weight: coupling }, leak, shape), grounded: true };
      const operator = networkOperator(scratch, matrix);
      const [load, change] = [0, 1].map(() => scratch.f64(nodes, operator.halo));
      load.set(network.load);
      await conjugateGradient(scratch, operator, networkCycle(scratch, matrix), load, change, {
        rule: residualRule(TOLERANCE),
      });
      for (let node = 0; node < nodes; node++) network.change[node] = network.fixed[node] ? 0 : change[node];
    });
}

export function pressureSolver(space: Workspace, network: FloodNetwork, shape?: Triple<number>): PressureSolver {
  const { rank, size } = bandOrder(network);
  const width = network.first.reduce(
    (most, a, link) => Math.max(most, Math.abs(rank[a] - rank[network.second[link]])),
    1,
  );
  if (width > WIDEST_BAND || size * width > MOST_BAND_ENTRIES) return byMultigrid(space, network, shape);
  const ranks = space.copyI32(rank);
  const work = [space.f64(size * width), space.f64(size), space.f64(size)] as const;
  return () => void space.runInChunks("floodEliminate", size, size, network.record, ranks, width, ...work);
}
