// The one place that sorts a list of couplings into a network's bands and links.
import type { Workspace } from "../kernels/workspace.ts";
import { product, type Triple } from "../model/grid.ts";
import { haloOf, type Links, type Network } from "./network.ts";

/** How far apart neighbours are in a box, leaving out its axes of one node. */
interface Steps {
  readonly row: number;
  readonly layer: number;
  readonly box: number;
}

const NO_BAND = -1;

/** The band that joins two nodes. The end of a row and the start of the next are 1 apart, but are no neighbours. */
function bandOf(low: number, high: number, { row, layer, box }: Steps): number {
  if (high >= box) return NO_BAND;
  const distance = high - low;
  if (distance === 1) return high % row === 0 ? NO_BAND : 0;
  if (distance === row) return high % layer < row ? NO_BAND : 1;
  return distance === layer ? 2 : NO_BAND;
}

/**
 * Adds each coupling that suits a band or a leak to it. The others are counted: those whose lower node is n, in
 * `counts[n + 1]`. Returns how many these are.
 */
function fillBands(
  { first, second, weight }: Links,
  steps: Steps,
  bands: readonly Float64Array[],
  leak: Float64Array,
  counts: Int32Array,
): number {
  let links = 0;
  for (let n = 0; n < weight.length; n++) {
    const low = Math.min(first[n], second[n]);
    const high = Math.max(first[n], second[n]);
    if (weight[n] === 0 || low === high) continue;
    if (low < 0) {
      leak[high] += weight[n];
      continue;
    }
    const band = bandOf(low, high, steps);
    if (band === NO_BAND) {
      counts[low + 1]++;
      links++;
    } else bands[band][low] += weight[n];
  }
  return links;
}

/** Copies the couplings that suit no band into `links`, in the order of their lower nodes. Uses up `counts`. */
function fillLinks({ first, second, weight }: Links, steps: Steps, counts: Int32Array, links: Links): void {
  for (let node = 1; node < counts.length; node++) counts[node] += counts[node - 1];
  for (let n = 0; n < weight.length; n++) {
    const low = Math.min(first[n], second[n]);
    const high = Math.max(first[n], second[n]);
    if (weight[n] === 0 || low === high || low < 0 || bandOf(low, high, steps) !== NO_BAND) continue;
    const link = counts[low]++;
    links.first[link] = low;
    links.second[link] = high;
    links.weight[link] = weight[n];
  }
}

/** Adds up, in place, the links of each pair. They are in the order of their first nodes. */
function mergeLinks({ first, second, weight }: Links, lastLinkTo: Int32Array): Links {
  lastLinkTo.fill(-1);
  let kept = 0;
  for (let link = 0; link < weight.length; link++) {
    const same = lastLinkTo[second[link]];
    if (same >= 0 && first[same] === first[link]) {
      weight[same] += weight[link];
      continue;
    }
    first[kept] = first[link];
    second[kept] = second[link];
    weight[kept] = weight[link];
    lastLinkTo[second[link]] = kept++;
  }
  return { first: first.subarray(0, kept), second: second.subarray(0, kept), weight: weight.subarray(0, kept) };
}

/**
 * The network of these couplings, which need not be in kernel memory. Those between neighbours in the box `shape` go
 * in bands, one for each axis of more than one node and always one of offset 1. The rest are links.
 *
 * Couplings of the same pair add up, in either order. One of no weight, or from a node to itself, is left out. One with
 * an end of -1 leads outside, and is added to `leak`.
 *
 * `leak` has one value for each node and becomes the network's own, so make it with `space.f64(size, 1)`. Nodes beyond
 * the box, such as wells, come last. Without a shape the nodes are one row.
 */
export function networkOf(
  space: Workspace,
  couplings: Links,
  leak: Float64Array,
  shape: Triple<number> = [leak.length, 1, 1],
): Network {
  const size = leak.length;
  const spanned = shape.filter((count) => count > 1);
  const [row = 1, rows = 1] = spanned;
  const steps = { row, layer: row * rows, box: product(shape) };
  const bands = [1, steps.row, steps.layer]
    .slice(0, Math.max(1, spanned.length))
    .map((offset) => ({ offset, weight: space.f64(size, haloOf(shape)) }));
  const weights = bands.map(({ weight }) => weight);
  // Pages of zeros that are never written take no memory, so a network without links pays nothing for this.
  const counts = new Int32Array(size + 1);
  const count = fillBands(couplings, steps, weights, leak, counts);
  const links = { first: space.i32(count), second: space.i32(count), weight: space.f64(count) };
  if (count === 0) return { shape, size, bands, leak, links };
  fillLinks(couplings, steps, counts, links);
  return { shape, size, bands, leak, links: mergeLinks(links, counts) };
}

/** The network of these couplings with nothing attached. */
export function sealedNetwork(space: Workspace, couplings: Links, shape: Triple<number>): Network {
  return networkOf(space, couplings, space.f64(product(shape), 1), shape);
}
