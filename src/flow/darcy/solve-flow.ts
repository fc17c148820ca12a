import type { DarcySolution } from "../../discretize/darcy.ts";
import { checkRoom } from "../../discretize/discretizer.ts";
import { type Workspace, withWorkspace } from "../../kernels/workspace.ts";
import { largestMagnitude } from "../../mesh/face-rates.ts";
import { cellCount } from "../../model/grid.ts";
import { isFullTensor, largestOffDiagonal, type Model } from "../../model/model.ts";
import { RUN_KEYS, unknownOptions } from "../../model/option-keys.ts";
import { centreRadius, polarBox } from "../../model/rings.ts";
import type { RunOptions } from "../../model/task.ts";
import type { SolveReport } from "../../solve/operator.ts";
import { Carried } from "../carried/carried.ts";
import { checkProblem } from "../problem/check.ts";
import { ringVelocities } from "../problem/cylinder.ts";
import type { FlowProblem, FlowSchemeName } from "../problem/problem.ts";
import { schemeOf } from "../problem/scheme-choice.ts";
import { type Flows, layZones, zoneBudgets } from "../results/budget.ts";
import type { FlowResult, TimeStep } from "../results/solution.ts";
import { layBoundaries } from "./boundaries.ts";
import { Site } from "./site.ts";
import { type Moment, scaled, stepper, velocityOf } from "./stepper.ts";
import { type Step, timeSteps } from "./transient.ts";

const STEADY: Step = { time: 0, length: Infinity };

/** Counts them, and warns if there are any. */
function reportDryCells(site: Site, saturation: Float64Array): number {
  const dry = site.conducting.filter((cell) => saturation[cell] === 0);
  if (dry.length === 0) return 0;
  const remedy =
    dry.length === site.conducting.length ? " Check that heads are elevations on the grid's own datum." : "";
  site.warn(
    `Dry cells, whose heads are below their bottoms: ${dry.length} of ${site.conducting.length}, from ${site.describe(dry[0])}.${remedy}`,
  );
  return dry.length;
}

function netSources({ rates: faces, flows }: Flows): Float64Array {
  const sources = new Float64Array(cellCount(faces.grid));
  for (const { cells, rates } of flows) for (let n = 0; n < cells.length; n++) sources[cells[n]] += rates[n];
  return sources;
}

function warnOfIgnored(site: Site, scheme: FlowSchemeName, problem: FlowProblem, darcy: DarcySolution): void {
  const { permeability } = site.model;
  if (!schemeOf(problem).fullTensor && isFullTensor(permeability)) {
    const { share, cell } = largestOffDiagonal(permeability);
    site.warn(
      `The scheme ${scheme} uses only the diagonal of the permeability. The off-diagonal terms that it leaves out ` +
        `reach ${(100 * share).toPrecision(3)}% of the diagonal, in ${site.describe(cell)}.`,
    );
  }
  if (problem.closure && darcy.imbalance.direct === undefined) site.warn(`${scheme} has no closure to choose.`);
  if (problem.multilevel && scheme !== "multilevel") site.warn(`${scheme} does not use the settings under multilevel.`);
  if (problem.halfFaces && !darcy.halfFaces) site.warn(`${scheme} gives no fluxes through half faces.`);
}

async function solve(space: Workspace, model: Model, problem: FlowProblem): Promise<FlowResult> {
  const { scheme = "tpfa", transient } = problem;
  const site = new Site(model, problem, (message) => space.task.warn(message));
  const { grid, variable, labels, rate, volumeRate } = site.scales;
  const zones = layZones(site, problem);
  const steps = transient ? timeSteps(transient) : [STEADY];
  const boundaries = layBoundaries(site, problem);
  const advance = stepper(space, site, problem, boundaries);
  const carried = new Carried(space, site, problem, boundaries);

  const history: TimeStep[] = [];
  const solves: SolveReport[] = [];
  let fluxSeconds = 0;
  const take = async (step: Step): Promise<Moment> => {
    const moment = await advance(step);
    solves.push(...moment.solves);
    fluxSeconds += moment.darcy.fluxSeconds;
    await carried.advance(moment, transient && step.time);
    if (!transient) return moment;
    const wells = moment.wells.map(({ connections: _, ...well }) => well);
    history.push({ time: step.time, budget: moment.budget, wells, observations: moment.observations });
    await space.task.advance("Stepping through time", history.length / steps.length);
    return moment;
  };
  for (const step of steps.slice(0, -1)) await take(step);
  const last = await take(steps[steps.length - 1]);

  const { darcy, pressure, saturation, budget, wells, observations } = last;
  const { faces: fluxes, links } = last.rates.byIndex();
  const sources = netSources(last);
  const { direct, solved, rebalanced, final } = darcy.imbalance;
  warnOfIgnored(site, scheme, problem, darcy);
  const transported = await carried.finish(last);
  const { rings } = site;
  const velocity = velocityOf(last, volumeRate);
  return {
    scheme,
    grid: rings ? polarBox(rings, grid) : grid,
    ...(rings && { cylinder: { ...rings, centres: rings.radii.slice(1).map((_, i) => centreRadius(rings, i)) } }),
    variable,
    units: labels,
    pressure,
    fluxes,
    halfFaces: darcy.halfFaces && scaled(darcy.halfFaces, rate),
    ...(links && { links }),
    ...(last.flows.length > 0 && { sources }),
    ...(saturation && { saturation, dryCells: reportDryCells(site, saturation) }),
    velocity: rings ? ringVelocities(rings, velocity) : velocity,
    budget,
    zones: zoneBudgets(last, zones),
    wells,
    observations,
    history,
    ...transported,
    maxCellImbalance: largestMagnitude(last.rates.surplus(sources)),
    imbalance: {
      direct: direct && direct * rate,
      solved: solved * rate,
      rebalanced: rebalanced && rebalanced * rate,
      final: final * rate,
    },
    solves,
    fluxSeconds,
    warnings: space.task.warnings,
  };
}

/**
 * Solves steady or transient Darcy flow of one fluid of constant density. Rates of wells, sources and budgets are
 * positive into the rock, and face fluxes along their axis. Throws a ProblemError for a problem that is ill-posed or
 * does not fit the model, and a ComputationError if a solve fails.
 */
export async function solveFlow(model: Model, problem: FlowProblem, options: RunOptions = {}): Promise<FlowResult> {
  checkProblem(problem);
  checkRoom(schemeOf(problem), model.grid.cells);
  return withWorkspace(options, (space) => {
    space.task.warn(...unknownOptions("solveFlow", options, RUN_KEYS));
    return solve(space, model, problem);
  });
}
