import { type Axis, checkCells, perAxis, product, type Triple } from "../model/grid.ts";
import { type Model, mapCells } from "../model/model.ts";
import { kindOf } from "./kinds.ts";
import { splitArray } from "./split-array.ts";
import { splitConnections, splitMultipliers } from "./split-edits.ts";

/** The cell counts after splitting along each axis that has more than one cell, and along those of `also`. */
export function refinedCells(cells: Triple<number>, factor: number, also: readonly Axis[] = []): Triple<number> {
  return perAxis((axis) => (cells[axis] > 1 || also.includes(axis) ? cells[axis] * factor : 1));
}

/** The same rock on smaller cells, with its faults, pinch-outs, multipliers and connections. */
export function refineModel(model: Model, factor: number, also: readonly Axis[] = []): Model {
  if (factor === 1) return model;
  const { connections: edits, poreVolume, ...rock } = model;
  const { grid } = model;
  const cells = checkCells(refinedCells(grid.cells, factor, also));
  const parts = perAxis((axis) => cells[axis] / grid.cells[axis]);
  const split = mapCells(
    { ...rock, poreVolume: poreVolume?.map((volume) => volume / product(parts)) },
    kindOf(grid).split(parts),
    (values) => splitArray(values, grid.cells, parts),
    (values, axis) => splitMultipliers(grid, values, axis, parts),
  );
  const connections = edits && splitConnections(model, edits, split, parts);
  return connections ? { ...split, connections } : split;
}
