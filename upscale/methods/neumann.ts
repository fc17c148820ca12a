// Tensors recovered from the assembled black box coarse operator with natural boundaries (MacLachlan 2004, section 4.3.2).
import { coarsenToBlocks, cornerCount, type Elements } from "../../src/discretize/element-coarsening.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import { type Blocks, wholeGrid } from "../../src/mesh/blocks.ts";
import { InputError } from "../../src/model/errors.ts";
import { cellCount } from "../../src/model/grid.ts";
import type { Model } from "../../src/model/model.ts";
import { isBelow, type Tensor, ZERO } from "../../src/model/tensor.ts";
import { blockMeans } from "./directional-means.ts";
import { closeBlocks } from "./multigrid.ts";
import type { Estimate, Settings, Upscaler } from "./upscaler.ts";

/** The Walsh functions of a plane element. */
const [X, Y, TWIST] = [1, 2, 3];

const isPlane = (model: Model): boolean => cornerCount(model) === 4;

function entry({ corners, matrices }: Elements, block: number, row: number, column: number): number {
  return matrices[(block * (corners + 3) + row) * corners + column];
}

/**
 * For each block, the energy of the linear function X or Y that explains the assembled stencils. A stencil fixes only
 * the sum over the two blocks beside an edge, so each value follows from the one before, starting at the low side.
 */
function recurrence(elements: Elements, along: typeof X | typeof Y): Float64Array {
  const [nx] = elements.grid.cells;
  const energies = new Float64Array(cellCount(elements.grid));
  // An element's share of twice its edge's conductance plus its diagonals', on its low (-1) or high (1) edge.
  const share = (block: number, side: number): number =>
    entry(elements, block, along, along) + side * entry(elements, block, along, TWIST);
  for (let block = 0; block < energies.length; block++) {
    const before = along === X ? block - nx : block % nx === 0 ? -1 : block - 1;
    energies[block] = share(block, -1) + (before < 0 ? 0 : share(before, 1) - energies[before]);
  }
  return energies;
}

async function estimateBlocks(
  space: Workspace,
  model: Model,
  blocks: Blocks,
  { boundary }: Settings,
): Promise<Estimate[]> {
  if (!isPlane(model)) {
    throw new InputError(
      "The method neumann needs a model of one layer, with no xz or yz terms. Select a layer, or use multigrid.",
    );
  }
  if (boundary !== "sealed") throw new InputError(`The method neumann has sealed sides, not ${boundary} ones.`);
  space.task.warn(
    "The Neumann recovery is no bound, and it fails on layers: along them its values can alternate from block to block " +
      "between far too low and far too high. Compare it with the method bounds.",
  );
  const elements = await coarsenToBlocks(space, model, blocks, "joined");
  const { cells, spacing } = elements.grid;
  const [alongX, alongY] = [recurrence(elements, X), recurrence(elements, Y)];
  const vertical = blockMeans(model.grid, blocks, model.permeability.zz);
  const tensors: Tensor[] = [];
  const fourthOrder: number[] = [];
  let replaced = 0;
  for (let block = 0; block < vertical.length; block++) {
    const [hx, hy, hz] = [spacing[0][block % cells[0]], spacing[1][Math.floor(block / cells[0])], spacing[2][0]];
    const own = (row: number, column: number): number => entry(elements, block, row, column);
    const tensorOfEnergies = (x: number, y: number): Tensor => {
      const [xx, xy, yy] = [(x * hx) / hy, own(X, Y), (y * hy) / hx].map((value) => value / (4 * hz));
      return [xx, xy, 0, xy, yy, 0, 0, 0, vertical[block]];
    };
    const possible = isBelow(ZERO, tensorOfEnergies(alongX[block], alongY[block]), 1e-9);
    const [x, y] = possible ? [alongX[block], alongY[block]] : [own(X, X), own(Y, Y)];
    replaced += Number(!possible);
    tensors.push(tensorOfEnergies(x, y));
    // What the tensor leaves unexplained of the conductances along the block's diagonals.
    fourthOrder.push(((own(TWIST, TWIST) - own(X, X) - own(Y, Y) + (2 / 3) * (x + y)) * hx * hy) / (16 * hz));
  }
  if (replaced > 0) {
    space.task.warn(
      `In ${replaced} of ${tensors.length} blocks the Neumann recovery gave a negative permeability. ` +
        "They have the tensor of their own coarse element instead.",
    );
  }
  return closeBlocks(space, model, blocks, boundary, tensors).map((tensor, n) => ({
    tensor,
    fourthOrder: fourthOrder[n],
  }));
}

export const neumann: Upscaler = {
  takes: ["boundary"],
  boundary: "sealed",
  coupled: true,
  suits: isPlane,
  fullTensor: () => true,
  estimate: async (space, model, settings) => (await estimateBlocks(space, model, wholeGrid(model.grid), settings))[0],
  estimateBlocks,
};
