// Depths from ZCORN, and its repairs, so that depth grows down every pillar of every column.
import type { Triple } from "../../model/grid.ts";

/** The mean depth of a cell's top (0) or bottom (1). */
export function faceDepth(zcorn: Float64Array, [nx, ny]: Triple<number>, cell: number, side: 0 | 1): number {
  const layer = Math.floor(cell / (nx * ny));
  const at = 2 * (cell % nx) + 4 * nx * (Math.floor(cell / nx) % ny) + 4 * nx * ny * (2 * layer + side);
  return (zcorn[at] + zcorn[at + 1] + (zcorn[at + 2 * nx] + zcorn[at + 2 * nx + 1])) / 4;
}

export function thicknessFrom(zcorn: Float64Array, cells: Triple<number>): (cell: number) => number {
  return (cell) => faceDepth(zcorn, cells, cell, 1) - faceDepth(zcorn, cells, cell, 0);
}

/** Whether some flat cell lies at other depths than the next along i or j. */
export function hasSteps(zcorn: Float64Array, cells: Triple<number>): boolean {
  const layer = cells[0] * cells[1];
  for (let cell = 0; cell < layer * cells[2]; cell++) {
    const first = cell - (cell % layer);
    const differs = (side: 0 | 1): boolean =>
      faceDepth(zcorn, cells, cell, side) !== faceDepth(zcorn, cells, first, side);
    if (differs(0) || differs(1)) return true;
  }
  return false;
}

/** Visits each corner of a layer's tops, with its cell and its number among the layer's corners. */
function forEachCorner(
  [nx, ny]: Triple<number>,
  k: number,
  visit: (top: number, cell: number, corner: number) => void,
): void {
  for (let row = 0, corner = 0; row < 2 * ny; row++) {
    const first = nx * ((row >> 1) + ny * k);
    for (let i = 0; i < 2 * nx; i++, corner++) visit(8 * nx * ny * k + corner, first + (i >> 1), corner);
  }
}

/** Exporters write any depths for inactive cells. This moves those that stray between the active cells of their column. */
export function confineInactiveCells(zcorn: Float64Array, cells: Triple<number>, active: Uint8Array): void {
  const face = 4 * cells[0] * cells[1];
  const limit = new Float64Array(face).fill(-Infinity);
  for (let k = 0; k < cells[2]; k++) {
    forEachCorner(cells, k, (top, cell, corner) => {
      if (active[cell]) {
        limit[corner] = zcorn[top + face];
      } else {
        zcorn[top] = Math.max(zcorn[top], limit[corner]);
        zcorn[top + face] = Math.max(zcorn[top + face], zcorn[top]);
      }
    });
  }
  limit.fill(Infinity);
  for (let k = cells[2] - 1; k >= 0; k--) {
    forEachCorner(cells, k, (top, cell, corner) => {
      if (active[cell]) {
        limit[corner] = zcorn[top];
      } else {
        zcorn[top] = Math.min(zcorn[top], limit[corner]);
        zcorn[top + face] = Math.min(zcorn[top + face], limit[corner]);
      }
    });
  }
}

/**
 * Lowers each corner of an active cell that lies above the one over it, as OPM Flow does, and returns the largest
 * move. A cell that is upside down as a whole stays, to be refused by name.
 */
export function removeOverlaps(zcorn: Float64Array, cells: Triple<number>, active: Uint8Array | undefined): number {
  const layer = cells[0] * cells[1];
  const face = 4 * layer;
  const limit = new Float64Array(face).fill(-Infinity);
  const thickness = thicknessFrom(zcorn, cells);
  const upright = new Uint8Array(layer);
  let largest = 0;
  for (let k = 0; k < cells[2]; k++) {
    for (let n = 0; n < layer; n++) upright[n] = Number(active?.[n + layer * k] !== 0 && thickness(n + layer * k) >= 0);
    forEachCorner(cells, k, (top, cell, corner) => {
      if (!upright[cell - layer * k]) return;
      const upper = Math.max(zcorn[top], limit[corner]);
      const lower = Math.max(zcorn[top + face], upper);
      largest = Math.max(largest, upper - zcorn[top], lower - zcorn[top + face]);
      zcorn[top] = upper;
      zcorn[top + face] = limit[corner] = lower;
    });
  }
  return largest;
}
