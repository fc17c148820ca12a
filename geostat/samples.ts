// Values measured at points, checked and made ready for kriging, variograms and simulation.

import { quote } from "../src/io/text.ts";
import { LOGARITHM } from "../src/io/variables.ts";
import { InputError, lookUp } from "../src/model/errors.ts";
import { AXES, AXIS_NAMES, describeCell, perAxis, strides, type Triple } from "../src/model/grid.ts";
import { projectDegrees } from "./degrees.ts";

/** Places, one for each index. A coordinate that is left out is 0. */
export interface Locations {
  readonly x: ArrayLike<number>;
  readonly y?: ArrayLike<number>;
  readonly z?: ArrayLike<number>;
  /** Whether x and y are degrees of longitude and latitude. Distances are then in degrees of latitude. */
  readonly geographic?: boolean;
}

/** Values at points. NaN marks a missing value. Messages count the points from 1. */
export interface PointData extends Locations {
  readonly values: ArrayLike<number>;
  /** What messages call the data, such as the name of their file. */
  readonly source?: string;
  /** The title of the values. */
  readonly variable?: string;
  /** Passed on to the result's own. */
  readonly warnings?: readonly string[];
}

/** Complete points with finite values. */
export interface Samples {
  /** x, y, z of each point in turn, less `centre`, so that map coordinates cost no digits, and times `scale`. */
  readonly coordinates: Float64Array;
  readonly centre: Triple<number>;
  /** 1, except for longitudes. */
  readonly scale: Triple<number>;
  readonly values: Float64Array;
  /** The number that each point had in the input, from 1. */
  readonly numbers: Int32Array;
  /** Which of x, y and z were given. */
  readonly given: Triple<boolean>;
  readonly source: string;
}

export interface SampleOptions {
  /** Whether to take the natural logarithm of the values. The default is false. */
  readonly log?: boolean;
  /** For points at one place: `merge`, the default, takes their mean (of the logarithms, with `log`) and warns. */
  readonly duplicates?: "merge" | "refuse" | "keep";
}

export type Warn = (message: string) => void;

const LISTED = 5;

/** The first few items, and how many more there are. */
function listSome(items: readonly (string | number)[], separator = ", "): string {
  const more = items.length > LISTED ? `${separator}and ${items.length - LISTED} more` : "";
  return items.slice(0, LISTED).join(separator) + more;
}

const namePoints = (numbers: readonly number[]): string => `point${numbers.length > 1 ? "s" : ""} ${listSome(numbers)}`;

/** Indices that share a key, in the order of their first appearance. */
function groupBy<Key>(indices: readonly number[], keyOf: (index: number) => Key): Map<Key, number[]> {
  const groups = new Map<Key, number[]>();
  for (const index of indices) {
    const key = keyOf(index);
    if (!groups.get(key)?.push(index)) groups.set(key, [index]);
  }
  return groups;
}

const meanOf = (values: ArrayLike<number>, group: readonly number[]): number =>
  group.reduce((sum, index) => sum + values[index], 0) / group.length;

/** The x, y and z lists. Throws an InputError unless x, and any other that is given, holds `count` items. */
export function coordinateLists(
  { x, y, z }: Locations,
  count: number,
  source: string,
): Triple<ArrayLike<number> | undefined> {
  const lists = [x, y, z] as const;
  for (const axis of AXES) {
    if (lists[axis]?.length === count || (axis > 0 && lists[axis] === undefined)) continue;
    throw new InputError(`${source}: ${AXIS_NAMES[axis]} must be a list of ${count} numbers, one for each point.`);
  }
  return lists;
}

/** The least and greatest coordinate along each axis, of x, y, z in turn. */
export function boundsOf(coordinates: Float64Array): Triple<readonly [number, number]> {
  return perAxis((axis) => {
    let [least, most] = [Infinity, -Infinity];
    for (let at: number = axis; at < coordinates.length; at += 3) {
      least = Math.min(least, coordinates[at]);
      most = Math.max(most, coordinates[at]);
    }
    return [least, most] as const;
  });
}

/** Throws an InputError if the title of the values says that they are logarithms. */
export function refuseLogarithms({ source = "The data", variable = "" }: PointData): void {
  if (!LOGARITHM.test(variable) && !/^(ln|log10)[ _(]|^log ?(\(|hydraulic)|[([](ln|log10|log )/i.test(variable)) return;
  throw new InputError(
    `${source}: column ${quote(variable)} holds logarithms already. Give their base with --log e or --log 10.`,
  );
}

/**
 * Checks points and recentres them. Those without a value are left out with a warning. Throws an InputError that names
 * the point for a missing coordinate, an infinite value, a value with no logarithm or a refused duplicate.
 */
export function createSamples(data: PointData, options: SampleOptions, warn: Warn): Samples {
  const { log = false, duplicates = "merge" } = options;
  lookUp({ merge: true, refuse: true, keep: true }, duplicates, "rule for duplicates");
  const source = data?.source ?? "The data";
  if (!data?.values?.length) throw new InputError(`${source}: there are no points. Give lists x, y and values.`);
  for (const warning of data.warnings ?? []) warn(warning);
  if (log) refuseLogarithms(data);
  const lists = coordinateLists(data, data.values.length, source);
  const values = new Float64Array(data.values.length);
  const present: number[] = [];
  const missing: number[] = [];
  for (let point = 0; point < values.length; point++) {
    const value = data.values[point];
    const refuse = (cause: string): never => {
      throw new InputError(`${source}, point ${point + 1}: ${cause}`);
    };
    if (Number.isNaN(value)) {
      missing.push(point + 1);
      continue;
    }
    const lacking = lists.findIndex((list) => list && !Number.isFinite(list[point]));
    if (lacking >= 0) refuse(`${AXIS_NAMES[lacking]} is not a finite number. Give it, or remove the point.`);
    if (!Number.isFinite(value)) refuse(`the value ${value} is not a finite number. Correct it, or remove the point.`);
    if (log && value <= 0) refuse(`the value ${value} has no logarithm. Give one above 0, or remove the point.`);
    values[point] = log ? Math.log(value) : value;
    present.push(point);
  }
  if (present.length === 0) throw new InputError(`${source}: every value is missing. Choose a column of numbers.`);
  if (missing.length > 0) warn(`${source}: left out for want of a value: ${namePoints(missing)}.`);

  const place = (point: number): string => lists.flatMap((list) => (list ? [list[point]] : [])).join(", ");
  const groups = duplicates === "keep" ? present.map((point) => [point]) : [...groupBy(present, place).values()];
  const repeated = groups
    .filter((group) => group.length > 1)
    .map((group) => `${namePoints(group.map((point) => point + 1))} at (${place(group[0])})`);
  if (repeated.length > 0) {
    const message = `${source}: places are repeated: ${listSome(repeated, "; ")}.`;
    if (duplicates === "refuse") throw new InputError(`${message} Keep one point at each, or let them be merged.`);
    warn(`${message} Each is given the ${log ? "geometric " : ""}mean of its values.`);
  }

  const absolute = Float64Array.from(groups.flatMap(([point]) => lists.map((list) => list?.[point] ?? 0)));
  const bounds = boundsOf(absolute);
  const centre = perAxis((axis) => (bounds[axis][0] + bounds[axis][1]) / 2);
  const projection = data.geographic ? projectDegrees(bounds, source) : undefined;
  if (projection) warn(projection.warning);
  const scale = [projection?.eastScale ?? 1, 1, 1] as const;
  return {
    coordinates: absolute.map((coordinate, at) => (coordinate - centre[at % 3]) * scale[at % 3]),
    centre,
    scale,
    values: Float64Array.from(groups, (group) => meanOf(values, group)),
    numbers: Int32Array.from(groups, ([point]) => point + 1),
    given: perAxis((axis) => lists[axis] !== undefined),
    source,
  };
}

/** Equal cells. `origin` is the low corner of the first, in the coordinates of the points. */
export interface RegularGrid {
  readonly cells: Triple<number>;
  readonly cellSize: Triple<number>;
  readonly origin: Triple<number>;
}

/** One cell size serves for all three axes, on a grid that has more than one. */
export function sizesForAxes<Size>(cellSize: readonly Size[], axes: number): readonly Size[] {
  return cellSize?.length === 1 && axes > 1 ? perAxis(() => cellSize[0]) : cellSize;
}

/** One value for each cell that holds points. */
export interface CellSamples {
  /** Indices into a cell array, each once. */
  readonly cells: Int32Array;
  readonly values: Float64Array;
  /** The numbers of the points that lie outside the grid. */
  readonly outside?: readonly number[];
}

/** In cells: round-off must not move a point that lies on a face. */
const FACE_SLACK = 1e-7;

/**
 * Gives each point to the cell that holds it; one on a face goes to the higher cell. Points in one cell are averaged
 * and those outside the grid left out, both with a warning. A grid of one layer takes points at any z.
 * Throws an InputError if no point is inside, or if the points lack an axis along which the grid has several cells.
 */
export function samplesInCells(samples: Samples, { cells, cellSize, origin }: RegularGrid, warn: Warn): CellSamples {
  const { coordinates, centre, values, numbers, given, source } = samples;
  for (const axis of AXES.filter((each) => !given[each] && cells[each] > 1)) {
    const name = AXIS_NAMES[axis];
    throw new InputError(
      `${source}: the points have no ${name}, but the grid has ${cells[axis]} cells along it. Add ${name}.`,
    );
  }
  const axes = AXES.filter((axis) => given[axis] && (axis < 2 || cells[axis] > 1));
  const stride = strides(cells);
  const cellOf = (point: number): number => {
    let cell = 0;
    for (const axis of axes) {
      const at = (coordinates[3 * point + axis] + (centre[axis] - origin[axis])) / cellSize[axis];
      if (at < -FACE_SLACK || at > cells[axis] + FACE_SLACK) return -1;
      cell += stride[axis] * Math.min(cells[axis] - 1, Math.floor(at + FACE_SLACK));
    }
    return cell;
  };
  const groups = groupBy(Array.from(values.keys()), cellOf);
  const name = (group: number[]): string => namePoints(group.map((point) => numbers[point]));
  const outside = groups.get(-1);
  groups.delete(-1);
  if (outside) {
    const box = (ends: (axis: number) => readonly number[]): string =>
      axes
        .map(
          (axis) =>
            `${AXIS_NAMES[axis]} ${ends(axis)
              .map((end) => Number(end.toPrecision(12)))
              .join(" to ")}`,
        )
        .join(", ");
    const grid = box((axis) => [origin[axis], origin[axis] + cells[axis] * cellSize[axis]]);
    const bounds = boundsOf(coordinates);
    if (groups.size === 0) {
      throw new InputError(
        `${source}: no point lies in the grid (${grid}); they span ${box((axis) => bounds[axis].map((end) => end + centre[axis]))}. ` +
          "Give the grid's origin and cell size in the coordinates of the points.",
      );
    }
    warn(`${source}: left out for lying outside the grid (${grid}): ${name(outside)}.`);
  }
  const shared = [...groups].filter(([, group]) => group.length > 1);
  if (shared.length > 0) {
    const list = shared.map(([cell, group]) => `${name(group)} in ${describeCell(cells, cell)}`);
    warn(`${source}: points that share a cell are merged into their mean: ${listSome(list, "; ")}.`);
  }
  return {
    cells: Int32Array.from(groups.keys()),
    values: Float64Array.from(groups.values(), (group) => meanOf(values, group)),
    outside: outside?.map((point) => numbers[point]),
  };
}
