import type { Workspace } from "../kernels/workspace.ts";
import { DrainageTree } from "../mesh/drainage.ts";
import type { FaceFluxes, FaceRates } from "../mesh/face-rates.ts";
import { largestMagnitude } from "../mesh/face-rates.ts";
import { ComputationError } from "../model/errors.ts";
import { cellCount } from "../model/grid.ts";
import type { Model } from "../model/model.ts";
import { SIDES } from "../model/sides.ts";
import { type SolveReport, stopwatch } from "../solve/operator.ts";
import type { Conditions, Field, FluxOptions, Load, Scheme } from "./scheme.ts";
import { System } from "./system.ts";

/** The largest imbalance of any cell, as a rate. */
export interface Imbalance {
  /** Of fluxes taken straight from the pressure gradient, for a scheme that post-processes them. */
  readonly direct?: number;
  /** Of the scheme's own fluxes, as the solver left them. */
  readonly solved: number;
  /** For `multilevel`: after balancing between the coarse blocks and within them. */
  readonly rebalanced?: number;
  /** Of the fluxes returned. It is below `solved` if the solver's remainder was drained along the best paths. */
  readonly final: number;
}

export interface DarcySolution {
  /** Cell means. In a region that nothing ties to a pressure they hold an arbitrary constant. */
  readonly pressure: Float64Array;
  readonly rates: FaceRates;
  readonly halfFaces?: FaceFluxes;
  /** Of the conditions' wells. */
  readonly wellPressures: readonly number[];
  /** The rate into each cell from storage. */
  readonly release?: Float64Array;
  /** The next time step's `previous`. */
  readonly state: Float64Array;
  readonly imbalance: Imbalance;
  readonly report: SolveReport;
  readonly fluxSeconds: number;
}

export interface DarcyOptions extends FluxOptions {
  /** Stop at this relative residual, not when every cell balances. */
  readonly tolerance?: number;
  readonly stage?: string;
}

/** An imbalance above this share of the through-flow is drained. */
const DRAIN_ABOVE = 1e-11;
/** And above this one it is no round-off. */
const REFUSE_ABOVE = 1e-3;

function throughFlow(rates: FaceRates, sources: Float64Array): number {
  const all = [sources, ...SIDES.map((side) => rates.outflows(side))];
  return all.reduce((sum, values) => values.reduce((total, rate) => total + Math.abs(rate), sum), 0) / 2;
}

/** Pressures and conservative fluxes for any number of loads on one matrix. Each solve starts from the one before. */
export class DarcySolver {
  private readonly system: System;
  private field?: Field;
  private tree?: DrainageTree;

  constructor(
    private readonly space: Workspace,
    scheme: Scheme,
    private readonly model: Model,
    private readonly conditions: Conditions,
  ) {
    this.system = new System(space, scheme, model, conditions);
  }

  /** The `previous` of a first time step. */
  initialState(pressure: Float64Array): Float64Array {
    return this.system.discretization.state?.(pressure) ?? pressure;
  }

  /** The load must be solvable: the sources of a region that nothing ties to a pressure must add up to zero. */
  async solve(load: Load, options: DarcyOptions = {}): Promise<DarcySolution> {
    const { discretization } = this.system;
    const field = this.field ? { ...this.field, load } : this.system.field(load);
    this.field = field;
    const report = await this.system.solve(field, "balance", options);

    const clock = stopwatch();
    const pressure = discretization.cellPressures(field);
    const { rates, halfFaces, direct } = discretization.fluxes(field, options);
    const wellPressures = (this.conditions.wells ?? []).map(
      (_, well) => field.unknowns[discretization.firstWell + well],
    );
    const { sources, release } = this.cellSources(load, pressure, wellPressures);
    let surplus = rates.surplus(sources);
    const solved = largestMagnitude(surplus);
    const through = throughFlow(rates, sources);
    let rebalanced: number | undefined;
    if (discretization.rebalance) {
      if (solved > DRAIN_ABOVE * through) await discretization.rebalance(rates.byIndex().faces, surplus);
      surplus = rates.surplus(sources);
      rebalanced = largestMagnitude(surplus);
    }
    let final = rebalanced ?? solved;
    if (final > DRAIN_ABOVE * through) {
      if (final > REFUSE_ABOVE * through && report.residual > 1e-12 && options.tolerance === undefined) {
        throw new ComputationError(
          `A cell is out of balance by ${final}, beside a through-flow of ${through}. Check the model for extreme values.`,
        );
      }
      this.tree ??= new DrainageTree(rates.outlets(this.model, this.conditions.sides));
      this.tree.drain(rates, surplus);
      final = largestMagnitude(rates.surplus(sources));
    }
    await this.space.task.breathe();
    return {
      pressure,
      rates,
      halfFaces,
      wellPressures,
      release,
      state: discretization.state?.(field) ?? pressure,
      imbalance: { direct: direct && largestMagnitude(direct.surplus(sources)), solved, rebalanced, final },
      report,
      fluxSeconds: clock(),
    };
  }

  private cellSources(
    load: Load,
    pressure: Float64Array,
    wellPressures: readonly number[],
  ): { sources: Float64Array; release?: Float64Array } {
    const { exchange, storage, wells = [] } = this.conditions;
    const { discretization } = this.system;
    const sources = load.source?.slice() ?? new Float64Array(cellCount(this.model.grid));
    const before = load.previous && (discretization.meanOfState?.(load.previous) ?? load.previous);
    const release = before && storage?.map((capacity, cell) => capacity * (before[cell] - pressure[cell]));
    for (let cell = 0; (exchange || release) && cell < sources.length; cell++) {
      sources[cell] += (load.supply?.[cell] ?? 0) - (exchange?.[cell] ?? 0) * pressure[cell] + (release?.[cell] ?? 0);
    }
    for (const [well, { cells, conductances }] of wells.entries()) {
      for (const [n, cell] of cells.entries())
        sources[cell] += conductances[n] * (wellPressures[well] - pressure[cell]);
    }
    return { sources, release };
  }
}
