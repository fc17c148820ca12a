import { flipModel } from "../mesh/flip.ts";
import { reverseAxis } from "../mesh/orient.ts";
import { selectWindow, type Window } from "../mesh/window.ts";
import { InputError } from "../model/errors.ts";
import type { AxisName } from "../model/grid.ts";
import type { GridData, Model } from "../model/model.ts";
import { type Keys, unknownOptions } from "../model/option-keys.ts";
import type { LengthUnit, PermeabilityUnit } from "../model/units.ts";
import { assemble, nameFields } from "./assemble.ts";
import { separateData, standIn } from "./data.ts";
import type { ModelFile, ValueOptions } from "./draft.ts";
import { Draft } from "./draft.ts";
import type { WriteOptions, Written } from "./format.ts";
import { readInto, writerFor } from "./formats.ts";
import { gzip, isGzipName } from "./gzip.ts";
import { rockColumns } from "./model-columns.ts";
import type { TableOptions } from "./table/reading.ts";

/** Counts, sizes and units supply what the files leave out. One that contradicts a file is an error. */
export interface ParseOptions extends ValueOptions, Omit<TableOptions, "sheet"> {
  /** One to three cell counts. */
  readonly cells?: readonly number[];
  /** Axes to mirror the model along, before any window is taken. */
  readonly flip?: readonly AxisName[];
  readonly window?: Window;
  readonly unit?: PermeabilityUnit;
  readonly lengthUnit?: LengthUnit;
  /** A file that only the porosity is taken from. */
  readonly porosity?: ModelFile;
  /** Finds a file that the file `from` names, and unpacks it. In Node the default looks beside `from`. */
  readonly include?: (name: string, from: string) => ModelFile | undefined;
  /** Refuse files whose arrays need more memory than this. In Node the default is the machine's memory. */
  readonly maxBytes?: number;
}

const PARSE_KEYS: Keys<ParseOptions> = {
  cells: true,
  cellSize: true,
  window: true,
  unit: true,
  lengthUnit: true,
  porosity: true,
  variable: true,
  facies: true,
  log: true,
  flip: true,
  yFastest: true,
  decimal: true,
  onTable: true,
  yAxis: true,
  zAxis: true,
  include: true,
  maxBytes: true,
};
export const WRITE_KEYS: Keys<WriteOptions> = { fullTensor: true };

function readPorosity(draft: Draft, file: ModelFile, maxBytes: number | undefined): void {
  const { yFastest, yAxis, zAxis } = draft.options;
  const own = new Draft(maxBytes, { yFastest, yAxis, zAxis });
  own.cells = draft.cells;
  own.include = draft.include;
  readInto(own, file);
  const field = own.fields.get("porosity") ?? own.unnamed[0]?.field;
  if (!field) throw new InputError(`${file.name}: no porosity is given. Give one value a cell, PORO or a column poro.`);
  draft.setField("porosity", field);
  draft.directed.push(...own.directed);
  draft.byRow.push(...own.byRow);
  for (const warning of own.warnings) draft.warn(warning);
  if (own.fields.size + own.unnamed.length > 1) draft.warn(`${file.name}: only the porosity is taken from this file.`);
}

function namesOf(files: readonly ModelFile[]): string {
  return files.map(({ name }) => name).join(", ");
}

export function readDraft(
  files: readonly ModelFile[],
  options: ParseOptions,
  purpose: "model" | "data" | "inventory" = "model",
): Draft {
  if (files.length === 0) throw new InputError("No file is given. Name at least one.");
  const draft = new Draft(options.maxBytes, options, purpose === "inventory");
  draft.anyData = purpose !== "model";
  for (const warning of unknownOptions("The reader", options, PARSE_KEYS)) draft.warn(warning);
  draft.include = options.include;
  if (options.cells) draft.setCells(options.cells, `--cells for ${namesOf(files)}`);
  if (options.unit) draft.setUnit(options.unit, "--unit");
  if (options.lengthUnit) draft.setLengthUnit(options.lengthUnit, "--length-unit");
  for (const file of files) readInto(draft, file);
  for (const pending of [...draft.pending.values()]) pending.gather?.();
  if (options.porosity) readPorosity(draft, options.porosity, options.maxBytes);
  return draft;
}

export function finishModel(draft: Draft, files: readonly ModelFile[], options: ParseOptions): Model {
  const stored = assemble(draft, namesOf(files), options.cellSize);
  // Beside other files, or with its directions given, a file's cells are taken as they are stored.
  const alone = files.length === 1 && !options.porosity && !options.yAxis && !options.zAxis;
  const model = [...new Set(options.flip)].reduce(
    flipModel<Model>,
    alone ? draft.reversed.reduce(reverseAxis<Model>, stored) : stored,
  );
  return options.window ? selectWindow(model, options.window) : model;
}

/**
 * Reads files in order as one model. Any may be gzipped. The warnings say what was assumed or passed over.
 * Throws an InputError that names the file and the line or cell.
 */
export function parseModel(
  files: readonly ModelFile[],
  options: ParseOptions = {},
): { model: Model; warnings: string[] } {
  const draft = readDraft(files, options);
  return { model: finishModel(draft, files, options), warnings: draft.warnings };
}

export interface DataOptions extends ParseOptions {
  /** The one array that has no name, or the one that `variable` chooses, is no permeability: keep it under this name. */
  readonly name?: string;
}

/**
 * Like `parseModel`, but the files need hold no permeability. An array with negative values, or with a name such as
 * head, is kept in `properties`.
 */
export function parseData(
  files: readonly ModelFile[],
  { name, ...options }: DataOptions = {},
): { data: GridData; warnings: string[] } {
  const draft = readDraft(files, options, "data");
  separateData(draft, name);
  nameFields(draft);
  const bare = standIn(draft);
  const model = finishModel(draft, files, options);
  const { permeability: _, unit: __, ...data } = model;
  if (bare && rockColumns(data).length === 0) {
    throw new InputError(
      `${namesOf(files)}: no permeability or other cell array is given. Add the file that holds it.`,
    );
  }
  return { data: bare ? data : model, warnings: draft.warnings };
}

/**
 * A model as the bytes of a file, in the format of the name's extension and gzipped if that ends in .gz.
 * The warnings say what the file leaves out. Throws an InputError for an unknown extension.
 */
export function formatModel(model: GridData, fileName: string, options: WriteOptions = {}): Written {
  const writer = writerFor(fileName);
  writer.check?.(model, fileName);
  const { bytes, ...rest } = writer.write(model, fileName, options);
  const warnings = [...unknownOptions("formatModel", options, WRITE_KEYS), ...rest.warnings];
  return { bytes: isGzipName(fileName) ? gzip(bytes) : bytes, ...rest, warnings };
}
