import { InputError } from "../model/errors.ts";
import {
  type CornerPoint,
  cellCount,
  checkCells,
  createGrid,
  describeCell,
  edges,
  type Grid,
  perAxis,
  position,
  product,
  type Triple,
} from "../model/grid.ts";
import { LIMITS } from "../model/limits.ts";
import type { LengthUnit } from "../model/units.ts";

/** Where corner c of cell (i, j, k) stands in ZCORN. Bit a of c is set for the high side along axis a. */
export function zcornIndex([nx, ny]: Triple<number>, i: number, j: number, k: number, corner: number): number {
  return 2 * i + (corner & 1) + 2 * nx * (2 * j + ((corner >> 1) & 1) + 2 * ny * (2 * k + (corner >> 2)));
}

/** Writes the point at depth z on a pillar. */
export function pointOnPillar(coord: Float64Array, pillar: number, z: number, out: Float64Array, at: number): void {
  const top = 6 * pillar;
  const height = coord[top + 5] - coord[top + 2];
  const share = height === 0 ? 0 : (z - coord[top + 2]) / height;
  out[at] = coord[top] + share * (coord[top + 3] - coord[top]);
  out[at + 1] = coord[top + 1] + share * (coord[top + 4] - coord[top + 1]);
  out[at + 2] = z;
}

/** x, y, z of a cell's eight corners, in the coordinates of `coord`. */
export function cellCorners(
  cells: Triple<number>,
  { coord, zcorn }: Pick<CornerPoint, "coord" | "zcorn">,
  cell: number,
  out: Float64Array = new Float64Array(24),
): Float64Array {
  const [i, j, k] = position(cells, cell);
  for (let corner = 0; corner < 8; corner++) {
    const pillar = i + (corner & 1) + (cells[0] + 1) * (j + ((corner >> 1) & 1));
    pointOnPillar(coord, pillar, zcorn[zcornIndex(cells, i, j, k, corner)], out, 3 * corner);
  }
  return out;
}

/** The pillars and depths of any grid: its own, or those of its box. */
export function cornerPointOf(grid: Grid): CornerPoint {
  if (grid.cornerPoint) return grid.cornerPoint;
  const [x, y, z] = perAxis((axis) => edges(grid, axis));
  const coord = new Float64Array(6 * x.length * y.length);
  let at = 0;
  for (const north of y) {
    for (const east of x) {
      coord[at] = coord[at + 3] = east;
      coord[at + 1] = coord[at + 4] = north;
      coord[at + 2] = z[0];
      coord[at + 5] = z[z.length - 1];
      at += 6;
    }
  }
  const face = 4 * grid.cells[0] * grid.cells[1];
  const zcorn = new Float64Array(8 * cellCount(grid));
  for (let n = 0; n < 2 * grid.cells[2]; n++) zcorn.fill(z[(n + 1) >> 1], n * face, (n + 1) * face);
  return { coord, zcorn, frame: [1, 0, 0, 1] };
}

/** x follows the mean direction of i on the map, and y lies across it on the side of j. */
function frameOf(coord: Float64Array, [nx, ny]: Triple<number>): CornerPoint["frame"] {
  const at = (i: number, j: number, part: number): number => coord[6 * (i + (nx + 1) * j) + part];
  const [alongI, alongJ] = [
    [0, 0],
    [0, 0],
  ];
  for (const part of [0, 1]) {
    for (let j = 0; j <= ny; j++) alongI[part] += at(nx, j, part) - at(0, j, part);
    for (let i = 0; i <= nx; i++) alongJ[part] += at(i, ny, part) - at(i, 0, part);
  }
  const [cos, sin] = alongI.map((part) => part / Math.hypot(...alongI));
  const side = Math.sign(cos * alongJ[1] - sin * alongJ[0]);
  if (!side) throw new InputError("The pillars of COORD span no area on the map. Check their order: i runs fastest.");
  return [cos, sin, -side * sin + 0, side * cos];
}

export interface CornerPointOptions extends Omit<CornerPoint, "frame"> {
  readonly cells: readonly number[];
  readonly frame?: CornerPoint["frame"];
  readonly lengthUnit?: LengthUnit;
}

function allInRange(values: ArrayLike<number>): boolean {
  for (let n = 0; n < values.length; n++) if (!(Math.abs(values[n]) <= LIMITS.length)) return false;
  return true;
}

/** The mean size of the cells in each slice across each axis. Throws an InputError for a cell turned upside down. */
function meanWidths(cells: Triple<number>, coord: Float64Array, zcorn: Float64Array): Triple<Float64Array> {
  const [nx, ny, nz] = cells;
  const [row, face] = [2 * nx, 4 * nx * ny];
  const [alongI, alongJ, alongK] = perAxis((axis) => new Float64Array(cells[axis]));
  // The middles of a cell's four edges along the pillars.
  const middles = new Float64Array(12);
  for (let line = 0; line < ny * nz; line++) {
    const j = line % ny;
    const k = (line - j) / ny;
    for (let i = 0, first = zcornIndex(cells, 0, j, k, 0); i < nx; i++, first += 2) {
      let thickness = 0;
      for (let edge = 0; edge < 4; edge++) {
        const top = first + (edge & 1) + (edge >> 1) * row;
        const pillar = i + (edge & 1) + (nx + 1) * (j + (edge >> 1));
        pointOnPillar(coord, pillar, (zcorn[top] + zcorn[top + face]) / 2, middles, 3 * edge);
        thickness += (zcorn[top + face] - zcorn[top]) / 4;
      }
      const length = meanDistance(middles, 3, 6);
      const width = meanDistance(middles, 6, 3);
      if (thickness < 0 && thickness < -1e-3 * Math.max(length, width)) {
        throw new InputError(
          `ZCORN puts the bottom of ${describeCell(cells, i + nx * line)} above its top. Depth must grow with k.`,
        );
      }
      alongI[i] += length;
      alongJ[j] += width;
      if (thickness > 0) alongK[k] += thickness;
    }
  }
  return perAxis((axis) => [alongI, alongJ, alongK][axis].map((sum) => sum / (product(cells) / cells[axis])));
}

/** On the map, between the middles of two opposite sides of four points. `along` and `across` are steps in `points`. */
function meanDistance(points: Float64Array, along: number, across: number): number {
  const east = points[along] - points[0] + (points[along + across] - points[across]);
  const north = points[along + 1] - points[1] + (points[along + across + 1] - points[across + 1]);
  return Math.sqrt(east * east + north * north) / 2;
}

/** The least x, y and z of any corner in `frame`. Pillars are straight, so only their outermost corners count. */
function lowestCorner(
  [nx, ny]: Triple<number>,
  coord: Float64Array,
  zcorn: Float64Array,
  frame: CornerPoint["frame"],
): number[] {
  const pillars = (nx + 1) * (ny + 1);
  const shallowest = new Float64Array(pillars).fill(Infinity);
  const deepest = new Float64Array(pillars).fill(-Infinity);
  for (let row = 0, at = 0; at < zcorn.length; row++) {
    const first = (nx + 1) * (((row % (2 * ny)) + 1) >> 1);
    for (let i = 0; i < 2 * nx; i++, at++) {
      const pillar = first + ((i + 1) >> 1);
      if (zcorn[at] < shallowest[pillar]) shallowest[pillar] = zcorn[at];
      if (zcorn[at] > deepest[pillar]) deepest[pillar] = zcorn[at];
    }
  }
  const lowest = [Infinity, Infinity, Infinity];
  const point = new Float64Array(3);
  for (const depths of [shallowest, deepest]) {
    for (let pillar = 0; pillar < pillars; pillar++) {
      pointOnPillar(coord, pillar, depths[pillar], point, 0);
      lowest[0] = Math.min(lowest[0], frame[0] * point[0] + frame[1] * point[1]);
      lowest[1] = Math.min(lowest[1], frame[2] * point[0] + frame[3] * point[1]);
      lowest[2] = Math.min(lowest[2], point[2]);
    }
  }
  return lowest;
}

/** A layer or row that has collapsed altogether still needs a mean width: this share of the largest. */
const COLLAPSED = 1e-12;

/** Throws an InputError for arrays of the wrong length, values that are no numbers, or a cell turned upside down. */
export function createCornerPointGrid({ cells: counts, lengthUnit, ...geometry }: CornerPointOptions): Grid {
  const cells = checkCells(counts);
  const { coord, zcorn } = geometry;
  for (const [name, values, length] of [
    ["COORD", coord, 6 * (cells[0] + 1) * (cells[1] + 1)],
    ["ZCORN", zcorn, 8 * product(cells)],
  ] as const) {
    if (values.length !== length)
      throw new InputError(`${name} has ${values.length} values, but a grid of ${cells.join("x")} needs ${length}.`);
  }
  for (const [name, values] of Object.entries({ COORD: coord, ZCORN: zcorn, MAPAXES: geometry.mapAxes ?? [] })) {
    if (!allInRange(values))
      throw new InputError(`${name} holds a value that is not a finite number within ±${LIMITS.length}.`);
  }
  const frame = geometry.frame ?? frameOf(coord, cells);
  const widths = meanWidths(cells, coord, zcorn);
  const origin = lowestCorner(cells, coord, zcorn, frame);
  const cellSize = widths.map((along) => {
    const least = COLLAPSED * (along.reduce((a, b) => Math.max(a, b)) || 1);
    return along.map((width) => Math.max(width, least));
  });
  return {
    ...createGrid({ cells, cellSize, lengthUnit, zDown: true }),
    origin: perAxis((axis) => origin[axis]),
    cornerPoint: { ...geometry, frame },
  };
}

/** The same grid with every length multiplied. */
export function scaleGrid(grid: Grid, factor: number): Grid {
  if (factor === 1) return grid;
  const scaled = (values: Float64Array): Float64Array => values.map((value) => value * factor);
  const { cornerPoint, placement } = grid;
  return {
    ...grid,
    spacing: perAxis((axis) => scaled(grid.spacing[axis])),
    origin: perAxis((axis) => grid.origin[axis] * factor),
    ...(placement && {
      placement: { ...placement, origin: [placement.origin[0] * factor, placement.origin[1] * factor] },
    }),
    cornerPoint: cornerPoint && {
      ...cornerPoint,
      coord: scaled(cornerPoint.coord),
      zcorn: scaled(cornerPoint.zcorn),
      mapAxes: cornerPoint.mapAxes?.map((value) => value * factor),
    },
  };
}

/** The same grid, with flow passing the marked cells from the one above to the one below. */
export function withBridges(grid: Grid, bridged: Uint8Array): Grid {
  return { ...grid, cornerPoint: { ...cornerPointOf(grid), bridged } };
}

/** The same cells on other pillars. */
export function withPillars(grid: Grid, coord: Float64Array): Grid {
  return { ...grid, cornerPoint: { ...cornerPointOf(grid), coord } };
}

/** The same pillars with other depths. `logical` cells join their neighbours by index. */
export function withDepths(grid: Grid, zcorn: Float64Array, logical: boolean): Grid {
  const { cells, lengthUnit } = grid;
  const geometry = { ...cornerPointOf(grid), zcorn, ...(logical && { logical }) };
  return { ...grid, ...createCornerPointGrid({ ...geometry, cells, lengthUnit }) };
}
