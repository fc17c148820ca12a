import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createGrid, createModel, InputError } from "../../src/index.ts";
import { multiply } from "../../src/model/tensor.ts";
import { readModel } from "../../src/node/index.ts";
import { effectivePermeability, upscale } from "../../upscale/index.ts";
import { geometricMean } from "../../upscale/methods/bracket.ts";
import { dataPath, hasData } from "../data.ts";
import { diagonal, expectClose, isOrdered, randomModel, sampled } from "../media.ts";

const anyMedium = fc
  .record({
    cells: fc.tuple(fc.integer({ min: 1, max: 5 }), fc.integer({ min: 2, max: 5 }), fc.constantFrom(1, 1, 2, 4)),
    seed: fc.nat(),
    full: fc.boolean(),
    holes: fc.constantFrom(0, 0.25),
    decades: fc.constantFrom(2, 8),
  })
  .map(randomModel);

describe.each(["sealed", "linear", "periodic"])("with %s sides", (boundary) => {
  test("the refined bracket lies inside the unrefined one, and the estimate inside both", () =>
    fc.assert(
      fc.asyncProperty(anyMedium, fc.constantFrom(2, 3), async (model, refine) => {
        const [plain, fine] = [
          await effectivePermeability(model, { boundary }),
          await effectivePermeability(model, { boundary, refine }),
        ];
        const chain = [plain.lower, fine.lower, fine.tensor, fine.upper, plain.upper];
        for (let n = 1; n < chain.length; n++) expect(isOrdered(chain[n - 1], chain[n], 1e-7), `link ${n}`).toBe(true);
      }),
      { numRuns: 60 },
    ));

  test("bounds from a solve that stops early are wider, and still bounds", () =>
    fc.assert(
      fc.asyncProperty(fc.nat(), fc.constantFrom([24, 20, 1], [9, 8, 7]), async (seed, cells) => {
        const model = randomModel({ cells, seed, full: true, holes: 0.1 });
        const [tight, loose] = [
          await effectivePermeability(model, { boundary }),
          await effectivePermeability(model, { boundary, tolerance: 0.3 }),
        ];
        expect(isOrdered(loose.lower, tight.lower) && isOrdered(tight.upper, loose.upper)).toBe(true);
        expect(loose.width).toBeGreaterThan(tight.width * 1.0001);
      }),
      { numRuns: 6 },
    ));
});

test("a checkerboard gives the square root of the product (Keller 1964)", async () => {
  const board = sampled([8, 8], (x, y) => (x < 0.5 === y < 0.5 ? 1 : 100));
  const { tensor, lower, upper } = await effectivePermeability(board, { boundary: "periodic" });
  expectClose(tensor[0][0], 10, 1e-8);
  expect(lower[0][0] < 9 && upper[0][0] > 11).toBe(true);
});

test("the square array is bracketed around Obnosov's sqrt(31 / 13) to the accuracy asked for", async () => {
  const square = sampled([4, 4], (x, y) => (Math.max(Math.abs(x - 0.5), Math.abs(y - 0.5)) < 0.25 ? 10 : 1));
  const { tensor, lower, upper, width, warnings } = await effectivePermeability(square, {
    boundary: "periodic",
    accuracy: 0.002,
  });
  expect([tensor[0][0].toFixed(3), width <= 0.002, warnings]).toEqual(["1.544", true, []]);
  expect(lower[0][0] < Math.sqrt(31 / 13) && Math.sqrt(31 / 13) < upper[0][0]).toBe(true);
});

test.each(["sealed", "periodic"])(
  "MacLachlan's stripes give 0.505 and 0.0198 in every block, with %s sides",
  async (boundary) => {
    const stripes = sampled([24, 24], (x) => ((6 * x) % 1 < 0.5 ? 1 : 0.01));
    const { model, lower, upper } = await upscale(stripes, {
      coarse: [6, 6],
      method: "bounds",
      boundary,
      check: false,
    });
    for (const { permeability } of [model, lower, upper]) {
      for (const k of permeability.xx) expectClose(k, 2 / 101, 1e-9);
      for (const k of permeability.yy) expectClose(k, 0.505, 1e-9);
    }
  },
);

test("a tensor turned by 30 degrees has its principal values and directions", async () => {
  const [c, s] = [Math.sqrt(3) / 2, 0.5];
  const permeability = { xx: 9 * c * c + s * s, yy: 9 * s * s + c * c, xy: 8 * c * s, zz: 0.5 };
  const { principal } = await effectivePermeability(
    createModel({ grid: createGrid({ cells: [3, 4, 2] }), permeability }),
    { boundary: "linear" },
  );
  expect(principal.flatMap(({ value, direction }) => [value, ...direction])).toEqual(
    [9, c, s, 0, 1, -s, c, 0, 0.5, 0, 0, 1].map((x) => expect.closeTo(x, 8)),
  );
});

test("multi-point fluxes report their asymmetry", async () => {
  const model = randomModel({ cells: [5, 4, 1], seed: 1, full: true });
  const { asymmetry, tensor } = await effectivePermeability(model, {
    method: "flow",
    scheme: "mpfa",
    boundary: "linear",
  });
  expect(asymmetry).toBeGreaterThan(1e-5);
  expect(tensor[0][1]).toBe(tensor[1][0]);
});

test("the geometric mean G of A and B solves G A⁻¹ G = B", () => {
  const [a, inverse, b] = [
    [2, 1, 0, 1, 1, 0, 0, 0, 4],
    [1, -1, 0, -1, 2, 0, 0, 0, 0.25],
    [9, 1, 2, 1, 5, 1, 2, 1, 7],
  ];
  const mean = geometricMean(a, b);
  expect(multiply(multiply(mean, inverse), mean)).toEqual(b.map((x) => expect.closeTo(x, 10)));
});

test("a wide bracket is said to be too wide, and an accuracy needs the method bounds", async () => {
  const board = sampled([4, 4], (x, y) => (x < 0.5 === y < 0.5 ? 1 : 1e4));
  expect((await effectivePermeability(board)).warnings.join()).toMatch(/Along x, y the bracket is too wide/);
  await expect(effectivePermeability(board, { method: "flow", accuracy: 0.1 })).rejects.toThrow(InputError);
  await expect(effectivePermeability(board, { refine: 1e5 })).rejects.toThrow(/too large for memory/);
});

describe.skipIf(!hasData)("SPE10, against an independent NumPy computation", () => {
  const read = async (window) =>
    (await readModel(dataPath("spe10-model2/spe_perm.dat.gz"), { cells: [60, 220, 85], cellSize: [20, 10, 2], window }))
      .model;
  const expectDigits = (matrix, row) => {
    const printed = row.split(" ");
    expect(printed.map((text, axis) => diagonal(matrix)[axis].toFixed(text.split(".")[1].length))).toEqual(printed);
  };

  test.each([
    [
      "layer 70",
      [
        [1, 60],
        [1, 220],
        [70, 70],
      ],
      ["23.723 42.864", "25.0369 45.3256", "28.5010 53.6192", "26.71 49.30"],
    ],
    [
      "the window",
      [
        [1, 30],
        [1, 60],
        [61, 80],
      ],
      ["65.400 108.421 0.080503", "72.6564 119.442 0.099837", "120.175 186.841 0.348007", "93.4 149.4 0.186"],
    ],
  ])("%s has its two-point value, bounds and estimate", async (_, window, rows) => {
    const model = await read(window);
    const { lower, upper, tensor } = await effectivePermeability(model);
    const twoPoint = await effectivePermeability(model, { method: "flow" });
    for (const [n, matrix] of [twoPoint.tensor, lower, upper, tensor].entries()) expectDigits(matrix, rows[n]);
  });

  test("refinement gives the best known values", async () => {
    const layer = await effectivePermeability(
      await read([
        [1, 60],
        [1, 220],
        [70, 70],
      ]),
      { refine: 4 },
    );
    for (const [matrix, row] of [
      [layer.lower, "26.27 47.67"],
      [layer.upper, "27.02 50.03"],
      [layer.tensor, "26.64 48.83"],
    ])
      expectDigits(matrix, row);
    const window = await effectivePermeability(
      await read([
        [1, 30],
        [1, 60],
        [61, 80],
      ]),
      { method: "flow", scheme: "mixed", refine: 3, axes: ["x"], tolerance: 1e-5 },
    );
    // The reference only knows that the answer is above 80.58; this lower bound must confirm it.
    expect(window.tensor[0][0]).toBeGreaterThan(80.58);
  });
});
