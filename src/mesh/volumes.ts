// Sizes and places of cells, true on any grid.
import { extent, type Grid, perAxis, product, type Triple } from "../model/grid.ts";
import type { Model } from "../model/model.ts";
import { kindOf } from "./kinds.ts";
import { cellCorners, cornerPointOf } from "./pillars.ts";

/** The caller's own copy. */
export function cellVolumes(grid: Grid): Float64Array {
  const kind = kindOf(grid);
  return kind.rectilinear ? kind.volumes() : kind.volumes().slice();
}

/** Each cell's pore volume, in the length unit cubed; nothing if the model has neither that nor a porosity. */
export function poreVolumes({ grid, porosity, netToGross, poreVolume }: Model): Float64Array | undefined {
  if (poreVolume) return poreVolume.slice();
  return porosity && cellVolumes(grid).map((volume, cell) => volume * porosity[cell] * (netToGross?.[cell] ?? 1));
}

/** Of all cells, inactive ones too. */
export function bulkVolume(grid: Grid): number {
  const kind = kindOf(grid);
  return kind.rectilinear ? product(extent(grid)) : kind.volumes().reduce((sum, volume) => sum + volume, 0);
}

/** In the grid's frame, measured from its low corner. */
export function cellCentre(grid: Grid, cell: number): Triple<number> {
  return kindOf(grid).centre(cell);
}

/** The z of a cell's centre, which in a deck is its depth. */
export function cellDepth(grid: Grid, cell: number): number {
  return grid.origin[2] + cellCentre(grid, cell)[2];
}

/** The distances between a cell's opposite sides. */
export function cellWidths(grid: Grid, cell: number): Triple<number> {
  const kind = kindOf(grid);
  return perAxis((axis) => kind.width(cell, axis));
}

/** A cell's widths as simulators measure them: along i and j on the map, and along k in depth. */
export function uprightWidths(grid: Grid, cell: number): Triple<number> {
  if (kindOf(grid).rectilinear) return cellWidths(grid, cell);
  const corners = cellCorners(grid.cells, cornerPointOf(grid), cell);
  return perAxis((axis) => {
    const step = [0, 0, 0];
    for (let n = 0; n < 24; n++) step[n % 3] += ((Math.floor(n / 3) >> axis) & 1 ? corners[n] : -corners[n]) / 4;
    return axis === 2 ? step[2] : Math.hypot(step[0], step[1]);
  });
}
