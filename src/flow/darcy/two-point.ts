import { tpfa } from "../../discretize/tpfa.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import type { FaceRates } from "../../mesh/face-rates.ts";
import type { Model } from "../../model/model.ts";
import { ProblemError } from "../../model/problem-error.ts";
import type { Terminal } from "../../solve/circuit.ts";
import { checkProblem } from "../problem/check.ts";
import { type FlowProblem, HEAD_DEPENDENT_KEYS } from "../problem/problem.ts";
import { boundaryForcing, layBoundaries } from "./boundaries.ts";
import type { CellFlow } from "./forcing.ts";
import { ForcingSolver } from "./forcing-solver.ts";
import { Site } from "./site.ts";
import { distributedTerms } from "./sources.ts";
import { type PlacedWell, placeWells, wellForcing } from "./wells.ts";

/** A solution in the model's own numbers: rates are its permeability times its length times the potential. */
export interface SteadyFlow {
  readonly potential: Float64Array;
  readonly faces: FaceRates;
  readonly terms: readonly CellFlow[];
  readonly wells: readonly FineWell[];
}

/** A well's cells, with an index for each in the model's permeability unit times its length unit. */
export interface FineWell extends Terminal {
  readonly name: string;
}

/** The problem's unit of length, in the model's. */
const lengthOf = (model: Model, site: Site): number => model.grid.spacing[0][0] / site.model.grid.spacing[0][0];

function placeBores(site: Site, problem: FlowProblem): PlacedWell[] {
  const placed = placeWells(site, tpfa, problem.wells ?? []);
  const bare = placed.find((well) => well.indices.includes(Infinity));
  if (bare) throw new ProblemError(bare.path, "Give the well's radius or index, so that it can be upscaled.");
  return placed;
}

function inModelUnits(placed: readonly PlacedWell[], length: number): FineWell[] {
  return placed.map(({ name, cells, indices }) => ({
    name,
    cells,
    conductances: indices.map((index) => index * length),
  }));
}

/** A problem's wells alone, with no solve. */
export function twoPointWells(space: Workspace, model: Model, problem: FlowProblem): FineWell[] {
  checkProblem(problem);
  if (problem.cylinder) throw new ProblemError(["cylinder"], "A coarse model has no cylinder. Leave this out.");
  const site = new Site(model, problem, (message) => space.task.warn(message));
  return inModelUnits(placeBores(site, problem), lengthOf(model, site));
}

/** Solves a steady problem with two-point fluxes, for upscaling. The result lasts as long as the workspace. */
export async function solveSteadyTwoPoint(space: Workspace, model: Model, problem: FlowProblem): Promise<SteadyFlow> {
  checkProblem(problem);
  if (problem.cylinder)
    throw new ProblemError(["cylinder"], "A coarse model is fitted to flow in a box. Leave this out.");
  if (problem.transient)
    throw new ProblemError(["transient"], "A coarse model is fitted to steady flow. Leave this out.");
  const key = problem.unconfined ? "unconfined" : HEAD_DEPENDENT_KEYS.find((list) => problem[list]?.length);
  if (key)
    throw new ProblemError([key], "A coarse model is fitted to confined flow between sides and wells. Leave this out.");
  const site = new Site(model, problem, (message) => space.task.warn(message));
  const placed = placeBores(site, problem);
  const { terms, wells } = wellForcing(site, placed, 0);
  const forcing = {
    ...boundaryForcing(site, layBoundaries(site, problem), 0),
    terms: [...distributedTerms(site, problem, 0), ...terms],
    wells,
  };
  const { darcy, flows } = await new ForcingSolver(space, site, tpfa).solve(forcing, { stage: "fine flow: the case" });

  const length = lengthOf(model, site);
  const rate = length / site.scales.rate;
  return {
    potential: darcy.pressure,
    faces: darcy.rates.scaled(length),
    terms: flows.map((flow) => ({ ...flow, rates: flow.rates.map((value) => value * rate) })),
    wells: inModelUnits(placed, length),
  };
}
