// A fine deck's keywords in their order, with those that hold cells replaced.
import type { ParsedDeck } from "../../src/io/deck/deck.ts";
import { type Entry, lastOf, recordsOf } from "../../src/io/deck/entries.ts";
import type { WaterOilTable } from "../../src/io/deck/saturation-tables.ts";
import { ARRAY_EDITS, SECTIONS, words } from "../../src/io/deck/shapes.ts";
import {
  copyOf,
  formatRecord,
  formatTables,
  type Item,
  joinPieces,
  leadOf,
  type Piece,
} from "../../src/io/deck/write.ts";
import { isModelArray, sectionOfArray } from "../../src/io/grdecl/keywords.ts";
import { Output } from "../../src/io/grdecl/output.ts";
import { writeProperty } from "../../src/io/grdecl/write-records.ts";
import { writeRock } from "../../src/io/grdecl/write-rock.ts";
import type { CoarseDeck } from "./coarse-deck.ts";
import { rewriteIndices } from "./write-indices.ts";
import { WellWriter } from "./write-wells.ts";

/** What the coarse grid, its pore volumes and its connections have taken in. */
const OF_THE_ROCK = words(
  `SPECGRID DIMENS GDFILE COORDSYS GRIDUNIT MAPUNITS MAPAXES GDORIENT FILEUNIT BOUNDARY FAULTS MULTFLT NNC EDITNNC
   EDITNNCR MULTREGT MULTREGP PINCH PINCHREG PINCHXY PINCHOUT MINPV MINPORV MINPVFIL MINNNCT NEWTRAN OLDTRAN NONNC PERMAVE`,
);
const OF_EQUILIBRIUM = words("EQUIL RSVD RVVD PBVD PDVD");

/** Whether the coarse model's arrays stand in for this keyword. */
function isAbsorbed({ keyword, section }: Entry, fine: ParsedDeck, coarse: CoarseDeck): boolean {
  if (section === "RUNSPEC") return keyword === "NONNC";
  if (section === "SUMMARY" || section === "SCHEDULE") return false;
  if (ARRAY_EDITS.has(keyword) || /^(BOX|ENDBOX|IMPORT)$/.test(keyword)) return true;
  if (isModelArray(keyword) || Object.hasOwn(fine.model.properties ?? {}, keyword)) return true;
  return OF_THE_ROCK.has(keyword) || (coarse.enumerated && OF_EQUILIBRIUM.has(keyword));
}

/** The coarse arrays of each section. One that no simulator knows, and that has no keyword of its own, is left out. */
function arraysBySection(fine: ParsedDeck, coarse: CoarseDeck, warnings: string[]): Map<string, Uint8Array> {
  const outputs = new Map([...SECTIONS].map((section) => [section, new Output()]));
  const [grid, edit] = ["GRID", "EDIT"].map((section) => outputs.get(section) as Output);
  warnings.push(...writeRock({ grid, edit }, coarse.model, "The coarse deck"));
  if (coarse.enumerated && lastOf(fine.entries, "EQUIL")) {
    outputs
      .get("SOLUTION")
      ?.line("\n-- In place of EQUIL, each block starts with the fluids that it gives the fine cells.");
  }
  for (const [name, values] of Object.entries(coarse.model.properties ?? {})) {
    const output = outputs.get(sectionOfArray(name) ?? lastOf(fine.entries, name)?.section ?? "");
    if (output) writeProperty(output, name, values);
  }
  return new Map(
    [...outputs].map(([section, output]) => [section, output.bytes()] as const).filter(([, bytes]) => bytes.length > 0),
  );
}

function pseudoTables(keyword: string, tables: readonly WaterOilTable[]): string | undefined {
  const columns = new Map<string, (table: WaterOilTable) => (readonly number[])[]>([
    ["SWOF", ({ sw, krw, kro, pc }) => [sw, krw, kro, pc]],
    ["SWFN", ({ sw, krw, pc }) => [sw, krw, pc]],
    ["SOF2", ({ sw, kro }) => [sw.map((s) => Number((1 - s).toFixed(12))).reverse(), kro.toReversed()]],
  ]).get(keyword);
  return (
    columns &&
    `-- Pseudo relative permeabilities, fitted for these blocks.\n${formatTables(keyword, tables.map(columns))}`
  );
}

/** Items of RUNSPEC that must be at least so large: the item's number from 0, its default, and what is needed. */
function neededRoom({
  model,
  tables,
}: CoarseDeck): Map<string, readonly [item: number, fallback: number, needed: number]> {
  const faces = (model.faults ?? []).reduce((count, { cells }) => count + cells.length, 0);
  return new Map([
    ["TABDIMS", [2, 20, Math.max(0, ...(tables ?? []).map(({ sw }) => sw.length))]],
    ["FAULTDIM", [0, 0, faces]],
  ]);
}

function withRoom(keyword: string, items: readonly string[], coarse: CoarseDeck): string | undefined {
  const [item, fallback, needed] = neededRoom(coarse).get(keyword) ?? [0, 0, 0];
  if (needed <= (Number(items[item]) || fallback)) return undefined;
  const raised = Array.from(
    { length: Math.max(items.length, item + 1) },
    (_, n): Item => (n === item ? needed : items[n]),
  );
  return `${keyword}\n${formatRecord(raised)}`;
}

/** What RUNSPEC lacks. */
function additions({ entries }: ParsedDeck, coarse: CoarseDeck): string[] {
  const lacks = (keyword: string): boolean => !lastOf(entries, keyword);
  const room = [...neededRoom(coarse).keys()].filter(lacks).map((keyword) => withRoom(keyword, [], coarse) ?? "");
  return [
    ...room,
    (coarse.model.properties?.PCW ?? coarse.model.properties?.SWCR) && lacks("ENDSCALE") ? "ENDSCALE\n/\n" : "",
  ];
}

function rewrite(entry: Entry, fine: ParsedDeck, coarse: CoarseDeck): string | undefined {
  const { keyword, section } = entry;
  if (section === "PROPS") return coarse.tables && pseudoTables(keyword, coarse.tables);
  if (section !== "RUNSPEC") return rewriteIndices(entry, fine, coarse);
  if (keyword === "DIMENS") return `DIMENS\n${formatRecord(coarse.model.grid.cells)}`;
  return neededRoom(coarse).has(keyword) ? withRoom(keyword, recordsOf(entry)[0].value, coarse) : undefined;
}

/** The whole coarse deck, as one file. Throws an InputError for a keyword that cannot be carried over. */
export function writeCoarseDeck(fine: ParsedDeck, coarse: CoarseDeck): { bytes: Uint8Array; warnings: string[] } {
  const warnings: string[] = [];
  const arrays = arraysBySection(fine, coarse, warnings);
  const wells = new WellWriter(fine, coarse);
  const sizes = [fine, coarse].map(({ model }) => model.grid.cells.join("x"));
  const pieces: Piece[] = [`-- Upscaled by Permea from ${sizes[0]} cells to ${sizes[1]} blocks.\n`];
  const order = [...SECTIONS];
  const opened = new Set<string>();
  const place = (section: string): void => {
    const bytes = arrays.get(section);
    if (bytes) pieces.push(opened.has(section) ? "" : `\n${section}\n`, bytes, "\n");
    arrays.delete(section);
  };
  for (const entry of fine.entries) {
    const { keyword, section } = entry;
    if (SECTIONS.has(keyword)) {
      if (keyword === "GRID") pieces.push(...additions(fine, coarse));
      for (const earlier of order.slice(0, order.indexOf(keyword))) place(earlier);
      opened.add(keyword);
    }
    if (isAbsorbed(entry, fine, coarse)) {
      place(section);
      continue;
    }
    const own = section === "SCHEDULE" && !fine.schedule.conditional.has(entry) ? wells.rewrite(entry) : undefined;
    const text = own ?? rewrite(entry, fine, coarse);
    pieces.push(...(text === undefined ? copyOf(entry) : [leadOf(entry), text]));
  }
  return { bytes: joinPieces(pieces), warnings: [...warnings, ...wells.warnings] };
}
