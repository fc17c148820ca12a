// The parts that the schema of a flow problem is made of. One rule checks a program's value and reads a case file's.
import { quote } from "../../io/text.ts";
import { suggest } from "../../model/option-keys.ts";
import { type Path, ProblemError } from "../../model/problem-error.ts";
import type { Value } from "./problem.ts";

export type Variable = "x" | "y" | "z" | "t";

/** Makes a value of a formula's text. It is passed in, so that only a case file loads the parser. */
export type Compile = (text: string, variables: readonly Variable[], path: Path) => Promise<Value>;

export interface Rule {
  /** Throws a ProblemError unless the value is of the right kind. */
  check(given: unknown, path: Path): void;
  /** What a case file's value stands for, as a function for a formula. Whatever is misshapen is left to `check`. */
  read(given: unknown, path: Path, compile: Compile): unknown;
}

/** A rule for every key of T. */
export type Rules<T> = Record<keyof T, Rule>;

export const isNumber = (given: unknown): given is number => Number.isFinite(given);
export const isArray = (given: unknown): boolean => Array.isArray(given) || ArrayBuffer.isView(given);
export const isRecord = (given: unknown): given is Record<string, unknown> =>
  typeof given === "object" && given !== null && !isArray(given);

function showItem(given: unknown): string {
  if (typeof given === "string") return quote(given);
  if (typeof given === "function") return "a formula";
  if (given === null) return "an empty value";
  if (isArray(given)) return "a list";
  return typeof given === "object" ? "keys with values" : String(given);
}

function show(given: unknown): string {
  if (!Array.isArray(given)) return showItem(given);
  return given.length > 6 ? `a list of ${given.length}` : `[${given.map(showItem).join(", ")}]`;
}

export function refusal(wanted: string, given: unknown, path: Path): ProblemError {
  return new ProblemError(path, `Give ${wanted}, not ${show(given)}.`);
}

export function must(wanted: string, holds: (given: unknown) => boolean, read: Rule["read"] = (given) => given): Rule {
  return {
    check(given, path) {
      if (!holds(given)) throw refusal(wanted, given, path);
    },
    read,
  };
}

/** In order, so that the first fault is the one reported. */
async function mapInOrder<T>(items: readonly T[], read: (item: T, n: number) => unknown): Promise<unknown[]> {
  const values: unknown[] = [];
  for (const [n, item] of items.entries()) values.push(await read(item, n));
  return values;
}

/** A number, or a list of numbers. In a file each may be a formula without variables, such as 1 / 3. */
export function numeric(wanted: string, holds: (given: unknown) => boolean): Rule {
  const constant: Rule["read"] = (given, path, compile) =>
    typeof given === "string" ? compile(given, [], path) : given;
  return must(wanted, holds, (given, path, compile) =>
    Array.isArray(given)
      ? mapInOrder(given, (item, n) => constant(item, [...path, n], compile))
      : constant(given, path, compile),
  );
}

/** In a file: a number, or a formula in these variables. */
export function formulaIn(...variables: Variable[]): Rule["read"] {
  return (given, path, compile) => {
    if (typeof given === "string") return compile(given, variables, path);
    if (isNumber(given)) return given;
    throw refusal("a number or a formula", given, path);
  };
}

export function oneOf(words: readonly string[]): Rule {
  return {
    check(given, path) {
      if (typeof given !== "string") throw refusal(`one of ${words.join(", ")}`, given, path);
      if (!words.includes(given)) throw new ProblemError(path, `Unknown ${quote(given)}. ${suggest(given, words)}`);
    },
    read: (given) => given,
  };
}

/** `first` for a value that passes the test, and `second` for any other. */
export function either(test: (given: unknown) => boolean, first: Rule, second: Rule): Rule {
  return {
    check: (given, path) => (test(given) ? first : second).check(given, path),
    read: (given, path, compile) => (test(given) ? first : second).read(given, path, compile),
  };
}

export function list(each: Rule): Rule {
  return {
    check(given, path) {
      if (!Array.isArray(given)) throw refusal("a list", given, path);
      for (const [n, item] of given.entries()) each.check(item, [...path, n]);
    },
    read: (given, path, compile) =>
      Array.isArray(given) ? mapInOrder(given, (item, n) => each.read(item, [...path, n], compile)) : given,
  };
}

export function oneOrList(each: Rule): Rule {
  return either(Array.isArray, list(each), each);
}

/** Keys with values, each by the rule that its key has. */
export function keyed(ruleOf: (key: string, path: Path) => Rule): Rule {
  return {
    check(given, path) {
      if (!isRecord(given)) throw refusal("keys with values", given, path);
      for (const [key, item] of Object.entries(given)) ruleOf(key, path).check(item, [...path, key]);
    },
    async read(given, path, compile) {
      if (!isRecord(given)) return given;
      const keys = Object.keys(given);
      const values = await mapInOrder(keys, (key) => ruleOf(key, path).read(given[key], [...path, key], compile));
      return Object.fromEntries(keys.map((key, n) => [key, values[n]]));
    },
  };
}

const ABSENT = must("nothing", (given) => given === undefined);

/** These keys and no others. Any may be left out, but of each list in `choices` exactly one must be given. */
export function record(rules: Readonly<Record<string, Rule>>, ...choices: readonly string[][]): Rule {
  const entries = keyed((key, path) => {
    if (Object.hasOwn(rules, key)) return either((given) => given === undefined, ABSENT, rules[key]);
    throw new ProblemError([...path, key], `Unknown key. ${suggest(key, Object.keys(rules))}`);
  });
  return {
    check(given, path) {
      entries.check(given, path);
      for (const keys of choices) {
        const found = keys.filter((key) => (given as Record<string, unknown>)[key] !== undefined);
        if (found.length > 1) throw new ProblemError([...path, found[1]], `Give only one of ${found.join(" and ")}.`);
        if (found.length === 0) {
          throw new ProblemError(path, `Give ${keys.length > 1 ? "one of " : ""}${keys.join(", ")}.`);
        }
      }
    },
    read: entries.read,
  };
}
