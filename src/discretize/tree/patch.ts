// Two blocks a side, all of one level. Rates that run in loops through them change no block's balance, so the least
// energy among those is the paper's local Neumann problem (Schmidt 1995, section 5).
import { factored } from "../tetrahedra/energies.ts";
import type { Block } from "./tree.ts";

/** A rate of 1 or -1 through a side of the block at a place in the patch. */
type Passage = readonly [place: number, side: number, rate: number];
type Loop = readonly Passage[];

/** From the block at a place to the one beside it along the nth axis. */
function step(place: number, n: number): Passage[] {
  const rate = (place >> n) & 1 ? -1 : 1;
  return [
    [place & ~(1 << n), 2 * n + 1, rate],
    [place | (1 << n), 2 * n, rate],
  ];
}

export interface Loops {
  readonly inner: readonly Loop[];
  /** For each side of the patch, those that leave and come back through it. */
  readonly through: readonly (readonly Loop[])[];
}

export function loopsOf(dimensions: number): Loops {
  const places = Array.from({ length: 1 << dimensions }, (_, place) => place);
  const axes = Array.from({ length: dimensions }, (_, n) => n);
  const inner = axes.flatMap((a) =>
    axes
      .slice(a + 1)
      .flatMap((b) =>
        places
          .filter((place) => !(place & ((1 << a) | (1 << b))))
          .map((place) => [
            ...step(place, a),
            ...step(place + (1 << a), b),
            ...step(place + (1 << a) + (1 << b), a),
            ...step(place + (1 << b), b),
          ]),
      ),
  );
  const through = [...axes, ...axes].map((_, side) => {
    const inward = side & 1 ? -1 : 1;
    return axes.flatMap((n) =>
      places
        .filter((place) => n !== side >> 1 && !((place >> n) & 1) && ((place >> (side >> 1)) & 1) === (side & 1))
        .map((place): Loop => [[place, side, inward], ...step(place, n), [place + (1 << n), side, -inward]]),
    );
  });
  return { inner, through };
}

export class Patch {
  private readonly solve: (b: Float64Array) => void;

  /** `masses` are the blocks' matrices of their rates, by their ids. */
  constructor(
    private readonly blocks: readonly Block[],
    private readonly loops: readonly Loop[],
    private readonly masses: readonly Float64Array[],
  ) {
    const sides = blocks[0].faces.length;
    const matrix = new Float64Array(loops.length ** 2);
    for (let i = 0; i < loops.length; i++) {
      for (let j = i; j < loops.length; j++) {
        for (const own of loops[i]) {
          for (const other of loops[j]) {
            if (own[0] !== other[0]) continue;
            matrix[i * loops.length + j] += own[2] * other[2] * masses[blocks[own[0]].id][own[1] * sides + other[1]];
          }
        }
      }
    }
    this.solve = factored(matrix, loops.length);
  }

  /** Adds to `rates`, by face, the loops that lower half their energy less the work of `forces`, by block and side. */
  relax(rates: Float64Array, forces?: Float64Array): void {
    const { blocks, loops, masses } = this;
    const amounts = new Float64Array(loops.length);
    for (let n = 0; n < loops.length; n++) {
      for (const passage of loops[n]) {
        const { id, faces } = blocks[passage[0]];
        const row = passage[1] * faces.length;
        let force = forces ? forces[id * faces.length + passage[1]] : 0;
        for (let side = 0; side < faces.length; side++) force -= masses[id][row + side] * rates[faces[side].id];
        amounts[n] += passage[2] * force;
      }
    }
    this.solve(amounts);
    for (let n = 0; n < loops.length; n++) {
      for (const passage of loops[n]) {
        const face = blocks[passage[0]].faces[passage[1]];
        // An inner face is passed from both of its blocks.
        if (face.outer || passage[1] & 1) rates[face.id] += passage[2] * amounts[n];
      }
    }
  }
}

/** The patch that has a block in its low corner, if all of its blocks are there. */
export function patchAt(block: Block): Block[] | undefined {
  const blocks = [block];
  for (let n = 0; 2 * n < block.faces.length; n++) {
    for (const low of [...blocks]) {
      const next = low.faces[2 * n + 1].blocks[1];
      if (!next) return undefined;
      blocks.push(next);
    }
  }
  return blocks;
}
