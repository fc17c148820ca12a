import { flipModel } from "../mesh/flip.ts";
import { selectWindow, type Window } from "../mesh/window.ts";
import { InputError } from "../model/errors.ts";
import type { AxisName } from "../model/grid.ts";
import type { Model } from "../model/model.ts";
import { type Keys, unknownOptions } from "../model/option-keys.ts";
import type { LengthUnit, PermeabilityUnit } from "../model/units.ts";
import { assemble } from "./assemble.ts";
import type { ModelFile, ValueOptions } from "./draft.ts";
import { Draft } from "./draft.ts";
import type { WriteOptions, Written } from "./format.ts";
import { readInto, writerFor } from "./formats.ts";
import { gzip, isGzipName } from "./gzip.ts";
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
  include: true,
  maxBytes: true,
};
export const WRITE_KEYS: Keys<WriteOptions> = { fullTensor: true };

function readPorosity(draft: Draft, file: ModelFile, maxBytes: number | undefined): void {
  const own = new Draft(maxBytes, { yFastest: draft.options.yFastest });
  own.cells = draft.cells;
  own.include = draft.include;
  readInto(own, file);
  const field = own.fields.get("porosity") ?? own.unnamed[0]?.field;
  if (!field) throw new InputError(`${file.name}: no porosity is given. Give one value a cell, PORO or a column poro.`);
  draft.setField("porosity", field);
  for (const warning of own.warnings) draft.warn(warning);
  if (own.fields.size + own.unnamed.length > 1) draft.warn(`${file.name}: only the porosity is taken from this file.`);
}

function namesOf(files: readonly ModelFile[]): string {
  return files.map(({ name }) => name).join(", ");
}

export function readDraft(files: readonly ModelFile[], options: ParseOptions, inspecting = false): Draft {
  if (files.length === 0) throw new InputError("No file is given. Name at least one.");
  const draft = new Draft(options.maxBytes, options, inspecting);
  for (const warning of unknownOptions("The reader", options, PARSE_KEYS)) draft.warn(warning);
  draft.include = options.include;
  if (options.cells) draft.setCells(options.cells, `--cells for ${namesOf(files)}`);
  if (options.unit) draft.setUnit(options.unit, "--unit");
  if (options.lengthUnit) draft.setLengthUnit(options.lengthUnit, "--length-unit");
  for (const file of files) readInto(draft, file);
  if (options.porosity) readPorosity(draft, options.porosity, options.maxBytes);
  return draft;
}

export function finishModel(draft: Draft, files: readonly ModelFile[], options: ParseOptions): Model {
  const model = [...new Set(options.flip)].reduce(flipModel, assemble(draft, namesOf(files), options.cellSize));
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

/**
 * A model as the bytes of a file, in the format of the name's extension and gzipped if that ends in .gz.
 * The warnings say what the file leaves out. Throws an InputError for an unknown extension.
 */
export function formatModel(model: Model, fileName: string, options: WriteOptions = {}): Written {
  const writer = writerFor(fileName);
  writer.check?.(model, fileName);
  const { bytes, ...rest } = writer.write(model, fileName, options);
  const warnings = [...unknownOptions("formatModel", options, WRITE_KEYS), ...rest.warnings];
  return { bytes: isGzipName(fileName) ? gzip(bytes) : bytes, ...rest, warnings };
}
