// Keywords of one short record.
import { InputError } from "../../model/errors.ts";
import { quote } from "../text.ts";
import type { Deck, Handler } from "./deck.ts";
import { GRID_UNITS } from "./keywords.ts";
import { parseRange } from "./range.ts";
import { numberIn, readRecord } from "./records.ts";
import { isUnitSystem } from "./units.ts";

const readCells: Handler = (scanner, keyword, { draft }) => {
  const { place } = scanner;
  const items = readRecord(scanner, keyword, 5);
  const [reservoirs, radial = ""] = items.slice(3);
  if (items.length < 3 || !items.slice(0, 3).every((item) => /^\d+$/.test(item))) {
    throw new InputError(`${place}: ${keyword} has ${quote(items.join(" "))}. Give three whole numbers of cells.`);
  }
  if (Number(reservoirs) > 1 || /^t/i.test(radial)) {
    throw new InputError(
      `${place}: ${keyword} asks for a radial grid or several reservoirs. Export one Cartesian grid.`,
    );
  }
  draft.setCells(items.slice(0, 3).map(Number), place);
};

/** Acts on the items of GRIDUNIT or MAPUNITS. */
export function setUnit(deck: Deck, keyword: string, items: readonly string[], place: string): void {
  const [name, relative] = items.map((item) => item.toUpperCase());
  const value = GRID_UNITS.get(name || "METRES");
  if (!value) throw new InputError(`${place}: ${keyword} ${quote(name)} is not known. Use METRES, FEET or CM.`);
  if (keyword === "MAPUNITS") deck.mapUnit = value;
  else deck.gridUnit = { value, place, onMap: relative === "MAP" };
}

const readUnit: Handler = (scanner, keyword, deck) => {
  const { place } = scanner;
  setUnit(deck, keyword, readRecord(scanner, keyword, 2), place);
};

const readMapAxes: Handler = (scanner, keyword, deck) => {
  const { place } = scanner;
  const items = readRecord(scanner, keyword, 6);
  deck.mapAxes = { value: Array.from({ length: 6 }, (_, i) => numberIn(items[i], keyword, place)), place };
};

const DEFAULT_PINCH_THICKNESS = 0.001;
const DEFAULT_PORE_VOLUME = 1e-6;

function choiceIn(item: string | undefined, choices: readonly string[], number: number, place: string): string {
  if (!item || choices.includes(item)) return item || choices[0];
  throw new InputError(`${place}: item ${number} of PINCH is ${quote(item)}. Use ${choices.join(" or ")}.`);
}

/** PINCHOUT has no record, and means PINCH with its defaults. */
const readPinch: Handler = (scanner, keyword, deck) => {
  const { place } = scanner;
  const items = keyword === "PINCH" ? readRecord(scanner, keyword, 5, [0, 2]).map((item) => item.toUpperCase()) : [];
  deck.pinch = {
    place,
    threshold: numberIn(items[0], keyword, place, DEFAULT_PINCH_THICKNESS),
    gap: choiceIn(items[1], ["GAP", "NOGAP"], 2, place) === "GAP",
    widestGap: numberIn(items[2], keyword, place, Infinity),
    inSeries: choiceIn(items[3], ["TOPBOT", "ALL", "TOP"], 4, place) === "ALL",
    leastMultiplier: choiceIn(items[4], ["TOP", "ALL"], 5, place) === "ALL",
  };
};

const readGridOptions: Handler = (scanner, keyword, deck) => {
  const { place } = scanner;
  deck.prefersMultnum = numberIn(readRecord(scanner, keyword, 3)[1], keyword, place, 0) > 0;
};

const readFileUnit: Handler = (scanner, keyword, deck) => {
  const { place } = scanner;
  const value = readRecord(scanner, keyword, 1)[0]?.toUpperCase() ?? "";
  if (!isUnitSystem(value)) throw new InputError(`${place}: FILEUNIT is ${quote(value)}. Use METRIC, FIELD or LAB.`);
  if (deck.system && deck.system.value !== value) {
    throw new InputError(
      `${place}: FILEUNIT is ${value}, but ${deck.system.place} gives ${deck.system.value}. Convert the file.`,
    );
  }
  deck.system = { value, place };
};

const readLeastVolume: Handler = (scanner, keyword, deck) => {
  const { place } = scanner;
  deck.leastVolume = {
    value: numberIn(readRecord(scanner, keyword, 1, [0])[0], keyword, place, DEFAULT_PORE_VOLUME),
    place,
  };
};

const readBox: Handler = (scanner, keyword, deck) => {
  const { place } = scanner;
  const cells = deck.cellsFor(scanner, keyword);
  deck.box = parseRange(readRecord(scanner, keyword, 6), cells, keyword, place);
};

export const SETTINGS: ReadonlyMap<string, Handler> = new Map([
  ["SPECGRID", readCells],
  ["DIMENS", readCells],
  ["GRIDUNIT", readUnit],
  ["MAPUNITS", readUnit],
  ["MAPAXES", readMapAxes],
  ["PINCH", readPinch],
  ["PINCHOUT", readPinch],
  ["GRIDOPTS", readGridOptions],
  ["FILEUNIT", readFileUnit],
  ["MINPV", readLeastVolume],
  ["MINPORV", readLeastVolume],
  ["BOX", readBox],
]);
