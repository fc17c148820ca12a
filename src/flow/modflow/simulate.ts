// A MODFLOW simulation, and what is kept of its steps.
import type { SoluteSimulation } from "../../io/modflow/solute.ts";
import { type Workspace, withWorkspace } from "../../kernels/workspace.ts";
import type { LinkFluxes } from "../../mesh/face-rates.ts";
import { ComputationError } from "../../model/errors.ts";
import type { Triple } from "../../model/grid.ts";
import type { RunOptions } from "../../model/task.ts";
import type { SolveReport } from "../../solve/operator.ts";
import { type Diagnostics, diagnose } from "../../transport/diagnostics/diagnose.ts";
import type { SoluteResult } from "../../transport/solute/mass.ts";
import type { Budget, FlowResult } from "../results/solution.ts";
import { DRY } from "./aquifer.ts";
import { namedBudgets, zoneBudgets } from "./results/budgets.ts";
import { carrierOf } from "./results/carrier.ts";
import { type Gauge, gaugesOf } from "./results/observations.ts";
import { type Append, saveStep } from "./results/saved.ts";
import { SoluteRun } from "./solute/gwt.ts";
import { type SolvedStep, solveSteps } from "./stepper.ts";

/** The end of a time step. */
export interface ModflowStep {
  readonly period: number;
  readonly step: number;
  readonly time: number;
  readonly budget: Budget;
  /** By zone number, if zones are given. */
  readonly zones: Readonly<Record<string, Budget>>;
  /** For each package with BOUNDNAMES, a term for each name. */
  readonly boundaries: Readonly<Record<string, Budget>>;
  /** The heads that OBS6 observes, and those in the wells of MAW. NaN in a dry cell. */
  readonly heads: Readonly<Record<string, number>>;
  /** The drawdowns and rates that OBS6 observes. */
  readonly observations: Readonly<Record<string, number>>;
}

/** The state at the end of the last time step. */
export interface ModflowResult
  extends Omit<ModflowStep, "period" | "step">,
    Pick<FlowResult, "maxCellImbalance" | "warnings"> {
  readonly discretization: "DIS" | "DISV" | "DISU";
  /** Columns, rows, layers. DISV has one row, and DISU one row and one layer. */
  readonly cells: Triple<number>;
  /** Labels; null where the files state no unit. */
  readonly units: Readonly<Record<"length" | "time" | "rate", string | null>>;
  /** Column fastest, then row, then layer. NaN where a cell is inactive or dry. */
  readonly head: Float64Array;
  /**
   * Every two active cells that meet, as indices into `head`, and the rate from the first to the second. The first is
   * the lower index. The rate is 0 beside a dry cell.
   */
  readonly faces: LinkFluxes;
  /** The net rate into each cell from storage, constant heads and all other packages. */
  readonly sources: Float64Array;
  readonly dryCells: number;
  readonly history: readonly ModflowStep[];
  /** One for each time step. The residual is the norm of the cells' imbalances over the flow through the model. */
  readonly solves: readonly (SolveReport & { readonly outerIterations: number })[];
  /** Of the last time step, if they were asked for. */
  readonly diagnostics?: Diagnostics;
  /** If the simulation has a GWT model. */
  readonly transport?: SoluteResult;
  /** Why the simulation ended before its last step, if it did. */
  readonly stopped?: string;
}

export interface SimulateOptions extends RunOptions {
  /** For each cell, its zone or 0. */
  readonly zones?: Int32Array;
  /** Takes MODFLOW's binary files as they grow. */
  readonly append?: Append;
  /** For each cell. With it, the result has diagnostics. */
  readonly porosity?: Float64Array;
}

function stepOf(solved: SolvedStep, gauges: readonly Gauge[], zones?: Int32Array): ModflowStep {
  const { period, step, span, budget } = solved;
  const readings = (heads: boolean): Record<string, number> =>
    Object.fromEntries(gauges.filter(({ isHead }) => isHead === heads).map(({ name, read }) => [name, read(solved)]));
  return {
    period,
    step,
    time: span[1],
    budget,
    zones: zones ? zoneBudgets(solved, zones) : {},
    boundaries: namedBudgets(solved),
    heads: readings(true),
    observations: readings(false),
  };
}

type Fields = Pick<ModflowResult, "head" | "faces" | "sources" | "dryCells" | "maxCellImbalance"> & {
  readonly firstDry?: string;
};

/** Fills the arrays of the step before anew. */
function fieldsOf({ aquifer, faceRates, bookings, largest }: SolvedStep, before?: Fields): Fields {
  const { first, second, inner } = aquifer.layout.faces;
  const head = before?.head ?? new Float64Array(aquifer.cells);
  const sources = before?.sources.fill(0) ?? new Float64Array(aquifer.cells);
  const flux = before?.faces.flux ?? new Float64Array(inner);
  flux.set(faceRates.subarray(0, inner));
  for (const { cells, rates } of bookings)
    for (let n = 0; n < rates.length; n++) sources[cells ? cells[n] : n] += rates[n];
  let dryCells = 0;
  for (let cell = 0; cell < head.length; cell++) {
    head[cell] = aquifer.isWet(cell) ? aquifer.head[cell] : Number.NaN;
    if (aquifer.status[cell] === DRY) dryCells++;
  }
  const firstDry = dryCells > 0 ? aquifer.describe(aquifer.status.indexOf(DRY)) : undefined;
  return { head, faces: { first, second, flux }, sources, dryCells, firstDry, maxCellImbalance: largest };
}

async function run(
  space: Workspace,
  simulation: SoluteSimulation,
  { zones, append, porosity }: SimulateOptions,
): Promise<ModflowResult> {
  const { timing, dis, npf } = simulation;
  const history: ModflowStep[] = [];
  const solves: ModflowResult["solves"][number][] = [];
  let gauges: Gauge[] | undefined;
  let last: Fields | undefined;
  let diagnostics: Diagnostics | undefined;
  let solute: SoluteRun | undefined;
  let stopped: string | undefined;
  try {
    for await (const solved of solveSteps(space, simulation)) {
      solute ??= simulation.solute && new SoluteRun(space, solved.aquifer, simulation.solute);
      await solute?.advance(solved);
      gauges ??= gaugesOf(solved.aquifer, (message) => space.task.warn(message));
      solves.push({ ...solved.report, residual: solved.norm / (Math.max(solved.budget.in, solved.budget.out) || 1) });
      history.push(stepOf(solved, gauges, zones));
      if (append) await space.scope((scratch) => saveStep(scratch, solved, append));
      last = fieldsOf(solved, last);
      if (!(porosity && solved.isLast)) continue;
      if (history.length > 1)
        space.task.warn("The diagnostics follow the flow of the last time step, as if it were steady.");
      diagnostics = await diagnose(space.task, carrierOf(solved, porosity));
    }
  } catch (error) {
    if (!(error instanceof ComputationError && last)) throw error;
    stopped = error.message;
  }
  const { firstDry, ...fields } = last as Fields;
  if (firstDry) {
    const what = npf.wetting ? "Cells are dry at the end" : "Cells went dry, and stay so";
    space.task.warn(
      `${what}: ${fields.dryCells} in all, the first in ${firstDry}. Their heads are NaN. ` +
        "Which cells dry depends on the iteration, so MODFLOW may dry others and give other rates. NEWTON keeps every cell in the equations.",
    );
  }
  const { period: _period, step: _step, ...end } = history[history.length - 1];
  const [length, time] = [dis.lengthUnit ?? null, timing.timeUnit ?? null];
  return {
    discretization: dis.kind,
    cells: dis.cells,
    units: { length, time, rate: length && time && `${length}3/${time}` },
    ...end,
    ...fields,
    history,
    solves,
    ...(diagnostics && { diagnostics }),
    ...(solute && !stopped && { transport: solute.finish() }),
    ...(stopped && { stopped }),
    warnings: space.task.warnings,
  };
}

/**
 * Throws an InputError for values or time steps that cannot hold. If the first step fails, it throws a
 * ComputationError; if a later one does, the result is that of the step before and says why it `stopped`.
 */
export function simulate(simulation: SoluteSimulation, options: SimulateOptions = {}): Promise<ModflowResult> {
  return withWorkspace(options, (space) => run(space, simulation, options));
}
