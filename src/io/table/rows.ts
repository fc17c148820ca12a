import { InputError } from "../../model/errors.ts";
import { COMMA, END, MINUS, POINT, type Scanner, SPACE } from "../scanner.ts";
import { decodeWords, LINE_FEED, quote } from "../text.ts";
import { BLANKS, SEMICOLON, SPREADSHEET_ERROR } from "./heading.ts";

const QUOTE = 34;
const HASH = 35;

/** How the values of a table lie in its file. */
export interface Shape {
  readonly count: number;
  readonly rows: number;
  /** The number of values in every row, or 0 if rows differ. */
  readonly width: number;
  /** The first line whose row differs in length from the row before. */
  readonly ragged?: number;
}

interface Doubt {
  readonly line: number;
  readonly text: string;
}

/** Watches the decimal marks of a file, since 1,250 and 1.250 can also be thousands. */
export class Marks {
  /** Whether some number has a point, or a comma, that can only be a decimal mark. */
  private decimalPoint = false;
  private decimalComma = false;
  /** The first number whose point, or comma, could also set thousands apart. */
  private point?: Doubt;
  private comma?: Doubt;

  constructor(
    private readonly scanner: Scanner,
    private readonly delimiter: number,
  ) {}

  /** Notes the number that the scanner has just read from `start`. */
  note(start: number): void {
    const { bytes, position, mark, line } = this.scanner;
    if (mark === POINT ? this.point : mark !== COMMA || (this.comma && this.decimalComma)) return;
    const text = bytes[position - 4] === mark ? String.fromCharCode(...bytes.subarray(start, position)) : "";
    const doubtful = text !== "" && /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/.test(text);
    if (doubtful && mark === POINT) this.point = { line, text };
    else if (doubtful) this.comma ??= { line, text };
    else if (mark === POINT) this.decimalPoint = true;
    else this.decimalComma = true;
  }

  check(): void {
    const mixed = (this.decimalPoint || this.point) && (this.decimalComma || this.comma);
    const commasAreDecimal = this.decimalComma || this.delimiter === SEMICOLON;
    const doubt = mixed ? (this.comma ?? this.point) : commasAreDecimal ? undefined : this.comma;
    if (!doubt) return;
    throw new InputError(
      `${this.scanner.name}, line ${doubt.line}: cannot tell whether ${quote(doubt.text)} has decimals or thousands` +
        `${mixed ? ", as the file has both points and commas" : ""}. Save it with decimal points and no other marks.`,
    );
  }
}

export function endsRow(scanner: Scanner, byte: number): boolean {
  return (
    byte === LINE_FEED || byte === END || (byte === HASH && !SPREADSHEET_ERROR.test(scanner.textFrom(scanner.position)))
  );
}

function skipField(scanner: Scanner, delimiter: number): void {
  let quoted = false;
  for (let byte = scanner.peek(); byte !== END; byte = scanner.peek()) {
    if (byte === QUOTE) quoted = !quoted;
    else if (!quoted && (byte === LINE_FEED || (delimiter === BLANKS ? byte <= SPACE : byte === delimiter))) return;
    else if (byte === LINE_FEED) scanner.line++;
    scanner.position++;
  }
}

/** Passes one field and returns its start as text. */
export function readWord(scanner: Scanner, delimiter: number): string {
  const start = scanner.position;
  skipField(scanner, delimiter);
  return decodeWords(scanner.bytes.subarray(start, Math.min(scanner.position, start + 100))).trim();
}

/** Reads one field and the blanks after it. Returns NaN, without moving, if it is no number. */
export function tryNumber(scanner: Scanner, delimiter: number, marks: Marks): number {
  const start = scanner.position;
  const quoted = scanner.peek() === QUOTE;
  if (quoted) {
    scanner.position++;
    scanner.skipBlanks();
  }
  scanner.decimalCommas = quoted || delimiter !== COMMA;
  const digits = scanner.position;
  let value = scanner.number();
  if (!Number.isNaN(value)) marks.note(digits);
  if (quoted && scanner.skipBlanks() === QUOTE) scanner.position++;
  else if (quoted) value = Number.NaN;
  const end = scanner.position;
  const next = scanner.skipBlanks(delimiter);
  const apart = endsRow(scanner, next) || (delimiter === BLANKS ? scanner.position > end : next === delimiter);
  if (apart && !Number.isNaN(value)) return value;
  scanner.position = start;
  return Number.NaN;
}

function readNumber(scanner: Scanner, delimiter: number, marks: Marks): number {
  const value = tryNumber(scanner, delimiter, marks);
  if (!Number.isNaN(value)) return value;
  const { place } = scanner;
  const text = readWord(scanner, delimiter);
  throw new InputError(`${place}: ${quote(text)} is not a number. Give a plain one, such as 1250.5 or 1.25e3.`);
}

/**
 * Reads rows to the end of the file. With `targets` of one array, all values go there in the order read; with more,
 * each column goes to its own, and a column without one may hold anything. Values beyond an array are only counted.
 */
// biome-ignore lint/complexity/noExcessiveCognitiveComplexity: to be split.
export function readRows(scanner: Scanner, delimiter: number, targets: readonly (Float64Array | undefined)[]): Shape {
  const list = targets.length === 1 ? targets[0] : undefined;
  const needed = targets.findLastIndex((target) => target !== undefined) + 1;
  const marks = new Marks(scanner, delimiter);
  let count = 0;
  let rows = 0;
  let width = 0;
  let ragged: number | undefined;
  for (; scanner.peek() !== END; scanner.nextLine()) {
    let byte = scanner.skipBlanks(delimiter);
    if (byte === MINUS && scanner.peek(1) === MINUS) continue;
    let filled = 0;
    let gap = -1;
    let column = 0;
    for (; !endsRow(scanner, byte); column++) {
      const target = list ?? targets[column];
      if (delimiter !== BLANKS && byte === delimiter) {
        if (gap < 0 && (list ? filled > 0 : target)) gap = column;
      } else if (target) {
        if (list && gap >= 0) break;
        const value = readNumber(scanner, delimiter, marks);
        const index = list ? count : rows;
        if (index < target.length) target[index] = value;
        filled++;
        count++;
      } else if (column < targets.length) {
        skipField(scanner, delimiter);
        filled++;
      } else {
        throw scanner.error(`the row has more values than the header's ${targets.length} names. Name every column.`);
      }
      if (delimiter !== BLANKS && scanner.peek() === delimiter) scanner.position++;
      byte = scanner.skipBlanks(delimiter);
    }
    if (filled === 0) continue;
    // Where blanks set values apart, any missing one shifts those after it.
    const short = column < (delimiter === BLANKS ? targets.length : needed);
    if (list ? !endsRow(scanner, byte) : gap >= 0 || short) {
      throw scanner.error(`column ${(gap < 0 ? column : gap) + 1} is empty. Give a number for every cell.`);
    }
    width = rows === 0 || filled === width ? filled : 0;
    if (width === 0) ragged ??= scanner.line;
    rows++;
  }
  marks.check();
  return { count, rows, width, ragged };
}
