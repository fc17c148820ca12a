/** Input that cannot be used. The message names the place, the cause and the remedy. Commands exit with 2. */
export class InputError extends Error {
  override readonly name = "InputError";
}

/** A sound model that this scheme or method cannot take. The message names one that can. */
export class UnsuitedError extends InputError {}

/** A computation that gave no trustworthy answer, such as a solve that did not converge. Commands exit with 1. */
export class ComputationError extends Error {
  override readonly name = "ComputationError";
}

/** Looks `name` up in a table of methods, formats or units; an unknown name lists the known ones. */
export function lookUp<T>(table: Readonly<Record<string, T>>, name: string, what: string): T {
  if (Object.hasOwn(table, name)) return table[name];
  throw new InputError(`Unknown ${what} "${name}". Use one of: ${Object.keys(table).join(", ")}.`);
}
