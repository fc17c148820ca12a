// Which cells of a structured grid (DIS) meet.
import type { Discretization } from "../../../io/modflow/records.ts";
import type { Connections } from "../../../mesh/connections.ts";

/** The side of its first cell that a face lies on: towards the next column, the next row, or a lower layer. */
const EAST = 1;
const SOUTH = 3;
export const BOTTOM = 5;

/** The active cell that a cell rests on, past those with an IDOMAIN below 0; or -1. */
export function cellBelow({ cells, idomain }: Discretization, cell: number): number {
  const layer = cells[0] * cells[1];
  let next = cell + layer;
  while (next < idomain.length && idomain[next] < 0) next += layer;
  return next < idomain.length && idomain[next] > 0 ? next : -1;
}

function forEachPair(dis: Discretization, visit: (first: number, second: number, side: number) => void): void {
  const { cells, idomain } = dis;
  const [columns, rows] = cells;
  for (let start = 0; start < idomain.length; start += columns) {
    const lastRow = (start / columns) % rows === rows - 1;
    for (let cell = start, end = start + columns; cell < end; cell++) {
      if (!(idomain[cell] > 0)) continue;
      if (cell + 1 < end && idomain[cell + 1] > 0) visit(cell, cell + 1, EAST);
      if (!lastRow && idomain[cell + columns] > 0) visit(cell, cell + columns, SOUTH);
      const below = cellBelow(dis, cell);
      if (below >= 0) visit(cell, below, BOTTOM);
    }
  }
}

/** The faces between active cells, each from its lower-numbered cell, in order of that cell and then of the other. */
export function structuredConnections(dis: Discretization): Connections {
  let inner = 0;
  forEachPair(dis, () => inner++);
  const first = new Int32Array(inner);
  const second = new Int32Array(inner);
  const side = new Uint8Array(inner);
  let face = 0;
  forEachPair(dis, (cell, other, towards) => {
    first[face] = cell;
    second[face] = other;
    side[face++] = towards;
  });
  const outer = new Int32Array(0);
  return { cells: dis.idomain.length, first, second, side, inner, outer, wraps: new Map(), shape: dis.cells };
}

/** The face between two cells, among faces in the order that `structuredConnections` gives. */
export function faceBetween({ first, second, inner }: Connections, a: number, b: number): number {
  const [lower, higher] = [Math.min(a, b), Math.max(a, b)];
  let from = 0;
  let to = inner;
  while (from < to) {
    const middle = (from + to) >>> 1;
    if (first[middle] < lower || (first[middle] === lower && second[middle] < higher)) from = middle + 1;
    else to = middle;
  }
  if (first[from] === lower && second[from] === higher) return from;
  throw new RangeError(`The cells ${a} and ${b} share no face.`);
}
