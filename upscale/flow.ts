import { SCHEMES } from "../src/discretize/schemes.ts";
import { isPlainBox } from "../src/model/model.ts";
import { solveCellProblems } from "./cell-problem.ts";
import { diagonalEstimates, sealedBlocks, suitsElimination } from "./sealed-blocks.ts";
import type { Upscaler } from "./upscaler.ts";

/** The tensor from flow solves with one scheme. */
export const flow: Upscaler = {
  takes: ["scheme", "solver", "boundary", "tolerance", "refine", "skin"],
  boundary: "sealed",
  anyGrid: true,
  fullTensor: ({ scheme }) => SCHEMES[scheme].fullTensor,
  estimate: (space, model, settings) => solveCellProblems(space, model, settings),
  async estimateBlocks(space, model, blocks, { scheme, boundary, solver }) {
    if (solver || scheme !== "tpfa" || boundary !== "sealed" || !isPlainBox(model) || !suitsElimination(blocks))
      return undefined;
    return diagonalEstimates(sealedBlocks(space, model, blocks));
  },
};
