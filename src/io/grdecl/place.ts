// A model's place, as Eclipse files give it.
import { withLayers } from "../../mesh/orient.ts";
import { cornerPointOf } from "../../mesh/pillars.ts";
import { AXIS_LENGTH, compose, isOnMap, isPlaced, ON_MAP, placementOf, toMapAxes } from "../../mesh/placement.ts";
import type { Axis, CornerPoint, Grid, Placement } from "../../model/grid.ts";
import type { GridData } from "../../model/model.ts";

/** The axes along which `inDepth` reverses the cells. */
export function reversedInDepth({ zDown }: Grid): Axis[] {
  return zDown === false ? [2] : [];
}

/** The model with z as depth. A z whose direction nothing states is taken for one. */
export function inDepth<M extends GridData>(model: M, name: string, warnings: string[]): M {
  const { zDown, cells, origin } = model.grid;
  if (zDown === false && cells[2] > 1) {
    warnings.push(`${name}: z points up in the model, so its last layer is written first, and depth is -z.`);
  } else if (zDown === undefined && origin[2] !== 0 && isPlaced(model.grid)) {
    warnings.push(`${name}: z is taken to be depth. If it is an elevation, give --z-axis up.`);
  }
  return withLayers(model, "down");
}

/** Pillars in the coordinates whose origin and axes `own` gives. */
function localPillars(coord: Float64Array, { origin, axes }: Placement): Float64Array {
  const local = coord.slice();
  for (let at = 0; at < coord.length; at += 3) {
    const [x, y] = [coord[at] - origin[0], coord[at + 1] - origin[1]];
    local[at] = axes[0] * x + axes[1] * y;
    local[at + 1] = axes[2] * x + axes[3] * y;
  }
  return local;
}

/** The pillars and depths to write, with the MAPAXES that put them in their place. */
export function placedShape(grid: Grid): CornerPoint {
  const shape = cornerPointOf(grid);
  const { coord, frame, logical } = shape;
  const placement = placementOf(grid);
  // DX and DY start from the origin of the map's axes, and run along them. Pillars that lie far from that origin
  // would be moved by the round-off of a simulator's MAPAXES.
  if (logical || (grid.placement && Math.hypot(coord[0], coord[1]) > AXIS_LENGTH)) {
    const own: Placement = { origin: [coord[0], coord[1]], axes: frame };
    if (isOnMap(own) && !grid.placement && !grid.ySouth) return shape;
    const placed = compose(placement, own);
    const mapAxes = isOnMap(placed) ? undefined : toMapAxes(placed);
    return { ...shape, coord: localPillars(coord, own), frame: ON_MAP.axes, mapAxes };
  }
  if (grid.placement) return { ...shape, mapAxes: toMapAxes(placement) };
  return grid.ySouth ? { ...shape, coord: coord.map((value, n) => (n % 3 === 1 ? 0 - value : value)) } : shape;
}
