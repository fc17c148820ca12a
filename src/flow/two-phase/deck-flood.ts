import type { ParsedDeck } from "../../io/deck/deck.ts";
import { type Fluids, fluidsOf, type Phase } from "../../io/deck/fluids.ts";
import { waterOilTables } from "../../io/deck/saturation-tables.ts";
import { ofRegion } from "../../io/deck/tables.ts";
import type { DeckUnits } from "../../io/deck/units.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import { initialState } from "../initial-state/initial-state.ts";
import { type FluidState, regionsOf } from "../initial-state/state.ts";
import { deckRock } from "./deck-rock.ts";
import { deckPeriods, deckWells } from "./deck-wells.ts";
import type { Flood, Liquid } from "./flood.ts";
import { physicsOf } from "./physics.ts";

/** Per atmosphere. With none at all, a compartment whose wells all keep to rates would have no pressure. */
const LEAST_COMPRESSIBILITY = 1e-9;

function liquidAt(pressure: number, phase: Phase, { expansion }: Fluids, units: DeckUnits): Liquid {
  const held = (p: number): number => expansion(p) * phase.shrinkage(p, 0);
  const step = units.atmosphere;
  return {
    viscosity: phase.viscosity?.(pressure) ?? Number.NaN,
    volumeFactor: 1 / phase.shrinkage(pressure, 0),
    gradient: units.gravity * phase.density * phase.shrinkage(pressure, 0),
    compressibility: Math.max(LEAST_COMPRESSIBILITY, Math.log(held(pressure + step) / held(pressure))) / step,
  };
}

export type DeckFlood =
  { readonly flood: Flood; readonly warnings: readonly string[] } | { readonly beyond: readonly string[] };

/**
 * A deck as a waterflood, with its fluids as they are at the mean initial pressure; or what it holds that is beyond the
 * simulator. Give the initial state if it is known already.
 */
export function floodOf(space: Workspace, deck: ParsedDeck, known?: FluidState): DeckFlood {
  const { entries, units, schedule } = deck;
  const { beyond, warnings } = physicsOf(deck);
  if (beyond.length > 0) return { beyond };
  const fluids = fluidsOf(entries, units);
  const tables = waterOilTables(entries);
  if (fluids.length === 0) return { beyond: ["fluids other than by PVTW, DENSITY and PVDO or PVCDO"] };
  if (tables.length === 0) return { beyond: ["saturation tables other than SWOF, or SWFN with SOF2"] };
  if (tables.some(({ krw, kro }) => krw.some((value, row) => value + kro[row] === 0))) {
    return { beyond: ["a saturation at which neither water nor oil can flow"] };
  }
  const state = known ?? initialState(entries, deck, fluids);
  if (!state) return { beyond: ["an initial state other than by EQUIL, or by PRESSURE and SWAT"] };
  if (schedule.periods.every(({ steps }) => steps.length === 0)) return { beyond: ["no time steps (TSTEP or DATES)"] };

  const rock = deckRock(space, deck, state);
  for (const table of new Set(rock.table)) ofRegion(tables, table + 1, "SATNUM", "saturation tables");
  const pores = rock.poreVolume.reduce((sum, volume) => sum + volume, 0);
  const pressure = rock.poreVolume.reduce((sum, volume, cell) => sum + volume * rock.pressure[cell], 0) / pores;
  const used = [...new Set(regionsOf(deck.model, "PVTNUM").filter((_, cell) => rock.poreVolume[cell] > 0))].map(
    (region) => {
      const own = ofRegion(fluids, region, "PVTNUM", "fluids");
      return { oil: liquidAt(pressure, own.oil, own, units), water: liquidAt(pressure, own.water, own, units) };
    },
  );
  if (new Set(used.map((liquids) => JSON.stringify(liquids))).size > 1)
    return { beyond: ["several different fluids (PVTNUM)"] };
  if (Number.isNaN(used[0].oil.viscosity)) return { beyond: ["live oil (PVTO)"] };
  const wells = deckWells(schedule);
  const periods = deckPeriods(schedule, wells, used[0]);
  return { flood: { rock, tables, ...used[0], ...wells, periods, firstStep: units.day }, warnings };
}
