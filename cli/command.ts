import type { ArgumentsCamelCase, Argv } from "yargs";
import { splitList } from "../src/model/option-keys.ts";
import { guardInputs } from "../src/node/inputs.ts";
import { printWarnings } from "./output.ts";

/** A command line that cannot be understood. */
export class UsageError extends Error {
  override readonly name = "UsageError";
}

export interface CommonArguments {
  readonly json: boolean | undefined;
  readonly threads: number | undefined;
  readonly report: string | undefined;
}

export interface Command {
  readonly name: string;
  readonly register: (parser: Argv<CommonArguments>) => void;
}

/** What a command line does, and that line without its first word. */
export type Example = readonly [description: string, line: string];

/** The description goes above the line, as a shell comment: in a column beside it, the line would be broken. */
export function withExamples<T>(parser: Argv<T>, examples: readonly Example[]): Argv<T> {
  for (const [description, line] of examples) parser.example(`# ${description}\n$0 ${line}`, "");
  return parser;
}

export function defineCommand<Arguments>(command: {
  /** The name and positional arguments, as in `info <files..>`. */
  readonly usage: string;
  readonly summary: string;
  readonly examples: readonly Example[];
  readonly options: (parser: Argv<CommonArguments>) => Argv<Arguments>;
  readonly run: (argv: ArgumentsCamelCase<Arguments>) => Promise<void>;
}): Command {
  const options: typeof command.options = (parser) => withExamples(command.options(parser), command.examples);
  const register: Command["register"] = (parser) =>
    parser.command(command.usage, command.summary, options, async (argv) => {
      const { report } = argv as Partial<CommonArguments>;
      guardInputs((warning) => printWarnings([warning]));
      if (report !== undefined) await (await import("../src/node/files.ts")).checkOutputPath(report);
      await command.run(argv);
    });
  return { name: command.usage.split(" ")[0], register };
}

/** An option that takes one value. `parse` returns undefined for text that is not of the `expected` form. */
export function valueOption<T>(
  name: string,
  describe: string,
  expected: string,
  parse: (text: string) => T | undefined,
): { type: "string"; requiresArg: true; describe: string; coerce: (text: unknown) => T } {
  const coerce = (text: unknown): T => {
    if (Array.isArray(text)) throw new UsageError(`--${name} is given ${text.length} times. Give it once.`);
    const value = typeof text === "string" && text.trim() !== "" ? parse(text) : undefined;
    if (value === undefined) throw new UsageError(`--${name} takes ${expected}, not "${text}".`);
    return value;
  };
  return { type: "string", requiresArg: true, describe, coerce };
}

export function pathOption(name: string, describe: string): ReturnType<typeof valueOption<string>> {
  return valueOption(name, describe, "a file name", (text) => text);
}

/** One of `choices`, in either letter case. */
export function choiceOption<T extends string>(
  name: string,
  describe: string,
  choices: readonly T[],
): ReturnType<typeof valueOption<T>> {
  const list = choices.join(", ");
  return valueOption(name, `${describe}: ${list}`, `one of ${list}`, (text) =>
    choices.find((choice) => choice.toLowerCase() === text.toLowerCase()),
  );
}

/** A decimal number of either sign. */
export function parseNumber(text: string): number | undefined {
  return /^\s*[-+]?[\d.]+(e[-+]?\d+)?\s*$/i.test(text) && Number.isFinite(Number(text)) ? Number(text) : undefined;
}

/** A decimal number above zero. */
export function parsePositive(text: string): number | undefined {
  const value = /^\s*\+?[\d.]+(e[-+]?\d+)?\s*$/i.test(text) ? Number(text) : Number.NaN;
  return value > 0 && value < Infinity ? value : undefined;
}

/** A whole number of at least 1. */
export function parseCount(text: string): number | undefined {
  const value = parsePositive(text);
  return Number.isInteger(value) ? value : undefined;
}

/** One to three values joined by x, as in 60x220x85. */
export function parsePerAxis(text: string, parse: (part: string) => number | undefined): number[] | undefined {
  const values = text.split(/[x×]/i).map(parse);
  return values.length <= 3 && values.every((value) => value !== undefined) ? values : undefined;
}

/** One to three coordinates, as a list or joined by x. */
export function parsePoint(text: string): number[] | undefined {
  return parsePerAxis(/[x×]/i.test(text) ? text.replaceAll(",", "x") : splitList(text).join("x"), parseNumber);
}

/** Cell counts along one to three axes. */
export function countsOption(name: string, describe: string): ReturnType<typeof valueOption<number[]>> {
  return valueOption(name, describe, "one to three whole numbers of at least 1, as in 60x220x85", (text) =>
    parsePerAxis(text, parseCount),
  );
}

export function commonOptions(parser: Argv): Argv<CommonArguments> {
  return parser.options({
    json: { type: "boolean", describe: "Print the result as one JSON document" },
    threads: valueOption("threads", "Threads to use (default: all cores)", "a whole number of at least 1", parseCount),
    report: valueOption(
      "report",
      "Also write a page of figures to this file",
      "a file name that ends in .html",
      (text) => (/\.html?$/i.test(text) ? text : undefined),
    ),
  });
}
