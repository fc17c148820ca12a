// The method global: a coarse model fitted to flows through the whole fine one. docs/upscaling.md gives the steps.

import { couplingsOf } from "../../src/discretize/couplings.ts";
import type { FineWell } from "../../src/flow/darcy/two-point.ts";
import type { FlowProblem } from "../../src/flow/problem/problem.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import { type Axis, perAxis, position, type Triple } from "../../src/model/grid.ts";
import type { Model } from "../../src/model/model.ts";
import type { Terminal } from "../../src/solve/circuit.ts";
import type { Coarsening } from "../coarse/coarsening.ts";
import type { FineRock } from "../network/fine-rock.ts";
import { RockNetwork } from "../network/rock-network.ts";
import { contactRates } from "../network/terminals.ts";
import { AXIS_FLOWS } from "../network/trial-flows.ts";
import { observeCase } from "./case-flow.ts";
import { faceRock, withFaces } from "./face-model.ts";
import { FlowSums, fitFaces } from "./faces.ts";
import { firstPermeabilities, sealCompartments } from "./first-model.ts";
import { faceWeights } from "./misfit.ts";
import { fitPermeabilities, meanFactors, plainModel, plainRock } from "./permeabilities.ts";
import { type Polished, polish } from "./polish.ts";
import { fittedAxes, matchSides, nearSides, sideExperiments } from "./sides.ts";
import { type FitFlow, solveSources } from "./sources.ts";
import { caseDrive, coarseSide, observeWells, type WellSet } from "./well-set.ts";
import { wienerRanges } from "./wiener.ts";

export interface GlobalOptions {
  /** A steady flow problem on the fine model to fit as well. Its wells get coarse well indices. */
  readonly case?: FlowProblem;
  /** Whether to fit a transmissibility between every two blocks that touch, too. */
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
  /** Plain permeabilities. */
  readonly model: Model;
  /** For each axis, the mean factor that matched the flow between its sides; 1 if that flow was not fitted. */
  readonly factors: Triple<number>;
  readonly fittedAxes: readonly Axis[];
  /** The same model with the fitted transmissibilities, as its `connections`. */
  readonly withTransmissibilities?: Model;
  /** The wells in the last of those two models. */
  readonly wells: readonly Terminal[];
  readonly wellIndices?: readonly WellIndex[];
}

/** Runs the case's own flow on the finished model. */
function wellIndicesOf(
  space: Workspace,
  set: WellSet,
  model: Model,
  wells: readonly Terminal[],
): Promise<WellIndex[] | undefined> {
  const { flow } = set;
  return space.scope(async (scratch) => {
    if (!flow) return undefined;
    const terminals = [...wells, ...flow.sides.map((side) => coarseSide(model, side))];
    const circuit = RockNetwork.of(scratch, model).circuit(scratch, terminals);
    const { pressure } = await circuit.solve(caseDrive(model, flow), { settling: 1e-12 });
    return wells.flatMap((terminal, n) => {
      const fine = set.wells[n].gather(flow.wellRates[n]);
      const coarse = contactRates(terminal, flow.potentials[n], pressure);
      return set.wells[n].blocks.map((block, c) => ({
        well: set.names[n],
        cell: perAxis((axis) => position(model.grid.cells, block)[axis] + 1),
        index: terminal.conductances[c],
        fine: fine[c],
        coarse: coarse[c],
      }));
    });
  });
}

/**
 * `local` is the coarse model from sealed two-point solves of each block, whose values stay wherever no flow reaches.
 * `wells` are fitted like those of a case, and take their place.
 */
export async function upscaleGlobally(
  space: Workspace,
  fine: FineRock,
  coarsening: Coarsening,
  local: Model,
  options: GlobalOptions & { readonly wells?: readonly FineWell[] },
): Promise<GlobalResult> {
  const { view } = fine;
  const { case: problem } = options;
  const own = problem && (await space.scope((scratch) => observeCase(scratch, fine, coarsening.fine, problem)));
  const given = own?.wells ?? options.wells;
  const set = given && (await observeWells(space, fine, given, own));
  const axes = await fittedAxes(fine);
  const sources = await solveSources(space, fine);
  const flows: FitFlow[] = [...sources.passing, ...(own ? [own.seen] : [])];
  // Across a single layer of blocks the flow passes no face, and the rates between blocks are only the solver's error.
  for (const axis of axes.filter((along) => fine.blocks[along].length > 2)) {
    const { seen } = await fine.flow(AXIS_FLOWS[axis]);
    if (seen) flows.push({ ...seen, weight: 1 });
  }
  const sums = new FlowSums(view, flows);
  const fitted = fitFaces(view, sums, sources.local);

  const ranges = await space.scope((scratch) =>
    wienerRanges(fine, coarsening.rock === fine.model ? fine.couplings : couplingsOf(scratch, coarsening.rock)),
  );
  const [xx, yy, zz] = firstPermeabilities(space, fine, local, ranges);
  const first = sealCompartments(space, fine, coarsening.model({ xx, yy, zz }), {
    local,
    ranges,
    byPair: coarsening.byPair,
  });
  const blocks = plainRock(space, first, ranges);
  const rough = fitPermeabilities(fine, blocks, sums, fitted);
  const sides = await sideExperiments(fine, blocks);
  const x = await matchSides(space, blocks, sides, rough);
  const factors = meanFactors(blocks, rough, x);
  // With transmissibilities, those answer for the wells, and the permeabilities need not.
  let fit: Polished =
    set && !options.transmissibilities ? await polish(space, fine, blocks, x, { set, sides }) : { x, wells: [] };
  const model = plainModel(blocks, ranges, fit.x);

  let withTransmissibilities: Model | undefined;
  if (options.transmissibilities) {
    const faces = faceRock(space, fine, model, fitted, ranges);
    const start = new Float64Array(fitted.length);
    const near = await nearSides(space, fine, faces, start);
    const matched = await matchSides(space, faces, near, start);
    fit = set ? await polish(space, fine, faces, matched, { set, sides: near }) : { x: matched, wells: [] };
    withTransmissibilities = withFaces(space, fine, model, faceWeights(faces.faces, fit.x));
  }
  const wellIndices = set && (await wellIndicesOf(space, set, withTransmissibilities ?? model, fit.wells));
  return { model, factors, fittedAxes: axes, withTransmissibilities, wells: fit.wells, wellIndices };
}
