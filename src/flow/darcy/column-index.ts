// Finds the columns of a corner-point grid near a point of the map, without visiting all of them.
import { cornerPointOf, pointOnPillar } from "../../mesh/pillars.ts";
import type { Grid } from "../../model/grid.ts";

/** Boxes are widened by this share of their size, which is more than a point may lie outside a cell that holds it. */
const MARGIN = 2e-9;

/** Least x, least y, largest x and largest y of a block of columns, which is one column or has two halves. */
interface Block {
  readonly box: readonly number[];
  readonly column?: number;
  readonly halves?: readonly Block[];
}

/** Around the column's four pillars, from the grid's top to its bottom. */
function boxOf(grid: Grid, coord: Float64Array, i: number, j: number, depths: readonly number[]): number[] {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  const point = new Float64Array(3);
  for (let corner = 0; corner < 8; corner++) {
    const pillar = i + (corner & 1) + (grid.cells[0] + 1) * (j + ((corner >> 1) & 1));
    pointOnPillar(coord, pillar, depths[corner >> 2], point, 0);
    for (const part of [0, 1]) {
      box[part] = Math.min(box[part], point[part]);
      box[2 + part] = Math.max(box[2 + part], point[part]);
    }
  }
  return box.map((end, n) => end + MARGIN * (end - box[n ^ 2]));
}

function blocksOf(grid: Grid): Block {
  const { coord, zcorn } = cornerPointOf(grid);
  const [nx, ny] = grid.cells;
  let deepest = grid.origin[2];
  for (let n = zcorn.length - 4 * nx * ny; n < zcorn.length; n++) deepest = Math.max(deepest, zcorn[n]);
  const blockAt = (i: number, j: number, width: number, height: number): Block => {
    if (width * height === 1) return { box: boxOf(grid, coord, i, j, [grid.origin[2], deepest]), column: i + nx * j };
    const half = Math.max(width, height) >> 1;
    const halves =
      width > height
        ? [blockAt(i, j, half, height), blockAt(i + half, j, width - half, height)]
        : [blockAt(i, j, width, half), blockAt(i, j + half, width, height - half)];
    const [a, b] = halves.map(({ box }) => box);
    return { box: a.map((end, n) => (n < 2 ? Math.min(end, b[n]) : Math.max(end, b[n]))), halves };
  };
  return blockAt(0, 0, nx, ny);
}

const known = new WeakMap<Grid, Block>();

/** The columns i + nx j that may hold a point, which is given in the coordinates of COORD. */
export function columnsNear(grid: Grid, x: number, y: number): number[] {
  const whole = known.get(grid) ?? blocksOf(grid);
  known.set(grid, whole);
  const columns: number[] = [];
  const search = ({ box, column, halves }: Block): void => {
    if (x < box[0] || y < box[1] || x > box[2] || y > box[3]) return;
    if (column !== undefined) columns.push(column);
    halves?.forEach(search);
  };
  search(whole);
  return columns;
}
