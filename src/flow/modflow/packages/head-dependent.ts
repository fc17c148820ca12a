// What RIV, DRN and GHB share (Langevin et al. 2017, chapter 6).
import type { StressList } from "../../../io/modflow/records.ts";
import { FREE, type Term } from "../../balance/balance.ts";
import { addExchange } from "../../balance/exchange.ts";
import type { Aquifer } from "../aquifer.ts";
import type { Effect } from "./package.ts";

/** For a list whose first columns are a level and a conductance. Without `floors`, the rate follows any head. */
export function headDependent({ status }: Aquifer, { cells, columns }: StressList, floors?: ArrayLike<number>): Effect {
  const [levels, conductances] = columns;
  const rates: Term = (head, add) => {
    for (let n = 0; n < cells.length; n++) {
      const cell = cells[n];
      if (status[cell] !== FREE) continue;
      addExchange(add, cell, head[cell], conductances[n], levels[n], floors ? floors[n] : -Infinity);
    }
  };
  return { inflow: { kind: "boundary", rates } };
}

/** What is wrong with a line of such a list. */
export function checkConductance([, conductance]: readonly number[]): string | undefined {
  return conductance < 0 ? `the conductance is ${conductance}. Give at least 0.` : undefined;
}
