// Takes columns from a table for a purpose: finds them by name, converts their units, and keeps the account.
import { InputError } from "../../model/errors.ts";
import { type Quantity, UNITS } from "../../model/units.ts";
import { MISSING_WORD } from "../missing.ts";
import { quote } from "../text.ts";
import { isNumber } from "./numbers.ts";
import type { ColumnReading, TableReading } from "./reading.ts";
import { notANumber } from "./records.ts";
import type { Points } from "./table.ts";
import { knownUnit, parseTitle, withoutLogarithm } from "./titles.ts";
import { measureUnit, unitFactor } from "./units.ts";

export interface Measure {
  /** What the column may hold. Each is a separate kind: none converts to another. */
  readonly quantities: readonly Quantity[];
  /** The unit to convert to. Without it the numbers stay as they are. */
  readonly unit?: string;
  /** Applied before any conversion, as where the column holds logarithms. */
  readonly decode?: (value: number) => number;
}

export interface Measured {
  readonly values: Float64Array;
  /** That of `values`, if the header or the caller gives a unit of the quantities. It may be none of UNITS. */
  readonly unit?: string;
}

/** Words in brackets that name a system of coordinates or a way of measuring, and no unit. */
const REMARK = /utm|wgs|nad|etrs|epsg|osgb|gda|zone|local|^(rd|bng|measured|core|lab|field|mean|horizontal)$/i;

export class ColumnChoice {
  readonly source: string;
  readonly warnings: string[] = [];
  private readonly taken: (ColumnReading & { readonly column: number })[] = [];

  constructor(
    readonly table: Points,
    source = table.source ?? "The data",
  ) {
    this.source = source;
  }

  /** Throws an InputError that lists the columns. */
  refuse(cause: string): never {
    const names = this.table.names.slice(0, 50).map(quote);
    throw new InputError(`${this.source}: ${cause} The columns are ${names.join(", ")}.`);
  }

  warn(message: string): void {
    this.warnings.push(`${this.source}: ${message}`);
  }

  /** The title of a column, in quotation marks. */
  title(column: number): string {
    return quote(this.table.names[column]);
  }

  /** The line of a row, or its number from 1 in a table that was not read from a file. */
  line(row: number): number {
    return this.table.lines?.[row] ?? row + 1;
  }

  /** The column that a user means by a title, a title without its unit, or a number from 1. -1 if there is none. */
  lookUp(wanted: string | number): number {
    const { names } = this.table;
    const text = String(wanted).trim().toLowerCase();
    const where = (test: (name: string) => boolean): number[] => names.flatMap((name, i) => (test(name) ? [i] : []));
    const plain = parseTitle(text, []).name;
    const numbered = /^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= names.length;
    const found = [
      where((name) => name === wanted),
      where((name) => name.toLowerCase() === text),
      numbered ? [Number(text) - 1] : [],
      where((name) => !/[([]/.test(text) && parseTitle(name, Object.keys(UNITS) as Quantity[]).name === plain),
      where((name) => name.toLowerCase().split(/[\s,([]/)[0] === text),
    ].find(({ length }) => length > 0);
    if (found && found.length > 1) {
      this.refuse(`${quote(String(wanted))} may mean column ${found.map((i) => i + 1).join(" or ")}. Give its number.`);
    }
    return found?.[0] ?? -1;
  }

  /** Likewise, but throws an InputError if there is none. */
  find(wanted: string | number): number {
    const column = this.lookUp(wanted);
    return column >= 0 ? column : this.refuse(`there is no column ${quote(String(wanted))}.`);
  }

  /** The columns whose name fits, without its unit, in lower case and with one space between words. */
  matching(name: RegExp, quantities: readonly Quantity[] = []): number[] {
    return this.table.names.flatMap((title, column) => (name.test(parseTitle(title, quantities).name) ? [column] : []));
  }

  /** Takes a column of numbers. Throws an InputError if it holds a word, or a unit that cannot be converted. */
  numbers(role: string, column: number, { quantities, unit: wanted, decode }: Measure): Measured {
    const name = this.table.names[column];
    const values = decode ? this.table.columns[column].map(decode) : this.table.columns[column];
    const texts = this.table.texts?.[column];
    const row = texts?.findIndex((text) => !isNumber(text) && !MISSING_WORD.test(text)) ?? -1;
    if (texts && row >= 0) throw notANumber(this.source, this.line(row), texts[row], name);
    const written = parseTitle(withoutLogarithm(name), quantities).unit;
    const unit = written && REMARK.test(written) ? unitInRemark(written, quantities) : written;
    const converts = unit !== undefined && wanted !== undefined && unit !== wanted;
    this.taken.push({ column, role, name, unit, ...(converts && { convertedTo: wanted }) });
    if (!converts) return { values, unit: unit && measureUnit(unit, quantities) ? unit : wanted };
    const factor = this.factor(`column ${quote(name)}`, unit, wanted, quantities);
    return { values: values.map((value) => value * factor), unit: wanted };
  }

  /**
   * Converts values by a column that gives the unit of each row, to `unit` or else to that of the first. Undefined,
   * with nothing taken, if no row has a unit of these quantities. Throws an InputError if only some have.
   */
  byUnitColumn(column: number, values: Float64Array, { quantities, unit }: Measure): Measured | undefined {
    const texts = this.table.texts?.[column] ?? [];
    const written = [...new Set(texts.filter((_, row) => !Number.isNaN(values[row])))];
    // D alone may be the fourth of some rock units.
    if (!written.some((text) => measureUnit(text, quantities) && (text.length > 1 || written.length === 1)))
      return undefined;
    const wanted = unit ?? knownUnit(written[0], quantities) ?? written[0];
    const place = (text: string): string => `line ${this.line(texts.indexOf(text))}`;
    const factors = new Map(written.map((text) => [text, this.factor(place(text), text, wanted, quantities)]));
    this.taken.push({
      column,
      role: "unit",
      name: this.table.names[column],
      unit: written.join(" or "),
      convertedTo: wanted,
    });
    return { values: values.map((value, row) => value * (factors.get(texts[row]) ?? 1)), unit: wanted };
  }

  private factor(place: string, unit: string, wanted: string, quantities: readonly Quantity[]): number {
    const factor = unitFactor(unit, wanted, quantities);
    if (factor !== undefined) return factor;
    const known = Object.keys(UNITS[measureUnit(wanted, quantities)?.quantity ?? quantities[0]]).join(", ");
    throw new InputError(
      `${this.source}: ${place} is in ${quote(unit)}, which cannot be converted to ${wanted}. Give it in one of ${known}.`,
    );
  }

  /** What has been taken so far, with all rows counted as used. */
  get reading(): TableReading {
    const { names, columns, leftOut = [] } = this.table;
    return {
      file: this.source,
      columns: this.taken.map(({ column: _, ...reading }) => reading),
      unused: names.filter((_, i) => !this.taken.some(({ column }) => column === i)),
      rows: columns[0].length,
      leftOut,
    };
  }
}

/** The unit at either end of a remark, as in "UTM zone 33, m" and "ft, NAD83". */
function unitInRemark(remark: string, quantities: readonly Quantity[]): string | undefined {
  const words = remark.split(/[\s,;]+/);
  return [words[0], words[words.length - 1]].map((word) => knownUnit(word, quantities)).find(Boolean);
}
