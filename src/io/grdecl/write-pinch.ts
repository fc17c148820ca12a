// How a deck gets flow past the inactive cells that a model's grid passes.
import { isRectilinear } from "../../mesh/kinds.ts";
import { cornerPointOf, withDepths, zcornIndex } from "../../mesh/pillars.ts";
import { cellVolumes } from "../../mesh/volumes.ts";
import { extent, position } from "../../model/grid.ts";
import type { Model } from "../../model/model.ts";
import { thicknessFrom } from "./depths.ts";
import { findPinchOuts, forEachStack } from "./pinch.ts";

/** A threshold above zero, so that simulators pass collapsed cells too. */
const THINNEST = 1e-9;

/** Depths on a pillar that differ by less than this share of a cell's width are one. */
const ROUND_OFF = 1e-8;

/** OPM Flow joins two layers only where their depths are exactly the same, so this closes the gaps of round-off. */
export function withClosedSeams(model: Model): Model {
  const { grid } = model;
  if (isRectilinear(grid)) return model;
  const { zcorn, logical = false } = cornerPointOf(grid);
  const face = 4 * grid.cells[0] * grid.cells[1];
  const tolerance = ROUND_OFF * Math.max(...[0, 1].map((axis) => extent(grid)[axis] / grid.cells[axis]));
  let closed: Float64Array | undefined;
  for (let n = face; n < zcorn.length; n++) {
    const above = (closed ?? zcorn)[n - face];
    if (zcorn[n] === above || Math.abs(zcorn[n] - above) > tolerance) continue;
    closed ??= zcorn.slice();
    closed[n] = above;
  }
  return closed ? { ...model, grid: withDepths(grid, closed, logical) } : model;
}

export interface PinchPlan {
  /** Of PINCH, if it is needed. */
  readonly threshold?: number;
  /** Cells to write as active and to remove by MINPVV: every simulator passes those, and no others with them. */
  readonly removed?: Uint8Array;
  /** Cells that the model joins to a lower one and OPM Flow 2022.10 does not: past removed cells, and over a gap. */
  readonly unreached: readonly number[];
  readonly apart: readonly number[];
  /** Whether the threshold lets flow pass cells that are barriers in the model. */
  readonly leaks?: boolean;
}

export function planPinch({ grid, active, porosity }: Model): PinchPlan {
  const [unreached, apart]: number[][] = [[], []];
  if (isRectilinear(grid)) return { unreached, apart };
  const { cells } = grid;
  const layer = cells[0] * cells[1];
  const { zcorn, bridged } = cornerPointOf(grid);
  const height = thicknessFrom(zcorn, cells);
  const volumes = cellVolumes(grid);
  const thickness = (cell: number): number => Math.max(0, height(cell));
  const isThick = (cell: number): boolean => bridged?.[cell] === 1 && thickness(cell) > THINNEST;
  const solid = new Uint8Array(volumes.length).map((_, cell) => Number(volumes[cell] > 0));
  const touch = (above: number, below: number): boolean => {
    const [i, j, k] = position(cells, above);
    const lower = Math.floor(below / layer);
    for (let c = 0; c < 4; c++) {
      const gap = zcorn[zcornIndex(cells, i, j, lower, c)] - zcorn[zcornIndex(cells, i, j, k, c + 4)];
      if (gap > 0) return false;
    }
    return true;
  };

  let removed: Uint8Array | undefined;
  let widest = solid.includes(0) ? 0 : -1;
  forEachStack({ cells, solid }, (above, below) => {
    if (active && !(active[above] && active[below])) return;
    let [left, removes] = [0, false];
    for (let cell = above + layer; cell < below; cell += layer) {
      if (porosity && isThick(cell)) {
        removed ??= new Uint8Array(solid.length);
        removed[cell] = 1;
        removes = true;
      } else {
        left += thickness(cell);
      }
    }
    if (below > above + layer) widest = Math.max(widest, left);
    if (removes && !isThick(above + layer)) unreached.push(above);
    else if (!removes && (porosity || left === 0) && !touch(above, below)) apart.push(above);
  });
  if (widest < 0) return { unreached, apart };
  const threshold = widest * (1 + THINNEST) + THINNEST;
  const column = {
    cells,
    solid: solid.map((flag, cell) => flag & (active?.[cell] ?? 1)),
    thickness,
    distance: () => 0,
  };
  const passed = findPinchOuts(column, { threshold, widestGap: Infinity }).bridged;
  return { threshold, removed, unreached, apart, leaks: passed?.some((flag, cell) => flag && solid[cell]) };
}
