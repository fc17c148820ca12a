// The rows of data under a header, as columns. Every table with named columns is read here.
import { InputError } from "../../model/errors.ts";
import { quote } from "../text.ts";
import { BLANKS } from "./fields.ts";
import { type DecimalMark, withMarks } from "./numbers.ts";
import type { LeftOut } from "./reading.ts";
import { type Allocate, type Body, Rows } from "./rows.ts";
import { sift } from "./sift.ts";

export interface Records {
  readonly file: string;
  /** A column without a title is "column 3". */
  readonly names: readonly string[];
  /** By column. NaN stands for a missing value or a word. */
  readonly values: readonly Float64Array[];
  /** The line on which each row starts. */
  readonly lines: Int32Array;
  readonly leftOut: readonly LeftOut[];
  readonly warnings: readonly string[];
  /** The first row in which a column holds a word, or -1. Marks of missing values, such as NA, are no words. */
  firstWord(column: number): number;
  text(row: number, column: number): string;
}

export function notANumber(file: string, line: number, word: string, name: string): InputError {
  return new InputError(`${file}, line ${line}: ${quote(word)} is not a number. Give one in column ${quote(name)}.`);
}

/** Throws an InputError if the column holds a word. */
export function demandNumbers({ file, names, lines, firstWord, text }: Records, column: number): void {
  const row = firstWord(column);
  if (row >= 0) throw notANumber(file, lines[row], text(row, column), names[column]);
}

/** A row may stop before columns that hold no numbers, such as remarks. Where blanks set fields apart, any gap shifts. */
function checkLengths({ file, values, lines, firstWord }: Records, lengths: Uint16Array, delimiter: number): void {
  const width = values.length;
  if (lengths.every((length) => length === width)) return;
  const holdsNumbers = (column: Float64Array, i: number): boolean =>
    firstWord(i) < 0 && column.some((value) => !Number.isNaN(value));
  const needed = delimiter === BLANKS ? width : values.findLastIndex(holdsNumbers) + 1;
  const row = lengths.findIndex((length) => length < needed);
  if (row < 0) return;
  throw new InputError(
    `${file}, line ${lines[row]}: the row has ${lengths[row]} of ${width} values. Write NA for a missing one.`,
  );
}

/** Reads from the scanner's place to the end of the file. Throws an InputError that names the line. */
export function readRecords(body: Body, allocate: Allocate, decimal?: DecimalMark): Records {
  const { scanner, delimiter } = body;
  const file = scanner.name;
  const rows = new Rows(body, allocate);
  const marks = withMarks(scanner, delimiter, decimal, (marks) => rows.read(marks));
  const { kept, leftOut, warnings } = sift(rows, file, body.names);
  const keep = <T extends Float64Array | Int32Array | Uint16Array | Uint8Array>(array: T): T => {
    if (!kept) return array.subarray(0, rows.count) as T;
    const part = array.slice(0, kept.length) as T;
    for (let row = 0; row < kept.length; row++) part[row] = array[kept[row]];
    return part;
  };
  const firstWords = body.names.map((_, column) => {
    const flags = rows.words[column];
    return flags ? keep(flags).indexOf(1) : -1;
  });
  const records: Records = {
    file,
    names: body.names.map((name, column) => name || `column ${column + 1}`),
    values: rows.values.map(keep),
    lines: keep(rows.lines),
    leftOut,
    warnings: [...marks.warnings, ...warnings],
    firstWord: (column) => firstWords[column],
    text: (row, column) => rows.text(kept ? kept[row] : row, column),
  };
  if (records.lines.length === 0) {
    throw new InputError(`${warnings.join(" ") || `${file}:`} No rows of data are left. Give at least one.`);
  }
  checkLengths(records, keep(rows.lengths), delimiter);
  return records;
}
