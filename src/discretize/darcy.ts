import type { Workspace } from "../kernels/workspace.ts";
import { forEachFace } from "../mesh/boundary.ts";
import { ComputationError } from "../model/errors.ts";
import { cellCount, type Triple } from "../model/grid.ts";
import type { Model } from "../model/model.ts";
import { axisOf, SIDES } from "../model/sides.ts";
import { type SolveReport, stopwatch } from "../solve/operator.ts";
import { cellSurplus, DrainageTree, largestMagnitude } from "./balance.ts";
import type { Conditions, FaceFluxes, Field, FluxOptions, LinkFluxes, Load, Scheme } from "./scheme.ts";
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
  readonly fluxes: FaceFluxes;
  readonly halfFaces?: FaceFluxes;
  readonly links?: LinkFluxes;
  readonly velocities?: Triple<Float64Array>;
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
    const { grid } = this.model;
    const field = this.field ? { ...this.field, load } : this.system.field(load);
    this.field = field;
    const report = await this.system.solve(field, "balance", options);

    const clock = stopwatch();
    const pressure = discretization.cellPressures(field);
    const { faces, halfFaces, direct, links, velocities } = discretization.fluxes(field, options);
    const wellPressures = (this.conditions.wells ?? []).map(
      (_, well) => field.unknowns[discretization.firstWell + well],
    );
    const { sources, release } = this.cellSources(load, pressure, wellPressures);
    let surplus = cellSurplus(grid, faces, sources, links);
    const solved = largestMagnitude(surplus);
    const through = this.throughFlow(faces, sources);
    let rebalanced: number | undefined;
    if (discretization.rebalance) {
      if (solved > DRAIN_ABOVE * through) await discretization.rebalance(faces, surplus);
      surplus = cellSurplus(grid, faces, sources);
      rebalanced = largestMagnitude(surplus);
    }
    let final = rebalanced ?? solved;
    if (final > DRAIN_ABOVE * through) {
      if (final > REFUSE_ABOVE * through && report.residual > 1e-12 && options.tolerance === undefined) {
        throw new ComputationError(
          `A cell is out of balance by ${final}, beside a through-flow of ${through}. Check the model for extreme values.`,
        );
      }
      if (!grid.cornerPoint) {
        this.tree ??= new DrainageTree(this.model, this.conditions);
        this.tree.drain(faces, surplus);
        final = largestMagnitude(cellSurplus(grid, faces, sources));
      }
    }
    await this.space.task.breathe();
    return {
      pressure,
      fluxes: faces,
      halfFaces,
      links,
      velocities,
      wellPressures,
      release,
      state: discretization.state?.(field) ?? pressure,
      imbalance: { direct: direct && largestMagnitude(cellSurplus(grid, direct, sources)), solved, rebalanced, final },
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

  private throughFlow(fluxes: FaceFluxes, sources: Float64Array): number {
    let sum = sources.reduce((total, rate) => total + Math.abs(rate), 0);
    for (const side of SIDES) {
      forEachFace(this.model.grid, side, ({ index }) => {
        sum += Math.abs(fluxes[axisOf(side)][index]);
      });
    }
    return sum / 2;
  }
}
