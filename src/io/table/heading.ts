// The lines above a bare list or matrix of numbers.

import { InputError } from "../../model/errors.ts";
import { LIMITS } from "../../model/limits.ts";
import { END, type Scanner } from "../scanner.ts";
import { quote } from "../text.ts";
import { LOGARITHM } from "../variables.ts";
import { type Column, holdsField, nameColumns } from "./columns.ts";
import { BLANKS, commentOf, delimiterOf, isEmptyLine, NUMBER, split } from "./fields.ts";
import { isNumber } from "./numbers.ts";
import { positionOf } from "./positions.ts";
import { looksLikeUnit } from "./titles.ts";

/** What comes before a list's first row of values. */
export interface Heading {
  readonly delimiter: number;
  /** What the values are, if a line names them. */
  readonly column?: Column;
  /** Lines that are neither comments nor the header. */
  readonly titles: readonly Line[];
  /** A line that seems to name the columns, though none of them as a field that Permea knows. */
  readonly unknownHeader?: Line;
}

interface Line {
  readonly number: number;
  readonly text: string;
  readonly comment: boolean;
}

interface Header {
  readonly line: Line;
  readonly columns: readonly Column[];
}

/** The columns that a line names, if one of them is an array of a model and the line is no sentence. */
export function headerOf(line: Line): Column[] | undefined {
  const columns = nameColumns(split(line.text, delimiterOf(line.text)));
  const prose = line.comment || delimiterOf(line.text) === BLANKS;
  const unknown = columns.filter(({ title, role }) => role === undefined && !positionOf(title));
  if (!columns.some(holdsField) || (line.comment && unknown.length > 0)) return undefined;
  // "Permeability in mD" and "Porosity of layer 3" are titles.
  const sentence = unknown.some(({ title }) => NUMBER.test(title) || /^(in|of|for|from|and|at|on)$/i.test(title));
  return prose && sentence ? undefined : columns;
}

function isRow(text: string, header: readonly Column[] | undefined): boolean {
  const fields = split(text, delimiterOf(text));
  const filled = fields.filter((field) => field !== "");
  const numbers = filled.filter((field) => NUMBER.test(field) || isNumber(field)).length;
  return 2 * numbers > filled.length || (numbers > 0 && fields.length === header?.length);
}

function namesColumns(line: Line, row: string): boolean {
  const names = split(line.text, line.comment ? delimiterOf(line.text) : delimiterOf(row));
  if (names.length !== split(row, delimiterOf(row)).length || names.some((name) => NUMBER.test(name))) return false;
  return !line.comment || nameColumns(names).some(({ title, role }) => role !== undefined && title.length <= 4);
}

/** Throws an InputError for a title which shows that the numbers below it are not plain values. */
export function checkTitle(place: string, text: string, logarithms: boolean): void {
  if (/^(ncols|nrows|nodata_value)\s/i.test(text)) {
    throw new InputError(
      `${place}: ${quote(text)} marks an ESRI raster. Start the file with NCOLS, and end its name with .asc.`,
    );
  }
  if (!logarithms && LOGARITHM.test(text)) {
    throw new InputError(`${place}: ${quote(text)} marks logarithms. Give --log e or --log 10.`);
  }
}

/** Reads titles, comments and the header, and leaves the scanner on the first row of values. */
export function readHeading(scanner: Scanner, logarithms: boolean): Heading {
  let header: Header | undefined;
  let last: Line | undefined;
  const titles: Line[] = [];
  for (; scanner.peek() !== END && titles.length <= LIMITS.titleLines; scanner.nextLine()) {
    const whole = scanner.textFrom(scanner.position);
    const text = commentOf(whole) ?? whole;
    const line = { number: scanner.line, text, comment: text !== whole };
    if (isEmptyLine(text)) continue;
    const row = text.replace(/\s#.*/, "");
    if (!line.comment && isRow(row, header?.columns)) {
      if (header) return settle(scanner, row, header, titles);
      return { delimiter: delimiterOf(row), titles, unknownHeader: last && namesColumns(last, row) ? last : undefined };
    }
    last = line;
    const columns = headerOf(line);
    checkTitle(`${scanner.name}, line ${line.number}`, text, logarithms || columns !== undefined);
    if (header?.columns.length === 1 && !columns && looksLikeUnit(text)) {
      const unit = text.replace(/^[([](.*)[)\]]$/, "$1");
      header = { line: header.line, columns: nameColumns([`${header.columns[0].title} (${unit})`]) };
      continue;
    }
    const title = columns ? header?.line : line;
    if (title && !title.comment) titles.push(title);
    if (columns) header = { line, columns };
  }
  const [first] = titles;
  if (first) scanner.line = first.number;
  throw scanner.error(
    `${first ? `${quote(first.text)} is not a row of numbers, and none follows` : "the file holds no values"}. ` +
      "Give a list of numbers, CSV, GRDECL or .npy.",
  );
}

/** Settles the delimiter, and whether the header fits the first row. */
function settle(scanner: Scanner, row: string, { line, columns }: Header, titles: Line[]): Heading {
  const delimiter = delimiterOf(row);
  // One column needs no delimiter, so a comma in it is a decimal mark.
  if (columns.length === 1) {
    return { delimiter: /^\d+,\d+(e[-+]?\d+)?$/i.test(row) ? BLANKS : delimiter, column: columns[0], titles };
  }
  const fields = columns.filter(holdsField).length;
  if (fields === 1 && delimiterOf(line.text) === BLANKS) return { delimiter, titles: [...titles, line] };
  throw scanner.error(
    `the row does not fit the ${columns.length} names of line ${line.number}. Give a value for each, set apart alike.`,
  );
}
