import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { createGrid, createModel, formatModel, InputError, type Model, parseModel } from "../../src/index.ts";
import { file, hasPythonModule, models, parseText, python, scratchFolder, sequence } from "./samples.ts";

const GRID = "DIMENS\n2 1 3 /\nDXV\n1 2 /\nDY\n6*4 /\nDZ\n2*1 2*2 2*3 /\n";
const ROCK = "PERMX\n1 2 3 4 5 6 /\n";
const spacing = (model: Model) => model.grid.spacing.map((widths) => [...widths]);
const reread = (model: Model, name: string, fullTensor?: boolean) =>
  parseModel([{ name, bytes: formatModel(model, name, { fullTensor }).bytes }]).model;

test("a deck is read through its comments, repeat counts and unknown keywords", () => {
  const { model, warnings } = parseText(
    "CASE.DATA",
    `RUNSPEC =====\nTITLE\nCopy of a field\nOIL\nFIELD\nGRID\n${GRID}TOPS\n2*100 /\nRPTGRID\nPERMX PORO /
     A_LONG_PROPERTY_NAME\n5*7 /\nNOECHO\npermx -- in mD / really\n2*1D1 3--note\n-- 9 9\n2*.5e1 +6/ 7 8 free text\n/
     NTG\n6*1 /\nPROPS\nINCLUDE\n'pvt.inc' /\nSCHEDULE\nGCONPROD\nFIELD ORAT 5 /\n/\nEND`,
  );
  expect([...model.permeability.xx]).toEqual([10, 10, 3, 5, 5, 6]);
  expect(spacing(model)).toEqual([[1, 2], [4], [1, 2, 3]]);
  expect([model.unit, model.grid.lengthUnit, model.grid.origin]).toEqual(["mD", "ft", [0, 0, 100]]);
  expect(warnings).toEqual([
    expect.stringMatching(/cannot find "pvt.inc"/),
    expect.stringMatching(/: A_LONG_PROPERTY_NAME\.$/),
    expect.stringMatching(/y or z/),
  ]);
});

test("whatever inactive cells hold is ignored, even if a later file marks them", () => {
  const first =
    "DIMENS\n2 2 1 /\nDX\n4*1 /\nDY\n4*1 /\nDZ\n0 3*2 /\nPERMX\n-999 1 NaN 2 /\nPORO\n1* .1 7 .2 /\nNTG\n0 1 0 1 /";
  const { model } = parseModel([file("a.grdecl", first), file("b.inc", "ACTNUM\n0 1 0 1 /")]);
  expect([...model.permeability.xx]).toEqual([0, 1, 0, 2]);
  expect(spacing(model)[2]).toEqual([2]);
});

const cornerPoint = (pillars: number[][], zcorn = "8*0 8*1") =>
  `SPECGRID\n2 1 1 1 F /\nCOORD\n${pillars.map(([x, y]) => `${x} ${y} 0 ${x} ${y} 1`).join("\n")} /\nZCORN\n${zcorn} /\nPERMX\n1 2 /\n`;
const lattice = (place: (x: number, y: number) => number[]) =>
  [0, 10].flatMap((y) => [0, 5, 20].map((x) => place(x, y)));

test.each([
  ["mirrored", (x: number, y: number) => [x, 100 - y]],
  ["turned", (x: number, y: number) => [5e5 + 0.6 * x - 0.8 * y, 7e6 + 0.8 * x + 0.6 * y]],
])("a %s box keeps its cell sizes, and says along which axes its tensors lie", (_, place) => {
  const text = cornerPoint(lattice(place));
  const { model } = parseText("a.grdecl", text);
  expect(spacing(model)).toEqual([[5, 15], [10], [1]]);
  expect(model.grid.placement.origin).toEqual(place(0, 0));
  expect(parseText("a.grdecl", `${text}PERMXY\n2*0.1 /`).warnings.join()).toMatch(/taken along i, j and k/);
});

test.each(["RADIAL", "DUALPORO"])(
  "%s is refused by name and line, even after an unknown keyword with no data",
  (keyword) => {
    const text = `${GRID}${ROCK}MYSTERY\n${keyword}\n1 /`;
    expect(() => parseText("a.grdecl", text)).toThrow(`a.grdecl, line 12: ${keyword} is not supported`);
  },
);

test.each([
  [`${GRID}PERMX\n5*1 /`, /line 9: PERMX has 5 values, but a grid of 2x1x3 needs 6/],
  [`${GRID}PERMX\n4*1 4*2 /`, /PERMX has 8 values/],
  [`${GRID}PERMX\n99999999999*1 /`, /line 10: the repeat count/],
  [`${GRID}PERMX\n1.5*4 /`, /repeat count/],
  [`${GRID}PERMX\n2*3*1 /`, /"\*1" in PERMX is not a number/],
  [`${GRID}PERMX\n6*1`, /line 9: PERMX has no closing slash/],
  [`${GRID}PERMX\n6*1\nPORO\n6*.1 /`, /line 11: "PORO" in PERMX is not a number/],
  [`${GRID}PERMX\n5*1 1* /`, /PERMX has no value in cell \(2, 1, 3\)/],
  [`${GRID}${ROCK}7 8 /`, /line 11: "7 8 \/" stands where a keyword should/],
  [`${GRID}${ROCK}PERMZ\n1 -1 4*1 /`, /line 11: PERMZ is -1 in cell \(2, 1, 1\)/],
  [`${GRID}${ROCK}PORO\n5*20 0.5 /`, /not a percentage/],
  [`${GRID}${ROCK}ACTNUM\n6*2 /`, /ACTNUM is 2/],
  [`${GRID}${ROCK}NTG\n5*1 -1 /`, /line 11: NTG is -1 in cell \(2, 1, 3\)/],
  [`${GRID}${ROCK}MULTZ-\n6*-1 /`, /MULTZ- is -1/],
  [`${GRID}${ROCK}BOX\n1 3 4* /`, /BOX runs from 1 to 3 along i/],
  [`${GRID}${ROCK}BOX\n1 1 4* /\nPORO\n2*.1 /`, /the BOX in force needs 3/],
  [`${GRID}${ROCK}MULTIPLY\nPERMZ 2 /\n/`, /line 12: MULTIPLY needs "PERMZ"/],
  [`${GRID}${ROCK}EQUALS\nPERMZ 2 /\nPORO\n6*.1 /`, /line 13: EQUALS .* check the slashes/],
  [`${GRID}${ROCK}EQUALS\nPERMZ 2 1 1 /\n/`, /PERMZ has no value in cell \(2, 1, 1\)/],
  [`${GRID}${ROCK}MULTFLT\nF 2 /\n/`, /"F", which no FAULTS/],
  [`${GRID}${ROCK}CARFIN\nL 1 1 1 1 1 1 2 2 2 /`, /no ENDFIN/],
  [`${GRID}${ROCK}PERMXY\n6*1.5 /`, /line 11: .*cell \(1, 1, 1\) is not positive semidefinite/],
  [`${GRID}${ROCK}PERMXZ\n6*.1 /\nPERMZX\n6*.2 /`, /must be symmetric/],
  [`DIMENS\n2 1 3 /\nDX\n6*1 /\n${ROCK}`, /neither DY nor DYV/],
  [ROCK, /before any SPECGRID/],
  [GRID, /no permeability/],
  ["SPECGRID\n2 1 3 1 T /", /radial/],
  ["SPECGRID\n9999 9999 9999 /", /line 1: .*too large for memory/],
])("%j is refused", (text, message) => {
  expect(() => parseText("a.grdecl", text)).toThrow(message);
});

test.each([
  [{ cells: [3, 1, 2] }, /--cells/],
  [{ cellSize: [1, 1, 1] }, /--cell-size/],
  [{ unit: "D" as const }, /--unit/],
  [{ maxBytes: 100 }, /too large for memory/],
])("the option %j cannot hold for the file", (options, message) => {
  expect(() => parseText("a.grdecl", GRID + ROCK, options)).toThrow(message);
});

test("data after a slash or END are comments, with a warning", () => {
  const { model, warnings } = parseText("a.grdecl", `${GRID}PERMX\n6*1 / PERMY 6*2 /\nEND\nPERMZ\n6*3 /`);
  expect([model.permeability.yy[0], model.permeability.zz[0]]).toEqual([1, 1]);
  expect(warnings.join()).toMatch(/PERMY follows a slash.*follows END/);
});

test("any model comes back exactly, from lines under 132 columns", () => {
  fc.assert(
    fc.property(models, (model) => {
      expect(reread(model, "a.GRDECL.gz", true)).toEqual({ ...model, grid: { ...model.grid, zDown: true } });
      const lines = new TextDecoder().decode(formatModel(model, "a.grdecl").bytes).split("\n");
      expect(Math.max(...lines.map((line) => line.length))).toBeLessThan(132);
    }),
  );
});

test("a file cut short, or with a stray letter in an array, gives the right permeability, a warning or an error", () => {
  fc.assert(
    fc.property(models, fc.nat(), fc.constantFrom("", "x", "?", "\0", "/"), (model, seed, stray) => {
      const text = new TextDecoder().decode(formatModel(model, "a.grdecl").bytes);
      const cut = seed % text.length;
      try {
        const result = parseText("a.grdecl", text.slice(0, cut) + (stray && stray + text.slice(cut)));
        if (result.warnings.length === 0 && stray !== "/")
          expect(result.model.permeability.zz).toEqual(model.permeability.zz);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.message).toContain("a.grdecl");
      }
    }),
    { numRuns: 500 },
  );
});

test("the writer converts units, and says how large the terms are that it leaves out", () => {
  const grid = createGrid({ cells: [2], cellSize: [500, 250, 1000], lengthUnit: "mm" });
  const model = createModel({ grid, permeability: { xx: 4, yy: 1, xy: [0, 0.5] }, unit: "D" });
  expect(formatModel(model, "a.grdecl").warnings.join()).toMatch(/from D to mD.*is 0.25, in cell \(2, 1, 1\).*mm to m/);
  const back = reread(model, "a.grdecl");
  expect([back.permeability.xx[0], back.permeability.xy]).toEqual([expect.closeTo(4000, 9), undefined]);
  expect(spacing(back)).toEqual([[0.5, 0.5], [0.25], [1]]);
  const si = createModel({ grid, permeability: 9.869233e-13, unit: "m2" });
  expect(reread(si, "a.grdecl").permeability.xx[0]).toBeCloseTo(1000, 3);
  expect(() => formatModel({ ...si, unit: "m/s" }, "a.grdecl")).toThrow(/a.grdecl.*depends on the fluid/);
});

test.skipIf(!hasPythonModule("opm.io"))("OPM reads the values and the cell volumes that were written", () => {
  const widths = [
    [1, 2, 3, 4],
    [10, 20, 30],
    [0.5, 0.25],
  ];
  const grid = createGrid({ cells: [4, 3, 2], cellSize: widths, origin: [7, 8, 1000], lengthUnit: "ft" });
  const xx = sequence(24).map((n) => n / 7);
  const active = xx.map((_, cell) => Number(cell !== 5));
  const model = createModel({ grid, permeability: { xx, zz: 1e-7, xy: 0.01 }, porosity: 0.2, active, unit: "mD" });
  const folder = scratchFolder();
  writeFileSync(join(folder, "a.grdecl"), formatModel(model, "a.grdecl", { fullTensor: true }).bytes);
  writeFileSync(join(folder, "A.DATA"), "RUNSPEC\nDIMENS\n4 3 2 /\nFIELD\nGRID\nINCLUDE\n'a.grdecl' /\n");
  const read = python(
    `import json, opm.io
from opm.io.ecl_state import EclipseState
deck = opm.io.Parser().parse("A.DATA")
grid = EclipseState(deck).grid()
result = {name: deck[name].get_raw_array().tolist() for name in ["PERMX", "PERMZ", "PERMXY", "PORO"]}
print(json.dumps(dict(result, active=grid.nactive, volumes=[grid.getCellVolume(i) / 0.3048**3 for i in range(24)])))`,
    folder,
  );
  const near = (values: number[]) => values.map((value) => expect.closeTo(value, 8));
  expect(read.PERMX).toEqual(near(xx.map((value, cell) => value * active[cell])));
  expect([read.PERMZ[0] * 1e7, read.PERMXY[0], read.PORO[0], read.active]).toEqual(near([1, 0.01, 0.2, 23]));
  expect(read.volumes).toEqual(
    near(widths[2].flatMap((z) => widths[1].flatMap((y) => widths[0].map((x) => x * y * z)))),
  );
});
