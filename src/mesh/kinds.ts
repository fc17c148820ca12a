// The table of the kinds of grid. Code outside src/mesh asks what a grid can do, never which kind it is.
import type { Grid } from "../model/grid.ts";
import type { GridData, Model } from "../model/model.ts";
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

/** Whether the cells are such boxes and meet face to face with no multiplier or edit, as some methods need. */
export function isPlainBox({ grid, multipliers, connections }: Model): boolean {
  return isRectilinear(grid) && !multipliers && !connections;
}

/** What a message calls the model's changes to its transmissibilities; nothing if it has none. */
export function describeEdits({ multipliers, connections }: GridData): string | undefined {
  const kinds = [multipliers && "transmissibility multipliers", connections && "edited connections"];
  return kinds.filter(Boolean).join(" and ") || undefined;
}
