// The same rock in the same place, with its cells numbered as a format wants them.

import { type Axis, extent, type Grid, type Placement, perAxis } from "../model/grid.ts";
import { type GridData, mapCells, type Permeability } from "../model/model.ts";
import { mirrorCells } from "./flip.ts";
import { isRectilinear } from "./kinds.ts";
import { cornerPointOf } from "./pillars.ts";
import {
  angleOf,
  compose,
  cornerPlacement,
  isMirrored,
  isPlaced,
  placeBox,
  shortestNear,
  tidySum,
} from "./placement.ts";

/** A pillar may stray from its place in rows and columns by this share of a cell. */
const STRAY = 1e-4;

/** Whether the grid is a box in plan: its pillars are vertical, and stand in straight rows and columns. */
export function hasRowsAndColumns(grid: Grid): boolean {
  if (isRectilinear(grid)) return true;
  const {
    cells: [nx],
    spacing,
  } = grid;
  const { coord, frame } = cornerPointOf(grid);
  const along = (at: number, axis: number): number => frame[2 * axis] * coord[at] + frame[2 * axis + 1] * coord[at + 1];
  for (let at = 0; at < coord.length; at += 3) {
    const pillar = Math.floor(at / 6);
    const i = pillar % (nx + 1);
    if (Math.abs(along(at, 0) - along(6 * i, 0)) > STRAY * spacing[0][0]) return false;
    if (Math.abs(along(at, 1) - along(6 * (pillar - i), 1)) > STRAY * spacing[1][0]) return false;
  }
  return true;
}

/** The box of a grid's mean cell sizes, in its place. */
export function meanBox(grid: Grid): Grid {
  const { cornerPoint, ...rest } = grid;
  if (!cornerPoint) return grid;
  // Widths from pillars carry the round-off of map coordinates.
  const roundOff = 8 * Number.EPSILON * (Math.hypot(grid.origin[0], grid.origin[1]) + Math.hypot(...extent(grid)));
  const box = {
    ...rest,
    spacing: perAxis((axis) => grid.spacing[axis].map((width) => shortestNear(width, roundOff) || width)),
  };
  return isPlaced(grid) ? placeBox(box, cornerPlacement(grid)) : box;
}

/** Numbers the cells of a box from the other end of an axis. Along z, depth and elevation change places. */
export function reverseAxis<M extends GridData>(model: M, axis: Axis): M {
  const mirrored = mirrorCells(model, axis);
  const { grid } = mirrored;
  const length = extent(grid)[axis];
  if (axis === 2) {
    const origin = [grid.origin[0], grid.origin[1], tidySum(-grid.origin[2], -length)] as const;
    return { ...mirrored, grid: { ...grid, origin, zDown: !grid.zDown } };
  }
  const back: Placement =
    axis === 0 ? { origin: [length, 0], axes: [-1, 0, 0, 1] } : { origin: [0, length], axes: [1, 0, 0, -1] };
  return { ...mirrored, grid: placeBox(grid, compose(cornerPlacement(grid), back)) };
}

function swapTensor({ xx, yy, zz, xy, xz, yz }: Permeability): Permeability {
  return { xx: yy, yy: xx, zz, ...(xy && { xy }), ...(yz && { xz: yz }), ...(xz && { yz: xz }) };
}

/** Makes the rows of a box its columns. The names of its faults are dropped. */
function swapAxes<M extends GridData>(model: M): M {
  const { grid } = model;
  const [nx, ny] = grid.cells;
  const other = [1, 0, 2];
  const swapped = placeBox(
    {
      ...grid,
      cells: perAxis((axis) => grid.cells[other[axis]]),
      spacing: perAxis((axis) => grid.spacing[other[axis]]),
    },
    compose(cornerPlacement(grid), { origin: [0, 0], axes: [0, 1, 1, 0] }),
  );
  const result = mapCells(
    { ...model, faults: undefined },
    swapped,
    <T extends Float64Array | Uint8Array>(values: T): T => {
      return values.map((_, cell) => {
        const within = cell % (nx * ny);
        return values[cell - within + (within % ny) * nx + Math.floor(within / ny)];
      }) as T;
    },
  );
  const { permeability, multipliers } = result;
  return {
    ...result,
    ...(permeability && { permeability: swapTensor(permeability) }),
    ...(multipliers && { multipliers: perAxis((axis) => multipliers[other[axis]]) }),
  };
}

/** A box, with the top layer first or last. One that does not say which way z points stays as it is. */
export function withLayers<M extends GridData>(model: M, direction: "up" | "down"): M {
  return model.grid.zDown === (direction === "up") ? reverseAxis(model, 2) : model;
}

export interface Upright<M> {
  /** A box whose origin is the east and north of its first corner, and whose y lies counter-clockwise from its x. */
  readonly model: M;
  /** Degrees by which the box is turned counter-clockwise about that corner. */
  readonly angle: number;
}

/** A grid as formats of maps hold it. With `nearest`, rows and columns may change places to bring x nearest to east. */
export function upright<M extends GridData>(given: M, nearest: boolean): Upright<M> {
  let model = { ...given, grid: meanBox(given.grid) };
  if (!isPlaced(model.grid)) return { model, angle: 0 };
  const axes = (): Placement["axes"] => cornerPlacement(model.grid).axes;
  if (nearest && Math.abs(axes()[1]) > Math.abs(axes()[0])) model = swapAxes(model);
  if (nearest && axes()[0] < 0) model = reverseAxis(model, 0);
  if (isMirrored(cornerPlacement(model.grid))) model = reverseAxis(model, 1);
  const corner = cornerPlacement(model.grid);
  return { model: { ...model, grid: placeBox(model.grid, corner) }, angle: angleOf(corner) };
}
