import { cornerPointOf } from "../../mesh/pillars.ts";
import { type CornerPoint, cellCount, type Grid } from "../../model/grid.ts";
import type { GridData } from "../../model/model.ts";
import { unitSize } from "../../model/units.ts";
import { widthsBetween } from "./box.ts";
import { faceDepth, thicknessFrom } from "./depths.ts";
import { GRID_UNITS } from "./keywords.ts";
import type { Output } from "./output.ts";
import { placedShape } from "./place.ts";

/** COORD and ZCORN would join the cells by depth, which makes faults of the steps. */
function writeBlocks(output: Output, grid: Grid, { coord, zcorn }: CornerPoint, scale: number): void {
  const { cells } = grid;
  const count = cellCount(grid);
  const [dx, dy] = [1, cells[0] + 1].map((step, axis) => {
    const distances = Float64Array.from({ length: cells[axis] + 1 }, (_, n) =>
      Math.hypot(coord[6 * step * n] - coord[0], coord[6 * step * n + 1] - coord[1]),
    );
    return widthsBetween(distances, Math.hypot(coord[0], coord[1]) + distances[cells[axis]]);
  });
  const thickness = thicknessFrom(zcorn, cells);
  output.array("DX", count, (cell) => dx[cell % cells[0]] * scale);
  output.array("DY", count, (cell) => dy[Math.floor(cell / cells[0]) % cells[1]] * scale);
  output.array("DZ", count, (cell) => thickness(cell) * scale);
  output.array("TOPS", count, (cell) => faceDepth(zcorn, cells, cell, 0) * scale);
}

function unitKeyword({ lengthUnit }: Grid): string | undefined {
  return [...GRID_UNITS].find(([, unit]) => unit === lengthUnit)?.[0];
}

/** What turns the grid's lengths into those written: 1, unless GRDECL lacks their unit. */
export function lengthScale(grid: Grid): number {
  return grid.lengthUnit && !unitKeyword(grid) ? unitSize("length", grid.lengthUnit) : 1;
}

export function writeGrid(output: Output, model: GridData, name: string, warnings: string[]): void {
  const { grid } = model;
  const { lengthUnit } = grid;
  const keyword = unitKeyword(grid);
  const scale = lengthScale(grid);
  if (scale !== 1)
    warnings.push(`${name}: lengths are converted from ${lengthUnit} to m, as GRDECL has no ${lengthUnit}.`);
  const shape = placedShape(grid);
  const { coord, zcorn, mapAxes, logical } = shape;
  output.line(`\nSPECGRID\n ${grid.cells.join(" ")} 1 F /`);
  if (mapAxes && lengthUnit) output.line(`\nMAPUNITS\n '${keyword ?? "METRES"}' /`);
  if (mapAxes)
    output.line(`\nMAPAXES\n${mapAxes.map((value, i) => ` ${value * scale}${i % 2 ? "\n" : ""}`).join("")}/`);
  if (lengthUnit) output.line(`\nGRIDUNIT\n '${keyword ?? "METRES"}' /`);
  if (logical) {
    writeBlocks(output, grid, cornerPointOf(grid), scale);
  } else {
    output.array("COORD", coord.length, (i) => coord[i] * scale);
    output.array("ZCORN", zcorn.length, (i) => zcorn[i] * scale);
  }
}
