// The black-oil properties of a deck, in its own units.
import { InputError } from "../../model/errors.ts";
import { numberIn } from "../grdecl/records.ts";
import { type Entry, lastOf, recordsOf } from "./entries.ts";
import { interpolate, rowsOf, tablesOf } from "./tables.ts";
import type { DeckUnits } from "./units.ts";

/** One phase. `ratio` is the gas dissolved in oil (Rs), or the oil vaporized in gas (Rv). */
export interface Phase {
  /** At the surface. */
  readonly density: number;
  /** The surface volume of a unit volume in the reservoir: 1 / B. */
  shrinkage(pressure: number, ratio: number): number;
  /** The most of the other phase that this one holds. */
  saturatedRatio(pressure: number): number;
  /** Known only for a phase that holds no other. */
  viscosity?(pressure: number): number;
}

/** The fluids of one PVTNUM. */
export interface Fluids {
  readonly water: Phase;
  readonly oil: Phase;
  readonly gas?: Phase;
  /** The pore volume at this pressure over that of the grid. */
  expansion(pressure: number): number;
}

type Properties = Omit<Phase, "density">;

const REQUIRED = Number.NaN;
const holdsNothing = (): number => 0;
/** The simulators' series for exp(x). */
const growth = (x: number): number => 1 + x + (x * x) / 2;

/** PVTW and PVCDO. */
function ofConstantCompressibility(entry: Entry, { atmosphere }: DeckUnits): Properties[] {
  const defaults =
    entry.keyword === "PVTW"
      ? [REQUIRED, 1, 4.053e-5 / atmosphere, 0.5, 0]
      : [REQUIRED, REQUIRED, REQUIRED, REQUIRED, 0];
  return rowsOf(entry, defaults).map(([reference, factor, compressibility, viscosity, viscosibility]) => {
    if (!(factor > 0 && viscosity > 0 && compressibility >= 0)) {
      throw new InputError(
        `${entry.place}: ${entry.keyword} needs a volume factor and a viscosity above 0, and a compressibility of at least 0. Correct them.`,
      );
    }
    return {
      shrinkage: (p) => growth(compressibility * (p - reference)) / factor,
      saturatedRatio: holdsNothing,
      viscosity: (p) => viscosity * Math.exp(viscosibility * (p - reference)),
    };
  });
}

/** PVDO and PVDG. */
function ofDeadTables(entry: Entry): Properties[] {
  return tablesOf(entry, 3).map(([pressures, factors, viscosities]) => {
    const inverse = factors.map((factor) => 1 / factor);
    const mobile = inverse.map((b, n) => b / viscosities[n]);
    const shrinkage = (p: number): number => interpolate(pressures, inverse, p, true);
    return {
      shrinkage,
      saturatedRatio: holdsNothing,
      viscosity: (p) => shrinkage(p) / interpolate(pressures, mobile, p, true),
    };
  });
}

/** A record of PVTO or PVTG: its first item, and its other rows as offsets from the saturated one. */
interface Branch {
  readonly key: number;
  readonly saturated: number;
  readonly shrinkage: number;
  readonly offsets: number[];
  readonly shares: number[];
}

function branchesOf(entry: Entry): Branch[][] {
  const regions: Branch[][] = [[]];
  for (const { value, place } of recordsOf(entry)) {
    const branches = regions[regions.length - 1];
    if (value.length === 0) {
      if (branches.length === 0 && regions.length > 1) branches.push(...regions[regions.length - 2]);
      regions.push([]);
      continue;
    }
    if (value.length < 4 || value.length % 3 !== 1) {
      throw new InputError(
        `${place}: a record of ${entry.keyword} has ${value.length} values. Give one, and then rows of 3.`,
      );
    }
    const [key, ...rest] = value.map((item, n) =>
      numberIn(item, entry.keyword, place, n > 0 && n % 3 === 0 ? 0 : undefined),
    );
    branches.push({
      key,
      saturated: rest[0],
      shrinkage: 1 / rest[1],
      offsets: rest.filter((_, n) => n % 3 === 0).map((x) => Math.abs(x - rest[0])),
      shares: rest.filter((_, n) => n % 3 === 1).map((factor) => rest[1] / factor),
    });
  }
  return regions.filter((branches) => branches.length > 0);
}

/** PVTO and PVTG. A record with no undersaturated rows takes the shape of the next that has some. */
function ofLiveTables(entry: Entry): Properties[] {
  return branchesOf(entry).map((branches) => {
    const keys = branches.map(({ key }) => key);
    const saturated = branches.map((branch) => branch.saturated);
    const shapes = branches.map((own, n) => branches.slice(n).find(({ offsets }) => offsets.length > 1) ?? own);
    const shrinkageAt = (key: number, offset: number): number => {
      const next = keys.findIndex((value) => value > key);
      const low = Math.max(0, next < 0 ? keys.length - 2 : next - 1);
      const values = branches
        .slice(low, low + 2)
        .map(
          ({ shrinkage }, n) => shrinkage * interpolate(shapes[low + n].offsets, shapes[low + n].shares, offset, true),
        );
      return interpolate(keys.slice(low, low + 2), values, key, true);
    };
    if (entry.keyword === "PVTO") {
      return {
        shrinkage: (p, rs) => shrinkageAt(rs, p - interpolate(keys, saturated, rs, true)),
        saturatedRatio: (p) => Math.max(0, interpolate(saturated, keys, p, true)),
      };
    }
    const saturatedRatio = (p: number): number => Math.max(0, interpolate(keys, saturated, p, true));
    return { shrinkage: (p, rv) => shrinkageAt(p, saturatedRatio(p) - rv), saturatedRatio };
  });
}

const READERS: Record<string, (entry: Entry, units: DeckUnits) => Properties[]> = {
  PVTW: ofConstantCompressibility,
  PVCDO: ofConstantCompressibility,
  PVDO: ofDeadTables,
  PVDG: ofDeadTables,
  PVTO: ofLiveTables,
  PVTG: ofLiveTables,
};

/** The surface densities of oil, water and gas in each region. */
function densitiesOf(entries: readonly Entry[], { name }: DeckUnits): number[][] | undefined {
  const water = { METRIC: 1000, "PVT-M": 1000, FIELD: 62.428, LAB: 1 }[name];
  const density = lastOf(entries, "DENSITY");
  if (density) return rowsOf(density, [0.6 * water, 0.999014 * water, 0.001 * water]);
  const gravity = lastOf(entries, "GRAVITY");
  return (
    gravity &&
    rowsOf(gravity, [45.5, 1, 0.7773]).map(([api, brine, gas]) =>
      [141.5 / (131.5 + api), brine, 0.00122 * gas].map((share) => share * water),
    )
  );
}

/** The fluids of each PVTNUM. Empty unless the deck gives oil and water, and any gas, as black-oil tables. */
export function fluidsOf(entries: readonly Entry[], units: DeckUnits): Fluids[] {
  const read = (...keywords: string[]): Properties[] | undefined => {
    const entry = keywords.map((keyword) => lastOf(entries, keyword)).find(Boolean);
    return entry && READERS[entry.keyword](entry, units);
  };
  const hasGas = lastOf(entries, "GAS") !== undefined;
  const water = read("PVTW");
  const oil = read("PVTO", "PVDO", "PVCDO");
  const gas = hasGas ? read("PVTG", "PVDG") : undefined;
  const densities = densitiesOf(entries, units);
  if (!water || !oil || !densities || (hasGas && !gas)) return [];
  const rock = lastOf(entries, "ROCK");
  const rocks = rock ? rowsOf(rock, [units.atmosphere, 0]) : [[0, 0]];
  const count = Math.min(water.length, oil.length, densities.length, gas?.length ?? Infinity);
  return densities.slice(0, count).map((density, n) => {
    const [reference, compressibility] = rocks[Math.min(n, rocks.length - 1)];
    return {
      oil: { ...oil[n], density: density[0] },
      water: { ...water[n], density: density[1] },
      gas: gas && { ...gas[n], density: density[2] },
      expansion: (p) => growth(compressibility * (p - reference)),
    };
  });
}
