// Where a grid lies on the map. Readers state it, and writers ask here.
import { extent, type Grid, type Placement } from "../model/grid.ts";
import { kindOf } from "./kinds.ts";

export const ON_MAP: Placement = { origin: [0, 0], axes: [1, 0, 0, 1] };
const ROWS_SOUTH: Placement = { origin: [0, 0], axes: [1, 0, 0, -1] };

/** The shortest decimal within `tolerance` of a value, so that 0.3 - 0.2 can give 0.1. */
export function shortestNear(value: number, tolerance: number): number {
  if (Math.abs(value) <= tolerance) return 0;
  for (let digits = 1; digits < 16; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.abs(short - value) <= tolerance) return short;
  }
  return value;
}

/** A sum without the round-off of its terms, so that a corner which is moved and moved back is where it was. */
export function tidySum(...terms: number[]): number {
  const size = terms.reduce((sum, term) => sum + Math.abs(term), 0);
  return shortestNear(
    terms.reduce((sum, term) => sum + term, 0),
    2 * Number.EPSILON * size,
  );
}

/** East and north of the point (x, y). */
export function toMap({ origin, axes }: Placement, x: number, y: number): [east: number, north: number] {
  return [origin[0] + axes[0] * x + axes[2] * y, origin[1] + axes[1] * x + axes[3] * y];
}

/** `inner`, and then `outer`. */
export function compose(outer: Placement, inner: Placement): Placement {
  const [a, b, c, d] = outer.axes;
  const [x, y] = inner.origin;
  const turn: Placement = { origin: [0, 0], axes: outer.axes };
  return {
    origin: [tidySum(outer.origin[0], a * x, c * y), tidySum(outer.origin[1], b * x, d * y)],
    axes: [...toMap(turn, inner.axes[0], inner.axes[1]), ...toMap(turn, inner.axes[2], inner.axes[3])],
  };
}

export function shifted(x: number, y: number): Placement {
  return { ...ON_MAP, origin: [x, y] };
}

/** Turns the map counter-clockwise about a point. Quarter turns are exact. */
export function turnedAbout([east, north]: readonly number[], degrees: number): Placement {
  const exact = (part: number): number => (degrees % 90 === 0 ? Math.round(part) + 0 : part);
  const [cos, sin] = [Math.cos, Math.sin].map((part) => exact(part((degrees * Math.PI) / 180)));
  return compose({ origin: [east, north], axes: [cos, sin, 0 - sin, cos] }, shifted(-east, -north));
}

/** Eclipse's MAPAXES are a point on the y axis, the origin, and a point on the x axis. Undefined if they span no area. */
export function fromMapAxes([x1, y1, x0, y0, x2, y2]: readonly number[]): Placement | undefined {
  const [alongX, alongY] = [Math.hypot(x2 - x0, y2 - y0), Math.hypot(x1 - x0, y1 - y0)];
  const axes = [(x2 - x0) / alongX, (y2 - y0) / alongX, (x1 - x0) / alongY, (y1 - y0) / alongY] as const;
  return Math.abs(axes[0] * axes[3] - axes[1] * axes[2]) > 0 ? { origin: [x0, y0], axes } : undefined;
}

/** Far enough from the origin that the directions survive a simulator's single precision. */
export const AXIS_LENGTH = 10_000;

export function toMapAxes(placement: Placement): number[] {
  return [...toMap(placement, 0, AXIS_LENGTH), ...placement.origin, ...toMap(placement, AXIS_LENGTH, 0)];
}

export function isOnMap({ origin, axes }: Placement): boolean {
  return origin.every((part) => part === 0) && axes.every((part, n) => part === ON_MAP.axes[n]);
}

/** Whether y lies clockwise from x, as the rows of MODFLOW do. */
export function isMirrored({ axes }: Placement): boolean {
  return axes[0] * axes[3] - axes[1] * axes[2] < 0;
}

/** Degrees counter-clockwise from east to the x axis. */
export function angleOf({ axes }: Placement): number {
  return shortestNear((Math.atan2(axes[1], axes[0]) * 180) / Math.PI, 1e-10);
}

/** From the coordinates that a grid is stored in, which are those of its edges or its pillars, to the map. */
export function placementOf({ placement, cornerPoint, ySouth }: Grid): Placement {
  return placement ?? (cornerPoint?.mapAxes && fromMapAxes(cornerPoint.mapAxes)) ?? (ySouth ? ROWS_SOUTH : ON_MAP);
}

/** From the model's x and y, measured from the grid's low corner as the positions of a flow problem are, to the map. */
export function cornerPlacement(grid: Grid): Placement {
  const turned = compose(placementOf(grid), { origin: [0, 0], axes: kindOf(grid).frame });
  return compose(turned, shifted(grid.origin[0], grid.origin[1]));
}

/** Whether anything says where the grid lies. A bare array does not, and its rows may run either way. */
export function isPlaced({ ySouth, placement, cornerPoint }: Grid): boolean {
  const pillars = cornerPoint && (!cornerPoint.logical || cornerPoint.mapAxes);
  return ySouth !== undefined || Boolean(placement ?? pillars);
}

/** A grid whose stored coordinates go to the map by `placement`. */
export function withPlacement(grid: Grid, placement: Placement): Grid {
  const { placement: _, ...rest } = grid;
  const ySouth = kindOf(grid).rectilinear ? isMirrored(placement) : grid.ySouth;
  const implied = isOnMap(ySouth ? compose(placement, ROWS_SOUTH) : placement);
  return { ...rest, ySouth, ...(!implied && { placement }) };
}

/** A box with its first corner and its axes where `corner` puts them. Its origin is that corner's east and north. */
export function placeBox(grid: Grid, corner: Placement): Grid {
  const [east, north] = corner.origin;
  const y = isMirrored(corner) ? 0 - north : north;
  return withPlacement({ ...grid, origin: [east, y, grid.origin[2]] }, compose(corner, shifted(-east, -y)));
}

/** The map position of the corner at the end of the first column. */
export function farRowCorner(grid: Grid): Placement["origin"] {
  return compose(cornerPlacement(grid), shifted(0, extent(grid)[1])).origin;
}
