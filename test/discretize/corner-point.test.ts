import fc from "fast-check";
import seedrandom from "seedrandom";
import { describe, expect, test } from "vitest";
import { DarcySolver } from "../../src/discretize/darcy.ts";
import { SCHEMES } from "../../src/discretize/scheme-table.ts";
import { createGrid, createModel, selectWindow } from "../../src/index.ts";
import { withWorkspace } from "../../src/kernels/workspace.ts";
import { bulkRock } from "../../src/mesh/bulk.ts";
import { cellVolumes } from "../../src/mesh/volumes.ts";
import { faceCount } from "../../src/model/sides.ts";
import { effectivePermeability, upscale } from "../../upscale/index.ts";
import { asCornerPoints } from "../corner-points.ts";
import { anyModel, expectClose, expectTensor, randomModel } from "../media.ts";
import { reshape } from "./shapes.ts";

const tensorOf = async (model, options) => (await effectivePermeability(model, { method: "flow", ...options })).tensor;
const poreVolume = (model) => {
  const { grid, porosity } = bulkRock(model);
  return cellVolumes(grid).reduce((sum, volume, n) => sum + volume * porosity[n], 0);
};

/** Sloping pillars, a fault at i = 3 with a throw that varies along it, and a layer that pinches out. */
function faulted(seed) {
  const model = randomModel({ cells: [6, 5, 4], seed, holes: 0.1 });
  const box = createGrid({ cells: [6, 5, 4], cellSize: [10, 8, 2] });
  const depth = (z, [i], [pi, pj, pk]) =>
    z - (pk >= 2 && pi <= 2 ? 2 : 0) + 0.3 * Math.sin(pi + pj) + (i >= 3 ? 1.3 * pj - 2 : 0);
  return { ...model, grid: reshape(box, depth, (x, y, z) => [x + 0.4 * z, y - 0.1 * z]) };
}

describe.each(["tpfa", "mixed"])("%s", (scheme) => {
  test.each(["sealed", "linear", "periodic"])(
    "gives a box, turned and mirrored on the map, its own tensor with %s sides",
    (boundary) =>
      fc.assert(
        fc.asyncProperty(anyModel({ holes: 0.15 }, 4), async (model) => {
          expectTensor(
            await tensorOf(asCornerPoints(model), { scheme, boundary }),
            await tensorOf(model, { scheme, boundary }),
            1e-6,
          );
        }),
        { numRuns: 12 },
      ),
  );

  test("passes a fault in proportion to the overlap, and a multiplier as a resistance in series", async () => {
    const box = createGrid({ cells: [2, 1, 1] });
    const thrown = createModel({
      grid: reshape(box, (z, [i]) => z + (i ? 0.75 : 0)),
      permeability: { xx: 1, zz: 1e9 },
    });
    const block = await upscale(thrown, { coarse: [1], method: "flow", scheme, check: false });
    if (scheme === "tpfa") expectClose(block.model.permeability.xx[0], 2 / (1 + 4), 1e-9);
    const apart = createModel({ grid: reshape(box, (z, [i]) => z + (i ? 1 : 0)), permeability: 1 });
    expect((await tensorOf(apart, { scheme }))[0][0]).toBe(0);
    const held = createModel({ grid: box, permeability: 1, multipliers: [[0.1, 1], 1, 1] });
    expectClose((await tensorOf(held, { scheme }))[0][0], 2 / (1 + 10), 1e-9);
  });

  test("balances every cell of a faulted model, with flow between cells that are no neighbours", () =>
    fc.assert(
      fc.asyncProperty(fc.nat(), fc.boolean(), (seed, periodic) =>
        withWorkspace({}, async (space) => {
          const model = bulkRock(faulted(seed));
          const sides = [0, 1, 2, 3, 4, 5].map((side) =>
            periodic && side >> 1 === 1
              ? undefined
              : new Float64Array(faceCount(model.grid, side)).fill(side % 2 ? Infinity : 3),
          );
          const solver = new DarcySolver(space, SCHEMES[scheme], model, { sides, periodic: [false, periodic, false] });
          const { imbalance, rates } = await solver.solve({
            pressure: (_side, _face, [x, , z]) => z - x,
            drop: [0, periodic ? 5 : 0, 0],
          });
          expect(imbalance.final).toBeLessThan(1e-7);
          expect(rates.byIndex().links.flux.filter((flux) => Math.abs(flux) > 1e-6).length).toBeGreaterThan(0);
        }),
      ),
      { numRuns: 8 },
    ));
});

test("mixed is exact for uniform rock on skewed cells that do not match, where tpfa is not", async () => {
  const random = seedrandom("1");
  const tilts = Array.from({ length: 400 }, () => random() - 0.5);
  // Each column has inner layers of its own, all planar, between a level top and bottom.
  const depth = (z, [i, j], [pi, pj, pk]) => {
    const tilt = (n) => tilts[3 * (i + 4 * (j + 3 * pk)) + n];
    return pk % 4 === 0 ? z : z + 0.4 * tilt(0) + 0.25 * tilt(1) * (pi - i) + 0.25 * tilt(2) * (pj - j);
  };
  const grid = reshape(createGrid({ cells: [4, 3, 4] }), depth);
  const model = createModel({ grid, permeability: 3 });
  for (const boundary of ["linear", "periodic"]) {
    expectTensor(
      await tensorOf(model, { scheme: "mixed", boundary }),
      [
        [3, 0, 0],
        [0, 3, 0],
        [0, 0, 3],
      ],
      1e-8,
    );
  }
  expect(Math.abs((await tensorOf(model, { boundary: "periodic" }))[0][0] - 3)).toBeGreaterThan(0.01);
});

test.each(["linear", "periodic"])(
  "mixed gives back a full tensor along dipping layers, with %s sides",
  async (boundary) => {
    const dipping = (z, _cell, [pi, pj]) => z + 0.3 * pi - 0.2 * pj;
    const grid = reshape(createGrid({ cells: [4, 3, 4] }), dipping, (x, y, z) => [x + 0.2 * y + 0.1 * z, y]);
    for (const zz of [1, 1e-3]) {
      const [xz, yz] = [-0.5, 0.3].map((value) => value * Math.sqrt(zz));
      const model = createModel({ grid, permeability: { xx: 3, yy: 5, zz, xy: 1, xz, yz } });
      expectTensor(
        await tensorOf(model, { scheme: "mixed", boundary }),
        [
          [3, 1, xz],
          [1, 5, yz],
          [xz, yz, zz],
        ],
        1e-8,
      );
    }
  },
);

test("the default of effective gives an estimate between bounds, and methods for boxes refuse", async () => {
  const { tensor, lower, upper } = await effectivePermeability(faulted(1));
  expect([lower[0][0] > 0, lower[0][0] <= tensor[0][0], tensor[0][0] <= upper[0][0]]).toEqual([true, true, true]);
  await expect(effectivePermeability(faulted(1), { method: "renormalization" })).rejects.toThrow(/needs a box grid/);
  await expect(tensorOf(faulted(1), { scheme: "mpfa" })).rejects.toThrow(/does not take a corner-point grid/);
});

test("uniform rock has its own permeability between sealed sides of any shape", async () => {
  const { tensor } = await effectivePermeability(createModel({ grid: faulted(1).grid, permeability: 7 }));
  expectTensor(
    tensor,
    [
      [7, 0, 0],
      [0, 7, 0],
      [0, 0, 7],
    ],
    1e-8,
  );
});

test("a window of a corner-point grid keeps its cells' volumes", () => {
  const model = faulted(1);
  expectClose(
    cellVolumes(
      selectWindow(model, [
        [4, 6],
        [2, 3],
        [3, 4],
      ]).grid,
    )[0],
    cellVolumes(model.grid)[3 + 6 * (1 + 5 * 2)],
    1e-12,
  );
});

test.each(["global", "flow", "bounds", "arithmetic"])("%s keeps the pore volume, with net-to-gross", async (method) => {
  const rock = faulted(2);
  const fine = { ...rock, netToGross: rock.porosity.map((value) => 0.5 + value) };
  const { model, check } = await upscale(fine, { coarse: [2, 2, 2], method });
  expectClose(poreVolume(model), poreVolume(fine), 1e-12);
  expect(model.netToGross.every((share) => share > 0.5 && share < 0.8)).toBe(true);
  if (method === "global") for (const flow of check.slice(0, 3)) expectClose(flow.coarse, flow.fine, 1e-3);
});

test("net-to-gross scales the flow along the layers alone", async () => {
  const tensor = await tensorOf(
    createModel({ grid: createGrid({ cells: [2, 2, 2] }), permeability: 10, netToGross: 0.4 }),
  );
  expectTensor(
    tensor,
    [
      [4, 0, 0],
      [0, 4, 0],
      [0, 0, 10],
    ],
    1e-12,
  );
});

test("a multiplier between two blocks reaches the coarse model", async () => {
  const multipliers = [[1, 1, 0.01, 1, 1, 1], 1, 1];
  const { check } = await upscale(createModel({ grid: createGrid({ cells: [6] }), permeability: 1, multipliers }), {
    coarse: [2],
    method: "flow",
  });
  expectClose(check[0].coarse, 1 / (5 + 100), 1e-9);
});
