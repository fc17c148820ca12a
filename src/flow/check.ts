// The shape of a problem: its keys and the kind of each value. What depends on the model is checked where it is used.

import { AXIS_NAMES } from "../model/grid.ts";
import { type Quantity, UNITS } from "../model/units.ts";
import { SOLVER_NAMES } from "../solve/solver-choice.ts";
import { checkCylinder } from "./cylinder.ts";
import {
  type BoundaryCondition,
  type Cylinder,
  type Drain,
  FLOW_SIDE_NAMES,
  type FlowProblem,
  type Leakage,
  type Path,
  type PathlineSeeds,
  ProblemError,
  type Reach,
  type River,
  type Selection,
  type Transient,
  type Well,
} from "./problem.ts";
import { FLOW_SCHEME_NAMES } from "./schemes.ts";

type Check = (given: unknown, path: Path) => void;
type Checks<T> = Record<keyof T, Check>;

function show(given: unknown): string {
  if (Array.isArray(given)) return given.length > 6 ? `a list of ${given.length}` : `[${given.map(show).join(", ")}]`;
  if (typeof given === "string") return `"${given}"`;
  if (typeof given === "function") return "a formula";
  return typeof given === "object" && given !== null ? "a set of keys" : String(given);
}

function must(wanted: string, holds: (given: unknown) => boolean): Check {
  return (given, path) => {
    if (!holds(given)) throw new ProblemError(path, `Give ${wanted}, not ${show(given)}.`);
  };
}

const isNumber = (given: unknown): given is number => Number.isFinite(given);
const isCount = (given: unknown): boolean => Number.isInteger(given) && (given as number) >= 1;
const isValue = (given: unknown): boolean => isNumber(given) || typeof given === "function";
const isArray = (given: unknown): boolean => Array.isArray(given) || ArrayBuffer.isView(given);
const isRecord = (given: unknown): boolean => typeof given === "object" && given !== null && !isArray(given);
const isList = (given: unknown, least: number, most: number, each: (item: unknown) => boolean): given is number[] =>
  Array.isArray(given) && given.length >= least && given.length <= most && given.every(each);

const number = must("a number", isNumber);
const positive = must("a number above 0", (given) => isNumber(given) && given > 0);
const count = must("a whole number of at least 1", isCount);
const whole = must("a whole number of at least 0", (given) => given === 0 || isCount(given));
const flag = must("true or false", (given) => typeof given === "boolean");
const name = must("a name", (given) => typeof given === "string" && given !== "");
const value = must("a number or a function", isValue);
const cellValue = must("a number, a function or one number a cell", (given) => isValue(given) || isArray(given));
const point = must("one to three coordinates", (given) => isList(given, 1, 3, isNumber));
const range = must(
  "two numbers in ascending order",
  (given) => isList(given, 2, 2, (end) => typeof end === "number") && given[0] <= given[1],
);
const indices = must(
  "two whole numbers from 1 in ascending order",
  (given) => isList(given, 2, 2, isCount) && given[0] <= given[1],
);

function oneOf(words: readonly string[]): Check {
  return must(`one of ${words.join(", ")}`, (given) => words.includes(given as string));
}

function list(each: Check): Check {
  return (given, path) => {
    must("a list", Array.isArray)(given, path);
    for (const [n, item] of (given as unknown[]).entries()) each(item, [...path, n]);
  };
}

function oneOrList(each: Check): Check {
  return (given, path) => (Array.isArray(given) ? list(each) : each)(given, path);
}

function named(each: Check): Check {
  return (given, path) => {
    must("a set of keys", isRecord)(given, path);
    for (const [key, item] of Object.entries(given as object)) each(item, [...path, key]);
  };
}

/** Of each list in `choices`, exactly one key must be given. */
function record(checks: Readonly<Record<string, Check>>, ...choices: readonly string[][]): Check {
  const entries = named((item, path) => {
    const key = path[path.length - 1];
    if (!Object.hasOwn(checks, key)) {
      throw new ProblemError(path, `Unknown key. Use one of: ${Object.keys(checks).join(", ")}.`);
    }
    if (item !== undefined) checks[key](item, path);
  });
  return (given, path) => {
    entries(given, path);
    for (const keys of choices) {
      const found = keys.filter((key) => (given as Record<string, unknown>)[key] !== undefined);
      if (found.length > 1) throw new ProblemError([...path, found[1]], `Give only one of ${found.join(" and ")}.`);
      if (found.length === 0)
        throw new ProblemError(path, `Give ${keys.length > 1 ? "one of " : ""}${keys.join(", ")}.`);
    }
  };
}

const selection: Checks<Selection> = { x: range, y: range, z: range, i: indices, j: indices, k: indices, where: value };

const boundary = record(
  {
    ...selection,
    name,
    pressure: value,
    head: value,
    conductance: value,
    flux: value,
    inflow: value,
    rate: value,
    periodic: flag,
    drop: number,
  } satisfies Checks<BoundaryCondition>,
  ["pressure", "head", "flux", "inflow", "rate", "periodic"],
);

const places = list(must("i, j or i, j, k as whole numbers from 1", (given) => isList(given, 2, 3, isCount)));
const reach: Checks<Reach> = { ...selection, name, cells: places, conductance: value };

const well = record(
  {
    name,
    at: must("x, y or x, y, z", (given) => isList(given, 2, 3, isNumber)),
    layers: indices,
    cells: places,
    direction: oneOf(AXIS_NAMES),
    rate: value,
    pressure: value,
    head: value,
    radius: positive,
    skin: number,
    index: oneOrList(positive),
  } satisfies Checks<Well>,
  ["rate", "pressure", "head"],
);

const unitKeys = record(
  Object.fromEntries(Object.keys(UNITS).map((key) => [key, oneOf(Object.keys(UNITS[key as Quantity]))])),
);

const cylinder = record(
  {
    radii: must(
      "at least two radii above 0, in ascending order",
      (given) => isList(given, 2, Infinity, isNumber) && given.every((r, n) => r > (given[n - 1] ?? 0)),
    ),
    angle: must("degrees above 0 and up to 360", (given) => isNumber(given) && given > 0 && given <= 360),
    thickness: oneOrList(positive),
  } satisfies Checks<Cylinder>,
  ["radii"],
  ["thickness"],
);

const problem = record({
  cylinder,
  scheme: oneOf(FLOW_SCHEME_NAMES),
  solver: (given, path) => (typeof given === "object" ? undefined : oneOf(SOLVER_NAMES)(given, path)),
  multilevel: record({ levels: whole, smooth: whole }),
  closure: oneOf(["cordes-kinzelbach", "raviart-thomas"]),
  halfFaces: flag,
  units: (given, path) => (isRecord(given) ? unitKeys : oneOf(["metric", "field", "si"]))(given, path),
  fluid: record({ viscosity: positive, density: positive }),
  gravity: flag,
  zAxis: oneOf(["up", "down"]),
  boundaries: record(Object.fromEntries(FLOW_SIDE_NAMES.map((side) => [side, oneOrList(boundary)]))),
  source: cellValue,
  recharge: value,
  wells: list(well),
  rivers: list(
    record({ ...reach, stage: value, bottom: value } satisfies Checks<River>, ["stage"], ["bottom"], ["conductance"]),
  ),
  drains: list(record({ ...reach, elevation: value } satisfies Checks<Drain>, ["elevation"], ["conductance"])),
  leakage: list(record({ ...reach, head: value } satisfies Checks<Leakage>, ["head"], ["conductance"])),
  unconfined: flag,
  zones: named(record(selection)),
  observations: named(point),
  transient: record(
    {
      storage: cellValue,
      compressibility: cellValue,
      specificYield: cellValue,
      initial: cellValue,
      duration: positive,
      steps: count,
      growth: positive,
    } satisfies Checks<Transient>,
    ["storage", "compressibility"],
    ["initial"],
    ["duration"],
  ),
  pathlines: record({
    points: list(point),
    from: name,
    count,
    direction: oneOf(["forward", "backward"]),
    maxTime: positive,
  } satisfies Checks<PathlineSeeds>),
  tolerance: must("a number between 0 and 1, such as 1e-8", (given) => isNumber(given) && given > 0 && given < 1),
} satisfies Checks<FlowProblem>);

function checkUnconfined({ unconfined, scheme = "tpfa", transient, pathlines, boundaries = {} }: FlowProblem): void {
  if (transient && Boolean(unconfined) !== (transient.specificYield !== undefined)) {
    if (unconfined) throw new ProblemError(["transient"], "Unconfined flow needs a specificYield. Give one.");
    throw new ProblemError(["transient", "specificYield"], "It needs unconfined: true. Give that, or leave this out.");
  }
  if (!unconfined) return;
  if (scheme !== "tpfa")
    throw new ProblemError(["unconfined"], `The scheme ${scheme} solves only confined flow. Use tpfa.`);
  if (pathlines) throw new ProblemError(["pathlines"], "Pathlines are not traced in unconfined flow. Leave this out.");
  for (const [side, given] of Object.entries(boundaries)) {
    if (![given].flat().some((condition) => condition?.periodic)) continue;
    throw new ProblemError(["boundaries", side], "Unconfined flow cannot be periodic. Give a head or a rate.");
  }
}

/** Throws a ProblemError for an unknown key, a missing one or a value of the wrong kind. */
export function checkProblem(given: FlowProblem): void {
  problem(given, []);
  checkCylinder(given);
  checkUnconfined(given);
  if (given.scheme === "multilevel" && given.halfFaces) {
    throw new ProblemError(
      ["halfFaces"],
      "The scheme multilevel balances whole faces only. Leave this out, or use galerkin.",
    );
  }
}
