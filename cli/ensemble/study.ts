// Reads a study, and the files that it names.
import { dirname, isAbsolute, join, resolve } from "node:path";
import { z } from "zod";
import type { FieldOptions } from "../../geostat/field-options.ts";
import type { ModelSection } from "../../src/flow/problem/case/schema.ts";
import type { FlowProblem } from "../../src/flow/problem/problem.ts";
import { parseChecked } from "../../src/io/document.ts";
import type { TableReading } from "../../src/io/table/reading.ts";
import { InputError } from "../../src/model/errors.ts";
import { AXES } from "../../src/model/grid.ts";
import { readBytes } from "../../src/node/files.ts";
import type { WellOptions } from "../parameter-file.ts";
import { inUnitsOf } from "../parameter-units.ts";
import { type Definition, StudyError } from "./definition.ts";
import { anyKeys, type Sections, STUDY_VERSION, studySchema } from "./study-schema.ts";

export interface Study {
  readonly realizations: number;
  readonly seed?: number;
  readonly confidence: number;
  readonly sweepTolerance: number;
  readonly definition: Omit<Definition, "seed">;
  readonly warnings: readonly string[];
  /** What was understood of the wells. */
  readonly tables: readonly TableReading[];
  /** A StudyError as an InputError that names the file and the line. Any other error is returned as it is. */
  locate(error: unknown): unknown;
}

const NOT_IN_GENERATE: Readonly<Record<string, string>> = {
  seed: "Give the seed at the top of the study.",
  realization: "The ensemble numbers its fields itself. Give realizations at the top of the study.",
  threads: "Give --threads on the command line.",
  signal: "This is for programs. Leave it out.",
  onProgress: "This is for programs. Leave it out.",
};

/** A study file as it is being read. */
interface Source {
  readonly path: string;
  readonly warnings: string[];
  readonly tables: TableReading[];
  place(keys: readonly PropertyKey[]): string;
}

const refusal = ({ place }: Source, keys: string[], reason: string): InputError =>
  new InputError(`${place(keys)}: ${reason}`);

/** Reads a file that the study names at these keys, relative to the study. */
function readNamed<T>(source: Source, keys: string[], file: string, read: (path: string) => Promise<T>): Promise<T> {
  return read(isAbsolute(file) ? file : join(dirname(source.path), file)).catch((error) => {
    throw error instanceof InputError ? refusal(source, keys, error.message) : error;
  });
}

async function readParameters(
  source: Source,
  { parameters: file, ...own }: Sections["generate"],
): Promise<Record<string, unknown>> {
  if (file === undefined) return own;
  const { readParameterFile } = await import("../parameter-file.ts");
  return readNamed(source, ["generate", "parameters"], file, async (path) => {
    const { parameters, warnings } = inUnitsOf(own, await readParameterFile(resolve(path)), path);
    source.warnings.push(...warnings);
    return { ...parameters, ...own };
  });
}

/** The wells as lists, in the units of the field. */
async function readWells(source: Source, path: string, reading: WellOptions, field: FieldOptions): Promise<object> {
  const { readPoints } = await import("../../src/node/points.ts");
  const { columnsForField, wellsOf } = await import("../../geostat/field-wells.ts");
  const { selectPoints } = await import("../../geostat/point-columns.ts");
  const { sheet, decimal, ...columns } = reading;
  const table = await readPoints(path, { sheet, decimal });
  const wells = selectPoints(table, { ...columns, ...columnsForField(field) });
  source.warnings.push(...table.warnings, ...wells.warnings);
  source.tables.push(wells.reading);
  const { x, y, z, zAxis, values } = wellsOf(wells, field);
  return { x: Array.from(x), y: y && Array.from(y), z: z && Array.from(z), zAxis, values: Array.from(values) };
}

/** The options of the fields, with the content of the files that they name. */
async function readGenerate(source: Source, section: Sections["generate"]): Promise<Definition["generate"]> {
  const { variable, coordinates, sheet, decimal, log, ...generate } = await readParameters(source, section);
  const reading = { variable, coordinates, sheet, decimal, log };
  for (const [key, reason] of Object.entries(NOT_IN_GENERATE)) {
    if (key in generate) throw refusal(source, ["generate", key], reason);
  }
  if (generate.condition === undefined) {
    const [idle] = Object.entries(reading).find(([, value]) => value !== undefined) ?? [];
    if (idle === undefined) return generate;
    throw refusal(source, ["generate", idle], "This says how to read the wells. Give condition too.");
  }
  const keys = ["generate", "condition"];
  if (typeof generate.condition !== "string") throw refusal(source, keys, "Give the name of a file of wells.");
  const condition = await readNamed(source, keys, generate.condition, (path) =>
    readWells(source, path, reading as WellOptions, generate as unknown as FieldOptions),
  );
  return { ...generate, condition };
}

interface StudyCase {
  /** As it is written, with its formulas as text. */
  readonly written: Record<string, unknown>;
  readonly read: FlowProblem & { readonly model: ModelSection };
  readonly place: Source["place"];
}

/** A case that stands at these keys, or whose file is named there. */
async function readStudyCase(
  source: Source,
  keys: string[],
  given: string | Record<string, unknown>,
): Promise<StudyCase> {
  const { CASE_VERSION } = await import("../../src/flow/problem/case/schema.ts");
  const { flowSchema } = await import("./flow.ts");
  if (typeof given !== "string") {
    const within = keys.reduceRight<z.ZodType>((schema, key) => z.object({ [key]: schema }), flowSchema);
    await parseChecked({ name: source.path, bytes: await readBytes(source.path) }, within, STUDY_VERSION);
    return {
      written: given,
      read: await flowSchema.parseAsync(given),
      place: (own) => source.place([...keys, ...own]),
    };
  }
  const file = await readNamed(source, keys, given, async (name) => ({ name, bytes: await readBytes(name) }));
  const { value: read, warnings, place } = await parseChecked(file, flowSchema, CASE_VERSION);
  source.warnings.push(...warnings);
  return { written: (await parseChecked(file, anyKeys, CASE_VERSION)).value, read, place };
}

/** The keys that lead to the first formula of the position or the time. */
function formulaPath(given: unknown): PropertyKey[] | undefined {
  if (typeof given !== "object" || given === null) return typeof given === "function" ? [] : undefined;
  for (const [key, item] of Object.entries(given)) {
    const path = formulaPath(item);
    if (path) return [Array.isArray(given) ? Number(key) : key, ...path];
  }
  return undefined;
}

/** The options of `upscale`, with the problem of the case that it fits. */
async function readUpscale(source: Source, { upscale, generate }: Sections): Promise<Definition["upscale"]> {
  if (!upscale) return undefined;
  const { case: given, ...options } = upscale;
  if (given === undefined) return options;
  const { read, place } = await readStudyCase(source, ["upscale", "case"], given);
  const { model, ...problem } = read;
  const cells = (generate as { cells?: number[] }).cells;
  if (model.cells && !model.window && cells && AXES.some((axis) => (model.cells?.[axis] ?? 1) !== (cells[axis] ?? 1))) {
    throw new InputError(`${place(["model", "cells"])}: The study's generate.cells differs. Give the same in both.`);
  }
  const path = formulaPath(problem);
  if (path) throw new InputError(`${place(path)}: The case that a study fits takes constants only. Give a number.`);
  return { ...options, case: problem };
}

/** Reads a study, and the files that it names relative to it. Throws an InputError that names the file, line and key. */
export async function readStudy(path: string): Promise<Study> {
  const study = await parseChecked({ name: path, bytes: await readBytes(path) }, studySchema, STUDY_VERSION);
  const source: Source = { path, warnings: [...study.warnings], tables: [], place: study.place };
  const { realizations, seed, confidence, effective = {}, sweep } = study.value;
  const generate = await readGenerate(source, study.value.generate);
  const upscale = await readUpscale(source, { ...study.value, generate });
  const flow = study.value.flow === undefined ? undefined : await readStudyCase(source, ["flow"], study.value.flow);
  const place: Source["place"] = (keys) => (flow && keys[0] === "flow" ? flow.place(keys.slice(1)) : study.place(keys));
  return {
    realizations,
    seed,
    confidence,
    sweepTolerance: sweep?.tolerance ?? 0.1,
    definition: { generate, effective, upscale, flow: flow?.written, sweep: sweep?.sizes },
    warnings: source.warnings,
    tables: source.tables,
    locate: (error) => (error instanceof StudyError ? new InputError(`${place(error.path)}: ${error.reason}`) : error),
  };
}
