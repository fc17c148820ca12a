// The public simulations of mf6-features, against the heads and inflows that MODFLOW 6 gave.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseNpy } from "../../src/io/npy/array.ts";
import { runModflow } from "../../src/node/index.ts";

export interface Difference {
  /** The largest difference of a head, over the range of heads. Infinite if other cells are dry. */
  readonly head: number;
  /** Of the total inflow, as a share. */
  readonly inflow: number;
}

/** With `floats`, nothing fixes the heads, and they are compared about their means. */
export function headDifference(ours: Float64Array, theirs: Float64Array, floats = false): number {
  const wet = theirs.filter((head) => !Number.isNaN(head)).sort();
  const range = wet[wet.length - 1] - wet[0] || 1;
  const shift = floats ? theirs.reduce((sum, head, cell) => sum + head - ours[cell], 0) / theirs.length : 0;
  return theirs.reduce((worst, head, cell) => {
    if (Number.isNaN(head) || Number.isNaN(ours[cell]))
      return Number.isNaN(head) && Number.isNaN(ours[cell]) ? worst : Infinity;
    return Math.max(worst, Math.abs(ours[cell] + shift - head) / range);
  }, 0);
}

/** The folder of each simulation under `root`, with its total inflow in the last step. */
export function publicSimulations(root: string): [name: string, inflow: number][] {
  const rowsOf = (file: string, separator: string): string[][] =>
    readFileSync(join(root, file), "utf8")
      .trim()
      .split("\n")
      .map((line) => line.split(separator).map((word) => word.trim()));
  const main = rowsOf("README.md", "|").filter((row) => row[2] === "head");
  return [
    ...main.map((row): [string, number] => [row[1].replaceAll("`", ""), Number(row[9])]),
    ...rowsOf("more/index.csv", ",")
      .slice(1)
      .map((row): [string, number] => [`more/${row[0]}`, Number(row[2])]),
  ];
}

export async function differenceFromPublished(root: string, name: string, inflow: number): Promise<Difference> {
  const { head, budget } = await runModflow(join(root, name, "mfsim.nam"), { threads: 1 });
  const bytes = readFileSync(join(root, name, "expected", "head.npy"));
  const { values } = parseNpy({ name, bytes }, (length) => new Float64Array(length));
  return { head: headDifference(head, values, name.includes("whirl")), inflow: Math.abs(budget.in / inflow - 1) };
}
