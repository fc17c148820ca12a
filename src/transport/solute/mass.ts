// The result of carrying a solute, and its budget.
import { ComputationError } from "../../model/errors.ts";
import type { Book } from "./medium.ts";

/** The budget must close to this share of all the mass that it counts. */
const CLOSURE = 1e-8;

/** Masses over the whole run, in concentration times lengths cubed. Those `in` and `out` are at least 0. */
export interface MassBudget {
  /** In the rock, dissolved and sorbed. */
  readonly initial: number;
  readonly final: number;
  readonly terms: readonly {
    readonly name: string;
    readonly kind: string;
    readonly in: number;
    readonly out: number;
  }[];
  /** What is not accounted for, as a share of the initial mass and all that entered. */
  readonly error: number;
}

/** The concentration through time at an observation point, or in the fluid that leaves by a term of the budget. */
export interface Breakthrough {
  readonly name: string;
  readonly kind: string;
  /** One for each of `times`; NaN while nothing leaves. */
  readonly values: readonly number[];
  readonly peak: number;
  readonly peakTime: number;
}

export interface SoluteResult {
  /** Of each cell at the last time; NaN where nothing conducts. */
  readonly concentration: Float64Array;
  readonly times: readonly number[];
  readonly breakthrough: readonly Breakthrough[];
  readonly mass: MassBudget;
  readonly steps: number;
}

/** Of the values that are not NaN. */
function rangeOf(values: Iterable<number>): [lowest: number, highest: number] {
  let [lowest, highest] = [Infinity, -Infinity];
  for (const value of values) {
    if (Number.isNaN(value)) continue;
    lowest = Math.min(lowest, value);
    highest = Math.max(highest, value);
  }
  return [lowest, highest];
}

export function massOf(capacity: Float64Array, field: Float64Array): number {
  let sum = 0;
  for (let cell = 0; cell < field.length; cell++) sum += capacity[cell] * field[cell];
  return sum;
}

/** Gathers the budget and the curves of a run. */
export class SoluteLog {
  private readonly terms = new Map<string, { name: string; kind: string; in: number; out: number }>();
  private readonly curves = new Map<string, { name: string; kind: string; values: number[] }>();
  private readonly times: number[] = [];

  readonly book: Book = (kind, name) => {
    const key = `${kind} ${name}`;
    const term = this.terms.get(key) ?? { name, kind, in: 0, out: 0 };
    this.terms.set(key, term);
    return (mass) => {
      if (mass > 0) term.in += mass;
      else term.out -= mass;
    };
  };

  record(time: number, readings: Iterable<readonly [kind: string, name: string, value: number]>): void {
    for (const [kind, name, value] of readings) {
      const key = `${kind} ${name}`;
      const curve = this.curves.get(key) ?? { name, kind, values: [] };
      this.curves.set(key, curve);
      curve.values[this.times.length] = value;
    }
    this.times.push(time);
  }

  /** Throws a ComputationError if the budget does not close. */
  finish(concentration: Float64Array, initial: number, final: number, steps: number): SoluteResult {
    const { times } = this;
    const terms = [...this.terms.values()];
    const [gained, lost] = (["in", "out"] as const).map((way) => terms.reduce((sum, term) => sum + term[way], 0));
    const error = (initial + gained - lost - final) / (Math.max(Math.abs(initial) + gained, lost) || 1);
    if (!(Math.abs(error) <= CLOSURE)) {
      throw new ComputationError(
        `The mass budget of the solute does not close: ${error.toExponential(1)} of the mass is not accounted for. ` +
          "Check the model for extreme values, or take shorter time steps.",
      );
    }
    const breakthrough = Array.from(this.curves.values(), (curve) => {
      const values = times.map((_, n) => curve.values[n] ?? Number.NaN);
      const peak = rangeOf(values)[1];
      return { ...curve, values, peak, peakTime: times[values.indexOf(peak)] };
    });
    return { concentration, times, breakthrough, mass: { initial, final, terms, error }, steps };
  }
}

/** The mean concentration of what leaves by each term. Its streams must be given together, as `termsOf` does. */
export function* outletReadings(
  terms: readonly (readonly { kind: string; name: string; cells: Int32Array; rates: Float64Array }[])[],
  field: Float64Array,
): Generator<[kind: string, name: string, value: number]> {
  for (const streams of terms) {
    let rate = 0;
    let flux = 0;
    for (const { cells, rates } of streams) {
      for (let n = 0; n < cells.length; n++) {
        rate += Math.min(0, rates[n]);
        flux += Math.min(0, rates[n]) * field[cells[n]];
      }
    }
    const { kind, name } = streams[0];
    if (rate < 0 && kind !== "storage") yield [kind, name, flux / rate];
  }
}

/** Without the arrays. */
export interface SoluteSummary extends Pick<SoluteResult, "mass" | "steps"> {
  readonly time: number;
  readonly range: readonly [lowest: number, highest: number];
  readonly breakthrough: readonly (Omit<Breakthrough, "values"> & { readonly last: number })[];
}

export function summarizeSolute({ concentration, times, breakthrough, mass, steps }: SoluteResult): SoluteSummary {
  return {
    time: times[times.length - 1],
    steps,
    range: rangeOf(concentration),
    mass,
    breakthrough: breakthrough.map(({ values, ...curve }) => ({ ...curve, last: values[values.length - 1] })),
  };
}
