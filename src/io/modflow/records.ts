// A MODFLOW 6 simulation as plain data. Cell arrays run column fastest, then row, then layer; z is elevation.
import { position, type Triple } from "../../model/grid.ts";
import type { LengthUnit, Unit } from "../../model/units.ts";

/** DIS. */
export interface Discretization {
  readonly place: string;
  /** Columns, rows, layers. */
  readonly cells: Triple<number>;
  readonly delr: Float64Array;
  readonly delc: Float64Array;
  /** TOP and then BOTM: the top of a cell is at its own index, and its bottom one layer further on. */
  readonly surfaces: Float64Array;
  /** Above 0 for an active cell, 0 for an inactive one, below 0 for one that vertical flow passes. */
  readonly idomain: Float64Array;
  readonly lengthUnit?: LengthUnit;
  /** The south-west corner. */
  readonly origin: readonly [number, number];
  readonly rotation: number;
}

export const AVERAGINGS = ["LOGARITHMIC", "AMT-LMK", "AMT-HMK"] as const;

/** NPF. */
export interface Properties {
  readonly place: string;
  readonly k: Triple<Float64Array>;
  readonly cellType: Float64Array;
  /** Harmonic if absent. */
  readonly averaging?: (typeof AVERAGINGS)[number];
  readonly variableCv: boolean;
  readonly dewatered: boolean;
  readonly perched: boolean;
  readonly thickStart: boolean;
}

/** STO. */
export interface Storage {
  readonly convertible: Float64Array;
  readonly specificStorage: Float64Array;
  readonly specificYield?: Float64Array;
  /** Whether `specificStorage` already includes the thickness. */
  readonly coefficient: boolean;
  readonly confinedOnly: boolean;
  /** By the period from which it holds, counting from 1. */
  readonly transient: ReadonlyMap<number, boolean>;
}

/** How the file of a stress package is laid out. */
export interface PackageFormat {
  /** The values that follow the cell on each line of a list. */
  readonly columns: readonly string[];
  /** The column that AUXMULTNAME scales. The default is the first. */
  readonly multiplied?: string;
  /** Whether each line names two neighbouring cells. */
  readonly betweenCells?: boolean;
  /** The word in DIMENSIONS for the length of the longest list. The default is MAXBOUND. */
  readonly limit?: string;
  /** Its own options of one word. */
  readonly flags?: readonly string[];
  /** If READASARRAYS may give each column as an array: the name of the array of layers. */
  readonly layerArray?: string;
  /** What is wrong with the values on a line of a list, and the remedy. */
  check?(values: readonly number[]): string | undefined;
}

export interface StressList {
  readonly place: string;
  readonly cells: ArrayLike<number>;
  /** The second cell of each line, for a package that lies between cells. */
  readonly neighbours?: ArrayLike<number>;
  /** As in its format, with any multiplier applied. */
  readonly columns: readonly ArrayLike<number>[];
}

export interface StressPackage {
  /** As in the name file, without its 6. */
  readonly type: string;
  readonly name: string;
  /** The options of one word that are given. */
  readonly flags: ReadonlySet<string>;
  /** By the period from which each holds, counting from 1. */
  readonly lists: ReadonlyMap<number, StressList>;
}

/** TDIS. */
export interface Timing {
  readonly timeUnit?: Unit<"time">;
  readonly periods: readonly { readonly length: number; readonly steps: number; readonly growth: number }[];
}

export interface Simulation {
  readonly timing: Timing;
  readonly dis: Discretization;
  readonly npf: Properties;
  readonly start: Float64Array;
  readonly storage?: Storage;
  readonly packages: readonly StressPackage[];
}

export function describeNode(cells: Triple<number>, cell: number): string {
  const [column, row, layer] = position(cells, cell);
  return `layer ${layer + 1}, row ${row + 1}, column ${column + 1}`;
}
