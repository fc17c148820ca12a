import { expect, test } from "vitest";
import { generateField } from "../../geostat/index.ts";
import { createModel, solveFlow } from "../../src/index.ts";

const [CELLS, SCALE, VARIANCE, REALIZATIONS, ROW] = [256, 5, 0.1, 12, 16];

// Dagan's first-order variance of the displacement along the flow, over σ² I², after 1, 5 and 10 times I / U.
const THEORY = [
  [1, 0.31748],
  [5, 4.8214],
  [10, 12.831],
];

test("pathlines through mildly uneven rock spread as first-order theory says, within their sampling error", async () => {
  const points = Array.from({ length: ROW ** 2 }, (_, n) =>
    [n % ROW, Math.floor(n / ROW)].map((at) => ((at + 0.4) * CELLS) / ROW),
  );
  const times = THEORY.map(([time]) => time * SCALE);
  const samples = [];
  for (let seed = 1; seed <= REALIZATIONS; seed++) {
    const options = { cells: [CELLS, CELLS], covariance: "exponential", lengthScale: SCALE, logVariance: VARIANCE };
    const { model } = await generateField({ ...options, geometricMean: 1, periodic: true, seed });
    const { pathlines } = await solveFlow(createModel({ ...model, porosity: 1 }), {
      boundaries: { xmin: { periodic: true, drop: CELLS }, ymin: { periodic: true } },
      pathlines: { points, times, maxTime: times.at(-1) },
    });
    samples.push(
      times.map((time) => {
        const moves = pathlines.map((path) => path.points.find((point) => point[3] === time)[0] - path.points[0][0]);
        const mean = moves.reduce((sum, move) => sum + move) / moves.length;
        return moves.reduce((sum, move) => sum + (move - mean) ** 2, 0) / (moves.length - 1) / (VARIANCE * SCALE ** 2);
      }),
    );
  }
  for (const [n, [, exact]] of THEORY.entries()) {
    const ratios = samples.map((sample) => sample[n] / exact);
    const mean = ratios.reduce((sum, ratio) => sum + ratio) / REALIZATIONS;
    const error = Math.sqrt(
      ratios.reduce((sum, ratio) => sum + (ratio - mean) ** 2, 0) / (REALIZATIONS * (REALIZATIONS - 1)),
    );
    expect(error).toBeLessThan(0.05);
    expect(Math.abs(mean - 1)).toBeLessThan(3 * error);
  }
});
