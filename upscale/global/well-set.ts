// The wells of a case, and the sides that it opens, as one experiment to fit to. Each has one fine flow, which holds it
// at 1 and the others at 0, so the fit serves any pressures and any choice among the wells.
import type { FineWell } from "../../src/flow/darcy/two-point.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import type { Model } from "../../src/model/model.ts";
import type { Drive, Terminal } from "../../src/solve/circuit.ts";
import type { FineRock } from "../network/fine-rock.ts";
import type { RockNetwork } from "../network/rock-network.ts";
import { contactRates, sideTerminal, total } from "../network/terminals.ts";
import type { CaseFlow, OpenSide } from "./case-flow.ts";
import { exchangesOf, ratesOf } from "./exchanges.ts";
import { type WellInBlocks, wellsInBlocks } from "./wells.ts";

export interface WellSet {
  readonly names: readonly string[];
  readonly wells: readonly WellInBlocks[];
  /** For each well, its rate into each of its blocks in its own flow. */
  readonly ownRates: readonly Float64Array[];
  /** Between the wells and then the open sides; see `exchangesOf`. */
  readonly exchanges: readonly Float64Array[];
  /** Rates between two wells with all others taken out of the rock. */
  readonly alone: readonly PairAlone[];
  readonly flow?: CaseFlow;
}

export interface PairAlone {
  readonly wells: readonly [number, number];
  readonly rate: number;
}

const SWEEPS = 6;
/** All the pairs of nine wells. */
const MOST_PAIRS = 36;

/**
 * A shut well that is open to several cells still joins them, and can hide a wrong vertical conductance. So pairs are
 * fitted without the others too: each well with the next, and then with those further on, as far as the size allows.
 */
async function pairsAlone(space: Workspace, fine: FineRock, wells: readonly FineWell[]): Promise<PairAlone[]> {
  const count = wells.length;
  if (count < 3 || wells.every(({ cells }) => cells.length === 1)) return [];
  const wanted = Math.min((count * (count - 1)) / 2, fine.affordable(count, MOST_PAIRS));
  const pairs: PairAlone[] = [];
  for (let n = 0; n < wanted; n++) {
    const [a, b] = [n % count, (n + 1 + Math.floor(n / count)) % count];
    pairs.push({
      wells: [a, b],
      rate: await fine.network.rateBetween(wells[a], wells[b], { settling: fine.settling(1e-5) }),
    });
    await space.task.advance("fine flows between pairs of wells", (n + 1) / wanted);
  }
  return pairs.filter(({ rate }) => rate > 0);
}

const unitDrive = (count: number, held: number): Drive => ({
  pressures: Array.from({ length: count }, (_, n) => Number(n === held)),
});

export async function observeWells(
  space: Workspace,
  fine: FineRock,
  given: readonly FineWell[],
  flow?: CaseFlow,
): Promise<WellSet> {
  const wells = wellsInBlocks(space, fine, given);
  const terminals = [...given, ...(flow?.sides ?? []).map((side) => side.fine)];
  const alone = await pairsAlone(space, fine, given);
  return space.scope(async (scratch) => {
    const circuit = fine.network.circuit(scratch, terminals);
    const [rates, ownRates]: Float64Array[][] = [[], []];
    for (const [n, terminal] of terminals.entries()) {
      const drive = unitDrive(terminals.length, n);
      const joined = terminals.some((other) => other !== terminal && fine.network.joins(terminal, other));
      const pressure = joined ? (await circuit.solve(drive, { settling: 1e-10 })).pressure : undefined;
      rates.push(pressure ? ratesOf(terminals, drive, pressure) : new Float64Array(terminals.length));
      if (n < wells.length)
        ownRates.push(wells[n].gather(pressure ? contactRates(terminal, 1, pressure) : given[n].conductances));
      await space.task.advance("fine flows of the wells", (n + 1) / terminals.length);
    }
    return { names: given.map(({ name }) => name), wells, ownRates, exchanges: exchangesOf(rates), alone, flow };
  });
}

/** Whether a well can exchange fluid with no other well or side, so that the set says nothing of it. */
export function isLone({ exchanges }: WellSet, well: number): boolean {
  return total(exchanges[well]) === 0;
}

export function coarseSide(coarse: Model, { side, pressures }: OpenSide): Terminal {
  return sideTerminal(coarse, [side], ({ cell }) => pressures.has(cell));
}

/** The case's flow on a coarse model: the wells at the fine potentials, the sides at the fine mean pressures. */
export function caseDrive(coarse: Model, { potentials, sides, source }: CaseFlow): Drive {
  const onSides = sides.map((side) =>
    Array.from(coarseSide(coarse, side).cells, (block) => side.pressures.get(block) ?? 0),
  );
  return { pressures: [...potentials, ...onSides], source };
}

/** First indices: from the sums of the fine ones, each is multiplied a few times by its fine over its coarse rate. */
export async function sweepIndices(
  space: Workspace,
  set: WellSet,
  network: RockNetwork,
  sides: readonly Terminal[],
): Promise<Terminal[]> {
  let wells = set.wells.map((well) => well.coarse(well.sums));
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    const terminals = [...wells, ...sides];
    wells = await space.scope(async (scratch) => {
      const circuit = network.circuit(scratch, terminals);
      const swept: Terminal[] = [];
      for (const [n, well] of set.wells.entries()) {
        const terminal = terminals[n];
        const joined = terminals.some((other) => other !== terminal && network.joins(terminal, other));
        if (isLone(set, n) || !joined) {
          swept.push(terminal);
          continue;
        }
        const { pressure } = await circuit.solve(unitDrive(terminals.length, n), { settling: 1e-8 });
        // A block that no other well drains shows no drop, and keeps its index.
        const indices = well.blocks.map((block, c) =>
          1 - pressure[block] > 1e-6 ? set.ownRates[n][c] / (1 - pressure[block]) : terminal.conductances[c],
        );
        swept.push(well.coarse(indices));
      }
      return swept;
    });
  }
  return wells;
}
