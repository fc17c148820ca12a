import type { Workspace } from "../../src/kernels/workspace.ts";
import { type Blocks, wholeGrid } from "../../src/mesh/blocks.ts";
import { perAxis } from "../../src/model/grid.ts";
import type { Model } from "../../src/model/model.ts";
import { congruence, diagonalTensor, type Tensor } from "../../src/model/tensor.ts";
import { geometricMean } from "./bracket.ts";
import { lowerBounds } from "./multigrid-lower.ts";
import { upperBounds } from "./multigrid-upper.ts";
import { closeAxes } from "./through-path.ts";
import type { Boundary, Estimate, Upscaler } from "./upscaler.ts";

function bracket(bound: Tensor, upper: Tensor): Estimate {
  // Where the two meet, as in layered rock, round-off may have put them in the wrong order.
  const lower = bound.map((value, n) => {
    if (n % 4 !== 0) return value;
    return upper[n] === 0 || Math.abs(value / upper[n] - 1) < 1e-9 ? Math.min(value, upper[n]) : value;
  });
  if (!lower.some(Number.isNaN)) {
    const open = perAxis((axis) => lower[4 * axis] > 0);
    return { tensor: closeAxes(geometricMean(lower, upper), open), lower, upper };
  }
  // The geometric mean on the diagonal, with the upper bound's correlations.
  const scale = perAxis((axis) => (lower[4 * axis] / upper[4 * axis]) ** 0.25 || 0);
  return { tensor: congruence(upper, diagonalTensor(scale)), lower, upper };
}

async function estimateBlocks(space: Workspace, model: Model, blocks: Blocks, boundary: Boundary): Promise<Estimate[]> {
  const upper = await upperBounds(space, model, blocks, boundary);
  const lower = await lowerBounds(space, model, blocks, boundary);
  return upper.map((tensor, block) => bracket(lower[block], tensor));
}

/** Proven bounds with no flow solve, from black box coarsening of the medium and of the duals of its slices. */
export const multigridBounds: Upscaler = {
  takes: ["boundary", "refine"],
  boundary: "periodic",
  fullTensor: () => true,
  estimate: async (space, model, { boundary }) =>
    (await estimateBlocks(space, model, wholeGrid(model.grid), boundary))[0],
  estimateBlocks: (space, model, blocks, { boundary }) => estimateBlocks(space, model, blocks, boundary),
};
