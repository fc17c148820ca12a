// The cells that lists name, and the values of a list in a time step.
import { InputError } from "../../model/errors.ts";
import { strides } from "../../model/grid.ts";
import type { Line } from "./input.ts";
import {
  CELL_INDICES,
  type Discretization,
  describeNode,
  type PackageFormat,
  type Series,
  type StressList,
  type StressPackage,
} from "./records.ts";
import { type Span, valueIn, weighRecords } from "./series.ts";

/** The cell that the words from `first` on name, active or not. */
export function cellAt(line: Line, first: number, { kind, cells }: Discretization): number {
  const steps = strides(cells);
  let cell = 0;
  CELL_INDICES[kind].forEach(([name, axis], n) => {
    cell += steps[axis] * (line.count(first + n, `the ${name}`, cells[axis]) - 1);
  });
  return cell;
}

export function activeCellAt(line: Line, first: number, dis: Discretization): number {
  const cell = cellAt(line, first, dis);
  if (dis.idomain[cell] > 0) return cell;
  throw line.error(`the cell in ${describeNode(dis, cell)} is inactive. Remove the line, or change IDOMAIN.`);
}

/** The column that AUXMULTNAME scales. */
export function multipliedColumn({ columns, multiplied = columns[0] }: PackageFormat): number {
  return columns.indexOf(multiplied);
}

/** The list with its series' values for a step and its multiplier applied. Throws an InputError if they cannot hold. */
export function listAt(
  list: StressList,
  owner: StressPackage,
  format: PackageFormat,
  dis: Discretization,
  span: Span,
): StressList {
  const { cells, links } = list;
  const multiplier = owner.numbers.get("AUXMULTNAME");
  const scaled = multipliedColumn(format);
  const changed = new Set([...links.map(({ column }) => column), multiplier === undefined ? -1 : scaled]);
  const columns = list.columns.map((values, n) => (changed.has(n) ? Float64Array.from(values) : values));
  const layer = dis.cells[0] * dis.cells[1];
  const known = new Map<Series, number>();
  for (const { column, entry, series } of links) {
    const values = columns[column] as Float64Array;
    if (entry !== undefined) {
      values[entry] = known.get(series) ?? valueIn(series as Series<number>, span);
      known.set(series, values[entry]);
      continue;
    }
    values.fill(0);
    weighRecords(series, span, (record, weight) => {
      const array = series.values[record] as Float64Array;
      for (let n = 0; n < cells.length; n++) values[n] += weight * array[cells[n] % layer];
    });
  }
  if (multiplier !== undefined) {
    for (let n = 0; n < cells.length; n++) (columns[scaled] as Float64Array)[n] *= columns[multiplier][n];
  }
  const row: number[] = [];
  for (let n = 0; n < cells.length; n++) {
    let fault: string | undefined;
    for (let column = 0; column < columns.length; column++) {
      row[column] = columns[column][n];
      if (!Number.isFinite(row[column])) fault = `${owner.columns[column]} is ${row[column]}. Give a number.`;
    }
    fault ??= format.check?.(row, owner);
    if (!fault) continue;
    const when = links.length > 0 ? ` at time ${span[1]}` : "";
    throw new InputError(`${list.place}: in ${describeNode(dis, cells[n])}${when}, ${fault}`);
  }
  return { ...list, columns, links: [] };
}
