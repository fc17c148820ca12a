import type { Workspace } from "../src/kernels/workspace.ts";
import { type Blocks, blockBox, blockCount, blockCounts, largestBlock } from "../src/mesh/blocks.ts";
import { type Box, crop } from "../src/mesh/window.ts";
import { perAxis } from "../src/model/grid.ts";
import type { Model } from "../src/model/model.ts";
import type { Estimate, Settings, Upscaler } from "./methods/upscaler.ts";

/** Blocks are taken about this many cells at a time, so kernel memory does not limit the size of the model. */
const BATCH_CELLS = 200_000;

/** Boxes of blocks that follow each other in the order of the coarse cells. */
function* batches(blocks: Blocks, cells: number): Generator<Box> {
  const [mx, my, mz] = blockCounts(blocks);
  const [, depth, height] = largestBlock(blocks);
  const rows = Math.max(1, Math.min(my * mz, Math.floor(cells / (blocks[0][mx] * depth * height))));
  const layers = Math.max(1, Math.floor(rows / my));
  for (let k = 0; k < mz; k += layers) {
    for (let j = 0; j < my; j += rows)
      yield { from: [0, j, k], to: [mx, Math.min(my, j + rows), Math.min(mz, k + layers)] };
  }
}

/** Estimates every block, and hands each result to `keep` in the order of the coarse cells. */
export async function estimateEachBlock(
  space: Workspace,
  upscaler: Upscaler,
  model: Model,
  blocks: Blocks,
  settings: Settings,
  keep: (estimate: Estimate, block: number) => void,
): Promise<void> {
  const total = blockCount(blocks);
  const quiet = { ...settings, loud: total === 1, block: true };
  let done = 0;
  for (const { from, to } of batches(blocks, upscaler.coupled ? Infinity : BATCH_CELLS)) {
    const box = { from: perAxis((axis) => blocks[axis][from[axis]]), to: perAxis((axis) => blocks[axis][to[axis]]) };
    const inner = perAxis((axis) => blocks[axis].slice(from[axis], to[axis] + 1).map((edge) => edge - box.from[axis]));
    const part = crop({ ...model, porosity: undefined, poreVolume: undefined, properties: undefined }, box);
    const together = await space.scope((scratch) => upscaler.estimateBlocks?.(scratch, part, inner, quiet));
    for (let block = 0; block < blockCount(inner); block++) {
      const estimate =
        together?.[block] ??
        (await space.scope((scratch) => upscaler.estimate(scratch, crop(part, blockBox(inner, block)), quiet)));
      keep(estimate, done++);
      if (!together || block === 0) await space.task.advance("upscaling blocks", done / total);
    }
  }
}
