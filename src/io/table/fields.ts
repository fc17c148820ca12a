// One line of a table as fields of text. Rows of numbers are read from the bytes instead, in numbers.ts.
import { COMMA } from "../scanner.ts";

export const SEMICOLON = 59;
export const PIPE = 124;
/** The delimiter of a file whose values are set apart by any run of blanks. */
export const BLANKS = 0;

/** What a spreadsheet leaves in a cell whose formula failed. It starts like a comment, but stands for a value. */
export const SPREADSHEET_ERROR = /^#(N\/A|[A-Z/0]+[!?])/;
/** Digits with any marks among them: whatever may be a number under some convention. */
export const NUMBER = /^[-+]?(\d[\d.,]*|[.,]\d+)([ed][-+]?\d+)?$/i;

/** A line with nothing to read: separators alone, a rule, a code fence, or Excel's hint of the separator. */
export function isEmptyLine(text: string): boolean {
  return /^[\s,;"|]*$/.test(text) || /^[\s|:+]*[-=_]{3}[-=_\s|:+]*$/.test(text) || /^("?sep=.?"?|```\w*)$/i.test(text);
}

/** The text of a comment, or undefined if the line is none. */
export function commentOf(line: string): string | undefined {
  const mark = SPREADSHEET_ERROR.test(line) ? null : /^(#|--|%)+\s*/.exec(line);
  return mark ? line.slice(mark[0].length) : undefined;
}

/** The delimiter that a line suggests on its own. */
export function delimiterOf(text: string): number {
  const bare = text.replace(/"[^"]*"/g, "0");
  if (bare.includes(";")) return SEMICOLON;
  // In "1,5 2,5" blanks set the numbers apart, so the commas are decimal marks.
  const spaced = bare.split(/\s+/);
  const decimal = spaced.length > 1 && spaced.every((word) => NUMBER.test(word) && !word.endsWith(","));
  return bare.includes(",") && !decimal && !/\S\t+[^\s,]/.test(bare.replace(/,\s*/g, ",")) ? COMMA : BLANKS;
}

const QUOTED = '"[^"]*(?:""[^"]*)*"';
const BRACKETED = String.raw`(?:\([^()]*\)|\[[^[\]]*\])(?!\S)`;
/** A unit in brackets stays with the name before it. */
const BETWEEN_BLANKS = new RegExp(String.raw`${QUOTED}(?!\S)|${BRACKETED}|\S+(?:\s+${BRACKETED})?`, "g");

/** A field without its blanks and quotation marks. */
export function unquote(field: string): string {
  const text = field.trim();
  const quoted = text.length > 1 && text.startsWith('"') && text.endsWith('"');
  return quoted ? text.slice(1, -1).replaceAll('""', '"').trim() : text;
}

function cut(text: string, delimiter: number): string[] {
  if (delimiter === BLANKS) {
    const namesHoldSpaces = text.includes("\t") && /[a-z] [a-z]/i.test(text);
    return namesHoldSpaces ? text.trim().split(/\t+/) : (text.match(BETWEEN_BLANKS) ?? []);
  }
  const mark = `\\x${delimiter.toString(16).padStart(2, "0")}`;
  const field = new RegExp(`(?<=^|${mark})(?:[ ]*${QUOTED}[ ]*(?=${mark}|$)|[^${mark}]*)`, "g");
  return text.match(field) ?? [];
}

/** The fields of a line, without the empty ones at its end. A quotation mark counts only at the start of a field. */
export function split(text: string, delimiter: number): string[] {
  const fields = cut(text, delimiter).map(unquote);
  while (fields.at(-1) === "") fields.pop();
  return fields;
}

/** A title without the quotation marks and the empty cells that a spreadsheet puts around it. */
export function plainTitle(text: string): string {
  const delimiter = delimiterOf(text);
  if (delimiter === BLANKS || !/^\s*[,;"]|[,;"]\s*$/.test(text)) return unquote(text);
  return split(text, delimiter).filter(Boolean).join(", ");
}
