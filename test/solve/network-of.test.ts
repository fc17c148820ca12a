import fc from "fast-check";
import seedrandom from "seedrandom";
import { expect, test } from "vitest";
import { withWorkspace } from "../../src/kernels/workspace.ts";
import { position } from "../../src/model/grid.ts";
import { conjugateGradient } from "../../src/solve/conjugate-gradient.ts";
import { residualRule } from "../../src/solve/convergence.ts";
import { networkOperator } from "../../src/solve/network.ts";
import { networkOf } from "../../src/solve/network-of.ts";
import { networkCycle } from "../../src/solve/solver.ts";
import { anyCells } from "../media.ts";
import { distance } from "./networks.ts";

const listed = (couplings) => ({
  first: Int32Array.from(couplings, ([first]) => first),
  second: Int32Array.from(couplings, ([, second]) => second),
  weight: Float64Array.from(couplings, ([, , weight]) => weight),
});

/** The product with the matrix of these couplings, in which node -1 is held at 0. */
function multiply(couplings, leak, x) {
  const y = Array.from(x, (value, node) => leak[node] * value);
  for (const [i, j, weight] of couplings) {
    const flow = weight * ((x[i] ?? 0) - (x[j] ?? 0));
    if (i >= 0) y[i] += flow;
    if (j >= 0) y[j] -= flow;
  }
  return y;
}

test("a network has the matrix of its couplings, with neighbours in bands and every other pair in one link", () =>
  fc.assert(
    fc.asyncProperty(anyCells(4), fc.nat(2), fc.nat(), (shape, wells, seed) =>
      withWorkspace({ threads: 1 }, (space) => {
        const random = seedrandom(`${seed}`);
        const box = shape[0] * shape[1] * shape[2];
        const size = box + wells;
        const node = () => Math.floor(random() * (size + 1)) - 1;
        const couplings = Array.from({ length: 30 * size }, () => [node(), node(), random() < 0.1 ? 0 : random()]);
        const given = Array.from({ length: size }, random);
        const leak = space.f64(size, 1);
        leak.set(given);
        const network = networkOf(space, listed(couplings), leak, shape);

        const operator = networkOperator(space, network);
        const [x, y] = [0, 1].map(() => space.f64(size, operator.halo));
        x.set(given.map(random));
        operator.apply(x, y);
        expect(distance(y, multiply(couplings, given, x))).toBeLessThan(1e-11);

        const steps = (i, j) =>
          position(shape, i).reduce((sum, at, a) => sum + Math.abs(at - position(shape, j)[a]), 0);
        const neighbours = (i, j) => i < box && j < box && steps(i, j) === 1;
        expect(network.bands[0].offset).toBe(1);
        for (const { offset, weight } of network.bands) {
          expect(weight.every((value, i) => value === 0 || neighbours(i, i + offset))).toBe(true);
        }
        const pairs = Array.from(network.links.first, (i, link) => [i, network.links.second[link]].sort());
        expect(pairs.filter(([i, j]) => neighbours(i, j))).toEqual([]);
        expect(new Set(pairs.map(String)).size).toBe(pairs.length);
      }),
    ),
    { seed: 1, numRuns: 60 },
  ));

test.each([
  ["from networkOf", (space, links, leak) => networkOf(space, links, leak)],
  [
    "with no band at all",
    (space, { first, second, weight }, leak) => {
      const links = { first: space.copyI32(first), second: space.copyI32(second), weight: space.copy(weight) };
      return { shape: [leak.length, 1, 1], size: leak.length, bands: [], leak, links };
    },
  ],
])("the default solver solves a network of links alone, %s", (_, build) =>
  withWorkspace({ threads: 2 }, async (space) => {
    // A square of 70 by 70 nodes, numbered so that no neighbours follow each other. One node in ten is cut off.
    const [side, size, random] = [70, 4900, seedrandom("links")];
    const node = (n) => (n * 1013) % size;
    const alone = Array.from({ length: size }, () => random() < 0.1);
    const couplings = [];
    const leak = space.f64(size, 1);
    for (let n = 0; n < size; n++) {
      leak[node(n)] = alone[n] || n % side === 0 ? 1 : 0;
      for (const m of [(n + 1) % side ? n + 1 : size, n + side]) {
        if (m < size && !alone[n] && !alone[m]) couplings.push([node(n), node(m), 1e-6 * 10 ** random()]);
      }
    }
    const network = build(space, listed(couplings), leak);
    expect(network.links.weight.length).toBe(couplings.length);
    const operator = networkOperator(space, network);
    const [b, x] = [0, 1].map(() => space.f64(size, operator.halo));
    b.set(multiply(couplings, leak, alone.map(random)));
    const options = { rule: residualRule(1e-12) };
    const { iterations } = await conjugateGradient(space, operator, networkCycle(space, network), b, x, options);
    // Links are smoothed as in Jacobi's method, which takes about four times the iterations of bands.
    expect(iterations).toBeLessThan(150);
    expect(distance(multiply(couplings, leak, x), b)).toBeLessThan(1e-10);
  }),
);

test("the default solver refuses a network whose first band has another offset than 1", () =>
  withWorkspace({ threads: 1 }, (space) => {
    const network = networkOf(space, listed([]), space.f64(400, 1), [20, 20, 1]);
    expect(() => networkCycle(space, { ...network, bands: network.bands.slice(1) })).toThrow(/offset 1/);
  }));
