// CSV and other text tables as a format of models: which of the readers a file goes to.

import { InputError } from "../../model/errors.ts";
import { product } from "../../model/grid.ts";
import { namesData } from "../data.ts";
import { type Draft, MissingCells, type ModelFile } from "../draft.ts";
import type { Format } from "../format.ts";
import { Scanner } from "../scanner.ts";
import { decodeText, quote } from "../text.ts";
import { addVariables } from "../variables.ts";
import { readCells, readVariables } from "./cells.ts";
import { holdsField, isPermeability, nameColumns } from "./columns.ts";
import { BLANKS, plainTitle } from "./fields.ts";
import { checkTitle, headerOf, readHeading } from "./heading.ts";
import { findLayout, type Layout } from "./layout.ts";
import { missingCells, readList, showList } from "./list.ts";
import { unwrapRows } from "./unwrap.ts";
import { isWorkbook, WORKBOOK_EXTENSIONS, workbookNotRead } from "./workbook.ts";
import { tableWriter } from "./write.ts";

/** Whether every column is to be read, whatever its name: if one is to be chosen, or all are to be shown. */
function wantsVariables({ header, names }: Layout, draft: Draft): boolean {
  const { variable } = draft.options;
  if (variable !== undefined && !draft.applied.has("variable"))
    return Boolean(header) || /^\d+$/.test(String(variable));
  // A table that names heads or the like is data for every command, and one that needs rock then says so.
  if (header && draft.cells && names.some(namesData) && !nameColumns(names).some(holdsField)) return true;
  if (!draft.anyData || !header) return false;
  return !draft.cells || (names.length > 1 && !nameColumns(names).some(({ role }) => isPermeability(role)));
}

function addAllColumns(layout: Layout, draft: Draft): void {
  const { name } = layout.scanner;
  for (const warning of layout.warnings) draft.warn(warning);
  const variables = readVariables(layout, draft, true);
  const rows = variables[0].values.length;
  if (draft.cells ? rows !== product(draft.cells.value) : !draft.inspecting) {
    const cause = draft.cells ? `a grid of ${draft.cells.value.join("x")} needs one a cell` : "no cell counts";
    throw new InputError(`${name}: the file has ${rows} rows of values, but ${cause}. Give --cells NXxNYxNZ to match.`);
  }
  addVariables(draft, variables, name);
}

/** Whether the header names arrays of a model. Above rows of three values, "Permeability in mD" does not. */
function namesArrays({ header, names, delimiter }: Layout): boolean {
  if (!header || names.length < 2 || !nameColumns(names).some(holdsField)) return false;
  return (delimiter !== BLANKS && !header.comment) || headerOf(header) !== undefined;
}

function read(stored: ModelFile, draft: Draft): void {
  const file = unwrapRows(stored);
  const layout = findLayout(file);
  if (layout?.header && !draft.cells && !draft.inspecting) {
    throw new MissingCells(`${file.name}: the file has no cell counts. If its rows are cells, give --cells NXxNYxNZ.`);
  }
  const logarithms = draft.options.log !== undefined || (draft.inspecting && !draft.cells);
  if (layout && wantsVariables(layout, draft)) addAllColumns(layout, draft);
  else if (layout && draft.cells && namesArrays(layout)) {
    for (const { number, text } of layout.titles) checkTitle(`${file.name}, line ${number}`, text, logarithms);
    readCells(layout, draft.cells.value, draft);
  } else {
    const scanner = new Scanner(file);
    const heading = readHeading(scanner, logarithms);
    if (draft.cells) readList(scanner, heading, draft.cells.value, draft);
    else if (draft.inspecting) showList(scanner, heading, draft);
    else throw missingCells(scanner, heading, draft);
    for (const { number, text } of heading.titles) {
      draft.warn(`${file.name}, line ${number}: took ${quote(plainTitle(text))} for a title.`);
    }
  }
}

export const table: Format = {
  extensions: [".csv", ".tsv"],
  text: true,
  recognize: () => true,
  read,
  writer: tableWriter,
};

/** A sheet that `parseSheet` has turned into text. It keeps its workbook's extension. */
export const sheet: Format = {
  extensions: WORKBOOK_EXTENSIONS,
  text: false,
  recognize: (bytes) => isWorkbook({ name: "", bytes }),
  read({ name, bytes }, draft) {
    if (isWorkbook({ name, bytes })) throw workbookNotRead(name);
    read({ name, bytes: decodeText(name, bytes) }, draft);
  },
};
