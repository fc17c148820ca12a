import type { Workspace } from "../../kernels/workspace.ts";
import { ground, haloOf, type Network } from "../network.ts";
import type { Preconditioner } from "../operator.ts";
import { bandLevel, boxLevel, rowLevel } from "./aggregation-levels.ts";
import { coarsenInBoxes } from "./box-aggregates.ts";
import { bandwidth, entriesOf, finestGraph, finestPartition, type Graph, slabsOf } from "./graph.ts";
import type { Hierarchy, Level } from "./hierarchy.ts";
import { type Aggregates, coarsen } from "./pairing.ts";

/** A node whose leak is at least this share of its diagonal is left to the smoother. */
const DOMINANCE = 0.8;
/** The least quality of a merger: the inverse of the two-grid condition number that it allows (Notay 2012). */
const QUALITY = 0.15;
/** A level that keeps more than this share of its nodes has stalled. */
const STALL = 0.6;
const MIN_THREADED_SIZE = 4000;
/** Three rounds of pairing make aggregates of about eight nodes. */
const PASSES = 3;

/** Whether elimination is cheaper than further levels. */
function suitsElimination(size: number, width: number, banded: boolean): boolean {
  return size <= 130 || width <= 4 || (banded && size <= 5000 && width <= 40);
}

function directWidth(graph: Graph): number | undefined {
  if (graph.size > 5000 && graph.rows) return undefined;
  const width = bandwidth(graph);
  return suitsElimination(graph.size, width, graph.bands.length > 0) ? width : undefined;
}

function factor(space: Workspace, { size, record }: Graph, width: number): Preconditioner {
  const [band, pivots] = [space.f64(size * width), space.f64(size)];
  space.runInChunks("factorGraph", size, size, record, width, band, pivots);
  return (b, x) => void space.runInChunks("solveFactored", size, size, width, band, pivots, b, x);
}

type Tail = Omit<Hierarchy, "cycle">;

/** A level's graph, with what the sweeps and the coarsening both need of it. */
interface Described {
  readonly graph: Graph;
  /** Holds the graph. */
  readonly setup: Workspace;
  readonly inverse: Float64Array;
  /** The nodes that are not left to the smoother. */
  readonly kept: number;
}

function describe(space: Workspace, setup: Workspace, graph: Graph): Described {
  const inverse = space.f64(graph.size, 1);
  const kept = space.runInChunks("describeNodes", graph.partition.parts, 1, graph.record, inverse, DOMINANCE);
  return { graph, setup, inverse, kept };
}

function coarsest(space: Workspace, { graph, setup }: Described, width: number): Tail {
  const tail = {
    levels: [],
    coarsestSize: graph.size,
    coarsestEntries: entriesOf(graph),
    solveCoarsest: factor(space, graph, width),
  };
  setup.free();
  return tail;
}

function pairedLevels(space: Workspace, first: Described, onBands: (groups: Aggregates) => Level): Tail {
  const levels: Level[] = [];
  let [here, threshold] = [first, QUALITY];
  let above: Aggregates | undefined;
  for (;;) {
    const { graph, setup, inverse, kept } = here;
    const width = directWidth(graph);
    if (width !== undefined) return { ...coarsest(space, here, width), levels };
    const stalled = (coarseSize: number): boolean => coarseSize > STALL * kept;
    const nextSetup = space.child();
    const { aggregates, coarse } = coarsen(space, nextSetup, graph, {
      passes: PASSES,
      threshold,
      unite: (coarseSize) => coarseSize < MIN_THREADED_SIZE || stalled(coarseSize),
    });
    // With no threshold every node that has a neighbour merges, so coarsening always ends.
    if (stalled(coarse.size) && graph.partition.parts === 1) threshold = threshold > 0.01 ? threshold / 4 : 0;
    const made: { level: Level; groups: Aggregates } = above
      ? rowLevel(space, graph, inverse, aggregates, above)
      : { level: onBands(aggregates), groups: aggregates };
    levels.push(made.level);
    above = made.groups;
    setup.free();
    here = describe(space, nextSetup, coarse);
  }
}

function levelsFrom(space: Workspace, network: Network): Tail {
  const slabs = slabsOf(network, space.threads);
  const small = suitsElimination(network.size, network.bands.at(-1)?.offset ?? 0, true);
  const boxes = !small && coarsenInBoxes(space, network, QUALITY);
  if (boxes) {
    const level = boxLevel(space, network, slabs, boxes);
    const below = levelsFrom(space, boxes.coarse);
    return { ...below, levels: [level, ...below.levels] };
  }
  const setup = space.child();
  const here = describe(space, setup, finestGraph(setup, network, finestPartition(space, network, slabs)));
  return pairedLevels(space, here, (groups) => bandLevel(space, network, slabs, here.graph, here.inverse, groups));
}

/** The sweeps read three bands at most, and the first as having offset 1. A network of links alone gets one of zeros. */
function withUnitBand(space: Workspace, network: Network): Network {
  const { bands, size, shape } = network;
  if (bands.length === 0) return { ...network, bands: [{ offset: 1, weight: space.f64(size, haloOf(shape)) }] };
  if (bands[0].offset === 1 && bands.length <= 3) return network;
  const offsets = bands.map(({ offset }) => offset).join(", ");
  throw new TypeError(`Aggregation takes up to three bands, the first of offset 1, and not the offsets ${offsets}.`);
}

/**
 * Multigrid by aggregation, for a network of at most three bands and no negative weight: in boxes for as long as the
 * rock is smooth, and then by pairing. Inactive nodes, disconnected regions and regions without leaks are allowed.
 */
export function aggregationHierarchy(space: Workspace, network: Network): Hierarchy {
  return { ...levelsFrom(space, ground(space, withUnitBand(space, network))), cycle: "K" };
}
