import { InputError } from "../model/errors.ts";
import { type Axis, checkCells, type Grid, type GridOptions, type Triple } from "../model/grid.ts";
import type { Component, Model } from "../model/model.ts";
import type { LengthUnit, PermeabilityUnit } from "../model/units.ts";

export interface ModelFile {
  /** Used in messages, and its extension helps to tell the format. */
  readonly name: string;
  readonly bytes: Uint8Array;
}

export interface ValueOptions {
  /** For each axis, one width or the width of every cell. A single number serves for all axes. */
  readonly cellSize?: GridOptions["cellSize"];
  /** The variable that holds the permeability: its name, or its number from 1. */
  readonly variable?: string | number;
  /** The permeability of each facies code. A code with no value is an error. */
  readonly facies?: Readonly<Record<number, number>>;
  /** The values are logarithms to this base. */
  readonly log?: "e" | 10;
  /** In lists of numbers y runs fastest, so that a matrix has a row for each x. */
  readonly yFastest?: boolean;
  /** Which way y runs in a file that holds no simulator's grid: `south` if its first row is the north one. */
  readonly yAxis?: "north" | "south";
  /** Likewise for z: `down` if it is depth, so that the first layer is the top. */
  readonly zAxis?: "up" | "down";
}

/** One value for each cell or point, NaN where there is none. */
export interface Variable {
  readonly name: string;
  readonly values: Float64Array;
}

/** For each axis, the factor on the transmissibility from each cell to the next. */
export const MULTIPLIER_FIELDS = ["multx", "multy", "multz"] as const;

/** `scalar` is a permeability that serves for any diagonal component not given. */
export type FieldName =
  Component | "scalar" | "porosity" | "active" | "netToGross" | (typeof MULTIPLIER_FIELDS)[number];

/** An array as a file gave it, in cell order and not yet checked. */
export interface Field {
  readonly values: Float64Array;
  /** For messages: the file, and the line if there is one. */
  readonly place: string;
  /** What the file calls it, if anything. */
  readonly label?: string;
  /** The name of its variable, by which it is kept if it proves to be no permeability. */
  readonly name?: string;
  readonly nanIsInactive?: boolean;
  /** Whether its format has no codes for missing values, so that a huge number is meant. */
  readonly hasNoCodes?: boolean;
}

/** A fact about the whole model, and the file or option that states it. */
export interface Stated<T> {
  readonly value: T;
  readonly place: string;
}

export interface Geometry extends Pick<Grid, "spacing" | "origin" | "placement" | "ySouth"> {
  /** Whether it comes from a map or an image, and so from no simulator's grid. */
  readonly mapped?: boolean;
}

export type Directions = { -readonly [Key in "ySouth" | "zDown"]?: boolean };

/** What a format gathers over several files, and can judge only once all are read and the active cells are known. */
export interface Pending {
  /** Runs once every file that was named is read, and may read others that belong with them. */
  gather?(): void;
  finish(active: Uint8Array | undefined): void;
  /** Adds to the checked model what depends on it, such as edits of its connections. */
  complete?(model: Model): Model;
}

/** Rows with no cell counts, which may be points. */
export class MissingCells extends InputError {}

/** Runs `action`, putting `place` before the message of any InputError. */
export function at<T>(place: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${place}: ${error.message}`) : error;
  }
}

function agree<T>(what: string, known: Stated<T> | undefined, value: T, place: string): Stated<T> {
  const show = (fact: T): string => [fact].flat().join("x");
  if (!known || show(known.value) === show(value)) return known ?? { value, place };
  throw new InputError(
    `${place}: ${what} ${show(value)}, but ${known.place} gives ${show(known.value)}. ` +
      "They must agree: an option only supplies what the files leave out.",
  );
}

/** A model while its files are being read. */
export class Draft {
  cells?: Stated<Triple<number>>;
  unit?: Stated<PermeabilityUnit>;
  lengthUnit?: Stated<LengthUnit>;
  geometry?: Stated<Geometry>;
  /** A ready grid, used as it is in place of `geometry`. */
  grid?: Stated<Grid>;
  zDown?: boolean;
  /** The file that `name` means to the file `from`, unpacked but not decoded; undefined if there is none. */
  include?: (name: string, from: string) => ModelFile | undefined;
  readonly fields = new Map<FieldName, Field>();
  /** Single fields that do not say what they are, in the order read. */
  readonly unnamed: { readonly field: Field; readonly afterPermeability: boolean }[] = [];
  /** Arrays that take no part in the flow, by name. */
  readonly properties = new Map<string, Field>();
  /** The arrays of files that say which way their rows and layers run. */
  readonly directed: (Directions & { readonly place: string; readonly arrays: readonly Float64Array[] })[] = [];
  /** The tables whose cells are numbered along y by a column named row. */
  readonly byRow: string[] = [];
  /** The coordinates that a table gives its cells, rising along each axis that has any. */
  centres?: Stated<Triple<Float64Array | undefined>>;
  /** Whether the caller takes any cell arrays, and needs no permeability. */
  anyData = false;
  /** The axes along which a writer of ours reversed the cells, and the reader reverses them again. */
  reversed: readonly Axis[] = [];
  readonly pending = new Map<new (draft: Draft) => Pending, Pending>();
  readonly warnings: string[] = [];
  /** The named arrays of files that leave their meaning open, in the order read. */
  readonly variables: Variable[] = [];
  /** The options that some file has had a use for. */
  readonly applied = new Set<"variable" | "yFastest">();

  /** When `inspecting`, files with no cell counts give their variables alone. */
  constructor(
    private freeBytes: number = Infinity,
    readonly options: ValueOptions = {},
    readonly inspecting = false,
  ) {}

  setCells(counts: readonly number[], place: string): Triple<number> {
    const cells = at(place, () => checkCells(counts));
    this.cells = agree("the cell counts are", this.cells, cells, place);
    return cells;
  }

  setUnit(unit: PermeabilityUnit, place: string): void {
    this.unit = agree("the unit is", this.unit, unit, place);
  }

  setLengthUnit(unit: LengthUnit, place: string): void {
    this.lengthUnit = agree("the length unit is", this.lengthUnit, unit, place);
  }

  /** A later array replaces an earlier one, as in a simulator's deck. */
  setField(name: FieldName, field: Field): void {
    const earlier = this.fields.get(name);
    if (earlier) this.warn(`${field.place}: ${field.label ?? name} replaces the values from ${earlier.place}.`);
    this.fields.set(name, field);
  }

  setProperty(name: string, field: Field): void {
    const earlier = this.properties.get(name);
    if (earlier) this.warn(`${field.place}: ${name} replaces the values from ${earlier.place}.`);
    this.properties.set(name, field);
  }

  addUnnamed(field: Field): void {
    this.unnamed.push({ field, afterPermeability: this.hasPermeability });
  }

  get hasPermeability(): boolean {
    return this.fields.has("xx") || this.fields.has("scalar");
  }

  /** The one instance of a format's pending state. */
  pendingOf<T extends Pending>(kind: new (draft: Draft) => T): T {
    if (!this.pending.has(kind)) this.pending.set(kind, new kind(this));
    return this.pending.get(kind) as T;
  }

  /** The bytes that may still be taken. */
  get room(): number {
    return this.freeBytes;
  }

  /** Systems that overcommit memory end the process rather than refuse an array, so the total is counted here. */
  allocate(length: number, place: string): Float64Array {
    const bytes = length * Float64Array.BYTES_PER_ELEMENT;
    this.freeBytes -= bytes;
    if (this.freeBytes >= 0) return new Float64Array(length);
    throw new InputError(
      `${place}: the model is too large for memory: there is no room for ${length} more values. ` +
        "Check the cell counts, or split the model.",
    );
  }

  warn(message: string): void {
    if (!this.warnings.includes(message)) this.warnings.push(message);
  }
}
