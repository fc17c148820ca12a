import type { KernelRecord } from "../kernels/binary.generated.ts";
import type { Workspace } from "../kernels/workspace.ts";
import type { Grid } from "../model/grid.ts";
import { kindOf } from "./kinds.ts";
import { cornerPointOf } from "./pillars.ts";

/** Any grid's corners in kernel memory, as the kernels' Corners record. It takes 72 bytes a cell, so free it soon. */
export function cornersRecord(space: Workspace, grid: Grid): KernelRecord<"Corners"> {
  const { coord, zcorn, frame, logical } = cornerPointOf(grid);
  const kind = kindOf(grid);
  const pillars = space.f64((5 * coord.length) / 6);
  for (let top = 0, at = 0; top < coord.length; top += 6, at += 5) {
    const height = coord[top + 5] - coord[top + 2];
    const east = height && (coord[top + 3] - coord[top]) / height;
    const north = height && (coord[top + 4] - coord[top + 1]) / height;
    for (let axis = 0; axis < 2; axis++) {
      pillars[at + axis] = frame[2 * axis] * coord[top] + frame[2 * axis + 1] * coord[top + 1] - grid.origin[axis];
      pillars[at + 3 + axis] = frame[2 * axis] * east + frame[2 * axis + 1] * north;
    }
    pillars[at + 2] = coord[top + 2];
  }
  const [nx, ny, nz] = grid.cells;
  return space.record("Corners", {
    nx,
    ny,
    nz,
    pillars,
    zcorn: space.copy(zcorn),
    volumes: space.copy(kind.volumes()),
    logical: Number(kind.rectilinear || logical === true),
  });
}
