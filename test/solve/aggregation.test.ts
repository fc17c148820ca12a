import fc from "fast-check";
import { expect, test } from "vitest";
import { ComputationError } from "../../src/index.ts";
import { withWorkspace } from "../../src/kernels/workspace.ts";
import { position } from "../../src/model/grid.ts";
import { conjugateGradient } from "../../src/solve/conjugate-gradient.ts";
import { residualRule } from "../../src/solve/convergence.ts";
import { aggregationHierarchy } from "../../src/solve/multigrid/aggregation.ts";
import { cycleOf } from "../../src/solve/multigrid/cycle.ts";
import { networkOperator } from "../../src/solve/network.ts";
import { networkOf } from "../../src/solve/network-of.ts";
import { anyCells, expectClose } from "../media.ts";
import { distance, dot, randomNetwork } from "./networks.ts";

/** Solves for a right-hand side that is consistent by construction, and measures the residual naively. */
function solve(shape, threads = 2, extra = {}) {
  return withWorkspace({ threads }, async (space) => {
    const { network, vector, multiply, random } = randomNetwork(space, shape);
    const [b, x] = [vector(), vector()];
    b.set(multiply(vector(random)));
    const cycle = cycleOf(space, aggregationHierarchy(space, network));
    const result = await conjugateGradient(space, networkOperator(space, network), cycle, b, x, {
      rule: residualRule(1e-10),
      ...extra,
    });
    return { ...result, measured: distance(multiply(x), b) / (Math.sqrt(dot(b, b)) || 1) };
  });
}

test("the network product equals its naive twin", () =>
  fc.assert(
    fc.asyncProperty(anyCells(30), fc.nat(), (cells, seed) =>
      withWorkspace({ threads: 2 }, (space) => {
        const { network, vector, multiply, random } = randomNetwork(space, { cells, seed, links: 9, holes: 0.1 });
        const [x, y] = [vector(random), vector()];
        const energy = networkOperator(space, network).apply(x, y);
        expect(distance(y, multiply(x))).toBeLessThan(1e-11);
        expect(Math.abs(energy - dot(x, multiply(x)))).toBeLessThan(1e-8);
      }),
    ),
  ));

test.each([
  ["pairs", { cells: [15, 13, 11], leaks: 0.2, holes: 0.1 }],
  ["boxes", { cells: [15, 13, 11], leaks: 0.2, decades: 0.5 }],
])("with %s, the sweeps, transfers and coarse operators of every level equal their naive twins", (kind, shape) =>
  withWorkspace({ threads: 1 }, (space) => {
    const built = randomNetwork(space, { ...shape, seed: 3 });
    const { levels } = aggregationHierarchy(space, built.network);
    expect(levels.length).toBeGreaterThan(1);
    expect(levels[0].coarseLength === 8 * 7 * 6).toBe(kind === "boxes");
    let [multiply, cells] = [built.multiply, shape.cells];
    for (const level of levels) {
      const { size, halo } = level.operator;
      const [b, x, zero, y] = [0, 1, 2, 3].map(() => space.f64(size, halo));
      const [coarseB, coarseX] = [0, 1].map(() => space.f64(level.coarseLength, level.coarseHalo));
      const matrix = Array.from({ length: size }, (_, i) => multiply(Array.from(zero, (_, j) => Number(i === j))));
      const sweep = (start, order) => {
        const values = [...start];
        for (const i of order)
          values[i] = matrix[i][i] > 0 ? values[i] + (b[i] - dot(matrix[i], values)) / matrix[i][i] : 0;
        return values;
      };
      const forward = [...zero.keys()];
      for (const i of forward) b[i] = matrix[i][i] > 0 ? built.random() : 0;
      level.operator.apply(b, y);
      expect(distance(y, multiply(b))).toBeLessThan(1e-9);

      level.descend(b, x, coarseB);
      const smoothed = sweep(zero, forward);
      expect(distance(x, smoothed)).toBeLessThan(1e-9);
      const boxes = cells.map((count) => Math.ceil(count / 2));
      const boxOf = (node) => position(cells, node).reduceRight((box, at, axis) => box * boxes[axis] + (at >> 1), 0);
      const aggregate = [...(level.aggregate ?? forward.map(boxOf))];
      cells = boxes;
      const coarseSize = level.coarseLength - (level.coarseHalo ? 0 : 8);
      const restrict = (fine) => {
        const sums = new Array(coarseSize).fill(0);
        for (const i of forward) if (aggregate[i] < coarseSize) sums[aggregate[i]] += fine[i];
        return sums;
      };
      const interpolate = (coarse) => aggregate.map((a) => coarse[a] ?? 0);
      expect(distance(restrict(multiply(smoothed).map((value, i) => b[i] - value)), coarseB)).toBeLessThan(1e-9);

      for (let a = 0; a < coarseSize; a++) coarseX[a] = built.random();
      level.ascend(b, x, coarseX);
      const corrected = interpolate(coarseX).map((value, i) => value + smoothed[i]);
      expect(distance(x, sweep(corrected, forward.toReversed()))).toBeLessThan(1e-9);
      const fine = multiply;
      multiply = (coarse) => restrict(fine(interpolate(coarse)));
    }
  }),
);

test("the rating of boxes equals its naive twin", () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.constantFrom(3, 4, 7), { minLength: 3, maxLength: 3 }), fc.nat(), (cells, seed) =>
      withWorkspace({ threads: 1 }, (space) => {
        const { network, couplings } = randomNetwork(space, { cells, seed });
        const mass = [...network.leak];
        for (const [i, j, w] of couplings) for (const node of [i, j]) mass[node] += w;
        const boxes = new Map();
        for (const node of mass.keys()) {
          const key = `${position(cells, node).map((at) => at >> 1)}`;
          boxes.set(key, [...(boxes.get(key) ?? []), node]);
        }
        const total = (nodes) => nodes.reduce((sum, node) => sum + mass[node], 0);
        let expected = 0;
        for (const nodes of boxes.values()) {
          const halves = [0, 1, 2].map((axis) => nodes.filter((node) => position(cells, node)[axis] % 2 === 0));
          const conditions = [...halves, ...nodes.map((node) => [node])].map((part) => {
            const rest = nodes.filter((node) => !part.includes(node));
            const cut = couplings.filter((ends) =>
              [part, rest].every((side) => side.includes(ends[0]) || side.includes(ends[1])),
            );
            return rest.length && 1 / (1 / total(part) + 1 / total(rest)) / cut.reduce((sum, [, , w]) => sum + w, 0);
          });
          expected += Math.max(...conditions) ** 2;
        }
        const [nx, ny, nz] = cells;
        const [wx, wy, wz] = network.bands.map(({ weight }) => weight);
        const record = space.record("Boxes", { nx, ny, nz, wx, wy, wz, leak: network.leak });
        expectClose(
          space.run("rateBoxes", Math.ceil(cells[1] / 2) * Math.ceil(cells[2] / 2), record, 1),
          expected,
          1e-9,
        );
      }),
    ),
  ));

test("smooth rock solves in boxes on any number of threads, with links too", async () => {
  for (const cells of [
    [61, 37, 15],
    [21, 20, 67],
    [301, 1, 150],
    [1, 200, 121],
  ]) {
    for (const threads of [1, 2, 3]) {
      const { measured, iterations } = await solve({ cells, seed: 1, decades: 0.5, leaks: 0.001, links: 20 }, threads);
      expect(measured).toBeLessThan(1.1e-10);
      expect(iterations).toBeLessThan(25);
    }
  }
});

test("any grid size solves, with holes, links and no leak at all", () =>
  fc.assert(
    fc.asyncProperty(
      fc.record({
        cells: anyCells(37),
        seed: fc.nat(),
        decades: fc.constantFrom(0, 1, 4, 11),
        holes: fc.constantFrom(0, 0.3, 0.7),
        leaks: fc.constantFrom(0, 0.001, 1),
        links: fc.constantFrom(0, 50),
      }),
      fc.constantFrom(1, 2, 3),
      async (shape, threads) => {
        const { measured, residual, iterations } = await solve(shape, threads);
        expect(measured).toBeLessThan(1.1e-10);
        expect(Math.abs(residual - measured)).toBeLessThan(1e-13);
        expect(iterations).toBeLessThan(60);
      },
    ),
  ));

test("the iteration count barely grows with the grid", async () => {
  const [small, large] = [
    await solve({ cells: [64, 64, 1], seed: 1, leaks: 0 }),
    await solve({ cells: [512, 512, 1], seed: 1, leaks: 0 }),
  ];
  expect(large.iterations).toBeLessThanOrEqual(1.4 * small.iterations);
});

test("a solve that does not converge is an error with its history", async () => {
  const attempt = solve({ cells: [30, 30, 30], seed: 1 }, 1, { maxIterations: 3 });
  await expect(attempt).rejects.toThrow(ComputationError);
  await expect(attempt).rejects.toThrow(/ran out of iterations. Relative residuals over 3 iterations: 1.0e\+0, /);
});

test("a tolerance below round-off is an error, not a false report", async () => {
  await expect(solve({ cells: [20, 20, 20], seed: 1 }, 1, { rule: residualRule(1e-19) })).rejects.toThrow(
    /stopped improving/,
  );
});

test("a cycle on one long row does not depend on what its result held before", () =>
  withWorkspace({ threads: 1 }, (space) => {
    const size = 9000;
    const first = Int32Array.from({ length: 2 * size - 100 }, (_, n) => (n < size - 1 ? n : n - size + 1));
    const second = first.map((node, n) => node + (n < size - 1 ? 1 : 50));
    const network = networkOf(
      space,
      { first, second, weight: new Float64Array(first.length).fill(1) },
      space.f64(size, 1),
    );
    const cycle = cycleOf(space, aggregationHierarchy(space, network));
    const [r, clean, stale] = [0, 1, 2].map(() => space.f64(size, 3));
    r.set([1, -1], 4095);
    cycle(r, clean);
    cycle(r, stale.fill(1e6));
    expect([...stale]).toEqual([...clean]);
  }));
