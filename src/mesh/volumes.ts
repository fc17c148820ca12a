// Sizes and places of cells, true on any grid.

import { cellCount, extent, type Grid, perAxis, position, product, type Triple } from "../model/grid.ts";
import { cellShapes } from "./cell-shapes.ts";

export function cellVolumes(grid: Grid): Float64Array {
  if (grid.cornerPoint) return cellShapes(grid).volumes.slice();
  const [dx, dy, dz] = grid.spacing;
  const volumes = new Float64Array(cellCount(grid));
  let cell = 0;
  for (const z of dz) for (const y of dy) for (let i = 0; i < dx.length; i++) volumes[cell++] = dx[i] * y * z;
  return volumes;
}

/** Of all cells, inactive ones too. */
export function bulkVolume(grid: Grid): number {
  return grid.cornerPoint ? cellShapes(grid).volumes.reduce((sum, volume) => sum + volume, 0) : product(extent(grid));
}

/** In the grid's frame, measured from its low corner. */
export function cellCentre(grid: Grid, cell: number): Triple<number> {
  if (grid.cornerPoint) return perAxis((axis) => cellShapes(grid).centres[3 * cell + axis]);
  const at = position(grid.cells, cell);
  return perAxis((axis) =>
    grid.spacing[axis].subarray(0, at[axis]).reduce((sum, width) => sum + width, grid.spacing[axis][at[axis]] / 2),
  );
}

/** The distances between a cell's opposite sides. */
export function cellWidths(grid: Grid, cell: number): Triple<number> {
  if (!grid.cornerPoint) return perAxis((axis) => grid.spacing[axis][position(grid.cells, cell)[axis]]);
  const { sides } = cellShapes(grid);
  return perAxis((axis) => {
    const low = 36 * cell + 12 * axis + 3;
    return Math.hypot(...perAxis((part) => sides[low + 6 + part] - sides[low + part]));
  });
}
