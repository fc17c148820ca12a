// RCH: recharge, as a rate per area. It passes down through dry cells, unless FIXED_CELL is given.
import { FREE, type Term } from "../../balance/balance.ts";
import { DRY } from "../aquifer.ts";
import type { Package } from "./package.ts";

export const recharge: Package = {
  columns: ["RECHARGE"],
  flags: ["FIXED_CELL"],
  layerArray: "IRCH",
  begin(aquifer, { cells, columns: [perArea] }, { flags }) {
    const { status } = aquifer;
    const passesDown = !flags.has("FIXED_CELL");
    const rates: Term = (_, add) => {
      for (let n = 0; n < cells.length; n++) {
        let cell = cells[n];
        while (passesDown && status[cell] === DRY) cell = aquifer.below(cell);
        if (status[cell] === FREE) add(cell, perArea[n] * aquifer.area(cell), 0);
      }
    };
    return { inflow: { kind: "recharge", rates } };
  },
};
