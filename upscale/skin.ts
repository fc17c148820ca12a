import { complementaryEnergy, type FluxIntegrals, integrateFluxes } from "../src/discretize/mixed/flux-energy.ts";
import { SCHEMES } from "../src/discretize/scheme-table.ts";
import type { Workspace } from "../src/kernels/workspace.ts";
import { wholeGrid } from "../src/mesh/blocks.ts";
import { bulkRock } from "../src/mesh/bulk.ts";
import type { FaceRates } from "../src/mesh/face-rates.ts";
import { isPlainBox, isRectilinear, kindOf } from "../src/mesh/kinds.ts";
import { meshRockOf } from "../src/mesh/mesh-rock.ts";
import { refineModel } from "../src/mesh/refine.ts";
import { bulkVolume } from "../src/mesh/volumes.ts";
import { type Box, crop, cropArray } from "../src/mesh/window.ts";
import { AXES, cellCount, type Grid, perAxis } from "../src/model/grid.ts";
import type { Model } from "../src/model/model.ts";
import { faceShape } from "../src/model/sides.ts";
import { congruence, diagonalTensor, mapEigenvalues, type Tensor, tensorOf, ZERO } from "../src/model/tensor.ts";
import { passesStraight, solveCellProblems } from "./methods/cell-problem.ts";
import { flow } from "./methods/flow.ts";
import { powerMean } from "./methods/means.ts";
import { periodicAxes } from "./methods/through-path.ts";
import { onAnyShape, uniformRock, withoutFaults } from "./methods/uniform-rock.ts";
import type { Estimate, Settings } from "./methods/upscaler.ts";
import { integrateOverBlock, withoutOffDiagonal } from "./skin-energy.ts";

/** A flow that dissipates less than this share inside the block has passed it by: what is left is the solver's error. */
const PASSED_BY = 1e-9;

/** Uniform rock that keeps less than this share of its permeability in some direction does not conduct that way. */
const CLOSED = 1e-6;

function integrate(
  space: Workspace,
  outer: Model,
  box: Box,
  flows: readonly FaceRates[],
  { scheme, boundary }: Settings,
): FluxIntegrals {
  const lumped = scheme === "tpfa";
  if (!isPlainBox(outer)) {
    const rock = meshRockOf(space, outer, periodicAxes(outer.grid, boundary));
    return integrateOverBlock(
      outer,
      rock,
      box,
      flows.map((rates) => rates.listed().rates),
      lumped,
    );
  }
  const fluxes = flows.map((rates) => {
    const { faces } = rates.byIndex();
    return perAxis((axis) =>
      cropArray(faces[axis], faceShape(outer.grid.cells, axis), { from: box.from, to: faceShape(box.to, axis) }),
    );
  });
  return integrateFluxes(crop(outer, box), fluxes, lumped);
}

/** The tensor that dissipates as much as the flows do inside `box`. It is 0 along an axis whose flow misses the box. */
async function insideBox(space: Workspace, outer: Model, box: Box, settings: Settings): Promise<Tensor> {
  const { tensor } = await space.scope((scratch) =>
    solveCellProblems(scratch, outer, settings, ({ system: { discretization }, fields }, axes) => {
      const flows = fields.map((field) => discretization.fluxes(field, {}).rates);
      const integrals = integrate(scratch, outer, box, flows, settings);
      const reaches = fields.map(
        (field, n) => integrals.energies[n][n] > PASSED_BY * discretization.energy(field, field),
      );
      return complementaryEnergy(integrals, axes).map((row, n) =>
        row.map((value, m) => (reaches[n] && reaches[m] ? value : 0)),
      );
    }),
  );
  const inner = crop(outer, box);
  const scaled = tensor.map((value) => (value * bulkVolume(outer.grid)) / bulkVolume(inner.grid));
  for (const axis of AXES) if (passesStraight(outer, axis)) scaled[4 * axis] = powerMean(inner, 1)[4 * axis];
  return scaled;
}

/**
 * On cells that are no boxes, even uniform rock has an uneven flow, and so loses some of its permeability. This applies
 * the congruence that gives it back. As without a skin, the block keeps the effect of the faults that throttle it.
 */
async function againstUniformRock(
  space: Workspace,
  outer: Model,
  box: Box,
  settings: Settings,
  tensor: Tensor,
): Promise<Tensor> {
  const inner = crop(outer, box);
  const means = uniformRock(inner, wholeGrid(inner.grid)).means.map(([mean]) => mean);
  const [xx, yy, zz] = means.map((mean) => new Float64Array(cellCount(outer.grid)).fill(mean));
  const relative = diagonalTensor(means.map((mean) => mean && 1 / Math.sqrt(mean)));
  const keptOn = async (grid: Grid): Promise<Tensor> =>
    congruence(await insideBox(space, bulkRock({ grid, permeability: { xx, yy, zz } }), box, settings), relative);
  const trace = (kept: Tensor): number => kept[0] + kept[4] + kept[8];
  let kept = await keptOn(outer.grid);
  if (withoutFaults(space, inner.grid)) {
    const unfaulted = await keptOn(kindOf(outer.grid).unfaulted());
    if (trace(unfaulted) > trace(kept)) kept = unfaulted;
  }
  const restore = mapEigenvalues(kept, (share) => (share > CLOSED ? 1 / Math.sqrt(share) : 0));
  const restored = congruence(congruence(congruence(tensor, relative), restore), diagonalTensor(means.map(Math.sqrt)));
  const open = perAxis((axis) => tensor[4 * axis] > 0 && kept[4 * axis] > CLOSED);
  return tensorOf((i, j) => (open[i] && open[j] ? restored[3 * i + j] : 0));
}

/**
 * Solves the flows on a block with `skin` more cells around it, so that the artificial sides lie further off. The tensor
 * is the one that dissipates as much, for the same mean velocity, as those flows do inside the block: never negative.
 * Along an axis on which no such flow crosses the block, as at the edge of a reservoir, the block is solved alone.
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
  const rock = SCHEMES[settings.scheme].fullTensor ? cropped : withoutOffDiagonal(cropped);
  const outer = bulkRock(refineModel(rock, refine));
  const inside = (edge: Box["from"]): Box["from"] =>
    perAxis((axis) => (edge[axis] - from[axis]) * (to[axis] - from[axis] > 1 ? refine : 1));
  const box = { from: inside(block.from), to: inside(block.to) };
  const inner = crop(outer, box);
  if (bulkVolume(inner.grid) === 0 || inner.active?.includes(1) === false) return { tensor: ZERO };
  return space.scope(async (scratch) => {
    const measured = await insideBox(scratch, outer, box, settings);
    const tensor = isRectilinear(outer.grid)
      ? measured
      : await againstUniformRock(scratch, outer, box, settings, measured);
    const axes = AXES.filter((axis) => tensor[4 * axis] === 0);
    if (axes.length === 0) return { tensor };
    const alone = await onAnyShape(flow).estimate(scratch, inner, { ...settings, axes, block: true });
    return {
      tensor: tensorOf((i, j) => (tensor[4 * i] === 0 && tensor[4 * j] === 0 ? alone.tensor : tensor)[3 * i + j]),
    };
  });
}
