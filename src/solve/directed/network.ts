// A matrix whose couplings conduct differently in their two directions, as upstream weighting makes them.
import type { Workspace } from "../../kernels/workspace.ts";
import type { Links } from "../network.ts";

/**
 * (A x)_i = leak_i x_i + Σ (outward_ij x_i − inward_ij x_j), with no weight below 0. What leaves one node enters the
 * other, so each column adds up to its leak. Each coupling stands in the rows of both its nodes.
 */
export interface DirectedNetwork {
  readonly size: number;
  /** Where each row starts, and where the last ends. */
  readonly starts: Int32Array;
  readonly others: Int32Array;
  readonly inward: Float64Array;
  readonly outward: Float64Array;
  readonly leak: Float64Array;
}

/** A coupling is strong for a node if it has this share of the node's strongest. */
const STRONG = 0.25;
/** A node whose leak is so many times its couplings is left to the smoother. */
const DOMINANCE = 4;

function reserveRows(space: Workspace, entries: number): Pick<DirectedNetwork, "others" | "inward" | "outward"> {
  const [inward, outward] = [0, 1].map(() => space.reserve(Float64Array, entries));
  return { others: space.reserve(Int32Array, entries), inward, outward };
}

/** From the slopes of each coupling's rate by its two nodes. Their signs are dropped. */
export function directedNetwork(
  space: Workspace,
  { first, second }: Pick<Links, "first" | "second">,
  byFirst: Float64Array,
  bySecond: Float64Array,
  leaks: Float64Array,
): DirectedNetwork {
  const size = leaks.length;
  const starts = space.i32(size + 2);
  for (let n = 0; n < first.length; n++) {
    if (byFirst[n] === 0 && bySecond[n] === 0) continue;
    starts[first[n] + 2]++;
    starts[second[n] + 2]++;
  }
  for (let node = 2; node < size + 2; node++) starts[node] += starts[node - 1];
  const { others, inward, outward } = reserveRows(space, starts[size + 1]);
  for (let n = 0; n < first.length; n++) {
    if (byFirst[n] === 0 && bySecond[n] === 0) continue;
    const here = starts[first[n] + 1]++;
    const there = starts[second[n] + 1]++;
    others[here] = second[n];
    others[there] = first[n];
    outward[here] = inward[there] = Math.abs(byFirst[n]);
    inward[here] = outward[there] = Math.abs(bySecond[n]);
  }
  const leak = space.reserve(Float64Array, size);
  for (let node = 0; node < size; node++) leak[node] = Math.abs(leaks[node]);
  return { size, starts, others, inward, outward, leak };
}

/**
 * Pairs each node with its strongest free neighbour (Notay 2012). One with no such neighbour joins the pair of its
 * strongest. Sets each node's group, or -1 for one that needs none, and returns the number of groups.
 */
export function pairNodes(
  { size, starts, others, inward, outward, leak }: DirectedNetwork,
  groups: Int32Array,
): number {
  const UNPAIRED = -2;
  for (let node = 0; node < size; node++) {
    let sum = 0;
    for (let entry = starts[node]; entry < starts[node + 1]; entry++) sum += inward[entry] + outward[entry];
    groups[node] = 2 * leak[node] >= DOMINANCE * sum ? -1 : UNPAIRED;
  }
  let count = 0;
  for (let node = 0; node < size; node++) {
    if (groups[node] !== UNPAIRED) continue;
    let strongest = 0;
    let strongestFree = 0;
    let nearest = -1;
    let partner = -1;
    for (let entry = starts[node]; entry < starts[node + 1]; entry++) {
      const strength = inward[entry] + outward[entry];
      const other = others[entry];
      if (strength > strongest) {
        strongest = strength;
        nearest = other;
      }
      if (strength > strongestFree && groups[other] === UNPAIRED) {
        strongestFree = strength;
        partner = other;
      }
    }
    if (partner >= 0 && strongestFree >= STRONG * strongest) groups[node] = groups[partner] = count++;
    else groups[node] = groups[nearest] >= 0 ? groups[nearest] : count++;
  }
  return count;
}

/** The network of the groups, in which couplings and leaks add up. What flows to a node in no group is a leak. */
export function mergeNodes(space: Workspace, fine: DirectedNetwork, groups: Int32Array, size: number): DirectedNetwork {
  const firstMember = new Int32Array(size).fill(-1);
  const nextMember = new Int32Array(fine.size);
  for (let node = fine.size - 1; node >= 0; node--) {
    if (groups[node] < 0) continue;
    nextMember[node] = firstMember[groups[node]];
    firstMember[groups[node]] = node;
  }
  const starts = space.i32(size + 1);
  const leak = space.f64(size);
  const { others, inward, outward } = reserveRows(space, fine.starts[fine.size]);
  const entryOf = new Int32Array(size).fill(-1);
  let filled = 0;
  for (let group = 0; group < size; group++) {
    const start = filled;
    for (let node = firstMember[group]; node >= 0; node = nextMember[node]) {
      leak[group] += fine.leak[node];
      for (let entry = fine.starts[node], end = fine.starts[node + 1]; entry < end; entry++) {
        const other = groups[fine.others[entry]];
        if (other === group) continue;
        if (other < 0) leak[group] += fine.outward[entry];
        else if (entryOf[other] >= start) {
          inward[entryOf[other]] += fine.inward[entry];
          outward[entryOf[other]] += fine.outward[entry];
        } else {
          entryOf[other] = filled;
          others[filled] = other;
          inward[filled] = fine.inward[entry];
          outward[filled++] = fine.outward[entry];
        }
      }
    }
    starts[group + 1] = filled;
  }
  return { size, starts, others, inward, outward, leak };
}
