// Each candidate is the energy of continuous pressures that meet the boundary conditions, so the least is a bound too.
import { TooLargeError } from "../../src/kernels/heap.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import { type Blocks, blockCount, blockCounts, blockIndex, largestBlock } from "../../src/mesh/blocks.ts";
import { AXES, type Axis, extent, type Grid, perAxis, strides } from "../../src/model/grid.ts";
import { diagonalOf, type Model } from "../../src/model/model.ts";
import { cellTensor, diagonalTensor, type Tensor } from "../../src/model/tensor.ts";
import { blockMeans, cutBlocks, planeMeans } from "./directional-means.ts";
import { blockTensors, closeBlocks } from "./multigrid.ts";
import { bestCombination, papersTensor } from "./multigrid-products.ts";
import type { Boundary } from "./upscaler.ts";

/** In each cell, the slope of the pressure that varies along one axis only and has the least energy. */
function planeSlopes({ grid, permeability }: Model, blocks: Blocks, axis: Axis, bounds: Float64Array): Float64Array {
  const { parts } = cutBlocks(grid, blocks, [axis]);
  const planes = blockMeans(grid, parts, diagonalOf(permeability)[axis]);
  const [ofBlock, ofPlane] = [blocks, parts].map((edges) => {
    const [[x, y, z], [, row, layer]] = [edges.map(blockIndex), strides(blockCounts(edges))];
    return (i: number, j: number, k: number): number => x[i] + row * y[j] + layer * z[k];
  });
  const [nx, ny, nz] = grid.cells;
  const slopes = new Float64Array(nx * ny * nz);
  for (let k = 0, cell = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) {
      // An impermeable plane takes the whole drop at no cost.
      for (let i = 0; i < nx; i++) slopes[cell++] = bounds[ofBlock(i, j, k)] / planes[ofPlane(i, j, k)] || 0;
    }
  }
  return slopes;
}

/** The plane bound of Cardwell and Parsons (1945), with the products between its pressures off the diagonal. */
function planeTensors(model: Model, blocks: Blocks): Tensor[] {
  const { grid, permeability: k } = model;
  const bounds = perAxis((axis) => planeMeans(grid, blocks, diagonalOf(k)[axis], axis));
  const between = (a: Axis, b: Axis, off?: Float64Array): Float64Array | undefined => {
    if (!off) return undefined;
    const [first, second] = [a, b].map((axis) => planeSlopes(model, blocks, axis, bounds[axis]));
    for (let cell = 0; cell < off.length; cell++) first[cell] *= off[cell] * second[cell];
    return blockMeans(grid, blocks, first);
  };
  const [xx, yy, zz] = bounds;
  const field = { xx, yy, zz, xy: between(0, 1, k.xy), xz: between(0, 2, k.xz), yz: between(1, 2, k.yz) };
  return Array.from({ length: blockCount(blocks) }, (_, block) => cellTensor(field, block));
}

/** The determinant over the axes that conduct, as a logarithm so that it cannot underflow. */
export function logDeterminant(k: Tensor): number {
  const correlation = (i: number, j: number): number => k[3 * i + j] / Math.sqrt(k[4 * i]) / Math.sqrt(k[4 * j]) || 0;
  const [a, b, c] = [correlation(0, 1), correlation(0, 2), correlation(1, 2)];
  const shape = Math.max(0, 1 + 2 * a * b * c - a * a - b * b - c * c);
  return Math.log(shape) + Math.log(k[0] || 1) + Math.log(k[4] || 1) + Math.log(k[8] || 1);
}

function tightest(candidates: readonly Tensor[], boundary: Boundary): Tensor {
  if (boundary === "sealed") return diagonalTensor(perAxis((a) => Math.min(...candidates.map((k) => k[4 * a]))));
  // The least of each entry would be no bound in other directions.
  return candidates.reduce((best, k) => (logDeterminant(k) < logDeterminant(best) ? k : best));
}

function hasEqualWidths({ spacing }: Grid, axes: readonly Axis[]): boolean {
  return axes.every((axis) => spacing[axis].every((width) => Math.abs(width / spacing[axes[0]][0] - 1) < 1e-9));
}

/** Orders in which to halve one axis at a time: those that gain enough on SPE10 to be worth their time. */
function ordersFor(grid: Grid, axes: readonly Axis[], boundary: Boundary): Axis[][] {
  const size = extent(grid);
  const thinFirst = axes.toSorted((a, b) => size[a] / grid.cells[a] - size[b] / grid.cells[b]);
  if (boundary === "linear") return [];
  if (axes.length < 3) return [thinFirst];
  return boundary === "sealed" ? [thinFirst, thinFirst.toReversed()] : [thinFirst.toReversed()];
}

/** An upper bound on each block's tensor; with sealed sides, on its diagonal. */
export async function upperBounds(
  space: Workspace,
  model: Model,
  blocks: Blocks,
  boundary: Boundary,
): Promise<Tensor[]> {
  const largest = largestBlock(blocks);
  const axes = AXES.filter((axis) => largest[axis] > 1);
  // Black box coarsening is at its best on square cells in a plane.
  const plain = axes.length < 3 && hasEqualWidths(model.grid, axes);
  const candidates = [await blockTensors(space, model, blocks, boundary, plain ? papersTensor : bestCombination)];
  if (!plain && boundary !== "linear") candidates.push(planeTensors(model, blocks));
  try {
    for (const order of plain ? [] : ordersFor(model.grid, axes, boundary)) {
      candidates.push(await blockTensors(space, model, blocks, boundary, bestCombination, order));
    }
  } catch (error) {
    if (!(error instanceof TooLargeError)) throw error;
    space.task.warn("Memory did not allow coarsening one axis at a time. The bounds hold, but may be further apart.");
  }
  const best = candidates[0].map((_, block) =>
    tightest(
      candidates.map((tensors) => tensors[block]),
      boundary,
    ),
  );
  return closeBlocks(space, model, blocks, boundary, best);
}
