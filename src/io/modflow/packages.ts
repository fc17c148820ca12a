// The packages that describe time, the grid and the aquifer: TDIS, DIS, NPF, IC and STO.

import { InputError } from "../../model/errors.ts";
import { checkCells, product } from "../../model/grid.ts";
import { LIMITS } from "../../model/limits.ts";
import type { LengthUnit } from "../../model/units.ts";
import { at } from "../draft.ts";
import { CellArrays, readArray } from "./arrays.ts";
import type { Input, Line } from "./input.ts";
import {
  AVERAGINGS,
  type Discretization,
  describeNode,
  type Properties,
  type Storage,
  type Timing,
} from "./records.ts";

export const LENGTH_UNITS = { UNKNOWN: undefined, FEET: "ft", METERS: "m", CENTIMETERS: "cm" } as const;
const TIME_UNITS = {
  UNKNOWN: undefined,
  UNDEFINED: undefined,
  SECONDS: "s",
  MINUTES: "min",
  HOURS: "h",
  DAYS: "d",
  YEARS: "yr",
} as const;

export function readTiming(input: Input): Timing {
  let timeUnit: Timing["timeUnit"];
  let count: number | undefined;
  const periods: Timing["periods"][number][] = [];
  input.readBlocks({
    OPTIONS(line) {
      if (line.key() === "TIME_UNITS") timeUnit = line.choice(1, "TIME_UNITS", TIME_UNITS);
      else input.passOver(line);
    },
    DIMENSIONS(line) {
      if (line.key() !== "NPER") throw line.unsupported();
      count = line.count(1, "NPER");
    },
    PERIODDATA(line) {
      const [length, growth] = [line.number(0, "PERLEN"), line.lastNumber(2, "TSMULT")];
      if (length < 0 || growth <= 0) throw line.error("PERLEN must be at least 0, and TSMULT above 0.");
      periods.push({ length, steps: line.count(1, "NSTP", LIMITS.timeSteps), growth });
    },
  });
  if (periods.length === input.required(count, "NPER")) return { timeUnit, periods };
  throw new InputError(`${input.name}: NPER is ${count}, but PERIODDATA has ${periods.length} lines. Make them agree.`);
}

function checkGeometry({ place, cells, delr, delc, surfaces, idomain }: Discretization): void {
  const width = [...delr, ...delc].find((value) => !(value > 0 && value < Infinity));
  if (width !== undefined) throw new InputError(`${place}: DELR and DELC must be above 0, not ${width}.`);
  if (!idomain.some((flag) => flag > 0)) throw new InputError(`${place}: IDOMAIN leaves no cell active. Check it.`);
  const layer = cells[0] * cells[1];
  idomain.forEach((flag, cell) => {
    const [top, bottom] = [surfaces[cell], surfaces[cell + layer]];
    if (flag <= 0 || (top > bottom && top - bottom < Infinity)) return;
    throw new InputError(
      `${place}: the cell in ${describeNode(cells, cell)} has its top at ${top} and its bottom at ${bottom}. ` +
        "Give it a thickness, or an IDOMAIN of 0 or -1.",
    );
  });
}

export function readDiscretization(input: Input): Discretization {
  const numbers: Record<string, number | undefined> = {};
  const arrays: Record<string, Float64Array | undefined> = {};
  let lengthUnit: LengthUnit | undefined;
  const shape = (): Discretization["cells"] => {
    const counts = ["NCOL", "NROW", "NLAY"].map((name) => input.required(numbers[name], name));
    return at(input.name, () => checkCells(counts));
  };
  const allocate = (length: number): Float64Array => input.source.draft.allocate(length, input.name);
  input.readBlocks({
    OPTIONS(line) {
      if (line.key() === "LENGTH_UNITS") lengthUnit = line.choice(1, "LENGTH_UNITS", LENGTH_UNITS);
      else if (/^([XY]ORIGIN|ANGROT)$/.test(line.key())) numbers[line.key()] = line.lastNumber(1, line.key());
      else input.passOver(line);
    },
    DIMENSIONS(line) {
      if (/^(NCPL|NODES)$/.test(line.key())) throw line.unsupported("an unstructured grid (DISV or DISU)", "Use DIS.");
      if (!/^N(COL|ROW|LAY)$/.test(line.key())) throw line.unsupported();
      if (line.key() in numbers) throw line.error(`${line.key()} is given twice. Give it once.`);
      numbers[line.key()] = line.count(1, line.key());
    },
    GRIDDATA(line, from) {
      const [nx, ny, nz] = shape();
      const sizes = { DELR: [nx, 1], DELC: [ny, 1], TOP: [nx * ny, 1], BOTM: [nx * ny, nz], IDOMAIN: [nx * ny, nz] };
      const [length, layers] = line.choice(0, "the array", sizes);
      arrays[line.key()] = readArray(from, line, allocate(length * layers), layers);
    },
  });
  const cells = shape();
  const [delr, delc, top, botm] = ["DELR", "DELC", "TOP", "BOTM"].map((name) => input.required(arrays[name], name));
  const surfaces = allocate(top.length + botm.length);
  surfaces.set(top);
  surfaces.set(botm, top.length);
  const idomain = arrays.IDOMAIN ?? allocate(product(cells)).fill(1);
  const origin = [numbers.XORIGIN ?? 0, numbers.YORIGIN ?? 0] as const;
  const rotation = numbers.ANGROT ?? 0;
  const dis = { place: input.name, cells, delr, delc, surfaces, idomain, lengthUnit, origin, rotation };
  checkGeometry(dis);
  return dis;
}

const ANGLES = ["ANGLE1", "ANGLE2", "ANGLE3"];
const NPF_FLAGS = ["THICKSTRT", "VARIABLECV", "PERCHED", "K22OVERK", "K33OVERK"];

/** `other` judges each option that the record has no place for. */
export function readProperties(input: Input, dis: Discretization, other: (option: Line) => void): Properties {
  const flags = new Map<string, Line>();
  let averaging: Properties["averaging"];
  const arrays = new CellArrays(dis, ["ICELLTYPE", "K", "K22", "K33", "WETDRY", ...ANGLES]);
  input.readBlocks({
    OPTIONS(line) {
      if (NPF_FLAGS.includes(line.key())) flags.set(line.key(), line);
      else if (line.key() !== "ALTERNATIVE_CELL_AVERAGING") other(line);
      else averaging = line.choice(1, line.key(), Object.fromEntries(AVERAGINGS.map((name) => [name, name])));
    },
    GRIDDATA: arrays.read,
  });
  for (const name of ANGLES) arrays.get(name, (angle) => angle === 0, "Rotated conductivity is not supported.");
  const positive = (name: string): Float64Array | undefined =>
    arrays.get(name, (value) => value > 0, "Give a value above 0, or an IDOMAIN of 0.");
  const k = input.required(positive("K"), "K");
  const across = (name: string): Float64Array =>
    flags.has(`${name}OVERK`)
      ? input.required(positive(name), `${name}, which ${name}OVERK needs,`).map((ratio, cell) => ratio * k[cell])
      : (positive(name) ?? k);
  return {
    place: input.name,
    k: [k, across("K22"), across("K33")],
    cellType: input.required(arrays.get("ICELLTYPE"), "ICELLTYPE"),
    averaging,
    variableCv: flags.has("VARIABLECV"),
    dewatered: flags.get("VARIABLECV")?.key(1) === "DEWATERED",
    perched: flags.has("PERCHED"),
    thickStart: flags.has("THICKSTRT"),
  };
}

export function readStart(input: Input, dis: Discretization): Float64Array {
  const arrays = new CellArrays(dis, ["STRT"]);
  input.readBlocks({ OPTIONS: (line) => input.passOver(line), GRIDDATA: arrays.read });
  return input.required(arrays.get("STRT"), "STRT");
}

/** The number of a PERIOD block. */
export function periodAfter(previous: number, begin: Line): number {
  const period = begin.count(2, "the period's number");
  if (period > previous) return period;
  throw begin.error(`period ${period} follows period ${previous}. Put the blocks in ascending order.`);
}

export function readStorage(input: Input, dis: Discretization): Storage {
  const flags = new Set<string>();
  const transient = new Map<number, boolean>();
  const arrays = new CellArrays(dis, ["ICONVERT", "SS", "SY"]);
  let period = 0;
  input.readBlocks(
    {
      OPTIONS(line) {
        if (["STORAGECOEFFICIENT", "SS_CONFINED_ONLY"].includes(line.key())) flags.add(line.key());
        else input.passOver(line);
      },
      GRIDDATA: arrays.read,
      PERIOD: (line) => transient.set(period, line.choice(0, "the period", { "STEADY-STATE": false, TRANSIENT: true })),
    },
    (begin) => {
      if (begin.key(1) === "PERIOD") period = periodAfter(period, begin);
    },
  );
  if (!transient.has(1)) {
    transient.set(1, true);
    input.source.draft.warn(`${input.name}: period 1 is not marked STEADY-STATE, so it is taken to be transient.`);
  }
  const capacity = (name: string): Float64Array | undefined =>
    arrays.get(name, (value) => value >= 0, "Give a value of at least 0.");
  const convertible = input.required(arrays.get("ICONVERT"), "ICONVERT");
  const converts = convertible.some((flag, cell) => flag !== 0 && dis.idomain[cell] > 0);
  return {
    convertible,
    specificStorage: input.required(capacity("SS"), "SS"),
    specificYield: converts ? input.required(capacity("SY"), "SY") : undefined,
    coefficient: flags.has("STORAGECOEFFICIENT"),
    confinedOnly: flags.has("SS_CONFINED_ONLY"),
    transient,
  };
}
