// What the commands on points share: reading points, and showing a covariance model.

import type { KrigingModel, SelectedPoints } from "../geostat/index.ts";
import type { ColumnOptions } from "../geostat/point-columns.ts";
import type { TableOptions } from "../src/io/table/reading.ts";
import type { Table } from "../src/io/table/table.ts";
import { InputError } from "../src/model/errors.ts";
import { splitList } from "../src/model/option-keys.ts";
import { valueOption } from "./command.ts";
import { formatNumber, printWarnings } from "./output.ts";

export const POINT_OPTIONS = {
  coordinates: valueOption(
    "coordinates",
    "The points' columns of x, y and z, by name or number (default: found by name)",
    "one to three columns, as in east,north,depth",
    (text) => (splitList(text).length <= 3 ? splitList(text) : undefined),
  ),
  raw: { type: "boolean", describe: "Use the values as they stand, not their natural logarithms" } as const,
};

/** Reads a table and shows the reader's warnings. */
export async function loadTable(path: string, { sheet, decimal }: TableOptions): Promise<Table> {
  const { readPoints } = await import("../src/node/points.ts");
  const table = await readPoints(path, { sheet, decimal });
  printWarnings(table.warnings);
  return table;
}

/** Finds the points in a table, and shows the warnings. `hint` follows any message that lists the columns. */
export async function choosePoints(
  table: Table,
  options: ColumnOptions,
  hint = "See --variable and --coordinates.",
): Promise<SelectedPoints> {
  const { selectPoints } = await import("../geostat/point-columns.ts");
  try {
    const points = selectPoints(table, options);
    printWarnings(points.warnings);
    return points;
  } catch (error) {
    if (!(error instanceof InputError && error.message.includes("The columns are"))) throw error;
    throw new InputError(`${error.message} ${hint}`, { cause: error });
  }
}

export const formatLengths = (lengths: number | readonly number[]): string =>
  [lengths]
    .flat()
    .map((length) => formatNumber(length))
    .join(" x ");

/** Rows of a table for a fitted model. `name` is the variable that it describes. */
export function modelRows(
  { covariance, lengthScale = [], angle, nugget, sill }: KrigingModel,
  name: string,
): string[][] {
  return [
    ["Fitted covariance", String(covariance)],
    [`Sill (variance of ${name})`, formatNumber(sill)],
    ["Nugget (share of the sill)", formatNumber(nugget)],
    ["Angle (degrees counter-clockwise from +x)", formatNumber(angle, 4)],
    ["Length scale", formatLengths(lengthScale)],
  ];
}
