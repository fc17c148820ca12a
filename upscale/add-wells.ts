import { twoPointWells } from "../src/flow/darcy/two-point.ts";
import type { FlowProblem } from "../src/flow/problem/problem.ts";
import { type Workspace, withWorkspace } from "../src/kernels/workspace.ts";
import { bulkRock } from "../src/mesh/bulk.ts";
import { poreVolumes } from "../src/mesh/volumes.ts";
import { InputError } from "../src/model/errors.ts";
import { describeCell, perAxis, position } from "../src/model/grid.ts";
import type { Model } from "../src/model/model.ts";
import type { RunOptions } from "../src/model/task.ts";
import type { Terminal } from "../src/solve/circuit.ts";
import { laterWellWarnings } from "./check/verdict.ts";
import { checkAddWellsOptions } from "./check-options.ts";
import { type BlockOptions, blocksOf } from "./coarse/block-options.ts";
import { inUnitsOf } from "./coarse/same-units.ts";
import type { WellIndex } from "./global/global.ts";
import { drawdownRates, LaterWells, wellsInBlocks } from "./global/wells.ts";
import { FineRock } from "./network/fine-rock.ts";
import { RockNetwork } from "./network/rock-network.ts";
import { contactRates } from "./network/terminals.ts";

export interface AddWellsOptions extends Pick<BlockOptions, "edges">, RunOptions {
  /** A flow problem on the fine model. Only its wells' places and indices count, not their rates or pressures. */
  readonly case: FlowProblem;
}

export interface AddWellsResult {
  /** The rates are those of a flow that checks the fit, with the wells at pressures of 1 and 0 in turn. */
  readonly wellIndices: readonly WellIndex[];
  /** True for a single well. Its rates are then those that it was fitted to, as it drains the rock alone. */
  readonly fitted: boolean;
  readonly warnings: readonly string[];
}

/** Pore volumes that a file has rounded still agree to this share of the largest. */
const SAME_VOLUME = 1e-4;

/** Refuses a coarse model that was not made from this fine one with these edges, as far as the pore volumes show. */
function requireSameBlocks(fine: FineRock, coarse: Model): void {
  const [inCells, inBlocks] = [poreVolumes(fine.model), poreVolumes(coarse)];
  if (!inCells || !inBlocks) return;
  const sums = new Float64Array(inBlocks.length);
  for (let cell = 0; cell < inCells.length; cell++) sums[fine.view.blockOf[cell]] += inCells[cell];
  const slack = SAME_VOLUME * sums.reduce((most, sum) => Math.max(most, sum), 0);
  const block = sums.findIndex((sum, n) => Math.abs(sum - inBlocks[n]) > slack);
  if (block < 0) return;
  throw new InputError(
    `The coarse model does not fit the fine one: its ${describeCell(coarse.grid.cells, block)} has a pore volume of ` +
      `${inBlocks[block].toPrecision(5)}, and the fine cells there have ${sums[block].toPrecision(5)}. ` +
      "Give the fine model and the block edges that it was made with.",
  );
}

/** The rate into each cell of each well, with the wells at pressures of 1 and 0 in turn. */
function mutualRates(space: Workspace, network: RockNetwork, wells: readonly Terminal[]): Promise<Float64Array[]> {
  const pressures = wells.map((_, n) => 1 - (n % 2));
  return space.scope(async (scratch) => {
    const { pressure } = await network.circuit(scratch, wells).solve({ pressures }, { settling: 1e-10 });
    return wells.map((well, n) => contactRates(well, pressures[n], pressure));
  });
}

/**
 * Well indices for further wells in a finished coarse model, which stays as it is. Each well takes one fine solve,
 * and one more checks them together. The
 * blocks are even unless `edges` are given. Throws an InputError if the two models do not belong together.
 */
export function addWells(model: Model, finished: Model, options: AddWellsOptions): Promise<AddWellsResult> {
  return withWorkspace(options, async (space) => {
    checkAddWellsOptions(space.task, options);
    const coarse = bulkRock(inUnitsOf(model, finished));
    const { cells } = coarse.grid;
    FineRock.requireRoom(space, model);
    const fine = new FineRock(space, bulkRock(model), blocksOf(model.grid, { coarse: cells, edges: options.edges }));
    requireSameBlocks(fine, coarse);
    const given = twoPointWells(space, model, options.case);
    if (given.length === 0) throw new InputError("The case has no wells. List those to add under wells.");
    const network = RockNetwork.of(space, coarse);
    const later = new LaterWells(space, fine, network);
    const wells = wellsInBlocks(space, fine, given);
    const terminals: Terminal[] = [];
    let wanted: Float64Array[] = [];
    for (const [n, well] of wells.entries()) {
      wanted.push(await drawdownRates(space, fine, well, `fine flow: ${given[n].name}`));
      terminals.push(await later.fit(well, wanted[n]));
    }
    const fitted = wells.length === 1;
    if (!fitted) wanted = (await mutualRates(space, fine.network, given)).map((rates, n) => wells[n].gather(rates));
    const got = fitted ? [await later.rates(terminals[0])] : await mutualRates(space, network, terminals);
    const wellIndices = wells.flatMap(({ blocks }, n) =>
      blocks.map((block, c) => ({
        well: given[n].name,
        cell: perAxis((axis) => position(cells, block)[axis] + 1),
        index: terminals[n].conductances[c],
        fine: wanted[n][c],
        coarse: got[n][c],
      })),
    );
    space.task.warn(...laterWellWarnings(wellIndices));
    return { wellIndices, fitted, warnings: space.task.warnings };
  });
}
