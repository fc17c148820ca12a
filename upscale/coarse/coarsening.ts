// All of a coarse model but its permeabilities, which each method finds in its own way.
import type { Workspace } from "../../src/kernels/workspace.ts";
import { type Blocks, blockCount, blockOfCells, integrateBlocks } from "../../src/mesh/blocks.ts";
import { bulkRock, scaleByNet } from "../../src/mesh/bulk.ts";
import { fittedGrid } from "../../src/mesh/fit-surfaces.ts";
import { kindOf } from "../../src/mesh/kinds.ts";
import { withBridges } from "../../src/mesh/pillars.ts";
import { cellVolumes } from "../../src/mesh/volumes.ts";
import type { Fault } from "../../src/model/faults.ts";
import type { Grid } from "../../src/model/grid.ts";
import { createModel, type Model, type ModelOptions } from "../../src/model/model.ts";
import type { PropertyRules } from "../options.ts";
import { type Barriers, barriersOf, coarseBarriers } from "./barriers.ts";
import { moveFaults } from "./faults.ts";
import { coarseProperties, type PropertyRule, propertyRules } from "./properties.ts";

export interface CoarseningOptions {
  /** By the name of a further array, its rule and weight, as in `{ SWL: "mean:pore", FACIES: "majority" }`. */
  readonly rules?: PropertyRules;
  /** With `net`, the coarse permeability and porosity are those of the net, active rock. */
  readonly weight?: "bulk" | "net";
  /** Whether to make level cells that join their neighbours by index, as MODFLOW's DIS holds them. */
  readonly flatCells?: boolean;
}

/** A block's corners enclose at least this share of its active rock, and this much more than its pores. */
const LEAST_ROCK = 0.5;
const PORE_ROOM = 1.02;

/** An inactive block is passed by vertical flow if most of its columns are. */
function bridgedGrid(fine: Grid, coarse: Grid, blockOf: Int32Array, filled: Float64Array): Grid {
  const kind = kindOf(fine);
  if (kind.rectilinear) return coarse;
  const volumes = kind.volumes();
  const layer = fine.cells[0] * fine.cells[1];
  const votes = new Int32Array(filled.length);
  for (let column = 0; column < layer; column++) {
    let passes = true;
    for (let cell = column; cell < volumes.length; cell += layer) {
      passes &&= volumes[cell] === 0 || kind.isBridged(cell);
      if (blockOf[cell + layer] === blockOf[cell]) continue;
      votes[blockOf[cell]] += passes ? 1 : -1;
      passes = true;
    }
  }
  const sizes = kindOf(coarse).volumes();
  const bridged = Uint8Array.from(votes, (vote, block) => Number(vote > 0 && filled[block] === 0 && sizes[block] > 0));
  return bridged.includes(1) ? withBridges(coarse, bridged) : coarse;
}

export class Coarsening {
  /** The fine model as computations take it, with net-to-gross folded in. */
  readonly bulk: Model;
  /** The same with its named faults moved to the faces between blocks. */
  readonly rock: Model;
  readonly grid: Grid;
  readonly rules: readonly PropertyRule[];
  /**
   * Whether the plain model may edit single connections, as the fine one does. Beside fitted transmissibilities it may
   * not, because a deck cannot replace those edits with others.
   */
  readonly byPair: boolean;
  private readonly faults: readonly Fault[];
  /** For each block, the volume of its active cells. */
  private readonly filled: Float64Array;
  private readonly pores: Pick<Model, "porosity" | "poreVolume">;
  private readonly barriers?: Barriers;
  private cellBlocks?: Int32Array;
  private properties?: Record<string, Float64Array>;

  constructor(
    private readonly space: Workspace,
    readonly fine: Model,
    readonly blocks: Blocks,
    private readonly options: CoarseningOptions & { readonly transmissibilities?: boolean },
  ) {
    this.rules = propertyRules(fine, options.rules);
    const bulk = bulkRock(fine);
    const { grid, active, porosity, poreVolume } = bulk;
    this.bulk = bulk;
    ({ rock: this.rock, faults: this.faults } = moveFaults(bulk, blocks));
    this.filled = integrateBlocks(grid, blocks, active ?? new Uint8Array(bulk.permeability.xx.length).fill(1));
    const pores = porosity && integrateBlocks(grid, blocks, porosity);
    const least = this.filled.map((volume, block) =>
      Math.max(LEAST_ROCK * volume, Math.min(volume, PORE_ROOM * (pores?.[block] ?? 0))),
    );
    const fitted = fittedGrid(grid, blocks, { active, least, flat: options.flatCells });
    this.grid = active ? bridgedGrid(grid, fitted, this.blockOf, this.filled) : fitted;
    const volumes = cellVolumes(this.grid);
    const overflows = pores?.some((volume, block) => volume > (1 + 1e-12) * volumes[block]);
    this.pores = {
      porosity: pores?.map((volume, block) => Math.min(1, volume / volumes[block] || 0)),
      poreVolume: poreVolume ? this.sum(poreVolume) : overflows ? pores : undefined,
    };
    this.byPair = Boolean(fine.connections) && !options.transmissibilities;
    this.barriers = barriersOf(space, this.rock, blocks, this.byPair);
  }

  /** For each fine cell, the block that it lies in. */
  get blockOf(): Int32Array {
    this.cellBlocks ??= blockOfCells(this.blocks);
    return this.cellBlocks;
  }

  /** The sum of a cell array over each block. */
  sum(values: Float64Array): Float64Array {
    const { blockOf } = this;
    const sums = new Float64Array(blockCount(this.blocks));
    for (let cell = 0; cell < values.length; cell++) sums[blockOf[cell]] += values[cell];
    return sums;
  }

  /** The coarse bulk rock with these permeabilities. It keeps the pore volume; a block is active if any of its cells is. */
  model(permeability: ModelOptions["permeability"]): Model {
    const { unit, unitSystem } = this.fine;
    const { grid, faults, filled: active } = this;
    const options = { grid, permeability, unit, unitSystem, active, faults, ...this.pores };
    const model = createModel(options);
    return this.barriers ? createModel({ ...options, ...coarseBarriers(this.space, this.barriers, model) }) : model;
  }

  /** The share of each block that is net rock: of its active cells, or with the weight `net` of its whole volume. */
  netShares(): Float64Array | undefined {
    const { netToGross } = this.fine;
    const { grid, active } = this.bulk;
    const whole = this.options.weight === "net" && active;
    if (!netToGross && !whole) return undefined;
    const counted = netToGross?.map((share, cell) => share * (active?.[cell] ?? 1));
    const net = counted ? integrateBlocks(grid, this.blocks, counted) : this.filled;
    const gross = whole ? cellVolumes(this.grid) : this.filled;
    const { porosity } = this.pores;
    // Never so low that the porosity would pass 1.
    return net.map((volume, block) => Math.max(volume / gross[block] || 1, porosity?.[block] ?? 0));
  }

  /** A coarse bulk rock as users get it: with its net-to-gross taken back out, and with the further arrays. */
  finish(coarse: Model): Model {
    const { rules } = this;
    if (rules.length > 0) this.properties ??= coarseProperties(this.fine, rules, this.blockOf, blockCount(this.blocks));
    const whole = { ...coarse, ...(this.properties && { properties: this.properties }) };
    const netToGross = this.netShares();
    if (!netToGross) return whole;
    const { permeability, porosity } = scaleByNet(
      coarse,
      netToGross.map((share) => 1 / share),
    );
    return { ...whole, permeability, porosity: porosity?.map((value) => Math.min(1, value)), netToGross };
  }
}
