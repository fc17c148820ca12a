// The schemes take the model's numbers, lengths and pressures as they stand. These factors give their rates units.
import { isRectilinear } from "../../mesh/kinds.ts";
import { scaleGrid } from "../../mesh/pillars.ts";
import type { Grid } from "../../model/grid.ts";
import type { Model } from "../../model/model.ts";
import { type Path, ProblemError } from "../../model/problem-error.ts";
import { GRAVITY, isConductivity, type LengthUnit, type PermeabilityUnit, unitSize } from "../../model/units.ts";
import { type FlowProblem, type FlowUnits, HEAD_DEPENDENT_KEYS } from "../problem/problem.ts";
import type { FlowResult } from "../results/solution.ts";

export interface Scales {
  /** In the problem's unit of length, with the problem's direction of z. */
  readonly grid: Grid;
  readonly variable: FlowResult["variable"];
  readonly labels: FlowResult["units"];
  /** A scheme's unit of rate, in lengths cubed per time. */
  readonly volumeRate: number;
  /** A scheme's unit of rate, in the problem's unit of rate. */
  readonly rate: number;
  /** The potential is the pressure plus this times z. */
  readonly lift: number;
}

type Warn = (message: string) => void;

const PRESETS = {
  metric: { length: "m", pressure: "bar", viscosity: "cP", density: "kg/m3", time: "d", rate: "m3/d" },
  field: { length: "ft", pressure: "psi", viscosity: "cP", density: "lb/ft3", time: "d", rate: "bbl/d" },
  si: { length: "m", pressure: "Pa", viscosity: "Pa.s", density: "kg/m3", time: "s", rate: "m3/s" },
} as const satisfies Record<string, FlowUnits>;

/** Where the problem first uses a word. */
function findWord({ boundaries = {}, wells = [] }: FlowProblem, word: "pressure" | "head"): Path | undefined {
  for (const [side, given] of Object.entries(boundaries)) {
    const n = [given].flat().findIndex((condition) => condition?.[word] !== undefined);
    if (n >= 0) return Array.isArray(given) ? ["boundaries", side, n, word] : ["boundaries", side, word];
  }
  const n = wells.findIndex((well) => well[word] !== undefined);
  return n >= 0 ? ["wells", n, word] : undefined;
}

function rockUnit(model: Model, { units }: FlowProblem): PermeabilityUnit | undefined {
  if (typeof units === "string") return model.unit ?? (units === "si" ? "m2" : "mD");
  let unit = model.unit;
  for (const key of ["permeability", "conductivity"] as const) {
    const given = units?.[key];
    if (given && unit && given !== unit) {
      throw new ProblemError(["units", key], `The model's values are already in ${unit}. Leave this out.`);
    }
    unit ??= given;
  }
  return unit;
}

function variableOf(problem: FlowProblem, unit: PermeabilityUnit | undefined): FlowResult["variable"] {
  const key = problem.unconfined ? "unconfined" : HEAD_DEPENDENT_KEYS.find((list) => problem[list]?.length);
  const [pressure, head] = [findWord(problem, "pressure"), key ? [key] : findWord(problem, "head")];
  if (key && unit && !isConductivity(unit)) {
    throw new ProblemError(
      [key],
      `This needs heads, but the model holds permeability (${unit}). Give hydraulic conductivity.`,
    );
  }
  if (pressure && isConductivity(unit)) {
    throw new ProblemError(pressure, `The model holds hydraulic conductivity (${unit}). Give a head, not a pressure.`);
  }
  if (head && unit && !isConductivity(unit)) {
    throw new ProblemError(
      head,
      `The model holds permeability (${unit}). Give a pressure, or state that it holds hydraulic conductivity.`,
    );
  }
  if (head && pressure)
    throw new ProblemError(head, "The problem also gives a pressure. Use one of the two throughout.");
  if (!head && !isConductivity(unit)) return "pressure";
  if (problem.gravity) throw new ProblemError(["gravity"], "A head already includes gravity. Leave this out.");
  if (problem.fluid?.viscosity !== undefined) {
    throw new ProblemError(["fluid", "viscosity"], "Hydraulic conductivity already includes it. Leave this out.");
  }
  return "head";
}

/** What a grid's lengths are multiplied by to be in this unit. */
export function lengthFactor({ lengthUnit: own }: Grid, lengthUnit: LengthUnit | undefined): number {
  return own && lengthUnit ? unitSize("length", own) / unitSize("length", lengthUnit) : 1;
}

function inLengthUnit(grid: Grid, lengthUnit: LengthUnit): Grid {
  const factor = lengthFactor(grid, lengthUnit);
  return { ...(factor === 1 ? grid : scaleGrid(grid, factor)), lengthUnit };
}

function bareScales(grid: Grid, problem: FlowProblem, given: FlowUnits): Omit<Scales, "variable"> {
  const remedy = "Give units.permeability or units.conductivity.";
  if (Object.values(given).some(Boolean))
    throw new ProblemError(["units"], `The model's values have no unit. ${remedy}`);
  if (problem.gravity) throw new ProblemError(["gravity"], "Gravity needs units. Give units: metric, field or si.");
  const rate = 1 / (problem.fluid?.viscosity ?? 1);
  const labels = { length: grid.lengthUnit ?? null, pressure: null, rate: null, time: null, velocity: null };
  return { grid, labels, volumeRate: rate, rate, lift: 0 };
}

function headScales(grid: Grid, unit: string, given: FlowUnits): Omit<Scales, "variable"> {
  const [ownLength, ownTime] = unit.split("/");
  const length = given.length ?? grid.lengthUnit ?? (ownLength as LengthUnit);
  const time = given.time ?? ownTime;
  const [metres, seconds] = [unitSize("length", length), unitSize("time", time)];
  const volumeRate = (unitSize("conductivity", unit) * seconds) / metres;
  return {
    grid: inLengthUnit(grid, length),
    labels: { length, pressure: length, rate: given.rate ?? `${length}3/${time}`, time, velocity: `${length}/${time}` },
    volumeRate,
    rate: given.rate ? (volumeRate * metres ** 3) / seconds / unitSize("rate", given.rate) : volumeRate,
    lift: 0,
  };
}

function pressureScales(
  grid: Grid,
  unit: string,
  given: FlowUnits,
  { fluid = {}, gravity }: FlowProblem,
  warn: Warn,
): Omit<Scales, "variable"> {
  const defaults = PRESETS[(grid.lengthUnit ?? given.length) === "ft" ? "field" : "metric"];
  const { length = defaults.length, pressure = defaults.pressure, time = defaults.time, rate = defaults.rate } = given;
  if (!grid.lengthUnit && !given.length) warn(`Lengths are taken to be in ${length}. If not, give units.length.`);
  if (fluid.viscosity === undefined) warn("The viscosity is taken to be 1 cP. If not, give fluid.viscosity.");
  if (gravity && fluid.density === undefined) throw new ProblemError(["gravity"], "Gravity needs fluid.density.");
  const [metres, pascals] = [unitSize("length", length), unitSize("pressure", pressure)];
  const viscosity = fluid.viscosity
    ? fluid.viscosity * unitSize("viscosity", given.viscosity ?? defaults.viscosity)
    : unitSize("viscosity", "cP");
  const density = (fluid.density ?? 0) * unitSize("density", given.density ?? defaults.density);
  const rateInSi = (unitSize("permeability", unit) * metres * pascals) / viscosity;
  return {
    grid: inLengthUnit(grid, length),
    labels: { length, pressure, rate, time, velocity: `${length}/${time}` },
    volumeRate: (rateInSi * unitSize("time", time)) / metres ** 3,
    rate: rateInSi / unitSize("rate", rate),
    lift: gravity ? ((grid.zDown ? -1 : 1) * density * GRAVITY * metres) / pascals : 0,
  };
}

/** Settles the units of a problem. Throws a ProblemError where pressure and head are mixed. */
export function scalesOf(model: Model, problem: FlowProblem, warn: Warn): Scales {
  const { units = {}, zAxis } = problem;
  if (zAxis === "up" && !isRectilinear(model.grid)) {
    throw new ProblemError(["zAxis"], "On a corner-point grid z is depth. Leave this out.");
  }
  const grid = zAxis ? { ...model.grid, zDown: zAxis === "down" } : model.grid;
  const unit = rockUnit(model, problem);
  const variable = variableOf(problem, unit);
  const given: FlowUnits = typeof units === "string" ? PRESETS[units] : units;
  if (!unit) return { variable, ...bareScales(grid, problem, given) };
  if (variable === "pressure") return { variable, ...pressureScales(grid, unit, given, problem, warn) };
  if (typeof units === "object" && units.pressure) {
    throw new ProblemError(["units", "pressure"], "Heads are in the unit of length. Leave this out.");
  }
  return { variable, ...headScales(grid, unit, given) };
}
