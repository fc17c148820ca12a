import fc from "fast-check";
import seedrandom from "seedrandom";
import { expect, test } from "vitest";
import { rateErrors } from "../../bench/multilevel.ts";
import { galerkinParts } from "../../src/discretize/galerkin/scheme.ts";
import { finestLevel } from "../../src/discretize/multilevel/assemble.ts";
import { Hierarchy } from "../../src/discretize/multilevel/hierarchy.ts";
import { solveFlow } from "../../src/index.ts";
import { withWorkspace } from "../../src/kernels/workspace.ts";
import { anyModel, expectClose, randomModel, sampled } from "../media.ts";
import { rock, term, worstImbalance } from "./balance.ts";

const along = (axis) => ({ [`${axis}min`]: { pressure: 1 }, [`${axis}max`]: { pressure: 0 } });
const multilevel = (model, problem, levels, smooth = 0) =>
  solveFlow(model, { ...problem, scheme: "multilevel", multilevel: { levels, smooth } });
const galerkin = (model, problem) => solveFlow(model, { ...problem, scheme: "galerkin" });
const distance = (a, b) => a.reduce((most, value, n) => Math.max(most, Math.abs(value - b[n]) || 0), 0);
const netInflow = ({ budget }) => term(budget, "xmin").in - term(budget, "xmin").out;
const conducts = (model) => model.permeability.xx.some((k) => k > 0);

const everything = {
  boundaries: {
    xmin: [{ inflow: 0.1 }, { j: [2, 2], pressure: (_x, y) => 1 + y }],
    xmax: { pressure: 0, conductance: 2 },
    ymin: { periodic: true, drop: 0.5 },
  },
  source: (x) => 0.01 * Math.sin(x),
  wells: [
    { cells: [[4, 6]], rate: 2, index: 1 },
    { cells: [[9, 3]], pressure: -1, index: 0.5 },
  ],
  transient: { storage: 0.1, initial: 0.3, duration: 4, steps: 2 },
};

test("a 2x2 tiling of a square inclusion coarsens to its direct discretization (MacLachlan 2004, 4.4.2)", async () => {
  const inside = (x) => Math.abs(((2 * x) % 1) - 0.5) < 0.25;
  const tiling = (size) => sampled([size, size], (x, y) => (inside(x) && inside(y) ? 1000 : 1));
  const conditions = { sides: [], periodic: [false, false, false] };
  const couplings = (size, levels) =>
    withWorkspace({}, (space) => {
      const finest = finestLevel(galerkinParts(space, tiling(size), conditions, 2), conditions);
      const { start, column, value } = new Hierarchy(finest, levels).coarsest;
      const dense = new Float64Array(289 * 289);
      for (let n = 0; n < 289; n++) for (let e = start[n]; e < start[n + 1]; e++) dense[289 * n + column[e]] = value[e];
      return dense;
    });
  const direct = await couplings(16, 0);
  expectClose(direct[1], 1 / 6, 1e-14);
  expect(distance(await couplings(64, 2), direct)).toBeLessThan(1e-10);
  const problem = { boundaries: along("x") };
  expectClose(
    (await multilevel(tiling(64), problem, 2)).budget.in,
    (await galerkin(tiling(16), problem)).budget.in,
    1e-9,
  );
});

test.each([[[11, 9, 1]], [[10, 7, 3]]])("with no coarsening it is galerkin, on %j cells", async (cells) => {
  const model = randomModel({ cells, seed: 3, full: true });
  const [ours, fine] = [await multilevel(model, everything, 0), await galerkin(model, everything)];
  expect(distance(ours.pressure, fine.pressure)).toBeLessThan(1e-8);
  for (const axis of [0, 1, 2]) expect(distance(ours.fluxes[axis], fine.fluxes[axis])).toBeLessThan(1e-8);
});

test.each([[[13, 6, 1]], [[13, 5, 6]]])(
  "layers give their harmonic and arithmetic means on %j cells",
  async (cells) => {
    const k = Array.from({ length: 13 }, (_, n) => 10 ** (((5 * n) % 7) - 3));
    const model = sampled(cells, (x) => k[Math.floor(13 * x)]);
    const [harmonic, arithmetic] = [13 / k.reduce((sum, v) => sum + 1 / v, 0), k.reduce((sum, v) => sum + v) / 13];
    for (const levels of [1, 2, 9]) {
      for (const [axis, mean] of Object.entries({ x: harmonic, y: arithmetic })) {
        expectClose((await multilevel(model, { boundaries: along(axis) }, levels)).budget.in, mean, 1e-8);
        const boundaries = { [`${axis}min`]: { periodic: true, drop: 1 } };
        const { fluxes } = await multilevel(model, { boundaries }, levels);
        const [flux, lines] = axis === "x" ? [fluxes[0], 14] : [fluxes[1], cells[1] + 1];
        expectClose(flux.reduce((sum, v) => sum + v) / lines, mean, 1e-8);
      }
    }
  },
);

test("every cell balances, and the rate rises from galerkin's with each level, in any rock", async () => {
  const models = fc.oneof(anyModel({ full: true }, 10), anyModel({ holes: 0.3, decades: 6 }, 10)).filter(conducts);
  const property = fc.asyncProperty(models, async (model) => {
    const problem = { boundaries: along("x") };
    const fine = await galerkin(model, problem).catch(() => undefined);
    fc.pre(fine?.budget.in > 1e-9);
    let before = netInflow(fine);
    for (const levels of [1, 2, 3]) {
      const result = await multilevel(model, problem, levels);
      expect(netInflow(result)).toBeGreaterThan(before * (1 - 1e-7));
      expect(worstImbalance(result)).toBeLessThan(1e-10 * result.budget.in);
      expect(result.imbalance.rebalanced).toBeLessThan(1e-7 * result.budget.in);
      before = netInflow(result);
    }
  });
  await fc.assert(property, { numRuns: 25, seed: 1 });
});

test.each([0, 2])("wells, storage and all boundaries balance with %i sweeps", async (smooth) => {
  for (const cells of [
    [21, 18, 1],
    [12, 11, 5],
  ]) {
    const model = randomModel({ cells, seed: 5, decades: 1, full: true, holes: 0.05 });
    const ours = await multilevel(model, everything, 2, smooth);
    expect(ours.imbalance.solved).toBeGreaterThan(1e-5 * ours.budget.in);
    expect(ours.imbalance.rebalanced).toBeLessThan(1e-9 * ours.budget.in);
    expect(ours.maxCellImbalance).toBeLessThan(1e-10 * ours.budget.in);
    expectClose(ours.wells[0].rate, 2, 1e-9);
  }
});

test("many sweeps lead to galerkin's solution, with wells, storage and all boundaries", async () => {
  const model = randomModel({ cells: [12, 11, 3], seed: 5, decades: 1, full: true, holes: 0.05 });
  const [ours, fine] = [await multilevel(model, everything, 2, 1000), await galerkin(model, everything)];
  expect(distance(ours.pressure, fine.pressure)).toBeLessThan(1e-6);
  for (const axis of [0, 1, 2]) expect(distance(ours.fluxes[axis], fine.fluxes[axis])).toBeLessThan(1e-6);
});

test("no fluid crosses a wall of inactive cells inside a coarse block", async () => {
  const active = Array.from({ length: 256 }, (_, n) => Number(n % 16 !== 5));
  const { budget, pressure } = await multilevel(rock([16, 16], [1, 1], 1, { active }), { boundaries: along("x") }, 4);
  expect(budget.in).toBeLessThan(1e-12);
  expect(
    distance(
      pressure,
      pressure.map((_, n) => Number(n % 16 < 5)),
    ),
  ).toBeLessThan(1e-12);
});

test("a patch of one face between coarse nodes still takes in its flow", async () => {
  const problem = { boundaries: { xmin: { j: [6, 6], pressure: 1 }, xmax: { pressure: 0 } } };
  const model = rock([32, 32], [1, 1], 1);
  const [ours, fine] = [await multilevel(model, problem, 3), await galerkin(model, problem)];
  expect(term(ours.budget, "xmax").out).toBeGreaterThan(term(fine.budget, "xmax").out);
  expectClose(ours.budget.in, fine.budget.in, 0.25);
});

test("smoothing brings the pressures closer to galerkin's", async () => {
  const [model, problem] = [randomModel({ cells: [32, 32, 1], seed: 2, decades: 2 }), { boundaries: along("y") }];
  const { pressure } = await galerkin(model, problem);
  const error = async (smooth) => distance((await multilevel(model, problem, 2, smooth)).pressure, pressure);
  expect(await error(2)).toBeLessThan(0.7 * (await error(0)));
});

test.each(["mild", "strong"])("on a %s log-normal field it beats the arithmetic and harmonic means", async (field) => {
  for (const axis of ["x", "y"]) {
    for (const { multilevel: error, arithmetic, harmonic } of await rateErrors(field, axis, 1)) {
      expect(error).toBeGreaterThan(0);
      expect(error).toBeLessThan(Math.min(Math.abs(arithmetic), Math.abs(harmonic)));
    }
  }
});

test("half faces and fractional levels are refused, and unused settings draw a warning", async () => {
  const [model, problem] = [rock([4, 4], [1, 1], 1), { boundaries: along("x") }];
  await expect(multilevel(model, { ...problem, halfFaces: true }, 1)).rejects.toThrow(/halfFaces: .*multilevel/);
  await expect(multilevel(model, problem, 1.5)).rejects.toThrow(/multilevel.levels: Give a whole number/);
  expect((await galerkin(model, { ...problem, multilevel: { levels: 1 } })).warnings.join()).toMatch(/multilevel/);
});

/** The rate of `multilevel` closes, and is not below `galerkin`'s, since it minimizes the energy on a subspace. */
async function expectAboveGalerkin(model, levels) {
  const problem = { boundaries: along("x") };
  const [ours, fine] = [await multilevel(model, problem, levels), await galerkin(model, problem)];
  expectClose(ours.budget.out, ours.budget.in, 1e-9);
  expect(worstImbalance(ours)).toBeLessThan(1e-9 * ours.budget.in);
  expect(netInflow(ours)).toBeGreaterThan(netInflow(fine) * (1 - 1e-7));
  return netInflow(fine);
}

test("silt with three cells in ten inactive is solved, though pockets of it are cut off", async () => {
  const active = Array.from({ length: 64 * 64 }, (_, n) => {
    const [i, j] = [n % 64, Math.floor(n / 64)];
    return Number((i ** 3 + 7 * j ** 3 + 31 * i * j) % 101 >= 30);
  });
  expectClose(await expectAboveGalerkin(rock([64, 64], [1, 1], 1e-6, { active }), 2), 2.30195e-7, 1e-5);
});

test("rock with cut-off pockets is solved at any scale of permeability, in hundreds of blocks", async () => {
  const shapes = fc.constantFrom([56, 48, 1], [20, 18, 9]);
  const scales = fc.constantFrom(1e-12, 1e-6, 1, 1e4);
  const property = fc.asyncProperty(shapes, scales, fc.nat(), fc.constantFrom(1, 2), async (cells, k, seed, levels) => {
    const random = seedrandom(`${seed}`);
    const holes = cells[2] > 1 ? 0.5 : 0.28;
    const active = Array.from({ length: cells[0] * cells[1] * cells[2] }, () => Number(random() > holes));
    await expectAboveGalerkin(rock(cells, [1, 1, 1], k, { active }), levels);
  });
  await fc.assert(property, { numRuns: 8, seed: 1 });
});
