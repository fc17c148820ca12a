// A well's indices in the coarse model, fitted to one fine flow.
import type { FineWell } from "../../src/flow/darcy/two-point.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import { extent } from "../../src/model/grid.ts";
import type { Circuit, Terminal } from "../../src/solve/circuit.ts";
import type { BlockView } from "../network/block-view.ts";
import type { FineRock } from "../network/fine-rock.ts";
import type { RockNetwork } from "../network/rock-network.ts";
import { contactRates, total } from "../network/terminals.ts";
import { NO_BLOCK } from "../network/territories.ts";

/** A block's centre lies further from the well than a fine cell's, so its index is seldom above the sum of theirs. */
export const MOST_INDEX = 10;
/** A simulator takes an index of 0 as one that was not given, so none falls below this share of that sum. */
export const LEAST_INDEX = 1e-6;

/** A fine well, with the blocks that it is open to. */
export class WellInBlocks {
  readonly blocks: readonly number[];
  /** For each block, the sum of the fine indices. */
  readonly sums: Float64Array;
  /** Whether it lies wholly in rock that no block stands for. */
  readonly stranded: boolean;
  /** For each fine cell of the well, its place in `blocks`; -1 in a pocket that the coarse model lacks. */
  private readonly places: readonly number[];

  constructor(
    view: BlockView,
    readonly fine: Terminal,
  ) {
    const cells = Array.from(fine.cells);
    const owned = cells.some((cell) => view.ownerOf[cell] !== NO_BLOCK);
    this.stranded = !owned;
    const owners = cells.map((cell) => (owned ? view.ownerOf : view.blockOf)[cell]);
    this.blocks = [...new Set(owners)].filter((block) => block !== NO_BLOCK);
    this.places = owners.map((block) => this.blocks.indexOf(block));
    this.sums = this.gather(fine.conductances);
  }

  /** Adds up a value of each fine cell by block. */
  gather(values: ArrayLike<number>): Float64Array {
    const sums = new Float64Array(this.blocks.length);
    for (const [n, place] of this.places.entries()) if (place >= 0) sums[place] += values[n];
    return sums;
  }

  /** The well in the coarse model, with these indices held within their limits. */
  coarse(indices: ArrayLike<number>): Terminal {
    const conductances = this.sums.map((sum, n) =>
      Math.min(MOST_INDEX * sum, Math.max(LEAST_INDEX * sum, indices[n] || 0)),
    );
    return { cells: this.blocks, conductances };
  }
}

export function wellsInBlocks({ task }: Workspace, { view }: FineRock, wells: readonly FineWell[]): WellInBlocks[] {
  return wells.map((well) => {
    const inBlocks = new WellInBlocks(view, well);
    if (inBlocks.stranded) {
      task.warn(
        `${well.name} lies in sealed rock that has no block of its own, so its indices are not fitted. Use more blocks there.`,
      );
    }
    return inBlocks;
  });
}

/** A well alone drains the rock around it, out to about this many times the model's width. */
const DRAINAGE_RADIUS = 2;
const SWEEPS = 6;
const COARSE_SETTLING = 1e-10;

/** Every cell leaks to a pressure of 0 by its weight, as storage does in one long time step. */
function drainage({ model }: FineRock, weights: Float64Array, owners?: Int32Array): Terminal {
  const [length, width] = extent(model.grid).toSorted((a, b) => b - a);
  const perWeight = 1 / (DRAINAGE_RADIUS ** 2 * length * width);
  const conductances = weights.map((weight, n) => (owners?.[n] === NO_BLOCK ? 0 : perWeight * weight));
  return { cells: new Int32Array(weights.length).map((_, n) => n), conductances };
}

/** The rate into each of its blocks when the well alone is held at 1. This is its one fine solve. */
export function drawdownRates(
  space: Workspace,
  fine: FineRock,
  well: WellInBlocks,
  stage?: string,
): Promise<Float64Array> {
  const { view } = fine;
  const leak = space.remember([drainage, fine], () => drainage(fine, view.weights, view.ownerOf));
  return space.scope(async (scratch) => {
    const circuit = fine.network.circuit(scratch, [well.fine, leak]);
    const { pressure } = await circuit.solve({ pressures: [1, 0] }, { settling: fine.settling(1e-6), stage });
    return well.gather(contactRates(well.fine, 1, pressure));
  });
}

/** Fits wells one by one to a finished coarse model, which they leave as it is. It lasts as long as its workspace. */
export class LaterWells {
  private readonly leak: Terminal;
  private readonly drained: Circuit;

  constructor(
    space: Workspace,
    fine: FineRock,
    private readonly coarse: RockNetwork,
  ) {
    this.leak = drainage(fine, fine.view.blockWeights);
    this.drained = coarse.circuit(space, [this.leak]);
  }

  /** The coarse twin of `drawdownRates`. */
  async rates(well: Terminal): Promise<Float64Array> {
    let rates: Float64Array = new Float64Array(well.cells.length);
    const onPressure = (pressure: Float64Array): void => {
      rates = contactRates(well, 1, pressure);
    };
    await this.coarse.rateBetween(well, this.leak, { settling: COARSE_SETTLING, onPressure });
    return rates;
  }

  /** `rates` are the well's `drawdownRates`. */
  async fit(well: WellInBlocks, rates: Float64Array): Promise<Terminal> {
    if (well.stranded) return well.coarse(well.sums);
    const source = new Float64Array(this.coarse.cells);
    for (const [n, block] of well.blocks.entries()) if (this.leak.conductances[block] > 0) source[block] = rates[n];
    // The fine rates give these block pressures, and each index must carry its rate from the well down to them.
    const { pressure } = await this.drained.solve({ pressures: [0], source }, { settling: COARSE_SETTLING });
    const wanted = well.blocks.map((block, n) => rates[n] / Math.max(0, 1 - pressure[block]));
    let terminal = well.coarse(wanted);
    const limited = wanted.filter((index, n) => index > terminal.conductances[n]).length;
    // Where some indices are at their limit, the others make up the well's rate.
    for (let sweep = 0; limited > 0 && limited < wanted.length && sweep < SWEEPS; sweep++) {
      const lack = total(rates) / total(await this.rates(terminal));
      if (!(Math.abs(lack - 1) > 1e-3)) break;
      terminal = well.coarse(Array.from(terminal.conductances, (index) => index * lack ** 2));
    }
    return terminal;
  }
}
