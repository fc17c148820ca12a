// Keywords other than those of wells that name cells.
import { cellIn, type DeckRecord, indexIn, lengthScale } from "../../src/io/deck/completions.ts";
import type { ParsedDeck } from "../../src/io/deck/deck.ts";
import { type Entry, listOf } from "../../src/io/deck/entries.ts";
import { formatList, type Item } from "../../src/io/deck/write.ts";
import { forEachCell } from "../../src/io/grdecl/range.ts";
import { numberIn } from "../../src/io/grdecl/records.ts";
import { cellWidths } from "../../src/mesh/volumes.ts";
import { InputError } from "../../src/model/errors.ts";
import { perAxis, position, product, strides } from "../../src/model/grid.ts";
import type { Model } from "../../src/model/model.ts";
import { axisOf, isHigh } from "../../src/model/sides.ts";
import type { CoarseDeck } from "./coarse-deck.ts";
import { refusal } from "./refusals.ts";

type Rewrite = (entry: Entry, fine: ParsedDeck, coarse: CoarseDeck) => string | undefined;

const indicesOf = ({ model }: CoarseDeck, block: number): number[] =>
  position(model.grid.cells, block).map((index) => index + 1);

/** Vectors of blocks (i, j, k) and of connections (well, i, j, k). Those that fall in one block become one. */
const summaryVector: Rewrite = (entry, fine, coarse) => {
  const first = entry.keyword[0] === "B" ? 0 : 1;
  const records = listOf(entry).map((record): readonly Item[] => {
    const { value } = record;
    if (first === 1 && !value.slice(1, 4).some((item) => Number(item) > 0)) return value;
    const block = coarse.ownerOf[cellIn(record, first, entry.keyword, fine.model.grid.cells)];
    return [...value.slice(0, first), ...indicesOf(coarse, block), ...value.slice(first + 3)];
  });
  return formatList(entry.keyword, [...new Map(records.map((items) => [items.join(" "), items])).values()]);
};

const FACES = ["I-", "I+", "J-", "J+", "K-", "K+"];

/** Whether a cell has no active neighbour on this side. */
function isExposed({ grid, active }: Model, cell: number, side: number): boolean {
  const axis = axisOf(side);
  const step = isHigh(side) ? 1 : -1;
  const next = position(grid.cells, cell)[axis] + step;
  return next < 0 || next >= grid.cells[axis] || active?.[cell + step * strides(grid.cells)[axis]] === 0;
}

interface Influx {
  readonly aquifer: string;
  readonly cell: number;
  readonly side: number;
  coefficient: number;
}

/** Adds the fine faces of one record of AQUANCON. A coefficient that is given adds to earlier ones; an area does not. */
function addInfluxes(found: Map<string, Influx>, record: DeckRecord, fine: ParsedDeck): void {
  const { value, place } = record;
  const { model } = fine;
  const { cells } = model.grid;
  const side = FACES.indexOf(
    (value[7] ?? "")
      .toUpperCase()
      .replace(/[XYZ]/, (axis) => "IJK"["XYZ".indexOf(axis)])
      .padEnd(2, "+"),
  );
  if (side < 0) throw new InputError(`${place}: AQUANCON needs a face in item 8. Give one of ${FACES.join(", ")}.`);
  const [from, to] = [1, 2].map((item) =>
    perAxis((axis) => indexIn(record, item + 2 * axis, "AQUANCON", cells[axis]) - 2 + item),
  );
  const multiplier = numberIn(value[9], "AQUANCON", place, 1);
  forEachCell({ from, to }, cells, (cell) => {
    if (model.active?.[cell] === 0 || !(/^Y/i.test(value[10] ?? "") || isExposed(model, cell, side))) return;
    const widths = cellWidths(model.grid, cell);
    const area = (product(widths) / widths[axisOf(side)]) * lengthScale(fine) ** 2;
    const key = `${value[0]} ${cell}`;
    const influx = found.get(key) ?? { aquifer: value[0], cell, side, coefficient: value[8] ? 0 : area };
    influx.coefficient = (influx.coefficient + numberIn(value[8], "AQUANCON", place, 0)) * multiplier;
    found.set(key, influx);
  });
}

/** Each block gets the sum of its cells' coefficients, on the exposed side that has most of it. */
const aquiferConnections: Rewrite = (entry, fine, coarse) => {
  const found = new Map<string, Influx>();
  for (const record of listOf(entry)) addInfluxes(found, record, fine);
  const blocks = new Map<string, { aquifer: string; block: number; bySide: number[] }>();
  for (const { aquifer, cell, side, coefficient } of found.values()) {
    const block = coarse.ownerOf[cell];
    const own = blocks.get(`${aquifer} ${block}`) ?? { aquifer, block, bySide: FACES.map(() => 0) };
    own.bySide[side] += coefficient;
    blocks.set(`${aquifer} ${block}`, own);
  }
  const records = [...blocks.values()].map(({ aquifer, block, bySide }): Item[] => {
    const exposed = (side: number): number => Number(isExposed(coarse.model, block, side));
    const [side] = [...FACES.keys()].sort((a, b) => exposed(b) - exposed(a) || bySide[b] - bySide[a]);
    const box = indicesOf(coarse, block).flatMap((index) => [index, index]);
    return [aquifer, ...box, FACES[side], bySide.reduce((sum, part) => sum + part), 1, "YES"];
  });
  return formatList("AQUANCON", records);
};

/** Keywords that name faults stand as they are, if the coarse model has those. */
const namedFaults: Rewrite = (entry, fine, coarse) => {
  const has = ({ faults = [] }: Model, name: string): boolean =>
    faults.some((fault) => fault.name === name && fault.cells.length > 0);
  const lost = listOf(entry).find(({ value: [name] }) => has(fine.model, name) && !has(coarse.model, name));
  if (lost)
    throw refusal(entry, `The fault ${lost.value[0]} lies on no face between blocks: put an edge of the blocks on it`);
  return undefined;
};

/** The text that replaces a keyword; nothing if it can stand as it is. */
export const rewriteIndices: Rewrite = (entry, fine, coarse) => {
  const { keyword, section } = entry;
  if (section === "SUMMARY") return /^[BC](?!PU$)/.test(keyword) ? summaryVector(entry, fine, coarse) : undefined;
  if (keyword === "AQUANCON") return aquiferConnections(entry, fine, coarse);
  return keyword === "THPRESFT" || keyword === "MULTFLT" ? namedFaults(entry, fine, coarse) : undefined;
};
