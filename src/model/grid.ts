import { InputError, lookUp } from "./errors.ts";
import { LIMITS } from "./limits.ts";
import { emitWarnings, type Keys, unknownOptions } from "./option-keys.ts";
import { type LengthUnit, unitSize } from "./units.ts";

export type Triple<T> = readonly [T, T, T];
/** 0, 1, 2 for x, y, z. */
export type Axis = 0 | 1 | 2;
export type AxisName = "x" | "y" | "z";

export const AXES: Triple<Axis> = [0, 1, 2];
export const AXIS_NAMES: Triple<AxisName> = ["x", "y", "z"];

/** Throws an InputError, which calls the option `what`, for any other name. */
export function axisNamed(name: string, what = "axis"): Axis {
  return lookUp<Axis>({ x: 0, y: 1, z: 2 }, name, what);
}

/** A rectilinear grid. Cell arrays run x fastest, then y, then z. A 1-D or 2-D grid has one cell along the other axes. */
export interface Grid {
  readonly cells: Triple<number>;
  /** Cell widths along each axis. */
  readonly spacing: Triple<Float64Array>;
  /** The low corner of the first cell. */
  readonly origin: Triple<number>;
  readonly lengthUnit?: LengthUnit;
  /**
   * True if z is depth, so that the first layer is the top, as in Eclipse and MODFLOW files. False if z is known to be
   * elevation. Absent if nothing says: z then points up in flow and in maps, and writers keep the order of the layers.
   */
  readonly zDown?: boolean;
  /** True if y is minus the northing, as along the rows of MODFLOW. False if y is known to run north. */
  readonly ySouth?: boolean;
  /** Where x and y lie on the map, if the grid is turned or has coordinates of its own. It overrules `ySouth`. */
  readonly placement?: Placement;
  /** The true shape of the cells, where they are no boxes. `spacing` then holds only their mean widths. */
  readonly cornerPoint?: CornerPoint;
}

/** The point (x, y) lies on the map at origin + x × (xx, xy) + y × (yx, yy), in the grid's length unit. */
export interface Placement {
  readonly origin: readonly [east: number, north: number];
  /** The unit vectors of x and of y, each as east and north. */
  readonly axes: readonly [xx: number, xy: number, yx: number, yy: number];
}

/** Cells whose corners slide on straight pillars, as in Eclipse. z is depth. */
export interface CornerPoint {
  /** x, y, z of the top and then of the bottom of each pillar, i fastest. */
  readonly coord: Float64Array;
  /** The depths of all cell corners, as an array of 2nx by 2ny by 2nz. */
  readonly zcorn: Float64Array;
  /** The directions on the map of the model's x axis, which runs along i, and of its y axis: xx, xy, yx, yy. */
  readonly frame: readonly [number, number, number, number];
  /** 1 for a thin inactive cell that vertical flow passes. Cells of no volume are always passed. */
  readonly bridged?: Uint8Array;
  /** Whether cells join their neighbours by index, whatever their depths, as in block-centred grids. */
  readonly logical?: boolean;
  /** Eclipse's MAPAXES, which place `coord` on the map unless the grid has a `placement`. */
  readonly mapAxes?: readonly number[];
}

export interface GridOptions {
  /** One to three cell counts. */
  readonly cells: readonly number[];
  /** For each axis, one width or the width of every cell. The default is 1. */
  readonly cellSize?: readonly (number | ArrayLike<number>)[];
  readonly origin?: readonly number[];
  readonly lengthUnit?: LengthUnit;
  readonly zDown?: boolean;
}

export function perAxis<T>(value: (axis: Axis) => T): Triple<T> {
  return [value(0), value(1), value(2)];
}

export function product([a, b, c]: Triple<number>): number {
  return a * b * c;
}

/** Pads one to three counts with ones. Throws an InputError, before anything is allocated, if they cannot be a grid. */
export function checkCells(counts: readonly number[]): Triple<number> {
  if (counts.length < 1 || counts.length > 3 || !counts.every((n) => Number.isInteger(n) && n >= 1)) {
    throw new InputError(`Cell counts must be one to three whole numbers of at least 1, not ${counts.join("x")}.`);
  }
  const cells = perAxis((axis) => counts[axis] ?? 1);
  if (product(cells) > LIMITS.cells) {
    throw new InputError(
      `A grid of ${cells.join("x")} has ${product(cells)} cells and is too large for memory: the limit is ` +
        `${LIMITS.cells} cells. Check the counts, or split the model.`,
    );
  }
  return cells;
}

function checkWidths(size: number | ArrayLike<number>, count: number, axis: Axis): Float64Array {
  const widths = typeof size === "number" ? new Float64Array(count).fill(size) : Float64Array.from(size);
  if (widths.length !== count) {
    throw new InputError(`${widths.length} cell sizes along ${AXIS_NAMES[axis]} for ${count} cells. Give one a cell.`);
  }
  const bad = widths.findIndex((width) => !(width > 0 && width <= LIMITS.length));
  if (bad >= 0) {
    const bound = widths[bad] > 0 ? `at most ${LIMITS.length}` : "above zero";
    throw new InputError(`Cell size ${bad + 1} along ${AXIS_NAMES[axis]} is ${widths[bad]}. It must be ${bound}.`);
  }
  return widths;
}

const GRID_KEYS: Keys<GridOptions> = { cells: true, cellSize: true, origin: true, lengthUnit: true, zDown: true };

/** Throws an InputError for counts or sizes that are not positive, or for a grid too large for memory. */
export function createGrid(options: GridOptions): Grid {
  emitWarnings(unknownOptions("createGrid", options, GRID_KEYS));
  const { cells: counts, cellSize = [], origin = [], lengthUnit, zDown } = options;
  const cells = checkCells(counts);
  if (cellSize.length > 3) throw new InputError(`Give at most three cell sizes, not ${cellSize.length}.`);
  if (!origin.every(Number.isFinite)) throw new InputError(`The origin must be finite, not ${origin.join(", ")}.`);
  if (lengthUnit !== undefined) unitSize("length", lengthUnit);
  return {
    cells,
    spacing: perAxis((axis) => checkWidths(cellSize[axis] ?? 1, cells[axis], axis)),
    origin: perAxis((axis) => origin[axis] ?? 0),
    lengthUnit,
    zDown,
    // An origin puts a grid on the map. The depth of a top alone does not.
    ...(origin.some((coordinate, axis) => coordinate !== 0 && (axis < 2 || !zDown)) && { ySouth: false }),
  };
}

export function cellCount(grid: Grid): number {
  return product(grid.cells);
}

/** How far apart neighbours along each axis lie in an array of this shape. */
export function strides([nx, ny]: Triple<number>): Triple<number> {
  return [1, nx, nx * ny];
}

/** Zero-based (i, j, k) of an array index. */
export function position([nx, ny]: Triple<number>, index: number): Triple<number> {
  return [index % nx, Math.floor(index / nx) % ny, Math.floor(index / (nx * ny))];
}

/** "cell (i, j, k)" as a person reads it, counting from 1. */
export function describeCell(cells: Triple<number>, index: number): string {
  const [i, j, k] = position(cells, index);
  return `cell (${i + 1}, ${j + 1}, ${k + 1})`;
}

/** The two axes across `axis`, in ascending order. */
export function otherAxes(axis: Axis): readonly [Axis, Axis] {
  return axis === 0 ? [1, 2] : axis === 1 ? [0, 2] : [0, 1];
}

/** Coordinates of the cell edges along an axis: one more than there are cells. */
export function edges(grid: Grid, axis: Axis, start: number = grid.origin[axis]): Float64Array {
  const widths = grid.spacing[axis];
  const result = new Float64Array(widths.length + 1);
  let distance = 0;
  result[0] = start;
  for (let i = 0; i < widths.length; i++) {
    distance += widths[i];
    result[i + 1] = start + distance;
  }
  return result;
}

/** The grid's length along each axis. */
export function extent(grid: Grid): Triple<number> {
  return perAxis((axis) => grid.spacing[axis].reduce((sum, width) => sum + width, 0));
}
