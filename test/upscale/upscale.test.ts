import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError, selectWindow } from "../../src/index.ts";
import { cellVolumes } from "../../src/mesh/volumes.ts";
import { effectivePermeability, upscale } from "../../upscale/index.ts";
import { anyCells, anyModel, expectClose, randomModel, sampled } from "../media.ts";

const fitted = (model, wanted) => wanted.map((n, axis) => Math.min(n, model.grid.cells[axis]));
const poreVolume = ({ grid, porosity }) => cellVolumes(grid).reduce((sum, volume, n) => sum + volume * porosity[n], 0);

test("blocks that do not divide the grid evenly keep its extent and pore volume", () =>
  fc.assert(
    fc.asyncProperty(anyModel({ holes: 0.3 }, 11), anyCells(5), async (fine, wanted) => {
      const coarse = fitted(fine, wanted);
      const { model } = await upscale(fine, { coarse, method: "flow", check: false });
      expect(model.grid.cells).toEqual(coarse);
      expectClose(poreVolume(model), poreVolume(fine), 1e-12);
      for (const axis of [0, 1, 2]) {
        const [length, fineLength] = [model, fine].map(({ grid }) => grid.spacing[axis].reduce((a, b) => a + b));
        expectClose(length, fineLength, 1e-12);
      }
    }),
  ));

test.each([
  { method: "flow" },
  { method: "renormalization" },
  { method: "multigrid" },
  { method: "multigrid", boundary: "sealed" },
  { method: "multigrid", boundary: "linear" },
])("all blocks at once equal each block alone: %o", (options) =>
  fc.assert(
    fc.asyncProperty(anyModel({ holes: 0.15, decades: 6 }, 9), anyCells(3), async (fine, wanted) => {
      const coarse = fitted(fine, wanted);
      const { model } = await upscale(fine, { ...options, coarse, check: false });
      for (let block = 0; block < coarse[0] * coarse[1] * coarse[2]; block++) {
        const at = [
          block % coarse[0],
          Math.floor(block / coarse[0]) % coarse[1],
          Math.floor(block / (coarse[0] * coarse[1])),
        ];
        const edge = (axis, n) => Math.round((n * fine.grid.cells[axis]) / coarse[axis]);
        const alone = selectWindow(
          fine,
          at.map((n, axis) => [edge(axis, n) + 1, edge(axis, n + 1)]),
        );
        const { tensor } = await effectivePermeability(alone, options);
        for (const [axis, name] of ["xx", "yy", "zz"].entries())
          expectClose(model.permeability[name][block], tensor[axis][axis], 1e-7);
      }
    }),
    { numRuns: 15 },
  ),
);

test("a model taken in several batches puts every block in its place", async () => {
  const k = (x, y, z) => 1 + Math.floor(4 * x) + 10 * Math.floor(5 * y) + 100 * Math.floor(2 * z);
  const { model } = await upscale(sampled([100, 125, 40], k), { coarse: [4, 5, 2], method: "multigrid", check: false });
  sampled([4, 5, 2], k).permeability.xx.forEach((expected, block) => {
    expectClose(model.permeability.zz[block], expected, 1e-10);
  });
});

test("the check gives Darcy's rates for layers", async () => {
  const { check } = await upscale(
    sampled([4, 6, 4], (_x, _y, z) => (z < 0.25 ? 1 : 9)),
    { coarse: [2, 2, 2], method: "arithmetic" },
  );
  expect(check.slice(0, 3).map(({ flow, fitted }) => [flow, fitted])).toEqual([
    ["x", false],
    ["y", false],
    ["z", false],
  ]);
  expectClose(check[0].fine, 7, 1e-9);
  expectClose(check[0].coarse, 7, 1e-9);
  expectClose(check[2].fine, 3, 1e-9);
  expectClose(check[2].coarse, 2 / (1 / 5 + 1 / 9), 1e-9);
});

test("a coarse grid finer than the model is refused", async () => {
  const attempt = upscale(randomModel({ cells: [4, 3, 2], seed: 1 }), { coarse: [2, 5, 1] });
  await expect(attempt).rejects.toThrow(InputError);
  await expect(attempt).rejects.toThrow(/finer than the model's 4x3x2 along y/);
});

test("a signal that fires during the work stops it", async () => {
  const control = new AbortController();
  const options = {
    coarse: [2, 2, 2],
    method: "flow",
    signal: control.signal,
    onProgress: () => control.abort(new Error("enough")),
  };
  await expect(upscale(randomModel({ cells: [20, 20, 20], seed: 1 }), options)).rejects.toThrow("enough");
});
