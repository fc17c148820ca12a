// What was understood of a table, for a person to check.
import { quote } from "../text.ts";
import type { DecimalMark } from "./numbers.ts";

export interface TableOptions {
  /** The decimal mark. The other mark then sets thousands apart. The default is to find it from the numbers. */
  readonly decimal?: DecimalMark;
  /** The sheet of a workbook, by name or by number from 1. The default is the only one that holds a table. */
  readonly sheet?: string | number;
  /** Told of each table that a model is read from. */
  readonly onTable?: (reading: TableReading) => void;
}

/** Rows that were not used, for one reason. */
export interface LeftOut {
  readonly reason: string;
  readonly count: number;
  /** The first few of their lines. */
  readonly lines: readonly number[];
}

export interface ColumnReading {
  /** What the column was taken for, such as x or porosity. */
  readonly role: string;
  readonly name: string;
  /** As the header gives it. */
  readonly unit?: string;
  readonly convertedTo?: string;
}

export interface TableReading {
  readonly file: string;
  readonly columns: readonly ColumnReading[];
  /** The names of the other columns. */
  readonly unused: readonly string[];
  /** The number of rows used. */
  readonly rows: number;
  readonly leftOut: readonly LeftOut[];
}

const LISTED = 5;

export function leftOutAt(reason: string, lines: readonly number[]): LeftOut {
  return { reason, count: lines.length, lines: lines.slice(0, LISTED) };
}

/** The reading after more of its rows, at these lines, have proved unfit. */
export function leavingOut(reading: TableReading, reason: string, lines: readonly number[]): TableReading {
  if (lines.length === 0) return reading;
  return { ...reading, rows: reading.rows - lines.length, leftOut: [...reading.leftOut, leftOutAt(reason, lines)] };
}

function listSome(items: readonly (string | number)[], count: number, most = LISTED): string {
  return items.slice(0, most).join(", ") + (count > most ? ` and ${count - most} more` : "");
}

/** "line 7", or "lines 7, 9, 12, 13, 20 and 4 more". */
export function nameLines(lines: readonly number[], count = lines.length): string {
  return `line${count > 1 ? "s" : ""} ${listSome(lines, count)}`;
}

function describeColumn({ role, name, unit, convertedTo }: ColumnReading): string {
  const units = unit ? ` in ${unit}${convertedTo ? `, converted to ${convertedTo}` : ""}` : "";
  return `${role} = ${quote(name)}${units}`;
}

const LISTED_COLUMNS = 12;

/** Two lines: the rows, and the columns. */
export function describeReading({ file, columns, unused, rows, leftOut }: TableReading): string {
  const omitted = leftOut.map(({ reason, count, lines }) => `${count} (${reason}: ${nameLines(lines, count)})`);
  const taken = columns.slice(0, LISTED_COLUMNS).map(describeColumn);
  if (columns.length > LISTED_COLUMNS) taken.push(`${columns.length - LISTED_COLUMNS} more`);
  if (unused.length > 0) taken.push(`not used: ${listSome(unused.map(quote), unused.length, LISTED_COLUMNS)}`);
  return (
    `Read ${rows} row${rows === 1 ? "" : "s"} of ${file}, and left out ${omitted.join(" and ") || "none"}.\n` +
    `Columns: ${taken.join("; ")}.`
  );
}
