// What a case asks to have carried on its flow.

import type { Workspace } from "../../kernels/workspace.ts";
import { ProblemError } from "../../model/problem-error.ts";
import { axisOf } from "../../model/sides.ts";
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
import { type Names, Solute } from "./solute.ts";

function namesOf(site: Site, problem: FlowProblem, { sides, periodic }: Boundaries): Names {
  const patches = sides.flatMap((side, n) => (periodic[axisOf(n)] ? [] : (side?.patches ?? [])));
  const boundaries = [...new Set(patches.map(({ name }) => name))];
  const terms = [
    ...boundaries,
    ...wellNames(problem.wells ?? []),
    ...new HeadDependentBoundaries(site, problem).terms(0).map(({ name }) => name),
    ...(["source", "recharge"] as const).filter((key) => problem[key] !== undefined),
  ];
  return { boundaries, terms };
}

export class Carried {
  private readonly solute?: Solute;

  /** Throws a ProblemError for whatever can be refused before the solve. */
  constructor(
    private readonly space: Workspace,
    private readonly site: Site,
    private readonly problem: FlowProblem,
    boundaries: Boundaries,
  ) {
    const { pathlines, transport } = problem;
    for (const key of ["diagnostics", "transport"] as const) {
      if (!problem[key] || site.porosity) continue;
      throw new ProblemError([key], "The model has no porosity. Give one, as in model: { porosity: 0.25 }.");
    }
    if (!pathlines && !transport) return;
    const names = namesOf(site, problem, boundaries);
    const { cells } = site.model.grid;
    if (pathlines)
      checkSeeds({ cells, locate: site.cellAt.bind(site), porosity: site.porosity, names: names.terms }, pathlines);
    this.solute = transport && new Solute(space, site, problem, transport, names);
  }

  /** Call it for each time step in turn, with the time at which it ends, or once for steady flow. */
  async advance(moment: Moment, end?: number): Promise<void> {
    await this.solute?.advance(moment, end);
  }

  async finish(last: Moment): Promise<Pick<FlowResult, "pathlines" | "captureZones" | "diagnostics" | "transport">> {
    const { site, problem } = this;
    const { task } = this.space;
    const carried = this.solute && { transport: this.solute.finish() };
    const { pathlines: seeds, diagnostics, transient } = problem;
    if (!seeds && !diagnostics) return { pathlines: [], ...carried };
    if (!site.porosity) site.warn("The model has no porosity, so travel times are those for a porosity of 1.");
    for (const key of ["pathlines", "diagnostics"] as const) {
      if (transient && problem[key])
        site.warn(`The ${key} follow the flow of the last time step, as if it were steady.`);
    }
    const carrier = carrierOf(site, problem, last);
    const pathlines = seeds ? await tracePathlines(task, carrier, seeds, site.cellAt.bind(site)) : [];
    return {
      pathlines,
      ...carried,
      ...(seeds?.times && { captureZones: captureZones(pathlines, seeds.times) }),
      ...(diagnostics && { diagnostics: await diagnose(task, carrier) }),
    };
  }
}
