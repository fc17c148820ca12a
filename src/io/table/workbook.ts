// Excel workbooks. A sheet is turned into CSV with a line for each row, so that one reader serves for all tables.

import { unzipSync } from "fflate";
import { InputError } from "../../model/errors.ts";
import { LIMITS } from "../../model/limits.ts";
import type { ModelFile } from "../draft.ts";
import { encodeLines } from "../model-columns.ts";
import { quote } from "../text.ts";
import { isNumber } from "./numbers.ts";

interface Sheet {
  readonly sheet: string;
  readonly data: readonly (readonly unknown[])[];
}

export const WORKBOOK_EXTENSIONS = [".xlsx", ".xlsm"];

const ZIP = [0x50, 0x4b, 3, 4];
/** The container of .xls files, and of any workbook that has a password. */
const COMPOUND_FILE = [0xd0, 0xcf, 0x11, 0xe0];
const SPREADSHEET_PARTS = ["xl/workbook.xml", "xl/workbook.bin", "content.xml"];
const SAVE_AS = "Save it as .xlsx with no password, or as CSV.";

const startsWith = (bytes: Uint8Array, signature: readonly number[]): boolean =>
  signature.every((byte, i) => bytes[i] === byte);

/** The unpacked size of each member, from the archive's directory. Undefined if it has none. */
function directoryOf(bytes: Uint8Array): Map<string, number> | undefined {
  const sizes = new Map<string, number>();
  const filter = ({ name, originalSize }: { name: string; originalSize: number }): boolean => {
    sizes.set(name, originalSize);
    return false;
  };
  try {
    unzipSync(bytes, { filter });
    return sizes;
  } catch {
    return undefined;
  }
}

/** Whether a file is a spreadsheet program's own, readable or not. */
export function isWorkbook({ name, bytes }: ModelFile): boolean {
  if (startsWith(bytes, COMPOUND_FILE)) return true;
  if (!startsWith(bytes, ZIP)) return false;
  return /\.(xls[xmb]|ods)$/i.test(name) || SPREADSHEET_PARTS.some((part) => directoryOf(bytes)?.has(part));
}

export function workbookNotRead(name: string): InputError {
  return new InputError(
    `${name}: this is an Excel workbook, which is not read here. Save the sheet as CSV; a program can call parseSheet.`,
  );
}

/** The rows times the columns that a sheet's values span. The library fills that whole box. */
function spanOf(xml: Uint8Array): number {
  let [rows, columns] = [0, 0];
  const text = new TextDecoder().decode(xml);
  // The library fills the gap before any row or cell, however wild its address.
  for (const [, tag, address] of text.matchAll(/<(?:\w+:)?(row|c)\s(?:[^<>]*?\s)?r\s*=\s*["']([^"'<>]*)/g)) {
    const number = Number((tag === "c" ? /^[A-Z]{1,3}(\d+)$/ : /^(\d+)$/).exec(address)?.[1]);
    if (!(number <= LIMITS.workbookRows)) throw new Error(`a row or cell has the address ${quote(address)}`);
  }
  const cellWithContent = /<(?:\w+:)?c\s[^<>]*?\br=["']([A-Z]+)(\d+)["'][^<>]*(?<!\/)>/g;
  for (const [, letters, row] of text.matchAll(cellWithContent)) {
    let column = 0;
    for (let i = 0; i < letters.length; i++) column = 26 * column + letters.charCodeAt(i) - 64;
    rows = Math.max(rows, Number(row));
    columns = Math.max(columns, column);
  }
  return rows * columns;
}

async function sheetsOf({ name, bytes }: ModelFile): Promise<Sheet[]> {
  const damaged = (cause: string): InputError =>
    new InputError(`${name}: the workbook is damaged or cut short (${cause.slice(0, 100)}). Save it again.`);
  if (startsWith(bytes, COMPOUND_FILE)) {
    throw new InputError(`${name}: this is an Excel workbook in the old .xls format, or with a password. ${SAVE_AS}`);
  }
  const sizes = directoryOf(bytes);
  if (!sizes) throw damaged("no directory");
  if (!sizes.has(SPREADSHEET_PARTS[0])) throw new InputError(`${name}: this is no .xlsx workbook. ${SAVE_AS}`);
  const unpacked = [...sizes].reduce((sum, [part, size]) => sum + (/\.(xml|rels)$/.test(part) ? size : 0), 0);
  if (unpacked > LIMITS.workbookBytes) {
    throw new InputError(
      `${name}: the workbook would unpack to ${Math.ceil(unpacked / 2 ** 20)} MiB, and the limit is ` +
        `${LIMITS.workbookBytes / 2 ** 20} MiB. Save the sheet as CSV.`,
    );
  }
  const { default: readWorkbook } = await import("read-excel-file/universal");
  try {
    const sheets = unzipSync(bytes, { filter: (member) => /^xl\/worksheets\/[^/]*\.xml$/.test(member.name) });
    const cells = Object.values(sheets).reduce((sum, xml) => sum + spanOf(xml), 0);
    if (cells > LIMITS.workbookCells) {
      throw new InputError(
        `${name}: the workbook's values span ${cells} cells, and the limit is ${LIMITS.workbookCells}. ` +
          "Clear any stray cell far from the table, or save the sheet as CSV.",
      );
    }
    return await readWorkbook(new Uint8Array(bytes).buffer);
  } catch (error) {
    if (error instanceof InputError) throw error;
    // The library stumbles over a missing part, and its words then speak of its own code.
    throw damaged(error instanceof TypeError ? "a part is missing" : String((error as Error).message));
  }
}

const holdsNumber = (cell: unknown): boolean =>
  typeof cell === "number" || (typeof cell === "string" && isNumber(cell));

/** Notes hold a number here and there. A table has two rows of two numbers, or nothing else is to be had. */
function tablesAmong(sheets: readonly Sheet[]): readonly Sheet[] {
  const withRows = (count: number): Sheet[] =>
    sheets.filter(({ data }) => data.filter((row) => row.filter(holdsNumber).length >= count).length >= count);
  const tables = withRows(2);
  return tables.length > 0 ? tables : withRows(1);
}

function chooseSheet(file: string, sheets: readonly Sheet[], wanted: string | number | undefined): Sheet {
  const list = (some: readonly Sheet[]): string => some.map(({ sheet }) => quote(sheet)).join(", ");
  if (wanted === undefined) {
    const tables = tablesAmong(sheets);
    if (tables.length === 1) return tables[0];
    const cause = tables.length > 1 ? `sheets ${list(tables)} hold tables. Choose one with --sheet.` : undefined;
    throw new InputError(`${file}: ${cause ?? `no sheet holds rows of numbers. The sheets are ${list(sheets)}.`}`);
  }
  const text = String(wanted).trim().toLowerCase();
  const found = sheets.find(({ sheet }) => sheet.trim().toLowerCase() === text) ?? sheets[Number(text) - 1];
  if (found) return found;
  throw new InputError(`${file}: there is no sheet ${quote(String(wanted))}. Give --sheet one of ${list(sheets)}.`);
}

function formatCell(cell: unknown): string {
  if (cell === null || cell === undefined) return "";
  // In this form a number cannot be taken for thousands, whatever marks the cells of text have.
  if (typeof cell === "number") return /\.\d{3}$/.test(String(cell)) ? `${cell}0` : String(cell);
  if (typeof cell === "boolean") return String(Number(cell));
  if (cell instanceof Date) return cell.toJSON()?.replace(/(T00:00:00)?\.000Z$|Z$/, "") ?? "#NUM!";
  const text = String(cell).replace(/[\r\n\0]+/g, " ");
  return `"${text.replaceAll('"', '""')}"`;
}

/**
 * One sheet of an .xlsx workbook as a CSV file, whose lines are the sheet's rows and whose name says which sheet it is.
 * Formulas give the values that were saved with them, dates are as in ISO 8601, and a cell with an error is empty.
 * Any other file comes back as it is. Throws an InputError if the sheet is not clear, or the workbook is too large.
 */
export async function parseSheet(file: ModelFile, sheet?: string | number): Promise<ModelFile> {
  if (!isWorkbook(file)) return file;
  const { sheet: title, data } = chooseSheet(file.name, await sheetsOf(file), sheet);
  const bytes = encodeLines("", data.length, (row) => data[row].map(formatCell).join(","));
  return { name: `sheet ${quote(title)} of ${file.name}`, bytes };
}

/** The files, with a sheet in place of each workbook. Throws an InputError if a sheet is named and none is a workbook. */
export async function withSheets(files: readonly ModelFile[], sheet?: string | number): Promise<ModelFile[]> {
  if (sheet !== undefined && !files.some(isWorkbook)) {
    throw new InputError(`${files.map(({ name }) => name).join(", ")}: only a workbook has sheets. Leave --sheet out.`);
  }
  return Promise.all(files.map((file) => parseSheet(file, sheet)));
}
