// Finds the header of a table among titles, comments and a row of units, and the delimiter that goes with it.
import { LIMITS } from "../../model/limits.ts";
import type { ModelFile } from "../draft.ts";
import { MISSING_WORD } from "../missing.ts";
import { COMMA, END, Scanner, TAB } from "../scanner.ts";
import { decodeWords, LINE_FEED, quote } from "../text.ts";
import { BLANKS, delimiterOf, isEmptyLine, NUMBER, PIPE, plainTitle, SEMICOLON, split } from "./fields.ts";
import { Line } from "./line.ts";
import { looksLikeUnit } from "./titles.ts";

export interface Layout {
  /** On the first row. */
  readonly scanner: Scanner;
  readonly delimiter: number;
  /** With the unit of a row of units in brackets. */
  readonly names: readonly string[];
  /** The line that gives the names, if one does. */
  readonly header?: Line;
  /** Lines above the rows that are neither comments nor the header. */
  readonly titles: readonly Line[];
  readonly warnings: readonly string[];
}

export function isValue(field: string): boolean {
  return NUMBER.test(field) || MISSING_WORD.test(field);
}

const DELIMITERS = [TAB, SEMICOLON, COMMA, PIPE, BLANKS];

/** A line taken for the header of a row below it. */
interface Candidate {
  readonly line: Line;
  readonly names: readonly string[];
  /** That of the rows. */
  readonly delimiter: number;
  /** Whether it has two known names, which no title is likely to. */
  readonly sure: boolean;
  /** Compared entry by entry; the greater is the better. */
  readonly rank: readonly number[];
}

function candidateOf(line: Line, own: number, row: Line, delimiter: number): Candidate | undefined {
  if (own !== BLANKS && !line.text.includes(String.fromCharCode(own))) return undefined;
  // A sentence may happen to have a word for each column.
  if (line.comment && /\p{L}{4}\.$/u.test(line.text) && own === BLANKS) return undefined;
  if (line.numbers(own) > 0 || row.numbers(delimiter) === 0) return undefined;
  const all = row.fields(delimiter);
  // R gives each row a quoted name, with no title above it.
  const rowNames = all.length === line.fields(own).length + 1 && line.text.startsWith('"') && row.text.startsWith('"');
  const names = rowNames && own === BLANKS ? ["", ...line.fields(own)] : line.fields(own);
  const fields = all[names.length]?.startsWith("#") ? all.slice(0, names.length) : all;
  // Under a title of one word, 100,150,120 is three numbers.
  if (names.length === 1 && /,.*,/.test(fields[0])) return undefined;
  const fits =
    delimiter === BLANKS || own !== delimiter ? fields.length === names.length : fields.length <= names.length;
  const known = line.known(own);
  const sure = known >= 2 && (fits || (!line.comment && 2 * known > names.length));
  if (own === delimiter ? !fits && !sure : !fits || !sure) return undefined;
  const filled = names.filter((name) => name !== "");
  const unlikeNames = filled.some((name) => MISSING_WORD.test(name)) || filled.every(looksLikeUnit);
  const gapless = !names.includes("", 1);
  // Cut at its blanks too, a row such as "Well 1<tab>5" would seem to hold one number more.
  const tabbed = delimiter === TAB && gapless && known >= 2 && names.some((name) => name.includes(" "));
  const rank = [sure, fits, known, tabbed, row.numbers(delimiter), !line.comment, !unlikeNames, gapless];
  return { line, names, delimiter, sure, rank: [...rank.map(Number), line.number] };
}

function outranks(a: readonly number[], b: readonly number[]): boolean {
  const first = a.findIndex((entry, i) => entry !== b[i]);
  return first >= 0 && a[first] > b[first];
}

/** The best header for `row` among the lines above it. */
function headerOf(row: Line, above: readonly Line[]): Candidate | undefined {
  if (DELIMITERS.every((delimiter) => row.numbers(delimiter) === 0)) return undefined;
  const rowsOwn = delimiterOf(row.text);
  let best: Candidate | undefined;
  for (const line of above) {
    // NumPy writes a header as it is given, whatever sets the values apart.
    const pairs = [...DELIMITERS.map((each) => [each, each]), [delimiterOf(line.text), rowsOwn]];
    for (const [own, delimiter] of pairs) {
      const candidate = candidateOf(line, own, row, delimiter);
      if (candidate && (!best || outranks(candidate.rank, best.rank))) best = candidate;
    }
  }
  return best;
}

/** The fields of the line under a header, if they are units. */
function unitsIn(line: Line, { names, delimiter }: Candidate): readonly string[] | undefined {
  const fields = line.fields(delimiter);
  if (line.numbers(delimiter) > 0 || fields.length > names.length) return undefined;
  if (delimiter === BLANKS && fields.length < names.length) return undefined;
  const filled = fields.filter((field) => field !== "");
  if (line.comment) return fields.length === names.length && filled.every(looksLikeUnit) ? fields : undefined;
  if (filled.some((field) => field !== "-" && looksLikeUnit(field))) return fields;
  const repeatsHeader = fields.every((field, i) => field === names[i]);
  const isRow = filled.some((field) => field !== "-" && (MISSING_WORD.test(field) || field.startsWith("#")));
  return filled.length > 1 && !isRow && !repeatsHeader ? fields : undefined;
}

function withUnits(names: readonly string[], units: readonly string[]): string[] {
  return names.map((name, i) => {
    const unit = (units[i] ?? "").replace(/^[([](.*)[)\]]$/, "$1");
    return name === "" || MISSING_WORD.test(unit) || name.endsWith(`(${unit})`) ? name : `${name} (${unit})`;
  });
}

function moveTo(scanner: Scanner, { start, number }: Line): void {
  scanner.position = start;
  scanner.line = number;
}

function titleWarnings(file: string, titles: readonly Line[]): string[] {
  return titles.map(({ number, text }) => `${file}, line ${number}: took ${quote(plainTitle(text))} for a title.`);
}

/** The layout under a header, with the scanner past it and past any row of units. */
function layoutUnder(scanner: Scanner, header: Candidate, lines: readonly Line[]): Layout {
  const { line, delimiter } = header;
  const titles = lines.filter(({ number, comment }) => number < line.number && !comment);
  const warnings = titleWarnings(scanner.name, titles);
  moveTo(scanner, line);
  new Line(scanner);
  let next = new Line(scanner);
  while (isEmptyLine(next.text) && scanner.peek() !== END) next = new Line(scanner);
  const units = unitsIn(next, header);
  if (!units) moveTo(scanner, next);
  else if (!units.some(looksLikeUnit)) {
    warnings.push(`${scanner.name}, line ${next.number}: took ${quote(plainTitle(next.text))} for a row of units.`);
  }
  const names = withUnits(header.names, units ?? []).map((name) => name.replace(/\s*\n\s*/g, " "));
  return { scanner, delimiter, names, header: line, titles, warnings };
}

/** The layout of a table with no header. */
function layoutFrom(scanner: Scanner, row: Line, delimiter: number, width: number, titles: readonly Line[]): Layout {
  moveTo(scanner, row);
  const names = Array.from({ length: width }, (_, i) => `column ${i + 1}`);
  return { scanner, delimiter, names, titles, warnings: titleWarnings(scanner.name, titles) };
}

/** With no header, lines that hold names or dates are rows if they are all alike. */
function layoutOfLikeRows(scanner: Scanner, lines: readonly Line[]): Layout | undefined {
  if (lines.length < 2) return undefined;
  const [first] = lines;
  const delimiter = delimiterOf(first.text);
  const { length } = first.fields(delimiter);
  const alike = lines.every((line) => line.fields(delimiter).length === length && line.numbers(delimiter) > 0);
  return alike ? layoutFrom(scanner, first, delimiter, length, []) : undefined;
}

/** Finds the first row, and the header above it if there is one. */
export function findLayout(file: ModelFile): Layout | undefined {
  const scanner = new Scanner(file);
  const lines: Line[] = [];
  let comments: Line[] = [];
  let best: Candidate | undefined;
  while (scanner.peek() !== END && lines.length <= LIMITS.titleLines && !best?.sure) {
    if (scanner.peek() === LINE_FEED) {
      scanner.nextLine();
      continue;
    }
    const line = new Line(scanner);
    if (isEmptyLine(line.text.trim())) continue;
    // Every row may start with a name such as #2.
    const mayBeRow = !line.comment || /^#\d/.test(decodeWords(file.bytes.subarray(line.start, line.start + 2)));
    const found = mayBeRow ? headerOf(line, [...lines, ...comments]) : undefined;
    // Lines such as "Operator,Acme" and "Wells,30" may stand above a wider header.
    if (found && (found.sure || (!line.comment && found.names.length > (best?.names.length ?? 0)))) best = found;
    if (line.comment) {
      comments = [...comments.slice(1 - LIMITS.titleLines), line];
      continue;
    }
    const row = line.text.replace(/\s#.*/, "");
    const delimiter = delimiterOf(row);
    const fields = split(row, delimiter);
    if (fields.every(isValue) && fields.some((field) => NUMBER.test(field))) {
      if (best) break;
      return layoutFrom(scanner, line, delimiter, fields.length, lines);
    }
    lines.push(line);
  }
  return best ? layoutUnder(scanner, best, lines) : layoutOfLikeRows(scanner, lines);
}
