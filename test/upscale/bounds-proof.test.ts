// Inputs on which round-off, a stalled solve or a layer left whole has spoilt the bounds.
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { expect, test } from "vitest";
import { createGrid, createModel } from "../../src/index.ts";
import { readModel } from "../../src/node/index.ts";
import { effectivePermeability } from "../../upscale/index.ts";
import { bracketOf } from "../../upscale/methods/bracket.ts";
import { diagonal, expectClose, randomModel, sampled } from "../media.ts";

const read = async (name) =>
  (await readModel(fileURLToPath(new URL(`inputs/bounds/${name}.grdecl`, import.meta.url)))).model;

function expectBetween({ lower, upper }, axis, exact) {
  expect(lower[axis][axis]).toBeLessThanOrEqual(exact);
  expect(upper[axis][axis]).toBeGreaterThanOrEqual(exact);
}

const harmonic = (values) => values.length / values.reduce((sum, value) => sum + 1 / value, 0);

test.each([
  ["series", "sealed", 0.1],
  ["series-periodic", "periodic", 1e-3],
])("an early stop on %s keeps the harmonic mean between the bounds", async (name, boundary, tolerance) => {
  const model = await read(name);
  const result = await effectivePermeability(model, { axes: ["x"], boundary, tolerance });
  expectBetween(result, 0, harmonic([...model.permeability.xx]));
  expectClose(result.lower[0][0], harmonic([...model.permeability.xx]), 1e-12);
  for (const { mismatch } of result.solves) expect(mismatch).not.toBe(Infinity);
});

test("refining keeps the lower bound of singular tensors", async () => {
  const { lower, upper } = await effectivePermeability(await read("two-cells"), { boundary: "periodic", refine: 2 });
  for (const value of diagonal(lower)) expect(value).toBeGreaterThan(1.6 - 1e-12);
  expectBetween({ lower, upper }, 1, 1.6);
});

test("refining splits a single layer whose tensor is tilted", async () => {
  const { lower, upper } = await effectivePermeability(await read("one-layer"), { axes: ["x"], refine: 16 });
  const two = await effectivePermeability(await read("two-layers"), { axes: ["x"], refine: 8 });
  expect([lower[0][0] >= two.lower[0][0], upper[0][0] <= two.upper[0][0]]).toEqual([true, true]);
});

test.each([1e-3, 1e-5, 1e-7])("cells %f wide cost periodic sides few iterations", async (thin) => {
  const { grid, permeability } = await read("thin-7");
  const cellSize = grid.spacing.map((widths) => widths.map((width) => (width < 1 ? thin : 1)));
  const model = createModel({ grid: createGrid({ cells: grid.cells, cellSize }), permeability });
  const { solves, warnings } = await effectivePermeability(model, { axes: ["x"], boundary: "periodic" });
  expect(solves[0].iterations).toBeLessThan(60);
  expect(warnings.join()).not.toMatch(/stalled/);
});

test("a solve that cannot reach its tolerance gives its bracket, with a warning", async () => {
  const model = randomModel({ cells: [5, 4, 3], seed: 1, decades: 18 });
  const [stalled, plain] = [
    await effectivePermeability(model, { tolerance: 1e-30 }),
    await effectivePermeability(model),
  ];
  for (const axis of [0, 1, 2]) expectBetween(stalled, axis, plain.tensor[axis][axis]);
  expect(stalled.warnings.join()).toMatch(/stalled. The bounds hold/);
});

test("bounds that cross are an error", () => {
  expect(() => bracketOf({ lower: [2, 0, 0, 0, 1, 0, 0, 0, 1], upper: [1, 0, 0, 0, 1, 0, 0, 0, 1] })).toThrow(
    /along x/,
  );
});

const anyTolerance = fc.constantFrom(undefined, 0.9, 0.1, 1e-3, 1e-8, 1e-14);
const anyShear = fc.constantFrom(0, 0.5, -2);

/** The image of a model under x += shear y, which turns each tensor K into S K Sᵀ, while its cells stay boxes. */
const shearedTensors = ({ grid, permeability: { xx } }, shear) =>
  createModel({
    grid,
    permeability: {
      xx: xx.map((k) => k * (1 + shear ** 2)),
      yy: xx,
      zz: xx,
      ...(shear && { xy: xx.map((k) => k * shear) }),
    },
  });

test("laminates of any contrast, sheared or not, lie between their bounds at any tolerance", () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.integer({ min: -17, max: 3 }), { minLength: 2, maxLength: 7 }),
      fc.constantFrom([1, 1], [3, 1], [3, 4]),
      fc.constantFrom("sealed", "periodic"),
      anyTolerance,
      anyShear,
      async (powers, [nx, nz], boundary, tolerance, slant) => {
        const layers = powers.map((power) => 10 ** power);
        const shear = boundary === "periodic" ? slant : 0;
        const plain = sampled([nx, layers.length, nz], (_, y) => layers[Math.floor(y * layers.length)]);
        const result = await effectivePermeability(shearedTensors(plain, shear), { boundary, tolerance });
        const along = layers.reduce((sum, k) => sum + k) / layers.length;
        expectBetween(result, 0, along + shear ** 2 * harmonic(layers));
        expectBetween(result, 1, harmonic(layers));
        expectBetween(result, 2, along);
      },
    ),
    { numRuns: 200 },
  ));

test("checkerboards of any contrast lie between their bounds at any tolerance", () =>
  fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 0, max: 20 }),
      fc.constantFrom(2, 4, 12),
      fc.constantFrom("sealed", "periodic"),
      anyTolerance,
      async (power, count, boundary, tolerance) => {
        const board = sampled([count, count], (x, y) => (x < 0.5 === y < 0.5 ? 1 : 10 ** -power));
        const result = await effectivePermeability(board, { boundary, tolerance });
        for (const axis of [0, 1]) expectBetween(result, axis, 10 ** (-power / 2));
      },
    ),
    { numRuns: 100 },
  ));

test("sides that are not what they seem get a warning", async () => {
  const row = { grid: createGrid({ cells: [2, 1, 1] }), permeability: [1, 100] };
  const linear = await effectivePermeability(createModel(row), { boundary: "linear" });
  expect(linear.warnings.join()).toMatch(/one cell along y and z, so the sides there are periodic/);
  const wrapped = await effectivePermeability(createModel({ ...row, multipliers: [[1, 0.1], 1, 1] }), {
    boundary: "periodic",
  });
  expect(wrapped.warnings.join()).toMatch(/last cells along x lie on a periodic side/);
});
