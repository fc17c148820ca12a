import type { Workspace } from "../kernels/workspace.ts";
import { AXES, type Grid, perAxis, type Triple } from "../model/grid.ts";
import { kindOf } from "./kinds.ts";

/**
 * Three orthogonal unit vectors in the grid's frame, near its mean i, j and k. They are the axes that the grid would
 * have as a single cell of this permeability, so they follow the dip of its layers.
 */
export function ownAxes(space: Workspace, grid: Grid, permeability: Triple<number>): Triple<Triple<number>> {
  const kind = kindOf(grid);
  const areas = AXES.flatMap((axis) => {
    const [low, high] = [kind.side(2 * axis), kind.side(2 * axis + 1)];
    return AXES.map((part) => (low && high ? high.total[part] - low.total[part] : Number(part === axis)));
  });
  const scratch = space.child();
  const frame = scratch.f64(9);
  space.run("cellFrames", 1, scratch.copy(areas), scratch.copy(permeability), frame);
  // Sides that have collapsed altogether point nowhere.
  const sound = frame.every(Number.isFinite);
  const axes = perAxis((axis) => perAxis((part) => (sound ? frame[3 * axis + part] : Number(part === axis))));
  scratch.free();
  return axes;
}
