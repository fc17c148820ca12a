// A MODFLOW 6 simulation as plain data. Cell arrays run column fastest, then row, then layer; z is elevation.
import { position, type Triple } from "../../model/grid.ts";
import type { LengthUnit, Unit } from "../../model/units.ts";

interface Cells {
  readonly place: string;
  /** Columns, rows, layers. DISV has one row, and DISU one row and one layer. */
  readonly cells: Triple<number>;
  readonly top: Float64Array;
  readonly bottom: Float64Array;
  /** Above 0 for an active cell, 0 for an inactive one, below 0 for one that vertical flow passes. */
  readonly idomain: Float64Array;
  readonly lengthUnit?: LengthUnit;
  /** The south-west corner. */
  readonly origin: readonly [number, number];
  readonly rotation: number;
}

export interface StructuredGrid extends Cells {
  readonly kind: "DIS";
  readonly delr: Float64Array;
  readonly delc: Float64Array;
  /** TOP and then BOTM: the top of a cell is at its own index, and its bottom one layer further on. */
  readonly surfaces: Float64Array;
}

/** The cells of one layer as polygons. Points are x and y in turn. */
export interface Plan {
  readonly vertices: Float64Array;
  readonly centres: Float64Array;
  /** The vertices of each cell, clockwise, counted from 0. The first is not repeated. */
  readonly outlines: readonly (readonly number[])[];
}

export interface VertexGrid extends Cells {
  readonly kind: "DISV";
  readonly plan: Plan;
}

/** The arrays from JA to ANGLDEGX have, for each cell in turn, an entry for itself and one for each neighbour. */
export interface UnstructuredGrid extends Cells {
  readonly kind: "DISU";
  readonly area: Float64Array;
  /** Where each cell's entries start, and where the last cell's end. */
  readonly starts: Int32Array;
  /** Counted from 0. */
  readonly ja: Float64Array;
  readonly ihc: Float64Array;
  readonly cl12: Float64Array;
  readonly hwva: Float64Array;
  readonly angldegx?: Float64Array;
  readonly plan?: Plan;
}

export type Discretization = StructuredGrid | VertexGrid | UnstructuredGrid;

export const AVERAGINGS = ["LOGARITHMIC", "AMT-LMK", "AMT-HMK"] as const;

/** REWET and WETDRY. */
export interface Wetting {
  readonly factor: number;
  /** Cells are wetted in every iteration whose number this divides. */
  readonly interval: number;
  /** Whether a wetted cell's head starts from its threshold, and not from its neighbour's head. */
  readonly fromThreshold: boolean;
  readonly thresholds: Float64Array;
}

/** NPF. */
export interface Properties {
  readonly place: string;
  /** K, K22 and K33. One that is not given is the same array as K. */
  readonly k: Triple<Float64Array>;
  /** ANGLE1 to ANGLE3, in degrees, as far as they are given. */
  readonly angles: Triple<Float64Array | undefined>;
  readonly cellType: Float64Array;
  /** Harmonic if absent. */
  readonly averaging?: (typeof AVERAGINGS)[number];
  readonly variableCv: boolean;
  readonly dewatered: boolean;
  readonly perched: boolean;
  readonly thickStart: boolean;
  readonly xt3d: boolean;
  readonly wetting?: Wetting;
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

/** TS6, whose values are numbers, or TAS6, whose values are arrays of one layer. They include SFAC. */
export interface Series<T = number | Float64Array> {
  readonly name: string;
  readonly place: string;
  readonly method: "STEPWISE" | "LINEAR" | "LINEAREND";
  readonly times: readonly number[];
  readonly values: readonly T[];
}

/** A number, or the time series that stands in its place. */
export type Timed = number | Series<number>;

/** The options of a stress package. */
export interface Settings {
  /** Those of one word. */
  readonly flags: ReadonlySet<string>;
  /** Those with a number. For one that names an auxiliary variable, this is the variable's column in the lists. */
  readonly numbers: ReadonlyMap<string, number>;
}

/** How the file of a stress package is laid out. */
export interface PackageFormat {
  /** The values that follow the cell on each line of a list. */
  readonly columns: readonly string[];
  /** Columns that follow those, by its options. */
  moreColumns?(settings: Settings): string[];
  /** The column that AUXMULTNAME scales. The default is the first. */
  readonly multiplied?: string;
  /** Whether each line names two neighbouring cells. */
  readonly betweenCells?: boolean;
  /** The word in DIMENSIONS for the length of the longest list. The default is MAXBOUND. */
  readonly limit?: string;
  /** Its own options of one word. */
  readonly flags?: readonly string[];
  /** Its own options and dimensions that take a number. */
  readonly numbers?: readonly string[];
  /** Its own options that name an auxiliary variable. */
  readonly variables?: readonly string[];
  /** If READASARRAYS may give each column as an array: the name of the array of layers. */
  readonly layerArray?: string;
  /** What is wrong with the values of an entry, and the remedy. */
  check?(values: readonly number[], settings: Settings): string | undefined;
}

/** A value of a list that follows a series. Without `entry`, a whole column follows a series of arrays. */
export interface Link {
  readonly column: number;
  readonly entry?: number;
  readonly series: Series;
}

export interface StressList {
  readonly place: string;
  readonly cells: ArrayLike<number>;
  /** The second cell of each line, for a package that lies between cells. */
  readonly neighbours?: ArrayLike<number>;
  /** As in its package. `listAt` fills in the links, and applies AUXMULTNAME. */
  readonly columns: readonly ArrayLike<number>[];
  readonly links: readonly Link[];
  /** BOUNDNAMES in capitals, with "" for an entry that has none. */
  readonly names?: readonly string[];
}

/** A line of an OBS6 file. */
export interface Observation {
  readonly place: string;
  /** Its name, its type and what it observes. */
  readonly text: string;
}

interface Listed {
  /** As in the name file, without its 6. */
  readonly type: string;
  readonly name: string;
  /** Its name in MODFLOW's output, which numbers a package that has none. */
  readonly label: string;
  readonly observations: readonly Observation[];
}

export interface StressPackage extends Listed, Settings {
  /** The names of the lists' columns. The auxiliary variables are last. */
  readonly columns: readonly string[];
  readonly auxiliary: readonly string[];
  /** By the period from which each holds, counting from 1. */
  readonly lists: ReadonlyMap<number, StressList>;
}

export const WELL_EQUATIONS = ["SPECIFIED", "THIEM", "SKIN", "CUMULATIVE", "MEAN"] as const;

export interface Screen {
  readonly place: string;
  readonly cell: number;
  readonly top: number;
  readonly bottom: number;
  /** The conductance itself, if the well's equation is SPECIFIED. */
  readonly skinK: number;
  readonly skinRadius: number;
}

export interface Well {
  readonly name: string;
  readonly radius: number;
  readonly bottom: number;
  readonly start: Timed;
  readonly equation: (typeof WELL_EQUATIONS)[number];
  readonly screens: readonly Screen[];
}

/** Each setting of a well holds until a later period changes it. */
export interface WellControl {
  readonly status?: "ACTIVE" | "INACTIVE" | "CONSTANT";
  readonly rate?: Timed;
  readonly head?: Timed;
  /** NaN for none. */
  readonly limit?: number;
  readonly flowing?: readonly [elevation: number, conductance: number, length: number];
  readonly scaling?: readonly [pumpElevation: number, length: number];
}

/** MAW. */
export interface WellPackage extends Listed, Pick<Settings, "flags"> {
  readonly wells: readonly Well[];
  /** By period, counting from 1: the changes, each with its well's index. */
  readonly controls: ReadonlyMap<number, readonly (readonly [number, WellControl])[]>;
}

/** A line of an exchange between a model and itself, which is how MODFLOW joins periodic sides. */
export interface Joint {
  readonly first: number;
  readonly second: number;
  readonly ihc: number;
  readonly near: number;
  readonly far: number;
  readonly width: number;
  /** ANGLDEGX. */
  readonly angle: number;
}

/** The steps of a period that OC saves. */
export interface Saving {
  readonly all: boolean;
  readonly last: boolean;
  readonly steps: readonly number[];
  readonly frequencies: readonly number[];
}

/** TDIS. */
export interface Timing {
  readonly timeUnit?: Unit<"time">;
  readonly periods: readonly { readonly length: number; readonly steps: number; readonly growth: number }[];
}

export interface Simulation {
  /** The model's name. */
  readonly name: string;
  readonly timing: Timing;
  readonly dis: Discretization;
  readonly npf: Properties;
  readonly newton: boolean;
  /** Whether NEWTON has UNDER_RELAXATION. */
  readonly underRelaxed: boolean;
  readonly start: Float64Array;
  readonly storage?: Storage;
  readonly packages: readonly StressPackage[];
  readonly wellPackages: readonly WellPackage[];
  readonly joints: readonly Joint[];
  /** By the period from which each holds, counting from 1. */
  readonly saving: ReadonlyMap<number, Readonly<Record<"HEAD" | "BUDGET", Saving>>>;
  readonly observations: readonly Observation[];
}

/** What each kind of grid calls the numbers that name a cell, with their axes. */
export const CELL_INDICES = {
  DIS: [
    ["layer", 2],
    ["row", 1],
    ["column", 0],
  ],
  DISV: [
    ["layer", 2],
    ["cell", 0],
  ],
  DISU: [["node", 0]],
} as const;

type Numbering = Pick<Discretization, "kind" | "cells">;

/** The numbers that name a cell in a list, counted from 1. */
export function cellNumbers({ kind, cells }: Numbering, cell: number): number[] {
  const indices = position(cells, cell);
  return CELL_INDICES[kind].map(([, axis]) => indices[axis] + 1);
}

export function describeNode(dis: Numbering, cell: number): string {
  return cellNumbers(dis, cell)
    .map((number, n) => `${CELL_INDICES[dis.kind][n][0]} ${number}`)
    .join(", ");
}

/** What holds in a period, of the values that are given by the period from which they hold. */
export function holdingIn<T>(byPeriod: ReadonlyMap<number, T>, period: number): T | undefined {
  let latest = 0;
  for (const from of byPeriod.keys()) if (from <= period) latest = Math.max(latest, from);
  return byPeriod.get(latest);
}
