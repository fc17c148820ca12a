import { rockRecord } from "../src/kernels/rock.ts";
import type { Workspace } from "../src/kernels/workspace.ts";
import { type Blocks, blockCount, blockCounts, largestBlock } from "../src/mesh/blocks.ts";
import { product } from "../src/model/grid.ts";
import type { Model } from "../src/model/model.ts";
import { diagonalTensor } from "../src/model/tensor.ts";
import type { Estimate } from "./upscaler.ts";

/** Beyond these, multigrid on one block at a time is faster than elimination. */
const MAX_BANDWIDTH = 100;
const MAX_BAND_ENTRIES = 200_000;

function bandOf(blocks: Blocks): { size: number; width: number } {
  const largest = largestBlock(blocks);
  return { size: product(largest), width: product(largest) / Math.max(...largest) };
}

export function suitsElimination(blocks: Blocks): boolean {
  const { size, width } = bandOf(blocks);
  return width <= MAX_BANDWIDTH && size * width <= MAX_BAND_ENTRIES;
}

/** Kxx, Kyy and Kzz of each block in turn, from two-point flow with sealed sides, solved directly. */
export function sealedBlocks(space: Workspace, model: Model, blocks: Blocks): Float64Array {
  const scratch = space.child();
  const count = blockCount(blocks);
  const [blocksX, blocksY] = blockCounts(blocks);
  const { size, width } = bandOf(blocks);
  const room = size * (2 * width + 3) + 16;
  const chunks = Math.min(count, 8 * space.threads, Math.ceil((count * size * width) / 20_000));
  const grain = Math.ceil(count / chunks);
  const out = scratch.f64(3 * count);
  const [x, y, z] = blocks.map((edges) => scratch.copyI32(edges));
  const work = scratch.reserve(Float64Array, chunks * room);
  space.runInChunks(
    "sealedBlocks",
    count,
    grain,
    rockRecord(scratch, model),
    x,
    y,
    z,
    blocksX,
    blocksY,
    out,
    work,
    room,
    grain,
  );
  const result = out.slice();
  scratch.free();
  return result;
}

export function diagonalEstimates(diagonals: Float64Array): Estimate[] {
  return Array.from({ length: diagonals.length / 3 }, (_, block) => ({
    tensor: diagonalTensor(diagonals.subarray(3 * block, 3 * block + 3)),
  }));
}
