import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { createGrid, createModel, formatModel, InputError, parseModel, parsePoints } from "../../src/index.ts";
import { inspectFiles } from "../../src/io/inventory.ts";
import { formatPoints } from "../../src/io/points.ts";
import { flipModel } from "../../src/mesh/flip.ts";
import { readModel, writeModel } from "../../src/node/index.ts";
import { file, hasPythonModule, models, parseText, python, scratchFolder, sequence } from "./samples.ts";

const RUNS = { seed: 5, numRuns: 25 };
const TWO = "2 2 1\n2\nrock type\nvalue\n0 1\n1 -2\n1 3\n0 0\n";
const RASTER = "ncols 3\nnrows 2\nxllcenter 105\nyllcorner 7\ncellsize 10\nNODATA_value -1\n1 2 3\n4 -1 6\n";
const kOf = (...args: Parameters<typeof parseText>) => [...parseText(...args).model.permeability.xx];

test.each(["a.gslib", "a.sgems", "a.csv", "a.tsv", "a.npz", "a.vtr"])("%s gives back any model's arrays", (name) => {
  const property = fc.property(models, (model) => {
    const { bytes } = formatModel(model, name);
    const cells = name.endsWith("sv") ? model.grid.cells : undefined;
    const back = parseModel([{ name, bytes }], { cells, unit: name === "a.npz" ? "mD" : undefined }).model;
    expect({ ...back, grid: back.grid.cells }).toEqual({ ...model, grid: model.grid.cells });
    if (!/npz|vtr/.test(name)) return;
    expect(back.grid.origin).toEqual(model.grid.origin);
    expect([...back.grid.spacing[0]]).toEqual(Array.from(model.grid.spacing[0], (width) => expect.closeTo(width, 8)));
  });
  fc.assert(property, RUNS);
});

const layer = createModel({
  grid: createGrid({ cells: [4, 3], cellSize: [2, 2, 1], origin: [10, 20, 0] }),
  permeability: sequence(12, 1.25),
  active: sequence(12).map((n) => Number(n !== 2)),
});

test.each(["a.asc", "a.dat", "a.vti", "a.npz"])("%s keeps a layer in its place, whatever it is then called", (name) => {
  const { model } = parseModel([{ name: "any", bytes: formatModel(layer, name).bytes }]);
  expect(model).toEqual({ ...layer, grid: { ...layer.grid, zDown: /dat|vti/.test(name) ? false : undefined } });
});

test.each(["a.asc", "a.gslib", "a.csv", "a.txt", "a.vti", "a.vtr", "a.npz"])(
  "%s with a changed byte gives an InputError or a model, and the same values if it has checksums",
  (name) => {
    const { bytes } = formatModel(layer, name);
    const mutation = fc.tuple(fc.nat(bytes.length - 1), fc.oneof(fc.nat(255), fc.constantFrom(10, 32, 34, 45, 57)));
    const property = fc.property(mutation, ([at, byte]) => {
      let values: Float64Array;
      try {
        values = parseModel([{ name, bytes: bytes.with(at, byte) }], { cells: [4, 3] }).model.permeability.xx;
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        return;
      }
      const changed = values.filter((value, cell) => value !== layer.permeability.xx[cell]);
      // A changed digit changes one value, and shifts no others.
      expect(changed.length).toBeLessThanOrEqual(/vt|npz/.test(name) ? 0 : 1);
    });
    fc.assert(property, { ...RUNS, numRuns: 300 });
  },
);

test("a raster's first row is its north edge, and NODATA is inactive", () => {
  const { model } = parseText("k.asc", RASTER, { cellSize: [10, 10, 4] });
  expect([...model.permeability.xx]).toEqual([4, 0, 6, 1, 2, 3]);
  expect([model.active?.[1], model.grid.origin, model.grid.spacing[2][0]]).toEqual([0, [100, 7, 0], 4]);
  expect(() => parseModel([file("a", RASTER), file("b", RASTER.replace("105", "115"))])).toThrow(/origin differ/);
});

test("options choose a variable, look up facies and undo logarithms", () => {
  expect(kOf("a", TWO, { variable: "Rock Type", facies: { 0: 5, 1: 70 } })).toEqual([5, 70, 70, 5]);
  expect(kOf("a", TWO, { variable: 2, log: 10 })).toEqual([10, 0.01, 1000, 1]);
  expect(kOf("a.csv", "x,well,lnK\n1,A,0\n2,B,1", { cells: [2], variable: "lnK", log: "e" })).toEqual([1, Math.E]);
  expect(kOf("a", "t\n1 2 1 1 .5 .5 .5 1 1 1 2\nvalue\n1\n2\n3\n4", { variable: 2 })).toEqual([3, 4]);
  expect(kOf("a", "1 2\n3 4\n5 6", { cells: [3, 2], yFastest: true })).toEqual([1, 3, 5, 2, 4, 6]);
});

test.each([
  [TWO, {}, /1 "rock type", 2 "value", and one is needed here\. Choose one/],
  [TWO, { variable: "k" }, /no variable "k"/],
  [TWO, { variable: 1, facies: { 0: 1 } }, /1 in cell \(2, 1, 1\) is a facies code with no value/],
  [TWO, { variable: 1, yFastest: true }, /--y-fastest is for/],
  [TWO.replace("1 3", "1"), {}, /line 7: the row has 1 of 2 values/],
  [TWO.replace("0 0\n", ""), {}, /3 rows, but a grid of 2x2x1 needs 4/],
  ["2 1 1\n1\nfacies\n0\n1", {}, /--facies/],
  ["points\n1\nv\n0\n1", {}, /no cell counts/],
  ["1 1E31", { cells: [2] }, /1e\+31 in cell \(2, 1, 1\) is a code for a missing value/],
  ["1 -999", { cells: [2], log: 10 as const }, /-999 in cell \(2, 1, 1\) is a code/],
  [RASTER.replace(" 6", ""), {}, /5 values, but 2 rows of 3/],
  [RASTER.replace("cellsize 10\n", ""), {}, /no CELLSIZE/],
])("%j with %j is refused", (text, options, message) => {
  expect(() => parseText("a", text, options)).toThrow(message);
});

test("missing values make cells inactive, unless the code lies among the data", () => {
  const { model, warnings } = parseText("a", "grid (4x1x1)\n1\nlog k\n1\n-999\n1E31\nNA", { log: 10 });
  expect([model.active, warnings.length]).toEqual([Uint8Array.of(1, 0, 0, 0), 3]);
  const elevations = parsePoints(file("a.csv", "x,top\n1,-999\n2,-1003"));
  expect([elevations.columns[1][0], elevations.warnings]).toEqual([-999, [expect.stringContaining("kept as data")]]);
});

test("a flip mirrors cells, widths and faces, and changes the sign of terms with that axis", () => {
  const grid = createGrid({ cells: [3, 2], cellSize: [[1, 2, 3], 1] });
  const permeability = { xx: sequence(6), xy: 0.1, yz: 0.2 };
  const model = flipModel(createModel({ grid, permeability, multipliers: [[0, 1, 1, 1, 1, 1], 1, 1] }), "x");
  expect([...model.permeability.xx, ...model.grid.spacing[0]]).toEqual([3, 2, 1, 6, 5, 4, 3, 2, 1]);
  expect([model.permeability.xy?.[0], model.permeability.yz?.[0]]).toEqual([-0.1, 0.2]);
  expect(model.multipliers?.[0]).toEqual(Float64Array.of(1, 0, 1, 1, 1, 1));
});

test.each([
  ["CSV", 'x,"a ""b"", c"\n1.5,NA\n2,"3"\n'],
  ["CSV with a title, semicolons and an empty field", 'Survey;\r\n\r\nx;"a ""b"", c"\r\n1,5;\r\n2;3\r\n'],
  ["GSLIB", '2\n2\nx\na "b", c\n1.5 1E31\n2\t3D0\n\n'],
  ["GSLIB with no title and decimal commas", '\n2\nx\na "b", c\n1,5 -999\n2 3\n'],
])("points in %s are read, and written in either format", (_, text) => {
  const points = { names: ["x", 'a "b", c'], columns: [Float64Array.of(1.5, 2), Float64Array.of(Number.NaN, 3)] };
  expect(parsePoints(file("p", text))).toMatchObject(points);
  for (const name of ["p.csv", "p.gslib"])
    expect(parsePoints({ name, bytes: formatPoints(points, name) })).toMatchObject(points);
});

test("a name that looks like a formula stays text in CSV", () => {
  const bytes = formatPoints({ names: ["=1+1"], columns: [Float64Array.of(-2)] }, "p.csv");
  expect(new TextDecoder().decode(bytes)).toBe("'=1+1\n-2\n");
});

test("a grid with no permeability still has a pore volume, which counts net-to-gross", () => {
  const { inventory } = inspectFiles([file("a", "2 1 1\n2\nporo\nntg\n.2 .5\n.4 1")], { cellSize: [2] });
  expect(inventory).toMatchObject({ permeability: null, cornerPoint: false, poreVolume: 4 });
});

test.skipIf(!hasPythonModule("numpy"))("NumPy reads our archives, and we read its own", async () => {
  const folder = scratchFolder();
  await writeModel(join(folder, "ours.npz"), layer);
  const script = `import numpy as np
k = np.arange(24).reshape(2, 3, 4)
np.savez("a.npz", k, dx=[1, 2, 3, 4], dy=5, note="text")
np.savez_compressed("b.npz", perm=np.asfortranarray([k, 2 * k, 3 * k], ">f4"), phi=k / 100)
ours = np.load("ours.npz")
print([ours["perm"][0, 2, 1], ours["active"][0, 0, 1], ours["dy"].sum()])`;
  expect(python(script, folder)).toEqual([10.25, 0, 6]);
  const a = (await readModel(join(folder, "a.npz"))).model;
  expect([a.grid.cells, [...a.permeability.xx], a.grid.spacing[0][3]]).toEqual([[4, 3, 2], sequence(24, 0), 4]);
  const b = (await readModel(join(folder, "b.npz"))).model;
  expect([b.permeability.zz[5], b.porosity?.[5]]).toEqual([15, 0.05]);
});

test("a comment under the header is passed over, and a spreadsheet's error is not taken for one", () => {
  expect(parsePoints(file("p.csv", "x,y\n# in metres\n1,2")).names).toEqual(["x", "y"]);
  expect(() => parsePoints(file("p.csv", "x,y\n#DIV/0!,2\n3,4"))).toThrow(/line 2: "#DIV\/0!" is not a number/);
});
