// The table of the kinds of grid. Code outside src/mesh asks what a grid can do, never which kind it is.
import type { Grid } from "../model/grid.ts";
import type { Model } from "../model/model.ts";
import { boxKind } from "./box.ts";
import { cornerPointKind } from "./corner-point.ts";
import type { GridKind } from "./kind.ts";

export function kindOf(grid: Grid): GridKind {
  return grid.cornerPoint ? cornerPointKind(grid, grid.cornerPoint) : boxKind(grid);
}

/** Whether `spacing` gives the cells exactly, as boxes along the axes. */
export function isRectilinear(grid: Grid): boolean {
  return kindOf(grid).rectilinear;
}

/** Whether the cells are such boxes and meet face to face with no multiplier, as some methods need. */
export function isPlainBox({ grid, multipliers }: Model): boolean {
  return isRectilinear(grid) && !multipliers;
}
