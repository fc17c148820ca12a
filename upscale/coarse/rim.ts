import { blockBox, blockCounts, integrateBlocks } from "../../src/mesh/blocks.ts";
import { type Box, crop } from "../../src/mesh/window.ts";
import { AXES, type Axis, perAxis, position, strides } from "../../src/model/grid.ts";
import { DIAGONAL, type Model } from "../../src/model/model.ts";
import type { Estimate } from "../methods/upscaler.ts";
import type { Coarsening } from "./coarsening.ts";
import type { TensorField } from "./tensor-field.ts";

/** The first and the last slice of a box, across an axis, that hold an active cell. */
function activeSlices({ grid, active }: Model, { from, to }: Box, axis: Axis): [number, number] {
  const [, row, layer] = strides(grid.cells);
  const slices: [number, number] = [Infinity, -Infinity];
  for (let k = from[2]; k < to[2]; k++) {
    for (let j = from[1]; j < to[1]; j++) {
      for (let i = from[0]; i < to[0]; i++) {
        if (active?.[i + row * j + layer * k] === 0) continue;
        slices[0] = Math.min(slices[0], [i, j, k][axis]);
        slices[1] = Math.max(slices[1], [i, j, k][axis]);
      }
    }
  }
  return slices;
}

/**
 * No flow crosses a block on the model's outline, since its outer cells are inactive. A permeability of 0 would cut off
 * the rest, so along that axis the block is solved again without its inactive rim.
 */
export async function openRim(
  { rock, blocks }: Coarsening,
  field: TensorField,
  estimate: (part: Model) => Promise<Estimate>,
): Promise<void> {
  if (!rock.active) return;
  const counts = blockCounts(blocks);
  const filled = integrateBlocks(rock.grid, blocks, rock.active);
  const bare = { ...rock, porosity: undefined, properties: undefined };
  for (const axis of AXES) {
    const values = field[DIAGONAL[axis]];
    const stride = strides(counts)[axis];
    for (let block = 0; block < values.length; block++) {
      if (values[block] > 0 || filled[block] === 0) continue;
      const at = position(counts, block)[axis];
      const rockBefore = at > 0 && filled[block - stride] > 0;
      const rockAfter = at < counts[axis] - 1 && filled[block + stride] > 0;
      if (rockBefore === rockAfter) continue;
      const box = blockBox(blocks, block);
      const [first, last] = activeSlices(rock, box, axis);
      const from = perAxis((along) => (along === axis && rockAfter ? first : box.from[along]));
      const to = perAxis((along) => (along === axis && rockBefore ? last + 1 : box.to[along]));
      if (to[axis] - from[axis] === box.to[axis] - box.from[axis]) continue;
      // Inactive rock conducts nothing, so the block's value is the smaller by the rim's share.
      const share = (to[axis] - from[axis]) / (box.to[axis] - box.from[axis]);
      values[block] = share * (await estimate(crop(bare, { from, to }))).tensor[4 * axis];
    }
  }
}
