// Bare lists and matrices of numbers.
import { InputError } from "../../model/errors.ts";
import { product, type Triple } from "../../model/grid.ts";
import { DIAGONAL } from "../../model/model.ts";
import { type Draft, MissingCells } from "../draft.ts";
import { markMissing } from "../missing.ts";
import { COMMA, END, MINUS, type Scanner } from "../scanner.ts";
import { quote } from "../text.ts";
import { describeRole, tableOptions } from "./cells.ts";
import { addColumn, holdsField } from "./columns.ts";
import { BLANKS } from "./fields.ts";
import type { Heading } from "./heading.ts";
import { endsRow, type Marks, readWord, tryNumber, withMarks } from "./numbers.ts";

/** How the values of a list lie in its file. */
interface Shape {
  readonly count: number;
  readonly rows: number;
  /** The number of values in every row, or 0 if rows differ. */
  readonly width: number;
  /** The first line whose row differs in length from the row before. */
  readonly ragged?: number;
}

function readNumber(scanner: Scanner, delimiter: number, marks: Marks): number {
  const plain = tryNumber(scanner, delimiter, marks);
  if (!Number.isNaN(plain)) return plain;
  const { place } = scanner;
  const text = readWord(scanner, delimiter);
  // Blanks may set the values of a list apart, whatever else does.
  const value = text.includes(" ") ? Number.NaN : marks.read(text);
  if (!Number.isNaN(value)) return value;
  throw new InputError(`${place}: ${quote(text)} is not a number. Give a plain one, such as 1250.5 or 1.25e3.`);
}

/** Reads one row into `list` from `start` on, and returns its number of values. Those beyond the list are only counted. */
function readRow(scanner: Scanner, delimiter: number, marks: Marks, list: Float64Array, start: number): number {
  let byte = scanner.skipBlanks(delimiter);
  if (byte === MINUS && scanner.peek(1) === MINUS) return 0;
  let count = start;
  let gap = -1;
  for (let column = 0; !endsRow(scanner, byte); column++) {
    if (delimiter !== BLANKS && byte === delimiter) {
      if (gap < 0 && count > start) gap = column;
    } else {
      if (gap >= 0) throw scanner.error(`column ${gap + 1} is empty. Give a number for every cell.`);
      const value = readNumber(scanner, delimiter, marks);
      if (count < list.length) list[count] = value;
      count++;
    }
    if (delimiter !== BLANKS && scanner.peek() === delimiter) scanner.position++;
    byte = scanner.skipBlanks(delimiter);
  }
  return count - start;
}

function readValues(scanner: Scanner, { delimiter }: Heading, list: Float64Array, draft: Draft): Shape {
  const { result, warnings } = withMarks(scanner, delimiter, tableOptions(draft).decimal, (marks) => {
    let count = 0;
    let rows = 0;
    let width = 0;
    let ragged: number | undefined;
    for (; scanner.peek() !== END; scanner.nextLine()) {
      const filled = readRow(scanner, delimiter, marks, list, count);
      if (filled === 0) continue;
      count += filled;
      width = rows === 0 || filled === width ? filled : 0;
      if (width === 0) ragged ??= scanner.line;
      rows++;
    }
    return { count, rows, width, ragged };
  });
  for (const warning of warnings) draft.warn(warning);
  return result;
}

function titleNote({ titles }: Heading): string {
  return titles.length > 0 ? ` Line ${titles[0].number}, ${quote(titles[0].text)}, was taken for a title.` : "";
}

/** No value takes less than two bytes, so wrong cell counts cannot make a small file claim much memory. */
function allocate(scanner: Scanner, draft: Draft, length: number): Float64Array {
  return draft.allocate(Math.min(length, Math.ceil(scanner.bytes.length / 2)), scanner.name);
}

export function missingCells(scanner: Scanner, heading: Heading, draft: Draft): InputError {
  const { count, rows, width } = readValues(scanner, heading, new Float64Array(0), draft);
  const matrix = width > 1 ? `, or --cells ${width}x${rows} if it is a matrix of one layer` : "";
  return new MissingCells(
    `${scanner.name}: the file has ${count} values in ${rows} rows, but no cell counts. Give --cells NXxNYxNZ${matrix}.`,
  );
}

function checkList(
  name: string,
  heading: Heading,
  { count, rows, width, ragged }: Shape,
  cells: Triple<number>,
  yFastest = false,
): void {
  const [nx, ny, nz] = cells;
  const needed = product(cells);
  const single = heading.column !== undefined && heading.column.role !== "scalar";
  if (count !== needed && (single || count !== 3 * needed)) {
    const pairs = heading.delimiter === COMMA && count <= 2 * rows && rows === needed;
    let remedy = "Check --cells, and that the file is whole.";
    if (pairs) remedy = "Add a header line: k if the commas are decimal marks, or kx,ky if they set two columns apart.";
    else if (rows === needed && ragged) remedy = `Rows differ in length at line ${ragged}: give every value.`;
    else if (rows === needed) remedy = "Add a header line that names the columns, such as kx,ky,kz,poro.";
    throw new InputError(
      `${name}: the file has ${count} values, but a grid of ${cells.join("x")} needs ${needed}` +
        `${single ? "" : `, or ${3 * needed} for kx, ky and kz`}. ${remedy}${titleNote(heading)}`,
    );
  }
  if (!yFastest && count === needed && nz === 1 && nx !== ny && rows === nx && width === ny && nx > 1 && ny > 1) {
    throw new InputError(
      `${name}: the file is a matrix of ${rows} rows and ${width} columns, but the grid is ${nx}x${ny} and a row runs ` +
        `along x. Give --cells ${ny}x${nx}, or --y-fastest if a row runs along y. If it is a plain list, put one ` +
        "value on each line.",
    );
  }
  if (count > needed && width === 3 && heading.unknownHeader) {
    const { number, text } = heading.unknownHeader;
    throw new InputError(
      `${name}, line ${number}: the column names ${quote(text)} are not known. Choose one with --variable.`,
    );
  }
  if (count > needed && width === 3 && nx === 3) {
    throw new InputError(
      `${name}: with 3 cells along x, rows of three values may be kx, ky, kz of one cell or three fields in a row. ` +
        "Add the header line kx,ky,kz for the first, or put one value on each line for the second.",
    );
  }
}

function transposeLayers(values: Float64Array, [nx, ny]: Triple<number>): Float64Array {
  return values.map((_, cell) => {
    const within = cell % (nx * ny);
    return values[cell - within + (within % nx) * ny + Math.floor(within / nx)];
  });
}

export function readList(scanner: Scanner, heading: Heading, cells: Triple<number>, draft: Draft): void {
  const place = scanner.name;
  const count = product(cells);
  const list = allocate(scanner, draft, 3 * count);
  const shape = readValues(scanner, heading, list, draft);
  const { yFastest } = draft.options;
  if (
    yFastest &&
    cells[0] !== cells[1] &&
    shape.rows === cells[1] &&
    shape.width === cells[0] &&
    shape.width > 1 &&
    shape.rows > 1
  ) {
    throw new InputError(
      `${place}: the matrix has a row for each y. Leave --y-fastest out, or swap the counts in --cells.`,
    );
  }
  checkList(place, heading, shape, cells, yFastest);
  const ordered = (values: Float64Array): Float64Array => (yFastest ? transposeLayers(values, cells) : values);
  if (yFastest) draft.applied.add("yFastest");
  const { column } = heading;
  if (column) {
    const columns = [{ role: describeRole(column), name: column.title, unit: column.unit }];
    tableOptions(draft).onTable?.({ file: place, columns, unused: [], rows: shape.rows, leftOut: [] });
  }
  if (shape.count === count) {
    const values = ordered(list.slice(0, count));
    if (column && holdsField(column)) addColumn(draft, column, values, place);
    else draft.addUnnamed({ values, place });
    return;
  }
  const interleaved = shape.width === 3;
  if (interleaved) draft.warn(`${place}: read the three unnamed columns as kx, ky and kz.`);
  for (const [i, role] of DIAGONAL.entries()) {
    const values = interleaved ? draft.allocate(count, place) : list.subarray(i * count, (i + 1) * count);
    if (interleaved) for (let cell = 0; cell < count; cell++) values[cell] = list[3 * cell + i];
    if (column) addColumn(draft, { ...column, role }, ordered(values), place);
    else draft.setField(role, { values: ordered(values), place });
  }
}

/** Without a grid, all the numbers of a bare list or matrix are one variable. */
export function showList(scanner: Scanner, heading: Heading, draft: Draft): void {
  const list = allocate(scanner, draft, Infinity);
  const values = list.subarray(0, readValues(scanner, heading, list, draft).count);
  markMissing("values", values, scanner.name, (message) => draft.warn(message));
  draft.variables.push({ name: "values", values });
}
