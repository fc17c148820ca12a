// What a coarse model should reproduce of a fine solution.
import { type Blocks, blockCount, integrateBlocks } from "../../src/mesh/blocks.ts";
import type { FaceRates } from "../../src/mesh/face-rates.ts";
import { kindOf } from "../../src/mesh/kinds.ts";
import type { Axis } from "../../src/model/grid.ts";
import { diagonalOf, type Model } from "../../src/model/model.ts";

/** The rate out of each block through each of its six sides, across faults too. */
export type SideRates = Float64Array;

export function sideRates(blocks: Blocks, rates: FaceRates | undefined): SideRates {
  return rates?.outOfBlocks(blocks) ?? new Float64Array(6 * blockCount(blocks));
}

/** A value for each block from those on its low and high sides across an axis. */
export function fromSides(axis: Axis, values: SideRates, combine: (low: number, high: number) => number): Float64Array {
  return new Float64Array(values.length / 6).map((_, block) =>
    combine(values[6 * block + 2 * axis], values[6 * block + 2 * axis + 1]),
  );
}

/** For each block, its mean velocity along an axis over its mean gradient, per unit of conducting volume; or NaN. */
export function velocityOverGradient(
  { grid, permeability }: Model,
  blocks: Blocks,
  axis: Axis,
  rates: FaceRates,
): Float64Array {
  const k = diagonalOf(permeability)[axis];
  const kind = kindOf(grid);
  const volumes = kind.volumes();
  const velocity = rates.throughCells(axis);
  const gradient = new Float64Array(velocity.length);
  for (let cell = 0; cell < velocity.length; cell++) {
    if (velocity[cell] === 0) continue;
    velocity[cell] *= kind.width(cell, axis) / volumes[cell];
    if (k[cell] > 0) gradient[cell] = velocity[cell] / k[cell];
  }
  const gradients = integrateBlocks(grid, blocks, gradient);
  return integrateBlocks(grid, blocks, velocity).map((total, block) => total / gradients[block]);
}
