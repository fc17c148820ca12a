// In smooth rock, boxes of two nodes a side are aggregates as good as pairing finds. They take no search, and their
// level is a network of bands again.
import type { Workspace } from "../../kernels/workspace.ts";
import { perAxis, position, product, strides, type Triple } from "../../model/grid.ts";
import { haloOf, LinkList, type Network } from "../network.ts";

/** A trial on one row of boxes in so many turns most rock away at little cost. */
const TRIAL_STEP = 31;

export interface Boxes {
  /** The fine network's shape, with an axis of one node moved to the end. */
  readonly shape: Triple<number>;
  /** Each node's leak plus the weights of its links: what the bands leave of its diagonal entry. */
  readonly offBands: Float64Array;
  readonly coarse: Network;
  coarseOf(node: number): number;
}

function offBandsOf(space: Workspace, { leak, links, size }: Network): Float64Array {
  if (links.weight.length === 0) return leak;
  const sums = space.f64(size, 1);
  sums.set(leak);
  links.weight.forEach((weight, n) => {
    sums[links.first[n]] += weight;
    sums[links.second[n]] += weight;
  });
  return sums;
}

/**
 * Aggregates in boxes, or gives nothing if the root mean square of their condition numbers, which a few very bad ones
 * raise, is above 1 / `quality`.
 */
export function coarsenInBoxes(space: Workspace, network: Network, quality: number): Boxes | undefined {
  const { leak, links } = network;
  const spanned = network.shape.filter((count) => count > 1);
  // A level must shrink about fourfold for the K-cycle, and keep its axes for its bands.
  if (spanned.length < 2 || spanned.includes(2) || network.bands.length !== spanned.length) return undefined;
  const shape = perAxis((axis) => spanned[axis] ?? 1);
  const counts = perAxis((axis) => Math.ceil(shape[axis] / 2));
  const rows = counts[1] * counts[2];
  const grain = 2048 / counts[0];
  const [nx, ny, nz] = shape;
  const [wx, wy, wz] = perAxis((axis) => network.bands[axis]?.weight ?? leak);
  const kept = space.child();
  const offBands = offBandsOf(kept, network);
  const rated = kept.record("Boxes", { nx, ny, nz, wx, wy, wz, leak: offBands });
  const suits = [TRIAL_STEP, 1].every((step) => {
    const tried = Math.ceil(rows / step);
    return space.runInChunks("rateBoxes", tried, grain, rated, step) * quality ** 2 <= tried * counts[0];
  });
  if (!suits) return void kept.free();

  const [box, coarseBox] = [product(shape), product(counts)];
  const size = coarseBox + network.size - box;
  const coarseOf = (node: number): number => {
    if (node >= box) return node - box + coarseBox;
    const at = position(shape, node);
    return (at[0] >> 1) + counts[0] * ((at[1] >> 1) + counts[1] * (at[2] >> 1));
  };
  const coarseLeak = space.f64(size, 1);
  const bands = spanned.map((_, axis) => ({ offset: strides(counts)[axis], weight: space.f64(size, haloOf(counts)) }));
  const targets = perAxis((axis) => bands[axis]?.weight ?? coarseLeak);
  const fine = space.record("Boxes", { nx, ny, nz, wx, wy, wz, leak });
  space.runInChunks("contractBoxes", rows, grain, fine, ...targets, coarseLeak);
  coarseLeak.set(leak.subarray(box), coarseBox);
  const coarseLinks = new LinkList();
  links.weight.forEach((weight, n) => {
    coarseLinks.add(coarseOf(links.first[n]), coarseOf(links.second[n]), weight);
  });
  const coarse = { shape: counts, size, bands, leak: coarseLeak, links: coarseLinks.store(space), grounded: true };
  return { shape, offBands, coarse, coarseOf };
}
