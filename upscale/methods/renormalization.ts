import type { Workspace } from "../../src/kernels/workspace.ts";
import { type Blocks, blockCount, coarseGrid, pairCells, wholeGrid } from "../../src/mesh/blocks.ts";
import { cellCount } from "../../src/model/grid.ts";
import type { Model } from "../../src/model/model.ts";
import { diagonalEstimates, sealedBlocks } from "./sealed-blocks.ts";
import type { Estimate, Upscaler } from "./upscaler.ts";

function renormalize(space: Workspace, model: Model, wanted: Blocks): Estimate[] {
  const { pairs, blocks } = pairCells(wanted);
  const diagonals = sealedBlocks(space, model, pairs);
  const grid = coarseGrid(model.grid, pairs);
  if (cellCount(grid) === blockCount(blocks)) return diagonalEstimates(diagonals);
  const [xx, yy, zz] = [0, 1, 2].map((axis) =>
    new Float64Array(cellCount(grid)).map((_, cell) => diagonals[3 * cell + axis]),
  );
  return renormalize(space, { grid, permeability: { xx, yy, zz } }, blocks);
}

/** King (1989): each group of 2×2×2 cells becomes one by solving its resistor network, again and again. */
export const renormalization: Upscaler = {
  takes: ["refine"],
  fullTensor: () => false,
  estimate: (space, model) => renormalize(space, model, wholeGrid(model.grid))[0],
  estimateBlocks: async (space, model, blocks) => renormalize(space, model, blocks),
};
