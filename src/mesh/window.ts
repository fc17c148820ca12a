import { InputError } from "../model/errors.ts";
import { AXES, AXIS_NAMES, perAxis, product, type Triple } from "../model/grid.ts";
import { type GridData, mapCells } from "../model/model.ts";
import { kindOf } from "./kinds.ts";

/** A box of cells: zero-based, `to` excluded. */
export interface Box {
  readonly from: Triple<number>;
  readonly to: Triple<number>;
}

/** The values of a cell array inside a box. */
export function cropArray<T extends Float64Array | Uint8Array>(values: T, [nx, ny]: Triple<number>, box: Box): T {
  const { from, to } = box;
  const result = new (values.constructor as new (length: number) => T)(product(perAxis((a) => to[a] - from[a])));
  let next = 0;
  for (let k = from[2]; k < to[2]; k++) {
    for (let j = from[1]; j < to[1]; j++) {
      const row = nx * (j + ny * k);
      for (let i = from[0]; i < to[0]; i++) result[next++] = values[row + i];
    }
  }
  return result;
}

export function crop<M extends GridData>(model: M, box: Box): M {
  const { grid } = model;
  const { from, to } = box;
  const cells = perAxis((axis) => to[axis] - from[axis]);
  if (product(cells) === product(grid.cells)) return model;
  const lines = perAxis((axis) => Array.from({ length: cells[axis] + 1 }, (_, n) => from[axis] + n));
  return mapCells(model, kindOf(grid).select(lines), (values) => cropArray(values, grid.cells, box));
}

/** First and last cell along x, y and z, counted from 1 with both ends included. An axis left out is taken whole. */
export type Window = readonly (readonly [first: number, last: number])[];

/** The part of a model inside a window. Throws an InputError if the window leaves the grid. */
export function selectWindow<M extends GridData>(model: M, window: Window): M {
  const { cells } = model.grid;
  if (window.length > 3) throw new InputError(`A window has at most three ranges, not ${window.length}.`);
  const ranges = perAxis((axis) => window[axis] ?? [1, cells[axis]]);
  for (const axis of AXES) {
    const [first, last] = ranges[axis];
    if (Number.isInteger(first) && Number.isInteger(last) && first >= 1 && first <= last && last <= cells[axis])
      continue;
    throw new InputError(
      `The window ${first}:${last} along ${AXIS_NAMES[axis]} does not fit the grid. ` +
        `Give whole numbers in ascending order within 1:${cells[axis]}.`,
    );
  }
  return crop(model, { from: perAxis((axis) => ranges[axis][0] - 1), to: perAxis((axis) => ranges[axis][1]) });
}
