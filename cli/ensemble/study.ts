// The study file: its keys, and the files that it names.
import { dirname, isAbsolute, join } from "node:path";
import { z } from "zod";
import { FIELD_KEYS } from "../../geostat/field-options.ts";
import { parseChecked } from "../../src/io/document.ts";
import { InputError } from "../../src/model/errors.ts";
import { RUN_KEYS } from "../../src/model/option-keys.ts";
import { readBytes } from "../../src/node/files.ts";
import {
  COARSE_OPTION,
  EFFECTIVE_OPTIONS,
  edgesOption,
  faultOf,
  type Option,
  UPSCALE_OPTIONS,
} from "../../upscale/options.ts";
import { type Definition, StudyError } from "./definition.ts";

const STUDY_VERSION = 1;
const MAX_REALIZATIONS = 1_000_000;

export interface Study {
  readonly realizations: number;
  readonly seed?: number;
  readonly confidence: number;
  readonly sweepTolerance: number;
  readonly definition: Omit<Definition, "seed">;
  readonly warnings: readonly string[];
  /** A StudyError as an InputError that names the file and the line. Any other error is returned as it is. */
  locate(error: unknown): unknown;
}

function whole(least: number, most = Number.MAX_SAFE_INTEGER): z.ZodNumber {
  const wanted = `Give a whole number from ${least}${most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : ""}.`;
  return z.number().refine((value) => Number.isInteger(value) && value >= least && value <= most, wanted);
}

const share = z
  .number()
  .refine((value) => value > 0 && value < 1, "Give a fraction between 0 and 1, not a percentage.");
const counts = z.array(whole(1)).refine(({ length }) => length >= 1 && length <= 3, "Give one to three cell counts.");
const anyKeys = z.record(z.string(), z.unknown());

/** A key with nothing after it asks for the defaults. */
const orEmpty = <T>(schema: z.ZodType<T>): z.ZodType<T> => z.preprocess((given) => given ?? {}, schema);

type Shape<T> = { [Name in keyof T]: T[Name] extends Option<infer Value> ? z.ZodType<Value> : never };

/** A key for each option of a table. */
function keysOf<T extends Readonly<Record<string, Option>>>(table: T): Shape<T> {
  const schemaOf = (name: string, { kind }: Option): z.ZodType =>
    z.custom(kind.holds, { error: ({ input }) => faultOf(name, kind, input) });
  return Object.fromEntries(Object.entries(table).map(([name, option]) => [name, schemaOf(name, option)])) as Shape<T>;
}

/** The library checks the values. Here a misspelt key gets its line. */
const fieldKeys = Object.fromEntries(
  Object.keys({ ...FIELD_KEYS, ...RUN_KEYS }).map((key) => [key, z.unknown().optional()]),
);

const studySchema = z.strictObject({
  realizations: whole(1, MAX_REALIZATIONS),
  seed: whole(0).optional(),
  confidence: share.default(0.95),
  generate: z.strictObject({ ...fieldKeys, variable: z.union([z.string(), whole(1)]).optional() }),
  effective: orEmpty(z.strictObject(keysOf(EFFECTIVE_OPTIONS)).partial()).optional(),
  upscale: z
    .strictObject({
      ...keysOf({ coarse: COARSE_OPTION, ...UPSCALE_OPTIONS }),
      edges: z.strictObject(keysOf({ x: edgesOption("x"), y: edgesOption("y"), z: edgesOption("z") })).partial(),
      check: z.boolean(),
      format: z.string().regex(/^[a-z]+(\.gz)?$/, "Give an extension without its dot, such as npy or grdecl."),
    })
    .partial()
    .optional(),
  flow: z.union([anyKeys, z.string()]).optional(),
  sweep: z
    .strictObject({
      sizes: z.array(z.union([whole(1), counts])).min(1, "Give block sizes in cells, as in [4, 8, 16]."),
      tolerance: share.optional(),
    })
    .optional(),
});

const NOT_IN_GENERATE: Readonly<Record<string, string>> = {
  seed: "Give the seed at the top of the study.",
  realization: "The ensemble numbers its fields itself. Give realizations at the top of the study.",
  threads: "Give --threads on the command line.",
  signal: "This is for programs. Leave it out.",
  onProgress: "This is for programs. Leave it out.",
};

/** Reads a study, and its wells and case relative to it. Throws an InputError that names the file, line and key. */
export async function readStudy(path: string): Promise<Study> {
  const study = await parseChecked({ name: path, bytes: await readBytes(path) }, studySchema, STUDY_VERSION);
  const { realizations, seed, confidence, effective = {}, upscale, sweep } = study.value;
  const { variable, ...others } = study.value.generate;
  const generate: Record<string, unknown> = others;
  const warnings = [...study.warnings];
  const refuse = (keys: string[], reason: string): InputError => new InputError(`${study.place(keys)}: ${reason}`);
  const readNamed = <T>(keys: string[], file: string, read: (path: string) => Promise<T>): Promise<T> =>
    read(isAbsolute(file) ? file : join(dirname(path), file)).catch((error) => {
      throw error instanceof InputError ? refuse(keys, error.message) : error;
    });

  for (const [key, reason] of Object.entries(NOT_IN_GENERATE)) {
    if (key in generate) throw refuse(["generate", key], reason);
  }
  if (generate.condition !== undefined) {
    const keys = ["generate", "condition"];
    if (typeof generate.condition !== "string") throw refuse(keys, "Give the name of a file of wells.");
    const { readPoints } = await import("../../src/node/points.ts");
    const { selectPoints } = await import("../../geostat/point-columns.ts");
    generate.condition = await readNamed(keys, generate.condition, async (source) => {
      const table = await readPoints(source);
      warnings.push(...table.warnings);
      const { x, y, z, values } = selectPoints(table, { source, variable });
      return { x: Array.from(x), y: y && Array.from(y), z: z && Array.from(z), values: Array.from(values) };
    });
  } else if (variable !== undefined) {
    throw refuse(["generate", "variable"], "This names a column of the wells. Give condition too.");
  }

  let { flow } = study.value;
  let place = study.place;
  if (flow !== undefined) {
    const { CASE_VERSION } = await import("../../src/flow/case/schema.ts");
    const { flowSchema } = await import("./flow.ts");
    if (typeof flow === "string") {
      const file = await readNamed(["flow"], flow, async (name) => ({ name, bytes: await readBytes(name) }));
      await parseChecked(file, flowSchema, CASE_VERSION);
      const own = await parseChecked(file, anyKeys, CASE_VERSION);
      warnings.push(...own.warnings);
      flow = own.value;
      place = (keys) => (keys[0] === "flow" ? own.place(keys.slice(1)) : study.place(keys));
    } else {
      const file = { name: path, bytes: await readBytes(path) };
      await parseChecked(file, z.object({ flow: flowSchema }), STUDY_VERSION);
    }
  }
  return {
    realizations,
    seed,
    confidence,
    sweepTolerance: sweep?.tolerance ?? 0.1,
    definition: { generate, effective, upscale, flow, sweep: sweep?.sizes },
    warnings,
    locate: (error) => (error instanceof StudyError ? new InputError(`${place(error.path)}: ${error.reason}`) : error),
  };
}
