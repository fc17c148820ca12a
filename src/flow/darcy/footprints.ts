// Corner-point cells seen from above. Points are measured from the grid's low corner, in its frame.
import { cellCorners, cornerPointOf, pointOnPillar } from "../../mesh/pillars.ts";
import { type Grid, position } from "../../model/grid.ts";
import { columnsNear } from "./column-index.ts";

/** A point within this share of a cell of its edge belongs to the cell after the edge. */
const SLACK = 1e-9;

type Quad = readonly number[];

function blend([a, b, c, d]: Quad, u: number, v: number): number {
  return (1 - v) * (a + u * (b - a)) + v * (c + u * (d - c));
}

function quad(value: (corner: number) => number): Quad {
  return [value(0), value(1), value(2), value(3)];
}

/** Where the bilinear map of a quadrilateral reaches (0, 0), by Newton's method; NaN if it does not. */
function placeIn(x: Quad, y: Quad): [u: number, v: number] {
  let [u, v] = [0.5, 0.5];
  for (let n = 0; n < 30; n++) {
    const [xu, yu] = [x, y].map((part) => blend(part, 1, v) - blend(part, 0, v));
    const [xv, yv] = [x, y].map((part) => blend(part, u, 1) - blend(part, u, 0));
    const [dx, dy, determinant] = [blend(x, u, v), blend(y, u, v), xu * yv - xv * yu];
    const [du, dv] = [(dx * yv - dy * xv) / determinant, (dy * xu - dx * yu) / determinant];
    [u, v] = [u - du, v - dv];
    if (Math.abs(du) + Math.abs(dv) < SLACK / 100) return [u, v];
  }
  return [Number.NaN, Number.NaN];
}

/**
 * The cells that hold a point, in ascending order. Without z, those whose footprint at mid-height holds it, which
 * are the cells of a vertical line, whatever the slant of the pillars.
 */
export function cellsHolding(grid: Grid, x: number, y: number, z?: number): number[] {
  const geometry = cornerPointOf(grid);
  const { coord, frame } = geometry;
  const { cells, origin } = grid;
  const [nx, ny, nz] = cells;
  const onMap = [0, 1].map((part) => (x + origin[0]) * frame[part] + (y + origin[1]) * frame[2 + part]);
  const points = new Float64Array(24);
  const onPillars = (column: number, depth: (corner: number) => number): void => {
    const first = column + Math.floor(column / nx);
    for (let c = 0; c < 8; c++)
      pointOnPillar(coord, first + (c & 1) + (nx + 1) * ((c >> 1) & 1), depth(c), points, 3 * c);
  };
  const holds = (cell: number): boolean => {
    const corners = cellCorners(cells, geometry, cell);
    const [tops, bottoms] = [2, 14].map((start) => quad((c) => corners[start + 3 * c]));
    onPillars(cell % (nx * ny), (c) => (z === undefined ? (tops[c & 3] + bottoms[c & 3]) / 2 : z + origin[2]));
    const [east, north] = [0, 1].map((part) => quad((c) => points[3 * c + part] - onMap[part]));
    const [u, v] = placeIn(east, north);
    const [top, bottom] = [blend(tops, u, v), blend(bottoms, u, v)];
    const w = z === undefined ? 0.5 : (z + origin[2] - top) / (bottom - top);
    const at = position(cells, cell);
    return [u, v, w].every(
      (part, axis) => part >= -SLACK && part < 1 + (at[axis] === cells[axis] - 1 ? SLACK : -SLACK),
    );
  };

  const found: number[] = [];
  for (const column of columnsNear(grid, onMap[0], onMap[1])) {
    for (let k = 0; k < nz; k++) if (holds(column + nx * ny * k)) found.push(column + nx * ny * k);
  }
  return found.sort((a, b) => a - b);
}
