// The schema of a problem, from a program or a case file: its keys and the kind of each value. What depends on the
// model is checked where it is used.

import { AXIS_NAMES } from "../../model/grid.ts";
import { LIMITS } from "../../model/limits.ts";
import { ProblemError } from "../../model/problem-error.ts";
import { type Quantity, UNITS } from "../../model/units.ts";
import { SOLVER_NAMES } from "../../solve/solver-choice.ts";
import type { PathlineSeeds } from "../../transport/particles.ts";
import { checkCylinder } from "./cylinder.ts";
import {
  type BoundaryCondition,
  type Cylinder,
  type Drain,
  FLOW_SIDE_NAMES,
  type FlowProblem,
  type Leakage,
  type Reach,
  type River,
  type Selection,
  type Transient,
  type Transport,
  type Well,
} from "./problem.ts";
import {
  either,
  formulaIn,
  isArray,
  isNumber,
  isRecord,
  keyed,
  list,
  must,
  numeric,
  oneOf,
  oneOrList,
  type Rule,
  type Rules,
  record,
} from "./rules.ts";
import { FLOW_SCHEME_NAMES } from "./scheme-choice.ts";

const isCount = (given: unknown): boolean => Number.isInteger(given) && (given as number) >= 1;
const isValue = (given: unknown): boolean => isNumber(given) || typeof given === "function";
const isList = (given: unknown, least: number, most: number, each: (item: unknown) => boolean): given is number[] =>
  Array.isArray(given) && given.length >= least && given.length <= most && given.every(each);

export const number = numeric("a number", isNumber);
const positive = numeric("a number above 0", (given) => isNumber(given) && given > 0);
const count = numeric("a whole number of at least 1", isCount);
const whole = numeric("a whole number of at least 0", (given) => given === 0 || isCount(given));
const sweeps = numeric(
  `a whole number from 0 to the limit of ${LIMITS.sweeps}`,
  (given) => given === 0 || (isCount(given) && (given as number) <= LIMITS.sweeps),
);
const flag = must("true or false", (given) => typeof given === "boolean");
const name = must(
  "a name",
  (given) => typeof given === "string" && given !== "",
  (given) => (typeof given === "number" ? String(given) : given),
);
const inSpaceAndTime = formulaIn("x", "y", "z", "t");
const value = must("a number or a function", isValue, inSpaceAndTime);
export const inSpace = { ...value, read: formulaIn("x", "y", "z") };
const cellValue = must(
  "a number, a function or one number a cell",
  (given) => isValue(given) || isArray(given),
  inSpaceAndTime,
);
const point = numeric("one to three coordinates", (given) => isList(given, 1, 3, isNumber));
const range = numeric(
  "two numbers in ascending order",
  (given) => isList(given, 2, 2, (end) => typeof end === "number") && given[0] <= given[1],
);
const indices = numeric(
  "two whole numbers from 1 in ascending order",
  (given) => isList(given, 2, 2, isCount) && given[0] <= given[1],
);

const selection: Rules<Selection> = {
  x: range,
  y: range,
  z: range,
  i: indices,
  j: indices,
  k: indices,
  where: inSpace,
};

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
  } satisfies Rules<BoundaryCondition>,
  ["pressure", "head", "flux", "inflow", "rate", "periodic"],
);

const places = list(numeric("i, j or i, j, k as whole numbers from 1", (given) => isList(given, 2, 3, isCount)));
const reach: Rules<Reach> = { ...selection, name, cells: places, conductance: value };

const well = record(
  {
    name,
    at: numeric("x, y or x, y, z", (given) => isList(given, 2, 3, isNumber)),
    layers: indices,
    cells: places,
    direction: oneOf(AXIS_NAMES),
    rate: value,
    pressure: value,
    head: value,
    radius: positive,
    skin: number,
    index: oneOrList(positive),
  } satisfies Rules<Well>,
  ["rate", "pressure", "head"],
);

const unitKeys = record(
  Object.fromEntries(Object.keys(UNITS).map((key) => [key, oneOf(Object.keys(UNITS[key as Quantity]))])),
);

const cylinder = record(
  {
    radii: numeric(
      "at least two radii above 0, in ascending order",
      (given) => isList(given, 2, Infinity, isNumber) && given.every((r, n) => r > (given[n - 1] ?? 0)),
    ),
    angle: numeric("degrees above 0 and up to 360", (given) => isNumber(given) && given > 0 && given <= 360),
    thickness: oneOrList(positive),
  } satisfies Rules<Cylinder>,
  ["radii"],
  ["thickness"],
);

const property = { ...cellValue, read: formulaIn("x", "y", "z") };

const transport = record({
  duration: positive,
  timeStep: positive,
  initial: property,
  dispersivity: record({ longitudinal: property, transverse: property, vertical: property }, ["longitudinal"]),
  diffusion: property,
  retardation: property,
  decay: property,
  inflow: keyed(() => value),
  boundaries: keyed(() => value),
  fixed: list(record({ ...selection, name, concentration: value }, ["concentration"])),
  sources: list(record({ ...selection, name, rate: value }, ["rate"])),
} satisfies Rules<Transport>);

const solverName = oneOf(SOLVER_NAMES);

/** A program may give a multigrid method of its own, which the solver checks. A file gives a name. */
const solver: Rule = {
  check: (given, path) => (typeof given === "object" ? undefined : solverName.check(given, path)),
  read(given, path) {
    solverName.check(given, path);
    return given;
  },
};

export const PROBLEM_RULES: Rules<FlowProblem> = {
  cylinder,
  scheme: oneOf(FLOW_SCHEME_NAMES),
  solver,
  multilevel: record({ levels: whole, smooth: sweeps }),
  closure: oneOf(["cordes-kinzelbach", "raviart-thomas"]),
  halfFaces: flag,
  units: either(isRecord, unitKeys, oneOf(["metric", "field", "si"])),
  fluid: record({ viscosity: positive, density: positive }),
  gravity: flag,
  zAxis: oneOf(["up", "down"]),
  boundaries: record(Object.fromEntries(FLOW_SIDE_NAMES.map((side) => [side, oneOrList(boundary)]))),
  source: cellValue,
  recharge: value,
  wells: list(well),
  rivers: list(
    record({ ...reach, stage: value, bottom: value } satisfies Rules<River>, ["stage"], ["bottom"], ["conductance"]),
  ),
  drains: list(record({ ...reach, elevation: value } satisfies Rules<Drain>, ["elevation"], ["conductance"])),
  leakage: list(record({ ...reach, head: value } satisfies Rules<Leakage>, ["head"], ["conductance"])),
  unconfined: flag,
  zones: keyed(() => record(selection)),
  observations: keyed(() => point),
  transient: record(
    {
      storage: cellValue,
      compressibility: cellValue,
      specificYield: cellValue,
      initial: cellValue,
      duration: positive,
      steps: count,
      growth: positive,
    } satisfies Rules<Transient>,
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
    weakSinks: oneOf(["share", "stop", "pass"]),
    times: list(positive),
  } satisfies Rules<PathlineSeeds>),
  diagnostics: flag,
  transport,
  tolerance: numeric("a number between 0 and 1, such as 1e-8", (given) => isNumber(given) && given > 0 && given < 1),
};

function checkUnconfined({ unconfined, scheme = "tpfa", transient, boundaries = {} }: FlowProblem): void {
  if (transient && Boolean(unconfined) !== (transient.specificYield !== undefined)) {
    if (unconfined) throw new ProblemError(["transient"], "Unconfined flow needs a specificYield. Give one.");
    throw new ProblemError(["transient", "specificYield"], "It needs unconfined: true. Give that, or leave this out.");
  }
  if (!unconfined) return;
  if (scheme !== "tpfa")
    throw new ProblemError(["unconfined"], `The scheme ${scheme} solves only confined flow. Use tpfa.`);
  for (const [side, given] of Object.entries(boundaries)) {
    if (![given].flat().some((condition) => condition?.periodic)) continue;
    throw new ProblemError(["boundaries", side], "Unconfined flow cannot be periodic. Give a head or a rate.");
  }
}

/** Throws a ProblemError for an unknown key, a missing one or a value of the wrong kind. */
export function checkProblem(given: FlowProblem): void {
  record(PROBLEM_RULES).check(given, []);
  checkCylinder(given);
  checkUnconfined(given);
  if (given.scheme === "multilevel" && given.halfFaces) {
    throw new ProblemError(
      ["halfFaces"],
      "The scheme multilevel balances whole faces only. Leave this out, or use galerkin.",
    );
  }
}
