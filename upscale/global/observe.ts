// What a coarse model should reproduce of a fine solution.
import type { FaceFluxes } from "../../src/discretize/scheme.ts";
import { type Blocks, blockCounts, blockIndex, integrateBlocks } from "../../src/mesh/blocks.ts";
import { cellVolumes } from "../../src/mesh/volumes.ts";
import { type Axis, type Grid, perAxis, product, strides, type Triple } from "../../src/model/grid.ts";
import { diagonalOf, type Model } from "../../src/model/model.ts";
import { faceShape, forEachRow } from "../../src/model/sides.ts";

/** Sums values on the fine faces across an axis over the faces of the blocks. */
export function sumOverBlockFaces({ cells }: Grid, blocks: Blocks, axis: Axis, values: Float64Array): Float64Array {
  const [shape, coarseShape] = [faceShape(cells, axis), faceShape(blockCounts(blocks), axis)];
  const [x, y, z] = perAxis((along) =>
    along === axis
      ? Int32Array.from({ length: shape[axis] }, (_, edge) => blocks[axis].indexOf(edge))
      : blockIndex(blocks[along]),
  );
  const sums = new Float64Array(product(coarseShape));
  for (let k = 0; k < shape[2]; k++) {
    for (let j = 0; j < shape[1]; j++) {
      if (y[j] < 0 || z[k] < 0) continue;
      const [row, coarseRow] = [shape[0] * (j + shape[1] * k), coarseShape[0] * (y[j] + coarseShape[1] * z[k])];
      for (let i = 0; i < shape[0]; i++) if (x[i] >= 0) sums[coarseRow + x[i]] += values[row + i];
    }
  }
  return sums;
}

export function blockFluxes(grid: Grid, blocks: Blocks, fluxes: FaceFluxes): FaceFluxes {
  return perAxis((axis) => sumOverBlockFaces(grid, blocks, axis, fluxes[axis]));
}

/** A value for each cell from those on its low and high faces across an axis. */
export function fromFaces(
  grid: Grid,
  axis: Axis,
  values: Float64Array,
  combine: (low: number, high: number) => number,
): Float64Array {
  const step = strides(faceShape(grid.cells, axis))[axis];
  const result = new Float64Array(product(grid.cells));
  forEachRow(grid, (cell, faces: Triple<number>) => {
    for (let i = 0; i < grid.cells[0]; i++)
      result[cell + i] = combine(values[faces[axis] + i], values[faces[axis] + i + step]);
  });
  return result;
}

/** For each block, its mean velocity along an axis over its mean gradient, per unit of conducting volume; or NaN. */
export function velocityOverGradient(
  { grid, permeability }: Model,
  blocks: Blocks,
  axis: Axis,
  fluxes: FaceFluxes,
): Float64Array {
  const k = diagonalOf(permeability)[axis];
  const volumes = cellVolumes(grid);
  const stride = strides(grid.cells)[axis];
  const velocity = fromFaces(grid, axis, fluxes[axis], (low, high) => low + high);
  const gradient = new Float64Array(velocity.length);
  for (let cell = 0; cell < velocity.length; cell++) {
    if (volumes[cell] === 0) continue;
    velocity[cell] *= grid.spacing[axis][Math.floor(cell / stride) % grid.cells[axis]] / volumes[cell];
    if (k[cell] > 0) gradient[cell] = velocity[cell] / k[cell];
  }
  const gradients = integrateBlocks(grid, blocks, gradient);
  return integrateBlocks(grid, blocks, velocity).map((total, block) => total / gradients[block]);
}
