import fc from "fast-check";
import seedrandom from "seedrandom";
import { describe, expect, test } from "vitest";
import { createGrid, createModel } from "../../src/index.ts";
import { withWorkspace } from "../../src/kernels/workspace.ts";
import { blockBox, evenBlocks } from "../../src/mesh/blocks.ts";
import { refineModel } from "../../src/mesh/refine.ts";
import { crop } from "../../src/mesh/window.ts";
import { effectivePermeability, upscale } from "../../upscale/index.ts";
import { multigridBounds } from "../../upscale/methods/multigrid-bounds.ts";
import {
  anyCells,
  diagonal,
  expectClose,
  expectTensor,
  isOrdered,
  randomModel,
  sampled,
  unevenGrid,
} from "../media.ts";

const method = "multigrid-bounds";
const bracketOf = (model, boundary = "periodic") => effectivePermeability(model, { method, boundary });
async function flowOf(model, boundary, scheme) {
  const { tensor } = await effectivePermeability(model, { method: "flow", boundary, scheme });
  // A solve can leave round-off where nothing flows.
  return tensor.map((row) => row.map((k) => (Math.abs(k) < 1e-20 ? 0 : k)));
}
const rows = (flat) => [0, 3, 6].map((n) => flat.slice(n, n + 3).map((k) => (Number.isNaN(k) ? null : k)));

/** In every direction where both matrices are whole, and otherwise along the axes. */
function expectBelow(low, high, boundary) {
  const message = JSON.stringify({ low, high });
  const noise = 1e-14 * Math.max(...diagonal(high));
  for (const n of [0, 1, 2]) expect(low[n][n], message).toBeLessThanOrEqual(high[n][n] * (1 + 1e-7) + noise);
  if (boundary !== "sealed" && ![...low, ...high].flat().includes(null))
    expect(isOrdered(low, high, 1e-7), message).toBe(true);
}

const anyRock = (most) =>
  fc
    .record({
      cells: fc.oneof(
        anyCells(most),
        anyCells(2 * most).map(([nx, ny]) => [nx, ny, 1]),
      ),
      seed: fc.nat(),
      full: fc.boolean(),
      holes: fc.constantFrom(0, 0, 0.03, 0.25),
    })
    .map(randomModel);

test("the square inclusion of Moulton, Dendy and Hyman (1998) gives 1.5442 between 1.4923 and 1.5979", async () => {
  const model = sampled([16, 16], (x, y) => (Math.max(Math.abs(x - 0.5), Math.abs(y - 0.5)) < 0.25 ? 10 : 1));
  const { lower, upper, tensor } = await bracketOf(model);
  for (const n of [0, 1])
    expect([lower, upper, tensor].map((k) => k[n][n].toFixed(4))).toEqual(["1.4923", "1.5979", "1.5442"]);
});

test("a checkerboard of 1 and 100 gives 10 between 1.9802 and 50.5", async () => {
  const { lower, upper, tensor } = await bracketOf(sampled([8, 8], (x, y) => (x < 0.5 === y < 0.5 ? 1 : 100)));
  expect([lower, upper, tensor].map((k) => k[0][0].toFixed(4))).toEqual(["1.9802", "50.5000", "10.0000"]);
});

describe.each(["periodic", "sealed"])("with %s sides", (boundary) => {
  test.each([
    [2, 1, 3, 7],
    [4, 4, 1e-4, 1e4],
    [8, 2, 0.5, 900],
  ])("a checkerboard of %i squares of %i cells gives the square root of the product", async (squares, size, a, b) => {
    const cells = [squares * size, squares * size];
    const board = sampled(cells, (x, y) => ((Math.floor(squares * x) + Math.floor(squares * y)) % 2 ? a : b));
    const { tensor } = await bracketOf(board, boundary);
    for (const n of [0, 1]) expectClose(tensor[n][n], Math.sqrt(a * b), 1e-8);
  });

  test("the stripes of MacLachlan (2004) give 0.505 and 0.0198 in every block", async () => {
    const stripes = sampled([32, 32], (x) => (Math.floor(8 * x) % 2 ? 1 : 0.01));
    const { model } = await upscale(stripes, { method, boundary, coarse: [4, 4], check: false });
    expect(model.permeability.xx).toHaveLength(16);
    for (const k of model.permeability.xx) expectClose(k, 2 / 101, 1e-10);
    for (const k of model.permeability.yy) expectClose(k, 0.505, 1e-10);
  });

  test("both bounds are exact for laminates over eleven decades", () =>
    fc.assert(
      fc.asyncProperty(anyCells(11), fc.integer({ min: 0, max: 2 }), fc.nat(), async (cells, axis, seed) => {
        const random = seedrandom(`${seed}`);
        const grid = unevenGrid(cells, random);
        const layers = Array.from({ length: cells[axis] }, () => 10 ** (11 * random() - 7));
        const stride = [1, cells[0], cells[0] * cells[1]][axis];
        const permeability = Array.from(
          { length: cells[0] * cells[1] * cells[2] },
          (_, n) => layers[Math.floor(n / stride) % cells[axis]],
        );
        const sum = (term) => layers.reduce((total, k, n) => total + grid.spacing[axis][n] * term(k), 0);
        const [along, across] = [sum((k) => k) / sum(() => 1), sum(() => 1) / sum((k) => 1 / k)];
        const { lower, upper } = await bracketOf(createModel({ grid, permeability }), boundary);
        for (const k of [lower, upper])
          for (const n of [0, 1, 2]) expectClose(k[n][n], n === axis ? across : along, 1e-8);
      }),
    ));

  test.each([1, 3])("a barrier through %i layers gives exactly 0 across it and the open share along it", async (nz) => {
    const { lower, upper, tensor } = await bracketOf(
      sampled([5, 7, nz], (_x, y) => (Math.abs(y - 0.5) < 0.05 ? 0 : 2)),
      boundary,
    );
    for (const k of [lower, upper, tensor]) {
      expect(k[1][1]).toBe(0);
      expectClose(k[0][0], 12 / 7, 1e-9);
    }
  });
});

test.each(["periodic", "linear"])("a constant tensor is a fixed point with %s sides", (boundary) =>
  fc.assert(
    fc.asyncProperty(anyCells(), fc.nat(), fc.integer({ min: 0, max: 7 }), async (cells, seed, terms) => {
      const [xy, xz, yz] = [1, -0.2, 0.1].map((k, n) => ((terms >> n) & 1 ? k : 0));
      const permeability = { xx: 3, yy: 5, zz: 0.1, xy, xz, yz };
      const { tensor } = await bracketOf(
        createModel({ grid: unevenGrid(cells, seedrandom(`${seed}`)), permeability }),
        boundary,
      );
      expectTensor(tensor, rows([3, xy, xz, xy, 5, yz, xz, yz, 0.1]), 1e-9);
    }),
  ),
);

test("only the diagonal of a lower bound in 3-D is reported", async () => {
  const { lower, tensor } = await bracketOf(randomModel({ cells: [3, 4, 5], seed: 1, full: true }));
  expect([lower[0][1], lower[0][2], lower[1][2]]).toEqual([null, null, null]);
  expect(tensor.flat().every(Number.isFinite)).toBe(true);
});

test("an impermeable cell spoils only the slices that hold it", async () => {
  const board = (x, y) => (x < 0.5 === y < 0.25 ? 1 : 100);
  const { lower: slice } = await bracketOf(sampled([8, 8], board), "sealed");
  const holed = sampled([8, 8, 8], (x, y, z) => (Math.max(x, y, z) < 1 / 8 ? 0 : board(x, y)));
  expect((await bracketOf(holed, "sealed")).lower[0][0]).toBeGreaterThanOrEqual((7 / 8) * slice[0][0]);
});

test("rock that conducts along one slanted direction only gets finite bounds", async () => {
  const model = createModel({ grid: createGrid({ cells: [4, 4] }), permeability: { xx: 1, xy: 1 } });
  const { lower, upper, tensor } = await bracketOf(model);
  for (const k of [lower, upper, tensor]) expectClose(k[0][0], 1, 1e-9);
});

describe.each(["periodic", "sealed", "linear"])("on random rock with %s sides", (boundary) => {
  test("the bounds enclose the solved bounds of a refined copy, and the estimate", () =>
    fc.assert(
      fc.asyncProperty(anyRock(5), async (model) => {
        const { lower, upper, tensor } = await bracketOf(model, boundary);
        const fine = refineModel(model, 2);
        // The fluxes and pressures behind the bounds lie in the spaces that these solves search.
        const [mixed, galerkin] = [await flowOf(fine, boundary, "mixed"), await flowOf(fine, boundary, "galerkin")];
        for (const inner of [mixed, galerkin]) {
          expectBelow(lower, inner, boundary);
          expectBelow(inner, upper, boundary);
        }
        expectBelow(lower, tensor, boundary);
        expectBelow(tensor, upper, lower[0][1] === null ? "sealed" : boundary);
      }),
      { numRuns: 40 },
    ));

  test("blocks taken together each get bounds on their own tensor", () =>
    fc.assert(
      fc.asyncProperty(anyRock(7), async (model) => {
        const blocks = evenBlocks(
          model.grid,
          model.grid.cells.map((n) => Math.min(n, 2)),
        );
        const estimates = await withWorkspace({}, (space) =>
          multigridBounds.estimateBlocks(space, model, blocks, { boundary }),
        );
        for (const [block, { lower, upper }] of estimates.entries()) {
          const part = crop(model, blockBox(blocks, block));
          expectBelow(rows(lower), await flowOf(part, boundary, "mixed"), boundary);
          expectBelow(await flowOf(part, boundary, "galerkin"), rows(upper), boundary);
        }
      }),
      { numRuns: 15 },
    ));
});
