import type { Workspace } from "../../kernels/workspace.ts";
import { product } from "../../model/grid.ts";
import { type Band, bandFields, type Links, type Network } from "../network.ts";

/** Which nodes each thread sweeps: part p owns runs partRuns[p] to partRuns[p + 1], each a pair in `runs`. */
export interface Partition {
  readonly parts: number;
  readonly partRuns: Int32Array;
  readonly runs: Int32Array;
  /** How many nodes come before each part. */
  readonly offsets: Int32Array;
}

/** Every coupling of node i is listed between start[i] and end[i]. */
export interface Rows {
  readonly start: Int32Array;
  readonly end: Int32Array;
  readonly column: Int32Array;
  readonly weight: Float64Array;
}

/** A level as the set-up sees it. `record` is the same, as kernels read it. */
export interface Graph {
  readonly size: number;
  readonly bands: readonly Band[];
  readonly rows?: Rows;
  readonly leak: Float64Array;
  readonly partition: Partition;
  readonly record: Int32Array;
}

export function partitionOf(space: Workspace, runsByPart: readonly (readonly number[])[]): Partition {
  const partRuns = [0];
  const offsets = [0];
  for (const [part, runs] of runsByPart.entries()) {
    partRuns.push(partRuns[part] + runs.length / 2);
    offsets.push(runs.reduce((sum, node, n) => (n % 2 ? sum + node : sum - node), offsets[part]));
  }
  return {
    parts: runsByPart.length,
    partRuns: space.copyI32(partRuns),
    runs: space.copyI32(runsByPart.flat()),
    offsets: space.copyI32(offsets),
  };
}

export function createGraph(space: Workspace, fields: Omit<Graph, "record">): Graph {
  const { size, rows, leak, partition } = fields;
  const record = space.record("Graph", {
    ...bandFields(fields),
    hasRows: rows ? 1 : 0,
    rowStart: rows?.start ?? null,
    rowEnd: rows?.end ?? null,
    column: rows?.column ?? null,
    weight: rows?.weight ?? null,
    leak,
    diagonal: space.reserve(Float64Array, size),
    owner: space.reserve(Uint8Array, size),
    partRuns: partition.partRuns,
    runs: partition.runs,
  });
  return { ...fields, record };
}

function rowsOfLinks(space: Workspace, size: number, { first, second, weight }: Links): Rows | undefined {
  if (weight.length === 0) return undefined;
  const bounds = space.i32(size + 2);
  for (let link = 0; link < weight.length; link++) {
    bounds[first[link] + 2]++;
    bounds[second[link] + 2]++;
  }
  for (let i = 2; i < bounds.length; i++) bounds[i] += bounds[i - 1];
  const rows = {
    start: bounds,
    end: bounds.subarray(1),
    column: space.i32(2 * weight.length),
    weight: space.f64(2 * weight.length),
  };
  const place = (from: number, to: number, value: number): void => {
    rows.column[rows.end[from]] = to;
    rows.weight[rows.end[from]++] = value;
  };
  for (let link = 0; link < weight.length; link++) {
    place(first[link], second[link], weight[link]);
    place(second[link], first[link], weight[link]);
  }
  return rows;
}

const MIN_PART_SIZE = 8000;
const MIN_PART_THICKNESS = 8;
const RUN_LENGTH = 4096;

/** The finest level is cut into slabs across y or z, whichever has more nodes: layers are often few, and tightly coupled. */
export interface Slabs {
  /** The offset of the band that the cuts sever. */
  readonly stride: number;
  /** Slab p is the planes cuts[p] to cuts[p + 1]. */
  readonly cuts: readonly number[];
  /** The slabs' pattern starts anew after this many nodes. */
  readonly period: number;
}

/** Cuts lie between boxes of two nodes a side. */
export function slabsOf({ shape: [nx, ny, nz], size }: Network, threads: number): Slabs {
  const [planes, stride] = ny > nz && (nx > 1 || nz === 1) ? [ny, nx] : [nz, nx * ny];
  const parts = Math.max(1, Math.floor(Math.min(threads, size / MIN_PART_SIZE, planes / MIN_PART_THICKNESS)));
  const cuts = Array.from({ length: parts + 1 }, (_, part) =>
    Math.min(planes, 2 * Math.ceil((part * planes) / parts / 2)),
  );
  return { stride, cuts, period: stride * planes };
}

export function finestPartition(space: Workspace, network: Network, { stride, cuts, period }: Slabs): Partition {
  const box = product(network.shape);
  const runsByPart = cuts.slice(1).map((cut, part) => {
    const runs: number[] = [];
    for (let base = 0; base < box; base += period) {
      const end = base + cut * stride;
      for (let start = base + cuts[part] * stride; start < end; start += RUN_LENGTH) {
        runs.push(start, Math.min(end, start + RUN_LENGTH));
      }
    }
    return runs;
  });
  if (network.size > box) runsByPart[runsByPart.length - 1].push(box, network.size);
  return partitionOf(space, runsByPart);
}

export function finestGraph(space: Workspace, network: Network, partition: Partition): Graph {
  const { size, bands, leak } = network;
  return createGraph(space, { size, bands, leak, partition, rows: rowsOfLinks(space, size, network.links) });
}

/** The greatest distance between two coupled nodes. */
export function bandwidth({ size, bands, rows }: Graph): number {
  let width = bands.at(-1)?.offset ?? 0;
  for (let i = 0; rows && i < size; i++) {
    for (let e = rows.start[i]; e < rows.end[i]; e++) width = Math.max(width, rows.column[e] - i);
  }
  return width;
}

/** The entries of the graph's matrix. */
export function entriesOf({ size, bands, rows }: Graph): number {
  let entries = size * (1 + 2 * bands.length);
  for (let i = 0; rows && i < size; i++) entries += rows.end[i] - rows.start[i];
  return entries;
}
