// RCH: recharge, as a rate per area. It passes down through dry cells, unless FIXED_CELL is given.
import type { Inflow } from "../../balance/balance.ts";
import { entryByEntry, type Package } from "./package.ts";

export const recharge: Package = {
  columns: ["RECHARGE"],
  flags: ["FIXED_CELL"],
  layerArray: "IRCH",
  begin(aquifer, { cells, columns: [perArea] }, { flags }) {
    const law = (add: Inflow, entry: number, cell: number): void =>
      add(cell, perArea[entry] * aquifer.layout.area(cell), 0);
    return { kind: "recharge", inflow: entryByEntry(aquifer, cells, law, !flags.has("FIXED_CELL")) };
  },
};
