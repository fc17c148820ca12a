import type { Workspace } from "../kernels/workspace.ts";
import { forEachFace } from "../mesh/boundary.ts";
import { hasBarriers } from "../mesh/regions.ts";
import { AXES, type Axis, cellCount, type Grid, strides } from "../model/grid.ts";
import { diagonalOf, type Model } from "../model/model.ts";
import { axisOf, faceCount, SIDES, type Side } from "../model/sides.ts";
import { type Band, haloOf, LinkList, type Network } from "../solve/network.ts";
import { addCellCouplings } from "./cell-terms.ts";
import type { Conditions } from "./scheme.ts";

/** The conductance from each cell on a side to the pressure outside it. */
export interface OpenSide {
  readonly side: Side;
  readonly weight: Float64Array;
}

/** The couplings across a periodic side, from each last cell to the first. */
export interface Wrap {
  readonly axis: Axis;
  readonly weight: Float64Array;
  /** From a last cell back to the first. */
  readonly distance: number;
}

/** The two-point matrix over the cells and then the wells. Its bands are the axes of more than one cell. */
export interface TwoPointNetwork {
  readonly network: Network;
  readonly open: readonly OpenSide[];
  readonly wraps: readonly Wrap[];
}

export function bandAxes({ cells }: Grid): Axis[] {
  return AXES.filter((axis) => cells[axis] > 1);
}

function interiorBands(space: Workspace, { grid, permeability, multipliers }: Model, size: number): Band[] {
  const { cells } = grid;
  const axes = bandAxes(grid);
  const bands = axes.map((axis) => ({ offset: strides(cells)[axis], weight: space.f64(size, haloOf(cells)) }));
  const scratch = space.child();
  const [dx, dy, dz] = grid.spacing.map((widths) => scratch.copy(widths));
  const k = scratch.f64(cellCount(grid));
  for (const [n, axis] of axes.entries()) {
    k.set(diagonalOf(permeability)[axis]);
    space.runInChunks(
      "transmissibilities",
      cells[1] * cells[2],
      16_384 / cells[0],
      bands[n].weight,
      k,
      axis,
      ...cells,
      dx,
      dy,
      dz,
    );
    multipliers?.[axis].forEach((factor, cell) => {
      bands[n].weight[cell] *= factor;
    });
  }
  scratch.free();
  return bands;
}

/** The resistance from the centre of each cell on a side to its face. */
function halfResistances({ grid, permeability }: Model, side: Side): Float64Array {
  const k = diagonalOf(permeability)[axisOf(side)];
  const resistance = new Float64Array(faceCount(grid, side));
  forEachFace(grid, side, ({ face, cell, factor }) => {
    resistance[face] = 1 / (factor * k[cell]);
  });
  return resistance;
}

export function twoPointNetwork(space: Workspace, model: Model, conditions: Conditions): TwoPointNetwork {
  const { grid } = model;
  const size = cellCount(grid) + (conditions.wells?.length ?? 0);
  const bands = interiorBands(space, model, size);
  const leak = space.f64(size, 1);
  const links = new LinkList();
  addCellCouplings(conditions, cellCount(grid), leak, links);

  const open = SIDES.flatMap((side): OpenSide[] => {
    const outside = conditions.sides[side];
    if (!outside) return [];
    const weight = halfResistances(model, side).map((resistance, face) => 1 / (resistance + 1 / outside[face]));
    forEachFace(grid, side, ({ face, cell }) => {
      leak[cell] += weight[face];
    });
    return [{ side, weight }];
  });
  const wraps = AXES.filter((axis) => conditions.periodic[axis]).map((axis): Wrap => {
    const high = halfResistances(model, 2 * axis + 1);
    const weight = halfResistances(model, 2 * axis).map((low, face) => 1 / (low + high[face]));
    const distance = (grid.cells[axis] - 1) * strides(grid.cells)[axis];
    forEachFace(grid, 2 * axis, ({ face, cell }) => links.add(cell + distance, cell, weight[face]));
    return { axis, weight, distance };
  });
  const grounded = open.some(({ weight }) => weight.some((value) => value > 0)) && !hasBarriers(model);
  return { network: { shape: grid.cells, size, bands, leak, links: links.store(space), grounded }, open, wraps };
}
