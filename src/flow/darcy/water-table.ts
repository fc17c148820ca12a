// Unconfined flow by Picard iteration: horizontal conductances follow the saturated share at the latest heads.

import { forEachFace } from "../../mesh/boundary.ts";
import { isRectilinear } from "../../mesh/kinds.ts";
import { ComputationError } from "../../model/errors.ts";
import { perAxis, strides, type Triple } from "../../model/grid.ts";
import { diagonalOf } from "../../model/model.ts";
import { ProblemError } from "../../model/problem-error.ts";
import { axisOf, SIDES } from "../../model/sides.ts";
import type { FlowProblem } from "../problem/problem.ts";
import type { WellResult } from "../results/solution.ts";
import type { Forcing } from "./forcing.ts";
import { Saturation } from "./saturation.ts";
import type { Site } from "./site.ts";
import { SpecificYield } from "./specific-yield.ts";
import type { Step } from "./transient.ts";
import type { PlacedWell } from "./wells.ts";

/** Heads have settled when they change by less than this share of the grid's height. */
const SETTLED = 1e-9;
const FIRST_WEIGHT = 0.7;
const MOST_SHRINKAGE = 2;
const GROWTH = 0.4;

export class WaterTable {
  private readonly saturation: Saturation;
  private readonly drainable?: SpecificYield;
  /** The iterate: the heads of the cells, then those in the wells. */
  private readonly heads: Float64Array;
  /** For each of these, the cell that it is measured against. */
  private readonly homes: Int32Array;
  private readonly settled: number;
  private before?: Float64Array;
  private lastChange?: Float64Array;
  /** The share of its change that each head takes. */
  private readonly weights: Float64Array;

  /** Steady flow starts from full cells. */
  constructor(
    private readonly site: Site,
    { transient, tolerance = 0 }: FlowProblem,
    private readonly wells: readonly PlacedWell[],
    initial?: Float64Array,
  ) {
    const { grid } = site.model;
    if (!isRectilinear(grid)) {
      throw new ProblemError(
        ["unconfined"],
        "Unconfined flow needs a rectilinear grid, not a corner-point one. Leave this out.",
      );
    }
    if (site.model.connections?.added.some((value) => value > 0)) {
      throw new ProblemError(
        ["unconfined"],
        "The model gives transmissibilities, which cannot follow a water table. Leave this out for confined flow.",
      );
    }
    const saturation = new Saturation(grid);
    const count = site.volumes.length;
    const highest = grid.zDown ? 0 : count - 1;
    const top = saturation.bottom(highest) + saturation.thickness(highest);
    this.saturation = saturation;
    this.homes = new Int32Array(count + wells.length).map((_, n) => (n < count ? n : wells[n - count].top));
    this.heads = Float64Array.from(this.homes, (cell) => initial?.[cell] ?? top);
    this.weights = new Float64Array(this.heads.length);
    this.before = initial;
    this.drainable = initial && new SpecificYield(site, saturation, transient?.specificYield, initial);
    this.settled = Math.max(SETTLED, tolerance);
  }

  /** The wells with the indices of their wet lengths. */
  wetWells(): PlacedWell[] {
    const { heads, saturation } = this;
    return this.wells.map((well, w) => {
      const bore = heads[this.site.volumes.length + w];
      const indices = well.cells.map((cell, n) => well.indices[n] * saturation.between(cell, heads[cell], bore));
      return { ...well, indices };
    });
  }

  /** A confined forcing as the iterate's water table changes it. */
  apply(forcing: Forcing, step: Step): Forcing {
    const { heads, before, saturation } = this;
    return {
      ...forcing,
      multipliers: this.multipliers(),
      sides: SIDES.map((side) => (axisOf(side) === 2 ? forcing.sides[side] : this.wetSide(forcing, side))),
      terms: before && this.drainable ? [...forcing.terms, this.drainable.term(step, before)] : forcing.terms,
      storage:
        before && forcing.storage?.map((full, cell) => full * saturation.between(cell, before[cell], heads[cell])),
    };
  }

  /**
   * Moves the iterate towards a solution, and returns how many heads have not settled. Each head is damped while it
   * swings, as one in a thin film of water does long after the others have settled.
   */
  update(solved: Float64Array, wells: readonly WellResult[]): number {
    const { heads, saturation, lastChange, weights } = this;
    let unsettled = this.drainable?.update(solved) ?? 0;
    const change = heads.map((head, n) => {
      const target = n < solved.length ? solved[n] : wells[n - solved.length].pressure;
      if (Number.isNaN(target)) return 0;
      const reach = saturation.height + Math.abs(head - saturation.bottom(this.homes[n]));
      if (Math.abs(target - head) > this.settled * reach) unsettled++;
      return Math.max(-reach, Math.min(reach, target - head));
    });
    if (!lastChange) weights.fill(FIRST_WEIGHT);
    for (let n = 0; n < heads.length; n++) {
      const ratio = lastChange?.[n] ? change[n] / lastChange[n] : 0;
      weights[n] =
        ratio < 0
          ? weights[n] / Math.min(MOST_SHRINKAGE, 1 - ratio)
          : Math.min(1, weights[n] * (1 + GROWTH * Math.min(1, ratio)));
      heads[n] += weights[n] * change[n];
    }
    this.lastChange = change;
    return unsettled;
  }

  /** Ends a step at these heads, and returns the saturated share of each cell. */
  accept(solved: Float64Array): Float64Array {
    this.before &&= solved.map((head) => (Number.isNaN(head) ? 0 : head));
    this.lastChange = undefined;
    return solved.map((head, cell) => this.saturation.share(cell, head));
  }

  /** Throws a ComputationError if a given rate is drawn from where there is no water. */
  checkSupply(forcing: Forcing, solved: Float64Array, wells: readonly WellResult[], when: string): void {
    const { site, saturation } = this;
    const refuse = (what: string, cell: number): never => {
      throw new ComputationError(
        `${what} runs dry in ${site.describe(cell)}${when}: the aquifer cannot supply its rate. ` +
          "Lower the rate, or give a head in its place.",
      );
    };
    for (const [w, { name, given, cells }] of this.wells.entries()) {
      const { rate, pressure } = wells[w];
      const dry = cells.every((cell) => pressure < saturation.bottom(cell));
      if (given.rate !== undefined && rate < 0 && dry) refuse(`The well "${name}"`, cells[0]);
    }
    for (const { kind, cells, rates } of forcing.terms) {
      if (kind !== "source" && kind !== "recharge") continue;
      for (const [n, cell] of cells.entries())
        if (rates[n] < 0 && this.stranded(cell, solved)) refuse(`The ${kind}`, cell);
    }
    for (const [side, inflow] of forcing.inflow.entries()) {
      if (!inflow) continue;
      forEachFace(site.model.grid, side, ({ face, cell }) => {
        if (inflow[face] < 0 && this.stranded(cell, solved)) refuse("A boundary", cell);
      });
    }
  }

  /** Whether a cell is dry, and so is all that it can draw on below. */
  private stranded(cell: number, solved: Float64Array): boolean {
    const { grid, permeability } = this.site.model;
    const down = (grid.zDown ? 1 : -1) * strides(grid.cells)[2];
    for (let at = cell; solved[at] < this.saturation.bottom(at); at += down) {
      if (!(permeability.zz[at] > 0 && permeability.zz[at + down] > 0)) return true;
    }
    return false;
  }

  private multipliers(): Triple<Float64Array> {
    const { heads, saturation, site } = this;
    const { grid, multipliers } = site.model;
    return perAxis((axis) => {
      const factors = multipliers?.[axis].slice() ?? new Float64Array(site.volumes.length).fill(1);
      const [stride, count] = [strides(grid.cells)[axis], grid.cells[axis]];
      for (const cell of axis === 2 ? [] : site.conducting) {
        if (Math.floor(cell / stride) % count === count - 1) continue;
        factors[cell] *= saturation.between(cell, heads[cell], heads[cell + stride]);
      }
      return factors;
    });
  }

  /** The conductances outside the faces with which the whole path, half cell included, is scaled by its share. */
  private wetSide({ sides, potential }: Forcing, side: number): Float64Array | undefined {
    const outside = sides[side]?.slice();
    if (!outside) return undefined;
    const { grid, permeability } = this.site.model;
    const k = diagonalOf(permeability)[axisOf(side)];
    forEachFace(grid, side, ({ face, cell, area, centre }) => {
      if (outside[face] === 0) return;
      const share = this.saturation.between(cell, this.heads[cell], potential(side, face, centre));
      const halfCell = this.site.volumes[cell] / (2 * area * area * k[cell]);
      outside[face] = share / (1 / outside[face] + (1 - share) * halfCell);
    });
    return outside;
  }
}
