// Small simulations that are written in ways which MODFLOW 6 takes. The rates are MODFLOW's.
import { expect, test } from "vitest";
import { readModel, runModflow } from "../../src/node/index.ts";

const path = (name) => `test/faults/modflow/${name}/mfsim.nam`;
const run = (name) => runModflow(path(name), { threads: 1 });

test.each([
  ["refused-text-after-last-block", 126.265, /m.chd, line 11: this line is in no block/],
  ["refused-unit-words/undefined", 126.265, /^$/],
  ["refused-unit-words/metres", 126.265, /"METRES" is not FEET/],
  ["refused-huge-k33", 71.9603, /^$/],
  ["refused-nan-in-inactive-cells", 69.75758, /^$/],
  ["refused-readable-arrays/exponent", 117.4057, /^$/],
  ["refused-readable-arrays/binary-header", 234.139, /^$/],
  ["refused-readable-arrays/label", 114.3451, /^$/],
  ["refused-readable-arrays/layers-first", 158.265, /no array RECHARGE is given so far/],
  ["refused-readable-arrays/binary-list", 164.3096, /^$/],
  ["refused-readable-arrays/row-labels", 114.3656, /^$/],
  ["silent-factor-words/comment", 285.8628, /second FACTOR/],
  ["wrong-dewatered-conductance", 20, /^$/],
  ["barriers-refused/inactive", 9.547325, /barriers beside inactive cells are left out/],
  ["barriers-refused/vertical", 3.864734, /^$/],
])("%s takes in %d", async (name, inflow, warning) => {
  const { budget, warnings } = await run(name);
  expect(budget.in / inflow).toBeCloseTo(1, 5);
  expect(warnings.join()).toMatch(warning);
});

test.each([
  ["refused-unit-words/day", /TIME_UNITS must be one of/],
  ["silent-factor-words/sfac", /takes no SFAC/],
])("%s is refused, as by MODFLOW", async (name, message) => {
  await expect(run(name)).rejects.toThrow(message);
});

test("a K33 of 1e20 and NaN outside the model are read as rock", async () => {
  expect(Math.max(...(await readModel(path("refused-huge-k33"))).model.permeability.zz)).toBe(1e20);
  expect([...(await readModel(path("refused-nan-in-inactive-cells"))).model.active]).toContain(0);
});
