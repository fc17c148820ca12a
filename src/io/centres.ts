// Where a list of cells lies, from the coordinates in its rows.
import { tidySum } from "../mesh/placement.ts";
import { AXES, type Axis, type Grid, perAxis, type Triple } from "../model/grid.ts";
import type { Draft } from "./draft.ts";

/** As a share of a cell's width. It allows for coordinates that were rounded. */
const SLACK = 0.02;

function areCentres(coordinates: Float64Array, widths: Float64Array): boolean {
  let expected = coordinates[0];
  return coordinates.every((coordinate, i) => {
    if (i > 0) expected += (widths[i - 1] + widths[i]) / 2;
    return Math.abs(coordinate - expected) <= SLACK * widths[i];
  });
}

/** Coordinates that start at 0, or within the first step from it, count from the grid's own corner. */
function startsAtZero(coordinates: Float64Array, widths: Float64Array): boolean {
  const step = coordinates.length > 1 ? coordinates[1] - coordinates[0] : Math.max(1, widths[0]);
  return coordinates[0] >= 0 && coordinates[0] <= step;
}

/** The low corner of a grid whose cells a table gave coordinates, if they fit its cell sizes. Warns either way. */
export function originOfCentres(draft: Draft, { spacing }: Grid): Triple<number> | undefined {
  if (!draft.centres) return undefined;
  const { value: centres, place } = draft.centres;
  const holds = (test: typeof areCentres, axis: Axis): boolean => {
    const coordinates = centres[axis];
    return !coordinates || test(coordinates, spacing[axis]);
  };
  if (AXES.every((axis) => holds(startsAtZero, axis))) return undefined;
  if (!AXES.every((axis) => holds(areCentres, axis))) {
    draft.warn(
      `${place}: the coordinates are not as far apart as the cells, so they only put the rows in order, and the ` +
        "grid starts at 0. To keep its place on the map, give their steps as --cell-size.",
    );
    return undefined;
  }
  const origin = perAxis((axis) => {
    const coordinates = centres[axis];
    // One height does not say how thick a single layer is.
    return coordinates && (axis < 2 || coordinates.length > 1) ? tidySum(coordinates[0], -spacing[axis][0] / 2) : 0;
  });
  if (origin.every((coordinate) => coordinate === 0)) return undefined;
  draft.warn(`${place}: took the coordinates for the centres of cells, so the grid starts at ${origin.join(", ")}.`);
  return origin;
}
