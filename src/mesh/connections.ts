import type { Triple } from "../model/grid.ts";

/**
 * Which cells meet, with no geometry. A face runs from its `first` cell to its `second`, and its rate is positive that
 * way. The faces between two cells come first, those across periodic sides last among them; then those on the boundary.
 */
export interface Connections {
  readonly cells: number;
  readonly first: Int32Array;
  /** -1 on the boundary. */
  readonly second: Int32Array;
  /** The side of `first` that the face lies on, as in SIDES. */
  readonly side: Uint8Array;
  /** How many faces join two cells. */
  readonly inner: number;
  /** For face `inner + n`: its number on its side of the model. */
  readonly outer: Int32Array;
  /** For each face across a periodic side: how many periods its first cell's side lies beyond its second's. */
  readonly wraps: ReadonlyMap<number, Triple<number>>;
  /** The cell counts, if the cells are numbered as a box. */
  readonly shape?: Triple<number>;
}

/** The first face across a periodic side; `inner` if there is none. */
export function firstWrap({ inner, wraps }: Connections): number {
  return inner - wraps.size;
}

/** Adds to each cell what enters it through the faces, less what leaves. */
export function addInflows({ first, second }: Connections, rates: Float64Array, sums: Float64Array): void {
  for (let face = 0; face < rates.length; face++) {
    sums[first[face]] -= rates[face];
    if (second[face] >= 0) sums[second[face]] += rates[face];
  }
}
