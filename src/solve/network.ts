import type { Workspace } from "../kernels/workspace.ts";
import { product, type Triple } from "../model/grid.ts";
import type { Operator } from "./operator.ts";

/** `weight[i]` couples node i to node i + offset. It has the network's halo. */
export interface Band {
  readonly offset: number;
  readonly weight: Float64Array;
}

/** Couplings that follow no pattern: periodic faces, wells, faults. */
export interface Links {
  readonly first: Int32Array;
  readonly second: Int32Array;
  readonly weight: Float64Array;
}

/**
 * A symmetric matrix as conductances: (A x)_i = leak_i x_i + Σ w_ij (x_i - x_j). The diagonal is never stored, so a
 * region without leaks is exactly singular. All arrays are in kernel memory.
 */
export interface Network {
  /** The box of nodes that the bands run over. Further nodes, such as wells, follow it. */
  readonly shape: Triple<number>;
  readonly size: number;
  /**
   * In ascending order of offset. The sweeps of aggregation read the first as having offset 1, whatever it says, so
   * `aggregationHierarchy` checks that it has. `networkOf` makes bands that suit.
   */
  readonly bands: readonly Band[];
  readonly links: Links;
  readonly leak: Float64Array;
  /** True if every node is known to be joined to a leak, which saves the search for regions that are not. */
  readonly grounded?: boolean;
}

/** The halo that suits any stencil between neighbours in a box, read two nodes at a time. */
export function haloOf([nx, ny, nz]: Triple<number>): number {
  return 3 + (ny > 1 ? nx : 0) + (nz > 1 ? nx * ny : 0);
}

/** Collects links, leaving out those that carry nothing. */
export class LinkList {
  readonly first: number[] = [];
  readonly second: number[] = [];
  readonly weight: number[] = [];

  add(first: number, second: number, weight: number): void {
    if (weight === 0 || first === second) return;
    this.first.push(first);
    this.second.push(second);
    this.weight.push(weight);
  }

  store(space: Workspace): Links {
    return { first: space.copyI32(this.first), second: space.copyI32(this.second), weight: space.copy(this.weight) };
  }
}

export type ThreeBands = [Float64Array, number, Float64Array, number, Float64Array, number];
type BandFields = Record<"w1" | "w2" | "w3", Float64Array> & Record<"o1" | "o2" | "o3", number>;

/** Three bands, from `start` on, as kernels take them: an absent one has offset 0. */
export function threeBands({ bands, leak }: Pick<Network, "bands" | "leak">, start = 0): ThreeBands {
  const [a, b, c] = [0, 1, 2].map((n) => bands[start + n] ?? { offset: 0, weight: leak });
  return [a.weight, a.offset, b.weight, b.offset, c.weight, c.offset];
}

/** The first three bands, as fields of a kernel's record. */
export function bandFields(network: Pick<Network, "bands" | "leak">): BandFields {
  const [w1, o1, w2, o2, w3, o3] = threeBands(network);
  return { w1, o1, w2, o2, w3, o3 };
}

/** Adds the outflow through links to y, and returns what that adds to x · y. */
export function applyLinks(space: Workspace, links: Links, x: Float64Array, y: Float64Array): number {
  const count = links.weight.length;
  return space.runInChunks("applyLinks", count, count, y, x, links.first, links.second, links.weight);
}

export function networkOperator(space: Workspace, network: Network): Operator {
  const { size, bands, leak } = network;
  const groups = [threeBands(network)];
  for (let start = 3; start < bands.length; start += 3) groups.push(threeBands(network, start));
  return {
    size,
    halo: haloOf(network.shape),
    apply(x, y) {
      let energy = 0;
      for (const [n, group] of groups.entries()) energy = space.run("applyBands", size, y, x, leak, n, ...group);
      return energy + applyLinks(space, network.links, x, y);
    },
  };
}

export function boxSize(network: Network): number {
  return product(network.shape);
}

/**
 * Gives each region that has no leak one, at its best-connected node. The inverse of the result is a generalized
 * inverse of the singular network, and unlike an arbitrary one it does not blow up round-off.
 */
export function ground(space: Workspace, network: Network): Network {
  if (network.grounded) return network;
  const { size, links } = network;
  const leak = space.f64(size, 1);
  leak.set(network.leak);
  const scratch = space.child();
  const work = [
    scratch.reserve(Int32Array, size),
    scratch.reserve(Float64Array, size),
    scratch.reserve(Int32Array, size),
  ] as const;
  const list = [links.weight.length, links.first, links.second, links.weight] as const;
  space.runInChunks("groundRegions", size, size, leak, ...threeBands(network), ...list, ...work);
  scratch.free();
  return { ...network, leak, grounded: true };
}
