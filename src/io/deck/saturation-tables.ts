import { InputError } from "../../model/errors.ts";
import { type Entry, lastOf } from "./entries.ts";
import { interpolate, ofRegion, type Table, tablesOf } from "./tables.ts";

/** Water against oil in one kind of rock, as in SWOF. `pc` is the pressure of oil less that of water. */
export interface WaterOilTable {
  readonly sw: readonly number[];
  readonly krw: readonly number[];
  readonly kro: readonly number[];
  readonly pc: readonly number[];
}

/** The pressure of gas less that of oil, against the saturation of gas. */
export interface GasOilTable {
  readonly sg: readonly number[];
  readonly pc: readonly number[];
}

/** Saturations this close are one row, since 1 - So is seldom exactly the Sw that was meant. */
const SAME_SATURATION = 1e-9;

function joinFamilyTwo([waters, krw, pc]: Table, [oils, kro]: Table): WaterOilTable {
  const sw = [...waters, ...oils.map((so) => 1 - so)]
    .filter((s, n) => n < waters.length || (s > waters[0] && s < waters[waters.length - 1]))
    .sort((a, b) => a - b)
    .filter((s, n, all) => n === 0 || s - all[n - 1] > SAME_SATURATION);
  return {
    sw,
    krw: sw.map((s) => interpolate(waters, krw, s)),
    kro: sw.map((s) => interpolate(oils, kro, Number((1 - s).toFixed(12)))),
    pc: sw.map((s) => interpolate(waters, pc, s)),
  };
}

function checked(table: WaterOilTable, region: number, { place, keyword }: Entry): WaterOilTable {
  const { sw, krw, kro, pc } = table;
  const row = sw.findIndex(
    (s, n) =>
      Math.min(s, krw[n], kro[n]) < 0 ||
      s > 1 ||
      (n > 0 && (krw[n] < krw[n - 1] || kro[n] > kro[n - 1] || pc[n] > pc[n - 1])),
  );
  if (row < 0 && sw.length > 1) return table;
  throw new InputError(
    `${place}: table ${region + 1} of ${keyword} cannot be right at Sw = ${sw[Math.max(0, row)]}. Give at least two rows ` +
      "with Sw from 0 to 1, in which krw never falls, and kro and the capillary pressure never rise.",
  );
}

/** One table for each SATNUM, from SWOF, or from SWFN with SOF2 or SOF3. Empty if the deck has neither. */
export function waterOilTables(entries: readonly Entry[]): WaterOilTable[] {
  const swof = lastOf(entries, "SWOF");
  if (swof) return tablesOf(swof, 4).map(([sw, krw, kro, pc], n) => checked({ sw, krw, kro, pc }, n, swof));
  const water = lastOf(entries, "SWFN");
  const oil = lastOf(entries, "SOF2") ?? lastOf(entries, "SOF3");
  if (!water || !oil) return [];
  const oils = tablesOf(oil, oil.keyword === "SOF2" ? 2 : 3);
  return tablesOf(water, 3).map((table, n) =>
    checked(joinFamilyTwo(table, ofRegion(oils, n + 1, `${water.place}: SWFN`, oil.keyword)), n, water),
  );
}

/** One table for each SATNUM, from SGOF or SGFN. Empty if the deck has neither. */
export function gasOilTables(entries: readonly Entry[]): GasOilTable[] {
  const entry = lastOf(entries, "SGOF") ?? lastOf(entries, "SGFN");
  if (!entry) return [];
  return tablesOf(entry, entry.keyword === "SGOF" ? 4 : 3).map((table) => ({
    sg: table[0],
    pc: table[table.length - 1],
  }));
}
