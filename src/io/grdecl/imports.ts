// IMPORT and GDFILE, which take arrays from binary files.

import { InputError } from "../../model/errors.ts";
import { type EclArray, holdsNumbers, readArrays } from "../ecl-binary/arrays.ts";
import { parseEgrid } from "../ecl-binary/egrid.ts";
import { isEclFormatted, readFormattedArrays } from "../ecl-binary/formatted.ts";
import type { Scanner } from "../scanner.ts";
import { lengthFor, storeArray, wrongLength } from "./arrays.ts";
import type { Deck } from "./deck.ts";
import type { Includes } from "./includes.ts";
import { HARMLESS, isModelArray, NOT_HONOURED, REFUSED, ROCK_SECTIONS, sectionOfArray } from "./keywords.ts";
import { readName, readRecord } from "./records.ts";
import { setUnit } from "./settings.ts";
import { noteArray } from "./spelling.ts";

/** Acts on an array that is no cell array, and returns whether it is one of those. */
function takeSetting(array: EclArray, deck: Deck): boolean {
  const { name, place } = array;
  if (name === "SPECGRID" || name === "DIMENS") deck.draft.setCells([...array.numbers().subarray(0, 3)], place);
  else if (name === "GRIDUNIT" || name === "MAPUNITS") setUnit(deck, name, array.strings(), place);
  else if (name === "MAPAXES" && array.count === 6) deck.mapAxes = { value: [...array.numbers()], place };
  else return false;
  return true;
}

function takeArray(array: EclArray, deck: Deck): void {
  const { name, place, count } = array;
  const { draft, account } = deck;
  if (REFUSED.has(name)) {
    throw new InputError(`${place}: ${name} is not supported, and would change the answer: it ${REFUSED.get(name)}.`);
  }
  if (takeSetting(array, deck)) {
    account.honoured.add(name);
    return;
  }
  const cells = draft.cells?.value;
  if (!cells)
    throw new InputError(`${place}: ${name} comes before any SPECGRID or DIMENS. Give the cell counts first.`);
  const needed = isModelArray(name);
  if (NOT_HONOURED.has(name)) {
    deck.passOver(name, place);
  } else if (needed && !ROCK_SECTIONS.has(deck.section)) {
    deck.passOver(`${name} in ${deck.section}`, place, "the rock is taken as it stands after EDIT");
  } else if (HARMLESS.has(name)) {
    account.irrelevant.add(name);
  } else if (count === lengthFor(deck, name, cells) && (needed || holdsNumbers(array.type))) {
    storeArray(deck, name, cells, array.numbers(draft.allocate(count, place)), place);
    noteArray(deck, name, place, false);
  } else if (needed) {
    throw new InputError(`${wrongLength(deck, name, cells, count, place)} Check that the file belongs to this grid.`);
  } else if (sectionOfArray(name)) {
    draft.warn(`${wrongLength(deck, name, cells, count, place)} The array is left out.`);
  } else {
    account.unknown.add(name);
  }
}

/** Of an EGRID file, a simulator takes the main grid and its active cells, and finds the connections anew. */
function takeGrid(arrays: readonly EclArray[], file: string, deck: Deck): void {
  const { draft, account } = deck;
  const { cells, coord, zcorn, actnum, gridUnit, mapUnit, mapAxes } = parseEgrid(arrays, file, draft);
  draft.setCells(cells.value, cells.place);
  // A cell that an earlier ACTNUM switches off stays off.
  const earlier = deck.get("ACTNUM")?.values;
  for (let cell = 0; actnum && earlier && cell < earlier.length; cell++) actnum.values[cell] *= earlier[cell];
  for (const [keyword, field] of Object.entries({ COORD: coord, ZCORN: zcorn, ACTNUM: actnum })) {
    if (!field) continue;
    deck.set(keyword, { ...field, label: keyword });
    account.honoured.add(keyword);
  }
  deck.gridUnit = gridUnit ?? deck.gridUnit;
  deck.mapUnit = mapUnit ?? deck.mapUnit;
  deck.mapAxes = mapAxes ?? deck.mapAxes;
  const local = arrays.find(({ name }) => name === "LGR");
  if (local) deck.passOver("LGR", local.place, NOT_HONOURED.get("CARFIN"));
}

export function readBinary(scanner: Scanner, keyword: string, deck: Deck, includes: Includes): void {
  const { place } = scanner;
  const name = readName(scanner);
  if (!name) throw new InputError(`${place}: ${keyword} needs the name of a file, and then a slash.`);
  // The second item says whether the file is formatted, which its first bytes show too.
  readRecord(scanner, keyword, 1);
  const names = keyword === "GDFILE" ? [name, `${name}.EGRID`, `${name}.FEGRID`] : [name];
  const file = includes.find(names, scanner, place, ROCK_SECTIONS.has(deck.section), keyword);
  deck.account.honoured.add(keyword);
  if (!file || includes.incomplete) return;
  const arrays = isEclFormatted(file.bytes) ? readFormattedArrays(file) : readArrays(file);
  if (keyword === "GDFILE") takeGrid(arrays, file.name, deck);
  else for (const array of arrays) takeArray(array, deck);
}
