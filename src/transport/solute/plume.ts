// A solute through time: advection, and then dispersion and decay, in alternating order so that the splitting is second order.
import type { Workspace } from "../../kernels/workspace.ts";
import { termsOf } from "../carrier.ts";
import { ascending } from "../diagnostics/capacity.ts";
import { Advection, outflowsOf } from "./advection.ts";
import { Dispersion, EXPLICIT_SHARE, exchangesOf, type HeldSide } from "./dispersion.ts";
import { massOf, outletReadings, SoluteLog, type SoluteResult } from "./mass.ts";
import type { Medium } from "./medium.ts";
import { faceDispersion, sideDispersion } from "./tensor.ts";

/** The share of a cell's fluid that may leave it in an explicit step. */
const COURANT = 0.8;
/** However costly, the step keeps this share of the pore volume explicit, up to the most steps. */
const BULK = 0.95;
const MOST_STEPS = 20_000;
/** So many cells times steps count as cheap. */
const CHEAP_WORK = 5e7;
const CHEAP_STEPS = [100, 4000];
/** A step may let this share of the mass decay. */
const DECAY_SHARE = 0.05;
/** A warning says if this share of the solute is in cells that are flushed more than twice in a step. */
const SMEARED = 0.1;

export interface PlumeOptions {
  readonly initial: Float64Array;
  /** Of the whole run. */
  readonly duration: number;
  /** The longest step, in place of the one that would be chosen. */
  readonly timeStep?: number;
  readonly observations: readonly (readonly [name: string, cell: number])[];
}

/** A stretch of steady flow. */
export interface Period {
  readonly medium: Medium;
  readonly end: number;
  /** How many times the curves are recorded in it. */
  readonly records: number;
  /** Brings the concentrations of the medium's feeds and patches, and its sources, to their means over a time step. */
  update(from: number, to: number): void;
}

export class Plume {
  private readonly field: Float64Array;
  private readonly log = new SoluteLog();
  private capacity?: Float64Array;
  private initialMass = 0;
  private time = 0;
  private steps = 0;
  private smeared = 0;

  constructor(
    private readonly space: Workspace,
    private readonly options: PlumeOptions,
  ) {
    this.field = options.initial.slice();
  }

  /** All cells are explicit if that is cheap. Otherwise the fastest, such as those of wells, are left implicit. */
  private longestStep({ capacity, decay }: Medium, outflows: Float64Array, exchanges?: Float64Array): number {
    const { duration, timeStep } = this.options;
    if (timeStep !== undefined) return timeStep;
    const flushing = outflows.map((rate, cell) =>
      capacity[cell] > 0 ? rate / (COURANT * capacity[cell]) : Number.NaN,
    );
    const order = ascending(flushing);
    let left = BULK * capacity.reduce((sum, own) => sum + own, 0);
    let bulk = 0;
    let fastest = 0;
    for (const cell of order) {
      if (left > 0) bulk = flushing[cell];
      left -= capacity[cell];
      const mixing = (exchanges?.[cell] ?? 0) / (0.99 * EXPLICIT_SHARE * capacity[cell]);
      fastest = Math.max(fastest, flushing[cell], mixing, (decay?.[cell] ?? 0) / DECAY_SHARE);
    }
    const cheap = Math.min(CHEAP_STEPS[1], Math.max(CHEAP_STEPS[0], CHEAP_WORK / capacity.length));
    return duration / Math.min(duration * fastest, MOST_STEPS, Math.max(cheap, duration * bulk));
  }

  /** Pores that fill or drain between periods do so at their own concentration. */
  private resize(capacity: Float64Array): void {
    const { field, capacity: before } = this;
    this.capacity = capacity;
    if (!before) this.initialMass = massOf(capacity, field);
    for (let cell = 0, add = before && this.log.book("storage", "storage"); add && cell < field.length; cell++) {
      add((capacity[cell] - (before as Float64Array)[cell]) * field[cell]);
    }
  }

  private hold({ fixed, capacity }: Medium): void {
    for (const { name, cells, values } of fixed) {
      const add = this.log.book("fixed", name);
      for (const [n, cell] of cells.entries()) {
        add(capacity[cell] * (values[n] - this.field[cell]));
        this.field[cell] = values[n];
      }
    }
  }

  private decay({ capacity }: Medium, shares: Float64Array): void {
    const { field } = this;
    let lost = 0;
    for (let cell = 0; cell < field.length; cell++) {
      lost += capacity[cell] * field[cell] * shares[cell];
      field[cell] -= field[cell] * shares[cell];
    }
    this.log.book("decay", "decay")(-lost);
  }

  private record({ feeds, capacity }: Medium, outflows: Float64Array, length: number): void {
    const { field } = this;
    const observed = this.options.observations.map(([name, cell]) => ["observation", name, field[cell]] as const);
    this.log.record(this.time, [...observed, ...outletReadings(termsOf(feeds), field)]);
    let fast = 0;
    for (let cell = 0; cell < field.length; cell++) {
      if (length * outflows[cell] > 2 * capacity[cell]) fast += capacity[cell] * field[cell];
    }
    this.smeared = Math.max(this.smeared, fast / massOf(capacity, field) || 0);
  }

  /** Carries the solute to the end of the period. */
  advance({ medium, end, records, update }: Period): Promise<void> {
    return this.space.scope(async (scratch) => {
      const { field, log, time: start } = this;
      const { spreading } = medium;
      const tensor = spreading && faceDispersion(medium, spreading);
      const sides = medium.feeds.flatMap((feed): HeldSide[] => {
        const conductances = spreading && sideDispersion(medium, spreading, feed);
        return conductances ? [[feed, conductances]] : [];
      });
      const outflows = outflowsOf(medium);
      const longest = this.longestStep(medium, outflows, tensor && exchangesOf(medium, tensor.conductances, sides));
      const perRecord = Math.max(1, Math.ceil((end - start) / (records * longest) - 1e-9));
      const count = records * perRecord;
      const length = (end - start) / count;
      const advection = new Advection(medium, outflows, length, tensor?.across);
      const dispersion = tensor && new Dispersion(scratch, medium, tensor.conductances, sides, length);
      const halfDecay = medium.decay?.map((rate) => -Math.expm1((-rate * length) / 2));
      const parts = [() => advection.step(field, log.book), () => dispersion?.step(field, log.book)];
      this.resize(medium.capacity);
      if (this.steps === 0) this.record(medium, outflows, 0);
      for (let step = 1; step <= count; step++) {
        update(this.time, this.time + length);
        if (halfDecay) this.decay(medium, halfDecay);
        for (const part of this.steps++ % 2 === 0 ? parts : parts.toReversed()) {
          this.hold(medium);
          await part();
        }
        if (halfDecay) this.decay(medium, halfDecay);
        this.hold(medium);
        this.time = start + ((end - start) * step) / count;
        if (step % perRecord === 0) this.record(medium, outflows, length);
        await scratch.task.advance("Carrying the solute", this.time / this.options.duration);
      }
    });
  }

  /** Throws a ComputationError if the mass budget does not close. */
  finish(conducts: (cell: number) => boolean): SoluteResult {
    const { field, capacity = field } = this;
    if (this.smeared > SMEARED) {
      this.space.task.warn(
        `Up to ${Math.round(100 * this.smeared)}% of the solute is in cells that a time step flushes more than twice, ` +
          `which smears its fronts. Give a transport.timeStep below ${(this.time / this.steps).toPrecision(2)} to see by how much.`,
      );
    }
    const concentration = field.map((value, cell) => (conducts(cell) ? value : Number.NaN));
    return this.log.finish(concentration, this.initialMass, massOf(capacity, field), this.steps);
  }
}
