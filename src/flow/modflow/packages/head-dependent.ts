// What RIV, DRN and GHB share (Langevin et al. 2017, chapter 6).
import type { StressList } from "../../../io/modflow/records.ts";
import { addExchange } from "../../balance/exchange.ts";
import type { Aquifer } from "../aquifer.ts";
import { type Effect, entryByEntry } from "./package.ts";

/** For a list whose first columns are a level and a conductance. Without `floors`, the rate follows any head. */
export function headDependent(aquifer: Aquifer, { cells, columns }: StressList, floors?: ArrayLike<number>): Effect {
  const [levels, conductances] = columns;
  const inflow = entryByEntry(aquifer, cells, (add, n, cell, head) =>
    addExchange(add, cell, head, conductances[n], levels[n], floors ? floors[n] : -Infinity),
  );
  return { kind: "boundary", inflow };
}

/** What is wrong with a line of such a list. */
export function checkConductance([, conductance]: readonly number[]): string | undefined {
  return conductance < 0 ? `the conductance is ${conductance}. Give at least 0.` : undefined;
}
