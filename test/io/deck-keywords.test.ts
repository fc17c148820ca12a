// What a deck gives beyond its network: properties, faults, the account of its keywords, and messages.
import { expect, test } from "vitest";
import { readDeck } from "../../bench/decks/compare.ts";
import { thinLayer, thrown } from "../../bench/decks/known-differences.ts";
import { networkOf, valueIn } from "../../bench/decks/network.ts";
import { createModel, formatModel } from "../../src/index.ts";
import { formatArrays } from "../../src/io/ecl-binary/write-arrays.ts";
import { inspectFiles } from "../../src/io/inventory.ts";
import { refineModel } from "../../src/mesh/refine.ts";
import { file, parseText } from "./samples.ts";

const GRID = "DIMENS\n2 1 3 /\nDXV\n1 2 /\nDYV\n4 /\nDZV\n1 2 3 /\n";
const ROCK = "PERMX\n1 2 3 4 5 6 /\nCOPY\nPERMX PERMY /\nPERMX PERMZ /\n/\n";
const read = (more, options?) => parseText("a.grdecl", GRID + ROCK + more, options);
const lists = (arrays) => Object.fromEntries(Object.entries(arrays).map(([name, values]) => [name, [...values]]));
const written = (model) => new TextDecoder().decode(formatModel(model, "a.grdecl").bytes);

const SECTIONS = `FACIES\n1 2 3 4 5 6 /\nPROPS\nPVTW\n1 2 3 4 5 6 /\nBOX\n1 1 4* /\nSWL\n.1 .2 .3 /\nENDBOX\nSWATINIT\n6*.25 /
REGIONS\nEQUALS\nSATNUM 2 4* 2 3 /\n/\nCOPY\nSATNUM FIPZON /\n/\nMULTIPLY\nFIPZON 1.7 /\n/\nSOLUTION\nPRESSURE\n6*200 /\n`;

test("cell arrays of every section become properties, with their edits, and tables do not", () => {
  const { model, warnings } = read(SECTIONS);
  expect(lists(model.properties)).toEqual({
    FACIES: [1, 2, 3, 4, 5, 6],
    SWL: [0.1, Number.NaN, 0.2, Number.NaN, 0.3, Number.NaN],
    SWATINIT: Array(6).fill(0.25),
    SATNUM: [1, 1, 2, 2, 2, 2],
    FIPZON: [1, 1, 3, 3, 3, 3],
    PRESSURE: Array(6).fill(200),
  });
  expect(warnings).toEqual([]);
  expect(parseText("a.grdecl", written(model)).model.properties).toEqual(model.properties);
  expect([...read(SECTIONS, { window: [[2, 2]] }).model.properties.FACIES]).toEqual([2, 4, 6]);
});

test("a property whose name is a keyword, or holds one, cannot change the file's meaning", () => {
  const properties = { PERMX: 9, end: 1, "zone /\nEND": 2 };
  const model = createModel({ ...read("").model, properties });
  const back = parseText("a.grdecl", written(model)).model;
  expect([back.permeability, Object.keys(back.properties)]).toEqual([model.permeability, ["ZONE___END"]]);
  expect(formatModel(model, "a.grdecl").warnings.join()).toMatch(/"PERMX" is left out.*"end" is left out/);
});

test("faults keep their faces in a window, a mirror image and a refinement", () => {
  const text = "FAULTS\nF 1 1 1 1 1 2 X /\nG 2 2 1 1 3 3 Z- /\n/\nMULTFLT\nF .5 /\n/";
  const faces = ({ faults }) => faults.map(({ name, cells, sides }) => [name, [...cells], [...sides]]);
  expect(faces(read(text).model)).toEqual([
    ["F", [0, 2], [1, 1]],
    ["G", [5], [4]],
  ]);
  expect(
    faces(
      read(text, {
        window: [
          [1, 2],
          [1, 1],
          [2, 2],
        ],
      }).model,
    ),
  ).toEqual([["F", [0], [1]]]);
  expect(faces(read(text, { flip: ["x"] }).model)).toEqual([
    ["F", [1, 3], [0, 0]],
    ["G", [4], [4]],
  ]);
  expect(faces(refineModel(read(text).model, 2))).toEqual([
    ["F", [1, 5, 9, 13], [1, 1, 1, 1]],
    ["G", [18, 19], [4, 4]],
  ]);
  expect(written(read(text).model)).not.toContain("MULTX");
});

test("the account sorts every keyword, and what is passed over is a warning", () => {
  const deck = `RUNSPEC\nOIL\nEQLOPTS\nTHPRES /\nGRID\nINIT\n${GRID}${ROCK}MYSTERY\n1 /
    CARFIN\nL 1 1 1 1 1 1 2 2 2 /\nNXFIN\n2 /\nENDFIN\nSCHEDULE\nWELSPECS\nW1 G 1 1 /\n/\nMULTFLT\nF 1 /\n/`;
  const { inventory, warnings } = inspectFiles([file("A.DATA", deck)]);
  expect(inventory.keywords).toEqual({
    honoured: ["DIMENS", "DXV", "DYV", "DZV", "PERMX", "PERMY", "PERMZ", "COPY"],
    irrelevant: ["OIL", "EQLOPTS", "INIT", "WELSPECS"],
    passedOver: [
      { keyword: "CARFIN", place: "A.DATA, line 23", effect: "the main grid is used everywhere" },
      expect.objectContaining({ keyword: "MULTFLT in SCHEDULE" }),
    ],
    unknown: ["MYSTERY"],
  });
  expect(warnings.join()).toMatch(/CARFIN is not honoured.*MULTFLT in SCHEDULE is not honoured.*MYSTERY/);
});

test.each([
  [
    "EDITNNC\n 1 1 1 3 1 2 .5 /\n 1 1 2 3 1 1 .5 /\n/",
    /line \d+: EDITNNC has no effect between cell \(1, 1, 1\) and cell \(3, 1, 2\), which have no connection.* 1 more/,
  ],
  ["EDITNNCR\n 1 1 1 2 1 1 9 /\n/", /EDITNNCR has no effect .* neighbours/],
  [
    "EQUALS\n TRANX 9 2 2 1 1 1 1 /\n/",
    /TRANX has no effect between cell \(2, 1, 1\) and cell \(3, 1, 1\), which do not touch/,
  ],
])("%j names the connection that does not exist, and changes nothing", (edit, message) => {
  const { model, warnings } = parseText("A.DATA", thrown("", edit));
  expect(model).toEqual(readDeck(thrown("")));
  expect(warnings).toEqual([expect.stringMatching(message)]);
});

test("an edit of TRANZ that misses a pinch-out says so", () => {
  const { warnings } = parseText("A.DATA", thinLayer("MINPV\n 5 /\nPINCH\n/", "EQUALS\n TRANZ 0 /\n/"));
  expect(warnings.join()).toMatch(/TRANZ does not reach the connection of cell \(1, 1, 1\) and cell \(1, 1, 3\)/);
});

test.each([
  ["MULTIREG\n TRANX 3 1 M /\n/", 15],
  ["COPY\n TRANZ TRANX /\n/", 10],
  ["OPERATE\n TRANX 6* MULTA PORV 0.5 2 /\n/", 52],
  ["OPERATE\n TRANX 6* MULTIPLY PORO /\n/\nEQUALS\n PORO 0.3 /\n/", 0.5],
  ["COPYBOX\n PERMX 1 1 1 1 1 1 2 2 1 1 1 1 /\n/\nMULTIPLY\n PERMX 2 /\n/", 10],
])("%j gives TRANX = %f", (edit, value) => {
  expect(valueIn(networkOf(readDeck(thrown("MULTNUM\n 1 5*2 /", edit))), 0, 1)).toBeCloseTo(value, 4);
});

test.each([
  ["NNC\n1 1 1 3 1 1 5 /\n/", /line 16: NNC names cell \(3, 1, 1\), which a grid of 2x1x3 lacks/],
  ["NNC\n1 1 1 2 1 3 -5 /\n/", /line 16: NNC is -5/],
  ["EDIT\nADD\nTRANX -5 /\n/", /line 17: TRANX is -4.9\d+ in cell \(1, 1, 1\)/],
  ["PORO\n6*.1 /\nEDIT\nPORV\n5*1 -1 /", /line 18: PORV is -1 in cell \(2, 1, 3\)/],
  ["MULTREGT\n1 2 0 /\n/", /line 16: MULTREGT needs the regions of FLUXNUM/],
  ["OPERATE\nPERMX 6* SQRT PERMY /\n/", /line 16: OPERATE has the equation "SQRT"/],
  ["EDIT\nCOPY\nTRANX MULTX /\n/", /line 17: COPY needs "TRANX", which is computed only after/],
  ["MULTIPLY\nPERMX 0,5 /\n/", /line 16: MULTIPLY has "0,5". Write a decimal point/],
  ["NNC\n1 1 1 2 1 3 7,5 /\n/", /NNC has "7,5"/],
  ["RUNSPEC\nOIL\nFEILD\n", /line 17: FEILD is no keyword. Did you mean FIELD\?/],
  ["PINCH\n1* WIDE /", /item 2 of PINCH is "WIDE"/],
  ["FIELD\nFILEUNIT\nMETRIC /", /FILEUNIT is METRIC, but .* gives FIELD/],
])("%j is refused", (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test.each([
  ["MULTZZ\n6*0 /", /MULTZZ is no array that a simulator knows.*Did you mean MULTZ\?/],
  ["EQUALS\nTRANZZ 0 /\nTRANZZ 1 /\n/", /line 16: TRANZZ is no array.*Did you mean TRANZ\?/],
  ["COPY\nPERMX KV /\n/", /KV is no array that a simulator knows/],
  ["REGIONS\nSATNUM\n5*1 /", /SATNUM has 5 values, but a grid of 2x1x3 needs 6\. The array is left out/],
  ["PROPS\nMULTIPLY\nKRW 2 /\n/", /The property KRW is left as it was/],
])("%j is read with a warning", (text, message) => {
  expect(read(text).warnings).toEqual([expect.stringMatching(message)]);
});

test("commas may still part the items of a record", () => {
  for (const record of ["PERMX 2 1,1 1,1 1,1", "PERMX,2,1,1,1,1,1,1", "PERMX 2,1,1,1,1,1,1"]) {
    expect([...read(`MULTIPLY\n${record} /\n/`).model.permeability.xx]).toEqual([2, 2, 3, 4, 5, 6]);
  }
});

test("a layer that EQUALS leaves out takes the values of the one above", () => {
  const { model } = read("EQUALS\nPORO .1 4* 1 1 /\nPORO .2 4* 2 2 /\n/");
  expect([...model.porosity]).toEqual([0.1, 0.1, 0.2, 0.2, 0.2, 0.2]);
});

test("an imported file that is cut short, foreign or of another grid is refused by file and byte", () => {
  const whole = formatArrays([["PORO", "REAL", Array(6).fill(0.25)]]);
  const importing = (bytes) => read("IMPORT\n'p.bin' /", { include: (name) => ({ name, bytes }) });
  expect(importing(whole).model.porosity[5]).toBe(0.25);
  expect(() => importing(whole.subarray(0, 40))).toThrow(/p.bin, byte 40: the file ends in the middle of PORO/);
  expect(() => importing(file("", "PORO\n6*.25 /").bytes)).toThrow(/p.bin, byte 0: this is no binary file/);
  expect(() => importing(formatArrays([["PORO", "REAL", [0.25]]]))).toThrow(/p.bin, byte 0: PORO has 1 values/);
});
