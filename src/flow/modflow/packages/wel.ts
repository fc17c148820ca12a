// WEL: wells of given rates.
import { FREE, type Term } from "../../balance/balance.ts";
import type { Package } from "./package.ts";

export const wells: Package = {
  columns: ["Q"],
  stopsWhenDry: true,
  wells: true,
  begin({ status }, { cells, columns: [given] }) {
    const rates: Term = (_, add) => {
      for (let n = 0; n < cells.length; n++) if (status[cells[n]] === FREE) add(cells[n], given[n], 0);
    };
    return { inflow: { kind: "well", rates } };
  },
};
