// Pairs of vertical wells at random places, which take no part in any fit.

import seedrandom from "seedrandom";
import { tpfa } from "../../src/discretize/tpfa.ts";
import { wellCells } from "../../src/flow/darcy/well-index.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import { blockBox, blockCounts } from "../../src/mesh/blocks.ts";
import { position } from "../../src/model/grid.ts";
import { unitSize } from "../../src/model/units.ts";
import type { Terminal } from "../../src/solve/circuit.ts";
import { ALONE } from "../network/compartments.ts";
import type { FineRock } from "../network/fine-rock.ts";
import { verticalWell } from "../network/terminals.ts";

export interface DrawnWell {
  /** i and j of its fine column, from 1. */
  readonly column: readonly [number, number];
  readonly radius: number;
  /** It is open to every cell of the column that conducts. */
  readonly fine: Terminal;
}

export interface DrawnPair {
  readonly wells: readonly [DrawnWell, DrawnWell];
  /** The fine rate between them, for a unit drop of pressure. */
  readonly rate: number;
}

/** The radius of a bore in metres, unless that is more than this share of a cell's equivalent radius. */
const BORE = 0.1;
const WIDEST_BORE = 0.2;
/** If less than this share of the columns is above the median, as in uniform rock, those at the median count too. */
const FEW = 0.1;
const CANDIDATES = 20;
const PAIRS = { least: 16, usual: 100, most: 200 };
/** A wide model gets more than the usual pairs: one for so many of its good columns. */
const COLUMNS_PER_PAIR = 20;

/** The cells of each column whose permeability-thickness is above the median, as those of drilled wells are. */
export function goodColumns({ model, network, view }: FineRock): number[][] {
  const layer = model.grid.cells[0] * model.grid.cells[1];
  const { xx, yy } = model.permeability;
  const columns = Array.from({ length: layer }, () => ({ cells: [] as number[], capacity: 0 }));
  const { compartmentOf } = network;
  for (let cell = 0; cell < compartmentOf.length; cell++) {
    if (compartmentOf[cell] === ALONE || !(xx[cell] > 0 && yy[cell] > 0)) continue;
    columns[cell % layer].cells.push(cell);
    columns[cell % layer].capacity += view.weights[cell];
  }
  const open = columns.filter(({ cells }) => cells.length > 0);
  const median = open.map(({ capacity }) => capacity).sort((a, b) => a - b)[(open.length - 1) >> 1];
  const better = open.filter(({ capacity }) => capacity > (1 + 1e-9) * median);
  const good =
    better.length >= FEW * open.length ? better : open.filter(({ capacity }) => capacity >= (1 - 1e-9) * median);
  return good.map(({ cells }) => cells);
}

function wellIn({ model }: FineRock, cells: readonly number[]): DrawnWell {
  const { cells: counts, lengthUnit = "m" } = model.grid;
  const wellCell = wellCells(model, tpfa);
  const narrowest = cells.reduce((least, cell) => Math.min(least, wellCell(cell, 2).radius), Infinity);
  const radius = Math.min(BORE / unitSize("length", lengthUnit), WIDEST_BORE * narrowest);
  const column = [(cells[0] % counts[0]) + 1, (Math.floor(cells[0] / counts[0]) % counts[1]) + 1] as const;
  return { column, radius, fine: verticalWell(model, cells, radius) };
}

/** Pairs of indices into `columns`, with a column of blocks between the two; on a grid too small for that, in different ones. */
function drawPlaces(fine: FineRock, columns: readonly number[][], wanted: number, seed: string): [number, number][] {
  const [mx, my] = blockCounts(fine.blocks);
  const places = columns.map(([cell]) => position([mx, my, 1], fine.view.blockOf[cell] % (mx * my)));
  const spread = (axis: number): number =>
    places.reduce((most, at) => Math.max(most, at[axis]), 0) -
    places.reduce((least, at) => Math.min(least, at[axis]), Infinity);
  const apart = Math.max(spread(0), spread(1)) >= 2 ? 2 : 1;
  const open = (column: number): Terminal => ({ cells: columns[column], conductances: columns[column].map(() => 1) });
  const random = seedrandom(seed);
  const drawn = new Map<number, [number, number]>();
  // A pair in two compartments needs no solve. It is kept, to show a leak, but not counted.
  for (let attempt = 0, flowing = 0; columns.length > 1 && attempt < 20 * wanted && flowing < wanted; attempt++) {
    const [a, b] = [0, 1].map(() => Math.floor(random() * columns.length)).sort((m, n) => m - n);
    const distance = Math.max(Math.abs(places[a][0] - places[b][0]), Math.abs(places[a][1] - places[b][1]));
    if (distance < apart || drawn.has(a * columns.length + b)) continue;
    drawn.set(a * columns.length + b, [a, b]);
    if (fine.network.joins(open(a), open(b))) flowing++;
  }
  return [...drawn.values()];
}

/** How much better two wells' rock is than the mean of their blocks. It foretells much of a coarse model's error. */
function advantage({ view, blocks }: FineRock, pair: readonly (readonly number[])[]): number {
  const { weights, blockOf, blockWeights } = view;
  let [own, shared] = [0, 0];
  for (const cells of pair) {
    const { from, to } = blockBox(blocks, blockOf[cells[0]]);
    const inBlocks = [...new Set(cells.map((cell) => blockOf[cell]))].reduce(
      (sum, block) => sum + blockWeights[block],
      0,
    );
    own += 1 / cells.reduce((sum, cell) => sum + weights[cell], 0);
    shared += ((to[0] - from[0]) * (to[1] - from[1])) / inBlocks;
  }
  return Math.min(shared / own, Number.MAX_VALUE);
}

function pairCount(fine: FineRock, columns: number): number {
  const worthwhile = Math.min(PAIRS.most, Math.max(PAIRS.usual, Math.round(columns / COLUMNS_PER_PAIR)));
  return fine.affordable(PAIRS.least, PAIRS.usual, worthwhile);
}

export interface DrawOptions {
  readonly pairs?: number;
  readonly seed?: string;
  /** How many candidates to draw for each pair. With 1 the sample is plainly random. */
  readonly candidates?: number;
}

/**
 * Draws pairs of wells, and solves the fine flow of each. The draws are seeded, so a model always gets the same ones. They
 * are taken evenly from many candidates in the order of their `advantage`, so that even a few cover the whole range.
 */
export async function drawPairs(space: Workspace, fine: FineRock, options: DrawOptions = {}): Promise<DrawnPair[]> {
  const columns = goodColumns(fine);
  const { pairs: wanted = pairCount(fine, columns.length), seed = "check", candidates = CANDIDATES } = options;
  const ranked = drawPlaces(fine, columns, candidates * wanted, seed)
    .map((pair) => pair.map((column) => columns[column]))
    .map((pair) => ({ pair, rank: advantage(fine, pair) }))
    .sort((a, b) => a.rank - b.rank);
  const step = Math.max(1, Math.min(candidates, ranked.length / wanted));
  const count = Math.round(ranked.length / step);
  const pairs: DrawnPair[] = [];
  for (let n = 0; n < count; n++) {
    const { pair } = ranked[Math.floor(((n + 0.5) * ranked.length) / count)];
    const wells = [wellIn(fine, pair[0]), wellIn(fine, pair[1])] as const;
    const rate = await fine.network.rateBetween(wells[0].fine, wells[1].fine, { settling: fine.settling(1e-3) });
    pairs.push({ wells, rate });
    await space.task.advance("checking with drawn wells", (n + 1) / count);
  }
  return pairs;
}
