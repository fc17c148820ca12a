import fc from "fast-check";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { InputError, parseModel, parsePoints, parseSheet } from "../../src/index.ts";
import { workbook } from "./workbooks.ts";

const WELLS = [
  ["well", "x", "y", "k (mD)"],
  ["0512345678", 100, 150, 1.125],
  ["#2", 800, 250, "340,5"],
];
const NOTES = [["Survey of the north field"], ["Year", 2021]];
const read = async (bytes: Uint8Array, sheet?: string | number, name = "w.xlsx") =>
  parsePoints(await parseSheet({ name, bytes }, sheet));

test("the sheet with the table is read, wherever the table lies in it, with names as text", async () => {
  const Wells = [["Core plugs"], [], ...WELLS.map((row) => [undefined, ...row])];
  const { names, columns, texts, lines } = await read(workbook({ Notes: NOTES, Wells }), undefined, "unnamed");
  expect(names.slice(1)).toEqual(WELLS[0]);
  expect([texts[1], [...columns[4]], [...lines]]).toEqual([
    ["0512345678", "#2"],
    [1.125, 340.5],
    [4, 5],
  ]);
});

test("of two tables one must be chosen, by name before number", async () => {
  const bytes = workbook({
    North: WELLS,
    " 1": [
      ["x", "k"],
      [1, 2],
      [3, 4],
    ],
  });
  await expect(read(bytes)).rejects.toThrow(/sheets "North", " 1" hold tables. Choose one with --sheet/);
  const widths = await Promise.all(["north", 2, "1"].map(async (sheet) => (await read(bytes, sheet)).names.length));
  expect(widths).toEqual([4, 2, 2]);
});

test("a date is text, a formula its saved value, and an error a missing value", async () => {
  const titles = ["date", "x", "k"].map((name, n) => `<c r="${"ABC"[n]}1" t="str"><v>${name}</v></c>`).join("");
  const row = '<c r="A2" s="1"><v>44256</v></c><c r="B2"><f>2*3</f><v>6</v></c><c r="C2" t="e"><v>#DIV/0!</v></c>';
  const { texts, columns } = await read(workbook({ A: `<row r="1">${titles}</row><row r="2">${row}</row>` }));
  expect([texts[0], columns[1][0], columns[2][0]]).toEqual([["2021-03-01"], 6, Number.NaN]);
});

test("a sheet of cells, or a bare matrix, is a model", async () => {
  const k = async (rows) => {
    const file = await parseSheet({ name: "k.xlsx", bytes: workbook({ A: rows }) });
    return [...parseModel([file], { cells: [2, 2] }).model.permeability.xx];
  };
  expect(
    await k([
      ["j", "i", "PERMX"],
      [2, 2, 4],
      [2, 1, 3],
      [1, 1, 1],
      [1, 2, 2],
    ]),
  ).toEqual([1, 2, 3, 4]);
  expect(
    await k([
      [1, 2],
      [3, 4],
    ]),
  ).toEqual([1, 2, 3, 4]);
});

test("what cannot be read is named for what it is", async () => {
  const bytes = workbook({ A: WELLS });
  expect(() => parsePoints({ name: "w", bytes })).toThrow(/Excel workbook/);
  expect(() => parseModel([{ name: "w", bytes }])).toThrow(/Excel workbook/);
  await expect(read(bytes.subarray(0, 300))).rejects.toThrow(/damaged or cut short/);
  await expect(read(Uint8Array.of(0xd0, 0xcf, 0x11, 0xe0, 0))).rejects.toThrow(/old .xls format, or with a password/);
  await expect(read(zipSync({ "content.xml": Uint8Array.of(1) }))).rejects.toThrow(/Save it as .xlsx/);
});

test("a workbook that states too large a size is refused from its directory alone", async () => {
  const bytes = Buffer.from(zipSync({ "xl/workbook.xml": new Uint8Array(10) }, { level: 0 }));
  bytes.writeUInt32LE(2 ** 31, bytes.lastIndexOf("PK\x01\x02") + 24);
  await expect(read(bytes)).rejects.toThrow(/would unpack to 2048 MiB, and the limit is 256 MiB/);
});

test("a value in the far corner is refused, while an empty cell there is harmless", async () => {
  const sheet = (corner: string) =>
    workbook({ A: `<row r="1"><c r="A1"><v>1</v></c></row><row r="99999">${corner}</row>` });
  await expect(read(sheet('<c r="XFD99999"><v>1</v></c>'))).rejects.toThrow(/span 1638383616 cells.*stray cell/);
  expect((await read(sheet('<c r="XFD99999" s="1"/>'))).columns).toEqual([Float64Array.of(1)]);
});

test("a workbook with a changed byte gives a table or an InputError", async () => {
  const bytes = workbook({ Notes: NOTES, Wells: WELLS });
  const property = fc.asyncProperty(fc.nat(bytes.length - 1), fc.nat(255), async (at, byte) => {
    const outcome = await read(bytes.with(at, byte)).catch((error) => error);
    if (outcome instanceof Error) expect(outcome).toBeInstanceOf(InputError);
    else expect([...outcome.columns[3]]).toEqual([1.125, 340.5]);
  });
  await fc.assert(property, { seed: 3, numRuns: 300 });
});
