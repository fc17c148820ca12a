// CHD: constant heads.
import { InputError } from "../../../model/errors.ts";
import { FREE } from "../../balance/balance.ts";
import { FIXED } from "../aquifer.ts";
import type { Package, Supply } from "./package.ts";

export const constantHeads: Package = {
  columns: ["HEAD"],
  begin(aquifer, { place, cells, columns: [heads] }) {
    const { status, convertible, bottom, simulation } = aquifer;
    const entries = new Map<number, number>();
    for (let n = 0; n < cells.length; n++) {
      const cell = cells[n];
      const refuse = (why: string): InputError =>
        new InputError(`${place}: the cell in ${aquifer.describe(cell)} ${why}`);
      if (status[cell] === FIXED) throw refuse("has two constant heads. Give it one.");
      if (convertible[cell] && heads[n] <= bottom[cell] && !simulation.newton) {
        throw refuse(`would be dry at its constant head of ${heads[n]}. Raise the head above ${bottom[cell]}.`);
      }
      entries.set(cell, n);
      status[cell] = FIXED;
      aquifer.head[cell] = heads[n];
    }
    const { first, second } = aquifer.faces;
    const { inner } = aquifer.layout.faces;
    // The budget counts what is exchanged with free cells or through a joint, face by face, as MODFLOW's listing does.
    const supply: Supply = (faceRates, add) => {
      const feed = (face: number, cell: number, other: number, rate: number): void => {
        const entry = entries.get(cell);
        if (entry !== undefined) add(entry, rate, status[other] === FREE || face >= inner);
      };
      for (let face = 0; face < inner + simulation.joints.length; face++) {
        if (status[first[face]] === FIXED) feed(face, first[face], second[face], faceRates[face]);
        if (status[second[face]] === FIXED) feed(face, second[face], first[face], -faceRates[face]);
      }
    };
    return { kind: "boundary", supply };
  },
};
