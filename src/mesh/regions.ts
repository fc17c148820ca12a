import { AXES, type Axis, cellCount, strides } from "../model/grid.ts";
import { diagonalOf, type Model } from "../model/model.ts";
import { forEachFace } from "./boundary.ts";
import { forEachContact } from "./contacts.ts";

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
export function hasBarriers({ grid, permeability: k, multipliers }: Model): boolean {
  return (
    Boolean(grid.cornerPoint) ||
    [...new Set(diagonalOf(k)), ...(multipliers ?? [])].some((values) => values.includes(0))
  );
}

/** The regions that fluid can cross: cells are joined through a face when both conduct across it. */
export function connectedRegions({ grid, permeability, multipliers }: Model): DisjointSets {
  const count = cellCount(grid);
  const regions = new DisjointSets(count);
  for (const axis of AXES) {
    const k = diagonalOf(permeability)[axis];
    const join = (first: number, second: number): void => {
      if (k[first] > 0 && k[second] > 0 && multipliers?.[axis][first] !== 0) regions.join(first, second);
    };
    if (grid.cornerPoint) {
      forEachContact(grid, axis, false, join);
      continue;
    }
    const stride = strides(grid.cells)[axis];
    const period = stride * grid.cells[axis];
    for (let base = 0; base < count; base += period) {
      for (let cell = base; cell < base + period - stride; cell++) join(cell, cell + stride);
    }
  }
  return regions;
}

/** Visits each two cells that conduct into each other when the sides across an axis are joined. */
export function forEachWrap(
  { grid, permeability }: Model,
  axis: Axis,
  visit: (last: number, first: number) => void,
): void {
  const k = diagonalOf(permeability)[axis];
  const join = (last: number, first: number): void => {
    if (k[last] > 0 && k[first] > 0) visit(last, first);
  };
  const distance = (grid.cells[axis] - 1) * strides(grid.cells)[axis];
  if (grid.cornerPoint) forEachContact(grid, axis, true, join);
  else forEachFace(grid, 2 * axis, ({ cell }) => join(cell + distance, cell));
}
