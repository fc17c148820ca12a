// Heads, lists of cells and matrices, as other programs leave them.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { formatModel, parseData, parseModel, parsePoints } from "../../src/index.ts";
import { isEclFormatted, readFormattedArrays } from "../../src/io/ecl-binary/formatted.ts";
import { inspectFiles } from "../../src/io/inventory.ts";
import { formatNpy } from "../../src/io/npy/array.ts";
import { writeModel } from "../../src/node/index.ts";
import { file, parseText, scratchFolder } from "./samples.ts";

const DIS = file(
  "m.dis",
  "BEGIN DIMENSIONS\nNLAY 1\nNROW 2\nNCOL 2\nEND DIMENSIONS\nBEGIN GRIDDATA\nDELR\nCONSTANT 10\nDELC\nCONSTANT 10\n" +
    "TOP\nCONSTANT 0\nBOTM\nCONSTANT -1\nEND GRIDDATA\n",
);
const decode = (bytes: Uint8Array) => new TextDecoder().decode(bytes);
const raster = (model) => decode(formatModel(model, "a.asc").bytes).trim().split(/\s+/);

test("a companion that is replaced gets a warning", async () => {
  const { model } = parseText("k.txt", "1 2", { cells: [2], cellSize: [1], unit: "m/d", lengthUnit: "m" });
  const folder = scratchFolder();
  const write = async () => (await writeModel(join(folder, "m.npf"), model)).warnings.join();
  expect(await write()).not.toMatch(/replaced/);
  expect(await write()).toMatch(/m\.dis was there already and is replaced/);
  expect(readFileSync(join(folder, "m.dis"), "utf8")).toMatch(/NCOL\s+2/);
});

test.each([["head.npy"], ["hds.npy"], ["run 3.npy"], ["run 3.npy", "level"]])(
  "dry and inactive heads in %s are missing",
  (name, given) => {
    const files = [DIS, { name, bytes: formatNpy({ shape: [1, 2, 2], values: Float64Array.of(-2, 1e30, -1e30, 4) }) }];
    const { data, warnings } = parseData(files, { name: given });
    expect(Object.values(data.properties)).toEqual([Float64Array.of(-2, Number.NaN, Number.NaN, 4)]);
    expect(warnings.filter((warning) => /1e\+30.*taken to mean missing/.test(warning))).toHaveLength(2);
    expect(inspectFiles(files).inventory.variables.filter(({ name }) => name !== "IDOMAIN")).toMatchObject([
      { count: 2, missing: 2, min: -2, max: 4 },
    ]);
  },
);

test("a raster of signed values is listed once", () => {
  const levels = file("levels.asc", "ncols 2\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n-3 4\n");
  expect(inspectFiles([levels]).inventory.variables).toHaveLength(1);
});

describe("a list of cells", () => {
  const ROWS = file("c.csv", "layer,row,col,k\n1,1,1,1\n1,1,2,2\n1,2,1,3\n1,2,2,4");
  const grid = { cells: [2, 2], cellSize: [10] };

  test("has row 1 in the north, with no warning, if a MODFLOW grid or the option says so", () => {
    for (const { model, warnings } of [
      parseModel([DIS, ROWS]),
      parseModel([ROWS, DIS], { cells: [2, 2] }),
      parseModel([ROWS], { ...grid, yAxis: "south" }),
    ]) {
      expect([raster(model).slice(-4).join(), warnings.join()]).toEqual([
        "1,2,3,4",
        expect.not.stringMatching(/row 1/),
      ]);
    }
    expect(parseModel([ROWS], grid).warnings).toEqual([expect.stringMatching(/row 1.*--y-axis south/)]);
  });

  const UTM = "Easting,Northing,k\n500005,4100030,1\n500015,4100030,2\n500005,4100010,3\n500015,4100010,4";

  test("keeps its place on the map", () => {
    const { model, warnings } = parseText("c.csv", UTM, { cells: [2, 2], cellSize: [10, 20] });
    expect(raster(model).join(" ")).toMatch(/xllcorner 500000 yllcorner 4100000 .* 1 2 3 4$/i);
    expect(warnings).toEqual([expect.stringMatching(/centres of cells/)]);
  });

  test("warns if its coordinates do not fit the cell sizes", () => {
    const { model, warnings } = parseText("c.csv", UTM, grid);
    expect([model.grid.origin, warnings]).toEqual([[0, 0, 0], [expect.stringMatching(/starts at 0.*--cell-size/)]]);
  });

  test("in degrees west runs east", () => {
    const { model } = parseText("c.csv", "Long (°W),k\n3.1,1\n3.2,2", { cells: [2] });
    expect([...model.permeability.xx]).toEqual([2, 1]);
  });
});

test.each([
  '"1,2,3"\n"4,5,6"\n',
  '"1 2 3"\r\n"4 5 6"',
  "1 2 3,\n4 5 6,\n",
  "1\t2\t3;;\n4\t5\t6;;\n",
  '"1;2;3",,\n"4;5;6",,\n',
  '"k,""a, b"",poro"\n"1,0,.1"\n"2,0,.1"\n"3,0,.1"\n"4,0,.1"\n"5,0,.1"\n"6,0,.1"',
])("rows that a spreadsheet saved as one column are read: %j", (text) => {
  expect([...parseText("a.txt", text, { cells: [3, 2] }).model.permeability.xx]).toEqual([1, 2, 3, 4, 5, 6]);
});

test("a column of quoted numbers is no column of rows", () => {
  const { model } = parseText("a.csv", '"k"\n"1,250.5"\n"2,000.25"', { cells: [2] });
  expect([...model.permeability.xx]).toEqual([1250.5, 2000.25]);
});

test("a title is shown without its empty cells", () => {
  const { warnings } = parsePoints(file("a.csv", ',"Site 4",,,\n,x,y,k\n,1,2,3'));
  expect(warnings).toEqual(['a.csv, line 1: took "Site 4" for a title.']);
});

test("formatted arrays may end their lines with carriage returns alone", () => {
  const text = file("A.FEGRID", " 'GRIDHEAD' 3 'INTE'\r 1 2\r 3\r 'ACTNUM  ' 1 'INTE'\r 1\r");
  expect(isEclFormatted(text.bytes)).toBe(true);
  expect(readFormattedArrays(text).map((array) => [...array.numbers()])).toEqual([[1, 2, 3], [1]]);
});

test.each([
  ["Max,501500,4101000,9", true],
  ["Max,500900,4100700,3.5", true],
  ["Elm Total,500700,4100200,3", true],
  ["Max,500900,4100700,8", false],
  ["Min,500100,4100100,1", false],
  ["Total,1501500,12301000,11", false],
  ["Total,1.5E+06,1.23E+07,11", false],
  ["Total,0,0,11", false],
  ["Total,,,12", false],
  ["Geomean,500500,4100333,2.52", false],
  ["SD,400,321.5,3.8", false],
])("the last row %s is a well: %s", (row, kept) => {
  const text = `well,x,y,k\nA,500100,4100700,1\nB,500500,4100100,2\nC,500900,4100200,8\n${row}`;
  const { lines, warnings } = parsePoints(file("a.csv", text));
  expect([lines.length, warnings]).toEqual([kept ? 4 : 3, [expect.stringMatching(kept ? /read as data/ : /left out/)]]);
});

test("a mean that covers a well called Max is left out, and the well is not", () => {
  const { texts } = parsePoints(file("a.csv", "well,x,y,k\nA,100,700,1\nB,500,100,2\nMax,900,400,3\nMean,500,400,2"));
  expect(texts[0]).toEqual(["A", "B", "Max"]);
});
