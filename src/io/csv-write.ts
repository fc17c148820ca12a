export type CsvCell = string | number | undefined;

// A spreadsheet runs text that starts like a formula, unless an apostrophe comes first. One that splits rows at
// semicolons or tabs does not see our quotes, and starts a new cell after each of those and each line end.
const FORMULA_START = /^(?=[\t\r\n])|(?<=^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])/g;

function formatCell(cell: CsvCell): string {
  if (typeof cell !== "string") return String(cell ?? "");
  const text = cell.replace(FORMULA_START, "'");
  // Unquoted, text that starts like a comment would switch its row off.
  return /[",;\t\r\n]|^[ #%]| $/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function formatCsvRow(row: readonly CsvCell[]): string {
  return row.map(formatCell).join(",");
}

/** Rows as CSV, quoted as in RFC 4180. Numbers keep every digit, and an undefined cell is empty. */
export function formatCsv(rows: Iterable<readonly CsvCell[]>): string {
  return Array.from(rows, (row) => `${formatCsvRow(row)}\n`).join("");
}
