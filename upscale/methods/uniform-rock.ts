// Between the curved sides of a corner-point grid, a flow rate depends on the shape as well as on the rock: a pinch-out
// joins top and bottom whatever the rock is. So the rate is measured against that of uniform rock in the same cells.
import type { Workspace } from "../../src/kernels/workspace.ts";
import { type Blocks, blockOfCells, integrateBlocks, wholeGrid } from "../../src/mesh/blocks.ts";
import { isRectilinear, kindOf } from "../../src/mesh/kinds.ts";
import { meshOf } from "../../src/mesh/mesh.ts";
import { bulkVolume } from "../../src/mesh/volumes.ts";
import { UnsuitedError } from "../../src/model/errors.ts";
import { type Axis, cellCount, type Grid, perAxis, type Triple } from "../../src/model/grid.ts";
import { diagonalOf, isFullTensor, type Model, type Permeability } from "../../src/model/model.ts";
import { cellTensor, diagonalTensor, type Tensor, ZERO } from "../../src/model/tensor.ts";
import { type Bracket, roundOffOf, widened } from "./bracket.ts";
import type { Estimate, Settings, Upscaler } from "./upscaler.ts";

export interface UniformRock {
  /** Along each axis, each block's geometric mean over the cells that conduct along it; 0 if none does. */
  readonly means: Triple<Float64Array>;
  /** For the flow along each axis: those means in every cell, inactive ones too, with no multipliers. Often all one. */
  readonly models: Triple<Model>;
}

/**
 * Flow that cannot leave a cell sideways has to follow the cell's own axis, whatever the permeability along it is. That
 * belongs to the shape, so such a cell stays closed sideways in the uniform rock.
 */
function closedSideways(uniform: Model, permeability: Permeability, axis: Axis): Model {
  const own = diagonalOf(permeability);
  const means = diagonalOf(uniform.permeability);
  const [xx, yy, zz] = means.map((mean, other) => {
    const closed = (cell: number): boolean => own[other][cell] === 0 && own[axis][cell] > 0 && mean[cell] > 0;
    if (own[other] === own[axis] || !own[other].includes(0) || !mean.some((_, cell) => closed(cell))) return mean;
    return mean.map((value, cell) => (closed(cell) ? 0 : value));
  });
  return xx === means[0] && yy === means[1] && zz === means[2] ? uniform : { ...uniform, permeability: { xx, yy, zz } };
}

/** The rock's own anisotropy is kept, since on irregular cells it changes the paths that the flow takes. */
export function uniformRock({ grid, permeability }: Model, blocks: Blocks): UniformRock {
  const blockOf = blockOfCells(blocks);
  const values = new Float64Array(blockOf.length);
  const means = perAxis((axis) => {
    const k = diagonalOf(permeability)[axis];
    for (let cell = 0; cell < k.length; cell++) values[cell] = k[cell] > 0 ? 1 : 0;
    const volumes = integrateBlocks(grid, blocks, values);
    for (let cell = 0; cell < k.length; cell++) if (k[cell] > 0) values[cell] = Math.log(k[cell]);
    return integrateBlocks(grid, blocks, values).map((sum, block) => volumes[block] && Math.exp(sum / volumes[block]));
  });
  const [xx, yy, zz] = means.map((mean) => {
    const k = new Float64Array(blockOf.length);
    for (let cell = 0; cell < k.length; cell++) k[cell] = mean[blockOf[cell]];
    return k;
  });
  const uniform = { grid, permeability: { xx, yy, zz } };
  return { means, models: perAxis((axis) => closedSideways(uniform, permeability, axis)) };
}

/** The same cells joined by index; nothing if they are so joined already. */
export function withoutFaults(space: Workspace, grid: Grid): Grid | undefined {
  const unfaulted = kindOf(grid).unfaulted();
  if (unfaulted === grid) return undefined;
  const mesh = meshOf(space, grid);
  return mesh.whole === mesh.inner && mesh.inner === meshOf(space, unfaulted).inner ? undefined : unfaulted;
}

/** Whether every cell that has a volume holds the same diagonal tensor, with no multiplier or edit. */
function isUniform({ grid, permeability, multipliers, connections }: Model): boolean {
  if (multipliers || connections || isFullTensor(permeability)) return false;
  const volumes = kindOf(grid).volumes();
  const solid = volumes.findIndex((volume) => volume > 0);
  return diagonalOf(permeability).every((k) => k.every((value, cell) => value === k[solid] || volumes[cell] === 0));
}

/** Uniform rock converges steadily, so in a large model five digits of its energy cost far less than the usual ten. */
const UNIFORM_SETTLING = 2e-5;
const LARGE_MODEL = 200_000;

async function againstUniformRock(
  space: Workspace,
  upscaler: Upscaler,
  model: Model,
  settings: Settings,
): Promise<Estimate> {
  const estimate = await upscaler.estimate(space, model, settings);
  const axes = settings.axes.filter((axis) => estimate.tensor[4 * axis] > 0);
  if (axes.length === 0) return estimate;
  const uniform = uniformRock(model, wholeGrid(model.grid));
  const plain = {
    ...settings,
    solver: undefined,
    tolerance: undefined,
    settling: cellCount(model.grid) > LARGE_MODEL ? UNIFORM_SETTLING : undefined,
    smooth: true,
  };
  const solve = async (grid: Grid): Promise<Estimate> => {
    const found = { tensor: [...ZERO], lower: [...ZERO], upper: [...ZERO] };
    for (const rock of new Set(axes.map((axis) => uniform.models[axis]))) {
      const own = axes.filter((axis) => uniform.models[axis] === rock);
      const part = await space.scope((scratch) =>
        upscaler.estimate(scratch, { ...rock, grid }, { ...plain, axes: own }),
      );
      for (const name of ["tensor", "lower", "upper"] as const) {
        for (const axis of own) found[name][4 * axis] = part[name]?.[4 * axis] ?? Number.NaN;
      }
    }
    return found;
  };
  // Uniform rock fills the inactive cells too, and so may open a fault that the scheme cannot take.
  const acrossFaults = (error: unknown): Promise<Estimate> =>
    error instanceof UnsuitedError ? solve(kindOf(model.grid).unfaulted()) : Promise.reject(error);
  const references = [isUniform(model) ? estimate : await solve(model.grid).catch(acrossFaults)];
  const unfaulted = settings.block && withoutFaults(space, model.grid);
  if (unfaulted) references.push(await solve(unfaulted));
  const ratio = (name: keyof Bracket | "tensor", over: typeof name): Tensor => {
    const diagonal = perAxis((axis) => {
      const own = estimate[name]?.[4 * axis] ?? Number.NaN;
      if (!axes.includes(axis)) return own;
      // The same rock conducts the same, however little is known of how much that is.
      if (references.length === 1 && references[0] === estimate) return uniform.means[axis][0];
      const reference = Math.max(...references.map((other) => other[over]?.[4 * axis] ?? Number.NaN));
      // Only an edited connection can carry flow where uniform rock has none.
      if (reference === 0) return name === "tensor" ? own : Number.NaN;
      return (uniform.means[axis][0] * own) / reference;
    });
    return diagonalTensor(diagonal);
  };
  const tensor = ratio("tensor", "tensor");
  if (!estimate.upper) return { ...estimate, tensor };
  const bracket = { lower: ratio("lower", "upper"), upper: ratio("upper", "lower") };
  return { ...estimate, tensor, ...widened(bracket, roundOffOf(cellCount(model.grid))) };
}

/**
 * The method, made to give uniform rock its own value on cells of any shape. A block keeps the effect of the faults that
 * throttle it, since its coarse cell has none.
 */
export function onAnyShape(upscaler: Upscaler): Upscaler {
  if (!upscaler.boundary) return upscaler;
  return {
    ...upscaler,
    estimate(space, model, settings) {
      if (isRectilinear(model.grid)) return upscaler.estimate(space, model, settings);
      if (bulkVolume(model.grid) === 0) return { tensor: ZERO };
      if (cellCount(model.grid) === 1) {
        const own = cellTensor(model.permeability, 0);
        const full = settings.boundary !== "sealed" && upscaler.fullTensor(settings);
        return { tensor: full || !isFullTensor(model.permeability) ? own : diagonalTensor([own[0], own[4], own[8]]) };
      }
      if (settings.boundary !== "sealed" || upscaler.anyShape) return upscaler.estimate(space, model, settings);
      return againstUniformRock(space, upscaler, model, settings);
    },
  };
}
