// The faces of a corner-point model that conduct. Face f has two halves, 2f and 2f + 1, one for the cell on either side;
// on the boundary only the first has a cell.

import { forEachFace } from "../../mesh/boundary.ts";
import { cellShapes } from "../../mesh/cell-shapes.ts";
import { forEachContact } from "../../mesh/contacts.ts";
import { AXES, cellCount, extent, type Grid, perAxis, position, strides, type Triple } from "../../model/grid.ts";
import { diagonalOf, type Model } from "../../model/model.ts";
import { axisOf, faceArrays, faceShape, isHigh, SIDES, type Side } from "../../model/sides.ts";
import type { Fluxes } from "../scheme.ts";

export interface MeshFaces {
  readonly count: number;
  /** For each half: its cell, or -1. */
  readonly cells: readonly number[];
  /** For each half: its outward area vector and its centroid. */
  readonly patches: readonly number[];
  /** For each face: which side of its first cell it is on. */
  readonly sides: readonly Side[];
  readonly multipliers: readonly number[];
  /** For each face on the boundary: its number on its side. */
  readonly outer: ReadonlyMap<number, number>;
  /** For each face across a periodic side: how many periods its first half lies beyond its second. */
  readonly wraps: ReadonlyMap<number, Triple<number>>;
}

export function meshFaces({ grid, permeability, multipliers: factors }: Model, periodic: Triple<boolean>): MeshFaces {
  const [cells, patches, sides, multipliers]: number[][] = [[], [], [], []];
  const [outer, wraps] = [new Map<number, number>(), new Map<number, Triple<number>>()];
  const add = (first: number, second: number, side: Side, multiplier: number, values: Float64Array): void => {
    cells.push(first, second);
    for (let n = 0; n < 12; n++) patches.push(values[n] ?? 0);
    sides.push(side);
    multipliers.push(multiplier);
  };
  const size = extent(grid);
  for (const axis of AXES) {
    const k = diagonalOf(permeability)[axis];
    for (const wrapped of periodic[axis] ? [false, true] : [false]) {
      forEachContact(grid, axis, wrapped, (first, second, values) => {
        const multiplier = wrapped ? 1 : (factors?.[axis][first] ?? 1);
        if (k[first] === 0 || k[second] === 0 || multiplier === 0) return;
        if (wrapped)
          wraps.set(
            sides.length,
            perAxis((along) => (values[3 + along] - values[9 + along]) / size[along]),
          );
        add(first, second, 2 * axis + 1, multiplier, values);
      });
    }
  }
  const shapes = cellShapes(grid);
  for (const side of SIDES.filter((candidate) => !periodic[axisOf(candidate)])) {
    const k = diagonalOf(permeability)[axisOf(side)];
    forEachFace(grid, side, ({ face, cell, area }) => {
      if (k[cell] * area === 0) return;
      outer.set(sides.length, face);
      add(cell, -1, side, 1, shapes.sides.subarray(36 * cell + 6 * side, 36 * cell + 6 * side + 6));
    });
  }
  return { count: sides.length, cells, patches, sides, multipliers, outer, wraps };
}

export function sideOfHalf({ sides }: MeshFaces, half: number): Side {
  return sides[half >> 1] ^ (half & 1);
}

export function centroidOf({ patches }: MeshFaces, half: number): Triple<number> {
  return perAxis((axis) => patches[6 * half + 3 + axis]);
}

/** Sorts the rate out of each face's first cell into the arrays of logical faces and the links across faults. */
export function sortFluxes(grid: Grid, faces: MeshFaces, outflows: Float64Array): Fluxes {
  const logical = faceArrays(grid);
  const [first, second, flux]: number[][] = [[], [], []];
  const { volumes, centres } = cellShapes(grid);
  const velocities = perAxis(() => new Float64Array(cellCount(grid)));
  const faceStrides = AXES.map((axis) => strides(faceShape(grid.cells, axis)));
  outflows.forEach((outflow, face) => {
    const [side, from, to] = [faces.sides[face], faces.cells[2 * face], faces.cells[2 * face + 1]];
    for (const half of to < 0 ? [2 * face] : [2 * face, 2 * face + 1]) {
      const cell = faces.cells[half];
      for (const axis of AXES) {
        velocities[axis][cell] +=
          ((half & 1 ? -outflow : outflow) * (faces.patches[6 * half + 3 + axis] - centres[3 * cell + axis])) /
          volumes[cell];
      }
    }
    const axis = axisOf(side);
    const stride = faceStrides[axis];
    /** Adds the rate to the faces of a cell's line, from the edge `start` to the edge `end`. */
    const pass = (at: Triple<number>, start: number, end: number): void => {
      const line = at[0] + at[1] * stride[1] + at[2] * stride[2] - at[axis] * stride[axis];
      for (let edge = start; edge <= end; edge++)
        logical[axis][line + edge * stride[axis]] += isHigh(side) ? outflow : -outflow;
    };
    const [here, there] = [position(grid.cells, from), position(grid.cells, Math.max(0, to))];
    if (!isHigh(side)) pass(here, 0, here[axis]);
    else if (to < 0 || faces.wraps.has(face)) {
      pass(here, here[axis] + 1, grid.cells[axis]);
      if (to >= 0) pass(there, 0, there[axis]);
    } else if (axis === 2 || here[2] === there[2]) pass(here, here[axis] + 1, there[axis]);
    else {
      first.push(from);
      second.push(to);
      flux.push(outflow);
    }
  });
  return {
    faces: logical,
    links: { first: Int32Array.from(first), second: Int32Array.from(second), flux: Float64Array.from(flux) },
    velocities,
  };
}
