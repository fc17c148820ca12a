import { coarsenToBlocks } from "../../src/discretize/element-coarsening.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import { type Blocks, blockBox, blockCount, wholeGrid } from "../../src/mesh/blocks.ts";
import { isPlainBox } from "../../src/mesh/kinds.ts";
import { hasBarriers } from "../../src/mesh/regions.ts";
import { crop } from "../../src/mesh/window.ts";
import type { Axis } from "../../src/model/grid.ts";
import { type Model, mapPermeability } from "../../src/model/model.ts";
import { cellTensor, type Tensor } from "../../src/model/tensor.ts";
import { blockMeans } from "./directional-means.ts";
import { mappedTensor } from "./multigrid-mapped.ts";
import { papersTensor, productsOf } from "./multigrid-products.ts";
import { closeAxes, throughPaths } from "./through-path.ts";
import type { Boundary, Estimate, Upscaler } from "./upscaler.ts";

/** An upper bound for each block, which `read` takes from its coarse element matrix. */
export function blockTensors(
  space: Workspace,
  model: Model,
  blocks: Blocks,
  boundary: Boundary,
  read: typeof papersTensor,
  order?: readonly Axis[],
): Promise<Tensor[]> {
  return space.scope(async (scratch) => {
    const elements = await coarsenToBlocks(scratch, model, blocks, boundary, order);
    const means = mapPermeability(model.permeability, (k) => blockMeans(model.grid, blocks, k));
    return Array.from({ length: blockCount(blocks) }, (_, block) =>
      read(productsOf(elements, block, cellTensor(means, block)), boundary),
    );
  });
}

/** Sets each block's tensor to exactly 0 along the axes on which it has no through path. */
export function closeBlocks(
  space: Workspace,
  model: Model,
  blocks: Blocks,
  boundary: Boundary,
  tensors: Tensor[],
): Tensor[] {
  if (!hasBarriers(model)) return tensors;
  return tensors.map((tensor, n) => closeAxes(tensor, throughPaths(space, crop(model, blockBox(blocks, n)), boundary)));
}

async function estimateBlocks(space: Workspace, model: Model, blocks: Blocks, boundary: Boundary): Promise<Estimate[]> {
  space.task.warn(
    "The multigrid tensor is an upper bound. On rock of high contrast it can be many times too large, above all across layers.",
  );
  const tensors = await blockTensors(space, model, blocks, boundary, papersTensor);
  return closeBlocks(space, model, blocks, boundary, tensors).map((tensor) => ({ tensor, upper: tensor }));
}

/** The tensor of Moulton, Dendy and Hyman (1998), with no flow solve. */
export const multigrid: Upscaler = {
  takes: ["boundary", "refine"],
  boundary: "periodic",
  anyGrid: true,
  anyShape: true,
  fullTensor: () => true,
  async estimate(space, model, { boundary }) {
    if (isPlainBox(model)) return (await estimateBlocks(space, model, wholeGrid(model.grid), boundary))[0];
    const tensor = await mappedTensor(space, model, boundary);
    space.task.warn(
      "The multigrid tensor is no proven bound on this grid. On rock of high contrast it can be many times too large, above all across layers.",
    );
    return { tensor };
  },
  estimateBlocks: async (space, model, blocks, { boundary }) =>
    isPlainBox(model) ? estimateBlocks(space, model, blocks, boundary) : undefined,
};
