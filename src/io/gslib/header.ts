// The simplified Geo-EAS header (Deutsch and Journel 1998): a title, the number of variables, and their names.
import type { ModelFile } from "../draft.ts";
import { END, Scanner, TAB } from "../scanner.ts";
import { BLANKS, delimiterOf, NUMBER, split } from "../table/fields.ts";
import { isValue, type Layout } from "../table/layout.ts";

export interface Header extends Pick<Layout, "scanner" | "delimiter" | "names"> {
  readonly title: string;
  /** What follows the number of variables: nx, ny, nz, the first cell's centre, the cell sizes, the realizations. */
  readonly grid: readonly number[];
}

/** The next line that is not blank, without the empty fields that a spreadsheet pads it with. Does not pass it. */
function peekLine(scanner: Scanner): string {
  for (; scanner.peek() !== END; scanner.nextLine()) {
    const text = scanner.textFrom(scanner.position);
    let end = text.length;
    while (end > 0 && /[\s,;]/.test(text[end - 1])) end--;
    if (end > 0) return text.slice(0, end);
  }
  return "";
}

function takeLine(scanner: Scanner): string {
  const text = peekLine(scanner);
  scanner.nextLine();
  return text;
}

export function numbersIn(words: readonly string[]): number[] {
  const end = words.findIndex((word) => !NUMBER.test(word));
  return words.slice(0, end < 0 ? undefined : end).map((word) => Number(word.replace(",", ".").replace(/d/i, "e")));
}

/** Whether two lines are rows of a table whose first value is whole, and not a number of variables and a name. */
function areRows(first: string, second: string): boolean {
  const delimiter = first.includes("\t") && second.includes("\t") ? TAB : delimiterOf(first);
  const [above, below] = [split(first, delimiter), split(second.replace(/^#/, ""), delimiter)];
  const numbers = below.filter((field) => NUMBER.test(field)).length;
  if (delimiter === BLANKS) return above.length === below.length && numbers > 1;
  return above.length > 1 && below.length > 1 && numbers > 0;
}

function headerAfter(scanner: Scanner, title: string): Header | undefined {
  const line = takeLine(scanner);
  const [count, ...grid] = numbersIn(split(line, delimiterOf(line)));
  if (!(Number.isInteger(count) && count >= 1) || line.endsWith("/")) return undefined;
  if (areRows(line, peekLine(scanner))) return undefined;
  const names: string[] = [];
  while (names.length < count) {
    const name = takeLine(scanner);
    if (name.split(/[\s,;*/]+/).every(isValue)) return undefined;
    names.push(name.replace(/^"(.*)"$/, "$1"));
  }
  const row = peekLine(scanner);
  const delimiter = split(row, BLANKS).length === count && !/[,;]\s/.test(row) ? BLANKS : delimiterOf(row);
  return row !== "" && isValue(split(row, delimiter)[0] ?? "") ? { scanner, delimiter, names, title, grid } : undefined;
}

/** Leaves the scanner on the first row. Undefined if the text does not start as such a file does. */
export function readHeader(file: ModelFile): Header | undefined {
  const [titled, untitled] = [new Scanner(file), new Scanner(file)];
  const header = headerAfter(titled, takeLine(titled));
  if (header || untitled.textFrom(0) === "") return header ?? headerAfter(untitled, "");
  if (!peekLine(untitled).startsWith("#")) return undefined;
  while (peekLine(untitled).startsWith("#")) untitled.nextLine();
  return headerAfter(untitled, takeLine(untitled));
}
