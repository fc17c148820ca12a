// A MODFLOW simulation, period by period.

import type { Simulation, StressPackage, Timing } from "../../io/modflow/records.ts";
import { type Workspace, withWorkspace } from "../../kernels/workspace.ts";
import type { LinkFluxes } from "../../mesh/face-rates.ts";
import { InputError } from "../../model/errors.ts";
import type { Triple } from "../../model/grid.ts";
import type { RunOptions } from "../../model/task.ts";
import type { SolveReport } from "../../solve/operator.ts";
import type { Budget, FlowResult } from "../results/solution.ts";
import { Aquifer, DRY } from "./aquifer.ts";
import { beginPeriod, idleCell, type Stress } from "./period.ts";
import { account, solveStep } from "./step.ts";
import { storageTerms } from "./storage.ts";

/** The state at the end of the last time step. */
export interface ModflowResult extends Pick<FlowResult, "budget" | "maxCellImbalance" | "warnings"> {
  /** Columns, rows, layers. */
  readonly cells: Triple<number>;
  /** Labels; null where the files state no unit. */
  readonly units: Readonly<Record<"length" | "time" | "rate", string | null>>;
  readonly time: number;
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
  /** The budget of every time step. */
  readonly history: readonly {
    readonly period: number;
    readonly step: number;
    readonly time: number;
    readonly budget: Budget;
  }[];
  /** One for each time step. The residual is the norm of the cells' imbalances over the flow through the model. */
  readonly solves: readonly (SolveReport & { readonly outerIterations: number })[];
}

function stepLength({ length, steps, growth }: Timing["periods"][number], step: number): number {
  return growth === 1 ? length / steps : (length * (growth - 1) * growth ** (step - steps)) / (1 - growth ** -steps);
}

function warnOfIdle(space: Workspace, aquifer: Aquifer, stresses: readonly Stress[], warned: Set<StressPackage>): void {
  for (const stress of stresses) {
    const [owner] = stress;
    const dry = warned.has(owner) ? undefined : idleCell(aquifer, stress);
    if (dry === undefined) continue;
    warned.add(owner);
    space.task.warn(`${owner.name} stops in cells that are dry, such as that in ${aquifer.describe(dry)}.`);
  }
}

async function run(space: Workspace, simulation: Simulation): Promise<ModflowResult> {
  const { timing, dis, storage, packages } = simulation;
  const aquifer = new Aquifer(simulation);
  const history: ModflowResult["history"][number][] = [];
  const solves: ModflowResult["solves"][number][] = [];
  const warned = new Set<StressPackage>();
  const count = timing.periods.reduce((sum, { steps }) => sum + steps, 0);
  const flux = new Float64Array(aquifer.faces.inner);
  const sources = new Float64Array(aquifer.faces.cells);
  let stresses = packages.map((owner): Stress => [owner, { place: "", cells: [], columns: [] }]);
  let start = 0;
  let maxCellImbalance = 0;
  let transient = false;
  for (const [index, span] of timing.periods.entries()) {
    const period = index + 1;
    stresses = stresses.map(([owner, list]) => [owner, owner.lists.get(period) ?? list]);
    transient = storage?.transient.get(period) ?? transient;
    const applied = beginPeriod(aquifer, stresses);
    for (let step = 1, time = start; step <= span.steps; step++) {
      const when = `period ${period}, step ${step}`;
      const length = stepLength(span, step - 1);
      if (transient && !(length > 0)) {
        throw new InputError(`TDIS gives ${when} no length, but it is transient. Check PERLEN, NSTP and TSMULT.`);
      }
      time = step === span.steps ? start + span.length : time + length;
      const stored = storage ? storageTerms(aquifer, storage, transient ? length : Infinity) : [];
      const acting = { ...applied, inflows: [...stored, ...applied.inflows] };
      const report = await solveStep(space, aquifer, acting, when);
      await space.scope((scratch) => {
        const { budget, norm, largest, ...rates } = account(scratch, aquifer, acting);
        solves.push({ ...report, residual: norm / (Math.max(budget.in, budget.out) || 1) });
        history.push({ period, step, time, budget });
        maxCellImbalance = largest;
        if (history.length < count) return;
        flux.set(rates.faceRates);
        sources.set(rates.sources);
      });
      await space.task.advance("Stepping through time", history.length / count);
    }
    start += span.length;
    warnOfIdle(space, aquifer, stresses, warned);
  }

  const dryCells = aquifer.status.filter((state) => state === DRY).length;
  if (dryCells > 0) {
    const first = aquifer.describe(aquifer.status.indexOf(DRY));
    space.task.warn(`Cells went dry, and stay so: ${dryCells} in all, the first in ${first}. Their heads are NaN.`);
  }
  const [length, time] = [dis.lengthUnit ?? null, timing.timeUnit ?? null];
  return {
    cells: dis.cells,
    units: { length, time, rate: length && time && `${length}3/${time}` },
    time: start,
    head: aquifer.head.map((head, cell) => (aquifer.isWet(cell) ? head : Number.NaN)),
    faces: { first: aquifer.faces.first, second: aquifer.faces.second, flux },
    sources,
    dryCells,
    budget: history[history.length - 1].budget,
    history,
    maxCellImbalance,
    solves,
    warnings: space.task.warnings,
  };
}

/** Throws an InputError for constant heads or time steps that cannot hold, and a ComputationError if a step fails. */
export function simulate(simulation: Simulation, options: RunOptions = {}): Promise<ModflowResult> {
  return withWorkspace(options, (space) => run(space, simulation));
}
