import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { SCHEMES } from "../../src/discretize/scheme-table.ts";
import { createGrid, createModel } from "../../src/index.ts";
import { parseNpy } from "../../src/io/npy/array.ts";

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

/** The largest imbalance of any cell, from the files in a folder of results alone. */
export function imbalanceInFiles(folder) {
  const read = (name) => (existsSync(join(folder, name)) ? readFileSync(join(folder, name)) : undefined);
  const [x, y, z, sources] = ["flux-x", "flux-y", "flux-z", "sources"]
    .map((name) => read(`${name}.npy`))
    .map((bytes) => bytes && parseNpy({ name: "", bytes }, (length) => new Float64Array(length)));
  const [nz, ny, nx] = [x.shape[0], x.shape[1], y.shape[2]];
  const net = sources?.values ?? new Float64Array(nx * ny * nz);
  forEachCell(createGrid({ cells: [nx, ny, nz] }), (cell, _, [i, j, k]) => {
    const [west, south] = [i + (nx + 1) * (j + ny * k), i + nx * (j + (ny + 1) * k)];
    net[cell] += x.values[west] - x.values[west + 1] + y.values[south] - y.values[south + nx];
    net[cell] += z.values[cell] - z.values[cell + nx * ny];
  });
  for (const row of read("connections.csv")?.toString().trim().split("\n").slice(1) ?? []) {
    const [i1, j1, k1, i2, j2, k2, rate] = row.split(",").map(Number);
    net[i1 - 1 + nx * (j1 - 1 + ny * (k1 - 1))] -= rate;
    net[i2 - 1 + nx * (j2 - 1 + ny * (k2 - 1))] += rate;
  }
  return net.reduce((worst, rate) => Math.max(worst, Math.abs(rate)), 0);
}
