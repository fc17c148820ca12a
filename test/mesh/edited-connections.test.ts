import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createGrid, createModel, selectWindow, solveFlow } from "../../src/index.ts";
import { flipModel } from "../../src/mesh/flip.ts";
import { summarize } from "../../src/mesh/statistics.ts";
import { effectivePermeability as effective, upscale } from "../../upscale/index.ts";

const rows = (...list) => ({
  first: list.map((row) => row[0]),
  second: list.map((row) => row[1]),
  factor: list.map((row) => row[2]),
  added: list.map((row) => row[3]),
});
/** Unit cubes in a row: with a permeability of 1 each face has T = 1, and each end T = 2. */
const line = (count, connections, more = {}) =>
  createModel({ grid: createGrid({ cells: [count, 1, 1] }), permeability: 1, connections, ...more });
const ends = { boundaries: { xmin: { pressure: 1 }, xmax: { pressure: 0 } } };
const rateOf = async (model, more = {}) => (await solveFlow(model, { ...ends, ...more })).fluxes[0][0];

describe("a model's rows", () => {
  test("are sorted, and those that change nothing or touch an inactive cell are left out", () => {
    const given = rows([4, 1, 0, 2], [0, 1, 1, 0], [2, 3, 0.5, 0], [1, 3, 1, 3]);
    const { first, second, added } = line(5, given, { active: [1, 1, 0, 1, 1] }).connections;
    expect([[...first], [...second], [...added]]).toEqual([
      [1, 1],
      [3, 4],
      [3, 2],
    ]);
  });

  test.each([
    [rows([0, 3, 1, 1]), /from 0 to 2/],
    [rows([1, 1, 1, 1]), /two different/],
    [rows([0, 1, -1, 0]), /at least 0/],
    [rows([0, 1, 1, Number.NaN]), /at least 0/],
    [rows([0, 2, 1, 1], [2, 0, 1, 2]), /cell \(1, 1, 1\) and cell \(3, 1, 1\) is given twice/],
  ])("are refused if they make no sense (%#)", (given, message) => {
    expect(() => line(3, given)).toThrow(message);
  });

  test("follow their cells through a window and a flip, as do pore volumes", () => {
    const model = line(5, rows([0, 2, 1, 7], [1, 4, 1, 8]), { poreVolume: [1, 2, 3, 4, 5] });
    const part = selectWindow(model, [[2, 5]]);
    expect([...part.connections.first, ...part.connections.second, ...part.connections.added]).toEqual([0, 3, 8]);
    expect(summarize(part).poreVolume).toBe(14);
    const { first, second, added } = flipModel(model, "x").connections;
    expect([[...first], [...second], [...added]]).toEqual([
      [0, 2],
      [3, 4],
      [8, 7],
    ]);
  });
});

describe("flow", () => {
  test.each(["tpfa", "mixed"])("with %s sees a lowered face as resistors in series", async (scheme) => {
    const model = line(3, rows([0, 1, 0.25, 0], [1, 2, 0, 0.1]));
    expect(await rateOf(model, { scheme })).toBeCloseTo(1 / (0.5 + 4 + 10 + 0.5), 9);
  });

  test("passes a non-neighbour connection in parallel, and reports it as a link", async () => {
    const result = await solveFlow(line(3, rows([0, 2, 1, 1.5])), ends);
    expect(result.fluxes[0][0]).toBeCloseTo(1 / 1.5, 9);
    expect([...result.links.first, ...result.links.second]).toEqual([0, 2]);
    expect(result.links.flux[0]).toBeCloseTo(0.5, 9);
  });

  test.each([undefined, "schur-cells", "nested"])(
    "with mixed passes one as a sink and a source, by the solver %s",
    async (solver) => {
      // In a cell with a uniform sink, the mean pressure lies a third of q L / (k A) below that of the inlet.
      const model = line(3, rows([0, 2, 1, 2]), { active: [1, 0, 1] });
      const result = await solveFlow(model, { ...ends, scheme: "mixed", solver });
      expect(result.links.flux[0]).toBeCloseTo(1 / (1 / 3 + 0.5 + 1 / 3), 8);
    },
  );

  test("crosses an impermeable cell that has rows", async () => {
    const model = line(3, rows([0, 1, 1, 1], [1, 2, 1, 1]), { permeability: [1, 0, 1] });
    const { pressure, fluxes } = await solveFlow(model, ends);
    expect(fluxes[0][0]).toBeCloseTo(1 / 3, 9);
    expect(pressure[1]).toBeCloseTo(0.5, 9);
  });

  test("is the same in another unit of length", async () => {
    const grid = createGrid({ cells: [3, 1, 1], lengthUnit: "ft" });
    const model = line(3, rows([0, 2, 1, 1.5]), { grid, unit: "mD", poreVolume: 0.3 });
    const transient = { duration: 1e-4, steps: 2, compressibility: 1e-3, initial: 0 };
    const [feet, metres] = await Promise.all(
      ["ft", "m"].map((length) => rateOf(model, { units: { length, pressure: "bar", rate: "m3/d" }, transient })),
    );
    expect(metres / feet).toBeCloseTo(1, 8);
  });

  test("balances in every cell for any rows, and each row carries T times its fall in pressure", async () => {
    const cell = fc.integer({ min: 0, max: 23 });
    const pairs = fc.uniqueArray(fc.tuple(cell, cell, fc.double({ min: 1e-3, max: 1e3, noNaN: true })), {
      selector: ([a, b]) => `${Math.min(a, b)} ${Math.max(a, b)}`,
    });
    const grid = createGrid({ cells: [4, 2, 3] });
    const check = async (list, periodic) => {
      const connections = rows(...list.filter(([a, b]) => a !== b).map(([a, b, t]) => [a, b, 0, t]));
      const model = createModel({ grid, permeability: 1, connections });
      const boundaries = {
        ...ends.boundaries,
        ...(periodic && { ymin: { periodic: true }, ymax: { periodic: true } }),
      };
      const { pressure: p, links, fluxes } = await solveFlow(model, { boundaries, tolerance: 1e-12 });
      const net = p.map((_, n) => {
        const [i, j, k] = [n % 4, (n >> 2) % 2, n >> 3];
        const [x, y] = [i + 5 * (j + 2 * k), i + 4 * (j + 3 * k)];
        return fluxes[0][x] - fluxes[0][x + 1] + fluxes[1][y] - fluxes[1][y + 4] + fluxes[2][n] - fluxes[2][n + 8];
      });
      links?.flux.forEach((flux, n) => {
        const [a, b] = [links.first[n], links.second[n]];
        net[a] -= flux;
        net[b] += flux;
        const [, , t] = list.find((row) => row[0] + row[1] === a + b && (row[0] === a || row[0] === b));
        expect(flux).toBeCloseTo(t * (p[a] - p[b]), 7);
      });
      expect(Math.max(...net.map(Math.abs))).toBeLessThan(1e-10);
    };
    await fc.assert(fc.asyncProperty(pairs, fc.boolean(), check), { seed: 13, numRuns: 25 });
  });
});

describe("a method", () => {
  const model = line(4, rows([0, 2, 1, 1.5]));
  const exact = 4 / (0.5 + 0.5 + 1 + 0.5);

  test("that solves two-point flow honours the rows, whole or in blocks", async () => {
    expect((await effective(model, { method: "flow" })).tensor[0][0]).toBeCloseTo(exact, 8);
    const coarse = await upscale(line(8, rows([0, 2, 1, 1.5])), { method: "flow", coarse: [2, 1, 1], check: false });
    expect(coarse.model.permeability.xx[0]).toBeCloseTo(exact, 8);
    expect(coarse.model.permeability.xx[1]).toBeCloseTo(1, 8);
  });

  test.each([
    [{ method: "renormalization" }],
    [{ method: "multigrid" }],
    [{ method: "harmonic-arithmetic" }],
    [{ method: "flow", scheme: "mpfa" }],
    [{ method: "flow", scheme: "galerkin" }],
  ])("that cannot honour them refuses, and names one that can: %o", async (options) => {
    await expect(effective(model, options)).rejects.toThrow(/edited.* connection.*Use.* (flow|tpfa)/);
  });

  test("that passes over them warns, and names one that does not", async () => {
    expect((await effective(model, { method: "geometric" })).warnings.join()).toMatch(
      /edited connections.*method flow/,
    );
    const raised = await effective(line(3, rows([0, 1, 1, 1])), { method: "flow", scheme: "mixed" });
    expect(raised.warnings.join()).toMatch(/lowers an edited transmissibility.*tpfa/);
  });

  test.each([[{ scheme: "multilevel" }, /edited connections/]])(
    "of flow refuses what it cannot do: %o",
    async (more, message) => {
      await expect(rateOf(model, more)).rejects.toThrow(message);
    },
  );
});
