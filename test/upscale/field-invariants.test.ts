// What must hold on any faulted, dipping, pinched grid with holes.

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createGrid, createModel } from "../../src/index.ts";
import { withWorkspace } from "../../src/kernels/workspace.ts";
import { blockBox, evenBlocks } from "../../src/mesh/blocks.ts";
import { bulkRock } from "../../src/mesh/bulk.ts";
import { cellVolumes } from "../../src/mesh/volumes.ts";
import { crop } from "../../src/mesh/window.ts";
import { cellTensor } from "../../src/model/tensor.ts";
import { effectivePermeability, upscale } from "../../upscale/index.ts";
import { flow } from "../../upscale/methods/flow.ts";
import { onAnyShape } from "../../upscale/methods/uniform-rock.ts";
import { anyFieldModel, anyShape, asCornerPoints, fieldGrid } from "../corner-points.ts";
import { reshape } from "../discretize/shapes.ts";
import { anyModel, diagonal, expectClose, expectTensor } from "../media.ts";

const holds = (numRuns, ...args) => fc.assert(fc.asyncProperty(...args), { numRuns });
const rows = (tensor) => [0, 3, 6].map((n) => tensor.slice(n, n + 3));
const halved = ({ grid }) => grid.cells.map((count) => Math.ceil(count / 2));
const local = async (model, options) =>
  (await upscale(model, { coarse: halved(model), method: "flow", check: false, ...options })).model;

function expectSameRock(actual, expected, relative) {
  for (const cell of expected.permeability.xx.keys()) {
    expectTensor(rows(cellTensor(actual.permeability, cell)), rows(cellTensor(expected.permeability, cell)), relative);
  }
}

const UNIFORM = { xx: 300, yy: 120, zz: 4 };

describe.each(["tpfa", "mixed", "galerkin"])("%s", (scheme) => {
  test("gives uniform rock its own value between sealed sides, refined or not", () =>
    holds(6, anyShape(4), fc.constantFrom(1, 2), async (shape, refine) => {
      const model = createModel({
        grid: fieldGrid({ ...shape, faults: scheme !== "galerkin" }),
        permeability: UNIFORM,
      });
      // A multiplier on no face hides from the solver that the rock is uniform.
      const hidden = { ...model, multipliers: [0, 1, 2].map(() => model.permeability.xx.map(() => 1)) };
      const { tensor, warnings } = await effectivePermeability(hidden, { method: "flow", scheme, refine });
      for (const [axis, k] of Object.values(UNIFORM).entries()) {
        if (tensor[axis][axis] === 0) expect(warnings.join()).toMatch(/no path leads/);
        else expectClose(tensor[axis][axis], k, 1e-6);
      }
    }));

  test("gives each unfaulted block of uniform rock its own value, with a skin or without", () =>
    holds(6, anyShape(4), fc.constantFrom(0, 1), async (shape, skin) => {
      const fine = createModel({ grid: fieldGrid({ ...shape, faults: false }), permeability: UNIFORM });
      const coarse = await local(fine, { scheme, skin, coarse: [2, 2, 1] });
      expectSameRock(coarse, createModel({ grid: coarse.grid, permeability: UNIFORM }), 1e-6);
    }));

  test.each([{}, { refine: 2 }, { skin: 1 }, { skin: 1, boundary: "linear" }, { boundary: "periodic" }])(
    "upscales a box written as corner points as it does the box, with %o",
    (options) =>
      holds(4, anyModel({ holes: 0.1, decades: 2 }, 4), async (box) => {
        const [corners, plain] = [
          await local(asCornerPoints(box), { scheme, ...options }),
          await local(box, { scheme, ...options }),
        ];
        expectSameRock(corners, plain, 1e-3);
        for (const [n, porosity] of plain.porosity.entries()) expectClose(corners.porosity[n], porosity, 1e-7);
      }),
  );

  test("keeps the blocks of a field model finite, and near the range of their cells, with a skin", () =>
    holds(4, anyFieldModel({ most: 1 }, 4), fc.constantFrom("sealed", "linear"), async (fine, boundary) => {
      const { permeability } = await local(fine, { scheme, boundary, skin: 1 });
      for (const name of ["xx", "yy", "zz"]) {
        expect(Math.max(...permeability[name])).toBeLessThanOrEqual(1.5 * Math.max(...fine.permeability[name]));
      }
    }));
});

test.each(["mixed", "galerkin"])("%s gives uniform rock its own value between linear sides, on plane faces", (scheme) =>
  holds(6, anyShape(4), async (shape) => {
    const model = createModel({ grid: fieldGrid({ ...shape, faults: false, plane: true }), permeability: 7 });
    const { tensor } = await effectivePermeability(model, { method: "flow", scheme, boundary: "linear" });
    expectTensor(tensor, rows([7, 0, 0, 0, 7, 0, 0, 0, 7]), 1e-7);
  }),
);

test.each(["arithmetic", "harmonic", "geometric"])("the %s mean of a box is the same on corner points", (method) =>
  holds(5, anyModel({ holes: 0.1 }, 4), async (box) => {
    expectSameRock(await local(asCornerPoints(box), { method }), await local(box, { method }), 1e-7);
  }),
);

test.each([
  { method: "flow" },
  { method: "flow", scheme: "mixed" },
  { method: "flow", boundary: "periodic" },
  { method: "bounds", boundary: "linear", refine: 2 },
  { method: "multigrid" },
  { method: "arithmetic" },
  { method: "harmonic" },
  { method: "power" },
])("a field model is its own upscaling by %o", (options) =>
  holds(5, anyFieldModel({ most: 3 }, 4), async (fine) => {
    const { model, check } = await upscale(fine, { coarse: fine.grid.cells, ...options });
    expectSameRock(model, bulkRock(fine), 1e-9);
    for (const rates of check) expectClose(rates.coarse, rates.fine, 1e-6);
  }),
);

test("eliminating all blocks at once gives what solving each alone does", () =>
  holds(15, anyFieldModel({ most: 3, edits: 6 }, 6), fc.boolean(), (given, sealing) =>
    withWorkspace({}, async (space) => {
      const { xx, yy, zz } = given.permeability;
      const rock = sealing
        ? { xx: xx.map((k, n) => (n % 5 ? k : 0)), yy, zz: zz.map((k, n) => (n % 7 ? k : 0)) }
        : { xx, yy, zz };
      const model = bulkRock({ ...given, permeability: rock });
      const blocks = evenBlocks(model.grid, [2, 1, 2]);
      const settings = { scheme: "tpfa", boundary: "sealed", axes: [0, 1, 2], block: true, loud: false };
      const together = await flow.estimateBlocks(space, model, blocks, settings);
      expect(together).toHaveLength(4);
      for (const [block, { tensor }] of together.entries()) {
        const alone = await onAnyShape(flow).estimate(space, crop(model, blockBox(blocks, block)), settings);
        // Under a collapsed cell, a top side has the area of the cell above. A lower block alone does not hold that cell.
        const cutOff = block >= 2 && cellVolumes(model.grid).includes(0);
        expectTensor(rows(tensor), rows(alone.tensor), cutOff ? 1e-2 : 1e-6);
      }
    }),
  ));

test("a skin that ends in inactive cells does not close the block beside them", async () => {
  const box = createModel({
    grid: createGrid({ cells: [6] }),
    permeability: [0, 0, 2, 6, 5, 5],
    active: [0, 0, 1, 1, 1, 1],
  });
  for (const fine of [box, asCornerPoints(box)]) {
    const { permeability } = await local(fine, { skin: 1 });
    expect([...permeability.xx]).toEqual([0, 3, 5].map((k) => expect.closeTo(k, 6)));
  }
});

test("with a skin, a block keeps the multipliers, edits and faults inside it, and not those around it", async () => {
  const grid = createGrid({ cells: [6] });
  const held = createModel({ grid, permeability: 1, multipliers: [[1, 0.5, 0.1, 0.01, 1, 1], 1, 1] });
  const connections = { first: [2], second: [3], factor: [0.1], added: [0.1] };
  const edited = createModel({ grid, permeability: 1, connections });
  const thrown = createModel({ grid: reshape(grid, (z, [i]) => z + (i > 2 ? 0.75 : 0)), permeability: 1 });
  for (const [fine, resistance] of [
    [held, 10],
    [edited, 5],
    [thrown, 4],
  ]) {
    const { permeability } = await local(fine, { skin: 1 });
    expect([...permeability.xx]).toEqual([1, 2 / (1 + resistance), 1].map((k) => expect.closeTo(k, 6)));
  }
});

test("every estimate of a field model is positive where a path leads through it", () =>
  holds(
    8,
    anyFieldModel({ most: 1, decades: 6, edits: 3 }),
    fc.constantFrom("sealed", "linear", "periodic"),
    async (model, boundary) => {
      const [mixed, twoPoint] = [
        await effectivePermeability(model, { boundary }),
        await effectivePermeability(model, { boundary, method: "flow" }),
      ];
      expect(diagonal(mixed.tensor).map(Math.sign)).toEqual(diagonal(twoPoint.tensor).map(Math.sign));
    },
  ));

test("an added connection carries flow across a fault that parts the rock", async () => {
  const grid = reshape(createGrid({ cells: [2] }), (z, [i]) => z + 5 * i);
  const connections = { first: [0], second: [1], factor: [1], added: [0.25] };
  const { tensor } = await effectivePermeability(createModel({ grid, permeability: 1, connections }), {
    method: "flow",
  });
  expectClose(tensor[0][0], 2 / (1 + 4), 1e-9);
});
