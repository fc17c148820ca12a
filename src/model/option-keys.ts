// A misspelt option would give a plausible result with a default in its place, so every public function checks the names.
import { distance } from "fastest-levenshtein";
import type { RunOptions } from "./task.ts";

/** An entry for each key of T, so that the compiler asks for every new option. */
export type Keys<T> = Readonly<Record<keyof T, unknown>>;

export const RUN_KEYS: Keys<RunOptions> = { threads: true, signal: true, onProgress: true };

/** The known name that `name` is most likely a slip for, if any is near. Letter case does not count. */
export function nearestName(name: string, known: readonly string[]): string | undefined {
  const typed = name.slice(0, 100).toLowerCase();
  const letters = (word: string): string => [...word].sort().join("");
  // Two letters that changed places are one slip, not two.
  const distances = known.map(
    (other) => distance(typed, other.toLowerCase()) - Number(letters(typed) === letters(other.toLowerCase())),
  );
  const least = Math.min(...distances);
  return least <= Math.min(name.length - 1, Math.max(2, name.length / 3)) ? known[distances.indexOf(least)] : undefined;
}

/** The remedy for an unknown name: the nearest known one, any that hold it, as "logVariance" holds "variance", and the whole list. */
export function suggest(name: string, known: readonly string[]): string {
  const longer = known.filter((other) => name.length > 2 && other.toLowerCase().includes(name.toLowerCase()));
  const near = new Set([nearestName(name, known) ?? [], longer.length > 2 ? [] : longer].flat());
  return `${near.size === 0 ? "" : `Did you mean ${[...near].join(" or ")}? `}Use one of: ${known.join(", ")}.`;
}

/** A warning for each key of `options` that has a value and is not known. `owner` names the function. */
export function unknownOptions<T extends object>(owner: string, options: T, known: NoInfer<Keys<T>>): string[] {
  const names = Object.keys(known);
  if (typeof options !== "object" || Array.isArray(options)) {
    return [
      `${owner} takes its options by name, in an object; these were not used. The names are ${names.join(", ")}.`,
    ];
  }
  return Object.entries(options ?? {})
    .filter(([key, value]) => value !== undefined && !Object.hasOwn(known, key))
    .map(([key]) => `${owner} has no option "${key}"; it was not used. ${suggest(key, names)}`);
}

/** The known options alone, for a function that passes its options on. */
export function knownOptions<T extends object>(options: T, known: NoInfer<Keys<T>>): T {
  const given = (Object.keys(known) as (keyof T)[]).filter((key) => options?.[key] !== undefined);
  return Object.fromEntries(given.map((key) => [key, options[key]])) as T;
}

/** For a function whose result has no `warnings`: a process warning in Node, and the console elsewhere. */
export function emitWarnings(warnings: readonly string[]): void {
  const host = globalThis as { process?: { emitWarning?(message: string, type: string): void } };
  for (const warning of warnings) {
    if (host.process?.emitWarning) host.process.emitWarning(warning, "PermeaWarning");
    else console.warn(warning);
  }
}

/** The items of a list on a command line. PowerShell passes `x,z` on as "x z", so spaces serve if there is no comma. */
export function splitList(text: string): string[] {
  return text.includes(",") ? text.split(",") : text.trim().split(/(?<![\s:=])\s+(?![\s:=])/);
}
