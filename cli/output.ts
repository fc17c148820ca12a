import type { Findings } from "../src/plot/report.ts";
import type { CommonArguments } from "./command.ts";
import { clearProgress } from "./progress.ts";
import { withTables } from "./tables-read.ts";

// Control characters other than a newline, and the marks that reorder text.
const UNPRINTABLE = /(?!\n)[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

/** Escapes whatever in a user's file or file name could drive the terminal. The escapes are valid JSON. */
function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** Writes to standard error. */
export function printMessage(message: string): void {
  clearProgress();
  process.stderr.write(`${printable(message)}\n`);
}

const printed = new Set<string>();

/** Writes to standard error each warning that has not been shown yet. */
export function printWarnings(warnings: readonly string[]): void {
  for (const warning of warnings) {
    if (!printed.has(warning)) printMessage(`warning: ${warning}`);
    printed.add(warning);
  }
}

export interface Outcome {
  readonly json: object;
  /** Paragraphs. */
  readonly text: readonly string[];
  readonly warnings?: readonly string[];
  /** Called only under --report. */
  readonly findings?: () => Promise<Findings>;
}

/** Prints `json` with every warning of this run under --json, and otherwise `text`. Then writes any report. */
export async function printResult(argv: CommonArguments, given: Outcome): Promise<void> {
  const outcome = withTables(given);
  printWarnings(outcome.warnings ?? []);
  clearProgress();
  const [warnings, text] = [[...printed], outcome.text.join("\n\n")];
  process.stdout.write(`${printable(argv.json ? JSON.stringify({ ...outcome.json, warnings }, null, 2) : text)}\n`);
  if (argv.report === undefined || !outcome.findings) return;
  const { writeReport } = await import("./report.ts");
  await writeReport(argv.report, await outcome.findings(), { output: text, warnings });
  printMessage(`Report: ${argv.report}`);
}

/** A number to `digits` significant digits, without trailing zeros; "-" for one that is not known. */
export function formatNumber(value: number | null | undefined, digits = 6): string {
  if (value === null || value === undefined) return "-";
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-4 || size >= 10 ** Math.max(digits, 6)) ? rounded.toExponential() : String(rounded);
}

/** Coarse over fine to three digits; null if the fine value is 0. */
export function rateRatio(coarse: number, fine: number): number | null {
  return fine === 0 ? null : Number((coarse / fine).toPrecision(3));
}

export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** "Permeability (mD)", or "Permeability (unit not given)". */
export function withUnit(label: string, unit: string | undefined): string {
  return `${label} (${unit ?? "unit not given"})`;
}

export type TableCell = string | number | null | undefined;

/** Aligns rows in columns. A column that holds a number is set to the right, any other to the left. */
export function formatTable(rows: readonly (readonly TableCell[])[]): string {
  const texts = rows.map((row) => row.map((cell) => (typeof cell === "string" ? printable(cell) : formatNumber(cell))));
  const columns = Array.from({ length: Math.max(0, ...rows.map((row) => row.length)) }, (_, column) => ({
    width: Math.max(...texts.map((row) => row[column]?.length ?? 0)),
    numeric: rows.some((row) => typeof row[column] === "number"),
  }));
  const pad = (text: string, column: number): string =>
    columns[column].numeric ? text.padStart(columns[column].width) : text.padEnd(columns[column].width);
  return texts.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}
