// A multiplier or an edit changes the result, or the user is told that it does not.
import { describe, expect, test } from "vitest";
import { createGrid, createModel, formatModel, InputError, parseModel, solveFlow } from "../../src/index.ts";
import { listConnections } from "../../src/mesh/contacts.ts";
import { poreVolumes } from "../../src/mesh/volumes.ts";
import { MIXED_SOLVERS } from "../../src/solve/mixed/solvers.ts";
import { effectivePermeability, upscale } from "../../upscale/index.ts";
import { METHOD_NAMES } from "../../upscale/options.ts";

const grid = createGrid({ cells: [8, 4], cellSize: [2, 2, 1], lengthUnit: "m" });
const modelWith = (more) => createModel({ grid, permeability: 10, unit: "mD", porosity: 0.2, ...more });
const along = (cell, value) => [Array.from({ length: 32 }, (_, n) => (n === cell ? value : 1)), 1, 1];
const row = (first, second, factor, added) => ({ first: [first], second: [second], factor: [factor], added: [added] });
/** Each lies inside the first of two blocks of 4 x 4 cells, and has the sign of its effect on the flow along x. */
const CHANGES = [
  ["a low multiplier", { multipliers: along(9, 0.01) }, -1],
  ["a high multiplier", { multipliers: along(9, 100) }, 1],
  ["a factor", { connections: row(9, 10, 0, 0) }, -1],
  ["a given transmissibility", { connections: row(9, 10, 0, 1000) }, 1],
  ["a non-neighbour connection", { connections: row(8, 19, 1, 1000) }, 1],
];
const TOLD = /(multiplier|edited|added connection).*\b(flow|tpfa|schur-cells)\b/;

/** `compute` gives a number that grows with the flow along x, and its warnings. */
async function expectHonouredOrTold(compute, change, sign) {
  const [plain] = await compute(modelWith({}));
  const [value, warnings] = await compute(modelWith(change)).catch((error) => {
    if (!(error instanceof InputError)) throw error;
    return [plain, [error.message]];
  });
  if (sign * (value / plain - 1) < 0.01) expect(warnings.join("\n")).toMatch(TOLD);
}

const SCHEMES = ["tpfa", "mpfa", "mixed", "galerkin"];
const METHODS = [
  ...METHOD_NAMES.map((method) => ({ method })),
  ...SCHEMES.map((scheme) => ({ method: "flow", scheme })),
];

describe.each(CHANGES)("%s", (_, change, sign) => {
  test.each(METHODS)("is honoured or named by effective and upscale with %o", async (options) => {
    const effective = async (model) => {
      const { tensor, warnings } = await effectivePermeability(model, options);
      return [tensor[0][0], warnings];
    };
    const blocks = async (model) => {
      const { model: coarse, warnings } = await upscale(model, { ...options, coarse: [2, 1], check: false });
      return [coarse.permeability.xx[0], warnings];
    };
    for (const compute of [effective, blocks]) await expectHonouredOrTold(compute, change, sign);
  });

  test.each([
    ...[...SCHEMES, "multilevel"].map((scheme) => ({ scheme })),
    ...Object.keys(MIXED_SOLVERS).map((solver) => ({ scheme: "mixed", solver })),
  ])("is honoured or named by flow with %o", async (options) => {
    const boundaries = { xmin: { pressure: 1 }, xmax: { pressure: 0 } };
    const flow = async (model) => {
      const { fluxes, warnings } = await solveFlow(model, { ...options, boundaries });
      return [fluxes[0][0] + fluxes[0][9] + fluxes[0][18] + fluxes[0][27], warnings];
    };
    await expectHonouredOrTold(flow, change, sign);
  });
});

describe.each(["grdecl", "EGRID", "npy", "npz", "csv", "gslib", "asc", "vti", "vtr", "vtu", "npf"])(
  "a .%s file",
  (extension) => {
    const total = (values) => values.reduce((sum, value) => sum + value, 0);

    test.each([...CHANGES, ["a pore volume", { poreVolume: 7 }]])("keeps or names %s", (_, change) => {
      const model = modelWith({ ...change, ...(extension === "npf" && { unit: "m/d" }) });
      const name = `model.${extension}`;
      const { bytes, companions = [], warnings } = formatModel(model, name);
      if (/multipliers|edited connections|pore volumes/.test(warnings.join())) return;
      const back = parseModel([{ name, bytes }, ...companions]).model;
      expect(
        total(listConnections(back).transmissibility) / total(listConnections(model).transmissibility),
      ).toBeCloseTo(1, 5);
      if (change.poreVolume) expect(total(poreVolumes(back)) / (32 * 7)).toBeCloseTo(1, 5);
    });
  },
);
