// DIS as a grid. x runs east along the columns, y south along the rows, and z down.

import { cornerPointOf, createCornerPointGrid, zcornIndex } from "../../mesh/pillars.ts";
import { compose, placementOf, turnedAbout, withPlacement } from "../../mesh/placement.ts";
import { createGrid, type Grid, position } from "../../model/grid.ts";
import type { LengthUnit } from "../../model/units.ts";
import type { StructuredGrid } from "./records.ts";

/** Gives each NaN the nearest known value. Returns false if none is known. */
function spread(surface: Float64Array, nx: number): boolean {
  const queue = [...surface.keys()].filter((n) => !Number.isNaN(surface[n]));
  for (const n of queue) {
    for (const next of [n % nx > 0 ? n - 1 : -1, (n + 1) % nx > 0 ? n + 1 : -1, n - nx, n + nx]) {
      if (!Number.isNaN(surface[next])) continue;
      surface[next] = surface[n];
      queue.push(next);
    }
  }
  return queue.length > 0;
}

/** The depths of the surfaces. What the file holds away from active cells is often no elevation, and is replaced. */
function depthsOf({ cells: [nx, ny, nz], surfaces, idomain }: StructuredGrid): Float64Array[] {
  const layer = nx * ny;
  const known = (n: number): boolean => idomain[n] > 0 || idomain[n - layer] > 0;
  const depths = surfaces.map((elevation, n) => (known(n) ? 0 - elevation : Number.NaN));
  const levels = Array.from({ length: nz + 1 }, (_, k) => depths.subarray(k * layer, (k + 1) * layer));
  for (const [k, level] of levels.entries()) {
    if (!spread(level, nx)) level.fill(0 - surfaces[k * layer] || 0);
  }
  for (let column = 0; column < layer; column++) {
    let floor = Infinity;
    for (let n = column + nz * layer; n >= 0; n -= layer) {
      if (known(n)) floor = depths[n];
      else depths[n] = Math.min(depths[n], floor);
    }
    for (let n = column + layer; n < depths.length; n += layer) {
      if (!known(n)) depths[n] = Math.max(depths[n], depths[n - layer]);
    }
  }
  return levels;
}

/** A box if the layers are level, and otherwise flat cells in steps that join their neighbours by index. */
function cellsOf(dis: StructuredGrid, lengthUnit: LengthUnit | undefined): Grid {
  const { cells, delr, delc, idomain } = dis;
  const levels = depthsOf(dis);
  const origin = [dis.origin[0], -(dis.origin[1] + delc.reduce((sum, width) => sum + width)), levels[0][0]];
  const thicknesses = levels.slice(1).map((level, k) => level[0] - levels[k][0]);
  const bridged = Uint8Array.from(idomain, (flag) => (flag < 0 ? 1 : 0));
  const level = levels.every((depths) => depths.every((depth) => depth === depths[0]));
  if (level && !bridged.includes(1) && thicknesses.every((thickness) => thickness > 0)) {
    return createGrid({ cells, cellSize: [delr, delc, thicknesses], origin, lengthUnit, zDown: true });
  }
  const plan = createGrid({ cells, cellSize: [delr, delc], origin });
  const top = levels[0].reduce((a, b) => Math.min(a, b));
  const bottom = levels[cells[2]].reduce((a, b) => Math.max(a, b));
  const { coord } = cornerPointOf(plan);
  for (let at = 0; at < coord.length; at += 6) {
    coord[at + 2] = top;
    coord[at + 5] = bottom;
  }
  const zcorn = new Float64Array(8 * idomain.length);
  for (let cell = 0; cell < idomain.length; cell++) {
    const [i, j, k] = position(cells, cell);
    for (let corner = 0; corner < 8; corner++) {
      zcorn[zcornIndex(cells, i, j, k, corner)] = levels[k + (corner >> 2)][i + cells[0] * j];
    }
  }
  return createCornerPointGrid({
    cells,
    coord,
    zcorn,
    lengthUnit,
    logical: true,
    ...(bridged.includes(1) && { bridged }),
  });
}

export function gridOf(dis: StructuredGrid, lengthUnit: LengthUnit | undefined): Grid {
  const grid = { ...cellsOf(dis, lengthUnit), ySouth: true };
  if (!dis.rotation) return grid;
  return withPlacement(grid, compose(turnedAbout(dis.origin, dis.rotation), placementOf(grid)));
}
