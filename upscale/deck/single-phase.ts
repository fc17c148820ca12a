// The single-phase upscaling of a deck's rock and wells, from which a coarse deck starts.
import { transmissibilityScale } from "../../src/flow/two-phase/deck-rock.ts";
import { deckWells } from "../../src/flow/two-phase/deck-wells.ts";
import type { FloodConnections, FloodWell } from "../../src/flow/two-phase/flood.ts";
import type { ParsedDeck } from "../../src/io/deck/deck.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import { cellCount } from "../../src/model/grid.ts";
import { blocksOf } from "../coarse/block-options.ts";
import { NO_BLOCK } from "../network/territories.ts";
import { type UpscaleOptions, type UpscaleResult, upscaleIn } from "../upscale.ts";
import type { BlockConnections, CoarseDeck } from "./coarse-deck.ts";
import { KEPT_REGIONS } from "./regions.ts";

export type FirstFit = Pick<CoarseDeck, "blocks" | "ownerOf" | "model" | "wells" | "connections">;

/** One connection for each well and block. It has the sum of the fine factors unless `fitted` gives one. */
function joinConnections(
  fine: FloodConnections,
  ownerOf: Int32Array,
  fitted: (well: number, block: number) => number | undefined,
): BlockConnections {
  const numbers = new Map<string, number>();
  const parents = fine.cell.map((cell, n) => {
    const key = `${fine.well[n]} ${ownerOf[cell]}`;
    if (!numbers.has(key)) numbers.set(key, numbers.size);
    return numbers.get(key) as number;
  });
  const [well, cell] = [0, 1].map(() => new Int32Array(numbers.size));
  const sums = new Float64Array(numbers.size);
  for (const [n, parent] of parents.entries()) {
    well[parent] = fine.well[n];
    cell[parent] = ownerOf[fine.cell[n]];
    sums[parent] += fine.factor[n];
  }
  return { well, cell, sums, parents, factor: sums.map((sum, n) => fitted(well[n], cell[n]) ?? sum) };
}

/**
 * A group shares its rate by its wells' potentials, which go as their connection factors, whatever the rock around them
 * does. So the wells under a group's control keep the proportions of their fine factors, with the mean fitted scale.
 */
function inFineProportions(
  { schedule }: ParsedDeck,
  wells: readonly FloodWell[],
  joined: BlockConnections,
): BlockConnections {
  const { well, sums } = joined;
  const factor = joined.factor.slice();
  for (const injects of [true, false]) {
    const states = schedule.periods.flatMap((period) => period.wells);
    const names = new Set(
      states.filter(({ control }) => control?.injects === injects && control.byGroup).map(({ name }) => name),
    );
    const shared = [...well.keys()].filter((n) => names.has(wells[well[n]].name));
    const [fitted, fine] = [joined.factor, sums].map((values) => shared.reduce((sum, n) => sum + values[n], 0));
    for (const n of shared) factor[n] = (sums[n] * fitted) / fine;
  }
  return { ...joined, factor };
}

export async function fitSinglePhase(
  space: Workspace,
  deck: ParsedDeck,
  options: UpscaleOptions,
): Promise<{ first: FirstFit; rock: UpscaleResult }> {
  const { wells, connections } = deckWells(deck.schedule);
  const scale = transmissibilityScale(deck);
  const connected = [...new Set(connections.well)];
  const terminals = connected.map((well) => ({
    name: wells[well].name,
    cells: connections.cell.filter((_, n) => connections.well[n] === well),
    conductances: connections.factor.filter((_, n) => connections.well[n] === well).map((factor) => factor / scale),
  }));
  const transmissibilities = (options.method ?? "global") === "global";
  const made = await upscaleIn(
    space,
    deck.model,
    { ...options, transmissibilities, keptRegions: KEPT_REGIONS },
    terminals.length > 0 ? terminals : undefined,
  );
  const { result: rock } = made;
  const ownerOf = rock.blockOf.map((block, cell) =>
    !made.ownerOf || made.ownerOf[cell] === NO_BLOCK ? block : made.ownerOf[cell],
  );
  const fitted = (well: number, block: number): number | undefined => {
    // Where the blocks are the cells, the fine factors are exact, and a fit could only add its tolerance to them.
    if (ownerOf.length === cellCount(rock.model.grid)) return undefined;
    const terminal = made.wells[connected.indexOf(well)];
    const index = terminal?.conductances[Array.from(terminal.cells).indexOf(block)];
    return index && index * scale;
  };
  const first = {
    blocks: blocksOf(deck.model.grid, { edges: rock.edges }),
    ownerOf,
    model: rock.withTransmissibilities ?? rock.model,
    wells,
    connections: inFineProportions(deck, wells, joinConnections(connections, ownerOf, fitted)),
  };
  return { first, rock };
}
