// One field of a row, read from the bytes: a number with either decimal mark, or a word.

import { InputError, lookUp } from "../../model/errors.ts";
import { LIMITS } from "../../model/limits.ts";
import { COMMA, END, POINT, type Scanner, SPACE, TAB } from "../scanner.ts";
import { decodeWords, LINE_FEED, quote } from "../text.ts";
import { BLANKS, SEMICOLON, SPREADSHEET_ERROR, unquote } from "./fields.ts";

export const QUOTE = 34;
export const HASH = 35;

export type DecimalMark = "point" | "comma";

/** What a file has shown of one mark. */
interface Evidence {
  /** Whether it has stood where it can only mark decimals. */
  decimal: boolean;
  /** Whether it has stood where it can only set thousands apart. */
  grouping: boolean;
  /** The first number in which it could do either. */
  doubt?: { readonly line: number; readonly text: string };
}

const EITHER_WAY = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = /^([-+]?[1-9]\d{0,2})(([,.'’ \u00a0\u2009\u202f])\d{3}(?:\3\d{3})*)(?:(?!\3)([.,])(\d+))?$/;
const PLAIN = /^[-+]?(\d+([.,]\d*)?|[.,]\d+)(e[-+]?\d+)?$/i;
const FULL_WIDTH = /[\uff0b-\uff19]/g;

/** A typographic minus sign and full-width digits, as ASCII. */
function inAscii(word: string): string {
  return word.replace(/^\u2212/, "-").replace(FULL_WIDTH, (character) => character.normalize("NFKC"));
}

/** Whether a field is a number under some convention of marks. */
export function isNumber(word: string): boolean {
  const text = inAscii(word);
  return PLAIN.test(text.replace(/d(?=[-+]?\d+$)/i, "e")) || GROUPED.test(text);
}

/** Watches the decimal marks of a file, since 1,250 and 1.250 can also be thousands. */
export class Marks {
  private readonly point: Evidence = { decimal: false, grouping: false };
  private readonly comma: Evidence = { decimal: false, grouping: false };

  /** With `decimal` given, the other mark only sets thousands apart. */
  constructor(
    private readonly scanner: Scanner,
    private readonly delimiter: number,
    readonly decimal?: DecimalMark,
  ) {}

  private of(mark: string): Evidence {
    return mark === "." ? this.point : this.comma;
  }

  private allowsDecimal(mark: string): boolean {
    return this.decimal !== (mark === "." ? "comma" : "point");
  }

  /** Notes the number that the scanner has just read, from `start` to `end`. */
  note(start: number, end: number): void {
    const { bytes, mark, line } = this.scanner;
    const evidence = mark === POINT ? this.point : this.comma;
    if (mark === 0 || (evidence.decimal && evidence.doubt)) return;
    const text = bytes[end - 4] === mark && end - start <= 8 ? decodeWords(bytes.subarray(start, end)) : "";
    if (text !== "" && EITHER_WAY.test(text)) evidence.doubt ??= { line, text };
    else evidence.decimal = true;
  }

  /** The value of a word that the scanner takes for no number, such as 1,234.5 or 1 234,5. Otherwise NaN. */
  read(word: string): number {
    if (!/^[-+.,\d\u2212\uff0b-\uff19]/.test(word)) return Number.NaN;
    const text = inAscii(word);
    const mark = /[.,]/.exec(text)?.[0];
    if (PLAIN.test(text) && (!mark || this.allowsDecimal(mark))) {
      if (mark && EITHER_WAY.test(text)) this.of(mark).doubt ??= { line: this.scanner.line, text };
      else if (mark) this.of(mark).decimal = true;
      return Number(text.replace(",", "."));
    }
    const [, head, groups, separator, decimalMark, decimals = "0"] = GROUPED.exec(text) ?? [];
    if (!head || (decimalMark && !this.allowsDecimal(decimalMark))) return Number.NaN;
    if (separator === "." || separator === ",") {
      if (this.decimal && this.allowsDecimal(separator)) return Number.NaN;
      this.of(separator).grouping = true;
    }
    if (decimalMark) this.of(decimalMark).decimal = true;
    return Number(`${head}${groups.replaceAll(separator, "")}.${decimals}`);
  }

  /** The decimal mark to read the file again with, if a mark taken for one has proved to set thousands apart. */
  get proven(): DecimalMark | undefined {
    const groups = ({ grouping, decimal, doubt }: Evidence): boolean => grouping && !decimal && doubt !== undefined;
    if (this.decimal || groups(this.comma) === groups(this.point)) return undefined;
    return groups(this.comma) ? "point" : "comma";
  }

  /** Throws an InputError if a number can be read in two ways. Returns warnings where one way is far more likely. */
  check(): string[] {
    if (this.decimal) return [];
    const { point, comma, delimiter, scanner } = this;
    const mixed = (point.decimal || point.doubt) && (comma.decimal || comma.doubt);
    const commasAreDecimal = (comma.decimal || delimiter === SEMICOLON) && !comma.grouping;
    let doubt = commasAreDecimal ? undefined : comma.doubt;
    if (mixed || point.grouping) doubt = comma.doubt ?? point.doubt;
    if (doubt) {
      const [decimals, thousands] = [Number(doubt.text.replace(",", ".")), doubt.text.replace(/[.,]/, "")];
      const [own, other] = doubt === comma.doubt ? ["comma", "point"] : ["point", "comma"];
      throw new InputError(
        `${scanner.name}, line ${doubt.line}: cannot tell whether ${quote(doubt.text)} has decimals or thousands` +
          `${mixed ? ", as the file has both points and commas" : ""}. Give --decimal ${own} for ${decimals} or ` +
          `--decimal ${other} for ${thousands}, or save it with decimal points and no other marks.`,
      );
    }
    // Spreadsheets that write decimal commas set fields apart by semicolons or tabs.
    if ((delimiter !== SEMICOLON && delimiter !== TAB) || !point.doubt || point.decimal) return [];
    return [
      `${scanner.name}, line ${point.doubt.line}: took the point in ${quote(point.doubt.text)} for a decimal mark. ` +
        "If it sets thousands apart, give --decimal comma.",
    ];
  }
}

export function endsRow(scanner: Scanner, byte: number): boolean {
  return (
    byte === LINE_FEED || byte === END || (byte === HASH && !SPREADSHEET_ERROR.test(scanner.textFrom(scanner.position)))
  );
}

const endsField = (byte: number, delimiter: number): boolean =>
  byte === END || byte === LINE_FEED || (delimiter === BLANKS ? byte <= SPACE : byte === delimiter);

/** Passes a field in quotation marks, which may hold delimiters and line breaks (RFC 4180). */
function skipQuoted(scanner: Scanner, delimiter: number): void {
  const { bytes, position: start } = scanner;
  let end = bytes.indexOf(QUOTE, start + 1);
  while (end >= 0 && bytes[end + 1] === QUOTE) end = bytes.indexOf(QUOTE, end + 2);
  let breaks = 0;
  for (let i = start; i < end; i++) if (bytes[i] === LINE_FEED) breaks++;
  scanner.position = end + 1;
  if (breaks > 0 && delimiter !== BLANKS) scanner.skipBlanks(delimiter);
  // A stray mark would otherwise swallow the rows up to the next one.
  if (end < 0 || (breaks > 0 && !endsField(scanner.peek(), delimiter))) {
    throw scanner.error("a quotation mark is not closed. Close it, or remove it.");
  }
  scanner.line += breaks;
}

export function skipField(scanner: Scanner, delimiter: number): void {
  if (scanner.peek() === QUOTE) skipQuoted(scanner, delimiter);
  while (!endsField(scanner.peek(), delimiter)) scanner.position++;
}

/** Passes one field and returns its text, without quotation marks. */
export function readWord(scanner: Scanner, delimiter: number): string {
  const start = scanner.position;
  skipField(scanner, delimiter);
  return unquote(decodeWords(scanner.bytes.subarray(start, Math.min(scanner.position, start + LIMITS.headerBytes))));
}

/** Reads one field and the blanks after it. Returns NaN, without moving, if it is no plain number. */
export function tryNumber(scanner: Scanner, delimiter: number, marks: Marks): number {
  const start = scanner.position;
  const quoted = scanner.peek() === QUOTE;
  if (quoted) {
    scanner.position++;
    scanner.skipBlanks();
  }
  scanner.decimalCommas = (quoted || delimiter !== COMMA) && marks.decimal !== "point";
  const digits = scanner.position;
  let value = scanner.number();
  const lastDigit = scanner.position;
  if (quoted && scanner.skipBlanks() === QUOTE) scanner.position++;
  else if (quoted) value = Number.NaN;
  const end = scanner.position;
  const next = scanner.skipBlanks(delimiter);
  const apart = endsRow(scanner, next) || (delimiter === BLANKS ? scanner.position > end : next === delimiter);
  if (apart && !Number.isNaN(value) && !(scanner.mark === POINT && marks.decimal === "comma")) {
    marks.note(digits, lastDigit);
    return value;
  }
  scanner.position = start;
  return Number.NaN;
}

/** Runs `read` from where the scanner stands, and once more if the file proves that its marks were misread. */
export function withMarks<T>(
  scanner: Scanner,
  delimiter: number,
  decimal: DecimalMark | undefined,
  read: (marks: Marks) => T,
): { result: T; warnings: string[] } {
  if (decimal !== undefined) lookUp({ point: true, comma: true }, decimal, "decimal mark");
  const { position, line } = scanner;
  const marks = new Marks(scanner, delimiter, decimal);
  const result = read(marks);
  if (!marks.proven) return { result, warnings: marks.check() };
  scanner.position = position;
  scanner.line = line;
  return withMarks(scanner, delimiter, marks.proven, read);
}
