// The rates between cells, in the forms that a result's files have.
import { type Axis, position, product, strides } from "../../model/grid.ts";
import { faceShape } from "../../model/sides.ts";
import type { ModflowResult } from "../modflow/simulate.ts";
import type { Table } from "./report.ts";
import type { FlowResult } from "./solution.ts";

/** A row for each two cells that are no neighbours by index, counted from 1, with the rate from the first to the second. */
export function connectionTable({ grid, links, units }: FlowResult): Table {
  const place = (cell: number): number[] => position(grid.cells, cell).map((index) => index + 1);
  const rows = links
    ? Array.from(links.flux, (rate, n) => [...place(links.first[n]), ...place(links.second[n]), rate, units.rate ?? ""])
    : [];
  return [["i1", "j1", "k1", "i2", "j2", "k2", "rate", "unit"], ...rows];
}

/** The rate through each face across an axis, as in a FlowResult. Flow that passes a cell is on both of its faces. */
export function modflowFluxes({ cells, faces }: ModflowResult, axis: Axis): Float64Array {
  const fluxes = new Float64Array(product(faceShape(cells, axis)));
  const step = strides(cells)[axis];
  const line = step * cells[axis];
  for (let face = 0; face < faces.flux.length; face++) {
    const [first, second] = [faces.first[face], faces.second[face]];
    if (second - first < step || second - first >= line) continue;
    const shift = step * Math.floor(first / line);
    for (let cell = first + step; cell <= second; cell += step) fluxes[cell + shift] += faces.flux[face];
  }
  return fluxes;
}
