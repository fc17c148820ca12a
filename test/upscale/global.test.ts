import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { generateField } from "../../geostat/index.ts";
import { createGrid, createModel, solveFlow } from "../../src/index.ts";
import { readModel } from "../../src/node/index.ts";
import { compareMethods, effectivePermeability, upscale } from "../../upscale/index.ts";
import { dataPath, hasData } from "../data.ts";
import { anyCells, anyModel, expectClose, randomModel, sampled } from "../media.ts";

const field = async (cells) =>
  (await generateField({ cells, lengthScale: [4, 4, 2].slice(0, cells.length), logVariance: 3, seed: 2 })).model;

test("block values and transmissibilities are finite and never negative, with holes and eleven decades", () =>
  fc.assert(
    fc.asyncProperty(anyModel({ holes: 0.25, decades: 11 }, 9), anyCells(5), async (fine, wanted) => {
      const coarse = wanted.map((n, axis) => Math.min(n, fine.grid.cells[axis]));
      const { model, transmissibilities, check } = await upscale(fine, { coarse, transmissibilities: true });
      const values = [
        model.permeability.xx,
        model.permeability.yy,
        model.permeability.zz,
        ...transmissibilities,
      ].flatMap((k) => [...k]);
      expect([...values, ...check.map((flow) => flow.coarse)].every((value) => value >= 0 && value < Infinity)).toBe(
        true,
      );
    }),
    { numRuns: 20 },
  ));

test("uniform rock comes back as it is, with Darcy's transmissibilities", async () => {
  const fine = createModel({
    grid: createGrid({ cells: [8, 6, 4], cellSize: [2, 3, 1] }),
    permeability: { xx: 5, yy: 7, zz: 0.1 },
  });
  const { model, transmissibilities, factors } = await upscale(fine, {
    coarse: [4, 3, 2],
    transmissibilities: true,
    check: false,
  });
  for (const k of model.permeability.yy) expectClose(k, 7, 1e-4);
  for (const factor of factors) expectClose(factor, 1, 1e-4);
  expectClose(transmissibilities[0][0], (5 * 6 * 2) / 4, 1e-4);
  expect(transmissibilities[0][3]).toBe(0);
});

test("a barrier inside the blocks stays a barrier", async () => {
  const { check } = await upscale(
    sampled([9, 9], (x) => (Math.abs(x - 0.5) < 0.05 ? 0 : 1)),
    { coarse: [3, 3] },
  );
  expect([check[0].fine, check[0].coarse]).toEqual([0, 0]);
  expectClose(check[1].coarse, 8 / 9, 1e-3);
});

test("the default is global; its check marks the fitted flows, and they hold in a solve of their own", async () => {
  const fine = await field([32, 24, 12]);
  const { method, model, check } = await upscale(fine, { coarse: [8, 6, 3] });
  expect([method, ...check.filter(({ fitted }) => fitted).map(({ flow }) => flow)]).toEqual(["global", "x", "y", "z"]);
  const [wanted, got] = await Promise.all([fine, model].map((rock) => effectivePermeability(rock, { method: "flow" })));
  for (const n of [0, 1, 2]) expectClose(got.tensor[n][n], wanted.tensor[n][n], 1e-3);
});

test("with no coarsening every check agrees", async () => {
  const fine = randomModel({ cells: [6, 5, 3], seed: 4, holes: 0.1 });
  for (const flow of (await upscale(fine, { coarse: [6, 5, 3] })).check) expectClose(flow.coarse, flow.fine, 1e-4);
});

test("upscaled well indices carry the fine rates, in any units", async () => {
  const rock = await field([40, 30]);
  const fine = { ...rock, unit: "mD", grid: { ...rock.grid, lengthUnit: "ft" } };
  const places = [
    [8, 8],
    [33, 23],
  ];
  const wells = places.map((cell, n) => ({ name: `W${n}`, cells: [cell], pressure: 200 - 50 * n, radius: 0.01 }));
  const { model, wellIndices } = await upscale(fine, {
    coarse: [8, 6],
    case: { units: "metric", wells },
    check: false,
  });
  expect(wellIndices.map(({ cell }) => cell)).toEqual([
    [2, 2, 1],
    [7, 5, 1],
  ]);
  const coarseWells = wellIndices.map(({ cell, index }, n) => ({
    cells: [cell],
    index: 0.3048 * index,
    pressure: wells[n].pressure,
  }));
  const [wanted, got] = [
    await solveFlow(fine, { units: "metric", wells }),
    await solveFlow(model, { units: "metric", wells: coarseWells }),
  ];
  expectClose(got.wells[0].rate, wanted.wells[0].rate, 0.01);
});

test("explicit edges keep layers, which then upscale exactly", async () => {
  const layers = sampled([4, 4, 10], (_x, _y, z) => (z < 0.3 ? 1 : z < 0.4 ? 1e-3 : 50));
  const { model } = await upscale(layers, { coarse: [1, 1], edges: { z: [3, 4] }, method: "arithmetic", check: false });
  expect([...model.permeability.zz]).toEqual([1, 1e-3, 50].map((k) => expect.closeTo(k, 10)));
  await expect(upscale(layers, { edges: { z: [4, 3] } })).rejects.toThrow(/ascending order, up to 10/);
});

describe.each(["tpfa", "mixed", "galerkin"])("a skin, with %s,", (scheme) => {
  const options = { method: "flow", scheme, skin: 2, check: false };

  test("leaves each block of a laminate with its own means", async () => {
    const { model } = await upscale(
      sampled([8, 6], (x) => 1 + Math.floor(8 * x)),
      { ...options, coarse: [4, 2] },
    );
    for (const [n, [a, b]] of [
      [1, 2],
      [3, 4],
      [5, 6],
      [7, 8],
    ].entries()) {
      expectClose(model.permeability.xx[n], (2 * a * b) / (a + b), 1e-5);
      for (const name of ["yy", "zz"]) expectClose(model.permeability[name][n], (a + b) / 2, 1e-5);
    }
  });

  test("lets a block feel a channel that its sealed sides would cut off", async () => {
    const rows = [
      "111111111",
      "000001000",
      "000001000",
      "000001000",
      "000111000",
      "000100000",
      "000100000",
      "000100000",
      "111111111",
    ];
    const fine = sampled([9, 9], (x, y) => (rows[Math.floor(9 * y)][Math.floor(9 * x)] === "1" ? 100 : 1));
    const [plain, skinned] = [
      await upscale(fine, { ...options, coarse: [3, 3], skin: 0 }),
      await upscale(fine, { ...options, coarse: [3, 3] }),
    ];
    expect(Math.abs(skinned.model.permeability.xx[4] / plain.model.permeability.xx[4] - 1)).toBeGreaterThan(0.05);
  });
});

test("a comparison ranks every method, and the means come behind global", async () => {
  const { methods } = await compareMethods(await field([24, 24]), { coarse: [6, 6] });
  const names = methods.map(({ method }) => method);
  expect(names).toHaveLength(13);
  expect(methods.map(({ error }) => error)).toEqual(methods.map(({ error }) => error).sort((a, b) => a - b));
  for (const mean of ["arithmetic", "harmonic"]) expect(names.indexOf("global")).toBeLessThan(names.indexOf(mean));
});

test.skipIf(!hasData)("the plain coarse SPE10 is within 5% along each axis", async () => {
  const { model: fine } = await readModel(dataPath("spe10-model2/spe_perm.dat.gz"), {
    cells: [60, 220, 85],
    cellSize: [20, 10, 2],
  });
  const { model } = await upscale(fine, { coarse: [12, 44, 17], check: false });
  const { tensor } = await effectivePermeability(model, { method: "flow" });
  // The fine model's permeabilities, by hypre.
  for (const [axis, k] of [68.2529, 58.7984, 0.0443441].entries()) expectClose(tensor[axis][axis], k, 0.05);
});
