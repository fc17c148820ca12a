// Reads every row under a header as it stands. Which of them are data is for sift.ts to say.

import { InputError } from "../../model/errors.ts";
import { LIMITS } from "../../model/limits.ts";
import { MISSING_WORD } from "../missing.ts";
import { END, MINUS, type Scanner, SPACE } from "../scanner.ts";
import { LINE_FEED } from "../text.ts";
import { BLANKS, commentOf, isEmptyLine, split } from "./fields.ts";
import type { Layout } from "./layout.ts";
import { endsRow, HASH, isNumber, type Marks, readWord, skipField, tryNumber } from "./numbers.ts";
import { type Summary, summaryOf } from "./summaries.ts";

const PERCENT = 37;
const SLASH = 47;
/** Tables of up to this many values are read even if most rows stop short. */
const SMALL_TABLE = 1_000_000;

/** What sets a row apart from plain data. */
export type Oddity = { readonly kind: "hash" | "note" | "header" } | Summary;

function countLines({ bytes, position }: Scanner): number {
  let lines = 1;
  for (let i = position; i < bytes.length; i++) if (bytes[i] === LINE_FEED) lines++;
  return lines;
}

/** Room for every row. A full row has a delimiter for each column, so a small file cannot claim much memory. */
function capacityOf(scanner: Scanner, width: number): number {
  if (width > LIMITS.columns) {
    throw new InputError(
      `${scanner.name}: the table has ${width} columns, and the limit is ${LIMITS.columns}. Keep fewer.`,
    );
  }
  const rows = Math.min(countLines(scanner), Math.ceil(Math.max(SMALL_TABLE, 2 * scanner.bytes.length) / width));
  if (rows * width <= LIMITS.tableValues) return rows;
  throw new InputError(
    `${scanner.name}: the table has ${rows} lines of ${width} columns, and the limit is ${LIMITS.tableValues} values. ` +
      "Keep fewer rows or columns.",
  );
}

export type Allocate = (length: number) => Float64Array;
export type Body = Pick<Layout, "scanner" | "delimiter" | "names">;

export class Rows {
  count = 0;
  /** By column. NaN stands for a missing value or a word. */
  readonly values: readonly Float64Array[];
  /** By column, if it has any: 1 for a word that is neither a number nor a mark of a missing one. */
  readonly words: (Uint8Array | undefined)[] = [];
  readonly lines: Int32Array;
  /** The number of fields in each row, up to the number of columns. */
  readonly lengths: Uint16Array;
  readonly oddities = new Map<number, Oddity>();
  /** The lines of comments that would be rows without their mark. */
  readonly switchedOff: number[] = [];
  private readonly starts: Uint32Array;
  private readonly width: number;
  // Of the row being read.
  private numbers = 0;
  private texts = 0;
  private missing = 0;
  private summary?: Oddity;

  constructor(
    private readonly body: Body,
    allocate: Allocate,
  ) {
    this.width = body.names.length;
    const capacity = capacityOf(body.scanner, this.width);
    this.values = body.names.map(() => allocate(capacity));
    this.lines = new Int32Array(capacity);
    this.lengths = new Uint16Array(capacity);
    this.starts = new Uint32Array(capacity);
  }

  /** Reads to the end of the file, in place of anything read before. */
  read(marks: Marks): void {
    const { scanner, delimiter } = this.body;
    this.count = 0;
    this.words.length = 0;
    this.switchedOff.length = 0;
    this.oddities.clear();
    for (; scanner.peek() !== END; scanner.nextLine()) {
      const byte = scanner.skipBlanks(delimiter);
      if (byte === LINE_FEED || byte === END) continue;
      const marked = byte === HASH || byte === PERCENT || (byte === MINUS && scanner.peek(1) === MINUS);
      const text = marked ? scanner.textFrom(scanner.position) : "";
      const comment = marked ? commentOf(text) : undefined;
      if (comment === undefined) this.readRow(marks);
      else if (!this.looksLikeRow(comment)) continue;
      else if (/^#\d/.test(text)) this.readRow(marks, { kind: "hash" });
      else this.switchedOff.push(scanner.line);
    }
  }

  /** The text of a field, whatever it holds. */
  text(row: number, column: number): string {
    const { scanner, delimiter } = this.body;
    if (column >= this.lengths[row]) return "";
    scanner.position = this.starts[row];
    for (let before = 0; before < column; before++) {
      skipField(scanner, delimiter);
      if (delimiter !== BLANKS) scanner.position++;
      scanner.skipBlanks(delimiter);
    }
    return readWord(scanner, delimiter);
  }

  private looksLikeRow(comment: string): boolean {
    const { delimiter } = this.body;
    const fields = split(comment.replace(/\s#\s.*/, ""), delimiter);
    const numbers = fields.filter(isNumber).length;
    if (delimiter === BLANKS) return fields.length === this.width && 2 * numbers > this.width;
    return fields.length <= this.width && numbers >= Math.min(2, this.width);
  }

  /** Within the columns, # is text, as in "Elm #1". Where blanks set them apart, a lone one starts a comment. */
  private endsBefore(column: number, byte: number): boolean {
    const { scanner, delimiter } = this.body;
    // The tables of a simulator's deck end with a slash, and have comments after two dashes.
    const ofDeck = (byte === SLASH && scanner.peek(1) <= SPACE) || (byte === MINUS && scanner.peek(1) === MINUS);
    if (ofDeck && delimiter === BLANKS && (column === 0 || column >= this.width)) return true;
    if (byte !== HASH) return byte === LINE_FEED || byte === END;
    return (column >= this.width || (delimiter === BLANKS && scanner.peek(1) <= SPACE)) && endsRow(scanner, byte);
  }

  private readField(column: number, marks: Marks): void {
    const { scanner, delimiter } = this.body;
    const start = scanner.position;
    let value = tryNumber(scanner, delimiter, marks);
    if (scanner.peek() === HASH && delimiter !== BLANKS && column < this.width - 1) {
      scanner.position = start;
      value = Number.NaN;
    }
    if (Number.isNaN(value)) value = this.readWordOrNumber(column, marks);
    if (!Number.isNaN(value)) this.numbers++;
    if (column < this.width) this.values[column][this.count] = value;
  }

  private readWordOrNumber(column: number, marks: Marks): number {
    const { scanner, delimiter } = this.body;
    if (delimiter === BLANKS && scanner.peek() < SPACE) {
      throw scanner.error("the row holds a control character. Remove it.");
    }
    const whole = readWord(scanner, delimiter);
    const word = column === this.width - 1 ? whole.replace(/\s#.*/, "") : whole;
    const value = marks.read(word);
    if (word === "" || !Number.isNaN(value)) return value;
    if (MISSING_WORD.test(word)) {
      this.missing++;
      return value;
    }
    this.texts++;
    this.summary ??= summaryOf(word, column);
    if (column >= this.width) return value;
    this.words[column] ??= new Uint8Array(this.lines.length);
    this.words[column][this.count] = 1;
    return value;
  }

  private readRow(marks: Marks, given?: Oddity): void {
    const { scanner, delimiter } = this.body;
    const { width, count: row } = this;
    if (row === this.lines.length) throw scanner.error(`most rows lack most of the ${width} columns. Give them all.`);
    this.starts[row] = scanner.position;
    this.lines[row] = scanner.line;
    this.numbers = this.texts = this.missing = 0;
    this.summary = undefined;
    let column = 0;
    let tooLong = false;
    // After a delimiter comes a field, if only an empty one.
    for (let open = false; ; column++) {
      if (this.endsBefore(column, scanner.skipBlanks(delimiter)) && !(open && column < width)) break;
      const filled = this.numbers + this.texts + this.missing;
      this.readField(column, marks);
      tooLong ||= column >= width && this.numbers + this.texts + this.missing > filled;
      open = delimiter !== BLANKS && scanner.peek() === delimiter;
      if (open) scanner.position++;
    }
    if (this.numbers + this.texts + this.missing === 0) return;
    this.lengths[row] = Math.min(column, width);
    for (let rest = column; rest < width; rest++) this.values[rest][row] = Number.NaN;
    const oddity = given ?? (this.numbers === 0 && this.texts > 0 ? this.oddityOfWords(column) : this.summary);
    if (tooLong && oddity?.kind !== "note") {
      const remedy =
        delimiter === BLANKS ? "put text with blanks in quotation marks" : "quote a field that holds the separator";
      throw scanner.error(`the row has more values than the ${width} columns. Name every column, and ${remedy}.`);
    }
    if (oddity) this.oddities.set(row, oddity);
    this.count++;
  }

  /** A row without numbers may be a note, or the header again, as where files were joined. */
  private oddityOfWords(length: number): Oddity | undefined {
    const { scanner, delimiter, names } = this.body;
    const text = scanner.textFrom(this.starts[this.count]);
    const [fields, titles] = [split(text, delimiter), names].map((all) => all.filter((field) => field !== ""));
    if (fields.length === titles.length && fields.every((field, i) => titles[i].startsWith(field))) {
      if (this.texts > 1 || this.width === 1) return { kind: "header" };
    }
    if (isEmptyLine(text)) return { kind: "note" };
    const prose = length !== this.width || (this.texts === 1 && this.width > 1);
    return prose && this.missing === 0 && this.width > 1 ? { kind: "note" } : this.summary;
  }
}
