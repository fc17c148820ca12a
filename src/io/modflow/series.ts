// Time series (TS6) and time-array series (TAS6), and their values over a time step.
import { InputError } from "../../model/errors.ts";
import { quote } from "../text.ts";
import { readPart } from "./arrays.ts";
import { type Input, isNumber, type Line } from "./input.ts";
import type { Discretization, Series, Timed } from "./records.ts";

/** Stands for a value that a series does not have at this time. */
const NO_DATA = 3e30;
const METHODS = { STEPWISE: "STEPWISE", LINEAR: "LINEAR", LINEAREND: "LINEAREND" } as const;
/** A step may end this share of its time past the last record, since sums of step lengths are rounded. */
const ROUND_OFF = 1e-12;

/** The start and the end of a time step. */
export type Span = readonly [from: number, to: number];

/** The block ATTRIBUTES. One method or factor serves all the names. */
class Attributes {
  names: string[] = [];
  private methods?: Line;
  private factors?: Line;

  read(line: Line): void {
    if (/^NAMES?$/.test(line.key())) this.names = line.words.slice(1).map((word) => word.toUpperCase());
    else if (/^METHODS?$/.test(line.key())) this.methods = line;
    else if (/^SFACS?$/.test(line.key())) this.factors = line;
    else throw line.unsupported();
  }

  factor(n: number): number {
    return this.factors?.number(this.factors.key() === "SFAC" ? 1 : n + 1, "SFAC") ?? 1;
  }

  start<T>(input: Input, n: number): Series<T> & { times: number[]; values: T[] } {
    const methods = input.required(this.methods, "METHOD");
    const method = methods.choice(methods.key() === "METHOD" ? 1 : n + 1, "METHOD", METHODS);
    return { name: input.required(this.names[n], "NAME"), place: input.name, method, times: [], values: [] };
  }
}

function timeAfter(previous: number, line: Line, index: number): number {
  const time = line.number(index, "the time");
  if (time > previous) return time;
  throw line.error(`the time ${time} follows ${previous}. Put the times in ascending order.`);
}

function readNumbers(input: Input): Series<number>[] {
  const attributes = new Attributes();
  let series: (Series<number> & { times: number[]; values: number[] })[] = [];
  let time = -Infinity;
  input.readBlocks(
    {
      ATTRIBUTES: (line) => attributes.read(line),
      TIMESERIES(line) {
        time = timeAfter(time, line, 0);
        for (const [n, { name, times, values }] of series.entries()) {
          const value = line.number(n + 1, `the value of ${name}`);
          if (value === NO_DATA) continue;
          times.push(time);
          values.push(value * attributes.factor(n));
        }
      },
    },
    (begin) => {
      if (begin.key(1) === "TIMESERIES") series = attributes.names.map((_, n) => attributes.start(input, n));
    },
  );
  input.required(series[0], "a NAME, with a block TIMESERIES after it,");
  return series;
}

function readArrays(input: Input, { cells: [columns, rows] }: Discretization): Series<Float64Array> {
  const attributes = new Attributes();
  let series: (Series<Float64Array> & { times: number[]; values: Float64Array[] }) | undefined;
  input.readBlocks(
    {
      ATTRIBUTES: (line) => attributes.read(line),
      TIME(line) {
        throw line.error("a TIME block holds one array, and this line follows it. Check the array's length.");
      },
    },
    (begin) => {
      if (begin.key(1) !== "TIME") return;
      series ??= attributes.start(input, 0);
      series.times.push(timeAfter(series.times.at(-1) ?? -Infinity, begin, 2));
      const values = input.source.draft.allocate(columns * rows, begin.place);
      readPart(input, begin, series.name, values, columns);
      const factor = attributes.factor(0);
      for (let n = 0; n < values.length; n++) values[n] *= factor;
      series.values.push(values);
    },
  );
  return input.required(series, "a TIME block");
}

/** The series that one package names. */
export class SeriesTable {
  private readonly numbers = new Map<string, Series<number>>();
  private readonly arrays = new Map<string, Series<Float64Array>>();

  /** Takes the option if it is TS6 or TAS6, and returns whether it was. */
  take(option: Line, input: Input, dis: Discretization): boolean {
    const add = <T>(table: Map<string, Series<T>>, series: Series<T>): void => {
      if (table.has(series.name)) throw option.error(`two series are named ${quote(series.name)}. Rename one.`);
      table.set(series.name, series);
    };
    if (option.key() === "TS6") for (const series of readNumbers(input.openOption(option))) add(this.numbers, series);
    else if (option.key() === "TAS6") add(this.arrays, readArrays(input.openOption(option), dis));
    else return false;
    return true;
  }

  /** A word that is a number or the name of a time series. */
  timed(line: Line, index: number, what: string): Timed {
    if (this.numbers.size === 0 || isNumber(line.word(index, what))) return line.number(index, what);
    const series = this.numbers.get(line.key(index));
    if (series) return series;
    throw line.error(`${what} is ${quote(line.words[index])}, which is no number and no time series of this package.`);
  }

  array(line: Line): Series<Float64Array> {
    const series = this.arrays.get(line.key(2));
    if (series) return series;
    throw line.error(`no TAS6 file of this package has the name ${quote(line.key(2))}. Check the two names.`);
  }
}

/** The last record at or before a time. */
function recordAt(times: readonly number[], time: number): number {
  let [low, high] = [0, times.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >>> 1;
    if (times[middle] <= time) low = middle;
    else high = middle - 1;
  }
  return low;
}

/**
 * Gives the records that make up a series' value in a step, with weights that add up to 1. That value is the mean over
 * the step, or for LINEAREND the value at its end. A STEPWISE series keeps its last value for ever.
 */
export function weighRecords(series: Series, span: Span, add: (record: number, weight: number) => void): void {
  const { times, method } = series;
  const to = span[1];
  const from = method === "LINEAREND" ? to : span[0];
  const last = times.length - 1;
  const ends = method === "STEPWISE" ? Infinity : times[last] + ROUND_OFF * Math.abs(to);
  if (!(times[0] <= from && to <= ends)) {
    const extent = last < 0 ? "has no values" : `runs from time ${times[0]} to ${times[last]}`;
    throw new InputError(
      `${series.place}: the series ${series.name} ${extent}, but a step from ${span[0]} to ${to} needs it. Extend it.`,
    );
  }
  for (let record = recordAt(times, from); ; record++) {
    const next = record < last ? times[record + 1] : Infinity;
    const [start, end] = [Math.max(from, times[record]), Math.min(to, next)];
    const weight = to > from ? (end - start) / (to - from) : 1;
    const share = method === "STEPWISE" ? 0 : ((start + end) / 2 - times[record]) / (next - times[record]);
    add(record, weight * (1 - share));
    if (share > 0) add(record + 1, weight * share);
    if (next >= to) return;
  }
}

export function valueIn(value: Timed, span: Span): number {
  if (typeof value === "number") return value;
  let sum = 0;
  weighRecords(value, span, (record, weight) => {
    sum += weight * value.values[record];
  });
  return sum;
}
