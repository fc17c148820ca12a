// Every limit of size and nesting. The table in docs/limits.md is made from this one.

const KIB = 2 ** 10;
const MIB = 2 ** 20;
const GIB = 2 ** 30;

/** What a limit applies to, what it counts, and the most that is taken. A key that ends in `Bytes` counts bytes. */
export const LIMIT_TABLE = {
  fileBytes: ["Any file", "Size, once unpacked", 2 * GIB],
  cells: ["Any model", "Cells", 250_000_000],
  // Products of several lengths must stay far below the largest number.
  length: ["Any model", "A cell size or a coordinate of a corner", 1e50],
  wordBytes: ["Any text file", "One word or number", 64 * KIB],
  // Files that each include the next twice would otherwise be read without end.
  includes: ["An Eclipse deck", "Files included in all", 10_000],
  includeDepth: ["An Eclipse deck", "Levels of `INCLUDE`", 50],
  recordItems: ["An Eclipse deck", "Items in one record of a table or the schedule", 100_000],
  gslibRealizations: ["A GSLIB grid", "Realizations", 10_000],
  titleLines: ["A table", "Lines of text above the first row, comments apart", 50],
  headerBytes: ["A table", "A line of the header, or a field of text", 64 * KIB],
  // As in Excel.
  columns: ["A table", "Columns", 16_384],
  tableValues: ["A table", "Rows times columns", 250_000_000],
  workbookBytes: ["A workbook", "XML, once unpacked", 256 * MIB],
  workbookRows: ["A workbook", "Rows of a sheet, as in Excel", 1_048_576],
  workbookCells: ["A workbook", "Cells from A1 to the last in use, over all sheets", 20_000_000],
  documentBytes: ["YAML and JSON", "Size", 16 * MIB],
  documentValues: ["YAML and JSON", "Keys and values, with aliases written out", 5_000_000],
  nesting: ["YAML, JSON, XML and formulas", "Levels of nesting", 100],
  // Keeps the cost of each cell in bounds.
  formulaLength: ["A formula", "Characters", 2000],
  timeSteps: ["A case, or a MODFLOW period", "Time steps", 1_000_000],
  pathlines: ["A case", "Pathlines", 100_000],
  pathPoints: ["A case", "Points of all pathlines", 20_000_000],
  tracerValues: ["Flow diagnostics", "Cells times inlets and outlets, for the tracers to be kept", 100_000_000],
  sweeps: ["A case", "Sweeps of `multilevel.smooth`", 1000],
  realizations: ["A study", "Realizations", 1_000_000],
  facies: ["A pattern", "Facies", 256],
  neighbours: ["A sequential simulation", "Neighbours", 256],
  pairs: ["A variogram", "Pairs of points", 1e11],
  lags: ["A variogram", "Lag classes", 1000],
  directions: ["A variogram", "Directions", 180],
  // About 2 GiB of text, which is the most that can be read again.
  krigedRows: ["A kriged grid, written as a table", "Cells", 20_000_000],
  pixels: ["A PNG picture", "Pixels", 100_000_000],
  kernelBytes: ["One solve or random field", "Kernel memory", 4 * GIB],
} as const satisfies Record<string, readonly [of: string, what: string, most: number]>;

export const LIMITS = Object.fromEntries(Object.entries(LIMIT_TABLE).map(([key, [, , most]]) => [key, most])) as {
  readonly [Key in keyof typeof LIMIT_TABLE]: number;
};

/** A size to three digits, as in "2 GiB". */
export function formatBytes(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return `${Number((bytes / 1024 ** power).toPrecision(3))} ${["bytes", "KiB", "MiB", "GiB"][power]}`;
}
