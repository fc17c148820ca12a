// Which cells each block stands for in the flow. A block has one pressure, so it cannot stand for both sides of a barrier.
// It keeps its largest piece, and hands the others to the neighbours that they are open to. That moves every seal to a
// face between blocks, and keeps each compartment whole.
import type { Couplings } from "../../src/discretize/couplings.ts";
import { DisjointSets } from "../../src/mesh/regions.ts";
import { ALONE } from "./compartments.ts";

/** A face whose multipliers and edits leave less than this share of its transmissibility is a barrier. */
export const BARRIER = 0.05;
/** A piece with less than this share of the largest one's volume stays in its block, if both lie in one compartment. */
const SMALL_PIECE = 0.1;

/** The owner of a cell in a pocket that has no block of its own. */
export const NO_BLOCK = -1;

export interface Division {
  readonly couplings: Couplings;
  readonly compartmentOf: Int32Array;
  /** The block that each cell lies in. */
  readonly blockOf: Int32Array;
  readonly blocks: number;
  /** Of each cell's pores, or of its rock. */
  readonly volumes: Float64Array;
}

function isOpen({ weight, bare }: Couplings, face: number): boolean {
  return weight[face] > (bare ? BARRIER * bare[face] : 0);
}

/** For each cell, the lowest cell that it reaches inside its block without passing a barrier. */
function piecesOf({ couplings, blockOf }: Division): Int32Array {
  const { first, second } = couplings;
  const sets = new DisjointSets(blockOf.length);
  for (let face = 0; face < first.length; face++) {
    if (blockOf[first[face]] === blockOf[second[face]] && isOpen(couplings, face)) sets.join(first[face], second[face]);
  }
  return blockOf.map((_, cell) => sets.find(cell));
}

/** For each block, its largest piece, and of those that reach another block if there are any; -1 if nothing conducts. */
function mainPieces(division: Division, pieceOf: Int32Array, sizes: Float64Array): Int32Array {
  const { compartmentOf, blockOf, blocks } = division;
  const spreads = new Uint8Array(blockOf.length);
  for (let cell = 0; cell < blockOf.length; cell++) {
    const compartment = compartmentOf[cell];
    if (compartment !== ALONE && blockOf[compartment] !== blockOf[cell]) spreads[compartment] = 1;
  }
  // Of two pieces that differ only by round-off the first is kept, so that neighbouring blocks choose alike.
  const beats = (a: number, b: number): boolean =>
    (spreads[compartmentOf[a]] - spreads[compartmentOf[b]] || sizes[a] - (1 + 1e-9) * sizes[b]) > 0;
  const main = new Int32Array(blocks).fill(-1);
  for (let piece = 0; piece < blockOf.length; piece++) {
    if (pieceOf[piece] !== piece || compartmentOf[piece] === ALONE) continue;
    const block = blockOf[piece];
    if (main[block] < 0 || beats(piece, main[block])) main[block] = piece;
  }
  return main;
}

/** Gives each piece that has no owner that of the piece to which it has its best face, until no more can be reached. */
function adopt(
  { first, second, weight }: Couplings,
  faces: readonly number[],
  pieceOf: Int32Array,
  owners: Int32Array,
): void {
  for (let waiting = faces; ; ) {
    const offers = new Map<number, { weight: number; owner: number }>();
    waiting = waiting.filter((face) => {
      const [a, b] = [pieceOf[first[face]], pieceOf[second[face]]];
      const [orphan, owner] = owners[a] === NO_BLOCK ? [a, owners[b]] : [b, owners[a]];
      if (owners[orphan] !== NO_BLOCK) return false;
      if (owner === NO_BLOCK) return true;
      if (weight[face] > (offers.get(orphan)?.weight ?? 0)) offers.set(orphan, { weight: weight[face], owner });
      return false;
    });
    if (offers.size === 0) return;
    for (const [piece, { owner }] of offers) owners[piece] = owner;
  }
}

export interface Territories {
  /** For each cell, the block that stands for it; or NO_BLOCK. */
  readonly ownerOf: Int32Array;
  /** The share of the volume that no neighbour could take, and so has one pressure with rock beyond a barrier. */
  readonly straddling: number;
}

export function territoriesOf(division: Division): Territories {
  const { couplings, compartmentOf, blockOf, volumes } = division;
  const pieceOf = piecesOf(division);
  const sizes = new Float64Array(blockOf.length);
  for (let cell = 0; cell < blockOf.length; cell++) sizes[pieceOf[cell]] += volumes[cell];
  const main = mainPieces(division, pieceOf, sizes);
  const owners = new Int32Array(blockOf.length).fill(NO_BLOCK);
  const settle = (largest: number): void => {
    for (let piece = 0; piece < blockOf.length; piece++) {
      const kept = main[blockOf[piece]];
      if (pieceOf[piece] !== piece || owners[piece] !== NO_BLOCK || kept < 0) continue;
      const stays =
        piece === kept || (compartmentOf[piece] === compartmentOf[kept] && !(sizes[piece] > largest * sizes[kept]));
      if (stays) owners[piece] = blockOf[piece];
    }
  };
  settle(SMALL_PIECE);

  const { first, second, weight } = couplings;
  const loose: number[] = [];
  for (let face = 0; face < weight.length; face++) {
    const a = pieceOf[first[face]];
    const b = pieceOf[second[face]];
    if (a !== b && weight[face] > 0 && (owners[a] === NO_BLOCK || owners[b] === NO_BLOCK)) loose.push(face);
  }
  adopt(
    couplings,
    loose.filter((face) => isOpen(couplings, face)),
    pieceOf,
    owners,
  );
  const stranded = sizes.reduce(
    (sum, size, piece) =>
      size > 0 && owners[piece] === NO_BLOCK && compartmentOf[piece] === compartmentOf[main[blockOf[piece]]]
        ? sum + size
        : sum,
    0,
  );
  settle(Infinity);
  adopt(couplings, loose, pieceOf, owners);
  const straddling = stranded / sizes.reduce((sum, size) => sum + size, 0) || 0;
  return { ownerOf: pieceOf.map((piece) => owners[piece]), straddling };
}
