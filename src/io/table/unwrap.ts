// A spreadsheet that has opened a table as one column saves each row as one field: in quotation marks, or with
// separators after it.
import type { ModelFile } from "../draft.ts";
import { COMMA, END, Scanner, SPACE } from "../scanner.ts";
import { LINE_FEED } from "../text.ts";
import { delimiterOf, isEmptyLine, SEMICOLON, split } from "./fields.ts";
import { Line } from "./line.ts";
import { isNumber, QUOTE } from "./numbers.ts";

const SAMPLE_LINES = 20;

/** Whether every line is one field between these separators, and most of those fields are rows of numbers. */
function isWrapped(lines: readonly Line[], separator: number): boolean {
  if (lines.some((line) => line.fields(separator).length !== 1)) return false;
  const rows = lines.flatMap((line) => {
    const [field] = line.fields(separator);
    return field !== line.text.trim() && split(field, delimiterOf(field)).filter(isNumber).length > 1 ? [field] : [];
  });
  // "1,5" and "1 250" are single numbers.
  return 2 * rows.length >= lines.length && !rows.every(isNumber);
}

/** What a line holds within its quotation marks, if it is one quoted field, and otherwise the line. */
function unquoted(line: Uint8Array): Uint8Array {
  if (line.length < 2 || line[0] !== QUOTE || line.at(-1) !== QUOTE) return line;
  let open = false;
  let several = false;
  const inner = line.subarray(1, -1).filter((byte) => {
    several ||= open && byte !== QUOTE;
    open = byte === QUOTE && !open;
    return !open;
  });
  return several || open ? line : inner;
}

/** The decoded text of a table with such rows set free, each on its own line still. Any other comes back as it is. */
export function unwrapRows(file: ModelFile): ModelFile {
  const scanner = new Scanner(file);
  const lines: Line[] = [];
  for (let n = 0; n < SAMPLE_LINES && scanner.peek() !== END; n++) {
    const line = new Line(scanner);
    if (!line.comment && !isEmptyLine(line.text)) lines.push(line);
  }
  const separator = [COMMA, SEMICOLON].find((each) => isWrapped(lines, each));
  if (separator === undefined) return file;
  const { name, bytes } = file;
  const free = new Uint8Array(bytes.length + 1);
  let length = 0;
  for (let start = 0; start < bytes.length; ) {
    const found = bytes.indexOf(LINE_FEED, start);
    const next = found < 0 ? bytes.length : found + 1;
    let end = next;
    while (end > start && (bytes[end - 1] <= SPACE || bytes[end - 1] === separator)) end--;
    const row = unquoted(bytes.subarray(start, end));
    free.set(row, length);
    length += row.length;
    free[length++] = LINE_FEED;
    start = next;
  }
  return { name, bytes: free.subarray(0, length) };
}
