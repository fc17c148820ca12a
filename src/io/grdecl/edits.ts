// The keywords that change cell arrays, in a box or in a region.

import { InputError } from "../../model/errors.ts";
import { AXES, type Triple } from "../../model/grid.ts";
import { quote } from "../text.ts";
import { defaultOf, FROM_TOP_LAYER, fillFromTop, openArray, ownLength } from "./arrays.ts";
import { repeatDownwards } from "./block-centred.ts";
import { arrayIn, type Change, LAYOUTS, type Layout } from "./changes.ts";
import type { Deck, Edit, Handler } from "./deck.ts";
import { COMPUTED, isModelArray, isRegionArray, NOT_HONOURED, ROCK_SECTIONS } from "./keywords.ts";
import { forEachCell, parseRange, type Range, wholeGrid } from "./range.ts";
import { numberIn, readRecords } from "./records.ts";
import { defaultSet, regionNumbers, regionSetNamed } from "./regions.ts";
import { noteArray } from "./spelling.ts";

type Selection = Edit["forEachCell"];

/** The present values of an array that an edit reads; undefined if none of the selected cells has one. */
function operandOf(
  deck: Deck,
  name: string,
  selection: Selection,
  cells: Triple<number>,
  place: string,
): Float64Array | undefined {
  if (!Number.isNaN(defaultOf(name)) && !deck.get(name)) return openArray(deck, name, cells, place);
  const values = ownLength(name, cells) === undefined ? deck.get(name)?.values : undefined;
  if (!values) return undefined;
  if (/^D[XYZ]$/.test(name)) repeatDownwards(values, cells);
  let [selected, missing] = [0, 0];
  const count = (cell: number): void => {
    selected++;
    if (Number.isNaN(values[cell])) missing++;
  };
  selection(count);
  if (missing > 0 && FROM_TOP_LAYER.includes(name)) {
    fillFromTop(deck, name, cells, selection);
    selected = missing = 0;
    selection(count);
  }
  return missing < selected || selected === 0 ? values : undefined;
}

/** Whether an edit of this array is acted on here. If not, and it would bear on the flow, it is named in a warning. */
function isHonoured(deck: Deck, target: string, place: string): boolean {
  if (NOT_HONOURED.has(target)) deck.passOver(target, place);
  else if (ROCK_SECTIONS.has(deck.section) || !isModelArray(target)) return true;
  else deck.passOver(`${target} in ${deck.section}`, place, "the rock is taken as it stands after EDIT");
  return false;
}

function refuseOperand(deck: Deck, { target, source = "" }: Change, keyword: string, place: string): void {
  const cause = COMPUTED.has(source) ? "which is computed only after the other arrays" : "which has no values there";
  const problem = `${place}: ${keyword} needs ${quote(source)}, ${cause}.`;
  if (isModelArray(target)) {
    throw new InputError(
      `${problem} ${COMPUTED.has(source) ? `Give ${target} itself.` : "Give it first, for each cell."}`,
    );
  }
  // End points that no array gives come from the saturation tables, so this is no fault of the deck.
  deck.draft.warn(`${problem} The property ${target} is left as it was.`);
}

function apply(
  deck: Deck,
  change: Change,
  selection: Selection,
  cells: Triple<number>,
  keyword: string,
  place: string,
): void {
  const { target, source, formula } = change;
  if (ownLength(target, cells) !== undefined) {
    throw new InputError(
      `${place}: ${keyword} cannot change ${target}, which is no cell array. Give it as it should be.`,
    );
  }
  const edit = { keyword, place, target, forEachCell: selection };
  noteArray(deck, target, place, true);
  // PORV is computed before the transmissibilities, so it cannot depend on them.
  if (source && COMPUTED.has(source) && COMPUTED.has(target) && (target !== "PORV" || source === "PORV")) {
    deck.waiting.push({ ...edit, source, value: (old, _cell, _n, x) => formula(old, x) });
    return;
  }
  const operand = source ? operandOf(deck, source, selection, cells, place) : undefined;
  if (source && !operand) {
    refuseOperand(deck, change, keyword, place);
  } else if (COMPUTED.has(target)) {
    if (operand) deck.borrowed.add(operand);
    deck.waiting.push({ ...edit, value: (old, cell) => formula(old, operand ? operand[cell] : 0) });
  } else {
    if (change.accumulates && FROM_TOP_LAYER.includes(target)) fillFromTop(deck, target, cells, selection);
    const values = openArray(deck, target, cells, place);
    const round = isRegionArray(target) ? Math.trunc : Number;
    selection((cell) => {
      values[cell] = round(formula(values[cell], operand ? operand[cell] : 0));
    });
  }
}

/** A record with no box takes that of the record before it. */
function nextRange(
  deck: Deck,
  limits: readonly string[],
  before: Range,
  cells: Triple<number>,
  keyword: string,
  place: string,
): Range {
  if (!limits.some(Boolean)) return before;
  const range = parseRange(limits, cells, keyword, place);
  const differs = (side: "from" | "to", shift: number): boolean =>
    range[side].some((limit, axis) => !limits[2 * axis + shift] && limit !== before[side][axis]);
  if (differs("from", 0) || differs("to", 1)) {
    deck.draft.warn(`${place}: the defaulted limits in ${keyword} are taken as the grid's edges, not the last box's.`);
  }
  return range;
}

/**
 * The cells of a record's region, whatever BOX is in force. The array of regions is its last item. If that is not
 * given and the flow does not depend on the edit, it selects none.
 */
function regionOf(
  deck: Deck,
  items: readonly string[],
  layout: Layout & { region: number },
  { keyword, place, target }: Pick<Edit, "keyword" | "place" | "target">,
): Selection | undefined {
  const region = numberIn(items[layout.region], keyword, place);
  const named = items[layout.items - 1];
  const set = keyword === "OPERATER" ? named?.toUpperCase() || "OPERNUM" : regionSetNamed(named, keyword, place);
  if (!isModelArray(target) && !deck.properties.has(set ?? defaultSet(deck))) {
    deck.draft.warn(`${place}: ${keyword} needs regions that are not given. The property ${target} is left as it was.`);
    return undefined;
  }
  const numbers = regionNumbers(deck, set, keyword, place);
  deck.borrowed.add(numbers);
  return (visit) => {
    for (let cell = 0; cell < numbers.length; cell++) if (numbers[cell] === region) visit(cell);
  };
}

const readEdits: Handler = (scanner, keyword, deck) => {
  const cells = deck.cellsFor(scanner, keyword);
  const layout = LAYOUTS.get(keyword) as Layout;
  let range = deck.box ?? wholeGrid(cells);
  for (const { value: items, place } of readRecords(scanner, keyword, layout.items, layout.reals ?? [1])) {
    if ("box" in layout) range = nextRange(deck, items.slice(layout.box, layout.box + 6), range, cells, keyword, place);
    const change = layout.change(items, keyword, place);
    if (!isHonoured(deck, change.target, place)) continue;
    const box = range;
    const selection: Selection | undefined =
      "box" in layout
        ? (visit) => forEachCell(box, cells, visit)
        : regionOf(deck, items, layout, { keyword, place, target: change.target });
    if (selection) apply(deck, change, selection, cells, keyword, place);
  }
};

const readBoxCopies: Handler = (scanner, keyword, deck) => {
  const cells = deck.cellsFor(scanner, keyword);
  for (const { value: items, place } of readRecords(scanner, keyword, 13)) {
    const target = arrayIn(items[0], keyword, place);
    const [from, to] = [1, 7].map((at) => parseRange(items.slice(at, at + 6), cells, keyword, place));
    if (AXES.some((axis) => from.to[axis] - from.from[axis] !== to.to[axis] - to.from[axis])) {
      throw new InputError(`${place}: the two boxes of COPYBOX differ in size. Give them the same.`);
    }
    if (!isHonoured(deck, target, place)) continue;
    const source = operandOf(deck, target, (visit) => forEachCell(from, cells, visit), cells, place);
    if (!source) {
      refuseOperand(deck, { target, source: target, formula: Number }, keyword, place);
      continue;
    }
    const copied: number[] = [];
    forEachCell(from, cells, (cell) => copied.push(source[cell]));
    const values = openArray(deck, target, cells, place);
    let next = 0;
    forEachCell(to, cells, (cell) => {
      values[cell] = copied[next++];
    });
  }
};

export const EDITS: ReadonlyMap<string, Handler> = new Map([
  ...[...LAYOUTS.keys()].map((keyword) => [keyword, readEdits] as const),
  ["COPYBOX", readBoxCopies],
]);

/**
 * Runs the waiting edits of `targets` on the computed arrays, which are in the deck's units. Returns a function that
 * gives the place of the last edit that changed a cell.
 */
export function runWaitingEdits(
  { waiting }: Deck,
  arrays: ReadonlyMap<string, Float64Array>,
  targets: readonly string[],
): (target: string, cell: number) => string | undefined {
  const lastEdits = new Map(targets.map((name) => [name, new Int32Array(arrays.get(name)?.length ?? 0).fill(-1)]));
  for (const [index, { keyword, place, target, source, forEachCell: select, value }] of waiting.entries()) {
    const [values, last] = [arrays.get(target), lastEdits.get(target)];
    if (!values || !last) continue;
    const operand = arrays.get(source ?? target);
    if (!operand) throw new InputError(`${place}: ${keyword} needs ${source}, which has no values. Give PORO.`);
    let n = 0;
    select((cell) => {
      const result = value(values[cell], cell, n++, operand[cell]);
      if (Object.is(result, values[cell])) return;
      values[cell] = result;
      last[cell] = index;
    });
  }
  return (target, cell) => waiting[lastEdits.get(target)?.[cell] ?? -1]?.place;
}
