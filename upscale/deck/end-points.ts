// A block has one saturation table. If its cells have several, water that is bound in them would be free to move in it.
import { regionsOf } from "../../src/flow/initial-state/state.ts";
import { deckPoreVolumes } from "../../src/flow/two-phase/deck-rock.ts";
import type { ParsedDeck } from "../../src/io/deck/deck.ts";
import { lastOf } from "../../src/io/deck/entries.ts";
import { gasOilTables, type WaterOilTable, waterOilTables } from "../../src/io/deck/saturation-tables.ts";
import type { Model } from "../../src/model/model.ts";

const END_POINTS: Readonly<Record<string, (table: WaterOilTable) => number>> = {
  SWL: ({ sw }) => sw[0],
  SWCR: ({ sw, krw }) => sw[Math.max(0, krw.lastIndexOf(0))],
  SOWCR: ({ sw, kro }) => 1 - (sw[kro.indexOf(0)] ?? sw[sw.length - 1]),
};

/** End points that differ from the table's by less than this are not written. */
const NEGLIGIBLE = 0.005;

/** The mean end points of each block's cells, by pore volume; none if the blocks' own tables have them. */
export function meanEndPoints(fine: ParsedDeck, coarse: Model, holderOf: Int32Array): Record<string, Float64Array> {
  const tables = waterOilTables(fine.entries);
  const [ofCells, ofBlocks] = [fine.model, coarse].map((model) => regionsOf(model, "SATNUM"));
  const volumes = deckPoreVolumes(fine);
  const wholes = deckPoreVolumes({ model: coarse, units: fine.units });
  const own = (name: string, regions: Int32Array): Float64Array => {
    const values = tables.map(END_POINTS[name]);
    return Float64Array.from(regions, (region) => values[region - 1] ?? 0);
  };
  const means = Object.keys(END_POINTS)
    .filter((name) => !fine.model.properties?.[name])
    .map((name): [string, Float64Array] => {
      const sums = own(name, ofBlocks).map((value, block) => (wholes[block] > 0 ? 0 : value));
      for (const [cell, value] of own(name, ofCells).entries())
        if (volumes[cell] > 0) sums[holderOf[cell]] += (value * volumes[cell]) / wholes[holderOf[cell]];
      return [name, sums];
    });
  const matters = means.some(([name, sums]) =>
    own(name, ofBlocks).some((value, block) => Math.abs(value - sums[block]) > NEGLIGIBLE),
  );
  if (!matters) return {};
  const arrays = Object.fromEntries(means);
  const gases =
    lastOf(fine.entries, "GAS") && arrays.SWL && !fine.model.properties?.SGU ? gasOilTables(fine.entries) : [];
  if (gases.length === 0) return arrays;
  return {
    ...arrays,
    SGU: arrays.SWL.map((swl, block) => Math.min(1 - swl, gases[ofBlocks[block] - 1]?.sg.at(-1) ?? 1)),
  };
}
