// What the equations need of a grid, of whichever kind. Here x and y point east and north, before ANGROT.
import type { Discretization } from "../../../io/modflow/records.ts";
import type { Connections } from "../../../mesh/connections.ts";

/** The side of its first cell that a face lies on. Only a structured grid tells its horizontal faces apart. */
export const EAST = 1;
export const SOUTH = 3;
export const BOTTOM = 5;

/** MODFLOW's IHC. Staggered cells conduct only where they overlap. */
export const VERTICAL = 0;
export const HORIZONTAL = 1;
export const STAGGERED = 2;

export interface FaceShape {
  ihc: number;
  /** From the centres of the first and of the second cell to a horizontal face. */
  near: number;
  far: number;
  /** The width of a horizontal face, or the area of a vertical one. */
  width: number;
  /** The unit normal of a horizontal face, out of its first cell. */
  east: number;
  north: number;
}

export function blankShape(): FaceShape {
  return { ihc: HORIZONTAL, near: 0.5, far: 0.5, width: 0.5, east: 0.5, north: 0.5 };
}

export interface Layout {
  /** Between active cells, each from its lower-numbered cell, in order of that cell and then of the other. */
  readonly faces: Connections;
  /** Fills `shape` and returns it, so that a loop over a million faces makes no garbage. */
  measure(face: number, shape: FaceShape): FaceShape;
  /** In plan. */
  area(cell: number): number;
  centre(cell: number): readonly [number, number];
  /** The active cell that this one rests on, or -1. */
  below(cell: number): number;
}

/** `forEachPair` is called twice, and must give the same pairs in the order of `Layout.faces`. */
export function connectionsOf(
  dis: Discretization,
  forEachPair: (visit: (first: number, second: number, side: number) => void) => void,
): Connections {
  let inner = 0;
  forEachPair(() => inner++);
  const first = new Int32Array(inner);
  const second = new Int32Array(inner);
  const side = new Uint8Array(inner);
  let face = 0;
  forEachPair((cell, other, towards) => {
    first[face] = cell;
    second[face] = other;
    side[face++] = towards;
  });
  const outer = new Int32Array(0);
  return { cells: dis.idomain.length, first, second, side, inner, outer, wraps: new Map(), shape: dis.cells };
}

/** In a grid of layers: the active cell that a cell rests on, past those with an IDOMAIN below 0; or -1. */
export function cellBelow({ cells, idomain }: Discretization, cell: number): number {
  const layer = cells[0] * cells[1];
  let next = cell + layer;
  while (next < idomain.length && idomain[next] < 0) next += layer;
  return next < idomain.length && idomain[next] > 0 ? next : -1;
}

/** The face between two cells of a layout, or -1. */
export function faceBetween({ first, second, inner }: Connections, a: number, b: number): number {
  const [lower, higher] = [Math.min(a, b), Math.max(a, b)];
  let from = 0;
  let to = inner;
  while (from < to) {
    const middle = (from + to) >>> 1;
    if (first[middle] < lower || (first[middle] === lower && second[middle] < higher)) from = middle + 1;
    else to = middle;
  }
  return first[from] === lower && second[from] === higher ? from : -1;
}

/** The faces of each cell, in the order of the cells beyond them. */
export interface Incidence {
  /** Where each cell's entries start, and where the last cell's end. */
  readonly starts: Int32Array;
  readonly faces: Int32Array;
  readonly others: Int32Array;
}

export function incidenceOf({ cells, first, second, inner }: Connections): Incidence {
  const starts = new Int32Array(cells + 2);
  for (let face = 0; face < inner; face++) {
    starts[first[face] + 2]++;
    starts[second[face] + 2]++;
  }
  for (let cell = 2; cell < cells + 2; cell++) starts[cell] += starts[cell - 1];
  const faces = new Int32Array(2 * inner);
  const others = new Int32Array(2 * inner);
  for (let face = 0; face < inner; face++) {
    const here = starts[first[face] + 1]++;
    const there = starts[second[face] + 1]++;
    faces[here] = faces[there] = face;
    others[here] = second[face];
    others[there] = first[face];
  }
  return { starts: starts.subarray(0, cells + 1), faces, others };
}
