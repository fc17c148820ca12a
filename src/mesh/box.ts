import { cellCount, type Grid, perAxis, strides } from "../model/grid.ts";
import type { GridKind } from "./kind.ts";

function span(widths: Float64Array, from: number, to: number, start = 0): number {
  let sum = start;
  for (let n = from; n < to; n++) sum += widths[n];
  return sum;
}

/** A grid of boxes, which its cell widths describe. */
export function boxKind(grid: Grid): GridKind {
  const { cells, spacing, origin } = grid;
  const stride = strides(cells);
  const indexOf = (cell: number, axis: number): number => Math.floor(cell / stride[axis]) % cells[axis];
  return {
    rectilinear: true,
    frame: [1, 0, 0, 1],
    joinsByDepth: false,
    volumes() {
      const [dx, dy, dz] = spacing;
      const volumes = new Float64Array(cellCount(grid));
      let cell = 0;
      for (const z of dz) for (const y of dy) for (let i = 0; i < dx.length; i++) volumes[cell++] = dx[i] * y * z;
      return volumes;
    },
    centre: (cell) =>
      perAxis((axis) => span(spacing[axis], 0, indexOf(cell, axis), spacing[axis][indexOf(cell, axis)] / 2)),
    width: (cell, axis) => spacing[axis][indexOf(cell, axis)],
    mapArea: (cell) => spacing[0][indexOf(cell, 0)] * spacing[1][indexOf(cell, 1)],
    isBridged: () => false,
    side: () => undefined,
    select: (lines) => ({
      ...grid,
      cells: perAxis((axis) => lines[axis].length - 1),
      origin: perAxis((axis) => span(spacing[axis], 0, lines[axis][0], origin[axis])),
      spacing: perAxis((axis) =>
        new Float64Array(lines[axis].length - 1).map((_, n) => span(spacing[axis], lines[axis][n], lines[axis][n + 1])),
      ),
    }),
    split: (parts) => ({
      ...grid,
      cells: perAxis((axis) => cells[axis] * parts[axis]),
      spacing: perAxis((axis) =>
        new Float64Array(cells[axis] * parts[axis]).map(
          (_, n) => spacing[axis][Math.floor(n / parts[axis])] / parts[axis],
        ),
      ),
    }),
    unfaulted: () => grid,
  };
}
