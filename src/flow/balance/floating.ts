// Connected regions that nothing ties to a pressure or a head, which is then known only up to a constant.
import type { DisjointSets } from "../../mesh/regions.ts";

export interface Floating {
  /** For each cell, its floating region or -1. */
  readonly regionOf: Int32Array;
  /** The first cell of each. */
  readonly roots: readonly number[];
}

/** The sets with no tied cell, if there are any. Mark as `tied` also the cells that take no part. It is overwritten. */
export function findFloating(sets: DisjointSets, tied: Uint8Array): Floating | undefined {
  for (let cell = 0; cell < tied.length; cell++) if (tied[cell]) tied[sets.find(cell)] = 1;
  const roots: number[] = [];
  let regionOf: Int32Array | undefined;
  for (let cell = 0; cell < tied.length; cell++) {
    const root = sets.find(cell);
    if (tied[root]) continue;
    regionOf ??= new Int32Array(tied.length).fill(-1);
    regionOf[cell] = root === cell ? roots.push(cell) - 1 : regionOf[root];
  }
  return regionOf && { regionOf, roots };
}

/** Shifts the values of each region so that their mean, by `weights` if given, is zero. */
export function removeMeans({ regionOf, roots }: Floating, values: Float64Array, weights?: Float64Array): void {
  const sums = new Float64Array(roots.length);
  const sizes = new Float64Array(roots.length);
  for (let cell = 0; cell < regionOf.length; cell++) {
    if (regionOf[cell] < 0) continue;
    const weight = weights ? weights[cell] : 1;
    sums[regionOf[cell]] += weight * values[cell];
    sizes[regionOf[cell]] += weight;
  }
  for (let cell = 0; cell < regionOf.length; cell++) {
    if (regionOf[cell] >= 0) values[cell] -= sums[regionOf[cell]] / sizes[regionOf[cell]];
  }
}
