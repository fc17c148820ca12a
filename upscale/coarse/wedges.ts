import type { Workspace } from "../../src/kernels/workspace.ts";
import { integrateBlocks } from "../../src/mesh/blocks.ts";
import { isRectilinear } from "../../src/mesh/kinds.ts";
import { meshOf } from "../../src/mesh/mesh.ts";
import { DIAGONAL } from "../../src/model/model.ts";
import type { Coarsening } from "./coarsening.ts";
import type { TensorField } from "./tensor-field.ts";

/**
 * No flow crosses a block that pinches out at one end, but fluid does enter it at the other. Its coarse cell has the
 * collapsed side already, so along that axis it takes the arithmetic mean in place of a 0 that would cut it off.
 */
export function openWedges(space: Workspace, { rock: fine, blocks, grid }: Coarsening, field: TensorField): void {
  const closed = DIAGONAL.filter((name) => field[name].includes(0));
  if (isRectilinear(fine.grid) || closed.length === 0) return;
  const scratch = space.child();
  const { sideFactors } = meshOf(scratch, grid);
  const volumes = integrateBlocks(fine.grid, blocks, new Uint8Array(fine.permeability.xx.length).fill(1));
  for (const name of closed) {
    const sums = integrateBlocks(fine.grid, blocks, fine.permeability[name]);
    for (const [block, sum] of sums.entries()) {
      const low = 6 * block + 2 * DIAGONAL.indexOf(name);
      const wedge = sideFactors[low] === 0 || sideFactors[low + 1] === 0;
      if (wedge && field[name][block] === 0 && sum > 0) field[name][block] = sum / volumes[block];
    }
  }
  scratch.free();
}
