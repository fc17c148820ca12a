import { SCHEMES } from "../../src/discretize/scheme-table.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import type { Blocks } from "../../src/mesh/blocks.ts";
import { isPlainBox } from "../../src/mesh/kinds.ts";
import { meshOf } from "../../src/mesh/mesh.ts";
import { meshRockOf } from "../../src/mesh/mesh-rock.ts";
import type { Model } from "../../src/model/model.ts";
import { blockConductances, blockNetworks } from "./block-networks.ts";
import { solveCellProblems } from "./cell-problem.ts";
import { diagonalEstimates, sealedBlocks, suitsElimination } from "./sealed-blocks.ts";
import { uniformRock, withoutFaults } from "./uniform-rock.ts";
import type { Upscaler } from "./upscaler.ts";

/** As `sealedBlocks` on any grid, each block against uniform rock as `onAnyShape` has it. */
function sealedMeshBlocks(space: Workspace, model: Model, blocks: Blocks): Float64Array | undefined {
  const rock = meshRockOf(space, model);
  const own = blockNetworks(space, rock.mesh, blocks);
  if (!own) return undefined;
  const unfaulted = withoutFaults(space, model.grid);
  const byIndex = unfaulted && blockNetworks(space, meshOf(space, unfaulted), blocks);
  if (unfaulted && !byIndex) return undefined;
  const { means, models } = uniformRock(model, blocks);
  const best = new Float64Array(3 * own.count);
  for (const networks of byIndex ? [own, byIndex] : [own]) {
    for (const uniform of new Set(models)) {
      blockConductances(space, networks, { mesh: networks.mesh, permeability: uniform.permeability }).forEach(
        (conductance, n) => {
          if (models[n % 3] === uniform) best[n] = Math.max(best[n], conductance);
        },
      );
    }
  }
  const diagonals = blockConductances(space, own, rock).map(
    (conductance, n) => conductance && (means[n % 3][Math.floor(n / 3)] * conductance) / best[n],
  );
  // A block that only an edited connection crosses has no uniform rock to be measured against.
  return diagonals.includes(Infinity) ? undefined : diagonals;
}

/** The tensor from flow solves with one scheme. */
export const flow: Upscaler = {
  takes: ["scheme", "solver", "boundary", "tolerance", "refine", "skin"],
  boundary: "sealed",
  anyGrid: true,
  fullTensor: ({ scheme }) => SCHEMES[scheme].fullTensor,
  estimate: (space, model, settings) => solveCellProblems(space, model, settings),
  async estimateBlocks(space, model, blocks, { scheme, boundary, solver }) {
    if (solver || scheme !== "tpfa" || boundary !== "sealed" || !suitsElimination(blocks)) return undefined;
    const diagonals = (isPlainBox(model) ? sealedBlocks : sealedMeshBlocks)(space, model, blocks);
    return diagonals && diagonalEstimates(diagonals);
  },
};
