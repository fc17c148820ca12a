// Sizes and places of cells, true on any grid.
import { extent, type Grid, perAxis, product, type Triple } from "../model/grid.ts";
import type { Model } from "../model/model.ts";
import { kindOf } from "./kinds.ts";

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

/** The distances between a cell's opposite sides. */
export function cellWidths(grid: Grid, cell: number): Triple<number> {
  const kind = kindOf(grid);
  return perAxis((axis) => kind.width(cell, axis));
}
