import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createGrid, createModel, formatModel, InputError, parseModel } from "../../src/index.ts";
import { ComputationError } from "../../src/model/errors.ts";
import { readModel, runModflow, writeModel } from "../../src/node/index.ts";
import { dataPath, hasData } from "../data.ts";
import { arrays, block, list, save, simulationFiles } from "./modflow-files.ts";
import { scratchFolder } from "./samples.ts";

const BASE = simulationFiles({ chd: list(["1 1 1 8"]), wel: list(["1 1 2 -5"]) });
const read = (files) => readModel(save(scratchFolder(), files));
const withK = (text) => ({
  ...simulationFiles({ shape: [2, 1, 2], dis: { BOTM: [4, 4, 0, 0] } }),
  "m.npf": block("GRIDDATA", "ICELLTYPE", "CONSTANT 0", text),
});

test("every form of an array gives the same values", async () => {
  const binary = Buffer.alloc(52 + 32);
  for (const [n, value] of [4, 1, 1].entries()) binary.writeInt32LE(value, 40 + 4 * n);
  for (const [n, value] of [10, 10, 3, 4].entries()) binary.writeDoubleLE(value, 52 + 8 * n);
  for (const text of [
    "k\ninternal factor 0.5 iprn 3\n2*2D1, 6\r\n# note\n\t8 ! note",
    "K LAYERED\nCONSTANT 1d1 top layer\nOPEN/CLOSE 'k 2.txt' FACTOR 0",
    "K\nOPEN/CLOSE k.bin (BINARY)",
  ]) {
    const { model } = await read({ ...withK(text), "k 2.txt": Buffer.from("\ufeff3 4", "utf16le"), "k.bin": binary });
    expect([...model.permeability.zz]).toEqual([10, 10, 3, 4]);
    expect([...model.grid.spacing[2], model.grid.origin[2]]).toEqual([6, 4, -10]);
    expect([model.unit, model.grid.zDown, model.grid.cornerPoint]).toEqual(["m/d", true, undefined]);
  }
});

test.each([
  ["K\nINTERNAL\n1 2 3", /m.npf, line 7: K needs 4 numbers, but after 3/],
  ["K\nINTERNAL\n1,5 2,5 3,5 4,5", /line 6: K has more than its 4 values/],
  ["K\nINTERNAL\n9999999999*1", /more than its 4 values/],
  ["K\nCONSTANT 1,5", /decimals with a point/],
  ["K\nINTERNAL 2.0\n1 2 3 4", /neither FACTOR nor IPRN/],
  ["K\nINTERNAL\n1 2 0 4", /K is 0 in layer 2, row 1, column 1/],
  ["K\nOPEN/CLOSE gone.txt", /line 5: the file "gone.txt" is not found/],
  ["K\nINTERNAL\n1 NaN 3 4", /K is NaN in layer 1, row 1, column 2/],
  ["K\nCONSTANT 1\nANGLE2\nCONSTANT 30", /ANGLE1, which the other angles need, is missing/],
])("the array %j is refused", async (text, message) => {
  await expect(read(withK(text))).rejects.toThrow(message);
});

test.each([
  ["m.nam", block("PACKAGES", "SFR6 m.sfr"), /line 2: the package "SFR6" is not supported/],
  ["m.nam", block("PACKAGES", "DISV6 m.disv"), /DISV6 gives the grid already/],
  ["m.npf", block("OPTIONS", "TVK6 FILEIN k.tvk"), /m.npf, line 2: "TVK6"/],
  ["m.npf", block("OPTIONS", "XT3D", "PERCHED"), /line 3: PERCHED cannot be used with XT3D/],
  ["m.npf", block("OPTIONS", "REWET WETFCT 1"), /WETDRY, which REWET needs, is missing/],
  ["m.wel", block("OPTIONS", "TS6 FILEIN q.ts"), /"q.ts" is not found/],
  ["m.wel", block("OPTIONS", "MOVER"), /MOVER/],
  ["m.wel", list(["1 1 3 1"]), /m.wel, line 2: the column must be a whole number from 1 to 2/],
  ["m.wel", list(["1 1 2 1,5"]), /decimal comma/],
  ["m.wel", "BEGIN PERIOD 1\n", /no END PERIOD/],
  ["m.dis", block("DIMENSIONS", "NLAY 9999", "NROW 9999", "NCOL 9999") + arrays({ TOP: 1 }), /too large/],
  ["m.tdis", block("OPTIONS", "ATS6 FILEIN a"), /ATS6/],
  ["mfsim.nam", block("EXCHANGES", "GWF6-GWF6 a.exg m n"), /the exchange "GWF6-GWF6"/],
])("a run is refused by name if %s begins with %j", async (name, text, message) => {
  const path = save(scratchFolder(), { ...BASE, [name]: text + BASE[name] });
  await expect(runModflow(path)).rejects.toThrow(message);
});

test("one message names all that is not supported, and the rock of such a model is still read", async () => {
  const files = {
    ...BASE,
    "m.nam": block("PACKAGES", "SFR6 m.sfr", "LAK6 m.lak", "UZF6 m.uzf") + BASE["m.nam"],
    "m.wel": block("OPTIONS", "MOVER") + BASE["m.wel"],
    "mfsim.nam": BASE["mfsim.nam"] + block("MODELS", "GWF6 n.nam n") + block("EXCHANGES", "GWF6-GWF6 a.exg m n"),
  };
  const path = save(scratchFolder(), files);
  await expect(runModflow(path)).rejects.toThrow(/second GWF6.*GWF6-GWF6.*SFR6.*LAK6.*UZF6.*m.wel, line 2: "MOVER"/s);
  expect([...(await readModel(path)).model.permeability.xx]).toEqual([2, 2]);
});

test("ANGLE1 turns the tensor counter-clockwise on the map, where a model's y runs south", async () => {
  const { permeability } = (await read(simulationFiles({ npf: { K: 9, K22: 1, K33: 2, ANGLE1: 30 } }))).model;
  const components = ["xx", "yy", "zz", "xy"].map((name) => permeability[name][0]);
  expect(components).toEqual([7, 3, 2, -2 * Math.sqrt(3)].map((value) => expect.closeTo(value, 12)));
});

test("conductivity per hour is converted, and what inactive cells hold is ignored", async () => {
  const dis = { TOP: [10, -999], BOTM: [0, 1e30], IDOMAIN: [1, 0] };
  const { model } = await read(simulationFiles({ time: "hours", dis, npf: { K: [2, -1] } }));
  expect([model.unit, model.grid.cornerPoint, ...model.active]).toEqual(["m/d", undefined, 1, 0]);
  expect(model.permeability.xx[0]).toBeCloseTo(48, 12);
});

test("a box written as DIS and NPF reads back the same", () => {
  const counts = fc.array(fc.integer({ min: 1, max: 7 }), { minLength: 3, maxLength: 3 });
  const values = fc.array(fc.double({ min: 1e-9, max: 1e3, noNaN: true }), { minLength: 5, maxLength: 11 });
  fc.assert(
    fc.property(counts, values, (cells, pool) => {
      const field = (shift) =>
        Array.from({ length: cells[0] * cells[1] * cells[2] }, (_, n) => pool[(n + shift) % pool.length]);
      const cellSize = cells.map((count, axis) => Array.from({ length: count }, (_, n) => 1 + axis + n / 4));
      const grid = {
        ...createGrid({ cells, cellSize, origin: [3, -70, 5], lengthUnit: "ft", zDown: true }),
        ySouth: true,
      };
      const active = field(0).map((_, n) => (n % 9 === 4 && cells[0] > 1 ? 0 : 1));
      const model = createModel({
        grid,
        active,
        unit: "ft/d",
        permeability: { xx: field(0), yy: field(1), zz: field(2) },
      });
      const { bytes, companions, warnings } = formatModel(model, "a.npf");
      expect(warnings).toEqual([]);
      const read = parseModel([...companions, { name: "a.npf", bytes }]).model;
      expect(read).toEqual(model);
    }),
    { seed: 1, numRuns: 30 },
  );
});

test("stepped layers survive a round trip through both files", async () => {
  const dis = { TOP: [10, 12], BOTM: [5, 4, 5, 3, 0, -2], IDOMAIN: [1, 1, -1, 1, 1, 1] };
  const { model } = await read(simulationFiles({ shape: [3, 1, 2], dis, npf: { K: [1, 2, 3, 4, 5, 6] } }));
  expect(model.grid.cornerPoint).toMatchObject({ logical: true, bridged: Uint8Array.of(0, 0, 1, 0, 0, 0) });
  expect([...model.grid.cornerPoint.zcorn.subarray(0, 4)]).toEqual([-10, -10, -12, -12]);
  const folder = scratchFolder();
  await writeModel(join(folder, "c.dis"), model);
  expect((await readModel(join(folder, "c.npf"))).model).toEqual(model);
});

test("the writer refuses a permeability, brings K to the grid's length, and names what it drops", () => {
  const grid = createGrid({ cells: [2], lengthUnit: "m" });
  expect(() => formatModel(createModel({ grid, permeability: 1, unit: "mD" }), "a.npf")).toThrow(
    /mD is a permeability/,
  );
  const model = createModel({ grid, permeability: { xx: 100, xy: 10 }, porosity: 0.2, unit: "cm/s" });
  const { bytes, companions, warnings } = formatModel(model, "a.dis");
  expect(warnings.join()).toMatch(/off-diagonal.*porosity.*cm\/s to m\/s/);
  expect([...parseModel([{ name: "a.dis", bytes }, ...companions]).model.permeability.xx]).toEqual([1, 1]);
});

test("a simulation with a word dropped or garbled, or a file cut short, gives the same heads or a clear error", async () => {
  const folder = scratchFolder();
  const change = fc.tuple(fc.constantFrom(...Object.keys(BASE)), fc.nat(999), fc.constantFrom("", "x?", "1e999", null));
  await fc.assert(
    fc.asyncProperty(change, async ([name, at, word]) => {
      const words = BASE[name].split(/(?<=\s)/);
      const n = at % words.length;
      const changed = word === null ? words.slice(0, n) : words.with(n, words[n].replace(/\S+/, word));
      const path = save(folder, { ...BASE, [name]: changed.join("") });
      const result = await runModflow(path, { threads: 1 }).catch((error) => error);
      if (result instanceof InputError || result instanceof ComputationError) return;
      expect([...result.head]).toEqual([8, expect.closeTo(7.5, 8)]);
    }),
    { seed: 5, numRuns: 200 },
  );
});

describe.skipIf(!hasData)("public models", () => {
  const activeValues = (model, values) => [...values].filter((_, cell) => model.active[cell]);

  test("Freyberg's conductivity has its published statistics", async () => {
    const { model } = await readModel(dataPath("mf6-freyberg/mfsim.nam"));
    const k = activeValues(model, model.permeability.xx);
    expect([model.unit, k.length, Math.min(...k), Math.max(...k)]).toEqual(["m/s", 705, 4.0155e-6, 1.5908e-4]);
    expect(k.reduce((a, b) => a + b) / 705).toBeCloseTo(7.811285e-5, 11);
  });

  test("the three-layer Freyberg model is read from its external arrays", async () => {
    const { model } = await readModel(["dis", "npf"].map((type) => dataPath(`mf6-freyberg-3layer/freyberg6.${type}`)));
    const byLayer = (values) => values.flatMap((value) => Array(706).fill(value));
    expect([...model.grid.cells, model.grid.lengthUnit]).toEqual([20, 40, 3, "m"]);
    expect(activeValues(model, model.permeability.xx)).toEqual(byLayer([3, 0.3, 30]));
    expect(activeValues(model, model.permeability.zz)).toEqual(byLayer([0.3, 0.03, 3]));
  });

  test.each(["dis", "lpf", "bas"])("the MODFLOW-2005 file freyberg.%s is refused as such", async (type) => {
    await expect(readModel(dataPath(`mf2005-freyberg/freyberg.${type}`))).rejects.toThrow(/MODFLOW-2005/);
  });
});
