import { couplingsOf } from "../src/discretize/couplings.ts";
import { twoPointWells } from "../src/flow/darcy/two-point.ts";
import type { FlowProblem } from "../src/flow/problem/problem.ts";
import { withWorkspace } from "../src/kernels/workspace.ts";
import { bulkRock } from "../src/mesh/bulk.ts";
import { poreVolumes } from "../src/mesh/volumes.ts";
import { InputError } from "../src/model/errors.ts";
import { describeCell, perAxis, position } from "../src/model/grid.ts";
import type { Model } from "../src/model/model.ts";
import type { RunOptions } from "../src/model/task.ts";
import { caseWarnings } from "./check/verdict.ts";
import { checkAddWellsOptions } from "./check-options.ts";
import { type BlockOptions, blocksOf } from "./coarse/block-options.ts";
import { inUnitsOf } from "./coarse/same-units.ts";
import type { WellIndex } from "./global/global.ts";
import { drawdownRates, LaterWells, WellInBlocks } from "./global/wells.ts";
import { FineRock } from "./network/fine-rock.ts";
import { RockNetwork } from "./network/rock-network.ts";

export interface AddWellsOptions extends Pick<BlockOptions, "edges">, RunOptions {
  /** A flow problem on the fine model. Only its wells' places and indices count, not their rates or pressures. */
  readonly case: FlowProblem;
}

export interface AddWellsResult {
  /** The rates are those of each well alone at a pressure of 1, while it drains the rock around it. */
  readonly wellIndices: readonly WellIndex[];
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

/**
 * Well indices for further wells in a finished coarse model, which stays as it is. Each well takes one fine solve. The
 * blocks are even unless `edges` are given. Throws an InputError if the two models do not belong together.
 */
export function addWells(model: Model, given: Model, options: AddWellsOptions): Promise<AddWellsResult> {
  return withWorkspace(options, async (space) => {
    checkAddWellsOptions(space.task, options);
    const coarse = bulkRock(inUnitsOf(model, given));
    const { cells } = coarse.grid;
    FineRock.requireRoom(space, model);
    const fine = new FineRock(space, bulkRock(model), blocksOf(model.grid, { coarse: cells, edges: options.edges }));
    requireSameBlocks(fine, coarse);
    const wells = twoPointWells(space, fine.model, options.case);
    if (wells.length === 0) throw new InputError("The case has no wells. List those to add under wells.");
    const later = new LaterWells(space, fine, new RockNetwork(space, couplingsOf(space, coarse)));
    const wellIndices: WellIndex[] = [];
    for (const well of wells) {
      const inBlocks = new WellInBlocks(fine.view, well);
      const wanted = await drawdownRates(space, fine, inBlocks, `fine flow: ${well.name}`);
      const terminal = await later.fit(inBlocks, wanted);
      const rates = await later.rates(terminal);
      for (const [n, block] of inBlocks.blocks.entries()) {
        const cell = perAxis((axis) => position(cells, block)[axis] + 1);
        wellIndices.push({ well: well.name, cell, index: terminal.conductances[n], fine: wanted[n], coarse: rates[n] });
      }
    }
    space.task.warn(...caseWarnings(wellIndices, Boolean(coarse.connections)));
    return { wellIndices, warnings: space.task.warnings };
  });
}
