// EQUIL: the state in which capillary forces balance gravity.
import { lengthScale, type Reservoir } from "../../io/deck/completions.ts";
import { type Entry, lastOf } from "../../io/deck/entries.ts";
import type { Fluids, Phase } from "../../io/deck/fluids.ts";
import { gasOilTables, waterOilTables } from "../../io/deck/saturation-tables.ts";
import { interpolate, ofRegion, rowsOf, tablesOf } from "../../io/deck/tables.ts";
import { cellDepth, uprightWidths } from "../../mesh/volumes.ts";
import { InputError } from "../../model/errors.ts";
import { cellCount } from "../../model/grid.ts";
import { type Curve, fallingRoot, scaledCurve } from "./capillary.ts";
import { type Contacts, type PhasePressures, phasePressures, type Ratio } from "./phase-pressures.ts";
import { emptyState, type FluidState, regionsOf } from "./state.ts";

interface Region extends Contacts {
  /** Over how many depths a cell's state is averaged. */
  readonly slices: number;
  readonly pressures: PhasePressures;
}

interface Rock {
  readonly water: Curve;
  readonly gas?: Curve;
  /** SWATINIT, or NaN. */
  readonly wanted: number;
}

/** Rs or Rv: from a table by depth if EQUIL asks for one, and else that of saturation at the contact. */
function ratioOf(
  entries: readonly Entry[],
  keywords: readonly string[],
  region: number,
  phase: Phase | undefined,
  atContact?: number,
): Ratio {
  if (!phase) return () => 0;
  const entry = atContact === undefined ? keywords.map((keyword) => lastOf(entries, keyword)).find(Boolean) : undefined;
  if (!entry) return (_, p) => phase.saturatedRatio(Math.min(p, atContact ?? p));
  const [depths, values] = ofRegion(tablesOf(entry, 2), region, "EQLNUM", entry.keyword);
  if (entry.keyword === keywords[0]) return (z, p) => Math.min(phase.saturatedRatio(p), interpolate(depths, values, z));
  return (z, p) => phase.saturatedRatio(Math.min(p, interpolate(depths, values, z)));
}

/** A capillary pressure below this share of an atmosphere is not scaled to fit SWATINIT. */
const LEAST_CAPILLARY = 1e-5;

/** The pressure of oil, Sw and Sg at one depth, and the factor by which SWATINIT scales the capillary pressure. */
function stateAt(depth: number, region: Region, { water, gas, wanted }: Rock, atmosphere: number): number[] {
  const [po, pw, pg] = [
    region.pressures.oil(depth),
    region.pressures.water(depth),
    gas ? region.pressures.gas(depth) : 0,
  ];
  let scale = 1;
  /** As in OPM Flow, SWATINIT scales the curve of water alone, even where that of gas adds to it. */
  const waterAt = (needed: number, withGas?: (sw: number) => number): number => {
    if (!Number.isNaN(wanted)) {
      if (needed < 0) return water.highest;
      const s = Math.max(water.lowest, wanted);
      if (Math.abs(water.at(s)) > LEAST_CAPILLARY * atmosphere) scale = needed / water.at(s);
      if (!withGas) return s;
    }
    return fallingRoot(water, (s) => scale * water.at(s) + (withGas?.(s) ?? 0) - needed);
  };
  let sw = depth < region.water ? water.lowest : water.highest;
  if (!water.flat) sw = waterAt(po - pw);
  let sg = 0;
  if (gas?.flat) sg = depth < region.gas ? gas.highest : gas.lowest;
  else if (gas) sg = fallingRoot(gas, (s) => pg - po - gas.at(s));
  if (gas && sg + sw > 1) {
    sw = water.flat && gas.flat ? sw : waterAt(pg - pw, (s) => gas.at(1 - s));
    sg = 1 - sw;
    return [pg - gas.at(sg), sw, sg, scale];
  }
  // Where oil cannot move, its pressure follows that of the phase that can.
  if (sw >= water.highest) return [pw + water.at(sw), sw, sg, scale];
  return [gas && sg >= gas.highest ? pg - gas.at(sg) : po, sw, sg, scale];
}

const REQUIRED = Number.NaN;

export function equilibrate(entries: readonly Entry[], reservoir: Reservoir, fluids: readonly Fluids[]): FluidState {
  const { model, units } = reservoir;
  const { grid, properties = {} } = model;
  const entry = lastOf(entries, "EQUIL") as Entry;
  const records = rowsOf(entry, [0, REQUIRED, 0, 0, 0, 0, 0, 0, -5]);
  const [eqlnum, pvtnum, satnum] = ["EQLNUM", "PVTNUM", "SATNUM"].map((name) => regionsOf(model, name));
  const cells = Array.from({ length: cellCount(grid) }, (_, cell) => cell).filter((cell) => model.active?.[cell] !== 0);
  const scale = lengthScale(reservoir);
  const depths = cells.map((cell) => cellDepth(grid, cell) * scale);
  const heights = cells.map((cell) => uprightWidths(grid, cell)[2] * scale);
  const span = [-1, 1].map(
    (sign) => sign * depths.reduce((most, z, n) => Math.max(most, sign * z + heights[n]), -Infinity),
  );

  const regions = new Map<number, Region>();
  const regionAt = (cell: number): Region => {
    const number = eqlnum[cell];
    const known = regions.get(number);
    if (known) return known;
    const [datum, pressure, water, waterCapillary, gas, gasCapillary, rsTable, rvTable, accuracy] = ofRegion(
      records,
      number,
      "EQLNUM",
      "EQUIL",
    );
    const own = ofRegion(fluids, pvtnum[cell], "PVTNUM", "fluids");
    const rs = ratioOf(entries, ["RSVD", "PBVD"], number, own.oil, rsTable > 0 ? undefined : pressure);
    const rv = ratioOf(entries, ["RVVD", "PDVD"], number, own.gas, rvTable > 0 ? undefined : pressure + gasCapillary);
    const contacts = { datum, pressure, water, waterCapillary, gas, gasCapillary, rs, rv };
    const pressures = phasePressures(own, units, contacts, span);
    regions.set(number, { ...contacts, pressures, slices: Math.max(1, 2 * Math.abs(accuracy)) });
    return regionAt(cell);
  };

  const waters = waterOilTables(entries);
  const gases = fluids[0].gas ? gasOilTables(entries) : [];
  const state = emptyState(cellCount(grid));
  const peaks = properties.SWATINIT && new Float64Array(cellCount(grid));
  for (const [n, cell] of cells.entries()) {
    const given = (...names: string[]): number[] => names.map((name) => properties[name]?.[cell] ?? Number.NaN);
    const table = ofRegion(waters, satnum[cell], "SATNUM", "saturation tables");
    const gasTable = gases.length > 0 ? ofRegion(gases, satnum[cell], "SATNUM", "saturation tables of gas") : undefined;
    const rock = {
      water: scaledCurve(table.sw, table.pc, given(properties.SWLPC ? "SWLPC" : "SWL", "SWU", "PCW")),
      gas: gasTable && scaledCurve(gasTable.sg, gasTable.pc, given("SGL", "SGU", "PCG")),
      wanted: given("SWATINIT")[0],
    };
    const region = regionAt(cell);
    const mean = [0, 0, 0, 0];
    for (let slice = 0; slice < region.slices; slice++) {
      const depth = depths[n] + heights[n] * ((slice + 0.5) / region.slices - 0.5);
      for (const [m, value] of stateAt(depth, region, rock, units.atmosphere).entries())
        mean[m] += value / region.slices;
    }
    const [p, sw, sg, factor] = mean;
    if (!(p > 0))
      throw new InputError(
        `${entry.place}: EQUIL gives no pressure above 0 at the depth ${depths[n]}. Check its datum.`,
      );
    const { oil, gas } = ofRegion(fluids, pvtnum[cell], "PVTNUM", "fluids");
    state.pressure[cell] = p;
    state.sw[cell] = sw;
    state.sg[cell] = sg;
    state.rs[cell] = sg > 0 ? oil.saturatedRatio(p) : region.rs(depths[n], p);
    state.rv[cell] = 1 - sw - sg > 1e-9 ? (gas?.saturatedRatio(p) ?? 0) : region.rv(depths[n], p);
    if (peaks) peaks[cell] = rock.water.peak * factor;
  }
  return { ...state, capillaryPeak: peaks };
}
