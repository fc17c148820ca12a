import { InputError } from "../src/model/errors.ts";
import { suggest } from "../src/model/option-keys.ts";

/** Throws an InputError that names an option, shows its value and says what is wanted, unless it is valid. */
export function demand(valid: boolean, name: string, value: unknown, wanted: string): asserts valid {
  if (valid) return;
  const show = (item: unknown): string =>
    Array.isArray(item)
      ? `[${item.map(show).join(", ")}]`
      : typeof item === "string" || typeof item === "object"
        ? JSON.stringify(item)
        : String(item);
  throw new InputError(`${name} is ${value === undefined ? "missing" : show(value)}. Give ${wanted}.`);
}

export const isPositive = (value: unknown): value is number => Number.isFinite(value) && (value as number) > 0;

/** Refuses anything but a record of known keys: a misspelt one would give a plausible field with a default. */
export function demandKeys(record: unknown, known: Readonly<Record<string, unknown>>, name: string): void {
  const isRecord = typeof record === "object" && record !== null && !Array.isArray(record);
  demand(isRecord, name, record, `named values: ${Object.keys(known).join(", ")}`);
  const unknown = Object.keys(record).find((key) => !Object.hasOwn(known, key));
  if (unknown !== undefined) {
    throw new InputError(`Unknown ${`${name} option`.trim()} "${unknown}". ${suggest(unknown, Object.keys(known))}`);
  }
}
