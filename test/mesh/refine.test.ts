import fc from "fast-check";
import { expect, test } from "vitest";
import { createGrid, createModel } from "../../src/index.ts";
import { withWorkspace } from "../../src/kernels/workspace.ts";
import { blockOfCells, evenBlocks, integrateBlocks } from "../../src/mesh/blocks.ts";
import { meshOf } from "../../src/mesh/mesh.ts";
import { refineModel } from "../../src/mesh/refine.ts";
import { cellVolumes } from "../../src/mesh/volumes.ts";
import { effectivePermeability } from "../../upscale/index.ts";
import { anyFieldModel } from "../corner-points.ts";
import { reshape } from "../discretize/shapes.ts";
import { expectClose } from "../media.ts";

const anyFactor = fc.integer({ min: 2, max: 3 });

test("on parallel pillars, the parts of a cell fill it", () =>
  fc.assert(
    fc.property(anyFieldModel({ parallel: true }), anyFactor, (model, factor) => {
      const { grid } = refineModel(model, factor);
      const sums = integrateBlocks(grid, evenBlocks(grid, model.grid.cells), cellVolumes(grid).fill(1));
      for (const [cell, volume] of cellVolumes(model.grid).entries()) expectClose(sums[cell], volume, 1e-9);
    }),
    { numRuns: 15 },
  ));

test("the parts of two cells touch just where those cells did, across faults and past collapsed cells", () =>
  fc.assert(
    fc.asyncProperty(anyFieldModel(), anyFactor, (model, factor) =>
      withWorkspace({}, async (space) => {
        const contacts = (grid) => {
          const { first, second, inner } = meshOf(space, grid);
          const parent = blockOfCells(evenBlocks(grid, model.grid.cells));
          const pairs = Array.from({ length: inner }, (_, face) => [parent[first[face]], parent[second[face]]]);
          return new Set(pairs.filter(([a, b]) => a !== b).map(String));
        };
        expect(contacts(refineModel(model, factor).grid)).toEqual(contacts(model.grid));
      }),
    ),
    { numRuns: 15 },
  ));

test.each([0, 1, 2])("multipliers along axis %i keep the resistance between the old cells' centres", (axis) =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.constantFrom(1e-4, 0.3, 1, 1.5, 40), { minLength: 3, maxLength: 3 }),
      fc.integer({ min: 2, max: 5 }),
      async (factors, refine) => {
        const k = [1, 5, 0.2];
        const model = createModel({
          grid: createGrid({ cells: [1, 1, 1].with(axis, 3) }),
          permeability: k,
          multipliers: [1, 1, 1].with(axis, factors),
        });
        const between = (n) => (0.5 / k[n] + 0.5 / k[n + 1]) / factors[n];
        const { tensor } = await effectivePermeability(model, { method: "flow", refine });
        expectClose(tensor[axis][axis], 3 / (0.5 / k[0] + between(0) + between(1) + 0.5 / k[2]), 1e-8);
      },
    ),
    { numRuns: 12 },
  ),
);

test.each([2, 3])("edits keep their effect on cells that are split in %i", async (refine) => {
  const rock = { grid: createGrid({ cells: [4] }), permeability: 1, multipliers: [[0.5, 1, 1, 1], 1, 1] };
  const along = async (model) => (await effectivePermeability(model, { method: "flow", refine })).tensor[0][0];
  // The three faces are left with 0.1, 0.25 and 1.
  const lowered = { first: [0, 1], second: [1, 2], factor: [0.2, 0], added: [0, 0.25] };
  expectClose(await along(createModel({ ...rock, connections: lowered })), 4 / (1 + 10 + 4 + 1), 1e-8);
  // Only a weak link passes the closed face, so the cells' own resistance, which it cannot keep, hardly counts.
  const bypass = { first: [1, 0], second: [2, 3], factor: [0, 1], added: [0, 1e-3] };
  expectClose(await along(createModel({ ...rock, connections: bypass })), 4 / (1 + 1000), 1e-3);
});

/** A checkerboard of 1 and 4, whose exact value is 2 (Keller 1964), on rows that are warped inside each square. */
function warpedCheckerboard() {
  const box = createGrid({ cells: [4, 1, 4] });
  const grid = reshape(box, (z, _cell, [i, , k]) => z + (k % 2) * (i % 2 ? 0.4 : -0.3));
  return createModel({ grid, permeability: cellVolumes(box).map((_, n) => (((n >> 1) ^ (n >> 3)) & 1 ? 4 : 1)) });
}

test("refining a checkerboard on warped cells approaches its exact value, and an accuracy stops near it", async () => {
  const options = { boundary: "periodic", axes: ["x"] };
  const errors = [];
  for (const refine of [1, 2, 4, 8]) {
    errors.push(
      Math.abs((await effectivePermeability(warpedCheckerboard(), { ...options, refine })).tensor[0][0] / 2 - 1),
    );
  }
  for (const n of [1, 2, 3]) expect(errors[n]).toBeLessThan(0.6 * errors[n - 1]);
  const { lower, upper, width, refine } = await effectivePermeability(warpedCheckerboard(), {
    ...options,
    accuracy: 0.02,
  });
  expect(refine).toBeGreaterThan(1);
  expect([lower[0][0] < 2, upper[0][0] > 2, width <= 0.02]).toEqual([true, true, true]);
});
