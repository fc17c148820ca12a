import { type CornerPoint, type Grid, perAxis, product, type Triple } from "../model/grid.ts";
import { cellShapes, joinedByIndex } from "./cell-shapes.ts";
import type { GridKind } from "./kind.ts";
import { cellCorners, createCornerPointGrid } from "./pillars.ts";
import { splitArray } from "./split-array.ts";
import { splitDepths, splitPillars } from "./split-corners.ts";

/** Along one axis of ZCORN: the fine entry that holds each corner of the cells between these edges. */
function cornerEntries(lines: readonly number[]): Int32Array {
  return new Int32Array(2 * (lines.length - 1)).map((_, n) => 2 * lines[(n + 1) >> 1] - (n & 1));
}

/** The values at every combination of these indices, of an array whose first two counts are given. */
function pick<T extends Float64Array | Uint8Array>(
  values: T,
  [nx, ny]: readonly number[],
  [is, js, ks]: Triple<ArrayLike<number>>,
  out: T,
): T {
  let next = 0;
  for (let k = 0; k < ks.length; k++) {
    for (let j = 0; j < js.length; j++) {
      const row = nx * (js[j] + ny * ks[k]);
      for (let i = 0; i < is.length; i++) out[next++] = values[row + is[i]];
    }
  }
  return out;
}

/** A grid made from the pillars of another lies on the map as that one does. */
function inPlaceOf({ ySouth, placement }: Grid, grid: Grid): Grid {
  return { ...grid, ...(ySouth !== undefined && { ySouth }), ...(placement && { placement }) };
}

/** Each new cell has the corners that the fine cells have there. Only a cell that is kept whole stays bridged. */
function select(source: Grid, geometry: CornerPoint, lines: Triple<readonly number[]>): Grid {
  const { cells: fine, lengthUnit } = source;
  const cells = perAxis((axis) => lines[axis].length - 1);
  const coord = new Float64Array(6 * lines[0].length * lines[1].length);
  pick(geometry.coord, [6, fine[0] + 1], [[0, 1, 2, 3, 4, 5], lines[0], lines[1]], coord);
  const zcorn = new Float64Array(8 * product(cells));
  pick(
    geometry.zcorn,
    [2 * fine[0], 2 * fine[1]],
    perAxis((axis) => cornerEntries(lines[axis])),
    zcorn,
  );
  const whole = lines.every((edges, axis) => edges[cells[axis]] - edges[0] === cells[axis]);
  const bridged =
    geometry.bridged && whole
      ? pick(
          geometry.bridged,
          fine,
          perAxis((axis) => lines[axis].slice(0, -1)),
          new Uint8Array(product(cells)),
        )
      : undefined;
  const grid = createCornerPointGrid({ ...geometry, cells, coord, zcorn, bridged, lengthUnit });
  return inPlaceOf(source, grid);
}

/** Flow passes every part of a cell that it passed, although round-off may give one of them a volume. */
function split(whole: Grid, geometry: CornerPoint, parts: Triple<number>): Grid {
  const { cells, lengthUnit } = whole;
  const passed = Uint8Array.from(cellShapes(whole, geometry).volumes, (volume) => Number(volume === 0));
  const grid = createCornerPointGrid({
    ...geometry,
    cells: perAxis((axis) => cells[axis] * parts[axis]),
    coord: splitPillars(cells, geometry, parts),
    zcorn: splitDepths(cells, geometry, parts),
    bridged: passed.includes(1) ? splitArray(passed, cells, parts) : undefined,
    lengthUnit,
  });
  return inPlaceOf(whole, grid);
}

/** A grid whose cells' corners slide on pillars. */
export function cornerPointKind(grid: Grid, geometry: CornerPoint): GridKind {
  const shapes = cellShapes(grid, geometry);
  return {
    rectilinear: false,
    frame: geometry.frame,
    joinsByDepth: !geometry.logical,
    volumes: () => shapes.volumes,
    centre: (cell) => shapes.centre(cell),
    width: (cell, axis) => shapes.width(cell, axis),
    mapArea(cell) {
      const p = cellCorners(grid.cells, geometry, cell);
      return Math.abs((p[9] - p[0]) * (p[7] - p[4]) - (p[10] - p[1]) * (p[6] - p[3])) / 2;
    },
    isBridged: (cell) => geometry.bridged?.[cell] === 1,
    side: (side) => shapes.side(side),
    select: (lines) => select(grid, geometry, lines),
    split: (parts) => split(grid, geometry, parts),
    unfaulted: () => (geometry.logical ? grid : joinedByIndex(grid, geometry)),
  };
}
