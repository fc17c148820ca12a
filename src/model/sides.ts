import { type Axis, type Grid, otherAxes, perAxis, product, strides, type Triple } from "./grid.ts";

export const SIDE_NAMES = ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"] as const;
export type SideName = (typeof SIDE_NAMES)[number];

/** A side of the box: twice its axis, plus 1 for the high side. */
export type Side = number;
export const SIDES: readonly Side[] = [0, 1, 2, 3, 4, 5];

export function axisOf(side: Side): Axis {
  return (side >> 1) as Axis;
}

export function isHigh(side: Side): boolean {
  return (side & 1) === 1;
}

export function faceCount({ cells }: Grid, side: Side): number {
  const [a, b] = otherAxes(axisOf(side));
  return cells[a] * cells[b];
}

/** The shape of the array of all faces across an axis: one longer along it than the cells. */
export function faceShape(cells: Triple<number>, axis: Axis): Triple<number> {
  return perAxis((along) => cells[along] + (along === axis ? 1 : 0));
}

/** Visits each row of cells along x with its first cell and the index of that cell's low face across each axis. */
export function forEachRow(
  { cells }: Grid,
  visit: (cell: number, faces: Triple<number>, j: number, k: number) => void,
): void {
  const [nx, ny, nz] = cells;
  for (let k = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) {
      const cell = nx * (j + ny * k);
      visit(cell, [(nx + 1) * (j + ny * k), nx * (j + (ny + 1) * k), cell], j, k);
    }
  }
}

/** Zeros for all faces across each axis. */
export function faceArrays({ cells }: Grid): Triple<Float64Array> {
  return perAxis((axis) => new Float64Array(product(faceShape(cells, axis))));
}

/** Across a periodic axis the last faces are the first ones again: copies those values to them. */
export function repeatFirstFaces(values: Float64Array, shape: Triple<number>, axis: Axis): void {
  const stride = strides(shape)[axis];
  for (let base = 0; base < values.length; base += stride * shape[axis]) {
    values.copyWithin(base + stride * (shape[axis] - 1), base, base + stride);
  }
}
