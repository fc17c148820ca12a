// A model's place, as Eclipse files give it.
import { withLayers } from "../../mesh/orient.ts";
import { cornerPointOf } from "../../mesh/pillars.ts";
import { compose, isOnMap, isPlaced, placementOf, toMapAxes } from "../../mesh/placement.ts";
import type { CornerPoint, Grid } from "../../model/grid.ts";
import type { GridData } from "../../model/model.ts";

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

/** The pillars and depths to write, with the MAPAXES that put them in their place. */
export function placedShape(grid: Grid): CornerPoint {
  const shape = cornerPointOf(grid);
  const { coord, frame, logical } = shape;
  const placement = placementOf(grid);
  // DX and DY start from the origin of the map's axes, and run along them.
  const own = { origin: [coord[0], coord[1]], axes: frame } as const;
  if (logical && !isOnMap(own)) {
    const placed = compose(placement, own);
    return { ...shape, mapAxes: isOnMap(placed) ? undefined : toMapAxes(placed) };
  }
  if (grid.placement || (logical && grid.ySouth)) return { ...shape, mapAxes: toMapAxes(placement) };
  return grid.ySouth ? { ...shape, coord: coord.map((value, n) => (n % 3 === 1 ? 0 - value : value)) } : shape;
}
