import { strToU8, zipSync } from "fflate";

export type Cell = string | number | undefined;

const MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
const RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

function cellXml(cell: Cell, address: string): string {
  if (cell === undefined) return "";
  if (typeof cell === "number") return `<c r="${address}"><v>${cell}</v></c>`;
  const text = cell.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  return `<c r="${address}" t="inlineStr"><is><t>${text}</t></is></c>`;
}

function rowsXml(rows: readonly (readonly Cell[])[]): string {
  const rowXml = (row: readonly Cell[], n: number): string =>
    row.map((cell, column) => cellXml(cell, `${String.fromCharCode(65 + column)}${n + 1}`)).join("");
  return rows.map((row, n) => `<row r="${n + 1}">${rowXml(row, n)}</row>`).join("");
}

/** The parts of an .xlsx file that a reader needs (ECMA-376). A sheet is its rows, or their XML. Style 1 is a date. */
export function workbook(sheets: Record<string, readonly (readonly Cell[])[] | string>): Uint8Array {
  const names = Object.keys(sheets);
  const list = names.map((name, n) => `<sheet name="${name}" sheetId="${n + 1}" r:id="rId${n}"/>`);
  const links = names.map(
    (_, n) => `<Relationship Id="rId${n}" Type="${RELATION}/worksheet" Target="worksheets/s${n}.xml"/>`,
  );
  const parts: Record<string, string> = {
    "xl/workbook.xml": `<workbook xmlns="${MAIN}" xmlns:r="${RELATION}"><sheets>${list.join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${links.join("")}</Relationships>`,
    "xl/styles.xml": `<styleSheet xmlns="${MAIN}"><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>`,
  };
  for (const [n, rows] of Object.values(sheets).entries()) {
    const data = typeof rows === "string" ? rows : rowsXml(rows);
    parts[`xl/worksheets/s${n}.xml`] = `<worksheet xmlns="${MAIN}"><sheetData>${data}</sheetData></worksheet>`;
  }
  return zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])));
}
