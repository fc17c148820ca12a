// Cell arrays, as the files give them.

import { InputError } from "../../model/errors.ts";
import { describeCell, product, type Triple } from "../../model/grid.ts";
import { OFF_DIAGONAL } from "../../model/model.ts";
import type { Field } from "../draft.ts";
import type { Scanner } from "../scanner.ts";
import type { Deck, Edit, Handler } from "./deck.ts";
import { COMPUTED, isRegionArray, MULTIPLIERS, ROCK, sectionOfArray } from "./keywords.ts";
import { cellsIn, forEachCell, type Range, wholeGrid } from "./range.ts";
import { readArray, skipToItem } from "./records.ts";
import { noteArray } from "./spelling.ts";

/** The length of an array that does not hold one value a cell. */
export function ownLength(keyword: string, cells: Triple<number>): number | undefined {
  if (keyword === "COORD") return 6 * (cells[0] + 1) * (cells[1] + 1);
  if (keyword === "DEPTHZ") return (cells[0] + 1) * (cells[1] + 1);
  if (keyword === "ZCORN") return 8 * product(cells);
  return cells[["DXV", "DYV", "DZV"].indexOf(keyword)];
}

const isOffDiagonal = (keyword: string): boolean => OFF_DIAGONAL.some((name) => name === ROCK.get(keyword));

/** What a cell holds until it is given a value. */
export function defaultOf(keyword: string): number {
  if (keyword === "OPERNUM" || isOffDiagonal(keyword)) return 0;
  const one = MULTIPLIERS.has(keyword) || keyword === "NTG" || keyword === "ACTNUM" || isRegionArray(keyword);
  return one ? 1 : Number.NaN;
}

/** The array to write into, which from now on is said to come from `place`. */
export function openArray(deck: Deck, keyword: string, cells: Triple<number>, place: string): Float64Array {
  const known = deck.get(keyword)?.values;
  const values = known && !deck.borrowed.has(known) ? known : deck.draft.allocate(product(cells), place);
  if (!known) values.fill(defaultOf(keyword));
  else if (known !== values) values.set(known);
  if (!known || deck.partial.has(known)) deck.partial.add(values);
  deck.set(keyword, { values, place, label: keyword });
  return values;
}

/** The arrays whose cells without a value take one from above. */
export const FROM_TOP_LAYER = ["PERMX", "PERMY", "PERMZ", "PORO"];

/**
 * Completes such an array, in some cells or in all, and warns if that gives an active cell its value. A top layer that
 * the array's own keyword gave holds all the way down, as in OPM Flow. Otherwise the nearest value above does.
 */
export function fillFromTop(
  deck: Deck,
  keyword: string,
  cells: Triple<number>,
  selection: Edit["forEachCell"] = (visit) => forEachCell(wholeGrid(cells), cells, visit),
): void {
  const field = deck.get(keyword);
  if (!field || !deck.partial.has(field.values)) return;
  const { values } = field;
  const active = deck.get("ACTNUM")?.values;
  const layer = cells[0] * cells[1];
  const top = deck.topLayers.get(keyword);
  let used = false;
  selection((cell) => {
    if (!Number.isNaN(values[cell])) return;
    let value = top?.[cell % layer] ?? Number.NaN;
    for (let above = cell - layer; above >= 0 && Number.isNaN(value); above -= layer) value = values[above];
    values[cell] = value;
    used ||= !Number.isNaN(value) && active?.[cell] !== 0;
  });
  if (used) deck.draft.warn(`${field.place}: where ${keyword} has no value, it takes one from higher in the column.`);
}

function keepTopLayer(deck: Deck, keyword: string, [nx, ny]: Triple<number>, values: Float64Array): void {
  if (!FROM_TOP_LAYER.includes(keyword) || !deck.partial.has(values)) return;
  const known = deck.topLayers.get(keyword) ?? values.subarray(0, nx * ny);
  deck.topLayers.set(
    keyword,
    known.map((value, column) => (Number.isNaN(value) ? values[column] : value)),
  );
}

function checkSymmetry(field: Field, mirror: Field, cells: Triple<number>): void {
  const cell = field.values.findIndex((value, i) => Math.abs(value - mirror.values[i]) > 0);
  if (cell < 0) return;
  throw new InputError(
    `${field.place}: ${field.label} differs from ${mirror.label} in ${describeCell(cells, cell)}. ` +
      "The tensor must be symmetric: keep one of the two.",
  );
}

function boxFor(deck: Deck, keyword: string, cells: Triple<number>): Range | undefined {
  const { box } = deck;
  return box && ownLength(keyword, cells) === undefined && cellsIn(box) < product(cells) ? box : undefined;
}

/** How many values an array should have, under the BOX in force. */
export function lengthFor(deck: Deck, keyword: string, cells: Triple<number>): number {
  return ownLength(keyword, cells) ?? cellsIn(boxFor(deck, keyword, cells) ?? wholeGrid(cells));
}

export function wrongLength(deck: Deck, keyword: string, cells: Triple<number>, count: number, place: string): string {
  const holder = boxFor(deck, keyword, cells) ? "the BOX in force" : `a grid of ${cells.join("x")}`;
  return `${place}: ${keyword} has ${count} values, but ${holder} needs ${lengthFor(deck, keyword, cells)}.`;
}

/** Takes an array of the right length into the deck. NaN stands for a defaulted value, which changes nothing. */
export function storeArray(
  deck: Deck,
  keyword: string,
  cells: Triple<number>,
  values: Float64Array,
  place: string,
): void {
  const box = boxFor(deck, keyword, cells);
  if (COMPUTED.has(keyword)) {
    deck.waiting.push({
      keyword,
      place,
      target: keyword,
      forEachCell: (visit) => forEachCell(box ?? wholeGrid(cells), cells, visit),
      value: (old, _cell, n) => (Number.isNaN(values[n]) ? old : values[n]),
    });
    return;
  }
  if (box) {
    const target = openArray(deck, keyword, cells, place);
    let next = 0;
    forEachCell(box, cells, (cell) => {
      const value = values[next++];
      if (!Number.isNaN(value)) target[cell] = value;
    });
    keepTopLayer(deck, keyword, cells, target);
    return;
  }
  const field = { values, place, label: keyword };
  const earlier = deck.get(keyword);
  if (isOffDiagonal(keyword) && earlier?.label?.startsWith("PERM") && earlier.label !== keyword) {
    checkSymmetry(field, earlier, cells);
    return;
  }
  if (earlier) deck.draft.warn(`${place}: ${keyword} replaces the values from ${earlier.place}.`);
  const fallback = isOffDiagonal(keyword) ? Number.NaN : defaultOf(keyword);
  if (earlier || !Number.isNaN(fallback)) {
    for (let i = 0; i < values.length; i++) if (Number.isNaN(values[i])) values[i] = earlier?.values[i] ?? fallback;
  }
  if (values.subarray(-cells[0] * cells[1]).every(Number.isNaN)) deck.partial.add(values);
  keepTopLayer(deck, keyword, cells, values);
  deck.set(keyword, field);
}

export const readValues: Handler = (scanner, keyword, deck) => {
  const { place } = scanner;
  const cells = deck.cellsFor(scanner, keyword);
  const values = deck.draft.allocate(lengthFor(deck, keyword, cells), place);
  const count = readArray(scanner, keyword, values);
  const upperLayers =
    !boxFor(deck, keyword, cells) &&
    /^(D[XYZ]|TOPS)$/.test(keyword) &&
    count > 0 &&
    count % (cells[0] * cells[1]) === 0;
  if (count > values.length || (count < values.length && !upperLayers)) {
    throw new InputError(
      `${wrongLength(deck, keyword, cells, count, place)} Check the cell counts, and that the array is whole and has ` +
        "decimal points, not commas.",
    );
  }
  storeArray(deck, keyword, cells, values.fill(Number.NaN, count), place);
};

/**
 * Reads the data of a keyword as a further cell array if they are one number for each cell, and returns whether they
 * were. If not, it does not move. The flow needs no such array, so a damaged one is only a warning.
 */
export function readProperty(scanner: Scanner, keyword: string, deck: Deck): boolean {
  const cells = deck.draft.cells?.value;
  const { place, position, line } = scanner;
  let problem: string | undefined;
  if (cells && /[-+.\dnN]/.test(String.fromCharCode(skipToItem(scanner)))) {
    const values = deck.draft.allocate(lengthFor(deck, keyword, cells), place);
    try {
      const count = readArray(scanner, keyword, values);
      if (count === values.length) {
        storeArray(deck, keyword, cells, values, place);
        noteArray(deck, keyword, place, false);
        return true;
      }
      problem = wrongLength(deck, keyword, cells, count, place);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problem = error.message;
    }
  }
  if (problem && sectionOfArray(keyword)) deck.draft.warn(`${problem} The array is left out.`);
  Object.assign(scanner, { position, line });
  return false;
}
