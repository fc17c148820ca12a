import type { DarcySolution } from "../../discretize/darcy.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import type { FaceFluxes } from "../../mesh/face-rates.ts";
import { ComputationError } from "../../model/errors.ts";
import { perAxis, type Triple } from "../../model/grid.ts";
import type { SolveReport } from "../../solve/operator.ts";
import type { FlowProblem } from "../problem/problem.ts";
import { schemeOf } from "../problem/scheme-choice.ts";
import { type Flows, modelBudget } from "../results/budget.ts";
import type { FlowResult } from "../results/solution.ts";
import { type Boundaries, boundaryForcing } from "./boundaries.ts";
import type { Forcing } from "./forcing.ts";
import { ForcingSolver } from "./forcing-solver.ts";
import { HeadDependentBoundaries } from "./head-dependent.ts";
import { rounded, type Site } from "./site.ts";
import { distributedTerms } from "./sources.ts";
import { type Step, storageOver } from "./transient.ts";
import { WaterTable } from "./water-table.ts";
import { placeWells, wellForcing, wellResults } from "./wells.ts";

const MAX_ITERATIONS = 300;

/** The solution at one time, in the problem's units. */
export interface Moment
  extends Flows,
    Pick<FlowResult, "pressure" | "saturation" | "budget" | "wells" | "observations"> {
  readonly darcy: DarcySolution;
  /** One for each iteration. */
  readonly solves: readonly SolveReport[];
}

export function scaled(fluxes: FaceFluxes, factor: number): FaceFluxes {
  return perAxis((axis) => fluxes[axis].map((flux) => flux * factor));
}

/** The Darcy velocity, times a factor. In unconfined flow, that in the saturated part of each cell. */
export function velocityOf({ darcy, saturation }: Moment, factor: number): Triple<Float64Array> {
  const whole = scaled(darcy.rates.velocities(), factor);
  if (!saturation) return whole;
  return perAxis((axis) =>
    axis === 2 ? whole[axis] : whole[axis].map((speed, cell) => (saturation[cell] > 0 ? speed / saturation[cell] : 0)),
  );
}

/** Lays the problem on the model, and returns what solves its time steps in turn. A linear step takes one solve. */
export function stepper(
  space: Workspace,
  site: Site,
  problem: FlowProblem,
  boundaries: Boundaries,
): (step: Step) => Promise<Moment> {
  const { transient, closure, halfFaces, tolerance } = problem;
  const options = { closure, halfFaces, tolerance, stage: transient ? undefined : "Solving for the flow" };
  const { rate } = site.scales;
  const scheme = schemeOf(problem);
  const placed = placeWells(site, scheme, problem.wells ?? []);
  const observed = Object.entries(problem.observations ?? {}).map(
    ([name, point]) => [name, site.cellAt(point, ["observations", name])] as const,
  );
  const initial = transient && site.sample(transient.initial, 0, ["transient", "initial"]);
  const contacts = new HeadDependentBoundaries(site, problem);
  const table = problem.unconfined ? new WaterTable(site, problem, placed, initial) : undefined;
  const solver = new ForcingSolver(space, site, scheme, initial);

  return async (step) => {
    const sides = boundaryForcing(site, boundaries, step.time);
    const distributed = distributedTerms(site, problem, step.time);
    const storage = transient && storageOver(site, transient, step);
    const when = transient ? ` at t = ${rounded(step.time)}` : "";
    const solves: SolveReport[] = [];
    for (;;) {
      const open = table?.wetWells() ?? placed;
      const drawn = wellForcing(site, open, step.time);
      const terms = [...distributed, ...drawn.terms, ...contacts.terms(step.time)];
      const forcing: Forcing = { ...sides, terms, wells: drawn.wells, storage };
      const solution = await solver.solve(table?.apply(forcing, step) ?? forcing, options);
      const { darcy, pressure } = solution;
      solves.push(darcy.report);
      const wells = wellResults(site, open, step.time, solution);
      const unsettled = contacts.update(pressure) + (table?.update(pressure, wells) ?? 0);
      if (unsettled > 0 && solves.length < MAX_ITERATIONS) continue;

      table?.checkSupply(forcing, pressure, wells, when);
      if (unsettled > 0) {
        throw new ComputationError(
          `The heads did not converge${when}: ${unsettled} still change after ${MAX_ITERATIONS} iterations. ` +
            `Check for rates that dry the aquifer, or take ${transient ? "shorter time steps" : "thicker layers"}.`,
        );
      }
      solver.accept(darcy);
      const flows = { ...solution, boundaries, rates: darcy.rates.scaled(rate) };
      return {
        ...flows,
        solves,
        saturation: table?.accept(pressure),
        budget: modelBudget(flows),
        wells,
        observations: Object.fromEntries(observed.map(([name, cell]) => [name, pressure[cell]])),
      };
    }
  };
}
