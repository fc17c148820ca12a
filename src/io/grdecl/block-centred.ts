import { cornerPointOf, zcornIndex } from "../../mesh/pillars.ts";
import { InputError } from "../../model/errors.ts";
import { type Axis, createGrid, describeCell, position, product, strides, type Triple } from "../../model/grid.ts";
import { at, type Field } from "../draft.ts";
import { SAME_LENGTH, SAME_POSITION, sliceValues } from "./box.ts";
import type { Deck } from "./deck.ts";
import type { Shape } from "./shape.ts";

const SIZE_KEYWORDS = ["DX", "DY", "DZ"];

/** A size that is left out repeats that of the cell above. */
export function repeatDownwards(values: Float64Array, [nx, ny]: Triple<number>): void {
  for (let cell = nx * ny; cell < values.length; cell++) {
    if (Number.isNaN(values[cell])) values[cell] = values[cell - nx * ny];
  }
}

interface Sizes {
  readonly field: Field;
  readonly sizeOf: (cell: number) => number;
  /** One for each slice. */
  readonly widths: Float64Array;
  /** An active cell that differs from its slice, or -1. */
  readonly odd: number;
}

function sizesAlong(axis: Axis, arrays: ReadonlyMap<string, Field>, cells: Triple<number>, active?: Uint8Array): Sizes {
  const keyword = SIZE_KEYWORDS[axis];
  const [field, vector] = [arrays.get(keyword), arrays.get(`${keyword}V`)];
  const stride = strides(cells)[axis];
  const slice = (cell: number): number => Math.floor(cell / stride) % cells[axis];
  if (vector && field) throw new InputError(`${field.place}: both ${keyword} and ${keyword}V are given. Keep one.`);
  const given = field ?? vector;
  if (!given) {
    const [{ place, label }] = arrays.values();
    throw new InputError(`${place}: ${label} is given, but neither ${keyword} nor ${keyword}V. Add one of them.`);
  }
  const { values } = given;
  if (field) repeatDownwards(values, cells);
  const sizeOf = (cell: number): number => values[field ? cell : slice(cell)];
  const count = product(cells);
  const widths = sliceValues(cells, axis, active, count, sizeOf, (width) => width > 0);
  let odd = -1;
  for (let cell = 0; cell < count; cell++) {
    if (active && !active[cell]) continue;
    const [size, width] = [sizeOf(cell), widths[slice(cell)]];
    if (!(size >= 0 && size < Infinity)) {
      throw new InputError(
        `${given.place}: ${given.label} ${Number.isNaN(size) ? "has no value" : `is ${size}`} in ` +
          `${describeCell(cells, cell)}. Give a size of at least 0.`,
      );
    }
    if (odd < 0 && Math.abs(size - width) > SAME_LENGTH * width) odd = cell;
  }
  return { field: given, sizeOf, widths, odd };
}

/** The depth of the top, if TOPS makes level layers of these thicknesses. */
function levelTop(
  tops: Float64Array,
  dz: Float64Array,
  cells: Triple<number>,
  active?: Uint8Array,
): number | undefined {
  const layer = cells[0] * cells[1];
  let top: number | undefined;
  for (let column = 0; column < layer; column++) {
    // Where tops are left out, an inactive cell's still places the active cells under it.
    let [implied, below] = [Number.NaN, 0];
    for (let k = 0, cell = column; k < cells[2]; below += dz[k++], cell += layer) {
      if (!Number.isNaN(tops[cell])) implied = tops[cell] - below;
      if (active && !active[cell]) continue;
      top ??= implied;
      if (!(Math.abs(implied - top) <= SAME_POSITION * dz[k])) return undefined;
    }
  }
  return top ?? 0;
}

/** Flat cells, each at its own depth. */
function steps(
  tops: Field | undefined,
  thickness: Shape["thickness"],
  cells: Triple<number>,
  zcorn: Float64Array,
  active?: Uint8Array,
): void {
  const layer = cells[0] * cells[1];
  const depths = new Float64Array(layer).fill(tops ? Number.NaN : 0);
  const anyDepth = tops?.values.find(Number.isFinite) ?? 0;
  for (let cell = 0; cell < product(cells); cell++) {
    const column = cell % layer;
    if (tops && Number.isFinite(tops.values[cell])) depths[column] = tops.values[cell];
    if (Number.isNaN(depths[column]) && active?.[cell] !== 0) {
      throw new InputError(`${tops?.place}: TOPS has no value in ${describeCell(cells, cell)} or above it. Give one.`);
    }
    const top = Number.isNaN(depths[column]) ? anyDepth : depths[column];
    const [i, j, k] = position(cells, cell);
    for (let c = 0; c < 8; c++) zcorn[zcornIndex(cells, i, j, k, c)] = c < 4 ? top : top + thickness(cell);
    depths[column] += thickness(cell);
  }
}

/** Replaces the width of each slice by the mean of its active cells. */
function averageWidths({ sizeOf, widths }: Sizes, axis: Axis, cells: Triple<number>, active?: Uint8Array): void {
  const stride = strides(cells)[axis];
  const [sums, counts] = [0, 1].map(() => new Float64Array(cells[axis]));
  for (let cell = 0; cell < product(cells); cell++) {
    if (active?.[cell] === 0) continue;
    const slice = Math.floor(cell / stride) % cells[axis];
    sums[slice] += sizeOf(cell);
    counts[slice]++;
  }
  for (const [slice, count] of counts.entries()) if (count > 0) widths[slice] = sums[slice] / count;
}

/** What DX, DY, DZ (or DXV, DYV, DZV) and TOPS describe. */
export function blockCentredShape(
  { geometry: arrays, draft, switches }: Deck,
  cells: Triple<number>,
  active: Uint8Array | undefined,
): Shape {
  const [x, y, z] = ([0, 1, 2] as const).map((axis) => sizesAlong(axis, arrays, cells, active));
  const plan = [x, y];
  for (const axis of [0, 1] as const) {
    const { field, odd, sizeOf } = plan[axis];
    if (odd < 0) continue;
    averageWidths(plan[axis], axis, cells, active);
    draft.warn(
      `${field.place}: ${field.label} is ${sizeOf(odd)} in ${describeCell(cells, odd)}, unlike other cells of the ` +
        `same ${"ij"[axis]}. Pore volumes and connections follow each cell's own size, and the grid has the mean widths.`,
    );
  }
  const stretch = (cell: number, axis: 0 | 1): number =>
    plan[axis].sizeOf(cell) / plan[axis].widths[position(cells, cell)[axis]];
  const tops = arrays.get("TOPS");
  const level = z.odd < 0 && z.widths.every((width) => width > 0);
  const top = !level ? undefined : tops ? levelTop(tops.values, z.widths, cells, active) : 0;
  const thickness = (cell: number): number => Math.max(0, z.sizeOf(cell) || 0);
  return {
    box: top === undefined ? undefined : { spacing: [x.widths, y.widths, z.widths], origin: [0, 0, top] },
    thickness,
    ...((x.odd >= 0 || y.odd >= 0) && { stretch }),
    corners() {
      const { place } = z.field;
      const flat = at(x.field.place, () => createGrid({ cells: cells.slice(0, 2), cellSize: [x.widths, y.widths] }));
      const zcorn = draft.allocate(8 * product(cells), place);
      steps(tops, thickness, cells, zcorn, active);
      return { coord: cornerPointOf(flat).coord, zcorn, ...(!switches.has("NEWTRAN") && { logical: true }) };
    },
  };
}
