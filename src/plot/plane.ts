// How a slice of a grid lies on the page: which way is up, and at what scale.

import { isRectilinear, kindOf } from "../mesh/kinds.ts";
import { cornerPointOf } from "../mesh/pillars.ts";
import { AXIS_NAMES, type Axis, edges, type Grid, otherAxes, perAxis } from "../model/grid.ts";
import { type Shape, sliceOf, type View } from "./slice.ts";

export interface PlaneAxis {
  readonly label: string;
  /** From left to right, or from the bottom to the top. */
  readonly domain: readonly [number, number];
  readonly log: boolean;
}

export interface Plane extends View {
  readonly across: PlaneAxis;
  readonly up: PlaneAxis;
  /** Says how the picture is stretched; empty at true aspect. */
  readonly stretch: string;
}

/** A picture thinner than this share of its length is stretched. */
const THINNEST = 0.2;

/** The axes of a cylinder's grid become the logarithm of the radius, degrees and z. */
export function shapeOf(grid: Grid, cylinder = false): Shape {
  const convert = cylinder ? [Math.log10, (angle: number) => (angle * 180) / Math.PI] : [];
  const along = (axis: Axis): number[] => Array.from(edges(grid, axis), convert[axis] ?? Number);
  return { cells: grid.cells, edges: perAxis(along), corners: isRectilinear(grid) ? undefined : cornerPointOf(grid) };
}

/** The ranges of u and v. Of corner points, only those of cells with a value count, unless there is none. */
function rangesOf(shape: Shape, axis: Axis, values?: Float64Array): number[][] {
  if (!shape.corners) return otherAxes(axis).map((along) => [shape.edges[along][0], shape.edges[along].at(-1) ?? 1]);
  const ranges = [0, 1].map(() => [Infinity, -Infinity]);
  for (let index = 0; index < shape.cells[axis]; index++) {
    const { cells, quads } = sliceOf(shape, { axis, width: 1, height: 1, toPixels: [0, 1, 0, 1] }, index);
    for (let n = 0; n < quads.length; n++) {
      if (Number.isNaN(values?.[cells[n >> 3]])) continue;
      ranges[n & 1][0] = Math.min(ranges[n & 1][0], quads[n]);
      ranges[n & 1][1] = Math.max(ranges[n & 1][1], quads[n]);
    }
  }
  if (values && ranges[0][0] === Infinity) return rangesOf(shape, axis);
  return ranges.map(([low, high]) => [low, high > low ? high : low + 1]);
}

/** The largest of 1, 2, 5, 10, 20 and so on that is at most `limit`. */
function roundFactor(limit: number): number {
  const power = 10 ** Math.floor(Math.log10(limit));
  return power * ([5, 2].find((step) => step * power <= limit) ?? 1);
}

function axisOf(grid: Grid, cylinder: boolean, along: Axis, inPlan: boolean, ends: readonly number[]): PlaneAxis {
  const named = (name: string, convert: (value: number) => number = Number): PlaneAxis => ({
    label: grid.lengthUnit ? `${name} (${grid.lengthUnit})` : name,
    domain: [convert(ends[0]), convert(ends[1])],
    log: cylinder && along === 0,
  });
  if (cylinder && along === 0) return named("Radius", (value) => 10 ** value);
  if (cylinder && along === 1) return { ...named(""), label: "Angle (degrees)" };
  if (grid.placement && along < 2)
    return named(`${AXIS_NAMES[along]}, along the grid`, grid.ySouth && along === 1 ? (value) => 0 - value : Number);
  if (grid.ySouth && !grid.placement && along > 0)
    return named(along === 1 ? "y, to the north" : "Elevation", (value) => 0 - value);
  if (along === 2) return named(grid.zDown ? "Depth" : "z");
  const turned = !inPlan && kindOf(grid).frame[3 * along] !== 1;
  if (turned) return named(`Distance along ${"ij"[along]}`, (value) => value - ends[0]);
  return named(AXIS_NAMES[along]);
}

/** Fits the slices across `axis` in a box of pixels, with north up and depth down. NaN marks the cells not in use. */
export function planeOf(
  grid: Grid,
  axis: Axis,
  room: { readonly width: number; readonly height: number },
  { cylinder = false, values }: { readonly cylinder?: boolean; readonly values?: Float64Array } = {},
): Plane {
  const [across, up] = otherAxes(axis);
  const [u, rising] = rangesOf(shapeOf(grid, cylinder), axis, values);
  const v = (up === 2 ? grid.zDown : grid.ySouth) ? rising.toReversed() : rising;
  const trueAspect = cylinder ? 0.6 : Math.abs((v[1] - v[0]) / (u[1] - u[0]));
  const thinness = Math.min(trueAspect, 1 / trueAspect);
  const factor = thinness < THINNEST ? roundFactor((3 * THINNEST) / thinness) : 1;
  const aspect = trueAspect < 1 ? trueAspect * factor : trueAspect / factor;
  const width = Math.round(Math.min(room.width, room.height / aspect));
  const height = Math.round(width * aspect);
  const [du, dv] = [width / (u[1] - u[0]), -height / (v[1] - v[0])];
  const stretched = trueAspect > 1 ? "Horizontal" : up === 2 ? "Vertical" : "y";
  return {
    axis,
    width,
    height,
    toPixels: [-u[0] * du, du, -v[1] * dv, dv],
    across: axisOf(grid, cylinder, across, axis === 2, u),
    up: axisOf(grid, cylinder, up, axis === 2, v),
    stretch: factor > 1 ? `${stretched} exaggeration ×${factor}` : "",
  };
}
