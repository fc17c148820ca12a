import type { Reservoir } from "../../io/deck/completions.ts";
import { type Entry, lastOf } from "../../io/deck/entries.ts";
import type { Fluids } from "../../io/deck/fluids.ts";
import { waterOilTables } from "../../io/deck/saturation-tables.ts";
import { ofRegion } from "../../io/deck/tables.ts";
import { InputError } from "../../model/errors.ts";
import { cellCount, describeCell } from "../../model/grid.ts";
import { equilibrate } from "./equilibrate.ts";
import { emptyState, type FluidState, regionsOf } from "./state.ts";

/** These start a run in ways that are not computed here. */
const OTHER_STARTS = [
  "RESTART",
  "ENPTVD",
  "ENPCVD",
  "JFUNC",
  "PRVD",
  "SALTVD",
  "APIVD",
  "COMPS",
  "CO2STORE",
  "THERMAL",
];

function stated({ model }: Reservoir, fluids: readonly Fluids[]): FluidState | undefined {
  const { PRESSURE, SWAT, SOIL, SGAS, RS, RV, PBUB, PDEW } = model.properties ?? {};
  if (!PRESSURE || !(SWAT ?? SOIL)) return undefined;
  const state = emptyState(cellCount(model.grid));
  const pvtnum = regionsOf(model, "PVTNUM");
  for (let cell = 0; cell < pvtnum.length; cell++) {
    if (model.active?.[cell] === 0) continue;
    const { oil, gas } = ofRegion(fluids, pvtnum[cell], "PVTNUM", "fluids");
    const p = PRESSURE[cell];
    const sg = gas ? (SGAS?.[cell] ?? (SWAT && SOIL ? 1 - SWAT[cell] - SOIL[cell] : 0)) : 0;
    const sw = SWAT?.[cell] ?? 1 - SOIL[cell] - sg;
    if (!(p > 0 && sw >= 0 && sg >= -1e-6 && sw + sg <= 1 + 1e-6)) {
      throw new InputError(
        `The initial state of ${describeCell(model.grid.cells, cell)} is PRESSURE ${p}, SWAT ${sw} and SGAS ${sg}. ` +
          "Give a pressure above 0, and saturations that add up to at most 1.",
      );
    }
    state.pressure[cell] = p;
    state.sw[cell] = sw;
    state.sg[cell] = Math.max(0, sg);
    const [rs, rv] = [oil.saturatedRatio(p), gas?.saturatedRatio(p) ?? 0];
    state.rs[cell] = sg > 0 ? rs : Math.min(rs, RS?.[cell] ?? oil.saturatedRatio(PBUB?.[cell] ?? p));
    state.rv[cell] = sw + sg < 1 ? rv : Math.min(rv, RV?.[cell] ?? gas?.saturatedRatio(PDEW?.[cell] ?? p) ?? 0);
  }
  return state;
}

/** The state from which a black-oil deck starts, by EQUIL or cell by cell. Nothing for any other deck or start. */
export function initialState(
  entries: readonly Entry[],
  reservoir: Reservoir,
  fluids: readonly Fluids[],
): FluidState | undefined {
  if (fluids.length === 0 || OTHER_STARTS.some((keyword) => lastOf(entries, keyword))) return undefined;
  if (!lastOf(entries, "EQUIL")) return stated(reservoir, fluids);
  return waterOilTables(entries).length > 0 ? equilibrate(entries, reservoir, fluids) : undefined;
}
