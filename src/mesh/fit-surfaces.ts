// The corners of coarse cells, fitted to the fine surfaces. Corners that are merely sampled cut off every crest and fill
// every trough; a least-squares fit keeps the mean depths and the volumes.
import { cellCount, type Grid, type Triple } from "../model/grid.ts";
import { type Blocks, blockCounts, blockIndex, coarseGrid } from "./blocks.ts";
import { kindOf } from "./kinds.ts";
import { cornerPointOf, withDepths, zcornIndex } from "./pillars.ts";
import { DisjointSets } from "./regions.ts";

export interface SurfaceOptions {
  /** 0 for an inactive cell. The fit heeds only the columns that have an active one. */
  readonly active?: Uint8Array;
  /** For each block, the volume that its corners must enclose at least. */
  readonly least: Float64Array;
  /** Whether to make level cells that join their neighbours by index, whatever the fine grid's kind. */
  readonly flat?: boolean;
}

/** The weight that holds a corner to its sampled depth, beside its blocks' weight. It settles corners with no rock near. */
const ANCHOR = 1e-4;
const SWEEPS = 500;
const SETTLED = 1e-6;
const GAUSS = [0.5 - Math.sqrt(1 / 12), 0.5 + Math.sqrt(1 / 12)];

const hat = (corner: number, u: number, v: number): number => (corner & 1 ? u : 1 - u) * (corner & 2 ? v : 1 - v);

/** Surface 2k is the top of layer k, and 2k + 1 its bottom. `node` is 4 times a column, plus its corner. */
function depthIndex(cells: Triple<number>, surface: number, node: number): number {
  const column = node >> 2;
  return zcornIndex(
    cells,
    column % cells[0],
    Math.floor(column / cells[0]),
    surface >> 1,
    (node & 3) + 4 * (surface & 1),
  );
}

const fineSurface = (blocks: Blocks, surface: number): number => 2 * blocks[2][(surface + 1) >> 1] - (surface & 1);

/** For each corner of each coarse column, the lowest one that moves with it: those on its pillar with no throw between. */
function tiedCorners(cells: Triple<number>, zcorn: Float64Array, flat: boolean): Int32Array {
  const [nx, ny, nz] = cells;
  const ties = new DisjointSets(4 * nx * ny);
  const onPillar = new Map<number, number[]>();
  const level = (a: number, b: number): boolean => {
    for (let surface = 0; surface < 2 * nz; surface++) {
      if (zcorn[depthIndex(cells, surface, a)] !== zcorn[depthIndex(cells, surface, b)]) return false;
    }
    return true;
  };
  for (let node = 0; node < 4 * nx * ny; node++) {
    const column = node >> 2;
    const pillar = (column % nx) + (node & 1) + (nx + 1) * (Math.floor(column / nx) + ((node >> 1) & 1));
    const others = onPillar.get(pillar) ?? [];
    if (flat) ties.join(node, 4 * column);
    else for (const other of others) if (level(node, other)) ties.join(node, other);
    onPillar.set(pillar, [...others, node]);
  }
  return new Int32Array(4 * nx * ny).map((_, node) => ties.find(node));
}

/** A Gauss point of a fine column: its weight, and the values there of the fine and of the coarse corners' functions. */
type Visit = (
  fine: number,
  coarse: number,
  weight: number,
  inFine: readonly number[],
  inCoarse: readonly number[],
) => void;

/** A quarter of each fine column's area on the map; 0 if it has no active cell. */
function columnWeights(grid: Grid, active: Uint8Array | undefined): Float64Array {
  const kind = kindOf(grid);
  const weights = new Float64Array(grid.cells[0] * grid.cells[1]);
  for (let cell = 0; cell < cellCount(grid); cell++) {
    if (active?.[cell] !== 0) weights[cell % weights.length] ||= kind.mapArea(cell) / 4;
  }
  return weights;
}

function quadrature(grid: Grid, blocks: Blocks, weights: Float64Array): (visit: Visit) => void {
  const [nx] = grid.cells;
  const [bx, by] = blocks.map(blockIndex);
  const [us, vs] = [bx, by].map((index, axis) => {
    const widths = grid.spacing[axis];
    const span = (from: number, to: number): number => widths.subarray(from, to).reduce((sum, width) => sum + width, 0);
    return Array.from(index, (block, n) => {
      const [from, to] = blocks[axis].slice(block);
      return GAUSS.map((share) => (span(from, n) + share * widths[n]) / span(from, to));
    });
  });
  const hats = (u: number, v: number): number[] => [hat(0, u, v), hat(1, u, v), hat(2, u, v), hat(3, u, v)];
  const inFine = [0, 1, 2, 3].map((point) => hats(GAUSS[point & 1], GAUSS[point >> 1]));
  return (visit) =>
    weights.forEach((weight, column) => {
      const i = column % nx;
      const j = (column - i) / nx;
      for (let point = 0; weight > 0 && point < 4; point++) {
        const inCoarse = hats(us[i][point & 1], vs[j][point >> 1]);
        visit(column, bx[i] + (blocks[0].length - 1) * by[j], weight, inFine[point], inCoarse);
      }
    });
}

/** Solves the normal equations by Gauss-Seidel. Their matrix is a mass matrix, so away from the outline few sweeps do. */
function shiftSolver(mass: readonly Map<number, number>[]): (load: Float64Array) => Float64Array {
  const sums = mass.map((row) => [...row.values()].reduce((sum, value) => sum + value, 0));
  const rows = mass.flatMap((row, node) => {
    const others = [...row.keys()].filter((other) => other !== node);
    const anchor = ANCHOR * others.reduce((most, other) => Math.max(most, sums[other]), 0);
    const values = others.map((other) => row.get(other) ?? 0);
    return row.size > 0 ? { node, others, values, diagonal: (row.get(node) ?? 0) + anchor } : [];
  });
  return (load) => {
    const shifts = new Float64Array(load.length);
    let first = 0;
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      let change = 0;
      for (const { node, others, values, diagonal } of rows) {
        let rest = load[node];
        for (let n = 0; n < others.length; n++) rest -= values[n] * shifts[others[n]];
        change = Math.max(change, Math.abs(rest / diagonal - shifts[node]));
        shifts[node] = rest / diagonal;
      }
      first ||= change;
      if (change <= SETTLED * first) break;
    }
    return shifts;
  };
}

/**
 * The depths under inactive columns are often no depths at all. So a corner that only such columns touch starts from the
 * active column of its blocks that is nearest to it.
 */
function startFromRock(
  grid: Grid,
  blocks: Blocks,
  open: Float64Array,
  ties: Int32Array,
  depths: readonly Float64Array[],
): void {
  const [nx] = grid.cells;
  const [bx, by] = blocks.map(blockIndex);
  const nearest = new Map<number, { distance: number; node: number }>();
  open.forEach((weight, column) => {
    const [i, j] = [column % nx, Math.floor(column / nx)];
    for (let corner = 0; weight > 0 && corner < 4; corner++) {
      const [east, north] = [corner & 1, corner >> 1];
      const distance = Math.hypot(blocks[0][bx[i] + east] - i - east, blocks[1][by[j] + north] - j - north);
      const tied = ties[4 * (bx[i] + (blocks[0].length - 1) * by[j]) + corner];
      if (distance < (nearest.get(tied)?.distance ?? Infinity))
        nearest.set(tied, { distance, node: 4 * column + corner });
    }
  });
  const { zcorn } = cornerPointOf(grid);
  for (const [tied, { node }] of nearest) {
    depths[tied].set(
      depths[tied].map((_, surface) => zcorn[depthIndex(grid.cells, fineSurface(blocks, surface), node)]),
    );
  }
}

/** Replaces each run of depths that would go upwards by its mean. */
function putInOrder(depths: Float64Array): void {
  const starts: number[] = [];
  for (let end = 0; end < depths.length; end++) {
    let start = end;
    while (start > 0 && depths[start - 1] > depths[start]) {
      const from = starts.pop() ?? 0;
      const mean = (depths[from] * (start - from) + depths[start] * (end + 1 - start)) / (end + 1 - from);
      depths.fill(mean, from, end + 1);
      start = from;
    }
    starts.push(start);
  }
}

/** Where a block has become thinner than its rock needs, lowers its bottom and all below. `depths` is by corner. */
function makeRoom(coarse: Grid, depths: readonly Float64Array[], ties: Int32Array, least: Float64Array): void {
  const kind = kindOf(coarse);
  const columns = ties.length / 4;
  least.forEach((volume, block) => {
    const top = 2 * Math.floor(block / columns);
    const corners = [0, 1, 2, 3].map((corner) => depths[ties[4 * (block % columns) + corner]]);
    const needed = volume / kind.mapArea(block);
    if (!(corners.reduce((sum, along) => sum + (along[top + 1] - along[top]) / 4, 0) < needed && needed < Infinity))
      return;
    for (const along of corners) {
      const lack = needed - (along[top + 1] - along[top]);
      for (let surface = top + 1; lack > 0 && surface < along.length; surface++) along[surface] += lack;
    }
  });
}

/** The grid whose cells are the blocks. Cells that join by index stay level, at their mean depths. */
export function fittedGrid(grid: Grid, blocks: Blocks, { active, least, flat: asked = false }: SurfaceOptions): Grid {
  const sampled = coarseGrid(grid, blocks);
  const kind = kindOf(grid);
  const cells = blockCounts(blocks);
  const flat = asked || !kind.joinsByDepth;
  const sameColumns = cells[0] === grid.cells[0] && cells[1] === grid.cells[1];
  if (kind.rectilinear || (sameColumns && !(flat && kind.joinsByDepth))) return sampled;
  const fine = cornerPointOf(grid).zcorn;
  const zcorn = cornerPointOf(sampled).zcorn.slice();
  const ties = tiedCorners(cells, zcorn, flat);
  const surfaces = 2 * cells[2];
  const depths = Array.from(ties, (_, node) =>
    new Float64Array(surfaces).map((_, n) => zcorn[depthIndex(cells, n, node)]),
  );
  const mass = Array.from(ties, () => new Map<number, number>());
  const loads = Array.from({ length: surfaces }, () => new Float64Array(ties.length));
  const fineSurfaces = loads.map((_, n) => fineSurface(blocks, n));
  const face = 4 * grid.cells[0] * grid.cells[1];
  const weights = columnWeights(grid, active);
  startFromRock(grid, blocks, weights, ties, depths);
  quadrature(
    grid,
    blocks,
    weights,
  )((fineColumn, column, weight, inFine, inCoarse) => {
    const nodes = ties.subarray(4 * column, 4 * column + 4);
    const tops = inFine.map((_, corner) => depthIndex(grid.cells, 0, 4 * fineColumn + corner));
    for (let a = 0; a < 4; a++) {
      const row = mass[nodes[a]];
      for (let b = 0; b < 4; b++) row.set(nodes[b], (row.get(nodes[b]) ?? 0) + weight * inCoarse[a] * inCoarse[b]);
    }
    for (let surface = 0; surface < surfaces; surface++) {
      let miss = 0;
      for (let a = 0; a < 4; a++) {
        miss += inFine[a] * fine[tops[a] + face * fineSurfaces[surface]] - inCoarse[a] * depths[nodes[a]][surface];
      }
      for (let a = 0; a < 4; a++) loads[surface][nodes[a]] += weight * inCoarse[a] * miss;
    }
  });
  const solve = shiftSolver(mass);
  for (const [surface, load] of loads.entries()) {
    // A shift that is only round-off would spoil round depths.
    solve(load).forEach((shift, node) => {
      if (Math.abs(shift) > 1e-12 * Math.abs(depths[node][surface])) depths[node][surface] += shift;
    });
  }
  depths.forEach(putInOrder);
  makeRoom(sampled, depths, ties, least);
  ties.forEach((tied, node) => {
    for (let surface = 0; surface < surfaces; surface++)
      zcorn[depthIndex(cells, surface, node)] = depths[tied][surface];
  });
  return withDepths(sampled, zcorn, flat);
}
