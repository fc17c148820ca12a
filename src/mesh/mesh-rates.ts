import type { Workspace } from "../kernels/workspace.ts";
import { type Axis, type Grid, perAxis, strides, type Triple } from "../model/grid.ts";
import type { Model } from "../model/model.ts";
import { axisOf, faceArrays, faceCount, isHigh, type Side } from "../model/sides.ts";
import { faceInLine } from "./boundary.ts";
import { cellShapes } from "./cell-shapes.ts";
import { addInflows, type Connections, firstWrap } from "./connections.ts";
import type { Outlets } from "./drainage.ts";
import type { FaceFluxes, FaceRates, LinkFluxes, PairedRates } from "./face-rates.ts";
import type { Mesh } from "./mesh.ts";
import { faceTransmissibilities, meshRockOf } from "./mesh-rock.ts";
import { cornerPointOf } from "./pillars.ts";

/** The rate out of each cell through each of its six sides. Faces from `skipFrom` to `skipTo` are left out. */
function sideOutflows(
  { cells, first, second, side }: Connections,
  rates: Float64Array,
  skipFrom: number,
  skipTo: number,
): Float64Array {
  const sums = new Float64Array(6 * cells);
  for (let face = 0; face < rates.length; face++) {
    if (face >= skipFrom && face < skipTo) continue;
    sums[6 * first[face] + side[face]] += rates[face];
    if (second[face] >= 0) sums[6 * second[face] + (side[face] ^ 1)] -= rates[face];
  }
  return sums;
}

/** Rates on the list of a mesh's faces, whose numbers are also those of the outlets. */
export class MeshRates implements FaceRates {
  readonly grid: Grid;

  constructor(
    private readonly space: Workspace,
    private readonly mesh: Mesh,
    private readonly rates: Float64Array,
  ) {
    this.grid = mesh.grid;
  }

  listed(): { mesh: Mesh; rates: Float64Array } {
    return { mesh: this.mesh, rates: this.rates };
  }

  paired(): PairedRates {
    return this.listed();
  }

  byIndex(): { faces: FaceFluxes; links: LinkFluxes } {
    const { mesh, rates, grid } = this;
    const faces = faceArrays(grid);
    const stride = strides(grid.cells);
    /** Adds a rate to the faces of a cell's line, from its low face (0) or high face (1) to the edge `last`. */
    const pass = (axis: Axis, cell: number, high: number, last: number, rate: number): void => {
      const step = stride[axis];
      const own = Math.floor(cell / step) % grid.cells[axis];
      const start = cell + step * (Math.floor(cell / (step * grid.cells[axis])) - own);
      const end = Math.max(own + high, last);
      for (let edge = Math.min(own + high, last); edge <= end; edge++) faces[axis][start + edge * step] += rate;
    };
    const links: number[] = [];
    const straight = firstWrap(mesh);
    for (let face = 0; face < rates.length; face++) {
      const from = mesh.first[face];
      const to = mesh.second[face];
      const axis = axisOf(mesh.side[face]);
      if (!isHigh(mesh.side[face])) pass(axis, from, 0, 0, -rates[face]);
      else if (face >= straight) {
        pass(axis, from, 1, grid.cells[axis], rates[face]);
        if (to >= 0) pass(axis, to, 0, 0, rates[face]);
      } else if ((axis === 2 && face < mesh.touching) || to - from === stride[axis]) {
        pass(axis, from, 1, Math.floor(to / stride[axis]) % grid.cells[axis], rates[face]);
      } else if (rates[face] !== 0) links.push(face);
    }
    return {
      faces,
      links: {
        first: Int32Array.from(links, (face) => mesh.first[face]),
        second: Int32Array.from(links, (face) => mesh.second[face]),
        flux: Float64Array.from(links, (face) => rates[face]),
      },
    };
  }

  surplus(sources?: Float64Array): Float64Array {
    const surplus = sources?.slice() ?? new Float64Array(this.mesh.cells);
    addInflows(this.mesh, this.rates, surplus);
    return surplus;
  }

  outflows(side: Side): Float64Array {
    const { mesh, rates, grid } = this;
    const outflows = new Float64Array(faceCount(grid, side));
    for (let face = firstWrap(mesh); face < mesh.inner; face++) {
      if (mesh.side[face] === side) outflows[faceInLine(grid, side, mesh.first[face])] += rates[face];
      if (mesh.side[face] === (side ^ 1)) outflows[faceInLine(grid, side, mesh.second[face])] -= rates[face];
    }
    for (let face = mesh.inner; face < rates.length; face++) {
      if (mesh.side[face] === side) outflows[mesh.outer[face - mesh.inner]] = rates[face];
    }
    return outflows;
  }

  /** The sum over a cell's faces of the outflow times the step from its centre, over its volume. */
  velocities(): Triple<Float64Array> {
    const { mesh, rates, grid } = this;
    const shapes = cellShapes(grid, cornerPointOf(grid));
    const velocities = perAxis(() => new Float64Array(mesh.cells));
    const whole = sideOutflows(mesh, rates, mesh.whole, mesh.inner);
    const places = new Float64Array(21);
    for (let cell = 0; cell < mesh.cells; cell++) {
      if (shapes.volumes[cell] === 0) continue;
      shapes.centroids(cell, places);
      for (let n = 0; n < 18; n++) {
        velocities[n % 3][cell] +=
          (whole[6 * cell + Math.floor(n / 3)] * (places[n] - places[18 + (n % 3)])) / shapes.volumes[cell];
      }
    }
    for (let half = 2 * mesh.whole; half < 2 * mesh.inner; half++) {
      const cell = (half & 1 ? mesh.second : mesh.first)[half >> 1];
      const outflow = half & 1 ? -rates[half >> 1] : rates[half >> 1];
      for (const [axis, centre] of shapes.centre(cell).entries()) {
        const place = mesh.patches[6 * (half - 2 * mesh.whole) + 3 + axis] - (axis === 2 ? grid.origin[2] : 0);
        velocities[axis][cell] += (outflow * (place - centre)) / shapes.volumes[cell];
      }
    }
    return velocities;
  }

  scaled(factor: number): FaceRates {
    return new MeshRates(
      this.space,
      this.mesh,
      this.rates.map((rate) => rate * factor),
    );
  }

  outlets(model: Model, outside: readonly (Float64Array | undefined)[]): Outlets {
    const { mesh } = this;
    return {
      cells: mesh.cells,
      count: mesh.first.length,
      first: (face) => mesh.first[face],
      second: (face) => mesh.second[face],
      forEach: (visit) => {
        const scratch = this.space.child();
        const weights = faceTransmissibilities(scratch, meshRockOf(scratch, model, mesh.periodic));
        for (let face = 0; face < mesh.inner; face++) visit(face, weights[face]);
        for (let face = mesh.inner; face < weights.length; face++) {
          visit(face, Math.min(weights[face], outside[mesh.side[face]]?.[mesh.outer[face - mesh.inner]] ?? 0));
        }
        scratch.free();
      },
    };
  }

  add(outlet: number, rate: number): void {
    this.rates[outlet] += rate;
  }
}
