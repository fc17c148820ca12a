import { AXES, type Axis } from "../../../model/grid.ts";
import { coarseBoxOf, shapeOf, splitBox } from "../box-stencils.ts";
import { type Coarsening, type LevelSetup, NotApplicableError } from "../parts.ts";
import { everySecond } from "./geometric.ts";

/** Keeps the planes 0, 2, 4, ... across the first of these axes that still has more than one. */
function semicoarsening(...axes: readonly Axis[]): Coarsening {
  return (operator) => {
    const halved = axes.find((axis) => shapeOf(operator)[axis] > 1);
    return splitBox(operator, (index, axis) => (axis === halved ? everySecond(index, 0) : index));
  };
}

/** Along z, then y, then x (Xiao 1994). */
export const semi: Coarsening = semicoarsening(2, 1, 0);

/** Along y, then z, then x: on a cylinder the angle goes first and the radius last (Lai, Wu and Tseng 2007). */
export const azimuthal: Coarsening = semicoarsening(1, 2, 0);

/** The one axis along which a level is coarsened. */
export function halvedAxis({ operator, split }: LevelSetup): Axis {
  const halved = AXES.filter((axis) => coarseBoxOf(split).shape[axis] < shapeOf(operator)[axis]);
  if (halved.length === 1 && coarseBoxOf(split).along[halved[0]].includes(-1)) return halved[0];
  throw new NotApplicableError("This part needs planes dropped along one axis. Use the coarsening semi or azimuthal.");
}
