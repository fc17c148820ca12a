// Finds the coordinates and the values in a table of points.
import type { Points } from "../src/io/points.ts";
import { nameColumns } from "../src/io/table/columns.ts";
import { quote } from "../src/io/text.ts";
import { InputError } from "../src/model/errors.ts";
import { emitWarnings, type Keys, unknownOptions } from "../src/model/option-keys.ts";
import type { PointData } from "./samples.ts";

export interface ColumnOptions {
  /** The column of values, by name or by number from 1. The default is k, or the only one that is no coordinate. */
  readonly variable?: string | number;
  /** The columns of x, y and z, likewise. The default is to find them by name. */
  readonly coordinates?: readonly (string | number)[];
  /** What messages call the table, such as the name of its file. */
  readonly source?: string;
}

export const COLUMN_KEYS: Keys<ColumnOptions> = { source: true, variable: true, coordinates: true };

const coordinateTitle = (letter: string, word: string): RegExp =>
  new RegExp(`^(${letter}([ _-]?(loc(ation)?|coord(inate)?))?|${word})($|[ _]?[([]|[ _](in |m$|ft$))`, "i");
const COORDINATES = [
  coordinateTitle("x", "east(ing)?"),
  coordinateTitle("y", "north(ing)?"),
  coordinateTitle("z", "z"),
];
const VERTICAL = /^(depth|elev|tvd)/i;

/**
 * The points of a table that `readPoints` or `parsePoints` gave, with the title of their values. Coordinates are the
 * columns named like x, Xlocation or Easting. Throws an InputError that lists the columns if one cannot be found.
 */
export function selectPoints(table: Points, options: ColumnOptions = {}): PointData & { readonly variable: string } {
  emitWarnings(unknownOptions("selectPoints", options, COLUMN_KEYS));
  const { names, columns } = table;
  const { variable, coordinates, source = "The data" } = options;
  const refuse = (cause: string): never => {
    throw new InputError(`${source}: ${cause} The columns are ${names.map((name) => quote(name)).join(", ")}.`);
  };
  const find = (wanted: string | number): number => {
    const text = String(wanted).trim().toLowerCase();
    const lower = names.map((name) => name.toLowerCase());
    if (names.includes(String(wanted))) return names.indexOf(String(wanted));
    if (lower.includes(text)) return lower.indexOf(text);
    if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= names.length) return Number(text) - 1;
    const starts = lower.flatMap((name, column) => (name.split(/[\s,([]/)[0] === text ? [column] : []));
    return starts.length === 1 ? starts[0] : refuse(`there is no column ${quote(String(wanted))}.`);
  };
  const axes = coordinates?.map(find) ?? COORDINATES.map((title) => names.findIndex((name) => title.test(name)));
  if (!(axes[0] >= 0) || axes.length > 3) refuse("the coordinates are not known. Name their columns x, y and z.");

  const others = nameColumns(names).flatMap((title, column) => (axes.includes(column) ? [] : [{ ...title, column }]));
  const usual =
    others.find(({ role }) => role === "scalar") ??
    others.find(({ role }) => role === "xx") ??
    (others.length === 1 && !VERTICAL.test(others[0].title) ? others[0] : undefined);
  const column =
    variable === undefined
      ? (usual?.column ?? refuse("no column is named k. Name one so, or choose one."))
      : find(variable);
  return {
    x: columns[axes[0]],
    y: columns[axes[1]],
    z: columns[axes[2]],
    values: columns[column],
    variable: names[column],
    source,
  };
}
