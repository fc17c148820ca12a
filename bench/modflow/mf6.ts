// MODFLOW 6 itself, which PERMEA_MF6 names or the PATH leads to.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";

export const MF6 = process.env.PERMEA_MF6 ?? "mf6";

export function hasMf6(): boolean {
  return spawnSync(MF6, ["--version"]).status === 0;
}

/** Runs the simulation in a folder. Returns what MODFLOW printed if it failed. */
export function mf6Failure(folder: string): string | undefined {
  const { status, stdout, stderr } = spawnSync(MF6, [], { cwd: folder, encoding: "utf8", maxBuffer: 2 ** 28 });
  return status === 0 && stdout.includes("Normal termination") ? undefined : `${stdout.slice(-1200)}${stderr}`;
}

/** The heads of each saved step in a head file, with NaN where a cell is inactive or dry. */
export function savedHeads(path: string): Float64Array[] {
  const bytes = readFileSync(path);
  const steps: number[][] = [];
  for (let at = 0; at < bytes.length; ) {
    const [columns, rows, layer] = [40, 44, 48].map((offset) => bytes.readInt32LE(at + offset));
    if (layer === 1) steps.push([]);
    at += 52;
    for (let n = 0; n < columns * rows; n++, at += 8) steps[steps.length - 1].push(bytes.readDoubleLE(at));
  }
  return steps.map((heads) => Float64Array.from(heads, (head) => (Math.abs(head) === 1e30 ? Number.NaN : head)));
}

/** Each step's row of the file that BUDGETCSV names, by headings such as TOTAL_IN. */
export function savedBudgets(path: string): Record<string, number>[] {
  const [headings, ...rows] = readFileSync(path, "utf8")
    .trim()
    .split("\n")
    .map((line) => line.trim().split(","));
  return rows.map((row) => Object.fromEntries(headings.map((heading, n) => [heading, Number(row[n])])));
}
