// A compartment is a set of cells that flow can cross, and cannot leave.
import { DisjointSets } from "../../src/mesh/regions.ts";
import type { Links } from "../../src/solve/network.ts";

/** The compartment of a cell that is joined to no other. */
export const ALONE = -1;

/** For each cell, the lowest cell that flow can reach from it; or ALONE. */
export function compartmentsOf({ first, second, weight }: Links, cells: number): Int32Array {
  const sets = new DisjointSets(cells);
  const compartmentOf = new Int32Array(cells).fill(ALONE);
  for (let face = 0; face < weight.length; face++) {
    if (!(weight[face] > 0)) continue;
    sets.join(first[face], second[face]);
    compartmentOf[first[face]] = compartmentOf[second[face]] = 0;
  }
  for (let cell = 0; cell < cells; cell++) if (compartmentOf[cell] === 0) compartmentOf[cell] = sets.find(cell);
  return compartmentOf;
}

/** For each fine compartment, the coarse one that holds the most of its blocks, by `sizes`. Both lists are by block. */
export function homesOf(fine: Int32Array, coarse: Int32Array, sizes: Float64Array): Map<number, number> {
  const shares = new Map<number, Map<number, number>>();
  fine.forEach((compartment, block) => {
    if (compartment === ALONE) return;
    const among = shares.get(compartment) ?? new Map<number, number>();
    const home = coarse[block] === ALONE ? block : coarse[block];
    shares.set(compartment, among.set(home, (among.get(home) ?? 0) + sizes[block]));
  });
  return new Map(
    [...shares].map(([compartment, among]) => [compartment, [...among].reduce((a, b) => (b[1] > a[1] ? b : a))[0]]),
  );
}
