import { splitBox } from "../box-stencils.ts";
import type { Coarsening } from "../parts.ts";

/** The coarse index of every second unknown, from `first` on. */
export function everySecond(index: number, first: 0 | 1): number {
  return index % 2 === first ? index >> 1 : -1;
}

/** Keeps the unknowns 0, 2, 4, ... along each axis: for nodes that lie on the boundary. */
export const evenVertices: Coarsening = (operator) => splitBox(operator, (index) => everySecond(index, 0));

/** Keeps 1, 3, 5, ...: for nodes inside a boundary of fixed values. */
export const oddVertices: Coarsening = (operator) => splitBox(operator, (index) => everySecond(index, 1));

/** Merges cells in pairs along each axis. The last of an odd number stays alone. */
export const cells: Coarsening = (operator) => splitBox(operator, (index) => index >> 1);
