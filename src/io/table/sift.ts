// Tells rows of data from totals, notes and rows that are switched off.
import { quote } from "../text.ts";
import { nameColumns } from "./columns.ts";
import { positionOf } from "./positions.ts";
import { type LeftOut, leftOutAt, nameLines } from "./reading.ts";
import type { Oddity, Rows } from "./rows.ts";
import { PlacedRows } from "./statistics.ts";
import type { Summary } from "./summaries.ts";
import { isLabel } from "./titles.ts";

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
  doubtful: "a total or a statistic",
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

/** Decides for each odd row, in their order, whether it holds data all the same. */
function judge(rows: Rows, names: readonly string[]): (row: number, oddity: Oddity) => boolean {
  const { oddities, count } = rows;
  const plain: number[] = [];
  const uses = new Map<string, number>();
  let lastData = -1;
  let lastSummary = -2;
  for (let row = 0; row < count; row++) {
    const oddity = oddities.get(row);
    const isPlain = !oddity || (oddity.kind === "doubtful" && lastSummary < row - 1);
    if (isPlain) plain.push(row);
    if (isPlain || oddity.kind === "hash") lastData = row;
    else if ("label" in oddity) {
      uses.set(oddity.label, (uses.get(oddity.label) ?? 0) + 1);
      lastSummary = row;
    }
  }
  const numeric = names.map((_, column) => plain.length > 0 && plain.every((row) => isNumberAt(rows, row, column)));
  const isComplete = (row: number): boolean => numeric.every((is, column) => !is || isNumberAt(rows, row, column));
  const [first] = nameColumns(names);
  const named = hashBeginsNames(rows, plain, first.role === undefined && !positionOf(first.title));
  const holdsRemarks = names.map((name, column) => !isLabel(name) && numeric.slice(0, column).includes(true));
  const hashed = [...oddities].flatMap(([row, { kind }]) => (kind === "hash" ? [row] : []));
  const placed = new PlacedRows(rows, names, hashed.length > 0 ? [plain, [...plain, ...hashed]] : [plain]);
  let lastDropped = -2;
  const holdsData = (row: number, summary: Summary): boolean => {
    const { kind, label, column } = summary;
    if (kind === "doubtful") return lastDropped < row - 1;
    if (numeric[column] || /^sub[- ]?total/.test(label)) return false;
    // A label that recurs is a category, such as the "mean" of several tests.
    if (uses.get(label) !== 1 || (holdsRemarks[column] && isComplete(row))) return true;
    if (placed.has(row)) return placed.isWell(row, summary);
    // A well amid others may be called Max.
    return kind === "statistic" && row < lastData && lastDropped < row - 1;
  };
  return (row, oddity) => {
    if (!("label" in oddity)) return oddity.kind === "hash" && named && isComplete(row);
    if (holdsData(row, oddity)) return true;
    lastDropped = row;
    return false;
  };
}

export function sift(rows: Rows, file: string, names: readonly string[]): Sifted {
  const dropped = new Map<string, number[]>([[REASONS.hash, [...rows.switchedOff]]]);
  const warnings: string[] = [];
  let kept: Int32Array | undefined;
  if (rows.oddities.size > 0) {
    const holdsData = judge(rows, names);
    const totals: number[] = [];
    kept = Int32Array.from({ length: rows.count }, (_, row) => row).filter((row) => {
      const oddity = rows.oddities.get(row);
      if (!oddity) return true;
      if (holdsData(row, oddity)) {
        if (
          "label" in oddity &&
          oddity.kind !== "doubtful" &&
          (oddity.column === 0 || isLabel(names[oddity.column] ?? ""))
        )
          totals.push(rows.lines[row]);
        return true;
      }
      const reason = REASONS[oddity.kind];
      if (!dropped.get(reason)?.push(rows.lines[row])) dropped.set(reason, [rows.lines[row]]);
      return false;
    });
    if (totals.length > 0)
      warnings.push(`${file}, ${nameLines(totals)}: read as data, though labelled as totals or statistics.`);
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
