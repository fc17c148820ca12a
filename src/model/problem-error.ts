import { InputError } from "./errors.ts";

/** The keys, and the places in lists from 0, that lead to a part of a problem. */
export type Path = readonly (string | number)[];

/** A fault in a problem, with the keys that lead to it, from which a case file finds its line. */
export class ProblemError extends InputError {
  constructor(
    readonly path: Path,
    readonly reason: string,
  ) {
    super(`${path.map((key) => (typeof key === "number" ? key + 1 : key)).join(".") || "The problem"}: ${reason}`);
  }
}
