import { complementaryEnergy, integrateFluxes } from "../src/discretize/mixed/flux-energy.ts";
import { SCHEMES } from "../src/discretize/scheme-table.ts";
import type { Workspace } from "../src/kernels/workspace.ts";
import type { FaceFluxes } from "../src/mesh/face-rates.ts";
import { refineModel } from "../src/mesh/refine.ts";
import { type Box, crop, cropArray } from "../src/mesh/window.ts";
import { AXES, extent, type Grid, perAxis, product } from "../src/model/grid.ts";
import type { Model } from "../src/model/model.ts";
import { faceShape } from "../src/model/sides.ts";
import { passesStraight, solveCellProblems } from "./methods/cell-problem.ts";
import { powerMean } from "./methods/means.ts";
import type { Estimate, Settings } from "./methods/upscaler.ts";

function cropFluxes({ cells }: Grid, fluxes: FaceFluxes, { from, to }: Box): FaceFluxes {
  return perAxis((axis) => cropArray(fluxes[axis], faceShape(cells, axis), { from, to: faceShape(to, axis) }));
}

/**
 * Solves the flows on a block with `skin` more cells around it, so that the artificial sides lie further off. The tensor
 * is the one that dissipates as much, for the same mean velocity, as those flows do inside the block: never negative.
 */
export async function estimateWithSkin(
  space: Workspace,
  model: Model,
  block: Box,
  skin: number,
  refine: number,
  settings: Settings,
): Promise<Estimate> {
  const from = perAxis((axis) => Math.max(0, block.from[axis] - skin));
  const to = perAxis((axis) => Math.min(model.grid.cells[axis], block.to[axis] + skin));
  const cropped = crop(model, { from, to });
  const outer = refineModel(SCHEMES[settings.scheme].fullTensor ? cropped : withoutOffDiagonal(cropped), refine);
  const inside = (edge: Box["from"]): Box["from"] =>
    perAxis((axis) => (edge[axis] - from[axis]) * (to[axis] - from[axis] > 1 ? refine : 1));
  const box = { from: inside(block.from), to: inside(block.to) };
  const inner = crop(outer, box);
  const { tensor } = await solveCellProblems(space, outer, settings, ({ system, fields }, axes) => {
    const fluxes = fields.map((field) =>
      cropFluxes(outer.grid, system.discretization.fluxes(field, {}).rates.byIndex().faces, box),
    );
    return complementaryEnergy(integrateFluxes(inner, fluxes, settings.scheme === "tpfa"), axes);
  });
  const scaled = tensor.map((value) => (value * product(extent(outer.grid))) / product(extent(inner.grid)));
  for (const axis of AXES) if (passesStraight(outer, axis)) scaled[4 * axis] = powerMean(inner, 1)[4 * axis];
  return { tensor: scaled };
}

function withoutOffDiagonal(model: Model): Model {
  const { xx, yy, zz } = model.permeability;
  return { ...model, permeability: { xx, yy, zz } };
}
