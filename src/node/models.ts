import { existsSync } from "node:fs";
import { totalmem } from "node:os";
import { promisify } from "node:util";
import { gunzipSync, gzip } from "node:zlib";
import type { ModelFile } from "../io/draft.ts";
import type { WriteOptions } from "../io/format.ts";
import { writerFor } from "../io/formats.ts";
import { gunzip, type Inflate, isGzip, isGzipName } from "../io/gzip.ts";
import { inspectFiles } from "../io/inventory.ts";
import { type DataOptions, type ParseOptions, parseData, parseModel, WRITE_KEYS } from "../io/models.ts";
import type { TableOptions } from "../io/table/reading.ts";
import { parseSheet, withSheets } from "../io/table/workbook.ts";
import { isRectilinear } from "../mesh/kinds.ts";
import { InputError } from "../model/errors.ts";
import { cellCount, type Grid } from "../model/grid.ts";
import type { GridData, Model } from "../model/model.ts";
import { unknownOptions } from "../model/option-keys.ts";
import { checkOutputPath, readBytes, writeFileAtomically, writeTogether } from "./files.ts";
import { findInclude } from "./include.ts";
import { isInput, unusedName } from "./inputs.ts";

export interface ReadOptions extends Omit<ParseOptions, "porosity">, Pick<TableOptions, "sheet"> {
  /** The path of a file of porosities. */
  readonly porosity?: string;
}

const ZLIB_CHUNK_BYTES = 1 << 20;

const inflateNatively: Inflate = (bytes, size) => {
  try {
    return gunzipSync(bytes, { chunkSize: ZLIB_CHUNK_BYTES, maxOutputLength: Math.max(1, size) });
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
};

function unpack(name: string, bytes: Uint8Array, maxBytes?: number): ModelFile {
  return { name, bytes: isGzip(bytes) ? gunzip(name, bytes, maxBytes, inflateNatively) : bytes };
}

export async function readModelFile(name: string, maxBytes?: number): Promise<ModelFile> {
  return unpack(name, await readBytes(name), maxBytes);
}

export function machineMemory(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity);
}

/** Reads the file that the file `from` names, if there is one. */
export function readInclude(name: string, from: string, maxBytes?: number): ModelFile | undefined {
  const file = findInclude(name, from);
  return file && unpack(file.name, file.bytes, maxBytes);
}

async function load(
  paths: string | readonly string[],
  { sheet, ...options }: ReadOptions,
): Promise<[ModelFile[], ParseOptions]> {
  const maxBytes = options.maxBytes ?? machineMemory();
  const files: ModelFile[] = [];
  for (const path of [paths].flat()) files.push(await readModelFile(path, maxBytes));
  const porosity =
    options.porosity === undefined ? undefined : await parseSheet(await readModelFile(options.porosity, maxBytes));
  const include = options.include ?? ((name, from) => readInclude(name, from, maxBytes));
  return [await withSheets(files, sheet), { ...options, include, porosity, maxBytes }];
}

/** Reads files in order as one model. Throws an InputError that names the file and the line or cell. */
export async function readModel(
  paths: string | readonly string[],
  options: ReadOptions = {},
): Promise<{ model: Model; warnings: string[] }> {
  return parseModel(...(await load(paths, options)));
}

/** Like `readModel`, but the files need hold no permeability: heads and other arrays come in `properties`. */
export async function readData(
  paths: string | readonly string[],
  options: ReadOptions & Pick<DataOptions, "name"> = {},
): Promise<{ data: GridData; warnings: string[] }> {
  return parseData(...(await load(paths, options)));
}

export async function inspectPaths(
  paths: readonly string[],
  options: ReadOptions,
): Promise<ReturnType<typeof inspectFiles>> {
  return inspectFiles(...(await load(paths, options)));
}

/** The files that a model's format writes beside `path`, as a DIS beside an NPF. */
export function companionsOf(path: string): readonly string[] {
  return writerFor(path).companions?.(path) ?? [];
}

/**
 * Throws an InputError unless `path` can be written and its extension names a format; with a model, also unless
 * that format can hold its unit. Call it before long work.
 */
export async function checkModelOutput(path: string, model?: GridData): Promise<void> {
  if (model) writerFor(path).check?.(model, path);
  for (const name of [path, ...companionsOf(path)]) await checkOutputPath(name);
}

/** Likewise for a model that is still to be computed: throws unless the format can hold its grid and unit. */
export async function checkPlannedModel(path: string, grid: Grid, unit?: Model["unit"]): Promise<void> {
  // Zeros take no memory until they are written to.
  const values = new Float64Array(cellCount(grid));
  await checkModelOutput(path, { grid, unit, permeability: { xx: values, yy: values, zz: values } });
}

/** Writes a model, whole or not at all, in the format of the extension. A name ending in .gz is gzipped. */
export async function writeModel(
  path: string,
  model: GridData,
  options: WriteOptions = {},
): Promise<{ warnings: string[] }> {
  await checkModelOutput(path, model);
  const { bytes, warnings, companions = [] } = writerFor(path).write(model, path, options);
  // An input that is replaced has a copy, and a warning of its own.
  const replaced = companions
    .filter(({ name }) => existsSync(name) && !isInput(name))
    .map(({ name }) => `${name} was there already and is replaced, as it belongs with ${path}.`);
  await writeTogether(async () => {
    for (const companion of companions) await writeFileAtomically(companion.name, companion.bytes);
    await writeFileAtomically(path, isGzipName(path) ? await promisify(gzip)(bytes) : bytes);
  });
  return { warnings: [...unknownOptions("writeModel", options, WRITE_KEYS), ...warnings, ...replaced] };
}

/**
 * Runs `write`, which stores a model that took long to compute. If that is refused, as for values that the format of
 * `path` cannot hold, the model is saved as VTK under a new name, which the error gives. Call it outside `writeTogether`.
 */
export async function keepingResult<T>(path: string, model: Model, write: () => Promise<T>): Promise<T> {
  try {
    return await write();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    let kept: string;
    try {
      kept = unusedName((numbering) => `${path}.kept${numbering}.${isRectilinear(model.grid) ? "vtr" : "vtu"}`);
      await writeModel(kept, model);
    } catch {
      throw error;
    }
    throw new InputError(`${error.message} The result is kept in ${kept}, which convert reads.`, { cause: error });
  }
}
