import { edges, type Grid, otherAxes, strides } from "../model/grid.ts";
import { axisOf, faceShape, isHigh, type Side } from "../model/sides.ts";
import { cellShapes, lengthAt } from "./cell-shapes.ts";
import { endOfColumn } from "./contacts.ts";

/** One face of a side. The record is reused from face to face. */
export interface BoundaryFace {
  /** Its number on the side; the lower of the two other axes runs fastest. */
  face: number;
  cell: number;
  /** Its index in the array of all faces across the side's axis. */
  index: number;
  area: number;
  /** Measured from the grid's low corner. */
  readonly centre: [number, number, number];
}

/** The face as the corner points shape it. Above and below, it belongs to the first cell that has not collapsed. */
function onTrueShape(grid: Grid, side: Side, nominal: BoundaryFace): BoundaryFace {
  const { sides, volumes } = cellShapes(grid);
  const cell = axisOf(side) === 2 ? endOfColumn(grid, nominal.face, isHigh(side)) : nominal.cell;
  const at = 36 * cell + 6 * side;
  return {
    ...nominal,
    cell,
    area: volumes[cell] > 0 ? lengthAt(sides, at) : 0,
    centre: [sides[at + 3], sides[at + 4], sides[at + 5]],
  };
}

export function forEachFace(grid: Grid, side: Side, visit: (face: BoundaryFace) => void): void {
  const { cells, spacing } = grid;
  const axis = axisOf(side);
  const [a, b] = otherAxes(axis);
  const [cellStride, faceStride] = [strides(cells), strides(faceShape(cells, axis))];
  const [startsA, startsB] = [edges(grid, a, 0), edges(grid, b, 0)];
  const firstCell = isHigh(side) ? (cells[axis] - 1) * cellStride[axis] : 0;
  const firstIndex = isHigh(side) ? cells[axis] * faceStride[axis] : 0;
  const current: BoundaryFace = { face: 0, cell: 0, index: 0, area: 0, centre: [0, 0, 0] };
  current.centre[axis] = isHigh(side) ? edges(grid, axis, 0)[cells[axis]] : 0;
  for (let n = 0; n < cells[b]; n++) {
    current.centre[b] = startsB[n] + spacing[b][n] / 2;
    for (let m = 0; m < cells[a]; m++) {
      current.face = m + n * cells[a];
      current.cell = firstCell + m * cellStride[a] + n * cellStride[b];
      current.index = firstIndex + m * faceStride[a] + n * faceStride[b];
      current.area = spacing[a][m] * spacing[b][n];
      current.centre[a] = startsA[m] + spacing[a][m] / 2;
      visit(grid.cornerPoint ? onTrueShape(grid, side, current) : current);
    }
  }
}
