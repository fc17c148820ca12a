import { InputError } from "../model/errors.ts";
import { type AxisName, axisNamed, perAxis, strides } from "../model/grid.ts";
import { type Model, mapCells, OFF_DIAGONAL } from "../model/model.ts";
import { isRectilinear } from "./kinds.ts";

/** The mirror image of a model along an axis, in the same place. Throws an InputError for a corner-point grid. */
export function flipModel(model: Model, name: AxisName): Model {
  const axis = axisNamed(name);
  const { grid } = model;
  if (!isRectilinear(grid)) {
    throw new InputError("A corner-point grid cannot be flipped, as its pillars place every cell. Leave --flip out.");
  }
  const count = grid.cells[axis];
  const stride = strides(grid.cells)[axis];
  const mirror = <T extends Float64Array | Uint8Array>(values: T, shift = 0): T =>
    values.map((_, cell) => {
      const index = Math.floor(cell / stride) % count;
      return values[cell + stride * (((2 * count - 1 - shift - index) % count) - index)];
    }) as T;
  const spacing = perAxis((along) => (along === axis ? grid.spacing[along].toReversed() : grid.spacing[along]));
  // A multiplier belongs to the face after its cell, which in the mirror comes before it.
  const mirrored = mapCells(
    model,
    { ...grid, spacing },
    (values) => mirror(values),
    (values, along) => mirror(values, along === axis ? 1 : 0),
  );
  const permeability = { ...mirrored.permeability };
  for (const component of OFF_DIAGONAL) {
    const values = permeability[component];
    if (values && component.includes(name)) permeability[component] = values.map((value) => 0 - value);
  }
  return { ...mirrored, permeability };
}
