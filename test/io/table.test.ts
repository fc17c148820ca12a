import { expect, test } from "vitest";
import { parseModel } from "../../src/index.ts";
import { file, parseText, sequence } from "./samples.ts";

const cells = [2, 1, 2];
const KX = [1.5, 20, 1300.25, 4];

test.each([
  ["one a line", "1.5\n20\n1300.25\n4"],
  ["wrapped, with tabs and CRLF", "1.5\t20\t1300.25\r\n4\r\n\r\n"],
  ["with old Macintosh line ends", "1.5\r20\r1300.25\r4\r"],
  ["with commas and spaces", "1.5, 20,\n1300.25 , 4,\n"],
  ["with semicolons and decimal commas", "1,5;20\n;\n1300,25;4\n"],
  ["with tabs and decimal commas", "1,5\t20\n1300,25\t4\n"],
  ["in one named column with decimal commas", "k\n1,5\n20\n1300,25\n4\n"],
  ["with both marks, where neither can mean thousands", "1,5;20\n1300.25;4\n"],
  ["quoted", '"1,5","20"\n"1300,25","4"\n'],
  ["under a title and comments", "Permeability in mD\n# note\n15D-1 20 # more\n-- end\n1300.25 4\n"],
  ["beside text and an index", ',rock,Perm X\n0,"sand, fine",1.5\n1,,20\n2,clay,1300.25\n3,clay,4\n'],
  ["beside text with spaces, between tabs", "rock\tkx\nfine sand\t1.5\na\t20\nb\t1300.25\nc\t4\n"],
  ["beside cell indices", "i j k permx\n1 1 1 1.5\n2 1 1 20\n1 1 2 1300.25\n2 1 2 4\n"],
  ["under NumPy's header", "# poro kx\n.1 1.5\n.1 20\n.1 1300.25\n.1 4\n"],
])("values %s are read", (_, text) => {
  expect([...parseText("k.txt", text, { cells }).model.permeability.xx]).toEqual(KX);
});

test("byte-order marks, UTF-16 and code pages make no difference", () => {
  const text = `Grès à gros grain\r\nkx\r\n${KX.join("\r\n")}`;
  const little = (words: string) => Buffer.from(words, "utf16le");
  const marked = `\ufeff${text}`;
  for (const bytes of [
    Buffer.from(marked),
    little(marked),
    little(text),
    little(marked).swap16(),
    Buffer.from(text, "latin1"),
  ]) {
    const { model, warnings } = parseModel([{ name: "k.csv", bytes }], { cells });
    expect([...model.permeability.xx]).toEqual(KX);
    expect(warnings[0]).toContain("Grès à gros grain");
  }
});

test("three times the cells are three fields in a row, unless they stand in three columns", () => {
  const inRow = parseText("k.dat", "1 2 3 4 5 6\n7 8 9 10 11 12", { cells });
  expect([...inRow.model.permeability.yy]).toEqual([5, 6, 7, 8]);
  const inColumns = parseText("k.csv", "1,2,3\n4,5,6\n7,8,9\n10,11,12", { cells });
  expect([...inColumns.model.permeability.yy]).toEqual([2, 5, 8, 11]);
  expect(inColumns.warnings[0]).toMatch(/kx, ky and kz/);
});

test("a header gives order, units and inactive cells, and unused columns are named", () => {
  const text = "Porosity (%);Kz [mD];kx_mD;ky;kxy;actnum;zone\n25;1;2;3;-0,5;1;A\n-999;-999;-999;0;0;0;B";
  const { model, warnings } = parseText("k.csv", text, { cells: [2] });
  const { xx, yy, zz, xy } = model.permeability;
  expect([xx[0], yy[0], zz[0], xy?.[0], model.porosity?.[0], model.unit]).toEqual([2, 3, 1, -0.5, 0.25, "mD"]);
  expect(model.active).toEqual(Uint8Array.of(1, 0));
  expect(warnings[0]).toContain('"zone"');
});

test.each([
  ["1 2 3", [4], /k.csv: the file has 3 values, but a grid of 4x1x1 needs 4, or 12/],
  ["1\n2\n3x\n4", [4], /k.csv, line 3: "3x" is not a number/],
  ["1\nNaN\n3\n4", [4], /line 2: "NaN" is not a number/],
  ["kx,ky\n#DIV/0!,1\n2,3", [2], /line 2: "#DIV\/0!" is not a number/],
  ["1,2,3\n,5,6", [2], /Rows differ in length at line 2/],
  ["1\n2-3\n4", [4], /line 2: "2-3" is not a number/],
  ["1 2 -3 4", [2, 2], /k.csv: permeability is -3 in cell \(1, 2, 1\)/],
  ["1 1e999", [2], /is Infinity in cell \(2, 1, 1\)/],
  ["1,2\n3,,4", [4], /line 2: column 2 is empty/],
  ["kx,ky\n1,2\n,4", [2], /line 3: column 1 is empty/],
  ["kx,ky\n1,5,2\n3,4", [2], /line 2: the row has more values/],
  ["kx,permx\n1,2", [1], /repeats an earlier one/],
  ["kx (cm2)\n1", [1], /unit of column "kx \(cm2\)"/],
  ["kx,ky,kxy\n1,1,0\n1,1,2", [2], /k.csv: .*cell \(2, 1, 1\) is not positive semidefinite/],
  ["1,5\n2,5", [2], /decimal marks/],
  ["1,250\t3\n4\t5", [4], /line 1: .*decimals or thousands/],
  ["1,5;1.250", [2], /decimals or thousands/],
  ["1 2\n3 4\n5 6\n7 8", [4, 2], /matrix of 4 rows and 2 columns.*--cells 2x4/],
  ["1,2,3\n4,5,6\n7,8,9", [3], /header line kx,ky,kz/],
  ["x,y,value\n1,1,5\n2,1,6", [2], /line 1: the column names/],
  ["x,y,k\n1,1,5\n1,2,6\n2,1,7\n1,2,8", [2, 2], /line 5: the row has the position of line 3/],
  ["ncols 2\nnrows 1\nNODATA_value 0\n1 0", [2], /ESRI/],
  ["log10(k)\n1\n2", [2], /logarithms/],
  ["1 2\n3 4\n5 6", undefined, /no cell counts.*--cells 2x3/],
  ["\n \n", [1], /no values/],
  ["1 2 3", [1e5, 1e5], /k.csv.*too large for memory/],
])("%j on %j is refused", (text, counts, message) => {
  expect(() => parseText("k.csv", text, { cells: counts })).toThrow(message);
});

test("one enormous line is read", () => {
  const values = sequence(60_000, 0.5);
  const { model } = parseText("k.txt", values.join(" "), { cells: [20, 30, 100] });
  expect(model.permeability.xx.every((value, cell) => value === values[cell])).toBe(true);
});

test("files with no header take their roles from their order", () => {
  const [a, b, c, d] = ["1 2", "0.3 0.4", "5 6", "0.1 0.2"].map((text, i) => file(`${i}.txt`, text));
  const options = { cells: [2], cellSize: [5] };
  const two = parseModel([a, b], options);
  expect([...(two.model.porosity ?? [])]).toEqual([0.3, 0.4]);
  expect(two.warnings).toEqual([expect.stringMatching(/1.txt as porosity/)]);
  expect(parseModel([a], { ...options, porosity: b })).toEqual({ model: two.model, warnings: [] });
  const { permeability, porosity } = parseModel([a, b, c, d], options).model;
  expect([permeability.xx[0], permeability.yy[0], permeability.zz[0], porosity?.[0]]).toEqual([1, 0.3, 5, 0.1]);
  expect(() => parseModel([a, c], options)).toThrow(/2.txt: porosity \(as this file follows/);
  expect(() => parseModel([a, b], { ...options, porosity: d })).toThrow(/cannot tell/);
  expect(() => parseModel([b, file("k.csv", "k\n1\n2")], options)).toThrow(/cannot tell/);
});

test("one cell size serves for all axes, and two do not serve for three", () => {
  const read = (cellSize: number[]) => parseText("k.txt", "1 2 3 4", { cells, cellSize }).model.grid;
  expect(read([5]).spacing.map((widths) => widths[0])).toEqual([5, 5, 5]);
  expect(() => read([5, 6])).toThrow(/leaves an axis out/);
});
