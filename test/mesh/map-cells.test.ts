import { expect, test } from "vitest";
import { createGrid, createModel, selectWindow } from "../../src/index.ts";
import { flipModel } from "../../src/mesh/flip.ts";
import { refineModel } from "../../src/mesh/refine.ts";

const model = createModel({
  grid: createGrid({ cells: [3] }),
  permeability: 1,
  active: [1, 0, 1],
  netToGross: [0.1, 0.2, 0.3],
  properties: { SATNUM: [1, 2, 3] },
});

test.each([
  ["a window", () => selectWindow(model, [[2, 3]]), [2, 3]],
  ["a flip", () => flipModel(model, "x"), [3, 2, 1]],
  ["a refinement", () => refineModel(model, 2), [1, 1, 2, 2, 3, 3]],
])("%s takes every cell array along", (_, make, cells) => {
  const { properties, netToGross, active } = make();
  expect([...properties.SATNUM]).toEqual(cells);
  expect([...netToGross]).toEqual(cells.map((n) => n / 10));
  expect([...active]).toEqual(cells.map((n) => n % 2));
});

test("a property of the wrong length is refused by name", () => {
  expect(() => createModel({ grid: model.grid, permeability: 1, properties: { FIPNUM: [1] } })).toThrow(/FIPNUM has 1/);
});
