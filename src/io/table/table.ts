// A table as plain data: columns of numbers or of text, with the line of each row.
import { isMissingCode, markMissing } from "../missing.ts";
import { quote } from "../text.ts";
import { isPermeability, nameColumns } from "./columns.ts";
import { positionOf } from "./positions.ts";
import type { LeftOut, TableReading } from "./reading.ts";
import { demandNumbers, type Records } from "./records.ts";
import { lastRowSummary } from "./summaries.ts";
import { isLabel } from "./titles.ts";

export interface Points {
  readonly names: readonly string[];
  /** One array for each name, with NaN where a value is missing. A column of text is all NaN. */
  readonly columns: readonly Float64Array[];
  /** The fields as written, for each column of text, and for each that names its rows even if by numbers. */
  readonly texts?: readonly (readonly string[] | undefined)[];
  /** The line of the file on which each row starts. */
  readonly lines?: Int32Array;
  /** Lines that look like rows, but hold no data. */
  readonly leftOut?: readonly LeftOut[];
  /** What messages call the table, such as the name of its file. */
  readonly source?: string;
}

export type Table = Required<Points> & { warnings: string[] };

/** -99 and -999 are places like any other, unless they lie far from all the rest. */
function codesArePlaces(values: Float64Array): boolean {
  let [least, most, code] = [Infinity, -Infinity, 0];
  for (const value of values) {
    if (isMissingCode(value)) code = Math.abs(value) > Math.abs(code) ? value : code;
    else if (!Number.isNaN(value)) [least, most] = [Math.min(least, value), Math.max(most, value)];
  }
  return code < 0 && code > -1000 && least - code <= (most - least) / 2;
}

function markCodes(name: string, values: Float64Array, file: string, warnings: string[]): void {
  const position = positionOf(name);
  if (position && position.axis < 2 && codesArePlaces(values)) {
    const code = values.find(isMissingCode);
    warnings.push(`${file}: ${code} in ${quote(name)} is kept as a coordinate, though it often means missing.`);
  } else markMissing(name, values, file, (message) => warnings.push(message));
}

/**
 * Turns codes for missing values into NaN, in place. Throws an InputError for a word among coordinates or
 * permeabilities. In another column a word makes the whole column text, which is refused only if it is used.
 */
export function tableOf(records: Records): Table {
  const { file, names, values: columns, lines, leftOut } = records;
  const warnings = [...records.warnings];
  const texts = nameColumns(names).map(({ title, role }, column) => {
    const [values, row, label] = [columns[column], records.firstWord(column), isLabel(title)];
    if (typeof role === "number" || isPermeability(role)) demandNumbers(records, column);
    if (row < 0 && !label) markCodes(title, values, file, warnings);
    if (row >= 0) {
      const numbers = values.reduce((count, value) => count + Number(!Number.isNaN(value)), 0);
      if (!label && 2 * numbers >= values.length) {
        warnings.push(
          `${file}, line ${lines[row]}: column ${quote(title)} holds ${quote(records.text(row, column))}, which is ` +
            "not a number, so the whole column is read as text.",
        );
      }
      values.fill(Number.NaN);
    }
    return row >= 0 || label ? Array.from(lines, (_, each) => records.text(each, column)) : undefined;
  });
  const summary = lastRowSummary(columns.filter((_, column) => !texts[column]));
  if (summary) {
    warnings.push(
      `${file}, line ${lines.at(-1)}: the last row holds the ${summary} of the others. If it is no data, remove it.`,
    );
  }
  return { source: file, names, columns, texts, lines, leftOut, warnings };
}

/** The reading of a table that is taken whole, with no meaning given to its columns. */
export function describeWhole({ source, names, texts, lines, leftOut }: Table): TableReading {
  const columns = names.map((name, column) => ({ role: texts[column] ? "text" : "numbers", name }));
  return { file: source, columns, unused: [], rows: lines.length, leftOut };
}
