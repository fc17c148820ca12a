import { InputError } from "../model/errors.ts";
import { checkCells, perAxis, product, type Triple } from "../model/grid.ts";
import { type Model, mapCells } from "../model/model.ts";

/** The cell counts after splitting along each axis that has more than one cell. */
export function refinedCells(cells: Triple<number>, factor: number): Triple<number> {
  return perAxis((axis) => (cells[axis] > 1 ? cells[axis] * factor : 1));
}

/** The same rock on smaller cells. Throws an InputError for a model with edited connections. */
export function refineModel(model: Model, factor: number): Model {
  if (factor === 1) return model;
  if (model.connections) throw new InputError("Cells with edited connections cannot be split. Leave --refine out.");
  const { grid } = model;
  const cells = checkCells(refinedCells(grid.cells, factor));
  const parent = perAxis((axis) => Int32Array.from({ length: cells[axis] }, (_, n) => Math.floor(n / factor)));
  const split = <T extends Float64Array | Uint8Array>(values: T): T => {
    const result = new (values.constructor as new (length: number) => T)(cells[0] * cells[1] * cells[2]);
    let next = 0;
    for (const k of parent[2]) {
      for (const j of parent[1]) {
        const row = grid.cells[0] * (j + grid.cells[1] * k);
        for (let i = 0; i < cells[0]; i++) result[next++] = values[row + parent[0][i]];
      }
    }
    return result;
  };
  const spacing = perAxis((axis) =>
    Float64Array.from(parent[axis], (n) => (grid.spacing[axis][n] * grid.cells[axis]) / cells[axis]),
  );
  const parts = product(cells) / product(grid.cells);
  const poreVolume = model.poreVolume?.map((volume) => volume / parts);
  return mapCells({ ...model, poreVolume }, { ...grid, cells, spacing }, split);
}
