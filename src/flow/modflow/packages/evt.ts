// EVT: evapotranspiration, which falls from its full rate at the surface to nothing at the extinction depth.
import type { Settings } from "../../../io/modflow/records.ts";
import type { Inflow } from "../../balance/balance.ts";
import { entryByEntry, type Package } from "./package.ts";

const COLUMNS = ["SURFACE", "RATE", "DEPTH"];

/** The points between the straight segments of the curve. */
function bendsOf({ flags, numbers }: Settings): number {
  return flags.has("READASARRAYS") ? 0 : Math.max(0, Math.min(numbers.get("NSEG") ?? 1, 1000) - 1);
}

export const evapotranspiration: Package = {
  columns: COLUMNS,
  moreColumns: (settings) => [
    ...["PXDP", "PETM"].flatMap((name) => Array.from({ length: bendsOf(settings) }, () => name)),
    ...(settings.flags.has("SURF_RATE_SPECIFIED") ? ["PETM0"] : []),
  ],
  multiplied: "RATE",
  flags: ["FIXED_CELL", "SURF_RATE_SPECIFIED"],
  numbers: ["NSEG"],
  layerArray: "IEVT",
  check(values, settings) {
    for (let bend = 0, previous = 0; bend < bendsOf(settings); bend++) {
      const share = values[COLUMNS.length + bend];
      if (!(share > 0 && share < 1 && share >= previous))
        return `PXDP is ${share}. Give rising values between 0 and 1.`;
      previous = share;
    }
    return undefined;
  },
  begin(aquifer, { cells, columns }, owner) {
    const [surfaces, rates, extinctions] = columns;
    const bends = bendsOf(owner);
    const depthShares = columns.slice(COLUMNS.length);
    const rateShares = depthShares.slice(bends);
    const atSurface = owner.columns.includes("PETM0") ? rateShares[bends] : undefined;
    const law = (add: Inflow, entry: number, cell: number, head: number): void => {
      const full = rates[entry] * aquifer.layout.area(cell);
      const surface = surfaces[entry];
      const extinction = extinctions[entry];
      const depth = surface - head;
      let upperShare = atSurface ? atSurface[entry] : 1;
      if (depth <= 0 || depth >= extinction) {
        const edge = depth <= 0 ? surface : surface - extinction;
        add(cell, depth <= 0 ? -full * upperShare : 0, 0, full > 0 ? edge : undefined);
        return;
      }
      // With one segment, MODFLOW uses PETM0 only above the surface.
      if (bends === 0) upperShare = 1;
      let upper = 0;
      let bend = 0;
      for (; bend < bends && depth > depthShares[bend][entry] * extinction; bend++) {
        upper = depthShares[bend][entry] * extinction;
        upperShare = rateShares[bend][entry];
      }
      const lower = bend < bends ? depthShares[bend][entry] * extinction : extinction;
      const slope = (full * (upperShare - (bend < bends ? rateShares[bend][entry] : 0))) / (lower - upper);
      add(cell, slope * (depth - upper) - full * upperShare, slope);
    };
    return { kind: "boundary", inflow: entryByEntry(aquifer, cells, law, !owner.flags.has("FIXED_CELL")) };
  },
};
