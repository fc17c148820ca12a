import { describe, expect, test } from "vitest";
import { type FieldOptions, generateField, generateFields } from "../../geostat/index.ts";
import { InputError } from "../../src/index.ts";
import type { Triple } from "../../src/model/grid.ts";
import { correlation, expectWithinSamplingError, fieldCase, logFields, mean } from "./theory.ts";

const logField = async (options: FieldOptions) => (await generateField(options)).model.permeability.xx.map(Math.log);
const bytes = (values: Float64Array) => Buffer.from(values.buffer);

function semivariance(values: Float64Array, cells: Triple<number>, lag: readonly number[]): number {
  const offset = lag[0] + cells[0] * (lag[1] + cells[1] * lag[2]);
  let [sum, pairs] = [0, 0];
  const [[i0, i1], [j0, j1], [k0, k1]] = cells.map((n, axis) => [Math.max(0, -lag[axis]), Math.min(n, n - lag[axis])]);
  for (let k = k0; k < k1; k++) {
    for (let j = j0; j < j1; j++) {
      const row = cells[0] * (j + cells[1] * k);
      for (let i = i0; i < i1; i++, pairs++) sum += (values[row + i + offset] - values[row + i]) ** 2;
    }
  }
  return sum / (2 * pairs);
}

describe("statistics", () => {
  const plane = [
    [1, 0, 0],
    [0, 1, 0],
    [7, 4, 0],
    [7, -4, 0],
    [-2, 3, 0],
    [20, 0, 0],
  ];
  const models = [
    { covariance: "exponential" },
    { covariance: "gaussian" },
    { covariance: "spherical" },
    { covariance: "matern", smoothness: 1.5 },
    { covariance: "stable", exponent: 0.7 },
    { covariance: "exponential", nugget: 0.3 },
  ] as const;
  test.each([
    ...models.flatMap((model) => [
      { ...fieldCase({ cells: [67, 53, 1], lengthScale: 4, ...model }), lags: plane },
      { ...fieldCase({ cells: [67, 53, 1], lengthScale: [30, 1.5], angle: 30, ...model }), lags: plane },
    ]),
    {
      ...fieldCase({
        cells: [67, 53, 1],
        nugget: 0.1,
        structures: [
          { covariance: "spherical", lengthScale: [40, 2], angle: 30, share: 0.6 },
          { covariance: "gaussian", lengthScale: 3, share: 0.3 },
        ],
      }),
      lags: plane,
    },
    {
      ...fieldCase({ cells: [19, 17, 13], lengthScale: [10, 3, 1], angle: 30, dip: 25, roll: 40 }),
      lags: [
        [3, 2, 2],
        [3, 2, -2],
        [-1, 1, 1],
        [-1, 1, -1],
      ],
    },
    {
      ...fieldCase({ cells: [1009, 1, 1], lengthScale: [8, 8, 8] }),
      lags: [
        [1, 0, 0],
        [8, 0, 0],
        [40, 0, 0],
      ],
    },
    { ...fieldCase({ cells: [67, 53, 1], lengthScale: [8, 3, 1] }), lags: [...plane, [66, 0, 0]] },
    {
      ...fieldCase({ cells: [67, 53, 1], lengthScale: [6, 2, 1], angle: 30, periodic: true }),
      lags: [...plane, [66, 0, 0], [0, 52, 0]],
    },
    {
      ...fieldCase({ cells: [43, 1, 47], lengthScale: [6, 1, 2] }),
      lags: [
        [2, 0, 0],
        [0, 0, 2],
      ],
    },
    {
      ...fieldCase({ cells: [23, 17, 13], cellSize: [20, 10, 2], lengthScale: [100, 25, 3], angle: 30 }),
      lags: [
        [1, 0, 0],
        [0, 1, 0],
        [0, 0, 1],
        [2, 2, 0],
        [2, -2, 1],
        [0, 0, 12],
      ],
    },
  ])("ln K has the mean, variance and variograms asked for: case %#, $cells", async ({ lags, ...field }) => {
    const [logVariance, geometricMean] = [4, 100];
    const fields = await logFields({ ...field, logVariance, geometricMean, seed: 7 }, 150);
    const centre = Math.log(geometricMean);
    expectWithinSamplingError(fields.map(mean), centre, Math.sqrt(logVariance), "the mean");
    const variances = fields.map((values) => mean(values.map((value) => (value - centre) ** 2)));
    expectWithinSamplingError(variances, logVariance, logVariance, "the variance");
    for (const lag of lags) {
      const nearest = lag.map((i, axis) => (field.periodic && 2 * i > field.cells[axis] ? i - field.cells[axis] : i));
      const expected = logVariance * (1 - correlation(field, nearest));
      const found = fields.map((values) => semivariance(values, field.cells, lag));
      expectWithinSamplingError(found, expected, expected, `the semivariance at ${lag}`);
    }
  });

  test("a log-variance of zero gives exactly the geometric mean", async () => {
    const { model } = await generateField({ cells: [5, 3], lengthScale: 2, logVariance: 0, geometricMean: 7, seed: 1 });
    expect([...model.permeability.zz]).toEqual(Array(15).fill(7));
  });
});

describe("seeds", () => {
  test.each([false, true])(
    "a field is the same to the bit on any number of threads (periodic %s)",
    async (periodic) => {
      const options = { cells: [61, 50, 43], lengthScale: [20, 6, 3], angle: 30, seed: 5, periodic };
      const one = bytes(await logField({ ...options, threads: 1 }));
      for (const threads of [2, 5]) expect(bytes(await logField({ ...options, threads })).equals(one)).toBe(true);
    },
  );

  test("a realization is the same alone and among others, in any order", async () => {
    const options = { cells: [19, 12], lengthScale: 3, seed: 4 };
    const seen: number[] = [];
    for await (const field of generateFields(options, [9, 2, 9])) {
      seen.push(field.parameters.realization);
      expect(field).toEqual(await generateField({ ...options, realization: field.parameters.realization }));
    }
    expect(seen).toEqual([9, 2, 9]);
    await expect(generateFields(options, [0]).next()).rejects.toThrow(/realization is 0/);
    await expect(generateFields({ ...options, threads: 0 }, [1]).next()).rejects.toThrow(/threads/);
  });

  test("a run without a seed draws one that repeats it", async () => {
    const options = { cells: [9, 7], lengthScale: 2 };
    const [first, second] = await Promise.all([generateField(options), generateField(options)]);
    expect(second.parameters.seed).not.toBe(first.parameters.seed);
    expect(await generateField({ ...options, seed: first.parameters.seed })).toEqual(first);
  });

  test("one seed gives similar fields for other covariances, and other seeds and realizations unrelated ones", async () => {
    const options = { cells: [200, 200], lengthScale: 2, seed: 1 };
    const base = await logField(options);
    const likeness = async (change: Partial<FieldOptions>) =>
      mean((await logField({ ...options, ...change })).map((value, cell) => value * base[cell]));
    expect(await likeness({ covariance: "gaussian", lengthScale: 3 })).toBeGreaterThan(0.7);
    expect(await likeness({ covariance: "spherical", lengthScale: 6 })).toBeGreaterThan(0.7);
    expect(await likeness({ covariance: "matern", smoothness: 1.2, nugget: 0.2 })).toBeGreaterThan(0.7);
    // The variance of the mean product of independent fields is the sum of the squared correlation over the cells.
    const standardError = Math.sqrt((Math.PI * 2 ** 2) / 2 / 200 ** 2);
    expect(Math.abs(await likeness({ seed: 2 }))).toBeLessThan(4 * standardError);
    expect(Math.abs(await likeness({ realization: 2 }))).toBeLessThan(4 * standardError);
  });
});

describe("options", () => {
  test("the result echoes the defaults and all three measures of length", async () => {
    const { parameters, model } = await generateField({ cells: [4, 3], lengthScale: [2, 1], seed: 0, unit: "mD" });
    expect(parameters).toMatchObject({
      cells: [4, 3, 1],
      cellSize: [1, 1, 1],
      covariance: "exponential",
      lengthScale: [2, 1, 2],
      practicalRange: [6, 3, 6],
      integralScale: [2, 1, 2],
      angle: 0,
      logVariance: 1,
      geometricMean: 1,
      seed: 0,
      realization: 1,
      periodic: false,
      unit: "mD",
    });
    expect(model.unit).toBe("mD");
  });

  test("a grid of one cell is a field too", async () => {
    const [value] = await logField({ cells: [1], lengthScale: 1, seed: 1 });
    expect(value !== 0 && Number.isFinite(value)).toBe(true);
  });

  test.each([
    [{ cells: [0, 4] }, /Cell counts/],
    [{ cells: undefined }, /cells is missing/],
    [{ cells: [600, 600, 600], lengthScale: 100 }, /too large for memory/],
    [{ cellSize: [1, -1] }, /cellSize is \[1, -1\]/],
    [{ cells: [4, 4, 4], cellSize: [2, 2] }, /cellSize.*each axis/],
    [{ cellSize: [[1, 2, 1, 2], 1] }, /cells must be equal/],
    [{ covariance: "cubic" }, /exponential, gaussian/],
    [{ lengthScale: undefined }, /lengthScale is missing/],
    [{ lengthScale: 0 }, /lengthScale is 0/],
    [{ lengthScale: [1, 1, 1e-320] }, /same unit/],
    [{ cells: [4, 4, 4], lengthScale: [2, 1] }, /one for each axis/],
    [{ angle: Number.NaN }, /angle is NaN/],
    [{ logVariance: -1 }, /logVariance is -1/],
    [{ logVariance: 1e9 }, /variance of ln K, not of K/],
    [{ geometricMean: 0 }, /geometricMean is 0/],
    [{ seed: 1.5 }, /seed is 1.5/],
    [{ realization: 0 }, /realization is 0/],
    [{ periodic: "no" }, /periodic is "no"/],
    [{ unit: "md" }, /Unknown permeability unit/],
    [{ variance: 4 }, /Unknown option "variance".*logVariance/],
  ])("%j is refused with its cause", async (change, message) => {
    const attempt = generateField({ cells: [4, 4], lengthScale: 2, seed: 1, ...change } as FieldOptions);
    await expect(attempt).rejects.toThrow(InputError);
    await expect(attempt).rejects.toThrow(message);
  });

  test("an abort stops the work", async () => {
    const controller = new AbortController();
    const run = { signal: controller.signal, onProgress: () => controller.abort() };
    await expect(generateField({ cells: [8, 8], lengthScale: 2, ...run })).rejects.toThrow(/abort/);
  });
});
