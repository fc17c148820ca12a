// The packages that describe time and the aquifer: TDIS, NPF, IC and STO.
import { InputError } from "../../model/errors.ts";
import { LIMITS } from "../../model/limits.ts";
import { CellArrays } from "./arrays.ts";
import type { Input, Line } from "./input.ts";
import {
  AVERAGINGS,
  type Discretization,
  type Properties,
  type Storage,
  type Timing,
  type Wetting,
} from "./records.ts";

export const TIME_UNITS = {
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

const ANGLES = ["ANGLE1", "ANGLE2", "ANGLE3"];
const NPF_FLAGS = ["THICKSTRT", "VARIABLECV", "PERCHED", "K22OVERK", "K33OVERK", "XT3D", "REWET"];
/** MODFLOW stops if an option comes with one of those in its list. NEWTON stands in the name file. */
const EXCLUDED: Readonly<Record<string, readonly string[]>> = {
  NEWTON: ["PERCHED", "VARIABLECV", "REWET"],
  XT3D: ["ALTERNATIVE_CELL_AVERAGING", "THICKSTRT", "PERCHED", "VARIABLECV"],
};

function wettingOf(line: Line, thresholds: Float64Array): Wetting {
  const after = (name: string): number => {
    const index = line.words.findIndex((word) => word.toUpperCase() === name);
    if (index < 0) throw line.error(`REWET needs WETFCT, IWETIT and IHDWET. Add ${name} and its value.`);
    return line.number(index + 1, name);
  };
  const factor = after("WETFCT");
  if (!(factor > 0)) throw line.error(`WETFCT is ${factor}. Give a value above 0.`);
  return { factor, interval: Math.max(1, after("IWETIT")), fromThreshold: after("IHDWET") !== 0, thresholds };
}

/** `other` judges each option that the record has no place for. */
export function readProperties(
  input: Input,
  dis: Discretization,
  other: (option: Line) => void,
  newton = false,
): Properties {
  const flags = new Map<string, Line>();
  let averaging: Properties["averaging"];
  const arrays = new CellArrays(dis, ["ICELLTYPE", "K", "K22", "K33", "WETDRY", ...ANGLES]);
  input.readBlocks({
    OPTIONS(line) {
      flags.set(line.key(), line);
      if (line.key() === "ALTERNATIVE_CELL_AVERAGING") {
        averaging = line.choice(1, line.key(), Object.fromEntries(AVERAGINGS.map((name) => [name, name])));
      } else if (!NPF_FLAGS.includes(line.key())) other(line);
    },
    GRIDDATA: arrays.read,
  });
  for (const [option, excluded] of Object.entries(EXCLUDED)) {
    const clash = (option === "NEWTON" ? newton : flags.has(option)) && excluded.find((name) => flags.has(name));
    if (clash) throw flags.get(clash)?.error(`${clash} cannot be used with ${option}. Remove one of them.`);
  }
  const positive = (name: string): Float64Array | undefined =>
    arrays.get(name, (value) => value > 0, "Give a value above 0, or an IDOMAIN of 0.");
  const k = input.required(positive("K"), "K");
  const across = (name: string): Float64Array =>
    flags.has(`${name}OVERK`)
      ? input.required(positive(name), `${name}, which ${name}OVERK needs,`).map((ratio, cell) => ratio * k[cell])
      : (positive(name) ?? k);
  const [first, second, third] = ANGLES.map((name) => arrays.get(name));
  if (second || third) input.required(first, "ANGLE1, which the other angles need,");
  if (third) input.required(second, "ANGLE2, which ANGLE3 needs,");
  const rewet = flags.get("REWET");
  return {
    place: input.name,
    k: [k, across("K22"), across("K33")],
    angles: [first, second, third],
    cellType: input.required(arrays.get("ICELLTYPE"), "ICELLTYPE"),
    averaging,
    variableCv: flags.has("VARIABLECV"),
    dewatered: flags.get("VARIABLECV")?.key(1) === "DEWATERED",
    perched: flags.has("PERCHED"),
    thickStart: flags.has("THICKSTRT"),
    xt3d: flags.has("XT3D"),
    wetting: rewet && wettingOf(rewet, input.required(arrays.get("WETDRY"), "WETDRY, which REWET needs,")),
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
