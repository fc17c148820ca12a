// One harness for every scheme: fit the order of the error over refinements of a problem with a known solution.
import { describe, expect, test } from "vitest";
import { DarcySolver } from "../../src/discretize/darcy.ts";
import { SCHEMES } from "../../src/discretize/scheme-table.ts";
import { createGrid, createModel } from "../../src/index.ts";
import { withWorkspace } from "../../src/kernels/workspace.ts";
import { forEachFace } from "../../src/mesh/boundary.ts";
import { edges } from "../../src/model/grid.ts";
import { faceShape } from "../../src/model/sides.ts";
import { boxOf } from "../discretize/naive.ts";

const STEP = 1e-4;
const moved = (point, axis, by) => point.map((x, n) => (n === axis ? x + by : x));
const matrixOf = ({ xx, yy = xx, zz = xx, xy = 0, xz = 0, yz = 0 }) => [
  [xx, xy, xz],
  [xy, yy, yz],
  [xz, yz, zz],
];

/** Root mean square errors at cell and face centres. `piece(point)` gives the smooth p and constant K there. */
function errors(scheme, problem, n, options = {}) {
  const { dimension, piece, low = 0, size = 1, stretch = 0, neumann = [] } = problem;
  const knot = (i) => size * (i / n + (stretch * Math.sin((2 * Math.PI * i) / n)) / (2 * Math.PI));
  const widths = Array.from({ length: n }, (_, i) => knot(i + 1) - knot(i));
  const grid = createGrid({ cells: Array(dimension).fill(n), cellSize: Array(dimension).fill(widths) });
  const lines = [0, 1, 2].map((axis) => edges(grid, axis, low));
  const centreOf = (at) => at.map((i, axis) => (lines[axis][i] + lines[axis][i + 1]) / 2);
  const volumeOf = (at) => at.reduce((volume, i, axis) => volume * grid.spacing[axis][i], 1);
  const velocity = ({ p, k }, point, axis) =>
    -matrixOf(k)[axis].reduce(
      (sum, entry, b) => sum + (entry * (p(...moved(point, b, STEP)) - p(...moved(point, b, -STEP)))) / (2 * STEP),
      0,
    );
  const cells = boxOf(grid.cells);
  const pieces = cells.map((at) => piece(centreOf(at)));
  const components = Object.keys(pieces.at(-1).k);
  const permeability = Object.fromEntries(components.map((name) => [name, pieces.map(({ k }) => k[name] ?? 0)]));
  const source = Float64Array.from(cells, (at, cell) => {
    const outflow = (axis, by) => velocity(pieces[cell], moved(centreOf(at), axis, by), axis);
    return (
      volumeOf(at) * [0, 1, 2].reduce((sum, axis) => sum + (outflow(axis, STEP) - outflow(axis, -STEP)) / (2 * STEP), 0)
    );
  });
  const [sides, inflow] = [[], []];
  for (let side = 0; side < 2 * dimension; side++) {
    const values = new Float64Array(n ** (dimension - 1)).fill(Infinity);
    if (neumann.includes(side)) {
      forEachFace(grid, side, ({ face, cell, area, centre }) => {
        values[face] =
          (side % 2 ? -area : area) *
          velocity(
            pieces[cell],
            centre.map((x) => x + low),
            side >> 1,
          );
      });
    }
    (neumann.includes(side) ? inflow : sides)[side] = values;
  }
  const pressure = (_side, _face, point) => {
    const at = point.map((x) => x + low);
    return piece(at).p(...at);
  };
  const rms = (values) => Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / values.length);
  return withWorkspace({}, async (space) => {
    const solver = new DarcySolver(space, SCHEMES[scheme], createModel({ grid, permeability }), {
      sides,
      periodic: [false, false, false],
    });
    const solution = await solver.solve({ pressure, drop: [0, 0, 0], inflow, source }, options);
    const fluxErrors = (fluxes) =>
      [0, 1, 2].slice(0, dimension).flatMap((axis) =>
        boxOf(faceShape(grid.cells, axis)).map((at, face) => {
          const cell = at.map((i, along) => Math.min(i, grid.cells[along] - 1));
          const point = centreOf(cell).with(axis, lines[axis][at[axis]]);
          const area = volumeOf(cell) / grid.spacing[axis][cell[axis]];
          return fluxes[axis][face] / area - velocity(piece(centreOf(cell)), point, axis);
        }),
      );
    return {
      pressure: rms(cells.map((at, cell) => solution.pressure[cell] - pieces[cell].p(...centreOf(at)))),
      flux: rms(fluxErrors(solution.rates.byIndex().faces)),
      imbalance: solution.imbalance,
    };
  });
}

async function orders(scheme, problem) {
  const n = problem.dimension === 2 ? 32 : 10;
  const [coarse, fine] = [await errors(scheme, problem, n), await errors(scheme, problem, 2 * n)];
  const order = (key) => Math.log2(coarse[key] / fine[key]);
  return { pressure: order("pressure"), flux: order("flux"), fine };
}

const smooth = (dimension, k, extra = {}) => ({
  dimension,
  piece: () => ({ k, p: (x, y, z) => Math.exp(x * y) + Math.sin(2 * x - y + (dimension === 3 ? 1.5 * z : 0)) }),
  ...extra,
});

describe.each(Object.keys(SCHEMES))("%s", (scheme) => {
  const off = SCHEMES[scheme].fullTensor ? 1 : 0;
  const [plane, solid] = [
    { xx: 2, yy: 3, xy: off },
    { xx: 2, yy: 3, zz: 1, xy: off, xz: -0.4 * off, yz: 0.5 * off },
  ];
  test.each([
    ["a plane", smooth(2, plane)],
    ["a plane of uneven cells with flux sides", smooth(2, plane, { stretch: 0.4, neumann: [1, 2] })],
    ["a cube", smooth(3, solid)],
    ["a cube of uneven cells with flux sides", smooth(3, solid, { stretch: 0.3, neumann: [0, 5] })],
  ])("has second-order pressures in %s", async (_, problem) => {
    const { pressure, flux, fine } = await orders(scheme, problem);
    expect(Math.abs(pressure - 2)).toBeLessThan(0.15);
    expect(fine.pressure).toBeLessThan(3e-3);
    // At fixed-pressure sides a cell-centred flux is first order, in a layer one cell thick.
    expect(flux).toBeGreaterThan(1.4);
    expect(fine.imbalance.solved).toBeLessThan(1e-9);
  });
});

test("both closures conserve, agree in isotropic rock, and differ in anisotropic rock with sources", async () => {
  const gap = async (k) => {
    const [a, b] = await Promise.all(
      ["cordes-kinzelbach", "raviart-thomas"].map((closure) => errors("galerkin", smooth(2, k), 8, { closure })),
    );
    for (const { imbalance } of [a, b]) expect(imbalance.solved).toBeLessThan(1e-6 * imbalance.direct);
    return Math.abs(a.flux / b.flux - 1);
  };
  expect(await gap({ xx: 2 })).toBeLessThan(1e-9);
  expect(await gap({ xx: 1, yy: 9 })).toBeGreaterThan(1e-4);
});

// Crumpton, Shaw and Ware (1995), Table IV. An independent recomputation is within 2% for a = 1 and 1% for a = 10.
test.each([
  [1, [3.33e-3, 9.37e-4, 2.45e-4, 6.25e-5], 0.025],
  [10, [1.64e-2, 4.35e-3, 1.11e-3, 2.81e-4], 0.01],
  [100, [1.81e-1, 4.74e-2, 1.21e-2, 3.04e-3], 0.005],
  [1000, [1.83, 4.79e-1, 1.22e-1, 3.07e-2], 0.005],
])("mpfa has the published errors across a jump of %d", async (a, published, tolerance) => {
  const piece = ([at]) =>
    at < 0
      ? { k: { xx: 1 }, p: (x, y) => a * x * (2 * Math.sin(y) + Math.cos(y)) + Math.sin(y) }
      : { k: { xx: 2 * a, xy: a }, p: (x, y) => Math.exp(x) * Math.sin(y) };
  for (const [level, expected] of published.entries()) {
    const { pressure } = await errors("mpfa", { dimension: 2, piece, low: -1, size: 2 }, 8 << level);
    expect(Math.abs(pressure / expected - 1), `${pressure}`).toBeLessThan(tolerance);
  }
});
