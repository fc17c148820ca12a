// Small decks on which a release went wrong, each with the value that a simulator or a calculation gives.

import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { formatModel } from "../../src/index.ts";
import { summarize } from "../../src/mesh/statistics.ts";
import { cellCentre } from "../../src/mesh/volumes.ts";
import { readModel } from "../../src/node/index.ts";
import { effectivePermeability, upscale } from "../../upscale/index.ts";
import { diagonal } from "../media.ts";
import { parseText } from "./samples.ts";

const read = (path) => readModel(fileURLToPath(new URL(`../faults/${path}`, import.meta.url)));
const effective = async (model, method?) =>
  diagonal((await effectivePermeability(model, { method, threads: 1 })).tensor);
const near = (values) => values.map((value) => expect.closeTo(value, 3));

test.each(["poro", "ntg"])("a layer of a deck with %s 0 is inactive, and seals", async (name) => {
  const { model, warnings } = await read(`eclipse/cells-without-pore-volume/${name}.DATA`);
  expect(summarize(model).activeCells).toBe(8);
  expect(warnings).toEqual([expect.stringMatching(/no pore volume makes 4 cells inactive/)]);
  expect(await effective(model)).toEqual(near([400 / 3, 400 / 3, 0]));
  const coarse = await upscale(model, { coarse: [2, 1, 1], threads: 1 });
  expect([...coarse.model.permeability.zz]).toEqual([0, 0]);
});

test("such a layer stays a barrier under MINPV and PINCH, and conducts in a bare grid", async () => {
  const grid = "DIMENS\n1 1 3 /\nDXV\n1 /\nDYV\n1 /\nDZV\n3*5 /\nPERMX\n3*20 /\nPORO\n.2 0 .2 /\n";
  const deck = parseText("A.DATA", `RUNSPEC\n${grid}MINPV\n.1 /\nPINCH\n/`);
  expect((await effective(deck.model, "flow"))[2]).toBe(0);
  const bare = parseText("a.grdecl", grid);
  expect((await effective(bare.model, "flow"))[2]).toBeCloseTo(20, 9);
  expect(bare.warnings.join()).toMatch(/1 cell has no pore volume and still conducts\. A simulator would/);
});

test("an inactive cell may be upside down", async () => {
  expect(summarize((await read("eclipse/inactive-cell-geometry/upside-down.grdecl")).model).activeCells).toBe(3);
});

test("a block takes its depth from its active cells", async () => {
  const { model } = await read("eclipse/inactive-cell-geometry/flat-rim.grdecl");
  const { grid } = (await upscale(model, { coarse: [3, 1, 1], threads: 1 })).model;
  expect(Math.abs(grid.origin[2] + cellCentre(grid, 0)[2] - 1005)).toBeLessThan(2);
});

test("an INCLUDE without its slash is read, and so is what follows it", async () => {
  const { model, warnings } = await read("eclipse/include-without-slash/main.grdecl");
  expect([model.permeability.xx[1], summarize(model).poreVolume]).toEqual(near([100, 80]));
  expect(warnings[0]).toMatch(/main.grdecl, line 9: INCLUDE has no closing slash/);
  expect(() => parseText("a.grdecl", "INCLUDE\n my file.inc /")).toThrow(/Put a name with blanks in quotes/);
});

test("the names of faults count to eight characters", async () => {
  const { model } = await read("eclipse/long-fault-names/names.grdecl");
  expect(model.faults).toMatchObject([{ name: "MAINFAULT_N", multiplier: 0.1 }]);
  // Two halves of 25 m at 100 mD, and a connection across 50 m that conducts a tenth.
  expect((await effective(model, "flow"))[0]).toBeCloseTo(100 / (0.5 + 5), 9);
});

test.each(["no-pinch.DATA", "pinch-all.grdecl", "wide-gap.grdecl", "multz-minus.grdecl"])(
  "nothing flows down the column of %s",
  async (name) => {
    const { model } = await read(`eclipse/pinch-out-rules/${name}`);
    for (const method of ["flow", undefined]) expect((await effective(model, method))[2]).toBe(0);
  },
);

test("a bare grid passes its collapsed cells, and says that a simulator would not", async () => {
  const { model, warnings } = await read("eclipse/pinch-out-rules/no-pinch.grdecl");
  expect((await effective(model, "flow"))[2]).toBeCloseTo(10, 9);
  expect(warnings).toEqual([expect.stringMatching(/would need PINCH/)]);
});

test("the writer warns that OPM Flow joins stepped blocks otherwise", async () => {
  const { model } = await read("eclipse/stepped-grid-in-opm/steps.grdecl");
  const coarse = await upscale(model, { coarse: [3, 1, 1], threads: 1 });
  expect(formatModel(coarse.model, "a.grdecl").warnings.join()).toMatch(/steps.*OPM Flow joins them where they touch/);
});

test("DX may vary with j", async () => {
  const { model } = await read("eclipse/varying-cell-widths/fan.grdecl");
  expect(summarize(model)).toMatchObject({ activeCells: 4, poreVolume: expect.closeTo(8800, 8) });
  // The grid's cells are 55 wide. Along x the rows are 50 and 60 long; along y those widths are in series.
  expect([model.multipliers?.[0][0], model.multipliers?.[0][2], model.multipliers?.[1][0]]).toEqual(
    near([55 / 50, 55 / 60, 2 / (55 / 50 + 55 / 60)]),
  );
});

test("rock that is given for the top layer holds for those below", async () => {
  const { model, warnings } = await read("reports/top-layer-only/top.DATA");
  expect(await effective(model)).toEqual(near([3 / (1 / 100 + 1 / 200 + 1 / 400), 50, 5]));
  expect(summarize(model).poreVolume).toBeCloseTo(14_400, 8);
  expect(warnings).toHaveLength(4);
});
