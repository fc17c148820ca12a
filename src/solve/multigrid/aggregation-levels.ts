// Gauss-Seidel within each part, forward on the way down and backward on the way up. Links, which include all
// couplings between parts, take their values from before the sweep.
import { ROW_KEYS } from "../../kernels/binary.generated.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import {
  applyLinks,
  bandFields,
  boxSize,
  haloOf,
  LinkList,
  type Links,
  type Network,
  networkOperator,
} from "../network.ts";
import type { Operator } from "../operator.ts";
import type { Boxes } from "./box-aggregates.ts";
import type { Graph, Slabs } from "./graph.ts";
import type { Level } from "./hierarchy.ts";
import type { Aggregates } from "./pairing.ts";

interface Sweeps {
  readonly kind: "Boxes" | "Bands" | "Rows";
  readonly record: Int32Array;
  readonly parts: number;
  readonly links: Links;
  /** Takes the couplings between parts out of their band, with 0, and puts them back, with 1. */
  readonly setCuts?: (share: 0 | 1) => void;
}

function sweepLevel(
  space: Workspace,
  operator: Operator,
  couplings: number,
  sweeps: Sweeps,
  groups: Aggregates,
): Level {
  const { record, parts, kind } = sweeps;
  const { first, second, weight } = sweeps.links;
  const [descend, ascend] = [`descend${kind}`, `ascend${kind}`] as const;
  const count = weight.length;
  const saved = space.f64(2 * count);
  const sweep = (
    kernel: typeof descend | typeof ascend,
    b: Float64Array,
    x: Float64Array,
    coarse: Float64Array,
  ): void => {
    sweeps.setCuts?.(0);
    space.runInChunks(kernel, parts, 1, record, b, x, coarse);
    sweeps.setCuts?.(1);
  };
  return {
    operator,
    entries: operator.size + 2 * couplings,
    coarseLength: groups.length,
    coarseHalo: 0,
    aggregate: groups.index,
    descend(b, x, coarseB) {
      space.run("clearValues", groups.length, coarseB);
      sweep(descend, b, x, coarseB);
      if (count) space.runInChunks("restrictLinks", count, count, coarseB, x, groups.index, first, second, weight);
    },
    ascend(b, x, coarseX) {
      if (count)
        space.runInChunks("loadLinks", count, count, b, x, coarseX, groups.index, first, second, weight, saved);
      sweep(ascend, b, x, coarseX);
      if (count) space.runInChunks("unloadLinks", count, count, b, first, second, saved);
    },
  };
}

/** The couplings between slabs, and then the network's own links. */
function severSlabs(
  space: Workspace,
  network: Network,
  { stride, cuts, period }: Slabs,
): Pick<Sweeps, "links" | "setCuts"> {
  const band = network.bands.find(({ offset }) => offset === stride)?.weight;
  if (!band || cuts.length === 2) return { links: network.links };
  const list = new LinkList();
  for (let base = 0; base < boxSize(network); base += period) {
    for (const cut of cuts.slice(1, -1)) {
      for (let i = base + (cut - 1) * stride; i < base + cut * stride; i++) list.add(i, i + stride, band[i]);
    }
  }
  const count = list.weight.length;
  network.links.weight.forEach((weight, n) => {
    list.add(network.links.first[n], network.links.second[n], weight);
  });
  const links = list.store(space);
  return { links, setCuts: (share) => void space.run("setCouplings", count, band, links.first, links.weight, share) };
}

/** A link is strong if its weight is above this share of the geometric mean of its ends' diagonals. */
const STRONG_LINK = 0.5;

/**
 * The ends of a strong link would only swap their errors in a sweep. So each gets the link's weight added to its
 * diagonal in `inverse`, and a link to itself that gives as much back from its value before the sweep.
 */
function dampStrongLinks(space: Workspace, links: Links, inverse: Float64Array): Links {
  const ends: number[] = [];
  const halves: number[] = [];
  links.weight.forEach((weight, n) => {
    if (weight * inverse[links.first[n]] * (weight * inverse[links.second[n]]) <= STRONG_LINK ** 2) return;
    ends.push(links.first[n], links.second[n]);
    halves.push(weight / 2, weight / 2);
  });
  if (ends.length === 0) return links;
  for (const [n, node] of ends.entries()) inverse[node] = 1 / (1 / inverse[node] + 2 * halves[n]);
  return {
    first: space.copyI32([...links.first, ...ends]),
    second: space.copyI32([...links.second, ...ends]),
    weight: space.copy([...links.weight, ...halves]),
  };
}

function networkLevel(space: Workspace, network: Network, sweeps: Sweeps, groups: Aggregates): Level {
  const couplings = network.bands.length * network.size + network.links.weight.length;
  return sweepLevel(space, networkOperator(space, network), couplings, sweeps, groups);
}

export function bandLevel(
  space: Workspace,
  network: Network,
  slabs: Slabs,
  graph: Graph,
  inverse: Float64Array,
  groups: Aggregates,
): Level {
  const { parts, partRuns, runs } = graph.partition;
  const record = space.record("BandLevel", {
    ...bandFields(network),
    inverse,
    aggregate: groups.index,
    partRuns,
    runs,
  });
  const { links, setCuts } = severSlabs(space, network, slabs);
  const damped = dampStrongLinks(space, links, inverse);
  return networkLevel(space, network, { kind: "Bands", record, parts, links: damped, setCuts }, groups);
}

export function boxLevel(space: Workspace, network: Network, slabs: Slabs, boxes: Boxes): Level {
  const {
    shape: [nx, ny, nz],
    offBands,
    coarse,
    coarseOf,
  } = boxes;
  const { stride, cuts } = slabs;
  const ranges = cuts
    .slice(1)
    .flatMap((cut, part) => (stride === nx ? [cuts[part], cut, 0, nz] : [0, ny, cuts[part], cut]));
  const record = space.record("BoxLevel", {
    ...bandFields(network),
    leak: offBands,
    ny,
    nz,
    size: network.size,
    slabs: space.copyI32(ranges),
  });
  const { links } = severSlabs(space, network, slabs);
  // Only the ends of links are ever looked up.
  const index = space.reserve(Int32Array, network.size);
  for (const ends of [links.first, links.second]) for (const node of ends) index[node] = coarseOf(node);
  const sweeps = { kind: "Boxes", record, parts: cuts.length - 1, links } as const;
  const level = networkLevel(space, network, sweeps, { index, length: coarse.size });
  return { ...level, aggregate: undefined, coarseHalo: haloOf(coarse.shape) };
}

function toOffsets(counts: Int32Array): number {
  let total = 0;
  counts.forEach((count, part) => {
    counts[part] = total;
    total += count;
  });
  return total;
}

const WINDOW = 2048;

/** The level numbers its nodes anew, and changes the aggregates of the finer level, `above`, to match. */
export function rowLevel(
  space: Workspace,
  graph: Graph,
  inverse: Float64Array,
  groups: Aggregates,
  above: Aggregates,
): { level: Level; groups: Aggregates } {
  const { size } = graph;
  const { parts, runs } = graph.partition;
  const scratch = space.child();
  const windows = [0];
  for (let part = 0; part < parts; part++) {
    for (let at = runs[2 * part]; at < runs[2 * part + 1]; at += WINDOW)
      windows.push(Math.min(runs[2 * part + 1], at + WINDOW));
  }
  const [place, order] = [0, 1].map(() => scratch.reserve(Int32Array, size));
  const sorting = [scratch.copyI32(windows), scratch.i32(ROW_KEYS * windows.length), scratch.u8(size)] as const;
  space.runInChunks("orderRows", windows.length - 1, 4, graph.record, ...sorting, place, order);
  space.run("renumberAggregates", above.index.length, above.index, place, size);
  const [leak, scale] = [graph.leak, inverse].map((values) => {
    const moved = space.reserve(Float64Array, size);
    space.run("gatherValues", size, moved, values, order);
    return moved;
  });
  const index = space.reserve(Int32Array, size);
  space.run("gatherIndices", size, index, groups.index, order);

  const [inner, outer] = [scratch.i32(parts), scratch.i32(parts)];
  space.runInChunks("countLower", parts, 1, graph.record, inner, outer);
  const [entries, count] = [toOffsets(inner), toOffsets(outer)];
  const rows = [space.i32(size + 1), space.reserve(Int32Array, entries), space.reserve(Float64Array, entries)] as const;
  const links = { first: space.i32(count), second: space.i32(count), weight: space.f64(count) };
  const packed = [...rows, links.first, links.second, links.weight] as const;
  space.runInChunks("packLower", parts, 1, graph.record, inner, outer, place, order, ...packed);
  scratch.free();

  const [start, column, weight] = rows;
  const record = space.record("RowLevel", {
    start,
    column,
    weight,
    leak,
    inverse: scale,
    aggregate: index,
    runs,
    scratch: space.reserve(Float64Array, size),
  });
  const operator: Operator = {
    size,
    halo: 0,
    apply: (x, y) => space.runInChunks("applyRows", parts, 1, record, y, x) + applyLinks(space, links, x, y),
  };
  const moved = { ...groups, index };
  return {
    level: sweepLevel(space, operator, entries + count, { kind: "Rows", record, parts, links }, moved),
    groups: moved,
  };
}
