import { dirname, isAbsolute, join } from "node:path";
import { z } from "zod";
import { FIELD_KEYS } from "../geostat/field-options.ts";
import { parseChecked } from "../src/io/document.ts";
import { readModelFile } from "../src/node/models.ts";
import { printWarnings } from "./output.ts";

const VERSION = 1;

const nameOrNumber = z.union([z.string(), z.number()]);

/** The keys that say how to read the wells of `condition`. */
export const WELL_KEYS = {
  variable: nameOrNumber.optional(),
  coordinates: z.array(nameOrNumber).optional(),
  sheet: z.string().optional(),
  decimal: z.enum(["point", "comma"]).optional(),
  log: z.literal(["e", 10]).optional(),
};

export type WellOptions = z.output<z.ZodObject<typeof WELL_KEYS>>;

// The library checks the values. Here a misspelt key gets its line.
const schema = z.strictObject({
  ...Object.fromEntries(Object.keys(FIELD_KEYS).map((key) => [key, z.unknown().optional()])),
  condition: z.string().optional(),
  ...WELL_KEYS,
});

/** The options of `generateField` in a YAML or JSON file. `condition` names a file of wells, relative to this one. */
export async function readParameterFile(path: string): Promise<Record<string, unknown>> {
  const { value, warnings } = await parseChecked(await readModelFile(path), schema, VERSION);
  printWarnings(warnings);
  const { condition } = value;
  return condition === undefined || isAbsolute(condition)
    ? value
    : { ...value, condition: join(dirname(path), condition) };
}
