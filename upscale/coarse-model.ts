import { transmissibilitiesOf } from "../src/discretize/transmissibility.ts";
import type { Workspace } from "../src/kernels/workspace.ts";
import { type Blocks, blockCount, coarseGrid, integrateBlocks } from "../src/mesh/blocks.ts";
import { scaleByNet } from "../src/mesh/bulk.ts";
import { cellVolumes } from "../src/mesh/volumes.ts";
import { ComputationError } from "../src/model/errors.ts";
import { perAxis, strides, type Triple } from "../src/model/grid.ts";
import { COMPONENTS, type Component, createModel, type Model } from "../src/model/model.ts";
import { COMPONENT_INDEX, type Tensor, trimToSemidefinite } from "../src/model/tensor.ts";

export type TensorField = Record<Component, Float64Array>;

export function tensorField(blocks: Blocks): TensorField {
  return Object.fromEntries(COMPONENTS.map((name) => [name, new Float64Array(blockCount(blocks))])) as TensorField;
}

export function storeTensor(field: TensorField, block: number, tensor: Tensor): void {
  if (!tensor.every(Number.isFinite)) {
    throw new ComputationError(`Block ${block + 1} has no finite permeability. Check the model for extreme values.`);
  }
  const trimmed = tensor[1] || tensor[2] || tensor[5] ? trimToSemidefinite(tensor) : tensor;
  COMPONENTS.forEach((name, n) => {
    field[name][block] = trimmed[COMPONENT_INDEX[n]];
  });
}

/** A multiplier above 1 on fine faces can take away no more than this share of the resistance between two blocks. */
const MAX_SHORTCUT = 0.9;

/** The multipliers on the fine faces between blocks, as the same added resistance on the coarse faces. */
function coarseMultipliers(space: Workspace, fine: Model, blocks: Blocks, coarse: Model): Triple<Float64Array> {
  const [held, free] = [fine, { ...fine, multipliers: undefined }].map((model) =>
    transmissibilitiesOf(space, model, true),
  );
  const between = transmissibilitiesOf(space, coarse, true);
  const volumes = cellVolumes(fine.grid);
  return perAxis((axis) => {
    const last = new Set(blocks[axis].map((edge) => edge - 1));
    const stride = strides(fine.grid.cells)[axis];
    const onEdge = (cell: number): boolean =>
      volumes[cell] > 0 && last.has(Math.floor(cell / stride) % fine.grid.cells[axis]);
    const [withFactors, without] = [held, free].map((values) =>
      integrateBlocks(
        fine.grid,
        blocks,
        values[axis].map((value, cell) => (onEdge(cell) ? value / volumes[cell] : 0)),
      ),
    );
    return between[axis].map((own, block) => {
      if (withFactors[block] === without[block]) return 1;
      return withFactors[block] === 0
        ? 0
        : 1 / (1 + Math.max(-MAX_SHORTCUT, own * (1 / withFactors[block] - 1 / without[block])));
    });
  });
}

/** The coarse model around block permeabilities. It keeps the pore volume; a block is active if any of its cells is. */
export function coarseModel(space: Workspace, fine: Model, blocks: Blocks, permeability: TensorField): Model {
  const grid = coarseGrid(fine.grid, blocks);
  const volumes = cellVolumes(grid);
  const pores = fine.porosity && integrateBlocks(fine.grid, blocks, fine.porosity);
  const lost = pores?.reduce((sum, volume, block) => sum + Math.max(0, volume - volumes[block]), 0) ?? 0;
  const share = lost / (pores?.reduce((sum, volume) => sum + volume, 0) ?? 1);
  if (share > 1e-12) {
    space.task.warn(
      `${(100 * share).toPrecision(2)}% of the pore volume is lost, in blocks whose corners enclose less than it. ` +
        "Use smaller blocks where layers pinch out.",
    );
  }
  const filled = fine.active && integrateBlocks(fine.grid, blocks, fine.active);
  const options = {
    grid,
    permeability,
    unit: fine.unit,
    porosity: pores?.map((volume, block) => Math.min(1, volume / volumes[block] || 0)),
    active: volumes.map((volume, block) => volume * (filled?.[block] ?? 1)),
  };
  const model = createModel(options);
  return fine.multipliers
    ? createModel({ ...options, multipliers: coarseMultipliers(space, fine, blocks, model) })
    : model;
}

/** Takes the blocks' mean net-to-gross back out of a coarse model of the bulk rock, if the fine model has one. */
export function withNetToGross({ grid, netToGross: fine, active }: Model, blocks: Blocks, coarse: Model): Model {
  if (!fine) return coarse;
  const counted = fine.map((_, cell) => active?.[cell] ?? 1);
  const [net, gross] = [fine.map((share, cell) => share * counted[cell]), counted].map((values) =>
    integrateBlocks(grid, blocks, values),
  );
  // Never so low that the porosity would pass 1.
  const netToGross = net.map((volume, block) => Math.max(volume / gross[block] || 1, coarse.porosity?.[block] ?? 0));
  const { permeability, porosity } = scaleByNet(
    coarse,
    netToGross.map((share) => 1 / share),
  );
  return { ...coarse, permeability, porosity: porosity?.map((value) => Math.min(1, value)), netToGross };
}
