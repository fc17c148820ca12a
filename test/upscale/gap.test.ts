import { expect, test } from "vitest";
import { effectivePermeability, gapShares } from "../../upscale/index.ts";
import { fieldModel } from "../corner-points.ts";
import { expectClose, randomModel, sampled } from "../media.ts";

const total = (values) => values.reduce((sum, value) => sum + value);

test.each([
  [[5, 4, 3], true],
  [[6, 5, 1], true],
  [[4, 1, 5], false],
])("in a box of %j the cells' gaps add up to upper - lower", async (cells, full) => {
  const model = randomModel({ cells, seed: 4, full, holes: 0.1 });
  for (const boundary of ["sealed", "linear", "periodic"]) {
    const { lower, upper } = await effectivePermeability(model, { boundary, axes: ["x"] });
    const [{ gap, shares }] = (await gapShares(model, { boundary, axes: ["x"] })).flows;
    expectClose(gap, upper[0][0] - lower[0][0], 1e-8);
    expectClose(total(shares), 1, 1e-12);
  }
});

test("so they do on faulted corner points", async () => {
  const model = fieldModel({ cells: [4, 3, 3], seed: 5, holes: 0, parallel: true });
  const options = { boundary: "periodic", axes: ["y"] };
  const { lower, upper } = await effectivePermeability(model, options);
  expectClose((await gapShares(model, options)).flows[0].gap, upper[1][1] - lower[1][1], 1e-5);
});

test("a checkerboard's gap lies at its middle, and layers have none", async () => {
  const board = sampled([8, 8], (x, y) => (x < 0.5 === y < 0.5 ? 1 : 100));
  const [{ shares }, , across] = (await gapShares(board)).flows;
  expect(total([27, 28, 35, 36].map((cell) => shares[cell]))).toBeGreaterThan(0.5);
  expect([across.gap, total(across.shares)]).toEqual([0, 0]);
});
