import type { Axis, Grid } from "../model/grid.ts";
import type { GridData, Model } from "../model/model.ts";
import type { Draft, ModelFile } from "./draft.ts";

export interface WriteOptions {
  /** Write off-diagonal terms to GRDECL too. Most simulators refuse them or pass over them. */
  readonly fullTensor?: boolean;
}

export interface Written {
  readonly bytes: Uint8Array;
  readonly warnings: string[];
  /** Further files that belong beside this one, as DIS does beside NPF. */
  readonly companions?: readonly ModelFile[];
}

export interface Writer<M extends GridData = Model> {
  /** Further extensions to write, too common to settle the format of a file that is read. */
  readonly extensions?: readonly string[];
  /** Throws an InputError if the format cannot hold the model at all. */
  readonly check?: (model: M, name: string) => void;
  /** The names of the files that are written beside this one, so that they can be checked before the work. */
  readonly companions?: (name: string) => readonly string[];
  /** For a simulator's format: the axes along which it numbers the cells from the other end, as lists of cells must too. */
  readonly reverses?: (grid: Grid) => readonly Axis[];
  /** The warnings say what the file leaves out. */
  readonly write: (model: M, name: string, options: WriteOptions) => Written;
}

/** The writer of a format that holds any cell arrays, with a permeability or without. */
export interface DataWriter extends Writer<GridData> {
  readonly anyData: true;
}

export interface Format {
  /** In lower case. They settle the format of a file. */
  readonly extensions: readonly string[];
  /** Whether the reader takes decoded text in place of the file's own bytes. */
  readonly text: boolean;
  /** Whether a file with some other extension is in this format. */
  readonly recognize: (bytes: Uint8Array) => boolean;
  /** Adds the file's cell arrays and geometry to the draft. */
  readonly read: (file: ModelFile, draft: Draft) => void;
  readonly writer?: Writer | DataWriter;
}
