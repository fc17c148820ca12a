// Whether the numbers of a row are the total or the statistic that its label names.
import { isMissingCode } from "../missing.ts";
import { positionOf } from "./positions.ts";
import type { Rows } from "./rows.ts";
import type { Summary } from "./summaries.ts";

/** A value that a summary may hold, and by how much rounding may have moved it. */
type Figure = readonly [value: number, slack: number];
type Figures = Readonly<Record<"min" | "max" | "other", readonly Figure[]>>;

/** As shares of a column's range, and of a sum or a spread. */
const RANGE_SLACK = 2e-3;
const SIZE_SLACK = 5e-3;

function figuresOf(column: Float64Array, rows: readonly number[]): Figures {
  const values = Float64Array.from(rows, (row) => column[row])
    .filter((value) => !Number.isNaN(value) && !isMissingCode(value))
    .sort();
  const { length: count } = values;
  const meanOf = (term: (value: number) => number): number => values.reduce((sum, v) => sum + term(v), 0) / count;
  const [least, most, mean] = [values[0], values[count - 1], meanOf(Number)];
  const median = (values[(count - 1) >> 1] + values[count >> 1]) / 2;
  const middles = [mean, median, Math.exp(meanOf(Math.log)), 1 / meanOf((value) => 1 / value)];
  const variance = meanOf((value) => (value - mean) ** 2);
  const variances = [variance, (variance * count) / (count - 1)];
  const sizes = [...(count > 1 ? [count * mean] : []), ...variances, ...variances.map(Math.sqrt)];
  const among = (value: number): Figure => [value, RANGE_SLACK * (most - least)];
  return {
    min: [among(least)],
    max: [among(most)],
    other: [...middles.map(among), ...sizes.map((size): Figure => [size, SIZE_SLACK * Math.abs(size)]), [count, 0]],
  };
}

/** Half of the last digit that a number was written with. */
function roundingOf(value: number): number {
  const [digits, exponent] = value.toExponential().split("e");
  const decimals = (digits.split(".")[1]?.length ?? 0) - Number(exponent);
  return 0.5 * 10 ** -Math.max(0, decimals);
}

/** The figures of some rows of a table, each column's worked out once. */
class Statistics {
  private readonly known = new Map<number, Figures>();

  constructor(
    private readonly columns: readonly Float64Array[],
    private readonly rows: readonly number[],
  ) {}

  /**
   * Whether `row` summarizes these rows. A well may lie at the edge of the others, so a minimum or a maximum must fit
   * in every column. For a total, a mean or a spread, the columns of the `coordinates` decide.
   */
  areIn(row: number, { label }: Summary, coordinates: readonly number[]): boolean {
    if (this.rows.length === 0) return false;
    const kind = (["min", "max"] as const).find((word) => label === word || label === `${word}imum`) ?? "other";
    const fits = (column: number): boolean => {
      const value = this.columns[column][row];
      if (Number.isNaN(value) || isMissingCode(value)) return true;
      const figures = this.known.get(column) ?? figuresOf(this.columns[column], this.rows);
      this.known.set(column, figures);
      return figures[kind].some(([figure, slack]) => Math.abs(value - figure) <= Math.max(slack, roundingOf(value)));
    };
    return (kind === "other" ? coordinates : [...this.columns.keys()]).every(fits);
  }
}

/** Each well with a summary's name costs a pass over the table, so only so many are counted among the others. */
const MOST_NAMESAKES = 10;

/** Judges, in their order, the rows that have both coordinates and the label of a summary. */
export class PlacedRows {
  private readonly coordinates: readonly number[];
  private readonly wholes: Statistics[];
  private readonly namesakes: number[] = [];

  /** Each of the `sets` is a choice of the rows that a summary of the whole table may cover. */
  constructor(
    private readonly rows: Rows,
    names: readonly string[],
    private readonly sets: readonly (readonly number[])[],
  ) {
    this.coordinates = [...names.keys()].filter((column) => {
      const position = positionOf(names[column]);
      return position && position.axis < 2 && position.kind !== "index";
    });
    this.wholes = sets.map((set) => new Statistics(rows.values, set));
  }

  /** Whether a row has coordinates. Zeros are none, as a spreadsheet may fill the empty cells of a total with them. */
  has(row: number): boolean {
    const place = this.coordinates.map((column) => this.rows.values[column][row]);
    return !place.some(Number.isNaN) && place.some((coordinate) => coordinate !== 0);
  }

  isWell(row: number, summary: Summary): boolean {
    const { values } = this.rows;
    const groups =
      summary.kind === "total" ? [-1, 1].map((step) => new Statistics(values, this.groupBeside(row, step))) : [];
    if ([...this.wholes, ...groups].some((statistics) => statistics.areIn(row, summary, this.coordinates)))
      return false;
    // A true summary further down covers this well too.
    if (this.namesakes.push(row) <= MOST_NAMESAKES) {
      for (const set of this.sets) this.wholes.push(new Statistics(values, [...set, ...this.namesakes]));
    }
    return true;
  }

  /** The rows that a subtotal may cover: those above it or below it, up to the next summary or note. */
  private groupBeside(row: number, step: number): number[] {
    const { oddities, count } = this.rows;
    const group: number[] = [];
    for (let at = row + step; at >= 0 && at < count; at += step) {
      const kind = oddities.get(at)?.kind;
      if (kind && kind !== "doubtful" && kind !== "hash") break;
      group.push(at);
    }
    return group;
  }
}
