// The keys of a study file.

import { z } from "zod";
import { FIELD_KEYS } from "../../geostat/field-options.ts";
import { LIMITS } from "../../src/model/limits.ts";
import { RUN_KEYS } from "../../src/model/option-keys.ts";
import {
  BLOCKS_OPTION,
  COARSE_OPTION,
  EFFECTIVE_OPTIONS,
  edgesOption,
  faultOf,
  type Option,
  UPSCALE_OPTIONS,
} from "../../upscale/options.ts";
import { WELL_KEYS } from "../parameter-file.ts";

export const STUDY_VERSION = 1;

function whole(least: number, most = Number.MAX_SAFE_INTEGER): z.ZodNumber {
  const wanted = `Give a whole number from ${least}${most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : ""}.`;
  return z.number().refine((value) => Number.isInteger(value) && value >= least && value <= most, wanted);
}

const share = z
  .number()
  .refine((value) => value > 0 && value < 1, "Give a fraction between 0 and 1, not a percentage.");
const counts = z.array(whole(1)).refine(({ length }) => length >= 1 && length <= 3, "Give one to three cell counts.");
export const anyKeys = z.record(z.string(), z.unknown());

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

export const studySchema = z.strictObject({
  realizations: whole(1, LIMITS.realizations),
  seed: whole(0).optional(),
  confidence: share.default(0.95),
  generate: z.strictObject({
    ...fieldKeys,
    ...WELL_KEYS,
    parameters: z.string().optional(),
  }),
  effective: orEmpty(z.strictObject(keysOf(EFFECTIVE_OPTIONS)).partial()).optional(),
  upscale: z
    .strictObject({
      ...keysOf({ coarse: COARSE_OPTION, blocks: BLOCKS_OPTION, ...UPSCALE_OPTIONS }),
      edges: z.strictObject(keysOf({ x: edgesOption("x"), y: edgesOption("y"), z: edgesOption("z") })).partial(),
      check: z.boolean(),
      case: z.union([anyKeys, z.string()]),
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

export type Sections = z.output<typeof studySchema>;
