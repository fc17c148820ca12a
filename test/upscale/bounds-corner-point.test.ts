import fc from "fast-check";
import { expect, test } from "vitest";
import { createGrid, createModel } from "../../src/index.ts";
import { effectivePermeability, upscale } from "../../upscale/index.ts";
import { anyShape, asCornerPoints, fieldGrid, fieldModel } from "../corner-points.ts";
import { reshape } from "../discretize/shapes.ts";
import { diagonal, expectClose, isOrdered, randomModel } from "../media.ts";

function expectBetween({ lower, upper }, axis, exact) {
  expect(lower[axis][axis]).toBeLessThanOrEqual(exact);
  expect(upper[axis][axis]).toBeGreaterThanOrEqual(exact);
}

const isProven = (matrix) => matrix !== null && !diagonal(matrix).includes(null);

test.each(["sealed", "linear", "periodic"])(
  "a box of corner points has the box's bounds, with %s sides",
  async (boundary) => {
    const box = randomModel({ cells: [4, 3, 3], seed: 2 });
    const [own, given] = [
      await effectivePermeability(box, { boundary }),
      await effectivePermeability(asCornerPoints(box), { boundary }),
    ];
    for (const name of ["lower", "upper"])
      for (const n of [0, 1, 2]) expectClose(given[name][n][n], own[name][n][n], 1e-9);
  },
);

test("uniform rock lies between its bounds under a linear pressure, across faults and pinch-outs", () =>
  fc.assert(
    fc.asyncProperty(anyShape(4), async (shape) => {
      // Only the inner columns are thrown, so that the faults leave no step in the outline.
      const box = createGrid({ cells: shape.cells.map((count) => count + 1), cellSize: [20, 15, 2] });
      const nz = box.cells[2];
      const depth = (z, [i, j], [pi, pj, level]) =>
        level === 0 || level === nz
          ? z
          : Math.max(0, Math.min(2 * nz, z + 3 * Math.sin(shape.seed + i + 2 * j + pi * pj)));
      const model = createModel({ grid: reshape(box, depth, (x, y, z) => [x + 0.3 * z, y]), permeability: 7 });
      const result = await effectivePermeability(model, { boundary: "linear" });
      for (const axis of [0, 1, 2]) expectBetween(result, axis, 7);
      for (const value of diagonal(result.upper)) expectClose(value, 7, 1e-5);
    }),
    { numRuns: 8 },
  ));

test("laminates and checkerboards on sheared cells lie between their bounds, at any contrast and tolerance", () =>
  fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 0, max: 20 }),
      fc.constantFrom(undefined, 0.5, 1e-3),
      fc.constantFrom(0.4, -1.5),
      async (power, tolerance, shear) => {
        const low = 10 ** -power;
        const grid = reshape(
          createGrid({ cells: [4, 4, 2] }),
          (z) => z,
          (x, y, z) => [x + shear * z, y],
        );
        const layers = createModel({ grid, permeability: Array.from({ length: 32 }, (_, n) => (n < 16 ? 1 : low)) });
        const layered = await effectivePermeability(layers, { boundary: "periodic", tolerance });
        expectBetween(layered, 1, (1 + low) / 2);
        // Cells that are sheared within a checkerboard's squares leave its rock as it is.
        const inside = reshape(
          createGrid({ cells: [4, 4, 2] }),
          (z, _, [i, , level]) => z + (level === 1 ? shear * 0.3 * (i % 2) : 0),
        );
        const board = createModel({
          grid: inside,
          permeability: Array.from({ length: 32 }, (_, n) => ((n ^ (n >> 2)) & 1 ? 1 : low)),
        });
        const checked = await effectivePermeability(board, { boundary: "periodic", tolerance });
        for (const axis of [0, 1]) expectBetween(checked, axis, Math.sqrt(low));
      },
    ),
    { numRuns: 20 },
  ));

test("a multiplier is a resistance in series", async () => {
  const grid = createGrid({ cells: [4, 2, 2] });
  const factors = Array.from({ length: 16 }, (_, n) => (n % 4 === 1 ? 0.1 : 1));
  const result = await effectivePermeability(createModel({ grid, permeability: 5, multipliers: [factors, 1, 1] }));
  for (const [axis, exact] of [20 / 13, 5, 5].entries()) expectBetween(result, axis, exact);
  expect(result.width).toBeLessThan(1e-5);
});

test.each(["sealed", "linear", "periodic"])(
  "on faulted rock with %s sides, refining narrows the bracket from both ends",
  async (boundary) => {
    let proven = 0;
    await fc.assert(
      fc.asyncProperty(anyShape(3), fc.boolean(), async (shape, full) => {
        const { permeability, active, multipliers } = fieldModel({ ...shape, most: 1, full });
        const model = createModel({ grid: fieldGrid(shape), permeability, active, multipliers });
        const [plain, fine] = [
          await effectivePermeability(model, { boundary }),
          await effectivePermeability(model, { boundary, refine: 2 }),
        ];
        if (![plain.lower, plain.upper, fine.lower, fine.upper].every(isProven)) return;
        proven++;
        const chain = [plain.lower, fine.lower, fine.upper, plain.upper];
        for (let n = 1; n < chain.length; n++) expect(isOrdered(chain[n - 1], chain[n], 1e-3), `link ${n}`).toBe(true);
      }),
      { numRuns: 8 },
    );
    expect(proven).toBeGreaterThan(5);
  },
);

test("a layer that conducts only along itself keeps both bounds", async () => {
  const grid = reshape(
    createGrid({ cells: [3, 2, 2] }),
    (z) => z,
    (x, y, z) => [x, y + 0.3 * z],
  );
  const zz = Array.from({ length: 12 }, (_, n) => (n < 6 ? 0 : 1));
  const model = createModel({ grid, permeability: { xx: 2, yy: 2, zz } });
  const result = await effectivePermeability(model, { boundary: "periodic", axes: ["x"] });
  expectBetween(result, 0, 2);
  expectClose(result.lower[0][0], 1, 1e-6);
  expect(result.warnings.join()).toMatch(/The lower bound leaves them out/);
});

test("a connection through no rock leaves the estimate without bounds", async () => {
  const connections = { first: [0], second: [2], factor: [1], added: [1.5] };
  const model = createModel({ grid: createGrid({ cells: [3, 1, 1] }), permeability: 1, connections });
  const { lower, upper, warnings } = await effectivePermeability(model, { axes: ["x"] });
  expect([lower, upper]).toEqual([null, null]);
  expect(warnings.join()).toMatch(/No bound is proven with connections that pass through no rock/);
});

test("the blocks of a corner-point grid get bounds around their values", async () => {
  const fine = fieldModel({ cells: [4, 4, 4], seed: 3, holes: 0, plane: true, faults: false });
  const { model, lower, upper, warnings } = await upscale(fine, { coarse: [2, 2, 2], method: "bounds", check: false });
  expect(warnings.join()).not.toMatch(/is proven/);
  for (const [block, value] of model.permeability.xx.entries()) {
    expect(lower.permeability.xx[block] < value && value < upper.permeability.xx[block]).toBe(true);
  }
});
