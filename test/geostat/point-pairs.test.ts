import fc from "fast-check";
import { expect, test } from "vitest";
import { experimentalVariogram } from "../../geostat/index.ts";
import { binPoints } from "../../geostat/point-bins.ts";

const place = fc.tuple(fc.nat(12), fc.nat(12), fc.nat(3));

test("binned points give the pairs that a double loop gives, even beside a far outlier", async () => {
  const points = fc.array(place, { minLength: 2, maxLength: 60 });
  const property = fc.asyncProperty(points, fc.integer({ min: 1, max: 9 }), fc.boolean(), async (some, cutoff, far) => {
    const all = [[0, 0, 0], [1, 0, 0], ...some, ...(far ? [[5e5, 6e6, 0]] : [])];
    const values = all.map((_, n) => Math.sin(n));
    const squares = all.flatMap((a, i) =>
      all
        .slice(0, i)
        .flatMap((b, j) =>
          Math.hypot(...a.map((at, p) => at - b[p])) <= cutoff + 1e-9 ? [(values[i] - values[j]) ** 2] : [],
        ),
    );
    const [x, y, z] = [0, 1, 2].map((axis) => all.map((point) => point[axis]));
    const found = await experimentalVariogram({ x, y, z, values }, { cutoff, lags: 1, directions: [] });
    expect(found.omnidirectional).toMatchObject([
      { pairs: squares.length, semivariance: expect.closeTo(squares.reduce((a, b) => a + b) / squares.length / 2, 10) },
    ]);
  });
  await fc.assert(property, { seed: 1, numRuns: 100 });
});

test("a short cutoff leaves a few pairs for each point to visit", () => {
  const lattice = Float64Array.from(
    { length: 3 * 40_000 },
    (_, at) => [(at / 3) % 200, Math.floor(at / 600), 0][at % 3],
  );
  // Nine cubes of about four points each, and each pair once.
  expect(binPoints(lattice, 2).pairs / 40_000).toBeLessThan(20);
});

test("a sample of the pairs has the variogram of a straight line, and says that it is a sample", async () => {
  const x = Array.from({ length: 3000 }, (_, n) => n);
  const options = { cutoff: 1000, lags: 10, directions: [], pairs: 4e5 };
  const { omnidirectional, warnings } = await experimentalVariogram({ x, values: x }, options);
  const stride = Number(/one in (\d+)/.exec(warnings[0])?.[1]);
  expect(stride).toBeGreaterThan(5);
  for (const [n, { pairs, semivariance }] of omnidirectional.entries()) {
    const lags = Array.from({ length: 100 }, (_, each) => 100 * n + each + 1);
    const count = lags.reduce((sum, lag) => sum + 3000 - lag, 0);
    const exact = lags.reduce((sum, lag) => sum + ((3000 - lag) * lag * lag) / 2, 0) / count;
    expect([(pairs * stride) / count, semivariance / exact]).toEqual([expect.closeTo(1, 2), expect.closeTo(1, 2)]);
  }
});

test("pairs that would take hours are refused", async () => {
  const x = new Float64Array(460_000).map((_, n) => n);
  await expect(experimentalVariogram({ x, values: x }, { cutoff: 5e5, pairs: "all" })).rejects.toThrow(/hours of work/);
}, 60_000);
