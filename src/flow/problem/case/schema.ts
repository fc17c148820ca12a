// The keys of a case file: its model, and those of a problem, whose schema is in ../check.ts.
import { z } from "zod";
import { InputError } from "../../../model/errors.ts";
import { AXIS_NAMES } from "../../../model/grid.ts";
import { type Path, ProblemError } from "../../../model/problem-error.ts";
import { PERMEABILITY_UNITS, UNITS } from "../../../model/units.ts";
import { inSpace as inSpaceRule, number as numberRule, PROBLEM_RULES } from "../check.ts";
import type { FlowProblem, Value } from "../problem.ts";
import { type Compile, either, must, type Rule } from "../rules.ts";
import { compileFormula, isPolar } from "./formula.ts";

export const CASE_VERSION = 1;

/** A name with an extension, or a path. No formula looks like either; 1.e3 is a number. */
const FILE_NAME = /\.(?!e\d+$)[a-z]\w*$|^\.{0,2}[/\\]/i;

const compile: Compile = (text, variables, path) =>
  compileFormula(text, variables).catch((error) => {
    throw error instanceof InputError ? new ProblemError(path, error.message) : error;
  });

/** Reads and checks a part of the file by a rule. */
function by<T>(rule: Rule): z.ZodType<T> {
  return z.unknown().transform(async (given, context) => {
    try {
      const value = await rule.read(given, [], compile);
      rule.check(value, []);
      return value as T;
    } catch (error) {
      if (!(error instanceof ProblemError)) throw error;
      context.addIssue({ code: "custom", path: [...error.path], message: error.reason });
      return z.NEVER;
    }
  });
}

/** Every key may be left out, and no other may be given. */
function keys<S extends z.ZodRawShape>(shape: S): z.ZodType<{ [K in keyof S]?: z.output<S[K]> }> {
  return z.strictObject(shape).partial() as z.ZodType<{ [K in keyof S]?: z.output<S[K]> }>;
}

function keyOf<T extends object>(table: T): z.ZodType<keyof T & string> {
  return z.enum(Object.keys(table)) as z.ZodType as z.ZodType<keyof T & string>;
}

const number = by<number>(numberRule);
const inSpace = by<Value>(inSpaceRule);
const numbers = z.array(number);
const pair = numbers.length(2, "Give two numbers, as in [1, 5].") as z.ZodType as z.ZodType<[number, number]>;
const isFileName = (given: unknown): boolean => typeof given === "string" && FILE_NAME.test(given);

const problem = Object.fromEntries(Object.entries(PROBLEM_RULES).map(([key, rule]) => [key, by(rule)])) as {
  [K in keyof Required<FlowProblem>]: z.ZodType<FlowProblem[K]>;
};

const model = keys({
  files: z.union([z.array(z.string()), z.string().transform((file) => [file])]),
  cells: numbers,
  cellSize: z.union([number.transform((size) => [size]), z.array(z.union([number, numbers]))]),
  window: z.array(pair),
  variable: z.union([z.string(), z.number()]),
  facies: z.record(z.string(), number),
  log: z.literal(["e", 10]),
  flip: z.preprocess((given) => [given].flat(), z.array(z.enum(AXIS_NAMES))),
  yFastest: z.boolean(),
  sheet: z.string(),
  decimal: z.enum(["point", "comma"]),
  yAxis: z.enum(["north", "south"]),
  zAxis: z.enum(["up", "down"]),
  unit: keyOf(PERMEABILITY_UNITS),
  lengthUnit: keyOf(UNITS.length),
  permeability: z.union([
    inSpace,
    keys({
      xx: inSpace,
      yy: inSpace,
      zz: inSpace,
      xy: inSpace,
      xz: inSpace,
      yz: inSpace,
      r: inSpace,
      theta: inSpace,
      z: inSpace,
    }),
  ]),
  porosity: by<Value | string>(either(isFileName, must("the name of a file", isFileName), inSpaceRule)),
  active: inSpace,
});

/** The `model` of a case. A porosity that is text names a file. */
export type ModelSection = z.output<typeof model>;

/** The paths of the formulas that use r or theta. */
function polarPaths(given: unknown, path: Path): Path[] {
  if (typeof given !== "object" || given === null) return isPolar(given) ? [path] : [];
  return Object.entries(given).flatMap(([key, item]) =>
    polarPaths(item, [...path, Array.isArray(given) ? Number(key) : key]),
  );
}

export const caseSchema: z.ZodType<FlowProblem & { model: ModelSection }> = z
  .strictObject(problem)
  .partial()
  .extend({ model })
  .superRefine((given, context) => {
    for (const path of given.cylinder ? [] : polarPaths(given, [])) {
      context.addIssue({ code: "custom", path: [...path], message: "Only a cylinder has r and theta. Use x and y." });
    }
  });
