import { gzip, isGzipName } from "../io/gzip.ts";
import { formatPoints, type Points, parsePoints } from "../io/points.ts";
import type { TableOptions } from "../io/table/reading.ts";
import type { Table } from "../io/table/table.ts";
import { withSheets } from "../io/table/workbook.ts";
import { unknownOptions } from "../model/option-keys.ts";
import { writeFileAtomically } from "./files.ts";
import { readModelFile } from "./models.ts";

/** Reads a table from CSV, a workbook, GSLIB or SGeMS. Throws an InputError that names the file and the line. */
export async function readPoints(path: string, options: Omit<TableOptions, "onTable"> = {}): Promise<Table> {
  const [file] = await withSheets([await readModelFile(path)], options?.sheet);
  const table = parsePoints(file, { decimal: options?.decimal });
  table.warnings.push(...unknownOptions("readPoints", options, { sheet: true, decimal: true }));
  return table;
}

/** Writes CSV or GSLIB, by the extension, whole or not at all. */
export async function writePoints(path: string, points: Points): Promise<void> {
  const bytes = formatPoints(points, path);
  await writeFileAtomically(path, isGzipName(path) ? gzip(bytes) : bytes);
}
