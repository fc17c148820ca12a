import { forEachFace } from "../mesh/boundary.ts";
import { DisjointSets } from "../mesh/regions.ts";
import { AXES, type Axis, cellCount, type Grid, position, strides } from "../model/grid.ts";
import { diagonalOf, type Model } from "../model/model.ts";
import { axisOf, faceShape, forEachRow, SIDES } from "../model/sides.ts";
import type { Conditions, FaceFluxes, LinkFluxes } from "./scheme.ts";

/** For each cell, what comes in through its faces and from `sources`, less what goes out. */
export function cellSurplus(
  grid: Grid,
  [x, y, z]: FaceFluxes,
  sources?: Float64Array,
  links?: LinkFluxes,
): Float64Array {
  const [nx, ny] = grid.cells;
  const surplus = sources?.slice() ?? new Float64Array(cellCount(grid));
  forEachRow(grid, (cell, [fx, fy, fz]) => {
    for (let i = 0; i < nx; i++) {
      surplus[cell + i] += x[fx + i] - x[fx + i + 1] + (y[fy + i] - y[fy + i + nx]) + (z[fz + i] - z[fz + i + nx * ny]);
    }
  });
  links?.flux.forEach((flux, n) => {
    surplus[links.first[n]] -= flux;
    surplus[links.second[n]] += flux;
  });
  return surplus;
}

export function largestMagnitude(values: Float64Array): number {
  let largest = 0;
  for (let n = 0; n < values.length; n++) largest = Math.max(largest, Math.abs(values[n]));
  return largest;
}

const RANKS = 2048;

/**
 * A spanning forest of the best-conducting faces, over the cells and one more node for the outside.
 * A face is named 6 cell + side, from the cell below it if there is one.
 */
export class DrainageTree {
  /** Cells from the leaves inwards, and the face through which each drains. */
  private readonly order: Int32Array;
  private readonly outlet: Int32Array;
  private readonly outside: number;

  constructor(
    private readonly model: Model,
    private readonly conditions: Conditions,
  ) {
    const count = cellCount(model.grid);
    this.outside = count;
    const sets = new DisjointSets(count + 1);
    const degree = new Int32Array(count + 1);
    // With the exclusive or of a node's faces and of its neighbours, a leaf knows its last face without a list.
    const [faces, neighbours] = [new Int32Array(count + 1), new Int32Array(count + 1)];
    for (const face of this.facesByConductance()) {
      const cell = Math.floor(face / 6);
      const other = this.across(cell, face - 6 * cell);
      if (!sets.join(cell, other)) continue;
      degree[cell]++;
      degree[other]++;
      faces[cell] ^= face;
      faces[other] ^= face;
      neighbours[cell] ^= other;
      neighbours[other] ^= cell;
    }
    const order = new Int32Array(count);
    let length = 0;
    for (let start = 0; start < count; start++) {
      for (let leaf = start; leaf !== count && degree[leaf] === 1; leaf = neighbours[leaf]) {
        const parent = neighbours[leaf];
        order[length++] = leaf;
        degree[leaf] = 0;
        degree[parent]--;
        faces[parent] ^= faces[leaf];
        neighbours[parent] ^= leaf;
      }
    }
    this.order = order.subarray(0, length);
    this.outlet = faces;
  }

  /** Makes the fluxes balance to round-off, by passing each cell's surplus down the tree. Changes both arguments. */
  drain(fluxes: FaceFluxes, surplus: Float64Array): void {
    const { cells } = this.model.grid;
    const faceStrides = AXES.map((axis) => strides(faceShape(cells, axis)));
    for (const leaf of this.order) {
      const cell = Math.floor(this.outlet[leaf] / 6);
      const side = this.outlet[leaf] - 6 * cell;
      const axis = axisOf(side);
      const other = this.across(cell, side);
      const at = position(cells, cell);
      const stride = faceStrides[axis];
      const index = at[0] + at[1] * stride[1] + at[2] * stride[2] + (side & 1) * stride[axis];
      fluxes[axis][index] += (leaf === cell) === ((side & 1) === 1) ? surplus[leaf] : -surplus[leaf];
      if (other < cell) fluxes[axis][index - cells[axis] * stride[axis]] = fluxes[axis][index];
      if (other !== this.outside) surplus[leaf === cell ? other : cell] += surplus[leaf];
      surplus[leaf] = 0;
    }
  }

  private across(cell: number, side: number): number {
    const { cells } = this.model.grid;
    const axis = axisOf(side);
    const count = cells[axis];
    const stride = axis === 0 ? 1 : axis === 1 ? cells[0] : cells[0] * cells[1];
    if ((side & 1) === 0) return this.outside;
    if (Math.floor(cell / stride) % count < count - 1) return cell + stride;
    return this.conditions.periodic[axis] ? cell - (count - 1) * stride : this.outside;
  }

  /** The faces that conduct, best first to within a factor of two: a counting sort on the exponent. */
  private facesByConductance(): Int32Array {
    const { grid, permeability } = this.model;
    const ranks = new Uint16Array(6 * cellCount(grid));
    const starts = new Int32Array(RANKS + 1);
    const value = new Float64Array(1);
    const words = new Uint32Array(value.buffer);
    const rank = (face: number, conductance: number): void => {
      if (!(conductance > 0)) return;
      value[0] = conductance;
      ranks[face] = RANKS - 1 - (words[1] >>> 20);
      starts[ranks[face] + 1]++;
    };
    const [dx, dy, dz] = grid.spacing;
    for (const axis of AXES as readonly Axis[]) {
      const k = diagonalOf(permeability)[axis];
      forEachRow(grid, (first, _faces, j, l) => {
        for (let i = 0, cell = first; i < dx.length; i++, cell++) {
          const other = this.across(cell, 2 * axis + 1);
          if (other === this.outside || (other > cell && this.model.multipliers?.[axis][cell] === 0)) continue;
          const width = axis === 0 ? dx[i] : axis === 1 ? dy[j] : dz[l];
          rank(6 * cell + 2 * axis + 1, (Math.min(k[cell], k[other]) * dx[i] * dy[j] * dz[l]) / (width * width));
        }
      });
    }
    for (const side of SIDES) {
      const outside = this.conditions.sides[side];
      const axis = axisOf(side);
      const k = diagonalOf(permeability)[axis];
      const width = grid.spacing[axis].at(-(side & 1)) ?? 1;
      if (outside)
        forEachFace(grid, side, ({ face, cell, area }) =>
          rank(6 * cell + side, Math.min(outside[face], (k[cell] * area) / width)),
        );
    }
    for (let n = 1; n <= RANKS; n++) starts[n] += starts[n - 1];
    const sorted = new Int32Array(starts[RANKS]);
    for (let face = 0; face < ranks.length; face++) if (ranks[face]) sorted[starts[ranks[face]]++] = face;
    return sorted;
  }
}
