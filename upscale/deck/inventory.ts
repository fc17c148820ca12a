// What each region holds at the start, in the fine and the coarse deck.
import { contentsOf, type FluidState, regionsOf } from "../../src/flow/initial-state/state.ts";
import { deckPoreVolumes } from "../../src/flow/two-phase/deck-rock.ts";
import type { Reservoir } from "../../src/io/deck/completions.ts";
import type { Fluids } from "../../src/io/deck/fluids.ts";

export const HELD = ["poreVolume", "oil", "water", "gas"] as const;

/** In the deck's units. The fluids are at the surface, and null where the initial state is not computed. */
export type Inventory = { readonly [Name in (typeof HELD)[number]]: number | null };

export interface RegionCheck {
  /** Its FIPNUM. */
  readonly region: number;
  readonly fine: Inventory;
  readonly coarse: Inventory;
}

function inventories(reservoir: Reservoir, fluids: readonly Fluids[], state?: FluidState): Map<number, number[]> {
  const [fipnum, pvtnum] = ["FIPNUM", "PVTNUM"].map((name) => regionsOf(reservoir.model, name));
  const sums = new Map<number, number[]>();
  for (const [cell, volume] of deckPoreVolumes(reservoir).entries()) {
    if (volume === 0) continue;
    const own = sums.get(fipnum[cell]) ?? [0, 0, 0, 0];
    sums.set(fipnum[cell], own);
    own[0] += volume;
    if (state)
      for (const [n, held] of contentsOf(fluids[pvtnum[cell] - 1], state, cell).entries()) own[n + 1] += volume * held;
  }
  return sums;
}

type Started = Reservoir & { readonly state?: FluidState };

export function compareRegions(fine: Started, coarse: Started, fluids: readonly Fluids[]): RegionCheck[] {
  const [ofCells, ofBlocks] = [fine, coarse].map((own) => inventories(own, fluids, own.state));
  const named = (sums = [0, 0, 0, 0]): Inventory =>
    Object.fromEntries(
      HELD.map((name, n) => [name, n === 0 || (fine.state && coarse.state) ? sums[n] : null]),
    ) as Inventory;
  return [...ofCells]
    .sort(([a], [b]) => a - b)
    .map(([region, sums]) => ({ region, fine: named(sums), coarse: named(ofBlocks.get(region)) }));
}

/** A region's error is taken over at least this share of the field's amount, so that a mere trace does not count. */
const TRACE = 1e-6;

/** The largest relative error in any region, and that region; nothing if the amount is unknown or there is none. */
export function worstRegion(
  checks: readonly RegionCheck[],
  name: keyof Inventory,
): { region: number; error: number } | undefined {
  const least = TRACE * checks.reduce((sum, { fine }) => sum + (fine[name] ?? 0), 0);
  if (least === 0) return undefined;
  return checks
    .map(({ region, fine, coarse }) => ({
      region,
      error: Math.abs(Number(coarse[name]) - Number(fine[name])) / Math.max(least, Number(fine[name])),
    }))
    .reduce((worst, own) => (own.error > worst.error ? own : worst));
}
