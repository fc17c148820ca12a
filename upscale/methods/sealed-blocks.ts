import { BLOCK_BANDS, BLOCK_MARGIN, BLOCK_VECTORS } from "../../src/kernels/binary.generated.ts";
import { rockRecord } from "../../src/kernels/rock.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import { type Blocks, blockCount, blockCounts, largestBlock } from "../../src/mesh/blocks.ts";
import { product } from "../../src/model/grid.ts";
import type { Model } from "../../src/model/model.ts";
import { diagonalTensor } from "../../src/model/tensor.ts";
import type { Estimate } from "./upscaler.ts";

/** Beyond these, multigrid on one block at a time is faster than elimination. */
const MAX_BANDWIDTH = 100;
const MAX_BAND_ENTRIES = 200_000;

/** The most nodes, and the widest band, of any block. */
export interface BandSize {
  readonly size: number;
  readonly width: number;
}

function bandOf(blocks: Blocks): BandSize {
  const largest = largestBlock(blocks);
  return { size: product(largest), width: product(largest) / Math.max(...largest) };
}

export function suitsBand({ size, width }: BandSize): boolean {
  return width <= MAX_BANDWIDTH && size * width <= MAX_BAND_ENTRIES;
}

export function suitsElimination(blocks: Blocks): boolean {
  return suitsBand(bandOf(blocks));
}

/** How many blocks a thread takes at a time, and the scratch of all such chunks with the doubles in each. */
export function eliminationChunks(
  space: Workspace,
  count: number,
  { size, width }: BandSize,
): { grain: number; work: Float64Array; room: number } {
  const room = size * (BLOCK_BANDS * width + BLOCK_VECTORS) + BLOCK_MARGIN;
  const chunks = Math.max(1, Math.min(count, 8 * space.threads, Math.ceil((count * size * width) / 20_000)));
  return { grain: Math.ceil(count / chunks), work: space.reserve(Float64Array, chunks * room), room };
}

/** Kxx, Kyy and Kzz of each block in turn, from two-point flow with sealed sides, solved directly. */
export function sealedBlocks(space: Workspace, model: Model, blocks: Blocks): Float64Array {
  const scratch = space.child();
  const count = blockCount(blocks);
  const [blocksX, blocksY] = blockCounts(blocks);
  const { work, room, grain } = eliminationChunks(scratch, count, bandOf(blocks));
  const out = scratch.f64(3 * count);
  const [x, y, z] = blocks.map((edges) => scratch.copyI32(edges));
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
