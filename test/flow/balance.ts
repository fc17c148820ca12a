import { SCHEMES } from "../../src/discretize/scheme-table.ts";
import { createGrid, createModel } from "../../src/index.ts";

export const schemes = Object.keys(SCHEMES);

export const rock = (cells, cellSize, permeability, { lengthUnit, zDown, ...rest } = {}) =>
  createModel({ grid: createGrid({ cells, cellSize, lengthUnit, zDown }), permeability, ...rest });

export const term = (budget, name) => budget.terms.find((candidate) => candidate.name === name);

/** Visits each cell with its centre and its indices from 0. */
export function forEachCell({ cells: [nx, ny, nz], spacing }, visit) {
  const [x, y, z] = spacing.map((widths) => {
    let edge = 0;
    return widths.map((width) => {
      edge += width;
      return edge - width / 2;
    });
  });
  for (let k = 0, cell = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) for (let i = 0; i < nx; i++) visit(cell++, [x[i], y[j], z[k]], [i, j, k]);
  }
}

/** The largest distance of a result's pressures from a formula. */
export function largestError({ grid, pressure }, exact) {
  let largest = 0;
  forEachCell(grid, (cell, centre) => {
    largest = Math.max(largest, Math.abs(pressure[cell] - exact(...centre)));
  });
  return largest;
}

/** The largest imbalance of any cell, from the face fluxes and the wells' rates. */
export function worstImbalance({ grid, fluxes: [x, y, z], wells }) {
  const [nx, ny] = grid.cells;
  const sources = new Map();
  for (const { cell, rate } of wells.flatMap((well) => well.connections)) {
    const index = cell[0] - 1 + nx * (cell[1] - 1 + ny * (cell[2] - 1));
    sources.set(index, (sources.get(index) ?? 0) + rate);
  }
  let worst = 0;
  forEachCell(grid, (cell, _, [i, j, k]) => {
    const [west, south] = [i + (nx + 1) * (j + ny * k), i + nx * (j + (ny + 1) * k)];
    const net = x[west] - x[west + 1] + y[south] - y[south + nx] + z[cell] - z[cell + nx * ny];
    worst = Math.max(worst, Math.abs(net + (sources.get(cell) ?? 0)));
  });
  return worst;
}
