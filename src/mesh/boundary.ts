import { edges, type Grid, otherAxes, position, strides } from "../model/grid.ts";
import { axisOf, faceShape, isHigh, type Side } from "../model/sides.ts";
import type { SideShape } from "./cell-shapes.ts";
import { kindOf } from "./kinds.ts";

/** One face of a side. The record is reused from face to face. */
export interface BoundaryFace {
  /** Its number on the side; the lower of the two other axes runs fastest. */
  face: number;
  /** At the top and the bottom, the first cell of the column that has not collapsed. */
  cell: number;
  /** Its index in the array of all faces across the side's axis. */
  index: number;
  area: number;
  /** Times the cell's permeability, the conductance from its centre to the face. */
  factor: number;
  /** Measured from the grid's low corner. */
  readonly centre: [number, number, number];
}

function takeShape({ cells, areas, factors, centres }: SideShape, current: BoundaryFace): void {
  const { face } = current;
  current.cell = cells[face];
  current.area = areas[face];
  current.factor = factors[face];
  for (let axis = 0; axis < 3; axis++) current.centre[axis] = centres[3 * face + axis];
}

export function forEachFace(grid: Grid, side: Side, visit: (face: BoundaryFace) => void): void {
  const { cells, spacing } = grid;
  const shape = kindOf(grid).side(side);
  const axis = axisOf(side);
  const [a, b] = otherAxes(axis);
  const [cellStride, faceStride] = [strides(cells), strides(faceShape(cells, axis))];
  const [startsA, startsB] = [edges(grid, a, 0), edges(grid, b, 0)];
  const layer = isHigh(side) ? cells[axis] - 1 : 0;
  const firstIndex = isHigh(side) ? cells[axis] * faceStride[axis] : 0;
  const current: BoundaryFace = { face: 0, cell: 0, index: 0, area: 0, factor: 0, centre: [0, 0, 0] };
  current.centre[axis] = isHigh(side) ? edges(grid, axis, 0)[cells[axis]] : 0;
  for (let n = 0; n < cells[b]; n++) {
    current.centre[b] = startsB[n] + spacing[b][n] / 2;
    for (let m = 0; m < cells[a]; m++) {
      current.face = m + n * cells[a];
      current.cell = layer * cellStride[axis] + m * cellStride[a] + n * cellStride[b];
      current.index = firstIndex + m * faceStride[a] + n * faceStride[b];
      current.area = spacing[a][m] * spacing[b][n];
      current.factor = (2 * current.area) / spacing[axis][layer];
      current.centre[a] = startsA[m] + spacing[a][m] / 2;
      if (shape) takeShape(shape, current);
      visit(current);
    }
  }
}

/** The number on a side of the face that lies in line with a cell. */
export function faceInLine({ cells }: Grid, side: Side, cell: number): number {
  const at = position(cells, cell);
  const [a, b] = otherAxes(axisOf(side));
  return at[a] + cells[a] * at[b];
}
