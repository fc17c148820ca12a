import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { massProducts, TIP, theLine, WIDTHS } from "../../src/discretize/enriched/line.ts";
import { TABLE_ERROR } from "../../src/discretize/enriched/tables.ts";
import { MONOMIALS, singularTip, tipProducts } from "../../src/discretize/enriched/tip.ts";
import { createGrid, createModel } from "../../src/index.ts";
import { readModel } from "../../src/node/index.ts";
import { effectivePermeability } from "../../upscale/index.ts";
import { dataPath, hasData } from "../data.ts";
import { expectClose, isOrdered, randomModel, sampled } from "../media.ts";

function expectAround({ lower, upper, width }, axis, [least, most = least], accuracy) {
  expect(lower[axis][axis]).toBeLessThanOrEqual(most);
  expect(upper[axis][axis]).toBeGreaterThanOrEqual(least);
  expect(width).toBeLessThanOrEqual(accuracy);
}

test("the layers' integrals in the bases of a line equal their closed forms", () => {
  const { bases, layers } = theLine();
  for (const [n, d] of WIDTHS.entries()) {
    const parts = layers[n + 1];
    const sum = (weights) =>
      parts.reduce((all, part, odd) => weights(part, odd).reduce((s, w, i) => s + w * part[i], all), 0);
    const slopes = (d ** 2 * (1 + d) ** 2 * (d ** -3 - (1 + d) ** -3)) / 3 / (1 - 2 * TIP);
    const values = TIP + (1 - 2 * TIP) * d ** 2 * ((1 + d) / d - 2 * (1 + d) * Math.log1p(1 / d) + 1);
    expectClose(
      sum((part, odd) => part.map((c, i) => c * bases[odd].stiffness[i])),
      slopes,
      TABLE_ERROR / 100,
    );
    expectClose(
      sum((part, odd) => massProducts(bases[odd], part)),
      values,
      TABLE_ERROR / 100,
    );
  }
});

test.each([0.01, 1, 30])("a tip's slopes integrate to its values on the sides, with a ratio of %f", (ratio) => {
  const [exponent, share] = [0.03, ratio / (1 + ratio)];
  const tip = singularTip(exponent, ratio);
  // On v = 0 the tip is u^λ - s - (1 - s) u, and on u = 0 it is -s (1 - v).
  expectClose(tipProducts(tip, MONOMIALS[2])[1], (1 + share) / 2 - 1 / (1 + exponent), 1e-12);
  expectClose(tipProducts(tip, MONOMIALS[1])[0], share / 2, 1e-12);
});

const board = (cells, contrast, cellSize = [1, 1, 1], [a, b] = [0, 1]) => {
  const parity = (n) => [n % cells[0], Math.floor(n / cells[0]) % cells[1], Math.floor(n / cells[0] / cells[1])];
  const k = Array.from({ length: cells[0] * cells[1] * cells[2] }, (_, n) =>
    (parity(n)[a] + parity(n)[b]) % 2 ? 1 : contrast,
  );
  // Stretching the cells and the tensors alike leaves the problem as it was.
  const [xx, yy, zz] = cellSize.map((size) => k.map((value) => value * size ** 2));
  return createModel({ grid: createGrid({ cells, cellSize }), permeability: { xx, yy, zz } });
};

test.each([
  ["one layer", [4, 4, 1], [0, 1]],
  ["a section", [4, 1, 4], [0, 2]],
  ["two layers", [4, 4, 2], [0, 1]],
  ["two rows", [2, 4, 4], [1, 2]],
])("a checkerboard of 1 and 10⁴ in %s is bracketed to 1% around 100", async (_, cells, plane) => {
  const result = await effectivePermeability(board(cells, 1e4, [1, 1, 1], plane), { accuracy: 0.01 });
  for (const axis of plane) expectAround(result, axis, [100], 0.01);
  expect(result.refine).toBe(1);
});

test("checkerboards keep their value between narrowed bounds, at any contrast and tolerance", () =>
  fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 1, max: 20 }),
      fc.constantFrom("sealed", "periodic"),
      fc.constantFrom(undefined, 0.5),
      fc.constantFrom([2, 2, 1], [4, 4, 1], [4, 4, 2]),
      fc.constantFrom([1, 1, 1], [20, 1, 0.1]),
      async (power, boundary, tolerance, cells, size) => {
        const result = await narrowedOnce(
          board(cells, 10 ** power, size),
          { boundary, tolerance, accuracy: 0.02 },
          power > 5 ? 8 : 100,
        );
        for (const axis of [0, 1])
          expectAround(result, axis, [10 ** (power / 2) * size[axis] ** 2], power > 5 ? 1 : 0.02);
      },
    ),
    { numRuns: 20 },
  ));

/** Finishes on request after a few rounds, and so before any slow refinement. */
function narrowedOnce(model, options, rounds) {
  const controller = new AbortController();
  let left = rounds;
  const onProgress = ({ stage }) => stage.startsWith("narrowing") && --left === 0 && controller.abort();
  return effectivePermeability(model, { ...options, onProgress, finish: controller.signal });
}

test("Obnosov's square array is bracketed to five digits", async () => {
  const square = sampled([4, 4], (x, y) => (Math.max(Math.abs(x - 0.5), Math.abs(y - 0.5)) < 0.25 ? 10 : 1));
  expectAround(
    await effectivePermeability(square, { boundary: "periodic", accuracy: 2e-5 }),
    0,
    [Math.sqrt(31 / 13)],
    2e-5,
  );
});

test.each(["sealed", "linear", "periodic"])(
  "with %s sides a narrowed bracket lies inside the plain one, and meets a refined one",
  (boundary) =>
    fc.assert(
      fc.asyncProperty(
        fc.constantFrom([5, 4, 1], [1, 4, 5], [3, 4, 3], [2, 3, 2]),
        fc.nat(),
        fc.constantFrom(0, 0.2),
        async (cells, seed, holes) => {
          const { permeability, active } = randomModel({ cells, seed, holes });
          const model = createModel({ grid: createGrid({ cells }), permeability: permeability.xx, active });
          const plain = await effectivePermeability(model, { boundary });
          const refined = await effectivePermeability(model, { boundary, refine: 4 });
          const narrowed = await effectivePermeability(model, { boundary, accuracy: 0.02 });
          expect(isOrdered(plain.lower, narrowed.lower, 1e-3) && isOrdered(narrowed.upper, plain.upper, 1e-3)).toBe(
            true,
          );
          expect(isOrdered(narrowed.lower, refined.upper) && isOrdered(refined.lower, narrowed.upper)).toBe(true);
          expect(isOrdered(narrowed.lower, narrowed.upper) && narrowed.width <= 0.02).toBe(true);
        },
      ),
      { numRuns: 8 },
    ),
);

test("a time limit gives the bracket in hand, with a warning", async () => {
  const result = await effectivePermeability(board([4, 4, 1], 1e4), { accuracy: 1e-9, timeLimit: 0.2 });
  expectAround(result, 0, [100], 1);
  expect(result.warnings.join()).toMatch(/accuracy of 1e-9 was not reached: the time limit/);
});

test("progress shows the bracket, and a request to finish gives the best so far", async () => {
  const result = await narrowedOnce(board([4, 4, 1], 1e4), { accuracy: 1e-9, axes: ["x"] }, 9);
  expectAround(result, 0, [100], 0.5);
  expect(result.warnings.join()).toMatch(/stopped on request/);
});

describe.skipIf(!hasData)("SPE10", () => {
  test("a window reaches 2% around the brackets of an independent NumPy computation", async () => {
    const window = [
      [11, 20],
      [21, 30],
      [61, 70],
    ];
    const { model } = await readModel(dataPath("spe10-model2/spe_perm.dat.gz"), {
      cells: [60, 220, 85],
      cellSize: [20, 10, 2],
      window,
    });
    const result = await effectivePermeability(model, { accuracy: 0.02 });
    for (const [axis, known] of [
      [141.4, 142.8],
      [91.3, 92.2],
      [0.02742, 0.02805],
    ].entries())
      expectAround(result, axis, known, 0.02);
  });
});
