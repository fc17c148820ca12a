import { InputError } from "../model/errors.ts";
import { AXIS_NAMES, type Axis, type AxisName, axisNamed, perAxis, strides, type Triple } from "../model/grid.ts";
import { type GridData, mapCells, OFF_DIAGONAL } from "../model/model.ts";
import { isRectilinear } from "./kinds.ts";

/** A cell array in reverse order along an axis. With a `shift` of 1, the values belong to the face after each cell. */
export function mirrorArray<T extends Float64Array | Uint8Array | Int8Array>(
  values: T,
  cells: Triple<number>,
  axis: Axis,
  shift = 0,
): T {
  const count = cells[axis];
  const stride = strides(cells)[axis];
  const result = values.slice() as T;
  for (let start = 0; start < values.length; start += count * stride) {
    for (let index = 0; index < count - shift; index++) {
      const to = start + index * stride;
      const from = start + (count - 1 - shift - index) * stride;
      for (let n = 0; n < stride; n++) result[to + n] = values[from + n];
    }
  }
  return result;
}

/** The mirror image of a box along an axis, in the same place. */
export function mirrorCells<M extends GridData>(model: M, axis: Axis): M {
  const { grid } = model;
  const spacing = perAxis((along) => (along === axis ? grid.spacing[along].toReversed() : grid.spacing[along]));
  // A multiplier belongs to the face after its cell, which in the mirror comes before it.
  const mirrored = mapCells(
    model,
    { ...grid, spacing },
    (values) => mirrorArray(values, grid.cells, axis),
    (values, along) => mirrorArray(values, grid.cells, axis, along === axis ? 1 : 0),
  );
  if (!mirrored.permeability) return mirrored;
  const permeability = { ...mirrored.permeability };
  for (const component of OFF_DIAGONAL) {
    const values = permeability[component];
    if (values && component.includes(AXIS_NAMES[axis])) permeability[component] = values.map((value) => 0 - value);
  }
  return { ...mirrored, permeability };
}

/** As `mirrorCells`, for an axis that a user names. Throws an InputError for a corner-point grid. */
export function flipModel<M extends GridData>(model: M, name: AxisName): M {
  const axis = axisNamed(name);
  if (!isRectilinear(model.grid)) {
    throw new InputError("A corner-point grid cannot be flipped, as its pillars place every cell. Leave --flip out.");
  }
  return mirrorCells(model, axis);
}
