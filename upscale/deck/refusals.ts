// Keywords that hold cell indices which cannot be carried over to blocks. Copied, they would name the wrong places.
import type { ParsedDeck } from "../../src/io/deck/deck.ts";
import { type Entry, listOf } from "../../src/io/deck/entries.ts";
import { words } from "../../src/io/deck/shapes.ts";
import { InputError } from "../../src/model/errors.ts";

const ALWAYS: readonly (readonly [keywords: ReadonlySet<string>, remedy: string])[] = [
  [
    words(`CARFIN RADFIN RADFIN4 REFINE AMALGAM COARSEN AUTOCOAR WELSPECL COMPDATL COMPDATM COMPSEGL COMPLMPL WELOPENL
      WPIMULTL AQANCONL COMPRPL COMPVEL CPIFACTL WSCCLENL WELMOVEL`),
    "Remove the local grids",
  ],
  [words("AQUNUM AQUCON AQUNNC AQANNC AQUFET"), "Use an analytic aquifer with AQUANCON, or a larger pore volume"],
  [words("RESTART LOAD GETDATA USEFLUX"), "Start the run with EQUIL, or with PRESSURE and SWAT"],
  [words("COMPTRAJ"), "Give the connections with COMPDAT"],
  [words("CSKIN CPIFACT COMPINJK"), "Give the new connection factors with COMPDAT or WPIMULT"],
  [words("DEPTH ADDZCORN EQLZCORN DZNET"), "Give the geometry as it finally stands"],
  [
    words(`SOURCE BC BCCON COMPFLSH COMPRIV COMPRP COMPVE CALTRAC EPSDBGS EPSDEBUG GRDREACH HMMLTWCN HMWELCON MPFNNC VEDEBUG
      WSCCLEAN WSEED TRANGL EXCAVATE PYACTION PYINPUT`),
    "Remove it, and add it to the coarse deck by hand",
  ],
];

/** These may stand if they are about whole wells. The numbers are the first and last of their items that pick cells. */
const IF_INDEXED: ReadonlyMap<string, readonly [number, number]> = new Map([
  ["CECON", [2, 5]],
  ["CECONT", [2, 5]],
  ["COMPIMB", [2, 5]],
  ["WINJMULT", [5, 7]],
  ["WINJDAM", [8, 10]],
  ["WINJCLN", [3, 5]],
]);
const IN_ACTIONS: ReadonlyMap<string, readonly [number, number]> = new Map([
  ["WELSPECS", [3, 4]],
  ["COMPDAT", [2, 5]],
  ["COMPLUMP", [2, 5]],
  ["COMPSEGS", [1, 3]],
  ["WELOPEN", [3, 7]],
  ["WPIMULT", [3, 7]],
]);

function picksCells(entry: Entry, range: readonly [number, number] | undefined): boolean {
  return Boolean(
    range && listOf(entry).some(({ value }) => value.slice(range[0] - 1, range[1]).some((item) => Number(item) > 0)),
  );
}

/** A quantity of a block or of a connection, as in BPR 1 2 3 or COPR 'P1' 1 2 3. */
const CELL_QUANTITY = /(^| )[BC][A-Z_]{2,7}( \S+)? \d+ \d+ \d+( |$)/;

function remedyFor(entry: Entry, { schedule }: ParsedDeck): string | undefined {
  const { keyword, section } = entry;
  if (section === "SUMMARY") return /^L[BCW]/.test(keyword) ? "Remove the vectors of local grids" : undefined;
  if (
    section === "SCHEDULE" &&
    /^(BOX|MULT([XYZ]-?|PV|REG[TP])|TRAN[XYZ]|PORV|EQUALS|MULTIPLY|(SAT|PVT)NUM)$/.test(keyword)
  ) {
    return "Change the rock in GRID or EDIT, or by MULTFLT";
  }
  if (schedule.conditional.has(entry) && picksCells(entry, IN_ACTIONS.get(keyword))) {
    return "Within ACTIONX, act on whole wells only";
  }
  if (picksCells(entry, IF_INDEXED.get(keyword))) return "Default its indices, so that it acts on whole wells";
  if (/^(UDQ|ACTIONX)$/.test(keyword) && listOf(entry).some(({ value }) => CELL_QUANTITY.test(value.join(" ")))) {
    return "Use quantities of wells, groups or regions";
  }
  return ALWAYS.find(([keywords]) => keywords.has(keyword))?.[1];
}

export function refusal({ place, keyword }: Entry, remedy: string): InputError {
  return new InputError(
    `${place}: ${keyword} refers to fine cells in a way that Permea cannot carry over to blocks. ${remedy}.`,
  );
}

/** Throws an InputError that names the first such keyword. */
export function refuseUnmapped(deck: ParsedDeck): void {
  for (const entry of deck.entries) {
    const remedy = remedyFor(entry, deck);
    if (remedy) throw refusal(entry, remedy);
  }
}
