// CHD: constant heads.
import { InputError } from "../../../model/errors.ts";
import { FREE } from "../../balance/balance.ts";
import { FIXED } from "../aquifer.ts";
import type { Package, Supply } from "./package.ts";

export const constantHeads: Package = {
  columns: ["HEAD"],
  begin(aquifer, { place, cells, columns: [heads] }) {
    const { status, convertible, bottom, faces } = aquifer;
    const own = new Set<number>();
    for (let n = 0; n < cells.length; n++) {
      const cell = cells[n];
      const refuse = (why: string): InputError =>
        new InputError(`${place}: the cell in ${aquifer.describe(cell)} ${why}`);
      if (status[cell] === FIXED) throw refuse("has two constant heads. Give it one.");
      if (convertible[cell] && heads[n] <= bottom[cell]) {
        throw refuse(`would be dry at its constant head of ${heads[n]}. Raise the head above ${bottom[cell]}.`);
      }
      own.add(cell);
      status[cell] = FIXED;
      aquifer.head[cell] = heads[n];
    }
    // The budget counts what is exchanged with free cells, face by face, as MODFLOW's listing does.
    const rates: Supply = (faceRates, add) => {
      for (let face = 0; face < faceRates.length; face++) {
        const n = faces.first[face];
        const m = faces.second[face];
        if (status[n] === FIXED && status[m] === FREE && own.has(n)) add(faceRates[face]);
        if (status[m] === FIXED && status[n] === FREE && own.has(m)) add(-faceRates[face]);
      }
    };
    return { supply: { kind: "boundary", rates } };
  },
};
