// One step of dispersion between neighbours, explicit where that is smooth and otherwise as implicit as it must be.
import type { Workspace } from "../../kernels/workspace.ts";
import { conjugateGradient } from "../../solve/conjugate-gradient.ts";
import type { StoppingRule } from "../../solve/convergence.ts";
import { networkOperator } from "../../solve/network.ts";
import { networkOf } from "../../solve/network-of.ts";
import { networkCycle } from "../../solve/solver.ts";
import type { Book, Feed, Medium } from "./medium.ts";

/** An explicit step may exchange this share of a cell's mass with its neighbours. */
export const EXPLICIT_SHARE = 0.5;
/** A cell whose concentration is held counts as this many times its exchange. */
const HELD = 1e8;
const RULE: StoppingRule = {
  goal: "a settled dispersion",
  distance: ({ residual }) => residual / 1e-12,
  confirm: false,
};

/** A side whose concentration is held, with the conductance of each face. */
export type HeldSide = readonly [feed: Feed, conductances: Float64Array];

/** The sum of each cell's conductances. */
export function exchangesOf({ mesh }: Medium, conductances: Float64Array, sides: readonly HeldSide[]): Float64Array {
  const sums = new Float64Array(mesh.cells);
  for (let face = 0; face < mesh.inner; face++) {
    sums[mesh.first[face]] += conductances[face];
    sums[mesh.second[face]] += conductances[face];
  }
  for (const [{ cells }, own] of sides) for (let n = 0; n < cells.length; n++) sums[cells[n]] += own[n];
  return sums;
}

export class Dispersion {
  /** For each cell, the weight of the step's end in its fluxes. A face takes the larger of its cells'. */
  private readonly implicit: Float64Array;
  private readonly gains: Float64Array;
  /** Gives the change of concentration over the step, for the explicit gains. */
  private readonly solve?: (gains: Float64Array) => Promise<Float64Array>;

  /** It lasts as long as the workspace. */
  constructor(
    space: Workspace,
    private readonly medium: Medium,
    private readonly conductances: Float64Array,
    private readonly sides: readonly HeldSide[],
    private readonly length: number,
  ) {
    const { mesh, capacity, fixed } = medium;
    const { cells, first, second, inner } = mesh;
    const exchanges = exchangesOf(medium, conductances, sides);
    // The explicit part must leave some of a cell's own mass, or it could make a new extreme.
    const implicit = exchanges.map((exchange, cell) => {
      const share = exchange > 0 ? (length * exchange) / capacity[cell] : 0;
      return share <= EXPLICIT_SHARE ? 0 : Math.max(0.5, 1 - 1 / share);
    });
    this.implicit = implicit;
    this.gains = new Float64Array(cells);
    if (!implicit.some((weight) => weight > 0)) return;

    const leak = space.f64(cells, 1);
    for (let cell = 0; cell < cells; cell++) leak[cell] = capacity[cell] / length;
    for (const patch of fixed) for (const cell of patch.cells) leak[cell] += HELD * exchanges[cell];
    for (const [feed, own] of sides)
      for (const [n, cell] of feed.cells.entries()) leak[cell] += implicit[cell] * own[n];
    const weight = conductances.map((own, face) => own * Math.max(implicit[first[face]], implicit[second[face]]));
    const links = { first: first.subarray(0, inner), second: second.subarray(0, inner), weight };
    const network = networkOf(space, links, leak, mesh.shape);
    const operator = networkOperator(space, network);
    const cycle = networkCycle(space, network);
    const [load, change] = [0, 1].map(() => space.f64(cells, operator.halo));
    this.solve = async (gains) => {
      // Concentrations may be of any size, and their squares must not underflow.
      const scale = gains.reduce((largest, gain) => Math.max(largest, Math.abs(gain)), 0);
      change.fill(0);
      if (scale < 1e-290) return change;
      for (let cell = 0; cell < cells; cell++) load[cell] = gains[cell] / scale;
      await conjugateGradient(space, operator, cycle, load, change, { rule: RULE });
      for (let cell = 0; cell < cells; cell++) change[cell] *= scale;
      return change;
    };
  }

  /** Mass moves by fluxes, so it is kept exactly whatever the solver leaves. */
  async step(field: Float64Array, book: Book): Promise<void> {
    const { gains, length } = this;
    const { capacity } = this.medium;
    const change = await this.solve?.(this.exchange(field));
    this.exchange(field, change, book);
    for (let cell = 0; cell < field.length; cell++) {
      if (gains[cell] !== 0) field[cell] += (length * gains[cell]) / capacity[cell];
    }
  }

  private exchange(field: Float64Array, change?: Float64Array, book?: Book): Float64Array {
    const { gains, conductances, implicit } = this;
    const { first, second, inner } = this.medium.mesh;
    gains.fill(0);
    for (let face = 0; face < inner; face++) {
      const a = first[face];
      const b = second[face];
      const later = change ? Math.max(implicit[a], implicit[b]) * (change[a] - change[b]) : 0;
      const flux = conductances[face] * (field[a] - field[b] + later);
      gains[a] -= flux;
      gains[b] += flux;
    }
    for (const [{ kind, name, cells, concentrations }, own] of this.sides) {
      const add = book?.(kind, name);
      for (const [n, cell] of cells.entries()) {
        const flux = own[n] * ((concentrations?.[n] ?? 0) - field[cell] - implicit[cell] * (change?.[cell] ?? 0));
        gains[cell] += flux;
        add?.(this.length * flux);
      }
    }
    return gains;
  }
}
