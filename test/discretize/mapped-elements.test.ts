// The scheme galerkin on corner points.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DarcySolver } from "../../src/discretize/darcy.ts";
import { SCHEMES } from "../../src/discretize/scheme-table.ts";
import { createGrid, createModel, solveFlow } from "../../src/index.ts";
import { withWorkspace } from "../../src/kernels/workspace.ts";
import { bulkRock } from "../../src/mesh/bulk.ts";
import { kindOf } from "../../src/mesh/kinds.ts";
import { cellCorners } from "../../src/mesh/pillars.ts";
import { extent } from "../../src/model/grid.ts";
import { faceCount } from "../../src/model/sides.ts";
import { effectivePermeability } from "../../upscale/index.ts";
import { anyCells, anyModel, diagonal, expectClose, expectTensor, randomModel } from "../media.ts";
import { boxOf } from "./naive.ts";
import { folded, reshape, sheared, turned } from "./shapes.ts";

const BOUNDARIES = ["sealed", "linear", "periodic"];
const tensorOf = async (model, options) =>
  (await effectivePermeability(model, { method: "flow", scheme: "galerkin", ...options })).tensor;
const isotropic = (k) => [0, 1, 2].map((i) => [0, 1, 2].map((j) => (i === j ? k : 0)));
const check = (property, numRuns) => fc.assert(property, { numRuns, seed: 12 });
const onSides = (grid, value) => [0, 1, 2, 3, 4, 5].map((side) => new Float64Array(faceCount(grid, side)).fill(value));
const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
const solve = (model, conditions, load, options) =>
  withWorkspace({}, async (space) => {
    const solver = new DarcySolver(space, SCHEMES.galerkin, model, { periodic: [false, false, false], ...conditions });
    const { rates, ...solution } = await solver.solve({ drop: [0, 0, 0], ...load }, options);
    return { ...solution, faces: rates.byIndex().faces, velocity: rates.velocities() };
  });

describe("a box written as corner points", () => {
  test.each(BOUNDARIES)("has the box's tensor with %s sides", (boundary) =>
    check(
      fc.asyncProperty(anyModel({ holes: 0.15, full: true }, 4), async (model) => {
        const corners = { ...model, grid: turned(model.grid) };
        expectTensor(await tensorOf(corners, { boundary }), await tensorOf(model, { boundary }), 1e-6);
      }),
      15,
    ),
  );

  test.each(["cordes-kinzelbach", "raviart-thomas"])("has the box's pressures and fluxes, closed by %s", (closure) =>
    check(
      fc.asyncProperty(fc.nat(), fc.boolean(), async (seed, wraps) => {
        const model = randomModel({ cells: [4, 3, 3], seed, full: true, holes: 0.1 });
        const live = model.permeability.xx.map((k) => Number(k > 0));
        const sides = [...onSides(model.grid, Infinity).slice(0, 1), onSides(model.grid, 2)[1]];
        const well = { cells: [live.indexOf(1), live.lastIndexOf(1)], conductances: [2, 3] };
        const conditions = {
          sides,
          periodic: [false, wraps, false],
          exchange: live.map((on) => 0.01 * on),
          wells: [well],
        };
        const load = {
          pressure: (_side, _face, [x, y, z]) => z - x - y,
          drop: [0, wraps ? extent(model.grid)[1] : 0, 0],
          source: live.map((on, cell) => on * Math.sin(cell)),
          inflow: { 4: live.slice(0, 12) },
          wellRates: [5],
        };
        const numbers = async (grid) => {
          const { pressure, faces, wellPressures } = await solve({ ...model, grid }, conditions, load, { closure });
          return [...pressure, ...wellPressures, ...faces.flatMap((values) => [...values])];
        };
        const [box, corners] = [await numbers(model.grid), await numbers(turned(model.grid))];
        expect(largest(corners.map((value, n) => value - box[n]))).toBeLessThan(1e-7 * largest(box));
      }),
      8,
    ),
  );

  test("has the box's wells and storage in a transient flow", async () => {
    const box = createGrid({ cells: [5, 4, 3], cellSize: [20, 15, 4], lengthUnit: "m", zDown: true });
    const permeability = Array.from({ length: 60 }, (_, n) => 10 + ((n * 37) % 23) * 9);
    const numbers = async (grid) => {
      const { pressure, wells, budget } = await solveFlow(
        createModel({ grid, permeability, porosity: 0.2, unit: "mD" }),
        {
          scheme: "galerkin",
          boundaries: { xmin: { pressure: 200 } },
          wells: [{ at: [70, 22], rate: -50, radius: 0.1 }],
          transient: { compressibility: 1e-4, initial: 210, duration: 0.01, steps: 3 },
        },
      );
      return [...pressure, wells[0].pressure, budget.in];
    };
    const corners = await numbers({ ...turned(box), lengthUnit: "m" });
    expect(corners).toEqual((await numbers(box)).map((value) => expect.closeTo(value, 5)));
  });
});

test.each(BOUNDARIES)("uniform rock returns its value on folded layers that pinch out, with %s sides", (boundary) =>
  check(
    fc.asyncProperty(anyCells(3), fc.nat(), async (counts, seed) => {
      const box = createGrid({ cells: counts.map((count) => count + 1) });
      const grid = folded(box, seed, { pinched: 0.4, level: boundary === "periodic" });
      expectTensor(await tensorOf(createModel({ grid, permeability: 7 }), { boundary }), isotropic(7), 1e-7);
    }),
    10,
  ),
);

test.each(["linear", "periodic"])("a tensor acts along dipping layers, with %s sides", async (boundary) => {
  const grid = sheared(createGrid({ cells: [4, 3, 4] }));
  for (const [yy, zz] of [
    [5, 1],
    [5, 1e-3],
    [0.01, 1e-5],
    [1e-4, 50],
  ]) {
    const [xy, xz, yz] = [0.3 * Math.sqrt(3 * yy), -0.2 * Math.sqrt(3 * zz), 0.1 * Math.sqrt(yy * zz)];
    const model = createModel({ grid, permeability: { xx: 3, yy, zz, xy, xz, yz } });
    expectTensor(
      await tensorOf(model, { boundary }),
      [
        [3, xy, xz],
        [xy, yy, yz],
        [xz, yz, zz],
      ],
      1e-7,
    );
  }
});

test("a linear pressure has its exact fluxes in cells of any shape", async () => {
  const grid = folded(createGrid({ cells: [4, 3, 4] }), 3, { pinched: 0.3 });
  const model = bulkRock(createModel({ grid, permeability: 2 }));
  const pressure = (_side, _face, [x, y, z]) => -x + 2 * y - 0.5 * z;
  const { faces } = await solve(model, { sides: onSides(grid, Infinity) }, { pressure });
  // The area vector of a side is half the cross product of its diagonals.
  for (const [cell, [i, j, k]] of boxOf(grid.cells).entries()) {
    if (model.permeability.xx[cell] === 0) continue;
    const points = cellCorners(grid.cells, grid.cornerPoint, cell);
    const step = (from, to) => [0, 1, 2].map((part) => points[3 * to + part] - points[3 * from + part]);
    const exact = (u, v) =>
      u[1] * v[2] - u[2] * v[1] - 2 * (u[2] * v[0] - u[0] * v[2]) + 0.5 * (u[0] * v[1] - u[1] * v[0]);
    expect(faces[0][i + 5 * (j + 3 * k)]).toBeCloseTo(exact(step(0, 6), step(2, 4)), 8);
    expect(faces[2][cell]).toBeCloseTo(exact(step(0, 3), step(1, 2)), 8);
  }
});

test("every cell balances with no draining, among holes, pinch-outs and cells that conduct along one axis", () =>
  check(
    fc.asyncProperty(fc.nat(), fc.boolean(), async (seed, wraps) => {
      const rock = randomModel({ cells: [5, 4, 5], seed, holes: 0.1, decades: 6 });
      const { xx, yy, zz } = rock.permeability;
      for (let cell = seed % 5; cell < 100; cell += 7) for (const k of [xx, yy, zz].toSpliced(cell % 3, 1)) k[cell] = 0;
      const grid = folded(createGrid({ cells: [5, 4, 5], cellSize: [10, 8, 1] }), seed, { pinched: 0.5, level: true });
      const sides = onSides(grid, Infinity).map((values, side) =>
        side < 2 || (side === 2 && !wraps) ? values : undefined,
      );
      const { imbalance, faces } = await solve(
        bulkRock({ ...rock, grid }),
        { sides, periodic: [false, wraps, false] },
        { pressure: (_side, _face, [x]) => -x, drop: [0, wraps ? 5 : 0, 0] },
      );
      const scale = largest(faces.map(largest));
      expect(imbalance.solved).toBeLessThan(1e-9 * scale);
      expect(imbalance.direct).toBeGreaterThan(1e-3 * scale);
    }),
    15,
  ));

test("pressure and velocity converge at second order on a distorted grid", async () => {
  // A harmonic function, in the unit cube.
  const exact = ([x, y, z]) => Math.sin(x + 0.3) * Math.cos(y) * Math.exp(Math.SQRT2 * z);
  const slope = (point, axis) =>
    (exact(point.with(axis, point[axis] + 1e-5)) - exact(point.with(axis, point[axis] - 1e-5))) / 2e-5;
  const wave = (t) => Math.sin(Math.PI * t);
  const errors = async (n) => {
    const grid = reshape(
      createGrid({ cells: [n, n, n], cellSize: [1 / n, 1 / n, 1 / n] }),
      (z, _cell, [i, j]) => z + 0.15 * wave(z) * Math.sin((4 * i + 3 * j) / n),
      (x, y, z) => [x + 0.1 * wave(x) * wave(2 * y) * z, y + 0.1 * wave(y) * wave(2 * x) * (1 - z)],
    );
    const { pressure, velocity } = await solve(
      createModel({ grid, permeability: 1 }),
      { sides: onSides(grid, Infinity) },
      { pressure: (_side, _face, point) => exact(point) },
    );
    const centres = Array.from(pressure, (_, cell) => kindOf(grid).centre(cell));
    const rms = (error) => Math.sqrt(centres.reduce((sum, point, cell) => sum + error(point, cell) ** 2, 0) / n ** 3);
    return [
      rms((point, cell) => pressure[cell] - exact(point)),
      rms((point, cell) => Math.hypot(...velocity.map((part, axis) => part[cell] + slope(point, axis)))),
    ];
  };
  const [coarse, fine] = [await errors(10), await errors(20)];
  for (const n of [0, 1]) expect(Math.log2(coarse[n] / fine[n])).toBeGreaterThan(1.8);
  expect(largest(fine)).toBeLessThan(0.01);
});

test("on refined cells, galerkin and mixed close in on one value from above and below", async () => {
  const model = {
    ...randomModel({ cells: [3, 3, 3], seed: 2, decades: 1 }),
    grid: folded(createGrid({ cells: [3, 3, 3] }), 2, { pinched: 0.3 }),
  };
  const ratios = async (refine) => {
    const lower = diagonal(await tensorOf(model, { refine, scheme: "mixed" }));
    return diagonal(await tensorOf(model, { refine })).map((k, axis) => k / lower[axis] - 1);
  };
  const [coarse, fine] = [await ratios(1), await ratios(4)];
  expect(Math.min(...fine)).toBeGreaterThan(0);
  for (const axis of [0, 1, 2]) expect(fine[axis]).toBeLessThan(coarse[axis] / 3);
});

test("flow passes a collapsed layer, but not a seal that thins to nothing at one pillar", async () => {
  const box = createGrid({ cells: [2, 2, 3] });
  const layers = (middle) => boxOf(box.cells).map(([, , k]) => [1, middle, 3][k]);
  const collapsed = reshape(box, (z) => (z >= 2 ? z - 1 : z));
  const passed = diagonal(await tensorOf(createModel({ grid: collapsed, permeability: layers(1e-9) })));
  for (const [axis, k] of [2, 2, 1.5].entries()) expectClose(passed[axis], k, 1e-8);
  const thinned = reshape(box, (z, _cell, [i, j, k]) => (i === 1 && j === 1 && k === 2 ? 1 : z));
  for (const seal of [0, 1e-9]) {
    const model = createModel({ grid: thinned, permeability: { xx: 100, zz: layers(seal) } });
    expect((await tensorOf(model))[2][2]).toBeLessThanOrEqual(10 * seal);
  }
});

test("rock that conducts along one axis alone carries nothing along the others", async () => {
  const grid = folded(createGrid({ cells: [3, 3, 3] }), 5);
  for (const [axis, name] of ["xx", "yy", "zz"].entries()) {
    const model = createModel({ grid, permeability: { xx: 0, yy: 0, zz: 0, [name]: 4 } });
    const { faces } = await solve(
      model,
      { sides: onSides(grid, Infinity) },
      { pressure: (_side, _face, [x, y, z]) => x + y + z },
    );
    expect(faces.map((values) => largest(values) > 0)).toEqual([0, 1, 2].map((along) => along === axis));
    expect(diagonal(await tensorOf(model))).toEqual(
      [0, 1, 2].map((along) => expect.closeTo(along === axis ? 4 : 0, 8)),
    );
  }
});

describe("faults and multipliers", () => {
  const box = createGrid({ cells: [4, 1, 3] });
  const thrown = (by) => reshape(box, (z, [i]) => z + (i >= 2 ? by : 0));

  test("a throw of whole layers joins the cells that face each other", async () => {
    // Only the middle layer on the left and the top layer on the right conduct, and they lie in line.
    const permeability = boxOf(box.cells).map(([i, , k]) => (k === (i < 2 ? 1 : 0) ? 5 : 0));
    const grid = thrown(1);
    const sides = onSides(grid, Infinity).slice(0, 2);
    const { faces } = await solve(createModel({ grid, permeability }), { sides }, { pressure: (side) => 1 - side });
    expectClose(faces[0][5], 5 / 4, 1e-9);
  });

  test("a fault in inactive rock is no obstacle", async () => {
    const active = boxOf(box.cells).map(([i]) => Number(i < 2));
    expectClose((await tensorOf(createModel({ grid: thrown(0.4), permeability: 6, active })))[2][2], 3, 1e-7);
  });

  test("the rest are refused, with the place and a scheme that takes them", async () => {
    await expect(tensorOf(createModel({ grid: thrown(0.4), permeability: 1 }))).rejects.toThrow(
      /cannot take the fault between cell \(2, 1, 1\) and cell \(3, 1, 1\)\. Use the scheme tpfa or mixed/,
    );
    const multipliers = [boxOf(box.cells).map(([i]) => (i === 1 ? 0 : 1)), 1, 1];
    await expect(tensorOf(createModel({ grid: box, permeability: 1, multipliers }))).rejects.toThrow(
      /multiplier between cell \(2, 1, 1\) and cell \(3, 1, 1\)\. Use the scheme tpfa/,
    );
    await expect(
      tensorOf(createModel({ grid: folded(box, 1), permeability: 1 }), { boundary: "periodic" }),
    ).rejects.toThrow(/periodic sides whose layers do not match/);
  });
});
