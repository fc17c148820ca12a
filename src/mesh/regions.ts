import type { Workspace } from "../kernels/workspace.ts";
import { AXES, type Axis, cellCount, strides, type Triple } from "../model/grid.ts";
import { diagonalOf, type Model } from "../model/model.ts";
import { axisOf } from "../model/sides.ts";
import { forEachFace } from "./boundary.ts";
import { firstWrap } from "./connections.ts";
import { isRectilinear } from "./kinds.ts";
import { meshOf, NOT_PERIODIC } from "./mesh.ts";
import { conductingFaces, meshRockOf } from "./mesh-rock.ts";

/** Union-find with path halving. The root of a set is its lowest member. */
export class DisjointSets {
  private readonly parent: Int32Array;

  constructor(size: number) {
    this.parent = new Int32Array(size);
    for (let n = 0; n < size; n++) this.parent[n] = n;
  }

  find(member: number): number {
    const { parent } = this;
    let n = member;
    while (parent[n] !== n) {
      parent[n] = parent[parent[n]];
      n = parent[n];
    }
    return n;
  }

  /** Returns whether the two were apart. */
  join(a: number, b: number): boolean {
    const rootA = this.find(a);
    const rootB = this.find(b);
    this.parent[Math.max(rootA, rootB)] = Math.min(rootA, rootB);
    return rootA !== rootB;
  }
}

/** Whether the model may fall apart: some cell or face is impermeable, or the grid may have gaps. */
export function hasBarriers({ grid, permeability: k, multipliers, connections }: Model): boolean {
  if (!isRectilinear(grid) || connections) return true;
  return [...new Set(diagonalOf(k)), ...(multipliers ?? [])].some((values) => values.includes(0));
}

/**
 * The regions that fluid can cross: cells are joined through a face when both conduct across it. Periodic sides join
 * none; `periodic` only says which mesh to use, so that a solve can share it.
 */
export function connectedRegions(
  space: Workspace,
  model: Model,
  periodic: Triple<boolean> = NOT_PERIODIC,
): DisjointSets {
  const { grid, permeability, multipliers } = model;
  const count = cellCount(grid);
  const regions = new DisjointSets(count);
  if (!isRectilinear(grid) || model.connections) {
    const rock = meshRockOf(space, model, periodic);
    const { mesh } = rock;
    const conducts = conductingFaces(rock);
    for (let face = 0, end = firstWrap(mesh); face < end; face++) {
      if (conducts(face)) regions.join(mesh.first[face], mesh.second[face]);
    }
    return regions;
  }
  for (const axis of AXES) {
    const k = diagonalOf(permeability)[axis];
    const stride = strides(grid.cells)[axis];
    const period = stride * grid.cells[axis];
    for (let base = 0; base < count; base += period) {
      for (let cell = base; cell < base + period - stride; cell++) {
        if (k[cell] > 0 && k[cell + stride] > 0 && multipliers?.[axis][cell] !== 0) regions.join(cell, cell + stride);
      }
    }
  }
  return regions;
}

/** Visits each two cells that conduct into each other across a periodic side. */
export function forEachWrap(
  space: Workspace,
  { grid, permeability }: Model,
  periodic: Triple<boolean>,
  visit: (last: number, first: number, axis: Axis) => void,
): void {
  const diagonal = diagonalOf(permeability);
  const join = (last: number, first: number, axis: Axis): void => {
    if (diagonal[axis][last] > 0 && diagonal[axis][first] > 0) visit(last, first, axis);
  };
  if (!isRectilinear(grid)) {
    const { wraps, first, second, side } = meshOf(space, grid, periodic);
    for (const face of wraps.keys()) join(first[face], second[face], axisOf(side[face]));
    return;
  }
  for (const axis of AXES.filter((candidate) => periodic[candidate])) {
    const distance = (grid.cells[axis] - 1) * strides(grid.cells)[axis];
    forEachFace(grid, 2 * axis, ({ cell }) => join(cell + distance, cell, axis));
  }
}
