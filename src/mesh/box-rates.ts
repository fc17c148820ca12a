import type { Workspace } from "../kernels/workspace.ts";
import { AXES, type Axis, cellCount, type Grid, perAxis, strides, type Triple } from "../model/grid.ts";
import { diagonalOf, type Model } from "../model/model.ts";
import { axisOf, faceCount, faceShape, forEachRow, isHigh, SIDES, type Side } from "../model/sides.ts";
import { forEachFace } from "./boundary.ts";
import type { Outlets } from "./drainage.ts";
import type { FaceFluxes, FaceRates, PairedRates } from "./face-rates.ts";
import { type Mesh, meshOf } from "./mesh.ts";

/** For each cell of a box, what comes in through its faces and from `sources`, less what goes out. */
export function cellSurplus(grid: Grid, [x, y, z]: FaceFluxes, sources?: Float64Array): Float64Array {
  const [nx, ny] = grid.cells;
  const surplus = sources?.slice() ?? new Float64Array(cellCount(grid));
  forEachRow(grid, (cell, [fx, fy, fz]) => {
    for (let i = 0; i < nx; i++) {
      surplus[cell + i] += x[fx + i] - x[fx + i + 1] + (y[fy + i] - y[fy + i + nx]) + (z[fz + i] - z[fz + i + nx * ny]);
    }
  });
  return surplus;
}

/** The faces between the cells of a box, those across periodic sides last. */
export function pairedRates(grid: Grid, periodic: Triple<boolean>, faces: FaceFluxes): PairedRates {
  const cells = cellCount(grid);
  const inner = AXES.reduce<number>((sum, axis) => sum + cells - (periodic[axis] ? 0 : cells / grid.cells[axis]), 0);
  const [first, second] = [new Int32Array(inner), new Int32Array(inner)];
  const side = new Uint8Array(inner);
  const rates = new Float64Array(inner);
  const wraps = new Map<number, Triple<number>>();
  const stride = strides(grid.cells);
  let count = 0;
  const join = (axis: Axis, from: number, to: number, rate: number): void => {
    first[count] = from;
    second[count] = to;
    side[count] = 2 * axis + 1;
    rates[count++] = rate;
  };
  for (const axis of AXES) {
    const [step, line, fluxes] = [stride[axis], stride[axis] * grid.cells[axis], faces[axis]];
    for (let start = 0, shift = step; start < cells; start += line, shift += step) {
      for (let cell = start; cell < start + line - step; cell++) join(axis, cell, cell + step, fluxes[cell + shift]);
    }
  }
  for (const axis of AXES.filter((candidate) => periodic[candidate])) {
    const period = perAxis((along) => Number(along === axis));
    forEachFace(grid, 2 * axis + 1, ({ cell, index }) => {
      wraps.set(count, period);
      join(axis, cell, cell - (grid.cells[axis] - 1) * stride[axis], faces[axis][index]);
    });
  }
  return { mesh: { cells, first, second, side, inner, wraps, shape: grid.cells }, rates };
}

/** The face arrays of a box scheme. An outlet is numbered 6 cell + side, from the cell below it if there is one. */
export class BoxRates implements FaceRates {
  private readonly cellStrides: Triple<number>;
  /** From a cell's low face across each axis to its high one. */
  private readonly steps: Triple<number>;

  constructor(
    private readonly space: Workspace,
    readonly grid: Grid,
    private readonly periodic: Triple<boolean>,
    private readonly faces: FaceFluxes,
  ) {
    this.cellStrides = strides(grid.cells);
    this.steps = perAxis((axis) => strides(faceShape(grid.cells, axis))[axis]);
  }

  listed(): { mesh: Mesh; rates: Float64Array } {
    const mesh = meshOf(this.space, this.grid, this.periodic);
    const rates = new Float64Array(mesh.first.length);
    for (let face = 0; face < rates.length; face++) {
      const side = mesh.side[face];
      rates[face] = (isHigh(side) ? 1 : -1) * this.faces[axisOf(side)][this.indexOf(mesh.first[face], side)];
    }
    return { mesh, rates };
  }

  paired(): PairedRates {
    return pairedRates(this.grid, this.periodic, this.faces);
  }

  byIndex(): { faces: FaceFluxes } {
    return { faces: this.faces };
  }

  surplus(sources?: Float64Array): Float64Array {
    return cellSurplus(this.grid, this.faces, sources);
  }

  outflows(side: Side): Float64Array {
    const outflows = new Float64Array(faceCount(this.grid, side));
    const fluxes = this.faces[axisOf(side)];
    forEachFace(this.grid, side, ({ face, index }) => {
      outflows[face] = isHigh(side) ? fluxes[index] : -fluxes[index];
    });
    return outflows;
  }

  /** For each cell, the sum of the rates along an axis through its two sides. */
  private throughCells(axis: Axis): Float64Array {
    const [fluxes, step] = [this.faces[axis], this.steps[axis]];
    const [nx] = this.grid.cells;
    const sums = new Float64Array(cellCount(this.grid));
    forEachRow(this.grid, (cell, faces) => {
      for (let i = 0, face = faces[axis]; i < nx; i++, face++) sums[cell + i] = fluxes[face] + fluxes[face + step];
    });
    return sums;
  }

  velocities(): Triple<Float64Array> {
    const [dx, dy, dz] = this.grid.spacing;
    return perAxis((axis) => {
      const velocity = this.throughCells(axis);
      forEachRow(this.grid, (cell, _, j, k) => {
        for (let i = 0; i < dx.length; i++) {
          velocity[cell + i] /= 2 * (axis === 0 ? dy[j] : dx[i]) * (axis === 2 ? dy[j] : dz[k]);
        }
      });
      return velocity;
    });
  }

  scaled(factor: number): FaceRates {
    const faces = perAxis((axis) => this.faces[axis].map((flux) => flux * factor));
    return new BoxRates(this.space, this.grid, this.periodic, faces);
  }

  outlets(model: Model, outside: readonly (Float64Array | undefined)[]): Outlets {
    const { grid } = this;
    const diagonal = diagonalOf(model.permeability);
    return {
      cells: cellCount(grid),
      count: 6 * cellCount(grid),
      first: (face) => Math.floor(face / 6),
      second: (face) => this.across(Math.floor(face / 6), face % 6),
      forEach: (visit) => {
        for (const axis of AXES) this.visitInner(model, axis, visit);
        for (const side of SIDES) {
          const [beyond, k] = [outside[side], diagonal[axisOf(side)]];
          if (!beyond) continue;
          forEachFace(grid, side, ({ face, cell, factor }) =>
            visit(6 * cell + side, Math.min(beyond[face], (k[cell] * factor) / 2)),
          );
        }
      },
    };
  }

  add(outlet: number, rate: number): void {
    const cell = Math.floor(outlet / 6);
    const side = outlet - 6 * cell;
    const axis = axisOf(side);
    const index = this.indexOf(cell, side);
    const fluxes = this.faces[axis];
    fluxes[index] += isHigh(side) ? rate : -rate;
    if (this.periodic[axis] && this.across(cell, side) <= cell) {
      fluxes[index - this.grid.cells[axis] * this.steps[axis]] = fluxes[index];
    }
  }

  private visitInner(
    { permeability, multipliers }: Model,
    axis: Axis,
    visit: (face: number, conductance: number) => void,
  ): void {
    const [dx, dy, dz] = this.grid.spacing;
    const k = diagonalOf(permeability)[axis];
    forEachRow(this.grid, (first, _faces, j, l) => {
      for (let i = 0, cell = first; i < dx.length; i++, cell++) {
        const other = this.across(cell, 2 * axis + 1);
        if (other < 0 || (other > cell && multipliers?.[axis][cell] === 0)) continue;
        const width = axis === 0 ? dx[i] : axis === 1 ? dy[j] : dz[l];
        visit(6 * cell + 2 * axis + 1, (Math.min(k[cell], k[other]) * dx[i] * dy[j] * dz[l]) / (width * width));
      }
    });
  }

  /** Where the face on a side of a cell stands in the array of its axis. */
  private indexOf(cell: number, side: Side): number {
    const axis = axisOf(side);
    const step = this.steps[axis];
    const line = this.cellStrides[axis] * this.grid.cells[axis];
    return cell + step * (Math.floor(cell / line) + (side & 1));
  }

  /** The cell beyond a high side; -1 for the outside, and for any low side. */
  private across(cell: number, side: Side): number {
    if (!isHigh(side)) return -1;
    const axis = axisOf(side);
    const count = this.grid.cells[axis];
    const stride = this.cellStrides[axis];
    if (Math.floor(cell / stride) % count < count - 1) return cell + stride;
    return this.periodic[axis] ? cell - (count - 1) * stride : -1;
  }
}
