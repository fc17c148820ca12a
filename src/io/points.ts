// Tables of named columns, such as wells and sites: CSV, GSLIB and SGeMS.

import { InputError } from "../model/errors.ts";
import { LIMITS } from "../model/limits.ts";
import { formatCsvRow } from "./csv-write.ts";
import type { ModelFile } from "./draft.ts";
import { readHeader } from "./gslib/header.ts";
import { formatGslib } from "./gslib/index.ts";
import { gunzip, isGzip } from "./gzip.ts";
import { encodeLines } from "./model-columns.ts";
import { findLayout } from "./table/layout.ts";
import type { TableOptions } from "./table/reading.ts";
import { demandNumbers, readRecords } from "./table/records.ts";
import { type Points, type Table, tableOf } from "./table/table.ts";
import { unwrapRows } from "./table/unwrap.ts";
import { isWorkbook, workbookNotRead } from "./table/workbook.ts";
import { decodeText, quote } from "./text.ts";

export type { Points };

/**
 * Reads a table, which may be gzipped. For a workbook call `parseSheet` first. Throws an InputError that names the line.
 */
export function parsePoints({ name, bytes: stored }: ModelFile, options: Pick<TableOptions, "decimal"> = {}): Table {
  const bytes = isGzip(stored) ? gunzip(name, stored) : stored;
  if (bytes.length === 0) throw new InputError(`${name}: the file is empty. Check that it was saved whole.`);
  if (isWorkbook({ name, bytes })) throw workbookNotRead(name);
  const file = { name, bytes: decodeText(name, bytes) };
  const gslib = readHeader(file);
  const layout = gslib ? undefined : findLayout(unwrapRows(file));
  const body = gslib ?? layout;
  if (!body) {
    throw new InputError(
      `${name}: there are no rows of numbers. Give CSV or a workbook with a name above each column, and at most ` +
        `${LIMITS.titleLines} lines of text above that, or give GSLIB.`,
    );
  }
  const records = readRecords(body, (length) => new Float64Array(length), options?.decimal);
  if (gslib) for (const column of records.names.keys()) demandNumbers(records, column);
  const table = tableOf(records);
  return { ...table, warnings: [...(layout?.warnings ?? []), ...table.warnings] };
}

/** Whether a file of this name holds numbers alone. */
function isGslibName(fileName: string): boolean {
  return /\.(gslib|sgems|geoeas|dat)(\.gz)?$/i.test(fileName);
}

/** A warning, if a file of this name cannot hold some of the table's text. */
export function textLost({ names, texts }: Points, fileName: string): string[] {
  const lost = names.filter((_, column) => texts?.[column]).map(quote);
  if (!isGslibName(fileName) || lost.length === 0) return [];
  return [`${fileName}: GSLIB holds numbers alone, so the text of ${lost.join(", ")} is lost. CSV keeps it.`];
}

/** CSV or GSLIB, by the extension of the name. GSLIB has missing values in place of text. */
export function formatPoints({ names, columns, texts }: Points, fileName: string): Uint8Array {
  if (isGslibName(fileName)) {
    return formatGslib(
      "points",
      names.map((name, i) => ({ name, values: columns[i] })),
    );
  }
  if (!/\.csv(\.gz)?$/i.test(fileName)) {
    throw new InputError(
      `Cannot write ${fileName}: with no cell counts the rows are points. Use .csv or .gslib, or give --cells.`,
    );
  }
  const row = (n: number): string =>
    formatCsvRow(columns.map((values, i) => texts?.[i]?.[n] ?? (Number.isNaN(values[n]) ? "NA" : values[n])));
  return encodeLines(`${formatCsvRow(names)}\n`, columns[0].length, row);
}
