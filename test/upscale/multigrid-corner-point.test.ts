import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createGrid, createModel } from "../../src/index.ts";
import { readModel } from "../../src/node/index.ts";
import { effectivePermeability, upscale } from "../../upscale/index.ts";
import { dataPath, hasData } from "../data.ts";
import { boxOf } from "../discretize/naive.ts";
import { folded, reshape, sheared, turned } from "../discretize/shapes.ts";
import { anyCells, anyModel, diagonal, expectClose, expectTensor, randomModel } from "../media.ts";

const tensorOf = async (model, options) =>
  (await effectivePermeability(model, { method: "multigrid", ...options })).tensor;
const check = (property, numRuns) => fc.assert(property, { numRuns, seed: 12 });

describe.each(["periodic", "sealed", "linear"])("with %s sides", (boundary) => {
  test("a box written as corner points has the box's multigrid tensor", () =>
    check(
      fc.asyncProperty(anyModel({ holes: 0.1, full: true }, 6), async (model) => {
        const corners = { ...model, grid: turned(model.grid) };
        expectTensor(await tensorOf(corners, { boundary }), await tensorOf(model, { boundary }), 1e-6);
      }),
      40,
    ));

  test("uniform rock returns its value on folded layers", () =>
    check(
      fc.asyncProperty(anyCells(5), fc.nat(), fc.constantFrom(0, 1e-3, 2, 40), async (cells, seed, zz) => {
        const grid = folded(createGrid({ cells, cellSize: [10, 8, 1] }), seed);
        const tensor = await tensorOf(createModel({ grid, permeability: { xx: 3, yy: 5, zz } }), { boundary });
        expectTensor(
          tensor,
          [
            [3, 0, 0],
            [0, 5, 0],
            [0, 0, zz],
          ],
          1e-8,
        );
      }),
      15,
    ));
});

test("dipping layers give their arithmetic mean along them and their harmonic mean across", async () => {
  const box = createGrid({ cells: [4, 3, 4] });
  const permeability = boxOf(box.cells).map(([, , k]) => [1, 100, 4, 20][k]);
  const tensor = await tensorOf(createModel({ grid: sheared(box), permeability }));
  expectTensor(
    tensor,
    [
      [31.25, 0, 0],
      [0, 31.25, 0],
      [0, 0, 4 / 1.31],
    ],
    1e-8,
  );
});

test("a full tensor comes back along dipping layers", async () => {
  const permeability = { xx: 3, yy: 5, zz: 0.1, xy: 1, xz: -0.2, yz: 0.1 };
  const tensor = await tensorOf(createModel({ grid: sheared(createGrid({ cells: [4, 3, 4] })), permeability }));
  expectTensor(
    tensor,
    [
      [3, 1, -0.2],
      [1, 5, 0.1],
      [-0.2, 0.1, 0.1],
    ],
    1e-8,
  );
});

test("a layer that has collapsed altogether is passed over", async () => {
  const box = createGrid({ cells: [2, 2, 3] });
  const permeability = boxOf(box.cells).map(([, , k]) => [1, 1e-9, 3][k]);
  const tensor = await tensorOf(createModel({ grid: reshape(box, (z) => (z >= 2 ? z - 1 : z)), permeability }));
  for (const [axis, k] of [2, 2, 1.5].entries()) expectClose(diagonal(tensor)[axis], k, 1e-9);
});

describe("blocks that a method cannot take", () => {
  const rock = randomModel({ cells: [6, 4, 4], seed: 4 });
  const box = createGrid({ cells: [6, 4, 4] });
  const options = { coarse: [3, 2, 2], check: false };
  /** Each has its feature between i = 3 and i = 4, and so inside the middle blocks along x. */
  const models = {
    "a fault": { ...rock, grid: reshape(box, (z, [i]) => z + (i >= 3 ? 0.4 : 0)) },
    "an added connection": createModel({
      ...rock,
      connections: { first: [2, 14, 50, 62], second: [9, 21, 57, 69], factor: [1, 1, 1, 1], added: [3, 3, 3, 3] },
    }),
    "a multiplier": createModel({
      ...rock,
      multipliers: [boxOf(box.cells).map(([i]) => [1, 0.5, 0.1, 1, 1, 1][i]), 1, 1],
    }),
  };

  test.each([
    ["a fault", { method: "multigrid" }],
    ["a fault", { method: "flow", scheme: "galerkin" }],
    ["a fault", { method: "multigrid", refine: 2 }],
    ["an added connection", { method: "multigrid" }],
    ["an added connection", { method: "flow", scheme: "galerkin" }],
    ["a multiplier", { method: "multigrid" }],
    ["a multiplier", { method: "flow", scheme: "galerkin" }],
    ["a multiplier", { method: "flow", scheme: "mpfa", boundary: "linear" }],
  ])("with %s, %o falls back to flow in those alone, and counts them", async (feature, method) => {
    const model = models[feature];
    const result = await upscale(model, { ...options, ...method });
    const flow = await upscale(model, { ...options, method: "flow", boundary: method.boundary, refine: method.refine });
    const plain = await upscale({ ...rock, grid: feature === "a fault" ? box : rock.grid }, { ...options, ...method });
    expect([result.fallbacks, flow.fallbacks, plain.fallbacks]).toEqual([4, 0, 0]);
    expect(result.warnings.join()).toMatch(/4 of 12 blocks fell back to the method flow/);
    for (const [block, k] of result.model.permeability.xx.entries()) {
      expectClose(k, (block % 3 === 1 ? flow : plain).model.permeability.xx[block], 1e-6);
    }
  });

  test("with a skin, a block falls back if the fault lies within that", async () => {
    const skinned = { ...options, method: "flow", skin: 2 };
    const result = await upscale(models["a fault"], { ...skinned, scheme: "galerkin" });
    expect(result.fallbacks).toBe(12);
    expect(result.model.permeability).toEqual((await upscale(models["a fault"], skinned)).model.permeability);
  });

  test.each([
    [0.4, /cannot take the fault between cell \(3, 1, 1\) and cell \(4, 1, 1\)\. Use the method flow/],
    [1, /cannot take the fault beside cell \(3, 1, 1\)/],
    [9, /cannot take the fault beside cell \(3, 1, 1\)/],
  ])("effective refuses a throw of %d layers, and names a method that takes it", async (by, message) => {
    await expect(tensorOf({ ...rock, grid: reshape(box, (z, [i]) => z + (i >= 3 ? by : 0)) })).rejects.toThrow(message);
  });

  test("effective refuses a pinch-out", async () => {
    const grid = reshape(box, (z, _cell, [i, , k]) => (k === 2 && i < 2 ? 1 : z));
    await expect(tensorOf({ ...rock, grid })).rejects.toThrow(/cannot take the pinch-out at cell \(1, 1, 2\)/);
  });
});

test.skipIf(!hasData).each([
  ["opm-model2/0A4_GRCTRL_LRAT_LRAT_GGR_BASE_MODEL2_MSW_ALL.DATA", [6, 11, 5]],
  ["opm-model4/MOD4_TEST_IGRP-DATA.DATA", [10, 5, 6]],
  ["faulted-column/MODEL4.DATA", [2, 2, 30]],
])("multigrid upscales %s with no negative or non-finite value", async (deck, coarse) => {
  const { model: fine } = await readModel([dataPath(`eclipse-decks/${deck}`)]);
  const { model, fallbacks } = await upscale(fine, { coarse, method: "multigrid" });
  for (const [name, values] of Object.entries(model.permeability)) {
    expect(values.every(Number.isFinite)).toBe(true);
    if (name[0] === name[1]) expect(Math.min(...values) >= 0 && Math.max(...values) > 0).toBe(true);
  }
  expect(fallbacks).toBeLessThan(model.permeability.xx.length);
});
