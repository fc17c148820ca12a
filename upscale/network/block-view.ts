// A fine flow as the blocks see it: one pressure for each block, and one rate for each pair of them that touch.

import type { Couplings } from "../../src/discretize/couplings.ts";
import { type Blocks, blockCount, blockOfCells } from "../../src/mesh/blocks.ts";
import { kindOf } from "../../src/mesh/kinds.ts";
import { poreVolumes } from "../../src/mesh/volumes.ts";
import type { Model } from "../../src/model/model.ts";
import { BlockPairs } from "./block-pairs.ts";
import { ALONE } from "./compartments.ts";
import { NO_BLOCK, territoriesOf } from "./territories.ts";

export interface BlockFlow {
  readonly pressure: Float64Array;
  /** For each pair of blocks, the rate from the first to the second. */
  readonly rates: Float64Array;
}

/** A cell that conducts only through edited connections still counts, with this share of the mean permeability. */
const LEAST_WEIGHT = 1e-12;

/** Permeability times volume. Fluid enters and leaves a block where it conducts, so that is where its pressure counts. */
function cellWeights({ permeability: { xx, yy, zz } }: Model, volumes: Float64Array): Float64Array {
  const weights = volumes.map((volume, cell) => volume * ((xx[cell] + yy[cell]) / 2 || zz[cell]));
  const least = (LEAST_WEIGHT * weights.reduce((sum, weight) => sum + weight, 0)) / weights.length || 1;
  return weights.map((weight) => weight || least);
}

export class BlockView {
  readonly count: number;
  /** The block that each cell lies in. */
  readonly blockOf: Int32Array;
  /** The block that stands for each cell in the flow, or NO_BLOCK. They differ beside barriers. */
  readonly ownerOf: Int32Array;
  /** See `Territories`. */
  readonly straddling: number;
  /** Each cell's permeability times its volume, and the sums of that over each owner's cells. */
  readonly weights: Float64Array;
  readonly blockWeights: Float64Array;
  /** The fine compartment that each block stands for, or ALONE. */
  readonly compartmentOf: Int32Array;
  readonly pairs: BlockPairs;
  /** For each pair, the sum of the fine transmissibilities between the two. */
  readonly contacts: Float64Array;
  /** The fine faces between two owners, each turned to run from the lower one, with its pair. */
  private readonly crossings: Record<"from" | "to" | "pair", Int32Array> & { readonly weight: Float64Array };

  constructor(model: Model, blocks: Blocks, couplings: Couplings, compartmentOf: Int32Array) {
    const count = blockCount(blocks);
    const blockOf = blockOfCells(blocks);
    const bulk = kindOf(model.grid).volumes();
    const volumes = poreVolumes(model) ?? bulk;
    const { ownerOf, straddling } = territoriesOf({ couplings, compartmentOf, blockOf, blocks: count, volumes });
    this.count = count;
    this.blockOf = blockOf;
    this.ownerOf = ownerOf;
    this.straddling = straddling;
    this.weights = cellWeights(model, bulk);
    this.blockWeights = this.sum(this.weights);
    this.compartmentOf = new Int32Array(count).fill(ALONE);
    for (let cell = 0; cell < ownerOf.length; cell++) {
      if (ownerOf[cell] !== NO_BLOCK) this.compartmentOf[ownerOf[cell]] = compartmentOf[cell];
    }

    const { first, second, weight } = couplings;
    const faces: number[] = [];
    for (let face = 0; face < weight.length; face++) {
      if (weight[face] > 0 && ownerOf[first[face]] !== ownerOf[second[face]]) faces.push(face);
    }
    this.pairs = new BlockPairs(count);
    const [from, to, pair] = [0, 1, 2].map(() => new Int32Array(faces.length));
    this.crossings = { from, to, pair, weight: new Float64Array(faces.length) };
    faces.forEach((face, n) => {
      const forward = ownerOf[first[face]] < ownerOf[second[face]];
      from[n] = forward ? first[face] : second[face];
      to[n] = forward ? second[face] : first[face];
      pair[n] = this.pairs.add(ownerOf[from[n]], ownerOf[to[n]]);
      this.crossings.weight[n] = weight[face];
    });
    this.contacts = new Float64Array(this.pairs.count);
    for (let n = 0; n < faces.length; n++) this.contacts[pair[n]] += weight[faces[n]];
  }

  /** The sum of a cell array over the cells that each block stands for. */
  sum(values: ArrayLike<number>): Float64Array {
    const { ownerOf } = this;
    const sums = new Float64Array(this.count);
    for (let cell = 0; cell < ownerOf.length; cell++)
      if (ownerOf[cell] !== NO_BLOCK) sums[ownerOf[cell]] += values[cell];
    return sums;
  }

  /** Shares each block's rate among its cells, by their weights. */
  spread(rates: Float64Array, source: Float64Array): Float64Array {
    const { ownerOf, weights } = this;
    const perWeight = rates.map((rate, block) => rate && rate / this.blockWeights[block]);
    for (let cell = 0; cell < ownerOf.length; cell++) {
      source[cell] = ownerOf[cell] === NO_BLOCK ? 0 : weights[cell] * perWeight[ownerOf[cell]];
    }
    return source;
  }

  observe(fine: Float64Array): BlockFlow {
    const { ownerOf, weights, blockWeights } = this;
    const sums = new Float64Array(this.count);
    for (let cell = 0; cell < ownerOf.length; cell++) {
      if (ownerOf[cell] !== NO_BLOCK) sums[ownerOf[cell]] += weights[cell] * fine[cell];
    }
    const { from, to, pair, weight } = this.crossings;
    const rates = new Float64Array(this.pairs.count);
    for (let n = 0; n < pair.length; n++) rates[pair[n]] += weight[n] * (fine[from[n]] - fine[to[n]]);
    return { pressure: sums.map((sum, block) => sum / blockWeights[block] || 0), rates };
  }
}
