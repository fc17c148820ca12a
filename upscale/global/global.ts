import { transmissibilitiesOf } from "../../src/discretize/transmissibility.ts";
import type { FlowProblem } from "../../src/flow/problem/problem.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import { integrateBlocks } from "../../src/mesh/blocks.ts";
import { ComputationError } from "../../src/model/errors.ts";
import { AXES, type Axis, perAxis, position, type Triple } from "../../src/model/grid.ts";
import { diagonalOf, type Model } from "../../src/model/model.ts";
import type { FineFlows } from "../check/check.ts";
import { AXIS_FLOWS, linearFlows } from "../check/trial-flows.ts";
import { runTrial } from "../check/trial-run.ts";
import { type CaseFlow, observeCase } from "./case-flow.ts";
import { type Fit, Fitter, type Observed } from "./fit.ts";
import { fromSides, sideRates, velocityOverGradient } from "./observe.ts";

export interface GlobalOptions {
  /** A steady flow problem on the fine model to fit as well. Its wells get coarse well indices. */
  readonly case?: FlowProblem;
  /** Whether to fit a transmissibility for every coarse face too. */
  readonly transmissibilities?: boolean;
}

export interface WellIndex {
  readonly well: string;
  /** The coarse cell, counted from 1. */
  readonly cell: Triple<number>;
  /** Permeability times length, in the model's units. */
  readonly index: number;
  /** The rate into this cell in each model, at the fine bottom-hole pressures and a viscosity of 1. Both are fitted. */
  readonly fine: number;
  readonly coarse: number;
}

export interface GlobalResult {
  readonly model: Model;
  readonly factors: Triple<number>;
  /** The same, with a multiplier on every face. */
  readonly multiplied?: Model;
  readonly transmissibilities?: Triple<Float64Array>;
  readonly wellIndices?: readonly WellIndex[];
}

/** Where the fine flow turns a corner inside a block that has no straight path, it starts at this share of its mean. */
const DETOUR = 0.1;

/** Mean velocity over mean gradient, within the block's harmonic and arithmetic means; where there is no flow, `local`. */
function firstGuess(
  { model, blocks }: FineFlows,
  axis: Axis,
  ratios: Float64Array,
  carried: Float64Array,
  coarse: Model,
): Float64Array {
  const local = diagonalOf(coarse.permeability)[axis];
  const k = diagonalOf(model.permeability)[axis];
  const volumes = integrateBlocks(
    model.grid,
    blocks,
    k.map(() => 1),
  );
  const [sums, resistances, open] = [k, k.map((value) => 1 / value), k.map(Math.sign)].map((values) =>
    integrateBlocks(model.grid, blocks, values),
  );
  const noise = 1e-9 * carried.reduce((most, flux) => Math.max(most, flux), 0);
  return ratios.map((ratio, block) => {
    const [harmonic, arithmetic] = [volumes[block] / resistances[block] || 0, sums[block] / volumes[block]];
    if (!(carried[block] > noise) || coarse.active?.[block] === 0) return local[block];
    if (ratio > 0 && ratio < Infinity)
      return Math.min(arithmetic, Math.max(harmonic, (ratio * open[block]) / volumes[block]));
    return local[block] || DETOUR * arithmetic;
  });
}

function wellIndicesOf(space: Workspace, own: CaseFlow, { model, indices }: Fit): Promise<WellIndex[]> {
  return runTrial(space, own.setUp(model, indices), undefined, (run) => {
    const pressure = run.pressure();
    return own.perforations.map(({ well, block, potential, rate }, n) => ({
      well,
      cell: perAxis((axis) => position(model.grid.cells, block)[axis] + 1),
      index: indices[n],
      fine: rate,
      coarse: indices[n] * (potential - pressure[block]),
    }));
  });
}

/**
 * Block permeabilities that make a two-point simulator reproduce fine flows. `local` is the coarse model from sealed
 * two-point solves of each block, whose values stay wherever those flows do not reach.
 */
export async function upscaleGlobally(
  space: Workspace,
  fine: FineFlows,
  local: Model,
  options: GlobalOptions,
): Promise<GlobalResult> {
  const { blocks } = fine;
  const { case: problem } = options;
  const own = problem && (await space.scope((scratch) => observeCase(scratch, fine.model, blocks, problem)));
  const observed: Observed[] = [];
  const guesses: Float64Array[] = [];
  for (const [n, flow] of [...AXIS_FLOWS, ...linearFlows(blocks)].entries()) {
    await fine.run(flow, (run) => {
      const fineRates = run.rates();
      const rates = sideRates(blocks, fineRates);
      observed.push({ flow, energy: run.energy, rates });
      const axis = AXES.at(n);
      if (axis === undefined) return;
      if (!fineRates) {
        guesses.push(diagonalOf(local.permeability)[axis]);
        return;
      }
      const carried = fromSides(axis, rates, (low, high) => Math.max(Math.abs(low), Math.abs(high)));
      guesses.push(firstGuess(fine, axis, velocityOverGradient(fine.model, blocks, axis, fineRates), carried, local));
    });
  }
  const [xx, yy, zz] = guesses;
  const start = {
    model: { ...local, permeability: { xx, yy, zz } },
    indices: own?.perforations.map((open) => open.fineIndex) ?? [],
  };
  const fitter = new Fitter(space, start.model, observed, own);
  const plain = await fitter.finish(await fitter.blocks(start));
  const block = plain.model.permeability.xx.findIndex(
    (_, n) => !diagonalOf(plain.model.permeability).every((k) => Number.isFinite(k[n])),
  );
  if (block >= 0)
    throw new ComputationError(`The fit gave block ${block + 1} no finite permeability. Use the method flow.`);
  const multiplied = options.transmissibilities ? await fitter.finish(await fitter.faces(plain)) : undefined;
  return {
    model: plain.model,
    factors: plain.factors,
    multiplied: multiplied?.model,
    transmissibilities: multiplied && transmissibilitiesOf(space, multiplied.model, false),
    wellIndices: own && (await wellIndicesOf(space, own, multiplied ?? plain)),
  };
}
