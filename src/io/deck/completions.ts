// The keywords that connect wells to cells. Each takes a well's connections to its new ones.
import { uprightWidths } from "../../mesh/volumes.ts";
import { InputError } from "../../model/errors.ts";
import { type Axis, describeCell, otherAxes, position, type Triple } from "../../model/grid.ts";
import { diagonalOf, type Model } from "../../model/model.ts";
import { unitSize } from "../../model/units.ts";
import type { Stated } from "../draft.ts";
import { numberIn } from "../grdecl/records.ts";
import { quote } from "../text.ts";
import type { DeckUnits } from "./units.ts";

export interface Completion {
  readonly cell: number;
  readonly open: boolean;
  /** The connection factor, in the deck's unit of transmissibility. */
  readonly factor: number;
  /** Permeability times length. */
  readonly kh: number;
  /** Its completion number, which COMPLUMP can change. */
  readonly lump: number;
  /** The record of COMPDAT that made it. */
  readonly items: readonly string[];
}

export interface Reservoir {
  readonly model: Model;
  readonly units: DeckUnits;
}

export type DeckRecord = Stated<readonly string[]>;

/** A length of the grid, which GRIDUNIT may give its own unit, in the deck's unit. */
export function lengthScale({ model, units }: Reservoir): number {
  return unitSize("length", model.grid.lengthUnit ?? units.length) / unitSize("length", units.length);
}

/** An index from 1 along an axis. Throws an InputError if it lies outside the grid. */
export function indexIn({ value, place }: DeckRecord, item: number, keyword: string, count: number): number {
  const index = numberIn(value[item], keyword, place);
  if (Number.isInteger(index) && index >= 1 && index <= count) return index;
  throw new InputError(`${place}: item ${item + 1} of ${keyword} is ${index}. Give an index from 1 to ${count}.`);
}

/** The cell that three items from `first` on name. */
export function cellIn(record: DeckRecord, first: number, keyword: string, cells: Triple<number>): number {
  const [i, j, k] = cells.map((count, axis) => indexIn(record, first + axis, keyword, count) - 1);
  return i + cells[0] * (j + cells[1] * k);
}

/** Peaceman (1983), with the net thickness of the cell, and with what the record gives in place of the cell's own. */
function connectionFactor(
  reservoir: Reservoir,
  cell: number,
  { value, place }: DeckRecord,
): { factor: number; kh: number } {
  const { model, units } = reservoir;
  const item = (n: number, fallback: number): number => numberIn(value[n], "COMPDAT", place, fallback);
  const along = "XYZ".indexOf((value[12] || "Z").toUpperCase().replace(/^F/, "")) as Axis;
  if (along < 0) throw new InputError(`${place}: the direction in COMPDAT is ${quote(value[12])}. Give X, Y or Z.`);
  const widths = uprightWidths(model.grid, cell).map(
    (width, axis) => width * lengthScale(reservoir) * (axis === 2 ? (model.netToGross?.[cell] ?? 1) : 1),
  );
  const [a, b] = otherAxes(along);
  const [ka, kb] = [a, b].map((axis) => diagonalOf(model.permeability)[axis][cell]);
  const stretch = (ka / kb) ** 0.25;
  const radius = item(13, 0) || (0.28 * Math.hypot(widths[a] / stretch, widths[b] * stretch)) / (stretch + 1 / stretch);
  const resistance = Math.max(0, Math.log(radius / (item(8, units.foot) / 2))) + item(10, 0);
  const given = item(7, 0);
  const kh = item(9, -1) > 0 ? item(9, -1) : Math.sqrt(ka * kb) * widths[along];
  const perLength = (2 * Math.PI * units.darcy) / resistance;
  if (given > 0) return { factor: given, kh: item(9, -1) < 0 && perLength > 0 ? given / perLength : kh };
  if (kh === 0) return { factor: 0, kh };
  if (resistance > 0) return { factor: kh * perLength, kh };
  throw new InputError(
    `${place}: COMPDAT gives no connection factor above 0 in ${describeCell(model.grid.cells, cell)}: the well is wider ` +
      "than the cell, or its skin is too far below 0. Give the factor in item 8.",
  );
}

/** The cells of a record of COMPDAT, inactive ones too. A defaulted column is that of the well's head. */
export function completedCells(record: DeckRecord, head: readonly number[], cells: Triple<number>): number[] {
  const [i, j] = [0, 1].map((axis) =>
    numberIn(record.value[1 + axis], "COMPDAT", record.place, 0) === 0
      ? head[axis]
      : indexIn(record, 1 + axis, "COMPDAT", cells[axis]),
  );
  const [top, bottom] = [3, 4].map((item) => indexIn(record, item, "COMPDAT", cells[2]));
  if (bottom < top) throw new InputError(`${record.place}: in COMPDAT the lower layer is above the upper. Swap them.`);
  return Array.from({ length: bottom - top + 1 }, (_, n) => i - 1 + cells[0] * (j - 1 + cells[1] * (top - 1 + n)));
}

/** COMPDAT. A cell that is connected already keeps its place in the list and its number. */
export function connect(
  reservoir: Reservoir,
  before: readonly Completion[],
  cells: readonly number[],
  record: DeckRecord,
): Completion[] {
  const after = [...before];
  for (const cell of cells) {
    const known = after.findIndex((completion) => completion.cell === cell);
    after[known < 0 ? after.length : known] = {
      cell,
      open: (record.value[5] || "OPEN").toUpperCase() === "OPEN",
      ...connectionFactor(reservoir, cell, record),
      lump: known < 0 ? after.length + 1 : after[known].lump,
      items: record.value,
    };
  }
  return after;
}

/**
 * The connections that a record of WELOPEN, WPIMULT or COMPLUMP picks. An item that is defaulted, 0 or negative picks
 * all. COMPLUMP gives i, j and a range of k; the others give i, j, k and a range of completion numbers.
 */
export function picked(
  keyword: string,
  { value, place }: DeckRecord,
  all: readonly Completion[],
  cells: Triple<number>,
): Completion[] {
  const item = (n: number): number => Math.max(0, numberIn(value[n], keyword, place, 0));
  const within = (x: number, low: number, high: number): boolean => x >= item(low) && x <= (item(high) || x);
  return all.filter(({ cell, lump }) => {
    const [i, j, k] = position(cells, cell).map((index) => index + 1);
    if (keyword === "COMPLUMP") return within(i, 1, 1) && within(j, 2, 2) && within(k, 3, 4);
    return within(i, 2, 2) && within(j, 3, 3) && within(k, 4, 4) && within(lump, 5, 6);
  });
}

/** Whether a record of WELOPEN or WPIMULT is about the well as a whole. */
export function isForWell({ value }: DeckRecord): boolean {
  return value.slice(2, 7).every((item) => !item || Number(item) < 0);
}
