// MULTX and its like, MULTFLT and the items of PINCH, gathered on the high faces of cells.
import { InputError } from "../../model/errors.ts";
import { type Axis, describeCell, perAxis, product, strides, type Triple } from "../../model/grid.ts";
import { type Field, MULTIPLIER_FIELDS } from "../draft.ts";
import type { Deck } from "./deck.ts";
import { factorOf } from "./faults.ts";
import { type Column, forEachStack, type PinchOuts } from "./pinch.ts";
import { forEachCell } from "./range.ts";

/** Multiplies an array of factors into `target`. Throws an InputError for a bad one in an active cell. */
export function multiplyInto(
  target: Float64Array,
  { values, place, label }: Field,
  cells: Triple<number>,
  active: Uint8Array | undefined,
): void {
  for (let cell = 0; cell < target.length; cell++) {
    if (values[cell] >= 0 && values[cell] < Infinity) target[cell] *= values[cell];
    else if (active?.[cell] !== 0) {
      throw new InputError(
        `${place}: ${label} is ${values[cell]} in ${describeCell(cells, cell)}. Give a number of at least 0.`,
      );
    }
  }
}

/** The factors on the low and the high faces across one axis. Each is made when it is first needed. */
class Faces {
  low?: Field;
  high?: Field;

  constructor(
    private readonly deck: Deck,
    private readonly count: number,
    axis: Axis,
  ) {
    this.high = deck.draft.fields.get(MULTIPLIER_FIELDS[axis]);
  }

  open(side: "low" | "high", place: string): Float64Array {
    const field = this[side] ?? { values: this.deck.draft.allocate(this.count, place).fill(1), place };
    this[side] = field;
    return field.values;
  }
}

function gather(deck: Deck, axis: Axis, cells: Triple<number>, active: Uint8Array | undefined): Faces {
  const faces = new Faces(deck, product(cells), axis);
  for (const field of deck.multipliers.values()) {
    if (field.label?.[4] !== "XYZ"[axis]) continue;
    multiplyInto(faces.open(field.label.endsWith("-") ? "low" : "high", field.place), field, cells, active);
  }
  for (const fault of deck.faults.values()) {
    const factor = factorOf(fault);
    for (const face of fault.faces) {
      if (face.axis !== axis || factor === 1) continue;
      const target = faces.open(face.low ? "low" : "high", fault.place);
      forEachCell(face.range, cells, (cell) => {
        target[cell] *= factor;
      });
    }
  }
  return faces;
}

/** What a column's connections depend on, beside the multipliers. */
export interface Vertical extends Column, PinchOuts {
  readonly place: string;
}

/** The factor on the connection between two cells that pinched ones part, by items 4 and 5 of PINCH. */
function pinchFactor(
  deck: Deck,
  { low, high }: Faces,
  { cells, thickness }: Vertical,
  above: number,
  below: number,
): number {
  const layer = cells[0] * cells[1];
  const between = (upper: number, lower: number): number => (high?.values[upper] ?? 1) * (low?.values[lower] ?? 1);
  if (!deck.pinch?.inSeries && !deck.pinch?.leastMultiplier) return between(above, below);
  const { fields } = deck.draft;
  const k = (fields.get("zz") ?? fields.get("scalar") ?? fields.get("xx"))?.values;
  // The cells of a column have about the same area, so their resistances go as thickness over permeability.
  const resistance = (cell: number): number => thickness(cell) && thickness(cell) / Math.max(0, k?.[cell] || 0);
  let [least, series] = [Infinity, 0];
  for (let cell = above; cell < below; cell += layer) {
    const factor = between(cell, cell + layer);
    least = Math.min(least, factor);
    series += (resistance(cell) + resistance(cell + layer)) / factor;
  }
  if (!deck.pinch.inSeries || least === 0) return least;
  const direct = resistance(above) + resistance(below);
  return direct === Infinity ? 1 : direct / series;
}

function foldVertical(deck: Deck, faces: Faces, vertical: Vertical): void {
  const { passes, sealed, place } = vertical;
  const pinched = Array.from(passes, ([above, below]) => [above, pinchFactor(deck, faces, vertical, above, below)]);
  const { low } = faces;
  if (low) {
    const high = faces.open("high", low.place);
    forEachStack(vertical, (above, below) => {
      high[above] *= low.values[below];
    });
  }
  for (const [cell, factor] of pinched) if (factor !== 1 || faces.high) faces.open("high", place)[cell] = factor;
  for (const cell of sealed) faces.open("high", place)[cell] = 0;
}

/** Moves each low face's factor to the cell before it in its layer. */
function foldByIndex(low: Float64Array, high: Float64Array, cells: Triple<number>, axis: Axis): void {
  const stride = strides(cells)[axis];
  for (let cell = 0; cell < low.length; cell++) {
    if (Math.floor(cell / stride) % cells[axis] > 0) high[cell - stride] *= low[cell];
  }
}

/**
 * Puts all multipliers into the draft, on the high face of each cell. Across a throw a low face meets cells of other
 * layers, so factors on low faces that vary with k cannot move there: they are returned, for each axis.
 */
export function foldMultipliers(
  deck: Deck,
  vertical: Vertical,
  active: Uint8Array | undefined,
  joinsByDepth: boolean,
): Triple<Float64Array | undefined> {
  const { cells } = vertical;
  const layer = cells[0] * cells[1];
  return perAxis((axis) => {
    const faces = gather(deck, axis, cells, active);
    const { low } = faces;
    const stays = axis < 2 && joinsByDepth && low?.values.some((value, cell) => value !== low.values[cell % layer]);
    if (axis === 2) foldVertical(deck, faces, vertical);
    else if (low && !stays) foldByIndex(low.values, faces.open("high", low.place), cells, axis);
    if (faces.high) deck.draft.fields.set(MULTIPLIER_FIELDS[axis], faces.high);
    return stays ? low?.values : undefined;
  });
}
