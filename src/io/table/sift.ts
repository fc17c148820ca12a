// Tells rows of data from totals, notes and rows that are switched off.
import { quote } from "../text.ts";
import { type LeftOut, leftOutAt, nameLines } from "./reading.ts";
import type { Oddity, Rows } from "./rows.ts";

export interface Sifted {
  /** The rows of data, or undefined if all are. */
  readonly kept?: Int32Array;
  readonly leftOut: LeftOut[];
  readonly warnings: string[];
}

const REASONS: Readonly<Record<Oddity["kind"], string>> = {
  hash: "commented out",
  note: "text with no numbers",
  header: "the header again",
  total: "a total or a statistic",
  statistic: "a total or a statistic",
};

const isNumberAt = ({ values }: Rows, row: number, column: number): boolean => !Number.isNaN(values[column][row]);

/**
 * Whether # and a digit, at the start of a line, begin a name. They do among names such as A-1. Among names such as 1
 * and 3, or before a coordinate, the # switches a row off.
 */
function hashBeginsNames(rows: Rows, plain: readonly number[], firstMayBeText: boolean): boolean {
  if (plain.length === 0) return firstMayBeText;
  return plain.some((row) => rows.words[0]?.[row] && !/^\d/.test(rows.text(row, 0)));
}

/** Decides for each odd row whether it holds data all the same. */
function judge(rows: Rows, firstMayBeText: boolean): (row: number, oddity: Oddity) => boolean {
  const { oddities, count } = rows;
  const plain: number[] = [];
  for (let row = 0; row < count; row++) if (!oddities.has(row)) plain.push(row);
  const numeric = rows.values.map(
    (_, column) => plain.length > 0 && plain.every((row) => isNumberAt(rows, row, column)),
  );
  const named = hashBeginsNames(rows, plain, firstMayBeText);
  const uses = new Map<string, number>();
  let lastData = plain.at(-1) ?? -1;
  for (const [row, oddity] of oddities) {
    if ("label" in oddity) uses.set(oddity.label, (uses.get(oddity.label) ?? 0) + 1);
    else if (oddity.kind === "hash") lastData = Math.max(lastData, row);
  }
  return (row, oddity) => {
    if (oddity.kind === "hash") return named && numeric.every((is, column) => !is || isNumberAt(rows, row, column));
    if (!("label" in oddity) || numeric[oddity.column] || oddity.label.startsWith("sub")) return false;
    // A label that recurs is a category, such as the "mean" of several tests. A well amid others may be called Max.
    return uses.get(oddity.label) !== 1 || (oddity.kind === "statistic" && row < lastData);
  };
}

/** `firstMayBeText` is false if the title of the first column says that it holds numbers. */
export function sift(rows: Rows, file: string, firstMayBeText: boolean): Sifted {
  const dropped = new Map<string, number[]>([[REASONS.hash, [...rows.switchedOff]]]);
  const warnings: string[] = [];
  let kept: Int32Array | undefined;
  if (rows.oddities.size > 0) {
    const holdsData = judge(rows, firstMayBeText);
    const totals: number[] = [];
    kept = Int32Array.from({ length: rows.count }, (_, row) => row).filter((row) => {
      const oddity = rows.oddities.get(row);
      if (!oddity) return true;
      if (holdsData(row, oddity)) {
        if (oddity.kind === "total" && oddity.column === 0) totals.push(rows.lines[row]);
        return true;
      }
      const reason = REASONS[oddity.kind];
      if (!dropped.get(reason)?.push(rows.lines[row])) dropped.set(reason, [rows.lines[row]]);
      return false;
    });
    if (totals.length > 0) warnings.push(`${file}, ${nameLines(totals)}: read as data, though labelled as totals.`);
  }
  const leftOut: LeftOut[] = [];
  for (const [reason, lines] of dropped) {
    if (lines.length === 0) continue;
    lines.sort((a, b) => a - b);
    leftOut.push(leftOutAt(reason, lines));
    warnings.push(`${file}, ${nameLines(lines)}: ${explain(rows, reason, lines[0])}`);
  }
  return { kept, leftOut, warnings };
}

function explain(rows: Rows, reason: string, line: number): string {
  if (reason === REASONS.hash) {
    return "left out as a comment, though it looks like a row. If # begins a name, put the name in quotation marks.";
  }
  const row = rows.lines.indexOf(line);
  const column = rows.words.findIndex((flags) => flags?.[row]);
  return `left out as ${reason}${column < 0 ? "" : ` (${quote(rows.text(row, column))})`}.`;
}
