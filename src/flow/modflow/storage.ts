// STO: what cells release from storage (Langevin et al. 2017, chapter 5).
import type { Storage } from "../../io/modflow/records.ts";
import { FREE, type Term } from "../balance/balance.ts";
import type { Aquifer } from "./aquifer.ts";
import type { Named } from "./period.ts";

/** Release from storage over a step that starts at the present heads. A steady step has an infinite length. */
export function storageTerms(aquifer: Aquifer, storage: Storage, length: number): Named<Term>[] {
  const { status, top, bottom } = aquifer;
  const { convertible, specificStorage, specificYield, coefficient, confinedOnly } = storage;
  const old = aquifer.head.slice();
  const saturated = (cell: number, level: number): number => Math.max(0, Math.min(level, top[cell]) - bottom[cell]);
  const elastic: Term = (head, add) => {
    for (let cell = 0; cell < head.length; cell++) {
      if (status[cell] !== FREE) continue;
      const thickness = top[cell] - bottom[cell];
      const capacity = (specificStorage[cell] * aquifer.area(cell) * (coefficient ? 1 : thickness)) / length;
      if (!convertible[cell]) {
        add(cell, capacity * (old[cell] - head[cell]), capacity);
        continue;
      }
      // Above the top the whole cell is compressed; below it, the saturated part by its mean pressure head.
      const before = saturated(cell, old[cell]);
      const now = saturated(cell, head[cell]);
      const fall = Math.max(old[cell], top[cell]) - Math.max(head[cell], top[cell]);
      const unconfined = confinedOnly ? 0 : ((before - now) * (before + now)) / (2 * thickness);
      const share = head[cell] >= top[cell] ? 1 : confinedOnly ? 0 : now / thickness;
      add(cell, capacity * (fall + unconfined), capacity * share, capacity > 0 ? top[cell] : undefined);
    }
  };
  const drainable: Term = (head, add) => {
    for (let cell = 0; specificYield && cell < head.length; cell++) {
      if (status[cell] !== FREE || !convertible[cell]) continue;
      const capacity = (specificYield[cell] * aquifer.area(cell)) / length;
      const rate = capacity * (saturated(cell, old[cell]) - saturated(cell, head[cell]));
      const edge = head[cell] >= top[cell] ? top[cell] : head[cell] < bottom[cell] ? bottom[cell] : undefined;
      add(cell, rate, edge === undefined ? capacity : 0, capacity > 0 ? edge : undefined);
    }
  };
  const terms: Named<Term>[] = [{ name: "STO-SS", kind: "storage", rates: elastic }];
  return specificYield ? [...terms, { name: "STO-SY", kind: "storage", rates: drainable }] : terms;
}
