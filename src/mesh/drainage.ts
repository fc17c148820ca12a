import type { FaceRates } from "./face-rates.ts";
import { DisjointSets } from "./regions.ts";

/** Faces with numbers below `count`, each between its first cell and a second one, or -1 for the outside. */
export interface Outlets {
  readonly cells: number;
  readonly count: number;
  first(face: number): number;
  second(face: number): number;
  /** Gives the conductance of each face that may have one; a factor of two does not matter. */
  forEach(visit: (face: number, conductance: number) => void): void;
}

export type Drainable = Pick<FaceRates, "add">;

const RANKS = 2048;

/** The faces that conduct, best first to within a factor of two: a counting sort on the exponent. */
function byConductance(outlets: Outlets): Int32Array {
  const ranks = new Uint16Array(outlets.count);
  const starts = new Int32Array(RANKS + 1);
  const value = new Float64Array(1);
  const words = new Uint32Array(value.buffer);
  outlets.forEach((face, conductance) => {
    if (!(conductance > 0)) return;
    value[0] = conductance;
    ranks[face] = RANKS - 1 - (words[1] >>> 20);
    starts[ranks[face] + 1]++;
  });
  for (let n = 1; n <= RANKS; n++) starts[n] += starts[n - 1];
  const sorted = new Int32Array(starts[RANKS]);
  for (let face = 0; face < ranks.length; face++) if (ranks[face]) sorted[starts[ranks[face]]++] = face;
  return sorted;
}

/** A spanning forest of the best-conducting faces, over the cells and one more node for the outside. */
export class DrainageTree {
  /** Cells from the leaves inwards. */
  private readonly order: Int32Array;
  /** For each cell, the face through which it drains and the node beyond that. */
  private readonly outlet: Int32Array;
  private readonly parent: Int32Array;

  constructor(private readonly outlets: Outlets) {
    const outside = outlets.cells;
    const sets = new DisjointSets(outside + 1);
    const degree = new Int32Array(outside + 1);
    // With the exclusive or of a node's faces and of its neighbours, a leaf knows its last face without a list.
    const [faces, neighbours] = [new Int32Array(outside + 1), new Int32Array(outside + 1)];
    for (const face of byConductance(outlets)) {
      const cell = outlets.first(face);
      const beyond = outlets.second(face);
      const other = beyond < 0 ? outside : beyond;
      if (!sets.join(cell, other)) continue;
      degree[cell]++;
      degree[other]++;
      faces[cell] ^= face;
      faces[other] ^= face;
      neighbours[cell] ^= other;
      neighbours[other] ^= cell;
    }
    const order = new Int32Array(outside);
    let length = 0;
    for (let start = 0; start < outside; start++) {
      for (let leaf = start; leaf !== outside && degree[leaf] === 1; leaf = neighbours[leaf]) {
        const parent = neighbours[leaf];
        order[length++] = leaf;
        degree[leaf] = 0;
        degree[parent]--;
        faces[parent] ^= faces[leaf];
        neighbours[parent] ^= leaf;
      }
    }
    this.order = order.subarray(0, length);
    this.outlet = faces;
    this.parent = neighbours;
  }

  /** Makes the rates balance to round-off, by passing each cell's surplus down the tree. Changes both arguments. */
  drain(rates: Drainable, surplus: Float64Array): void {
    for (const leaf of this.order) {
      const face = this.outlet[leaf];
      rates.add(face, this.outlets.first(face) === leaf ? surplus[leaf] : -surplus[leaf]);
      if (this.parent[leaf] < surplus.length) surplus[this.parent[leaf]] += surplus[leaf];
      surplus[leaf] = 0;
    }
  }
}
