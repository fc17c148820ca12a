// Finds the coordinates in a table of points, and brings them to one unit.
import type { ColumnChoice } from "../src/io/table/choice.ts";
import { nameColumns } from "../src/io/table/columns.ts";
import { countsBackwards, eastAndNorth, type Position, positionOf } from "../src/io/table/positions.ts";
import { parseTitle } from "../src/io/table/titles.ts";
import { InputError } from "../src/model/errors.ts";
import { AXIS_NAMES, type Axis } from "../src/model/grid.ts";
import { type LengthUnit, UNITS } from "../src/model/units.ts";
import type { Locations } from "./samples.ts";

export interface Places extends Locations {
  /** That of the coordinates, if it is known. */
  readonly lengthUnit?: LengthUnit;
  /** If the title of z says so: down for a depth, and up for an elevation. */
  readonly zAxis?: "up" | "down";
}

type Kind = Position["kind"];

const DIRECTIONS: Partial<Record<Kind, Places["zAxis"]>> = { depth: "down", elevation: "up" };

function columnsOf({ table }: ColumnChoice, axis: Axis, kinds: readonly Kind[], barred: number): number[] {
  return table.names.flatMap((title, column) => {
    const position = positionOf(title);
    return position?.axis === axis && kinds.includes(position.kind) && column !== barred ? [column] : [];
  });
}

/** Whether a title is that of z, a depth or an elevation. */
export function namesHeight(title: string): boolean {
  const position = positionOf(title);
  return position?.axis === 2 && position.kind !== "index";
}

/** The column of an axis, under the plainest name that the table has for it. */
function findAxis(choice: ColumnChoice, axis: Axis, barred: number): number | undefined {
  for (const kind of ["plain", "qualified", "degrees"] as const) {
    const found = columnsOf(choice, axis, [kind], barred);
    if (found.length > 1) {
      const rivals = `${found.map((column) => choice.title(column)).join(" and ")} may each be ${AXIS_NAMES[axis]}.`;
      if (kind !== "plain") choice.refuse(`${rivals} Choose with --coordinates.`);
      choice.warn(`${rivals} Took the first; --coordinates chooses another.`);
    }
    if (found.length > 0) return found[0];
  }
  return undefined;
}

/** Whether some place in plan has several values of a column, as the samples of a borehole have depths. */
function variesAtOnePlace({ table: { columns } }: ColumnChoice, plan: readonly number[], column: number): boolean {
  const first = new Map<string, number>();
  return columns[column].some((value, row) => {
    const place = plan.map((axis) => columns[axis][row]).join();
    if (!first.has(place)) first.set(place, value);
    return Math.abs(value - (first.get(place) as number)) > 0;
  });
}

/** A depth or an elevation is z if places repeat at several of its values. Otherwise it describes the wells. */
function findHeight(choice: ColumnChoice, plan: readonly number[], barred: number): number | undefined {
  const heights = columnsOf(choice, 2, ["depth", "elevation"], barred);
  const varying = heights.filter((column) => variesAtOnePlace(choice, plan, column));
  const titles = (columns: readonly number[]): string => columns.map((column) => choice.title(column)).join(" or ");
  if (varying.length > 1) {
    choice.refuse(`places repeat, and z may be ${titles(varying)}. Name two or three columns with --coordinates.`);
  }
  const [z] = varying;
  if (z === undefined && heights.length > 0) {
    choice.warn(`${titles(heights)} is not taken for z, as each place has one. If it is z, give --coordinates.`);
  } else if (z !== undefined) {
    const down = positionOf(choice.table.names[z])?.kind === "depth" ? " So z runs down." : "";
    choice.warn(`took ${choice.title(z)} for z, as places repeat at several of its values.${down}`);
  }
  return z;
}

/**
 * The columns of x, y and z by their names. `barred` holds the values, and is no coordinate. With `plan`, only a column
 * that is named z is taken for it.
 */
export function findCoordinates(choice: ColumnChoice, barred: number, plan = false): (number | undefined)[] {
  const [x, y, z] = ([0, 1, 2] as const).map((axis) => findAxis(choice, axis, barred));
  if (x === undefined) return choice.refuse("the coordinates are not known. Name their columns x, y and z.");
  if (y === undefined) {
    const { names, texts } = choice.table;
    const others = nameColumns(names).flatMap(({ role }, column) =>
      role === undefined && ![x, z, barred].includes(column) && !texts?.[column] ? [choice.title(column)] : [],
    );
    if (others.length > 0) {
      choice.warn(
        `no column is named y, so the points lie on a line. If y is ${others.join(" or ")}, give --coordinates.`,
      );
    }
  }
  return [x, y, z ?? (plan ? undefined : findHeight(choice, y === undefined ? [x] : [x, y], barred))];
}

function rangeOf(values: Float64Array): { least: number; most: number } {
  let [least, most] = [Infinity, -Infinity];
  for (const value of values) {
    if (value < least) least = value;
    if (value > most) most = value;
  }
  return { least, most };
}

/** Whether x and y are longitude and latitude: their titles say so, and their values could be. */
function areDegrees(choice: ColumnChoice, axes: readonly (number | undefined)[]): boolean {
  const { names, columns } = choice.table;
  const [x, y] = axes;
  const [east, north] = [x, y].map((column) => (column === undefined ? undefined : positionOf(names[column])));
  const sizes = [x, y].map((column) => (column === undefined ? undefined : rangeOf(columns[column])));
  const named = [east, north].filter((position) => position?.kind === "degrees").length;
  const fit = sizes.every((size, axis) => !size || Math.max(-size.least, size.most) <= (axis === 0 ? 360 : 90));
  if (named > 0 && fit && (named < 2 || east?.axis !== 0 || north?.axis !== 1)) {
    choice.refuse("coordinates in degrees must be a longitude and a latitude, in that order. Give --coordinates.");
  }
  if (named > 0 && !fit)
    choice.warn("the coordinates are named as degrees, but are too large, and are taken for lengths.");
  // A site lies far from the equator and from Greenwich for its size.
  const compact = sizes.every(
    (size) =>
      size && size.most > size.least && size.most - size.least < 0.1 * Math.abs(size.least) && Math.abs(size.least) > 5,
  );
  const unitless = [x, y].every((column) => column === undefined || !parseTitle(names[column], ["length"]).unit);
  if (named === 0 && fit && compact && unitless) {
    choice.warn("the coordinates are taken for lengths, but look like degrees. If they are, name them lon and lat.");
  }
  return named > 0 && fit;
}

/** Degrees east, or degrees north. */
function takeDegrees(choice: ColumnChoice, axis: number, column: number): Float64Array {
  const title = choice.table.names[column];
  const { values } = choice.numbers(axis ? "latitude" : "longitude", column, { quantities: [] });
  const signed = eastAndNorth(title, values);
  if (countsBackwards(title)) {
    const taken = signed === values ? "are negative already, and keep their sign" : "count as negative";
    choice.warn(`the degrees ${axis ? "south" : "west"} of ${choice.title(column)} ${taken}. Give a grid's so too.`);
  }
  return signed;
}

/** Takes the columns of the axes, in `lengthUnit` or else in the unit of x. */
export function takePlaces(choice: ColumnChoice, axes: readonly (number | undefined)[], lengthUnit?: string): Places {
  const geographic = areDegrees(choice, axes);
  let unit = lengthUnit;
  const [x, y, z] = axes.map((column, axis) => {
    if (column === undefined) return undefined;
    if (geographic && axis < 2) return takeDegrees(choice, axis, column);
    const taken = choice.numbers(AXIS_NAMES[axis], column, { quantities: ["length"], unit });
    if (axis === 0) unit ??= taken.unit;
    return taken.values;
  });
  const lengths = choice.reading.columns.filter(({ role }) => AXIS_NAMES.some((name) => name === role));
  const converted = lengths.filter(({ convertedTo }) => convertedTo);
  if (converted.length > 0) {
    const what = converted.map(({ role, unit: from }) => `${role} from ${from}`).join(", ");
    choice.warn(`converted ${what} to ${unit}. Give any grid and lengths in ${unit} too.`);
  }
  const zAxis =
    axes[2] === undefined ? undefined : DIRECTIONS[positionOf(choice.table.names[axes[2]])?.kind ?? "plain"];
  return {
    ...(zAxis && { zAxis }),
    x: x as Float64Array,
    y,
    z,
    ...(geographic && { geographic }),
    ...(unit && Object.hasOwn(UNITS.length, unit) && { lengthUnit: unit as LengthUnit }),
  };
}

/** Throws an InputError for the first row that is `needed` and lacks a coordinate. */
export function checkPlaces(choice: ColumnChoice, places: Locations, needed: (row: number) => boolean): void {
  // A table that a program made has no lines, and its points are checked where they are used.
  if (!choice.table.lines) return;
  for (let row = 0; row < places.x.length; row++) {
    const lacking = AXIS_NAMES.find((name) => !Number.isFinite(places[name]?.[row] ?? 0));
    if (!lacking || !needed(row)) continue;
    throw new InputError(
      `${choice.source}, line ${choice.line(row)}: ${lacking} is missing or not finite. Give it, or remove the row.`,
    );
  }
}
