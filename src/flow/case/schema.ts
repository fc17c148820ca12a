// The keys of a case file, and where formulas may stand. Ranges and choices among keys are left to checkProblem.
import { z } from "zod";
import { describeValue } from "../../io/document.ts";
import { InputError } from "../../model/errors.ts";
import { AXIS_NAMES } from "../../model/grid.ts";
import { PERMEABILITY_UNITS, UNITS } from "../../model/units.ts";
import { SOLVER_NAMES } from "../../solve/solver-choice.ts";
import {
  type BoundaryCondition,
  type Cylinder,
  type Drain,
  FLOW_SIDE_NAMES,
  type FlowProblem,
  type Leakage,
  type Path,
  type PathlineSeeds,
  type River,
  type Transient,
  type Value,
  type Well,
} from "../problem.ts";
import { FLOW_SCHEME_NAMES } from "../schemes.ts";
import { compileFormula, isPolar, type Variable } from "./formula.ts";

export const CASE_VERSION = 1;

/** A schema for every key of T. */
type Shape<T> = { [K in keyof Required<T>]: z.ZodType<T[K]> };

/** A name with an extension, or a path. No formula looks like either; 1.e3 is a number. */
const FILE_NAME = /\.(?!e\d+$)[a-z]\w*$|^\.{0,2}[/\\]/i;

async function readValue(given: unknown, variables: readonly Variable[], context: z.RefinementCtx): Promise<Value> {
  try {
    if (typeof given === "number" && !Number.isNaN(given)) return given;
    if (typeof given === "string") return await compileFormula(given, variables);
    throw new InputError(`Give a number or a formula, not ${describeValue(given)}.`);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    context.addIssue({ code: "custom", message: error.message });
    return z.NEVER;
  }
}

function formulaIn(...variables: Variable[]): z.ZodType<Value> {
  return z.unknown().transform((given, context) => readValue(given, variables, context));
}

/** Every key may be left out, and no other may be given. */
function keys<S extends z.ZodRawShape>(shape: S): z.ZodType<{ [K in keyof S]?: z.output<S[K]> }> {
  return z.strictObject(shape).partial() as z.ZodType<{ [K in keyof S]?: z.output<S[K]> }>;
}

function keyOf<T extends object>(table: T): z.ZodType<keyof T & string> {
  return z.enum(Object.keys(table)) as z.ZodType as z.ZodType<keyof T & string>;
}

const number = formulaIn() as z.ZodType<number>;
const inSpace = formulaIn("x", "y", "z");
const value = formulaIn("x", "y", "z", "t");
const numbers = z.array(number);
const pair = numbers.length(2, "Give two numbers, as in [1, 5].") as z.ZodType as z.ZodType<[number, number]>;
const name = z.preprocess((given) => (typeof given === "number" ? String(given) : given), z.string());

const selection = { x: pair, y: pair, z: pair, i: pair, j: pair, k: pair, where: inSpace };

const boundary = keys({
  name,
  pressure: value,
  head: value,
  conductance: value,
  flux: value,
  inflow: value,
  rate: value,
  periodic: z.boolean(),
  drop: number,
  ...selection,
} satisfies Shape<BoundaryCondition>);

const well = keys({
  name,
  at: numbers,
  layers: pair,
  cells: z.array(numbers),
  direction: z.enum(AXIS_NAMES),
  rate: value,
  pressure: value,
  head: value,
  radius: number,
  skin: number,
  index: z.union([number, numbers]),
} satisfies Shape<Well>);

const reach = { name, cells: z.array(numbers), conductance: value, ...selection };
const river = keys({ stage: value, bottom: value, ...reach } satisfies Shape<River>) as z.ZodType<River>;
const drain = keys({ elevation: value, ...reach } satisfies Shape<Drain>) as z.ZodType<Drain>;
const leakage = keys({ head: value, ...reach } satisfies Shape<Leakage>) as z.ZodType<Leakage>;

const units = keys(Object.fromEntries(Object.entries(UNITS).map(([quantity, sizes]) => [quantity, keyOf(sizes)])));

const problem = {
  cylinder: keys({
    radii: numbers,
    angle: number,
    thickness: z.union([number, numbers]),
  } satisfies Shape<Cylinder>) as z.ZodType<Cylinder>,
  scheme: z.enum(FLOW_SCHEME_NAMES),
  solver: z.enum(SOLVER_NAMES),
  multilevel: keys({ levels: number, smooth: number }),
  closure: z.enum(["cordes-kinzelbach", "raviart-thomas"]),
  halfFaces: z.boolean(),
  units: z.union([z.enum(["metric", "field", "si"]), units]),
  fluid: keys({ viscosity: number, density: number }),
  gravity: z.boolean(),
  zAxis: z.enum(["up", "down"]),
  boundaries: keys(Object.fromEntries(FLOW_SIDE_NAMES.map((side) => [side, z.union([boundary, z.array(boundary)])]))),
  source: value,
  recharge: value,
  wells: z.array(well),
  rivers: z.array(river),
  drains: z.array(drain),
  leakage: z.array(leakage),
  unconfined: z.boolean(),
  zones: z.record(z.string(), keys(selection)),
  observations: z.record(z.string(), numbers),
  transient: keys({
    storage: value,
    compressibility: value,
    specificYield: value,
    initial: value,
    duration: number,
    steps: number,
    growth: number,
  } satisfies Shape<Transient>) as z.ZodType<Transient>,
  pathlines: keys({
    points: z.array(numbers),
    from: name,
    count: number,
    direction: z.enum(["forward", "backward"]),
    maxTime: number,
  } satisfies Shape<PathlineSeeds>),
  tolerance: number,
} satisfies Shape<FlowProblem>;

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
  porosity: z
    .unknown()
    .transform(async (given, context) =>
      typeof given === "string" && FILE_NAME.test(given) ? given : readValue(given, AXIS_NAMES, context),
    ),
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
