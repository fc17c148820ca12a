// Transmissibility multipliers: MULTX and its like, FAULTS and MULTFLT.
import { InputError } from "../../model/errors.ts";
import { AXES, type Axis, describeCell, product, strides, type Triple } from "../../model/grid.ts";
import { type Field, MULTIPLIER_FIELDS } from "../draft.ts";
import { quote } from "../text.ts";
import type { Deck, Fault, Handler } from "./deck.ts";
import { forEachCell, parseRange } from "./range.ts";
import { numberIn, readRecords } from "./records.ts";

export const readFaults: Handler = (scanner, keyword, deck) => {
  const cells = deck.cellsFor(scanner, keyword);
  for (const { value: items, place } of readRecords(scanner, keyword, 8)) {
    const range = parseRange(items.slice(1, 7), cells, keyword, place);
    const face = /^([XYZIJK])([-+]?)$/.exec(items[7]?.toUpperCase() ?? "");
    if (!face)
      throw new InputError(`${place}: FAULTS has the face ${quote(items[7] ?? "")}. Use X, Y, Z, X-, Y- or Z-.`);
    const axis = AXES["XYZIJK".indexOf(face[1]) % 3];
    if (range.to[axis] - range.from[axis] > 1) {
      throw new InputError(`${place}: a face ${face[0]} of FAULTS has one ${"ijk"[axis]}. Give the same number twice.`);
    }
    const fault: Fault = deck.faults.get(items[0]) ?? { faces: [], factors: new Map(), place };
    fault.faces.push({ range, axis, low: face[2] === "-" });
    deck.faults.set(items[0], fault);
  }
};

/** A star at the end stands for any rest. Letter case counts unless nothing matches that way. */
function faultsNamed(pattern: string, faults: ReadonlyMap<string, Fault>): Fault[] {
  const exact = faults.get(pattern);
  if (exact) return [exact];
  for (const fold of [String, (name: string): string => name.toUpperCase()]) {
    const wanted = fold(pattern);
    const found = [...faults].filter(([name]) =>
      wanted.endsWith("*") ? fold(name).startsWith(wanted.slice(0, -1)) : fold(name) === wanted,
    );
    if (found.length > 0) return found.map(([, fault]) => fault);
  }
  return [];
}

export const readFaultFactors: Handler = (scanner, keyword, deck) => {
  for (const { value: items, place } of readRecords(scanner, keyword, 3)) {
    const factor = numberIn(items[1], keyword, place, 1);
    if (factor < 0) throw new InputError(`${place}: MULTFLT is ${factor}. Give a number of at least 0.`);
    const faults = faultsNamed(items[0] || "*", deck.faults);
    if (faults.length === 0) {
      throw new InputError(
        `${place}: MULTFLT names ${quote(items[0])}, which no FAULTS before it defines. Add that fault.`,
      );
    }
    for (const fault of faults) {
      fault.factors.set(deck.section, factor);
      fault.place = place;
    }
  }
};

/** Multiplies each low face's factor into the cell before it. Returns whether factors across x or y vary with k. */
function moveToHighFaces(
  low: Float64Array,
  high: Float64Array,
  cells: Triple<number>,
  axis: Axis,
  active: Uint8Array | undefined,
): boolean {
  const [stride, layer] = [strides(cells)[axis], cells[0] * cells[1]];
  let varies = false;
  for (let cell = 0; cell < low.length; cell++) {
    if (Math.floor(cell / stride) % cells[axis] === 0) continue;
    // Flow that passes inactive cells leaves from the first active one above them.
    let from = cell - stride;
    if (axis === 2 && active?.[cell] === 0) continue;
    while (axis === 2 && active?.[from] === 0 && from >= layer) from -= layer;
    high[from] *= low[cell];
    if (axis < 2 && cell >= layer && low[cell] !== low[cell - layer]) varies = true;
  }
  return varies;
}

/**
 * Gathers all multipliers on the high face of each cell. Returns the place of one on a low face that differs
 * from the cell's above: across a throw it then reaches other connections than it should.
 */
export function foldMultipliers(deck: Deck, cells: Triple<number>, active: Uint8Array | undefined): string | undefined {
  const { draft } = deck;
  const count = product(cells);
  let doubtful: string | undefined;
  for (const axis of AXES) {
    const sides: (Field | undefined)[] = [draft.fields.get(MULTIPLIER_FIELDS[axis]), undefined];
    const side = (low: boolean, place: string): Float64Array => {
      const field = sides[Number(low)] ?? { values: draft.allocate(count, place).fill(1), place };
      sides[Number(low)] = field;
      return field.values;
    };
    for (const { values, place, label } of deck.multipliers.values()) {
      if (label?.[4] !== "XYZ"[axis]) continue;
      const target = side(label.endsWith("-"), place);
      for (let cell = 0; cell < count; cell++) {
        if (values[cell] >= 0 && values[cell] < Infinity) target[cell] *= values[cell];
        else if (active?.[cell] !== 0) {
          throw new InputError(
            `${place}: ${label} is ${values[cell]} in ${describeCell(cells, cell)}. Give a number of at least 0.`,
          );
        }
      }
    }
    for (const { faces, factors, place } of deck.faults.values()) {
      const factor = [...factors.values()].reduce((a, b) => a * b, 1);
      for (const face of faces) {
        if (face.axis !== axis || factor === 1) continue;
        const target = side(face.low, place);
        forEachCell(face.range, cells, (cell) => {
          target[cell] *= factor;
        });
      }
    }
    const low = sides[1];
    if (low && moveToHighFaces(low.values, side(false, low.place), cells, axis, active)) doubtful = low.place;
    if (sides[0]) draft.fields.set(MULTIPLIER_FIELDS[axis], sides[0]);
  }
  return doubtful;
}
