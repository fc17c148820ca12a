// The last step of a fit: small changes to the rock and the well indices, until the wells have their fine rates.

import type { Workspace } from "../../src/kernels/workspace.ts";
import { axisOf } from "../../src/model/sides.ts";
import type { Terminal } from "../../src/solve/circuit.ts";
import { minimize } from "../../src/solve/lbfgs.ts";
import type { FineRock } from "../network/fine-rock.ts";
import { RockNetwork } from "../network/rock-network.ts";
import { total } from "../network/terminals.ts";
import { between, type Experiment, FIXED, type FitRock, faceWeights, misfitOf, terminalAt } from "./misfit.ts";
import { CLOSE_ENOUGH, onSide } from "./sides.ts";
import { caseDrive, coarseSide, isLone, sweepIndices, type WellSet } from "./well-set.ts";
import { drawdownRates, LaterWells, LEAST_INDEX, MOST_INDEX } from "./wells.ts";

export interface Polished {
  readonly x: Float64Array;
  /** The wells of the set, in the coarse model. */
  readonly wells: readonly Terminal[];
}

/** The weight of the mean squared change beside the misfit. It keeps the fit from buying little with much. */
const PRIOR = 0.003;
const EVALUATIONS = 60;

function networkAt(space: Workspace, { faces }: FitRock, x: Float64Array): RockNetwork {
  return new RockNetwork(space, { ...faces, weight: faceWeights(faces, x) });
}

interface WellUnknowns {
  readonly experiment: Experiment;
  readonly lower: readonly number[];
  readonly upper: readonly number[];
}

/** The wells' indices as further unknowns, after those of the rock. */
async function wellUnknowns(space: Workspace, rock: FitRock, start: Float64Array, set: WellSet): Promise<WellUnknowns> {
  const { flow } = set;
  const sides = (flow?.sides ?? []).map((side) => onSide(rock, axisOf(side.side), coarseSide(rock.model, side)));
  const first = await space.scope((scratch) =>
    sweepIndices(
      scratch,
      set,
      networkAt(scratch, rock, start),
      sides.map((side) => terminalAt(side, start)),
    ),
  );
  let next = start.length;
  const wells = first.map((well, n) => ({
    ...well,
    unknowns: set.wells[n].blocks.map(() => (isLone(set, n) ? FIXED : next++)),
  }));
  const limits = (share: number): number[] =>
    set.wells.flatMap(({ sums }, n) =>
      isLone(set, n) ? [] : Array.from(sums, (sum, c) => Math.log((share * sum) / first[n].conductances[c]) || 0),
    );
  const own = flow && {
    drive: caseDrive(rock.model, flow),
    rates: [...flow.wellRates.map(total), ...flow.sides.map(({ rate }) => rate)],
  };
  const experiment = { terminals: [...wells, ...sides], exchanges: set.exchanges, own };
  return { experiment, lower: limits(LEAST_INDEX), upper: limits(MOST_INDEX) };
}

/** Changes the unknowns from `start` on as little as will match the wells, and keep the flows between the sides. */
export async function polish(
  space: Workspace,
  fine: FineRock,
  rock: FitRock,
  start: Float64Array,
  { set, sides }: { readonly set: WellSet; readonly sides: readonly Experiment[] },
): Promise<Polished> {
  const indices = await wellUnknowns(space, rock, start, set);
  const { terminals } = indices.experiment;
  const alone = set.alone.map(({ wells: [a, b], rate }) => ({
    ...between(terminals[a], terminals[b], rate),
    weight: 1 / set.alone.length,
  }));
  const experiments = [...sides, indices.experiment, ...alone];
  const lower = Float64Array.from([...rock.lower, ...indices.lower]);
  const upper = Float64Array.from([...rock.upper, ...indices.upper]);
  const origin = lower.map((_, n) => start[n] ?? 0);
  const misfit = misfitOf(space, rock.faces, experiments);
  const prior = PRIOR / origin.length;
  const objective = async (x: Float64Array, gradient: Float64Array): Promise<number> => {
    let value = await misfit(x, gradient);
    for (let n = 0; n < x.length; n++) {
      value += prior * (x[n] - origin[n]) ** 2;
      gradient[n] += 2 * prior * (x[n] - origin[n]);
    }
    return value;
  };
  const { x } = await minimize(objective, origin, {
    evaluations: EVALUATIONS,
    lower,
    upper,
    enough: CLOSE_ENOUGH,
    onProgress: (fraction) => space.task.advance("fitting the wells", fraction),
  });
  const wells = terminals.slice(0, set.wells.length).map((well) => terminalAt(well, x));
  await space.scope(async (scratch) => {
    const lone = set.wells.flatMap((well, n) => (isLone(set, n) ? { well, n } : []));
    if (lone.length === 0) return;
    const later = new LaterWells(scratch, fine, networkAt(scratch, rock, x));
    for (const { well, n } of lone) wells[n] = await later.fit(well, await drawdownRates(scratch, fine, well));
  });
  return { x: x.slice(0, start.length), wells };
}
