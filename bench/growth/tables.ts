// How time and memory grow with the size of a table: in reading it, in its variogram and in kriging.
import { strToU8, zipSync } from "fflate";
import { scratchPath } from "../harness.ts";
import { growthOf, stored } from "./growth.ts";

/** So few rows that the command's time and memory are those of starting. */
const FEW = 100;
/** The mean distance between wells, whatever their number. */
const SPACING = 10;

/** Rows of a name, x, y and k. The places are those of an additive sequence, which fills a square evenly. */
function wells(count: number): (string | number)[][] {
  const side = SPACING * Math.sqrt(count);
  return Array.from({ length: count }, (_, n) => {
    const [x, y] = [0.7548776662, 0.569840291].map((step) => side * ((n * step) % 1));
    const k = Math.exp(Math.sin((9 * x) / side) + Math.cos((7 * y) / side) + Math.sin(n * n));
    return [`W-${n}`, ...[x, y, k].map((value) => Number(value.toFixed(4)))];
  });
}

const HEADER = ["well", "x (m)", "y (m)", "k (mD)"];
const csv = (count: number): string => stored(`wells-${count}.csv`, () => [HEADER, ...wells(count)].join("\n"));

/** 100 cells along x, with y running fastest and decimal commas. */
function cellList(count: number): string {
  const ny = count / 100;
  const row = (_: unknown, n: number): string => `${Math.floor(n / ny) + 1};${(n % ny) + 1};${(n % 97) + 1},25`;
  return stored(`cells-${count}.csv`, () => ["i;j;perm", ...Array.from({ length: count }, row)].join("\n"));
}

function workbook(count: number): Uint8Array {
  const main = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
  const relation = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  const cell = (value: string | number, at: string): string =>
    typeof value === "number"
      ? `<c r="${at}"><v>${value}</v></c>`
      : `<c r="${at}" t="inlineStr"><is><t>${value}</t></is></c>`;
  const rows = [HEADER, ...wells(count)].map(
    (row, n) => `<row r="${n + 1}">${row.map((value, column) => cell(value, "ABCD"[column] + (n + 1))).join("")}</row>`,
  );
  return zipSync({
    "xl/workbook.xml": strToU8(
      `<workbook ${main} xmlns:r="${relation}"><sheets><sheet name="A" sheetId="1" r:id="a"/></sheets></workbook>`,
    ),
    "xl/_rels/workbook.xml.rels": strToU8(
      `<Relationships><Relationship Id="a" Type="${relation}/worksheet" Target="worksheets/a.xml"/></Relationships>`,
    ),
    "xl/worksheets/a.xml": strToU8(`<worksheet ${main}><sheetData>${rows.join("")}</sheetData></worksheet>`),
  });
}

/** About one cell for each well. */
function kriging(count: number, ...more: string[]): string[] {
  const side = Math.round(Math.sqrt(count));
  const grid = ["--cells", `${side}x${side}`, "--cell-size", `${SPACING}x${SPACING}`];
  return ["krige", csv(count), ...grid, "-o", scratchPath("kriged.csv"), ...more];
}

const covariance = (): string => stored("covariance.yaml", () => "lengthScale: 50\nlogVariance: 1\nnugget: 0.3\n");

/** The work, the smaller number of rows, and the command for any number. */
const WORKS: readonly (readonly [string, number, (count: number) => string[]])[] = [
  ["Wells in CSV", 1e5, (count) => ["info", csv(count)]],
  ["Cells in another order", 2e5, (count) => ["info", cellList(count), "--cells", `100x${count / 100}`]],
  ["Wells in a workbook", 2e4, (count) => ["info", stored(`wells-${count}.xlsx`, () => workbook(count))]],
  ["Variogram, default cutoff", 1e4, (count) => ["variogram", csv(count)]],
  ["Variogram, 80 wells within the cutoff", 5e4, (count) => ["variogram", csv(count), "--cutoff", `${5 * SPACING}`]],
  ["Kriging, a cell for each well", 2e4, (count) => kriging(count, "--parameters", covariance())],
  ["The same with a fit", 1e4, (count) => kriging(count)],
];

export const tables = growthOf(
  WORKS.map(([name, size, command]) => ({ name, unit: "rows", least: FEW, size, command })),
);
