import fc from "fast-check";
import { expect, test } from "vitest";
import { createGrid, createModel, solveFlow } from "../../src/index.ts";
import { anyFieldModel } from "../corner-points.ts";

const rock = (cells, cellSize, rest = {}) =>
  createModel({ grid: createGrid({ cells, cellSize }), permeability: 1, porosity: 0.25, ...rest });
const COLUMN = { xmin: { inflow: 0.25 }, xmax: { pressure: 0 } };

// The solutions on a clean half-line, for v = 1 and D = 1, at x = 40, 50 and 60.
test.each([
  ["a held inlet", { duration: 50, boundaries: { xmin: 1 } }, [0.86791, 0.539507, 0.180475]],
  ["a flux inlet", { duration: 50, inflow: { xmin: 1 } }, [0.843609, 0.499247, 0.156357]],
  [
    "sorption and decay",
    { duration: 100, boundaries: { xmin: 1 }, retardation: 2, decay: 0.01 },
    [0.413019, 0.230932, 0.072845],
  ],
])("a column with %s converges to its closed form at second order", async (_, given, exact) => {
  const errorOn = async (perLength) => {
    const transport = { ...given, dispersivity: { longitudinal: 1 } };
    const result = await solveFlow(rock([100 * perLength], [1 / perLength, 1, 1]), { boundaries: COLUMN, transport });
    const { concentration } = result.transport;
    const at = (x) => (concentration[x * perLength - 1] + concentration[x * perLength]) / 2;
    return Math.max(...exact.map((value, n) => Math.abs(at(40 + 10 * n) / value - 1)));
  };
  const [coarse, fine] = [await errorOn(1), await errorOn(2)];
  expect(coarse).toBeLessThan(0.01);
  expect(Math.log2(coarse / fine)).toBeGreaterThan(1.7);
});

test("long implicit steps of diffusion follow the error function, from a held cell", async () => {
  const transport = { duration: 100, timeStep: 1, diffusion: 1, fixed: [{ i: [1, 1], concentration: 1 }] };
  const { concentration } = (
    await solveFlow(rock([400], [0.25, 1, 1]), { boundaries: { xmax: { pressure: 0 } }, transport })
  ).transport;
  // erfc(0.5) and erfc(1).
  expect([concentration[40] / 0.4795, concentration[80] / 0.157299]).toEqual([
    expect.closeTo(1, 2),
    expect.closeTo(1, 2),
  ]);
});

test("a cloud in oblique flow spreads by the full tensor", async () => {
  const periodic = (drop) => ({ periodic: true, drop });
  const { transport } = await solveFlow(rock([90, 90], [1, 1, 1]), {
    boundaries: { xmin: periodic(90 * 0.2), ymin: periodic(90 * 0.15) },
    transport: {
      duration: 20,
      dispersivity: { longitudinal: 1, transverse: 0.1 },
      initial: (x, y) => Math.exp(-((x - 35) ** 2 + (y - 35) ** 2) / 18),
    },
  });
  const sumOf = (weight) =>
    transport.concentration.reduce((sum, c, n) => sum + c * weight((n % 90) - 50.5, Math.floor(n / 90) - 46.5), 0);
  const moment = (weight) => sumOf(weight) / sumOf(() => 1);
  expect([moment((x) => x), moment((_, y) => y)]).toEqual([expect.closeTo(0, 1), expect.closeTo(0, 1)]);
  // Each variance starts at 9, and grows by twice the dispersivity times the distance.
  expect(moment((x, y) => (0.8 * x + 0.6 * y) ** 2) / 49).toBeCloseTo(1, 1);
  expect(moment((x, y) => (0.6 * x - 0.8 * y) ** 2) / 13).toBeCloseTo(1, 1);
});

test.each([
  ["tpfa", undefined],
  ["mixed", undefined],
  ["tpfa", { longitudinal: 10, transverse: 1 }],
])(
  "with %s and the dispersivity %j on faulted rock, mass is kept and no new extreme is made",
  async (scheme, dispersivity) => {
    const models = anyFieldModel({ full: scheme === "mixed" });
    const property = fc.asyncProperty(models, fc.constantFrom(1, 30, 1000), async (model, timeStep) => {
      const { concentration, mass } = (
        await solveFlow(model, {
          scheme,
          boundaries: { xmin: { pressure: 1 }, xmax: { pressure: 0 } },
          transport: {
            duration: 20 * timeStep,
            timeStep,
            dispersivity,
            initial: (x, y, z) => 1 + Number(Math.sin(x * y + z) > 0),
            inflow: { xmin: (_x, y) => 1 + Number(y > 20), xmax: 1 },
          },
        })
      ).transport;
      expect(Math.abs(mass.error)).toBeLessThan(1e-10);
      expect(concentration.some((value) => value < 1 - 1e-7 || value > 2 + 1e-7)).toBe(false);
    });
    await fc.assert(property, { seed: 1, numRuns: 12, endOnFailure: true });
  },
);

test("under a falling water table, an even concentration stays even", async () => {
  const { transport } = await solveFlow(rock([10, 1, 3], [10, 10, 5], { unit: "m/d" }), {
    unconfined: true,
    recharge: 0.001,
    boundaries: { xmin: { head: 6 } },
    transient: { storage: 1e-4, specificYield: 0.1, initial: 14, duration: 500, steps: 5 },
    transport: { initial: 2, inflow: { recharge: 2, xmin: 2 }, dispersivity: { longitudinal: 5 } },
  });
  expect([Math.min(...transport.concentration), Math.max(...transport.concentration)]).toEqual([
    expect.closeTo(2, 6),
    expect.closeTo(2, 6),
  ]);
  expect(transport.mass.final).toBeLessThan(0.9 * transport.mass.initial);
});

test("a pulse of mass reaches a well whole, after the pore volume before it, in field units", async () => {
  const { transport } = await solveFlow(rock([100], [10, 10, 10], { unit: "mD" }), {
    units: "field",
    boundaries: { xmin: { pressure: 1e5 } },
    wells: [{ name: "P", at: [995, 5], rate: -10 }],
    transport: { duration: 1000, sources: [{ i: [1, 1], rate: (_x, _y, _z, t) => (t < 20 ? 3 : 0) }] },
  });
  expect(transport.mass.terms.find(({ name }) => name === "P").out).toBeCloseTo(60, 6);
  const [{ values }] = transport.breakthrough;
  const mean =
    values.reduce((sum, value, n) => sum + value * transport.times[n], 0) / values.reduce((sum, value) => sum + value);
  expect(Math.abs(mean / (10 + 25_000 / 56.146) - 1)).toBeLessThan(0.01);
});

test("a spill that ends early in the first step brings its whole mass", async () => {
  const transport = { duration: 100, sources: [{ i: [1, 1], rate: (_x, _y, _z, t) => (t < 0.013 ? 1000 : 0) }] };
  const { mass } = (await solveFlow(rock([4], [100, 1, 1]), { boundaries: COLUMN, transport })).transport;
  expect(mass.terms.find(({ kind }) => kind === "source").in).toBeCloseTo(13, 5);
});

test.each([
  [{}, "Give the duration"],
  [{ duration: -1 }, "above 0"],
  [{ duration: 1, dispersivity: { longitudinal: -1 } }, "transport.dispersivity.longitudinal: It is -1"],
  [{ duration: 1, inflow: { ymin: 1 } }, "Use one of: xmin, xmax"],
  [{ duration: 1, retardation: 0 }, "Give 1 for no sorption"],
  [{ duration: 1, timeStep: 1e-9 }, "Give a longer one"],
])("the solute %j is refused", async (transport, message) => {
  await expect(solveFlow(rock([4], 1), { boundaries: COLUMN, transport })).rejects.toThrow(message);
});
