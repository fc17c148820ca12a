import { type Axis, checkCells, type Grid, perAxis, strides, type Triple } from "../model/grid.ts";
import { type Model, mapCells } from "../model/model.ts";
import { kindOf } from "./kinds.ts";
import { splitArray } from "./split-array.ts";

/** The cell counts after splitting along each axis that has more than one cell. */
export function refinedCells(cells: Triple<number>, factor: number): Triple<number> {
  return perAxis((axis) => (cells[axis] > 1 ? cells[axis] * factor : 1));
}

/** The multipliers of the faces inside a cell and after it, from those of the faces before and after it. */
function faceMultipliers(before: number, after: number, parts: number, out: Float64Array): void {
  for (let face = 0; face < parts - 1; face++) {
    const inHighHalf = Math.min(1, Math.max(0, face + 1.5 - parts / 2));
    out[face] = 1 / (inHighHalf / Math.max(1, after) + (1 - inHighHalf) / Math.max(1, before));
  }
  out[parts - 1] = after >= 1 ? after : after / (after + parts * (1 - after));
}

/**
 * Keeps the resistance between the centres of the old cells. A multiplier m below 1 is a thin barrier on its face, which
 * becomes 1 / (1 + parts (1/m - 1)) between smaller cells. No face can have a negative resistance, so one above 1 acts on
 * all the faces between those centres.
 */
function splitMultipliers(grid: Grid, values: Float64Array, axis: Axis, parts: Triple<number>): Float64Array {
  const split = splitArray(values, grid.cells, parts);
  if (parts[axis] === 1) return split;
  const volumes = kindOf(grid).volumes();
  const parents = splitArray(
    values.map((_, cell) => cell),
    grid.cells,
    parts,
  );
  const count = grid.cells[axis];
  const stride = strides(grid.cells)[axis];
  const fineStride = strides(perAxis((along) => grid.cells[along] * parts[along]))[axis];
  const own = new Float64Array(parts[axis]);
  for (let cell = 0; cell < split.length; cell++) {
    const index = Math.floor(cell / fineStride) % (count * parts[axis]);
    if (index % parts[axis] > 0) continue;
    const [parent, along] = [parents[cell], index / parts[axis]];
    // Vertical flow passes collapsed cells, under the multiplier of the cell that it leaves.
    let back = 1;
    while (axis === 2 && back <= along && volumes[parent - back * stride] === 0) back++;
    const before = back <= along ? values[parent - back * stride] : 1;
    faceMultipliers(before, along + 1 < count ? values[parent] : 1, parts[axis], own);
    for (let face = 0; face < own.length; face++) split[cell + face * fineStride] = own[face];
  }
  return split;
}

/** The same rock on smaller cells, with its faults, pinch-outs and multipliers. */
export function refineModel(model: Model, factor: number): Model {
  if (factor === 1) return model;
  const { grid } = model;
  const cells = checkCells(refinedCells(grid.cells, factor));
  const parts = perAxis((axis) => cells[axis] / grid.cells[axis]);
  return mapCells(
    model,
    kindOf(grid).split(parts),
    (values) => splitArray(values, grid.cells, parts),
    (values, axis) => splitMultipliers(grid, values, axis, parts),
  );
}
