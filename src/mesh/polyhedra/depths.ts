// The depths by which the sides of cells are matched. They say which points are joined, and not where those lie.
import { cellCount, type Grid, type Triple } from "../../model/grid.ts";
import { kindOf } from "../kinds.ts";
import { dipAcross } from "../mesh.ts";
import { cornerPointOf, zcornIndex } from "../pillars.ts";

/** Depths on a pillar are one if they differ by less than this share of a cell's width, or of a hundredth of themselves. */
const SAME_DEPTH = 1e-10;

export interface Depths {
  /** Eight for each cell that has a volume. They never rise down a column. */
  readonly corners: Float64Array;
  /** The different depths on a pillar, in order. Across periodic sides two pillars are one. */
  onPillar(i: number, j: number): Float64Array;
}

export function matchingDepths(grid: Grid, periodic: Triple<boolean>): Depths {
  const [nx, ny, nz] = grid.cells;
  const { zcorn, logical } = cornerPointOf(grid);
  const volumes = kindOf(grid).volumes();
  const dips = ([0, 1] as const).map((axis) => (periodic[axis] && !logical ? dipAcross(grid, axis) : 0));
  const pillarOf = (i: number, j: number): number => (periodic[0] ? i % nx : i) + (nx + 1) * (periodic[1] ? j % ny : j);
  const corners = new Float64Array(8 * cellCount(grid));
  const members: number[][] = Array.from({ length: (nx + 1) * (ny + 1) }, () => []);
  for (let edge = 0; edge < 4 * nx * ny; edge++) {
    const [column, corner] = [edge >> 2, edge & 3];
    const [i, j] = [column % nx, Math.floor(column / nx)];
    const [pi, pj] = [i + (corner & 1), j + (corner >> 1)];
    const dip = (pi === nx ? dips[0] : 0) + (pj === ny ? dips[1] : 0);
    let deepest = -Infinity;
    for (let level = 0; level < 2 * nz; level++) {
      const [k, own] = [level >> 1, corner + 4 * (level & 1)];
      const cell = column + nx * ny * k;
      if (volumes[cell] === 0) continue;
      deepest = Math.max(deepest, logical ? k + (level & 1) : zcorn[zcornIndex(grid.cells, i, j, k, own)] - dip);
      corners[8 * cell + own] = deepest;
      members[pillarOf(pi, pj)].push(8 * cell + own);
    }
  }
  const width = Math.min(...[0, 1].map((axis) => grid.spacing[axis].reduce((a, b) => Math.min(a, b))));
  const pillars = members.map((places) => {
    const depths: number[] = [];
    for (const place of places.sort((a, b) => corners[a] - corners[b])) {
      const near = logical ? 0 : SAME_DEPTH * Math.max(width, Math.abs(corners[place]) / 100);
      if (!(corners[place] - depths[depths.length - 1] <= near)) depths.push(corners[place]);
      corners[place] = depths[depths.length - 1];
    }
    return Float64Array.from(depths);
  });
  return { corners, onPillar: (i, j) => pillars[pillarOf(i, j)] };
}
