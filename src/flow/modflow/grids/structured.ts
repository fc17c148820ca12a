// DIS: layers of rows and columns.
import type { StructuredGrid } from "../../../io/modflow/records.ts";
import { BOTTOM, cellBelow, connectionsOf, EAST, HORIZONTAL, type Layout, SOUTH, VERTICAL } from "./layout.ts";

/** The distance to the middle of each interval. */
function middlesOf(widths: Float64Array): Float64Array {
  let edge = 0;
  return widths.map((width) => {
    edge += width;
    return edge - width / 2;
  });
}

export function structuredLayout(dis: StructuredGrid): Layout {
  const { cells, idomain, delr, delc } = dis;
  const [columns, rows] = cells;
  const faces = connectionsOf(dis, (visit) => {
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
  });
  const rowOf = (cell: number): number => ((cell / columns) | 0) % rows;
  const [eastings, southings] = [middlesOf(delr), middlesOf(delc)];
  const height = southings[rows - 1] + delc[rows - 1] / 2;
  return {
    faces,
    measure(face, shape) {
      const column = faces.first[face] % columns;
      const row = rowOf(faces.first[face]);
      const side = faces.side[face];
      shape.ihc = side === BOTTOM ? VERTICAL : HORIZONTAL;
      shape.east = side === EAST ? 1 : 0;
      shape.north = side === SOUTH ? -1 : 0;
      if (side === EAST) {
        shape.near = delr[column] / 2;
        shape.far = delr[column + 1] / 2;
        shape.width = delc[row];
      } else if (side === SOUTH) {
        shape.near = delc[row] / 2;
        shape.far = delc[row + 1] / 2;
        shape.width = delr[column];
      } else shape.width = delr[column] * delc[row];
      return shape;
    },
    area: (cell) => delr[cell % columns] * delc[rowOf(cell)],
    centre: (cell) => [eastings[cell % columns], height - southings[rowOf(cell)]],
    below: (cell) => cellBelow(dis, cell),
  };
}
