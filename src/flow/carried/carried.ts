// What a case asks to have carried on its flow.
import { ProblemError } from "../../model/problem-error.ts";
import type { Task } from "../../model/task.ts";
import { diagnose } from "../../transport/diagnostics/diagnose.ts";
import { captureZones } from "../../transport/pathlines/capture-zones.ts";
import { checkSeeds } from "../../transport/pathlines/seeds.ts";
import { tracePathlines } from "../../transport/pathlines/trace.ts";
import type { Boundaries } from "../darcy/boundaries.ts";
import { HeadDependentBoundaries } from "../darcy/head-dependent.ts";
import type { Site } from "../darcy/site.ts";
import type { Moment } from "../darcy/stepper.ts";
import { wellNames } from "../darcy/wells.ts";
import type { FlowProblem } from "../problem/problem.ts";
import type { FlowResult } from "../results/solution.ts";
import { carrierOf } from "./carrier.ts";

/** The names of the terms of the budget. */
function termNames(site: Site, problem: FlowProblem, { sides }: Boundaries): string[] {
  return [
    ...sides.flatMap((side) => side?.patches.map(({ name }) => name) ?? []),
    ...wellNames(problem.wells ?? []),
    ...new HeadDependentBoundaries(site, problem).terms(0).map(({ name }) => name),
    ...(["source", "recharge"] as const).filter((key) => problem[key] !== undefined),
  ];
}

export class Carried {
  /** Throws a ProblemError for whatever can be refused before the solve. */
  constructor(
    private readonly task: Task,
    private readonly site: Site,
    private readonly problem: FlowProblem,
    boundaries: Boundaries,
  ) {
    if (problem.diagnostics && !site.porosity) {
      throw new ProblemError(["diagnostics"], "The model has no porosity. Give one, as in model: { porosity: 0.25 }.");
    }
    if (!problem.pathlines) return;
    const { cells } = site.model.grid;
    const names = termNames(site, problem, boundaries);
    checkSeeds({ cells, locate: site.cellAt.bind(site), porosity: site.porosity, names }, problem.pathlines);
  }

  /** On the flow of the last time step. */
  async finish(last: Moment): Promise<Pick<FlowResult, "pathlines" | "captureZones" | "diagnostics">> {
    const { task, site, problem } = this;
    const { pathlines: seeds, diagnostics, transient } = problem;
    if (!seeds && !diagnostics) return { pathlines: [] };
    if (!site.porosity) site.warn("The model has no porosity, so travel times are those for a porosity of 1.");
    for (const key of ["pathlines", "diagnostics"] as const) {
      if (transient && problem[key])
        site.warn(`The ${key} follow the flow of the last time step, as if it were steady.`);
    }
    const carrier = carrierOf(site, problem, last);
    const pathlines = seeds ? await tracePathlines(task, carrier, seeds, site.cellAt.bind(site)) : [];
    return {
      pathlines,
      ...(seeds?.times && { captureZones: captureZones(pathlines, seeds.times) }),
      ...(diagnostics && { diagnostics: await diagnose(task, carrier) }),
    };
  }
}
