// Fits conductances so that coarse flows have the fine fluxes. The misfit is the energy of their difference, summed over
// the flows (Kohn and Vogelius 1987). It is convex in the resistances, and with the coarse pressures held its minimum is
// at conductance × sqrt(fine flux² / coarse flux²), which is never negative.
import type { Workspace } from "../../src/kernels/workspace.ts";
import { singleCells } from "../../src/mesh/blocks.ts";
import { AXES, cellCount, perAxis, type Triple } from "../../src/model/grid.ts";
import { diagonalOf, type Model } from "../../src/model/model.ts";
import { coarseRate } from "../check/check.ts";
import { AXIS_FLOWS, type TrialFlow } from "../check/trial-flows.ts";
import { runTrial } from "../check/trial-run.ts";
import type { CaseFlow } from "./case-flow.ts";
import { fromSides, type SideRates, sideRates } from "./observe.ts";

export interface Observed {
  readonly flow: TrialFlow;
  readonly energy: number;
  readonly rates: SideRates;
}

export interface Fit {
  readonly model: Model;
  /** One for each perforation of the case. */
  readonly indices: readonly number[];
}

/** How strongly each value is held to its start, which keeps the fit from chasing single flows. */
const PRIOR = 0.2;
const SWEEPS = 8;
const WELL_SWEEPS = 12;
/** The user's own flow counts as much as all the others together. */
const CASE_SHARE = 1;
/** However the fit goes, no well index or axis factor leaves its start by more than this. */
const MAX_FACTOR = 1000;
/** A block's centre lies further from the well than a fine cell's, so its index is seldom above the sum of theirs. */
const MAX_INDEX = 10;

function addSquares(sums: SideRates, rates: SideRates, weight: number): void {
  for (let n = 0; n < sums.length; n++) sums[n] += weight * rates[n] ** 2;
}

function pull(values: Float64Array, start: Float64Array, fine: Float64Array, coarse: Float64Array): Float64Array {
  return values.map((value, n) => {
    const prior = (PRIOR * (fine[n] + coarse[n])) / 2;
    const moved = value / start[n];
    return prior > 0 && value > 0 ? value * Math.sqrt((fine[n] + prior / moved) / (coarse[n] + prior * moved)) : value;
  });
}

function withDiagonal(model: Model, [xx, yy, zz]: Triple<Float64Array>): Model {
  return { ...model, permeability: { xx, yy, zz } };
}

export class Fitter {
  private readonly observed: readonly Observed[];
  private readonly target: SideRates;
  private readonly caseWeight: number;

  constructor(
    private readonly space: Workspace,
    start: Model,
    observed: readonly Observed[],
    private readonly own?: CaseFlow,
  ) {
    this.observed = observed.filter(({ energy }) => energy > 0);
    this.target = new Float64Array(6 * cellCount(start.grid));
    for (const { rates, energy } of this.observed) addSquares(this.target, rates, 1 / energy);
    const energy = own?.energy ?? 0;
    this.caseWeight = energy > 0 ? (CASE_SHARE * Math.max(1, this.observed.length)) / energy : 0;
    if (own) addSquares(this.target, own.rates, this.caseWeight);
  }

  /** Block permeabilities: each answers for the two faces of its block across its axis. */
  blocks(start: Fit): Promise<Fit> {
    const perBlock = (squares: SideRates): Triple<Float64Array> =>
      perAxis((axis) => fromSides(axis, squares, (low, high) => low + high));
    const [fine, first] = [perBlock(this.target), diagonalOf(start.model.permeability)];
    return this.sweep(start, "fitting block permeabilities", (model, squares) => {
      const coarse = perBlock(squares);
      return withDiagonal(
        model,
        perAxis((axis) => pull(diagonalOf(model.permeability)[axis], first[axis], fine[axis], coarse[axis])),
      );
    });
  }

  /** A multiplier for each face, on top of the block permeabilities. */
  faces(start: Fit): Promise<Fit> {
    const highFaces = (squares: SideRates): Triple<Float64Array> =>
      perAxis((axis) => fromSides(axis, squares, (_, high) => high));
    const fine = highFaces(this.target);
    const first = start.model.multipliers ?? perAxis(() => fine[0].map(() => 1));
    return this.sweep(start, "fitting transmissibilities", (model, squares) => {
      const coarse = highFaces(squares);
      return {
        ...model,
        multipliers: perAxis((axis) => pull((model.multipliers ?? first)[axis], first[axis], fine[axis], coarse[axis])),
      };
    });
  }

  /** Scales each axis by one factor until the three sealed rates match, then settles the well indices. */
  async finish(start: Fit): Promise<Fit & { factors: Triple<number> }> {
    const wanted = perAxis((axis) => this.observed.find(({ flow }) => flow === AXIS_FLOWS[axis])?.energy ?? 0);
    const factors: [number, number, number] = [1, 1, 1];
    let { model, indices } = start;
    for (let round = 0; round < 40; round++) {
      const ratios: number[] = [];
      for (const axis of AXES) {
        const rate = wanted[axis] > 0 ? await coarseRate(this.space, AXIS_FLOWS[axis], model) : 0;
        ratios.push(rate > 0 ? wanted[axis] / rate : 1);
      }
      if (ratios.every((ratio) => Math.abs(ratio - 1) < 1e-4)) break;
      for (const axis of AXES)
        factors[axis] = Math.min(MAX_FACTOR, Math.max(1 / MAX_FACTOR, factors[axis] * ratios[axis]));
      model = withDiagonal(
        model,
        perAxis((axis) => diagonalOf(start.model.permeability)[axis].map((k) => k * factors[axis])),
      );
    }
    for (let round = 0; indices.length > 0 && round < WELL_SWEEPS; round++)
      indices = await this.runCase({ model, indices });
    return { model, indices, factors };
  }

  private async sweep(start: Fit, stage: string, update: (model: Model, squares: SideRates) => Model): Promise<Fit> {
    let { model, indices } = start;
    for (let round = 0; round < SWEEPS; round++) {
      const squares = new Float64Array(this.target.length);
      for (const { flow, energy } of this.observed) {
        await runTrial(this.space, flow.setUp(model, singleCells(model.grid)), undefined, (run) =>
          addSquares(squares, sideRates(singleCells(model.grid), run.rates()), 1 / energy),
        );
      }
      indices = await this.runCase({ model, indices }, squares);
      model = update(model, squares);
      await this.space.task.advance(stage, (round + 1) / SWEEPS);
    }
    return { model, indices };
  }

  /** Runs the user's flow, and returns the well indices that would give the fine rates at these block pressures. */
  private async runCase({ model, indices }: Fit, squares?: SideRates): Promise<readonly number[]> {
    const { own } = this;
    if (!own) return indices;
    return runTrial(this.space, own.setUp(model, indices), undefined, (run) => {
      if (squares) addSquares(squares, sideRates(singleCells(model.grid), run.rates()), this.caseWeight);
      const pressure = run.pressure();
      return own.perforations.map(({ block, potential, rate, fineIndex }, n) => {
        const index = Math.abs(rate / (potential - pressure[block]));
        return Number.isNaN(index)
          ? indices[n]
          : Math.min(MAX_INDEX * fineIndex, Math.max(fineIndex / MAX_FACTOR, index));
      });
    });
  }
}
