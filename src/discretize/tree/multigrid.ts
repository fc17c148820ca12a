// Multigrid for Raviart-Thomas rates on a tree, with prolongations that follow the rock (Schmidt 1995, sections 6 to
// 11, without storage). Every correction keeps each block's balance, and none raises the energy.
import { product } from "../../model/grid.ts";
import { mapEigenvalues, type Tensor } from "../../model/tensor.ts";
import { type Loops, loopsOf, Patch, patchAt } from "./patch.ts";
import { type Block, type Face, isCoarse, type Tree } from "./tree.ts";

/** A leaf's tensor, which must be positive definite, and its inverse; nothing for a leaf that conducts nothing. */
export type Rock = (leaf: Block) => readonly [Tensor, Tensor] | undefined;

export function withInverse(k: Tensor): readonly [Tensor, Tensor] {
  return [k, mapEigenvalues(k, (value) => 1 / value)];
}

/** The matrix of a leaf's rates, whose form is the integral of u · K⁻¹ u. */
function massOf({ axes }: Tree, { size }: Block, inverse?: Tensor): Float64Array {
  const sides = 2 * axes.length;
  return new Float64Array(sides * sides).map((_, entry) => {
    const [i, j] = [Math.floor(entry / sides), entry % sides];
    const [a, b] = [axes[i >> 1], axes[j >> 1]];
    const share = a !== b ? 4 : i === j ? 3 : 6;
    return inverse ? (inverse[3 * a + b] * size[a] * size[b]) / (share * product(size)) : 0;
  });
}

/** The rates through a block's inner faces that give its sons equal shares of its surplus, along a chain of them. */
function passOn(sons: readonly Block[], rates: Float64Array): void {
  const surplus = sons.map(({ faces }) =>
    faces.reduce((sum, { id }, side) => sum + (side & 1 ? -rates[id] : rates[id]), 0),
  );
  const mean = surplus.reduce((sum, value) => sum + value) / sons.length;
  for (let place = sons.length - 1; place > 0; place--) {
    const n = Math.floor(Math.log2(place));
    rates[sons[place].faces[2 * n].id] -= surplus[place] - mean;
    surplus[place - (1 << n)] += surplus[place] - mean;
  }
}

/** The inner rates of the block's own Raviart-Thomas function. */
export function interpolateInside({ faces, sons = [] }: Block, rates: Float64Array): void {
  for (const [place, son] of sons.entries()) {
    for (let n = 0; 2 * n < faces.length; n++) {
      if ((place >> n) & 1)
        rates[son.faces[2 * n].id] = (rates[faces[2 * n].id] + rates[faces[2 * n + 1].id]) / sons.length;
    }
  }
}

export class TreeMultigrid {
  /** For each block, by its id. That of a refined block is the Galerkin product of its sons'. */
  readonly masses: Float64Array[] = [];
  /** For each refined block and each of its sides: the rates through all sides of its sons, from a rate of 1. */
  private readonly prolongations: Float64Array[][] = [];
  private readonly patches: Patch[][];
  private readonly sides: number;

  /** Unless `weighted`, the prolongations are those of uniform rock. */
  constructor(
    private readonly tree: Tree,
    private readonly rock: Rock,
    private readonly weighted = true,
  ) {
    this.sides = 2 * tree.axes.length;
    const loops = loopsOf(tree.axes.length);
    const rates = new Float64Array(tree.faceCount);
    for (const blocks of tree.levels.toReversed()) {
      for (const block of blocks) {
        this.masses[block.id] = block.sons ? this.coarsen(block, loops, rates) : massOf(tree, block, rock(block)?.[1]);
      }
    }
    this.patches = tree.levels.map((blocks, level) =>
      (level === 0 ? [] : blocks).flatMap((block) => {
        const own = patchAt(block);
        if (!own) return [];
        const held = loops.through.filter((_, side) => own[side & 1 ? own.length - 1 : 0].faces[side].outer === "held");
        return new Patch(own, held.length > 0 ? [...loops.inner, ...held.flat()] : loops.inner, this.masses);
      }),
    );
  }

  /**
   * One V(0, 1) cycle. `forces` has a value for each side of each block, of which those of the leaves are given.
   * `solveBase` sets the rates through the base grid's faces from the forces on its blocks. Returns the correction.
   */
  async cycle(forces: Float64Array, solveBase: (rates: Float64Array) => Promise<void> | void): Promise<Float64Array> {
    const { levels, faceCount } = this.tree;
    const { sides } = this;
    for (const blocks of levels.toReversed()) {
      for (const { id, sons } of blocks) {
        for (let side = 0; sons && side < sides; side++) {
          const weights = this.prolongations[id][side];
          let sum = 0;
          for (let n = 0; n < weights.length; n++) sum += weights[n] * forces[sons[0].id * sides + n];
          forces[id * sides + side] = sum;
        }
      }
    }
    const rates = new Float64Array(faceCount);
    await solveBase(rates);
    for (const [level, blocks] of levels.entries()) {
      for (const patch of this.patches[level]) patch.relax(rates, forces);
      for (const block of blocks) if (block.sons) this.prolong(block, rates);
    }
    return rates;
  }

  /** The rates through the sides of a block's sons, one son after another, when one of its own sides passes 1. */
  prolongationOf(block: Block, side: number): Float64Array {
    return this.prolongations[block.id][side];
  }

  private prolong({ id, faces, sons = [] }: Block, rates: Float64Array): void {
    const { sides } = this;
    for (let n = 0; n < sons.length * sides; n++) {
      let rate = 0;
      for (let side = 0; side < sides; side++) rate += this.prolongations[id][side][n] * rates[faces[side].id];
      rates[sons[Math.floor(n / sides)].faces[n % sides].id] = rate;
    }
  }

  /** The integral over a face of the permeability across it, which is the harmonic mean of its two sides' (11.5b). */
  private ease(face: Face, n: number): number {
    if (isCoarse(face)) return (face.sons as Face[]).reduce((sum, son) => sum + this.ease(son, n), 0);
    const axis = this.tree.axes[n];
    const across = (block: Block, high: number): number => {
      if (!block.sons) return ((this.rock(block)?.[0][4 * axis] ?? 0) * product(block.size)) / block.size[axis];
      return block.sons.reduce((sum, son, place) => sum + (((place >> n) & 1) === high ? across(son, high) : 0), 0);
    };
    const eases = face.blocks.flatMap((block, after) => (block ? across(block, 1 - after) : []));
    return eases.length / eases.reduce((sum, value) => sum + 1 / value, 0);
  }

  /** Finds a block's prolongations, and returns its matrix. `rates` are zeros, and are left so. */
  private coarsen(block: Block, loops: Loops, rates: Float64Array): Float64Array {
    const { sides, masses } = this;
    const sons = block.sons as Block[];
    const patch = new Patch(sons, loops.inner, masses);
    const ids = sons.flatMap(({ faces }) => faces.map(({ id }) => id));
    const columns = block.faces.map((face, side) => {
      const parts = face.sons as Face[];
      const eases = parts.map((son) => (this.weighted && isCoarse(face) ? this.ease(son, side >> 1) : 1));
      const total = eases.reduce((sum, value) => sum + value);
      for (const [n, son] of parts.entries()) rates[son.id] = eases[n] / total;
      if (this.weighted) {
        passOn(sons, rates);
        patch.relax(rates);
      } else {
        rates[face.id] = 1;
        interpolateInside(block, rates);
        rates[face.id] = 0;
      }
      const column = Float64Array.from(ids, (id) => rates[id]);
      for (const id of ids) rates[id] = 0;
      return column;
    });
    this.prolongations[block.id] = columns;
    const mass = new Float64Array(sides * sides);
    for (let i = 0; i < sides; i++) {
      for (let n = 0; n < ids.length; n++) {
        const first = n - (n % sides);
        const own = masses[sons[first / sides].id];
        let force = 0;
        for (let side = 0; side < sides; side++) force += own[(n - first) * sides + side] * columns[i][first + side];
        for (let j = 0; j < sides; j++) mass[i * sides + j] += force * columns[j][n];
      }
    }
    return mass;
  }
}
