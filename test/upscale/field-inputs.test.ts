// Small Eclipse files whose right values follow from theory, or from OPM.
import { fileURLToPath } from "node:url";
import { test } from "vitest";
import { readModel } from "../../src/node/index.ts";
import { effectivePermeability, upscale } from "../../upscale/index.ts";
import { diagonal, expectClose } from "../media.ts";

const read = async (name) => (await readModel(fileURLToPath(new URL(`inputs/${name}.grdecl`, import.meta.url)))).model;
const diagonalOf = async (name, options) => diagonal((await effectivePermeability(await read(name), options)).tensor);

test.each(["global", "flow", "bounds"])(
  "%s passes K A / L through a column whose outline is a trapezoid",
  async (method) => {
    const { model, check } = await upscale(await read("column"), { coarse: [1, 1, 1], method });
    expectClose(model.permeability.zz[0], 10, 1e-6);
    expectClose(check[2].fine, (10 * 9000) / 3, 1e-8);
    expectClose(check[2].coarse, (10 * 9000) / 3, 1e-6);
  },
);

test.each([
  ["slab", "acts along dipping layers", [300, 300, 3]],
  ["seal", "does not leak through a dipping seal", [300, 300, 3 / (2 / 30 + 1e6)]],
  ["layer", "passes a layer that conducts along k alone", [200, 200, 30]],
])("the permeability of %s.grdecl %s", async (name, _, expected) => {
  for (const method of ["bounds", "flow"]) {
    const found = await diagonalOf(name, { method });
    for (const axis of [0, 1, 2]) expectClose(found[axis], expected[axis], 1e-3);
  }
});

test("periodic sides on which layers pinch out give OPM's tensor within 3%", async () => {
  // From upscale_perm -bc p of OPM 2022.10.
  const opm = [112.443, 112.603, 28.8049];
  const found = await diagonalOf("lenses", { boundary: "periodic" });
  for (const axis of [0, 1, 2]) expectClose(found[axis], opm[axis], 0.03);
});
