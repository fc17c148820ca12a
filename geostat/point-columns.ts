// Finds the coordinates and the values in a table of points.
import type { Points } from "../src/io/points.ts";
import { ColumnChoice } from "../src/io/table/choice.ts";
import { isPermeability, nameColumns } from "../src/io/table/columns.ts";
import { positionOf } from "../src/io/table/positions.ts";
import { type ColumnReading, leavingOut, type TableReading } from "../src/io/table/reading.ts";
import { parseTitle } from "../src/io/table/titles.ts";
import { measureUnit } from "../src/io/table/units.ts";
import { InputError, lookUp } from "../src/model/errors.ts";
import { emitWarnings, type Keys, unknownOptions } from "../src/model/option-keys.ts";
import { type LengthUnit, PERMEABILITY_UNITS, type PermeabilityUnit } from "../src/model/units.ts";
import { checkPlaces, findCoordinates, namesHeight, type Places, takePlaces } from "./place-columns.ts";
import type { PointData } from "./samples.ts";

export interface ColumnOptions {
  /** The column of values, by name or by number from 1. The default is k, or the only one that is no coordinate. */
  readonly variable?: string | number;
  /** The columns of x, y and z, likewise. The default is to find them by name. */
  readonly coordinates?: readonly (string | number)[];
  /** The column holds logarithms to this base, which are undone. */
  readonly log?: "e" | 10;
  /** The unit to convert the values to, if their title gives another. */
  readonly unit?: PermeabilityUnit;
  /** Likewise for the coordinates. The default is the unit of x. */
  readonly lengthUnit?: LengthUnit;
  /** The points are for a map, so that no depth or elevation is taken for z unasked. */
  readonly plan?: boolean;
  /** What messages call the table, such as the name of its file. */
  readonly source?: string;
}

export const COLUMN_KEYS: Keys<ColumnOptions> = {
  source: true,
  variable: true,
  coordinates: true,
  log: true,
  unit: true,
  lengthUnit: true,
  plan: true,
};

interface Understood {
  readonly reading: TableReading;
  /** Of the choices that the table left open. */
  readonly warnings: readonly string[];
}

export interface SelectedPoints extends PointData, Places, Understood {
  /** The title of the values. */
  readonly variable: string;
  readonly unit?: PermeabilityUnit;
  readonly warnings: readonly string[];
}

const PERMEABILITY = ["permeability", "conductivity"] as const;
const UNIT_COLUMN = /^((k|perm(eability)?|value|result) )?(units?|uom)$/;
const CONDUCTIVITY = /^(hydraulic conductivity|k ?sat|ks)$/;

const HORIZONTAL = /^(k ?h|k ?hor(iz(ontal)?)?|horizontal (k|perm(eability)?|hydraulic conductivity))$/;
const VERTICAL = /^(k ?v|k ?vert(ical)?|vertical (k|perm(eability)?|hydraulic conductivity))$/;

/** Whether the name in a title is that of a permeability or a hydraulic conductivity. */
export function namesPermeability(title: string): boolean {
  const { name } = parseTitle(title, PERMEABILITY);
  const names = [CONDUCTIVITY, HORIZONTAL, VERTICAL, /^k |\bperm(eability)?\b|hydraulic conductivity/];
  return isPermeability(nameColumns([title])[0].role) || names.some((pattern) => pattern.test(name));
}

/** Kh may also be permeability times thickness, so its unit or a Kv beside it must show that it is not. */
function horizontalColumns(choice: ColumnChoice): number[] {
  return choice.matching(HORIZONTAL, PERMEABILITY).filter((column) => {
    const { unit } = parseTitle(choice.table.names[column], PERMEABILITY);
    return unit ? measureUnit(unit, PERMEABILITY) : choice.matching(VERTICAL, PERMEABILITY).length > 0;
  });
}

/** Whether a column runs through 1, 2, 3 and so on, with repeats, as the numbers of layers do. */
function countsLayers(values: Float64Array): boolean {
  const distinct = [...new Set(values)].sort((a, b) => a - b);
  return (
    distinct.length < values.length &&
    distinct[0] <= 1 &&
    distinct.every((value, n) => value === Math.round(distinct[0]) + n)
  );
}

/** The column that the table itself names as its permeability, if any. */
function findPermeability(choice: ColumnChoice, taken: readonly (number | undefined)[]): number | undefined {
  const { names, columns } = choice.table;
  const roles = nameColumns(names).map(({ role }) => role);
  const free = [...names.keys()].filter((column) => !taken.includes(column));
  const rivals =
    [
      free.filter((column) => roles[column] === "scalar"),
      free.filter((column) => roles[column] === "xx"),
      choice.matching(CONDUCTIVITY, PERMEABILITY),
      horizontalColumns(choice),
    ].find(({ length }) => length > 0) ?? [];
  if (rivals.length < 2) return rivals[0];
  const column = rivals.find((each) => !(/^k$/i.test(names[each]) && countsLayers(columns[each]))) ?? rivals[0];
  const others = rivals.filter((each) => each !== column).map((each) => choice.title(each));
  choice.warn(`took ${choice.title(column)} for the values, not ${others.join(" or ")}. --variable chooses another.`);
  return column;
}

/** The only column of numbers that is no coordinate. */
function findLoneColumn(choice: ColumnChoice, taken: readonly (number | undefined)[]): number {
  const { names, texts } = choice.table;
  const others = [...names.keys()].filter((column) => !taken.includes(column) && !texts?.[column]);
  if (others.length !== 1 || positionOf(names[others[0]])) {
    choice.refuse("no column is named k. Name one so, or choose one.");
  }
  const [column] = others;
  if (nameColumns(names)[column].role !== undefined) {
    choice.warn(`no column is named k, so took ${choice.title(column)} for the values. Give --variable to say so.`);
  }
  return column;
}

function takeValues(
  choice: ColumnChoice,
  column: number,
  { log, unit }: ColumnOptions,
): Pick<SelectedPoints, "unit"> & { values: Float64Array } {
  const base =
    log === undefined ? undefined : lookUp({ e: Math.exp, 10: (power: number) => 10 ** power }, String(log), "base");
  const role = log === undefined ? "values" : `${log === "e" ? "ln" : "log10"} of the values`;
  const title = choice.table.names[column];
  if (log === undefined && /[ _(](log|ln)\)?$/i.test(title)) {
    choice.warn(`${choice.title(column)} is not taken for logarithms. If it holds them, give --log e or --log 10.`);
  }
  const measure = { quantities: PERMEABILITY, unit, decode: base };
  const inHeader = choice.numbers(role, column, measure);
  const [units] = parseTitle(title, PERMEABILITY).unit ? [] : choice.matching(UNIT_COLUMN);
  const taken = (units !== undefined && choice.byUnitColumn(units, inHeader.values, measure)) || inHeader;
  const known = taken.unit !== undefined && Object.hasOwn(PERMEABILITY_UNITS, taken.unit);
  return { values: taken.values, ...(known && { unit: taken.unit as PermeabilityUnit }) };
}

function givenCoordinates(choice: ColumnChoice, coordinates: readonly (string | number)[]): number[] {
  const axes = coordinates.map((wanted) => choice.find(wanted));
  if (axes.length < 1 || axes.length > 3 || new Set(axes).size < axes.length) {
    choice.refuse("give one to three different columns as the coordinates.");
  }
  return axes;
}

/**
 * The points of a table that `readPoints` or `parsePoints` gave, with the title of their values and an account of what
 * was taken. Coordinates are the columns named like x, Xlocation, Easting or longitude. Throws an InputError that lists
 * the columns if one cannot be found, and for a unit that cannot be converted.
 */
export function selectPoints(table: Points, options: ColumnOptions = {}): SelectedPoints {
  emitWarnings(unknownOptions("selectPoints", options, COLUMN_KEYS));
  const { variable, coordinates } = options;
  const choice = new ColumnChoice(table, options.source);
  const given = coordinates && givenCoordinates(choice, coordinates);
  const named = variable === undefined ? findPermeability(choice, given ?? []) : choice.find(variable);
  const axes = given ?? findCoordinates(choice, named ?? -1, options.plan);
  const column = named ?? findLoneColumn(choice, axes);
  const places = takePlaces(choice, axes, options.lengthUnit);
  const { values, ...unit } = takeValues(choice, column, options);
  checkPlaces(choice, places, (row) => !Number.isNaN(values[row]));
  const { name, convertedTo } = choice.reading.columns.findLast(({ role }) => role !== "unit") as ColumnReading;
  const title = convertedTo ? `${parseTitle(name, PERMEABILITY).stem} (${convertedTo})` : name;
  const missing: number[] = [];
  for (let row = 0; row < values.length; row++) if (Number.isNaN(values[row])) missing.push(choice.line(row));
  return {
    ...places,
    values,
    variable: options.log === undefined ? title : "k",
    ...unit,
    source: choice.source,
    reading: leavingOut(choice.reading, "no value", missing),
    warnings: choice.warnings,
  };
}

/**
 * The places of a table that has no values, in the unit of `like`, the points that they go with. `coordinates` were given
 * for those points' own table, so they hold here only if they are names that this one has, or nothing else does.
 */
export function selectPlaces(
  table: Points,
  like: SelectedPoints,
  coordinates: ColumnOptions["coordinates"] = [],
): Places & Understood & { readonly asGiven: Places } {
  const choice = new ColumnChoice(table);
  const byName =
    coordinates.length > 0 && coordinates.every((name) => !/^\d+$/.test(String(name)) && choice.lookUp(name) >= 0);
  const hasOwnNames = table.names.some((title) => positionOf(title)?.axis === 0 && positionOf(title)?.kind !== "index");
  const axes =
    byName || (coordinates.length > 0 && !hasOwnNames)
      ? givenCoordinates(choice, coordinates)
      : findCoordinates(choice, -1, true);
  if (like.z && axes[2] === undefined) {
    const heights = [...table.names.keys()].filter((column) => namesHeight(table.names[column]));
    if (heights.length === 1) axes[2] = heights[0];
  }
  if (!like.z && coordinates.length > 0) axes.length = coordinates.length;
  const own = like.reading.columns[0].unit;
  const places = takePlaces(choice, axes, like.lengthUnit ?? (own && measureUnit(own, ["length"]) && own));
  checkPlaces(choice, places, () => true);
  if (places.zAxis && like.zAxis && places.zAxis !== like.zAxis) {
    throw new InputError(
      `${choice.source}: z runs ${places.zAxis}, but in ${like.source} it runs ${like.zAxis}. Give both depths, or both elevations.`,
    );
  }
  const [x, y, z] = axes.map((column) => (column === undefined ? undefined : table.columns[column]));
  return { ...places, asGiven: { x: x as Float64Array, y, z }, reading: choice.reading, warnings: choice.warnings };
}
