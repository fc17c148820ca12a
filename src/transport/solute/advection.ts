// One step of advection by flux correction: an upwind step, and then as much of a second-order flux and of the
// dispersion tensor's cross terms as makes no new extreme.
import { flowOrder, inflowsOf, UpwindSystem } from "../upwind.ts";
import { Gradients } from "./gradients.ts";
import type { Book, Medium } from "./medium.ts";

/** The rate out of each cell, through its faces and to its terms. */
export function outflowsOf({ mesh, rates, feeds }: Medium): Float64Array {
  const outflows = new Float64Array(mesh.cells);
  for (let face = 0; face < mesh.inner; face++) {
    outflows[rates[face] > 0 ? mesh.first[face] : mesh.second[face]] += Math.abs(rates[face]);
  }
  for (const feed of feeds) {
    for (let n = 0; n < feed.cells.length; n++) outflows[feed.cells[n]] -= Math.min(0, feed.rates[n]);
  }
  return outflows;
}

/**
 * A cell that would be flushed more than once in a step is implicit: first its own fluid leaves, and then the mean of
 * what enters. So a well's cell or one with hardly any pores does not shorten the step.
 */
export class Advection {
  /** The share of each cell's outflow that entered it in the same step. */
  private readonly passing: Float64Array;
  private readonly system?: UpwindSystem;
  private readonly gradients: Gradients;
  /** The mean concentration of what leaves each cell. */
  private readonly leaving: Float64Array;
  private readonly gains: Float64Array;
  private readonly losses: Float64Array;
  private readonly lowest: Float64Array;
  private readonly highest: Float64Array;
  private readonly corrections: Float64Array;

  constructor(
    private readonly medium: Medium,
    private readonly outflows: Float64Array,
    private readonly length: number,
    private readonly across?: Float64Array,
  ) {
    const { mesh, rates, capacity, spacing, fixed } = medium;
    const { cells, first, second, inner } = mesh;
    const cellArray = (): Float64Array => new Float64Array(cells);
    [this.leaving, this.gains, this.losses, this.lowest, this.highest] = Array.from({ length: 5 }, cellArray);
    this.corrections = new Float64Array(inner);
    const isOpen = (face: number): boolean =>
      spacing.factors[face] > 0 && capacity[first[face]] > 0 && capacity[second[face]] > 0;
    this.gradients = new Gradients(medium, isOpen);
    const passing = outflows.map((rate, cell) => (rate > 0 ? Math.max(0, 1 - capacity[cell] / (length * rate)) : 0));
    for (const patch of fixed) for (const cell of patch.cells) passing[cell] = 0;
    this.passing = passing;
    if (!passing.some((share) => share > 0)) return;
    const shares = rates.slice(0, inner).map((rate, face) => {
      const cell = rate > 0 ? second[face] : first[face];
      return passing[cell] > 0 ? (rate * passing[cell]) / outflows[cell] : 0;
    });
    const inflows = inflowsOf(mesh, shares, 1);
    this.system = new UpwindSystem(inflows, flowOrder(inflows), cellArray().fill(1));
  }

  step(field: Float64Array, book: Book): void {
    this.gradients.update(field);
    this.propose(field);
    this.upwind(field, book);
    this.correct(field);
  }

  /** The masses that would make the step second order, from the concentration at each face half a step on. */
  private propose(field: Float64Array): void {
    const { corrections, length, across, passing, lowest, highest } = this;
    const { rates, velocity, mobility, spacing } = this.medium;
    const { first, second, inner } = this.medium.mesh;
    const { steps, shares } = spacing;
    const [u, v, w] = velocity;
    const slopes = this.gradients.values;
    lowest.set(field);
    highest.set(field);
    // The fluid that enters by a side is a neighbour too.
    for (const feed of this.medium.feeds) {
      for (let n = 0; feed.side !== undefined && feed.concentrations && n < feed.cells.length; n++) {
        if (!(feed.rates[n] > 0)) continue;
        lowest[feed.cells[n]] = Math.min(lowest[feed.cells[n]], feed.concentrations[n]);
        highest[feed.cells[n]] = Math.max(highest[feed.cells[n]], feed.concentrations[n]);
      }
    }
    for (let face = 0; face < inner; face++) {
      const a = first[face];
      const b = second[face];
      const rate = rates[face];
      const cell = rate > 0 ? a : b;
      let flux = 0;
      if (passing[cell] === 0) {
        const reach = rate > 0 ? shares[face] : shares[face] - 1;
        const drift = (length * mobility[cell]) / 2;
        flux =
          rate *
          (slopes[3 * cell] * (reach * steps[3 * face] - drift * u[cell]) +
            slopes[3 * cell + 1] * (reach * steps[3 * face + 1] - drift * v[cell]) +
            slopes[3 * cell + 2] * (reach * steps[3 * face + 2] - drift * w[cell]));
      }
      for (let axis = 0; across && axis < 3; axis++) {
        flux -= (across[3 * face + axis] * (slopes[3 * a + axis] + slopes[3 * b + axis])) / 2;
      }
      corrections[face] = length * flux;
      if (flux !== 0) this.widen(a, b, field);
    }
  }

  /** Lets each of two cells reach the other's concentration. */
  private widen(a: number, b: number, field: Float64Array): void {
    const { lowest, highest } = this;
    if (field[b] < lowest[a]) lowest[a] = field[b];
    if (field[b] > highest[a]) highest[a] = field[b];
    if (field[a] < lowest[b]) lowest[b] = field[a];
    if (field[a] > highest[b]) highest[b] = field[a];
  }

  private upwind(field: Float64Array, book: Book): void {
    const { medium, gains, leaving, passing, outflows, length } = this;
    const { rates, capacity, feeds, sources } = medium;
    const { cells, first, second, inner } = medium.mesh;
    gains.fill(0);
    for (const feed of feeds) {
      let total = 0;
      for (let n = 0; n < feed.cells.length; n++) {
        if (!(feed.rates[n] > 0)) continue;
        const flux = feed.rates[n] * (feed.concentrations ? feed.concentrations[n] : field[feed.cells[n]]);
        gains[feed.cells[n]] += flux;
        total += flux;
      }
      book(feed.kind, feed.name)(length * total);
    }
    for (const source of sources) {
      const add = book("source", source.name);
      for (const [n, cell] of source.cells.entries()) {
        if (capacity[cell] === 0 && outflows[cell] === 0) continue;
        gains[cell] += source.values[n];
        add(length * source.values[n]);
      }
    }
    leaving.set(field);
    if (this.system) {
      for (let cell = 0; cell < cells; cell++) {
        if (passing[cell] > 0) leaving[cell] += passing[cell] * (gains[cell] / outflows[cell] - field[cell]);
      }
      this.system.solve(leaving);
    }
    for (let face = 0; face < inner; face++) {
      if (rates[face] > 0) gains[second[face]] += rates[face] * leaving[first[face]];
      else gains[first[face]] -= rates[face] * leaving[second[face]];
    }
    for (const feed of feeds) {
      let total = 0;
      for (let n = 0; n < feed.cells.length; n++) total += Math.min(0, feed.rates[n]) * leaving[feed.cells[n]];
      book(feed.kind, feed.name)(length * total);
    }
    for (let cell = 0; cell < cells; cell++) {
      if (passing[cell] > 0) field[cell] = gains[cell] / outflows[cell];
      else if (capacity[cell] > 0)
        field[cell] += (length * (gains[cell] - outflows[cell] * field[cell])) / capacity[cell];
    }
  }

  /** Each cell takes the share of its gains, and of its losses, that keeps it within its neighbours' range. */
  private correct(field: Float64Array): void {
    const { corrections, gains, losses, lowest, highest } = this;
    const { capacity, mesh } = this.medium;
    const { cells, first, second, inner } = mesh;
    gains.fill(0);
    losses.fill(0);
    for (let face = 0; face < inner; face++) {
      const mass = corrections[face];
      if (mass === 0) continue;
      gains[mass > 0 ? second[face] : first[face]] += Math.abs(mass);
      losses[mass > 0 ? first[face] : second[face]] += Math.abs(mass);
      this.widen(first[face], second[face], field);
    }
    for (let cell = 0; cell < cells; cell++) {
      if (gains[cell] > 0)
        gains[cell] = Math.min(1, (capacity[cell] * Math.max(0, highest[cell] - field[cell])) / gains[cell]);
      if (losses[cell] > 0)
        losses[cell] = Math.min(1, (capacity[cell] * Math.max(0, field[cell] - lowest[cell])) / losses[cell]);
    }
    for (let face = 0; face < inner; face++) {
      if (corrections[face] === 0) continue;
      const a = first[face];
      const b = second[face];
      const mass =
        corrections[face] * (corrections[face] > 0 ? Math.min(losses[a], gains[b]) : Math.min(gains[a], losses[b]));
      if (mass === 0) continue;
      field[a] -= mass / capacity[a];
      field[b] += mass / capacity[b];
    }
  }
}
