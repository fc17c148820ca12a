// Tables with a row for each cell of a model.

import { InputError } from "../../model/errors.ts";
import { AXIS_NAMES, product, type Triple } from "../../model/grid.ts";
import { namesData } from "../data.ts";
import { setDirections } from "../directions.ts";
import type { Draft, Pending, ValueOptions, Variable } from "../draft.ts";
import { markMissing } from "../missing.ts";
import { quote } from "../text.ts";
import { fitsUnasked, namedAs } from "../variables.ts";
import { addColumn, type Column, holdsField, isPermeability, nameColumns } from "./columns.ts";
import type { Layout } from "./layout.ts";
import { indexedCells, type Placing, placeRows, reorder } from "./placing.ts";
import { positionOf } from "./positions.ts";
import type { ColumnReading, TableOptions } from "./reading.ts";
import { demandNumbers, type Records, readRecords } from "./records.ts";
import type { Body } from "./rows.ts";
import { describeWhole, tableOf } from "./table.ts";

export function tableOptions({ options }: Draft): ValueOptions & TableOptions {
  return options;
}

function recordsOf(body: Body, draft: Draft): Records {
  const records = readRecords(body, (length) => draft.allocate(length, body.scanner.name), tableOptions(draft).decimal);
  for (const warning of records.warnings) draft.warn(warning);
  return records;
}

/** Warns where one file's rows were moved to their cells, and another's, which may be in the same order, were not. */
class MovedRows implements Pending {
  readonly files: string[] = [];
  readonly placed = new Set<Float64Array>();

  constructor(private readonly draft: Draft) {}

  finish(): void {
    const other = [...this.draft.fields.values()].find(({ values }) => !this.placed.has(values));
    if (this.files.length === 0 || !other) return;
    this.draft.warn(
      `${this.files.join(", ")}: the rows were put in the order of their positions, but ${other.place} is read as it ` +
        "stands. Check that x rises fastest in it, then y, then z.",
    );
  }
}

function place(records: Records, cells: Triple<number>, draft: Draft): Placing {
  const placing = placeRows(records, cells);
  for (const warning of placing.warnings) draft.warn(warning);
  const moved = draft.pendingOf(MovedRows);
  if (placing.cells) moved.files.push(records.file);
  if (placing.columns.some((column) => column !== undefined))
    for (const values of records.values) moved.placed.add(values);
  return placing;
}

/** Rows that are placed by their coordinates run north, and down or up as a depth or an elevation says. */
function noteDirections(
  { names, file }: Records,
  arrays: readonly Float64Array[],
  placing: Placing,
  draft: Draft,
): void {
  const [, y, z] = placing.columns.map((column) =>
    column === undefined ? undefined : positionOf(names[column])?.kind,
  );
  const zDown = placing.zDown || (z === "elevation" ? false : undefined);
  const variables = arrays.map((values, column) => ({ name: names[column], values }));
  setDirections(draft, variables, { ySouth: y && y !== "index" ? false : undefined, zDown }, file);
  if (placing.byRow) draft.byRow.push(file);
  if (placing.coordinates.some(Boolean)) draft.centres ??= { value: placing.coordinates, place: file };
}

const ROLES: Readonly<Record<string, string>> = { scalar: "permeability", netToGross: "net-to-gross" };

export function describeRole({ role }: Column): string {
  return ROLES[String(role)] ?? (isPermeability(role) ? `k${role}` : String(role));
}

/** Tells the caller which columns place the rows, and which make the model. */
function report(records: Records, columns: readonly Column[], placing: Placing | undefined, draft: Draft): void {
  const taken: ColumnReading[] = [];
  const unused: string[] = [];
  const keeps = (i: number): boolean =>
    [undefined, records.names[i]].includes(draft.options.variable?.toString()) &&
    columns[i].role === undefined &&
    records.firstWord(i) < 0;
  for (const [i, column] of columns.entries()) {
    const axis = placing?.columns.indexOf(i) ?? -1;
    const name = records.names[i];
    if (axis >= 0) taken.push({ role: `order along ${AXIS_NAMES[axis]}`, name });
    else if (holdsField(column)) taken.push({ role: describeRole(column), name, unit: column.unit });
    else if (draft.anyData && keeps(i)) taken.push({ role: "data", name });
    else unused.push(name);
  }
  const { file, lines, leftOut } = records;
  tableOptions(draft).onTable?.({ file, columns: taken, unused, rows: lines.length, leftOut });
}

/** Reads a table whose header names arrays of the model. No value of theirs may be missing. */
export function readCells(layout: Layout, cells: Triple<number>, draft: Draft): void {
  const { name: file } = layout.scanner;
  const columns = nameColumns(layout.names);
  const twice = columns.find((column, i) => holdsField(column) && columns.findIndex((c) => c.role === column.role) < i);
  if (twice) throw new InputError(`${file}: column ${quote(twice.title)} repeats an earlier one. Keep one of them.`);
  for (const warning of layout.warnings) draft.warn(warning);
  const records = recordsOf(layout, draft);
  const { lines, values, names } = records;
  for (const [i, column] of columns.entries()) {
    const row = holdsField(column) ? values[i].findIndex(Number.isNaN) : -1;
    if (row < 0) continue;
    const word = records.text(row, i);
    const cause = word === "" ? `column ${i + 1} is empty` : `${quote(word)} is not a number`;
    throw new InputError(`${file}, line ${lines[row]}: ${cause}. Give ${quote(names[i])} a number for every cell.`);
  }
  if (lines.length !== product(cells)) {
    throw new InputError(
      `${file}: the file has ${lines.length} rows of values, but a grid of ${cells.join("x")} needs ` +
        `${product(cells)}. Check --cells, and that the file is whole. ${records.warnings.join(" ")}`.trim(),
    );
  }
  const placing = place(records, cells, draft);
  for (const [i, column] of columns.entries()) {
    if (!holdsField(column)) continue;
    reorder(values[i], placing);
    addColumn(draft, column, values[i], file);
  }
  const unused = names.filter((_, i) => !holdsField(columns[i]) && !placing.columns.includes(i));
  const others = names.flatMap((name, i) =>
    columns[i].role === undefined &&
    unused.includes(name) &&
    records.firstWord(i) < 0 &&
    !positionOf(name) &&
    values[i].some(Number.isFinite)
      ? [{ name, values: values[i] }]
      : [],
  );
  for (const other of others) {
    reorder(other.values, placing);
    markMissing(other.name, other.values, file, (message) => draft.warn(message));
    draft.setProperty(other.name, { values: other.values, place: file });
  }
  noteDirections(records, values, placing, draft);
  if (unused.length > 0)
    draft.warn(`${file}: these columns are not part of the model: ${unused.map(quote).join(", ")}.`);
  report(records, columns, placing, draft);
}

/** The columns, with the one that --variable chooses, or a lone one of another name, as the permeability. */
function asChosen({ names }: Records, values: readonly Float64Array[], draft: Draft): Column[] {
  const columns = nameColumns(names);
  const wanted = draft.applied.has("variable") ? undefined : draft.options.variable;
  let chosen = -1;
  if (wanted !== undefined) {
    chosen = namedAs(names, String(wanted))[0] ?? -1;
    if (chosen < 0) chosen = Number(wanted) - 1 - draft.variables.length;
  } else if (columns.every(({ role }) => typeof role !== "string" || role === "active")) {
    const others = columns.filter(({ role }) => role === undefined);
    if (others.length === 1 && fitsUnasked(draft, others[0].title)) chosen = columns.indexOf(others[0]);
  }
  const coded = draft.options.log !== undefined || draft.options.facies !== undefined;
  if (
    draft.anyData &&
    !coded &&
    names[chosen] &&
    columns[chosen].role === undefined &&
    (namesData(names[chosen]) || values[chosen].some((value) => value < 0))
  ) {
    chosen = -1;
  }
  return columns.map((column, i) => {
    if (i === chosen) return { ...column, role: "scalar" };
    return draft.options.variable !== undefined && isPermeability(column.role) ? { title: column.title } : column;
  });
}

/**
 * Reads every column as a variable, in which values may be missing. If there is a row for each of the draft's cells,
 * they come back in the order of the cells. A column of text, where `text` allows one, has no values.
 */
export function readVariables(body: Body, draft: Draft, text: boolean): Variable[] {
  const records = recordsOf(body, draft);
  if (!text) for (const column of records.names.keys()) demandNumbers(records, column);
  const indexed = draft.cells ? undefined : indexedCells(records);
  const cells = indexed ? draft.setCells(indexed, records.file) : draft.cells?.value;
  const placing = cells && product(cells) === records.lines.length ? place(records, cells, draft) : undefined;
  const table = tableOf(records);
  for (const warning of table.warnings) draft.warn(warning);
  if (placing) for (const values of table.columns) reorder(values, placing);
  if (placing) noteDirections(records, table.columns, placing, draft);
  if (cells) report(records, asChosen(records, table.columns, draft), placing, draft);
  else tableOptions(draft).onTable?.(describeWhole(table));
  return table.names.map((name, column) => ({ name, values: table.columns[column] }));
}
