// Files and flags as users give them. The right values are those of theory, or of the same data in a plain file.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { experimentalVariogram, krige, selectPoints } from "../../geostat/index.ts";
import { readPoints } from "../../src/node/index.ts";
import { scratchFolder } from "../io/samples.ts";
import { workbook } from "../io/workbooks.ts";
import { run, runJson } from "./run.ts";

/** Commands in a copy of a folder of inputs. */
function within(name: string) {
  const folder = scratchFolder();
  cpSync(fileURLToPath(new URL(`../faults/${name}`, import.meta.url)), folder, { recursive: true });
  const read = (file: string) => readFileSync(join(folder, file), "utf8");
  return {
    read,
    write: (file: string, text: string | Uint8Array) => writeFileSync(join(folder, file), text),
    run: (line: string) => run(line.split(" "), folder),
    json: (line: string) => runJson(line.split(" "), folder),
    async points(file: string, options = {}) {
      const table = await readPoints(join(folder, file));
      return { ...selectPoints(table, options), tableWarnings: table.warnings };
    },
    firstRow: (file: string) => read(file).split("\n")[1].split(",").map(Number),
  };
}
const refusal = (message: RegExp) => ({ status: 2, stderr: expect.stringMatching(message) });

describe("tables", { timeout: 120_000 }, () => {
  test("columns are found as a person would name them", async () => {
    const { points } = within("tables/column-guessed-wrongly");
    const { x, y, values } = await points("plain.csv");
    expect(await points("yutm.csv")).toMatchObject({ x, y, values });
    expect(await points("layer.csv")).toMatchObject({ x, y, values, variable: "perm" });
    expect(await points("xyz.csv", { variable: "z" })).toMatchObject({ x, y, z: undefined, values });
    await expect(experimentalVariogram(await points("lnk.csv"), { log: true })).rejects.toThrow(
      /"lnK" holds logarithms.*--log e/,
    );
    expect((await points("lnk.csv", { log: "e" })).values[0] / values[0]).toBeCloseTo(1, 3);
    const { z } = await points("depth.csv", { coordinates: ["x", "y", "depth"] });
    expect((await points("depth.csv")).z).toEqual(z);
  });

  test("a workbook is read by every command that takes points", () => {
    const { json, run, read, write, firstRow } = within("tables/excel-workbook");
    expect(json("info wells.xlsx").variables.at(-1)).toMatchObject({ name: "k", count: 4, max: 340 });
    expect(json("variogram wells.xlsx --cutoff 2000 --sheet 1").experimental.count).toBe(4);
    write("model.yaml", "lengthScale: 300\nlogVariance: 1");
    json("krige wells.xlsx --parameters model.yaml --at wells.xlsx --at-sheet sheet -o out.csv");
    expect(firstRow("out.csv")[2]).toBeCloseTo(12, 9);
    const field = json("generate --cells 10x10 --cell-size 100x100 --length-scale 200 --condition wells.xlsx -o f.npy");
    expect(field.tables).toMatchObject([{ file: 'sheet "Sheet" of wells.xlsx', rows: 4 }]);
    json("convert wells.xlsx -o wells.csv");
    expect(read("wells.csv")).toMatch(/^well,x,y,k\nA,100,150,12\n/);
    expect(run("info wells.xlsx --sheet Cores")).toMatchObject(refusal(/no sheet "Cores".*one of "Sheet"/));
    expect(run("info wells.csv --sheet 1")).toMatchObject(refusal(/only a workbook has sheets/));
  });

  test.each(["wells.csv", "lease.csv", "first.csv"])("a # in the names of %s drops no well", async (file) => {
    const wells = await within("tables/hash-in-well-name").points(file);
    const { points, estimate } = await krige(wells, { model: { lengthScale: 300 }, at: { x: [800], y: [250] } });
    expect([points, estimate[0], wells.tableWarnings]).toEqual([4, expect.closeTo(340, 9), []]);
  });

  test.each([
    ["comma-units.csv", 4, 0],
    ["units-row.csv", 4, 0],
    ["geoeas.dat", 4, 0],
    ["minus99.csv", 4, 1],
    ["line-break.csv", 3, 0],
    ["thousands.csv", 3, 0],
  ])("%s gives its %i wells", async (file, count, warned) => {
    const { reading, warnings, tableWarnings } = await within("tables/ordinary-wells-refused").points(file);
    expect([reading.rows, warnings.length + tableWarnings.length]).toEqual([count, warned]);
  });

  test("a row of totals is left out, and the command says what it understood", () => {
    const { json, run, read, write } = within("tables/total-row");
    const grid = "--parameters model.yaml --cells 3x2 --cell-size 400x400 --origin 1000,5000";
    const { tables, warnings } = json(`krige wells.csv ${grid} -o out.csv`);
    expect(warnings).toEqual([expect.stringMatching(/line 32: left out as a total.*"Total"/)]);
    expect(tables).toEqual([
      {
        file: "wells.csv",
        columns: [
          { role: "x", name: "x" },
          { role: "y", name: "y" },
          { role: "values", name: "k" },
        ],
        unused: ["well", "date"],
        rows: 30,
        leftOut: [{ reason: "a total or a statistic", count: 1, lines: [32] }],
      },
    ]);
    write("clean.csv", read("wells.csv").replace(/^Total.*/m, ""));
    expect(run(`krige clean.csv ${grid} -o clean-out.csv`).stdout).toMatch(
      /^Read 30 rows of clean.csv, and left out none.\nColumns: x = "x"; y = "y"; values = "k"; not used: "well", "date"./,
    );
    expect(read("out.csv")).toBe(read("clean-out.csv"));
  });

  test.each(["layers.gslib --variable Permeability", "layers.csv"])("the rows of %s go to their cells", (file) => {
    const { tensor } = within("tables/rows-in-other-order").json(
      `effective ${file} --cells 3x2 --cell-size 10 --method flow`,
    );
    expect([tensor[0][0], tensor[1][1]]).toEqual([expect.closeTo(50.5, 6), expect.closeTo(2 / 1.01, 6)]);
  });

  test("Petrel's indices give the grid, with its first layer on top", () => {
    const { json, read } = within("tables/gslib-headers");
    const { cells, porosity, warnings } = json("info petrel.gslib");
    expect([cells, porosity.max, warnings[0]]).toEqual([[3, 2, 2], 0.2, expect.stringContaining("top layer")]);
    json("convert petrel.gslib -o out.csv");
    expect(read("out.csv")).toMatch(/\n1,1,1,100,0.2\n[\s\S]*\n1,1,2,1,0.2\n/);
  });
});

describe("units and places", { timeout: 120_000 }, () => {
  test("wells are converted to the unit of the field, or give it theirs", () => {
    const { json, run, write, firstRow } = within("tables/well-unit-ignored");
    const line = "generate --cells 4x3 --cell-size 10x10 --length-scale 20 --seed 1 --condition wells.csv -o f.csv";
    expect(json(`${line} --unit mD`).tables[0].columns[2]).toMatchObject({ unit: "D", convertedTo: "mD" });
    expect(firstRow("f.csv")[3]).toBeCloseTo(250, 9);
    expect(json(line).unit).toBe("D");
    expect(run(`${line} --unit m/d`)).toMatchObject(refusal(/"k \(D\)" is in "D", which cannot be converted to m\/d/));
    write("wells.csv", "x (ft),y (ft),k\n20,20,7\n900,20,8\n");
    const { tables } = json(`${line} --length-unit m`);
    expect(firstRow("f.csv")[3]).toBeCloseTo(7, 9);
    expect(tables[0]).toMatchObject({ rows: 1, leftOut: [{ reason: "outside the grid", lines: [3] }] });
  });

  test("a fitted model in darcies serves a field in millidarcies, alone and in a study", () => {
    const { json, read, write } = within("tables/well-unit-ignored");
    write("fit.yaml", "lengthScale: 0.02\ngeometricMean: 0.5\nunit: D\nlengthUnit: km");
    const field = json("generate --parameters fit.yaml --cells 4x3 --unit mD --length-unit m -o f.npy");
    expect(field).toMatchObject({ geometricMean: 500, lengthScale: [20, 20, expect.anything()] });
    write("one.csv", "well;E;N;log10 k (D)\nA;0,5;0,5;-1\n");
    const wells = "condition: one.csv, coordinates: [E, N], log: 10";
    write("study.yaml", `realizations: 1\ngenerate: { parameters: fit.yaml, cells: [1, 1], unit: mD, ${wells} }`);
    expect(json("ensemble study.yaml --out runs --threads 1").tables).toMatchObject([{ rows: 1, unused: ["well"] }]);
    const [titles, row] = read("runs/results.csv")
      .split("\n")
      .map((line) => line.split(","));
    expect(Number(row[titles.indexOf("kxx")])).toBeCloseTo(100, 6);
  });

  test("a log by depth has its shallow rock on top, whatever the format", () => {
    const { json, run, write, read, firstRow } = within("tables/well-unit-ignored");
    write("log.csv", "x,y,depth,k\n0.5,0.5,0.5,7\n0.5,0.5,1.5,300");
    write("model.yaml", "lengthScale: 1\nlogVariance: 1");
    const given = "--cells 1x1x2 --parameters model.yaml";
    json(`generate ${given} --condition log.csv -o f.gslib`);
    json(`krige log.csv ${given} -o k.vti`);
    json("convert k.vti -o k.gslib");
    // GSLIB starts from the bottom.
    const lastRows = (file: string) => read(file).trim().split("\n").slice(-2).map(Number.parseFloat);
    for (const file of ["f.gslib", "k.gslib"]) expect(lastRows(file)).toEqual([expect.closeTo(300), expect.closeTo(7)]);
    write("at.csv", "x,y\n0.5,0.5");
    json("krige log.csv --parameters model.yaml --at at.csv -o out.csv");
    expect(firstRow("out.csv")[2]).toBeCloseTo(Math.sqrt(7 * 300), 9);
    expect(run(`generate ${given} --condition log.csv --z-axis up -o f.npy`)).toMatchObject(refusal(/z runs down/));
  });

  test("names of wells give no warning, and the header's unit labels the map", () => {
    const { json, read } = within("tables/well-names-warning");
    const line = "krige wells.csv --parameters model.yaml --cells 10x10 --cell-size 10x10 -o map.csv --report map.html";
    expect(json(line).warnings).toEqual([]);
    expect(read("map.html")).toContain("Median of K (m/d)");
    expect(read("map.html")).not.toMatch(/\(m\/d\) \(/);
  });

  test("the places to estimate at have their own columns and units", () => {
    const { json, write, firstRow } = within("tables/hash-in-well-name");
    write("wells.csv", "k,east (m),north (m)\n12,100,150\n340,304.8,609.6\n8,900,900\n");
    write("at.csv", "Y (ft);X (ft)\n2000;1000\n");
    json("krige wells.csv --coordinates 2,3 --parameters model.yaml --at at.csv -o out.csv");
    expect(firstRow("out.csv").slice(0, 3)).toEqual([1000, 2000, expect.closeTo(340, 6)]);
  });

  test.each(["", " --coordinates longitude,latitude"])("four wells equally far on the globe weigh alike%s", (flags) => {
    const { json, firstRow } = within("reports/degrees-as-lengths");
    const { warnings } = json(`krige wells.csv --parameters model.yaml --at site.csv -o out.csv${flags}`);
    expect(firstRow("out.csv")[2]).toBeCloseTo(10, 3);
    expect(warnings).toEqual([expect.stringMatching(/longitude and latitude.*projected/)]);
  });

  test("degrees serve a variogram and a map, but no field of lengths", () => {
    const { json, run, firstRow } = within("reports/degrees-as-lengths");
    const { experimental } = json("variogram wells.csv --cutoff 0.03 --lags 30 --nugget 0");
    // The sides and the diagonals of a square whose corners lie 0.008993 degrees from its centre.
    expect(experimental.omnidirectional.map(({ distance }) => distance)).toEqual(
      [Math.SQRT2, 2].map((factor) => expect.closeTo(factor * 0.008993, 5)),
    );
    const grid = "--cells 1x1 --cell-size 0.2x0.1 --origin 9.9,59.95";
    json(`krige wells.csv --parameters model.yaml ${grid} -o out.csv`);
    expect(firstRow("out.csv")[2]).toBeCloseTo(10, 3);
    expect(run(`generate --parameters model.yaml ${grid} --condition wells.csv -o f.npy`)).toMatchObject(
      refusal(/projected/),
    );
  });

  test("a grid far from its wells gets a warning with both extents", () => {
    const { json } = within("tables/grid-far-from-wells");
    const line = "krige wells.csv --parameters model.yaml --cells 2x2 --cell-size 500x500 -o out.csv";
    expect(json(line).warnings).toEqual([
      expect.stringMatching(/x 500100 to 500900, y 6200150 to 6200900.*x 0 to 1000/),
    ]);
    expect(json(`${line} --origin 501000,6200000`).warnings).toEqual([]);
  });

  test("estimates far outside the data keep the values of gstat, and get a warning", () => {
    const { json, write, firstRow } = within("tables/kriging-runs-away");
    const line = "krige wells.csv --parameters model.yaml --cells 2x1 --cell-size 200x200 --origin -100,0 -o out.csv";
    expect(json(line).warnings).toEqual([expect.stringMatching(/far outside the data.*Points 1 and 2.*nugget/)]);
    expect(firstRow("out.csv")[3]).toBeCloseTo(-382.896, 2);
    write("model.yaml", "covariance: gaussian\nlengthScale: 150\nlogVariance: 1\nnugget: 0.05");
    expect(json(line).warnings).toEqual([]);
  });

  test("a table too large to write is refused before the work", () => {
    const { run } = within("tables/kriging-runs-away");
    expect(run("krige wells.csv --cells 9000x9000 -o map.csv")).toMatchObject(refusal(/20,000,000 cells at most/));
  });
});

describe("flags and names", { timeout: 120_000 }, () => {
  test("a switch takes the value that was typed", () => {
    const { json, run } = within("tables/switch-given-true-is-off");
    const layers = "layers.txt --cells 2x2 --cell-size 1";
    const kxx = (flag: string) => json(`effective ${layers} --method flow ${flag}`).tensor[0][0];
    expect([kxx("--y-fastest=True"), kxx("--yFastest=yes"), kxx("--y-fastest=False")]).toEqual(
      [2 / 1.01, 2 / 1.01, 50.5].map((value) => expect.closeTo(value, 6)),
    );
    const field = json("generate --cells 4x4 --length-scale 1 --periodic=1 --origin -.5,3 -o f.npy");
    expect(field).toMatchObject({ periodic: true, origin: [-0.5, 3, 0] });
    expect(json(`upscale ${layers} --coarse 1x1 -o c.npy --check=True`).check.length).toBeGreaterThan(0);
    expect(run(`effective ${layers} --y-fastest=maybe`)).toMatchObject(refusal(/--y-fastest is a switch.*"maybe"/));
  });

  test.each([
    ["case.yaml", ["0512345678", "12E4", "3.10"]],
    ["pair.yaml", ["0512345678", "3.1", "3.10"]],
  ])("the wells of %s keep their names", (file, names) => {
    const { json, read } = within("tables/well-names-read-as-numbers");
    json(`flow ${file} --out out`);
    const firstFields = read("out/wells.csv")
      .split("\n")
      .map((row) => row.split(",")[0]);
    expect(firstFields).toEqual(expect.arrayContaining(names));
  });

  test("a formula of 30 nested ranges gives its value", () => {
    expect(within("tables/formula-nested-ranges").json("flow case.yaml --out out").budget.in).toBeCloseTo(2, 9);
  });

  test("a case takes its model from a sheet, and says what it read", () => {
    const { json, write } = within("tables/excel-workbook");
    const rows = (k: number) => [
      ["i", "k"],
      [1, k],
      [2, k],
    ];
    write("k.xlsx", workbook({ 2020: rows(4), 2021: rows(6) }));
    const model = "model: { files: k.xlsx, sheet: 2021, cells: [2], cellSize: 1 }";
    write("case.yaml", `${model}\nboundaries: { xmin: { pressure: 1 }, xmax: { pressure: 0 } }`);
    expect(json("flow case.yaml --out out")).toMatchObject({
      budget: { in: expect.closeTo(3, 9) },
      tables: [{ file: 'sheet "2021" of k.xlsx', rows: 2 }],
    });
  });

  test("a name in Windows-1252 keeps its letters", () => {
    const { json, read } = within("tables/windows-1252");
    json("flow case.yaml --out out");
    expect(read("out/budget.csv")).toContain("Štepán – cœur");
  });

  test("a no-break space in a case is named, with its line", () => {
    const { run } = within("tables/no-break-space-in-case");
    expect(run("flow after-key.yaml --out out")).toMatchObject(refusal(/after-key.yaml:1: .*no-break space/));
    expect(run("flow indent.yaml --out out")).toMatchObject(refusal(/indent.yaml:3: .*no-break space/));
  });
});
