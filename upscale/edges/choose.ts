// Chooses block edges. A block should hold one zone, no barrier, and cells of like speed, and should not be long.
// Slices are merged one pair at a time, always where that costs least for the blocks that it saves (Ward 1963).
import { type Couplings, couplingsOf } from "../../src/discretize/couplings.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import type { Blocks } from "../../src/mesh/blocks.ts";
import { bulkRock } from "../../src/mesh/bulk.ts";
import { AXES, AXIS_NAMES, extent, perAxis, type Triple } from "../../src/model/grid.ts";
import { diagonalOf, type Model } from "../../src/model/model.ts";
import { axisOf, isHigh } from "../../src/model/sides.ts";
import { type BlockOptions, blocksOf } from "../coarse/block-options.ts";
import { cellWeights, type PropertyRule } from "../coarse/properties.ts";
import { regionChanges, ZONE_SHARE } from "../coarse/zones.ts";
import { BARRIER } from "../network/territories.ts";
import { axisCost } from "./axis-cost.ts";
import { rootSpeeds } from "./speeds.ts";

/** Costs, beside the spread of the speeds, which is at most 1: of a block as wide as the model, */
const LENGTH_COST = 10;
/** of a whole slice of fault or barrier inside a block, */
const BARRIER_COST = 1;
/** and of two zones in one block. */
const ZONE_COST = 100;
const SHIFT_SWEEPS = 10;

type Cost = (from: number, to: number) => number;

/** For each edge along each axis, the share of the active cells before it that have a fault or a barrier there. */
function barrierShares(
  model: Model,
  { first, second, weight, bare }: Couplings,
  volumes: Float64Array,
): Triple<Float64Array> {
  const { cells } = model.grid;
  const stride = [1, cells[0], cells[0] * cells[1]];
  // A bit for each axis, set where the cell is well joined to its next neighbour by index.
  const open = new Uint8Array(volumes.length);
  for (let face = 0; face < weight.length; face++) {
    const axis = stride.findLastIndex((step, along) => cells[along] > 1 && step === second[face] - first[face]);
    if (axis >= 0 && weight[face] > (bare ? BARRIER * bare[face] : 0)) open[first[face]] |= 1 << axis;
  }
  for (const { cells: onFault, sides } of model.faults ?? []) {
    onFault.forEach((cell, n) => {
      open[isHigh(sides[n]) ? cell : cell - stride[axisOf(sides[n])]] &= ~(1 << axisOf(sides[n]));
    });
  }
  return perAxis((axis) => {
    const [closed, lines] = [new Float64Array(cells[axis] + 1), new Float64Array(cells[axis] + 1)];
    // Going backwards, a line has a barrier after an active cell only if more rock follows.
    const rockBeyond = new Uint8Array(volumes.length);
    for (let cell = volumes.length - 1; cell >= 0; cell--) {
      const edge = (Math.floor(cell / stride[axis]) % cells[axis]) + 1;
      const next = cell + stride[axis];
      if (edge < cells[axis] && (volumes[next] > 0 || rockBeyond[next])) rockBeyond[cell] = 1;
      if (volumes[cell] === 0 || !rockBeyond[cell]) continue;
      lines[edge]++;
      if (!(open[cell] & (1 << axis))) closed[edge]++;
    }
    const most = lines.reduce((a, b) => Math.max(a, b));
    return closed.map((count) => count / most || 0);
  });
}

async function costsOf(space: Workspace, model: Model, rules: readonly PropertyRule[]): Promise<Triple<Cost>> {
  const rock = bulkRock(model);
  const volumes = cellWeights(rock, "bulk");
  const couplings = couplingsOf(space, rock);
  const values = await rootSpeeds(space, rock, couplings, volumes);
  const barriers = barrierShares(rock, couplings, volumes);
  // Pressure evens out over a length that goes with the root of the permeability.
  const k = diagonalOf(rock.permeability).map((along) =>
    along.reduce((sum, value, cell) => sum + value * volumes[cell], 0),
  );
  const spans = extent(model.grid).map((length, axis) =>
    model.grid.cells[axis] > 1 && k[axis] > 0 ? length ** 2 / k[axis] : 0,
  );
  return perAxis((axis) => {
    const changes = regionChanges(model, rules, axis);
    const penalties = barriers[axis].map((share, edge) => {
      const changed = Math.max(0, ...changes.map(({ shares }) => shares[edge]));
      return BARRIER_COST * share ** 2 + (changed >= ZONE_SHARE ? ZONE_COST : 0);
    });
    const stiffness = k[axis] > 0 ? LENGTH_COST / (k[axis] * Math.max(...spans)) : 0;
    return axisCost(model.grid, axis, { volumes, values, stiffness, penalties });
  });
}

/** The edges along one axis, with what the loss of each would cost. */
class AxisEdges {
  private losses: number[] = [];

  constructor(
    readonly edges: number[],
    private readonly cost: Cost,
  ) {
    this.losses = edges.map((_, n) => this.lossOf(n));
  }

  get count(): number {
    return this.edges.length - 1;
  }

  private lossOf(n: number): number {
    if (n === 0 || n === this.count) return Infinity;
    const [before, edge, after] = this.edges.slice(n - 1, n + 2);
    return this.cost(before, after) - this.cost(before, edge) - this.cost(edge, after);
  }

  /** The cheapest edge to lose, and its cost for each share of the blocks that this saves. */
  cheapest(): { n: number; price: number } {
    const n = this.losses.reduce((best, loss, candidate) => (loss < this.losses[best] ? candidate : best), 0);
    return { n, price: this.losses[n] * this.count };
  }

  remove(n: number): void {
    this.edges.splice(n, 1);
    this.losses.splice(n, 1);
    for (const near of [n - 1, n]) this.losses[near] = this.lossOf(near);
  }

  /** Moves each edge to its best place between its neighbours, until none moves. */
  settle(): void {
    const { edges, cost } = this;
    for (let sweep = 0, moved = true; moved && sweep < SHIFT_SWEEPS; sweep++) {
      moved = false;
      for (let n = 1; n < this.count; n++) {
        const at = (edge: number): number => cost(edges[n - 1], edge) + cost(edge, edges[n + 1]);
        let least = at(edges[n]);
        for (let edge = edges[n - 1] + 1; edge < edges[n + 1]; edge++) {
          const there = at(edge);
          if (there >= least - 1e-12) continue;
          [edges[n], least, moved] = [edge, there, true];
        }
      }
    }
  }
}

/** The blocks that the options ask for. With `blocks`, the edges that they do not give are chosen. */
export async function chooseBlocks(
  space: Workspace,
  model: Model,
  rules: readonly PropertyRule[],
  options: BlockOptions,
): Promise<Blocks> {
  const given = blocksOf(model.grid, options);
  const { blocks: wanted, edges = {} } = options;
  if (wanted === undefined) return given;
  const costs = await space.scope((scratch) => costsOf(scratch, model, rules));
  const axes = perAxis((axis) => new AxisEdges([...given[axis]], costs[axis]));
  const free = AXES.filter((axis) => !edges[AXIS_NAMES[axis]]).map((axis) => axes[axis]);
  for (;;) {
    const count = axes[0].count * axes[1].count * axes[2].count;
    // A merger must bring the count nearer to the one wanted.
    const offers = free
      .filter((along) => count * count * (1 - 1 / along.count) > wanted * wanted)
      .map((along) => ({ along, ...along.cheapest() }));
    if (offers.length === 0) break;
    const { along, n } = offers.reduce((a, b) => (b.price < a.price ? b : a));
    along.remove(n);
  }
  for (const along of free) along.settle();
  return perAxis((axis) => axes[axis].edges);
}
