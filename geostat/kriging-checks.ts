// Warnings for kriged results that follow from the equations, and cannot be what the user meant.
import { AXES, AXIS_NAMES, perAxis, type Triple } from "../src/model/grid.ts";
import { nearestSearch } from "./neighbours.ts";
import { boundsOf, type Samples } from "./samples.ts";

/** The least and greatest coordinate along each axis, in the frame of the samples. */
export type Box = Triple<readonly [number, number]>;

/** Below this correlation a point has next to no say. */
const UNCORRELATED = 0.01;
/** In diagonals of the larger box. */
const FAR = 10;

const rounded = (value: number, digits: number): number => Number(value.toPrecision(digits));
const diagonal = (box: Box): number => Math.hypot(...box.map(([least, most]) => most - least));

/** A warning if all the places lie outside the box of the points, and out of their reach. */
export function farFromPoints(
  samples: Samples,
  places: Box,
  isGrid: boolean,
  correlation: (x: number, y: number, z: number) => number,
): string[] {
  const points = boundsOf(samples.coordinates);
  const gap = perAxis((axis) => Math.max(0, places[axis][0] - points[axis][1], points[axis][0] - places[axis][1]));
  const distance = Math.hypot(...gap);
  const outOfReach = correlation(...gap) < UNCORRELATED;
  const elsewhere = isGrid && distance > FAR * Math.max(diagonal(points), diagonal(places));
  if (!(distance > 0 && (outOfReach || elsewhere))) return [];
  const describe = (box: Box): string =>
    AXES.filter((axis) => samples.given[axis])
      .map((axis) => {
        const ends = box[axis].map((end) => rounded(samples.centre[axis] + end / samples.scale[axis], 10));
        return `${AXIS_NAMES[axis]} ${ends.join(" to ")}`;
      })
      .join(", ");
  const [what, remedy] = isGrid ? ["the grid is", "the grid's origin and cell size"] : ["the places are", "the places"];
  return [
    `${samples.source}: ${what} far from the points, so the estimates are little more than their mean. ` +
      `The points span ${describe(points)}, and the ${isGrid ? "cells" : "places"} ${describe(places)}. ` +
      `Give ${remedy} in the coordinates of the points.`,
  ];
}

/** Of all points and their nearest neighbours, the pair between which the values change fastest. */
function steepestPair({ coordinates, values }: Samples): { first: number; second: number; distance: number } {
  const search = nearestSearch(coordinates, 2, Infinity);
  let steepest = { first: 0, second: 1, distance: 0, slope: -1 };
  for (let first = 0; first < values.length; first++) {
    const place = perAxis((axis) => coordinates[3 * first + axis]);
    const second = search(...place).find((other) => other !== first) ?? first;
    const distance = Math.hypot(...place.map((at, axis) => at - coordinates[3 * second + axis]));
    const slope = Math.abs(values[first] - values[second]) / distance;
    if (slope > steepest.slope) steepest = { first, second, distance, slope };
  }
  return steepest;
}

/**
 * A warning if estimates lie outside the data by more than the data's whole range, which is two standard deviations
 * or more. Negative weights carry a steep change between near points far beyond them.
 */
export function outsideData(
  samples: Samples,
  estimate: Float64Array,
  mean: number | undefined,
  log: boolean,
): string[] {
  const { values, numbers, source } = samples;
  const low = values.reduce((a, b) => Math.min(a, b), mean ?? Infinity);
  const high = values.reduce((a, b) => Math.max(a, b), mean ?? -Infinity);
  const margin = high - low + 1e-6 * Math.max(Math.abs(low), Math.abs(high));
  let count = 0;
  let worst = low;
  for (const value of estimate) {
    if (!(value < low - margin || value > high + margin)) continue;
    count++;
    if (Math.abs(2 * value - low - high) > Math.abs(2 * worst - low - high)) worst = value;
  }
  if (count === 0 || values.length < 2) return [];
  const { first, second, distance } = steepestPair(samples);
  return [
    `${source}: ${count} of ${estimate.length} estimates lie far outside the data. One is ${rounded(worst, 4)}, where ` +
      `the ${log ? "logarithms of the " : ""}data run from ${rounded(low, 4)} to ${rounded(high, 4)}. Points ` +
      `${numbers[first]} and ${numbers[second]} differ too much for so smooth a covariance, being ` +
      `${rounded(distance, 3)} apart. Add a small nugget, or use a rougher covariance.`,
  ];
}
