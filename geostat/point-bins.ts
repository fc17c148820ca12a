// Points sorted into cubes, so that pairs which lie far apart are never visited.
import { BIN_RANGES } from "../src/kernels/binary.generated.ts";
import { boundsOf } from "./samples.ts";

/** Three indices of this size, as one key, stay exact in a double. */
const SIDE = 2 ** 17;
/** The steps in y and z to the rows of cubes that touch a cube and come before it. Its own row is the last. */
const EARLIER_ROWS = [
  [-1, -1],
  [0, -1],
  [1, -1],
  [-1, 0],
  [0, 0],
];

export interface PointBins {
  /** The points, cube after cube. */
  readonly order: Int32Array;
  /** The cube of each point of that order. */
  readonly cubeOf: Int32Array;
  /** For each cube, BIN_RANGES pairs of a start and an end in that order. A point pairs with those in them before it. */
  readonly ranges: Int32Array;
  /** How many pairs that makes. */
  readonly pairs: number;
}

function firstFrom(keys: Float64Array, key: number): number {
  let low = 0;
  for (let high = keys.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (keys[middle] < key) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** `coordinates` holds x, y, z of each point. The ranges hold every pair that is at most `reach` apart, once. */
export function binPoints(coordinates: Float64Array, reach: number): PointBins {
  const bounds = boundsOf(coordinates);
  // A little wider than the reach, which allows for round-off. The outermost cubes stay empty.
  const size = Math.max(1.000001 * reach, ...bounds.map(([least, most]) => (most - least) / (SIDE - 4)));
  const index = (point: number, axis: number): number =>
    1 + Math.floor((coordinates[3 * point + axis] - bounds[axis][0]) / size);
  const keys = new Float64Array(coordinates.length / 3).map(
    (_, point) => index(point, 0) + SIDE * (index(point, 1) + SIDE * index(point, 2)),
  );
  const sorted = keys.toSorted();
  const cubes = sorted.filter((key, n) => key !== sorted[n - 1]);
  const starts = Int32Array.from(cubes, (key) => firstFrom(sorted, key));
  const next = starts.slice();
  const order = new Int32Array(keys.length);
  const cubeOf = new Int32Array(keys.length);
  for (let point = 0; point < keys.length; point++) {
    const cube = firstFrom(cubes, keys[point]);
    cubeOf[next[cube]] = cube;
    order[next[cube]++] = point;
  }
  const ranges = new Int32Array(2 * BIN_RANGES * cubes.length);
  let pairs = 0;
  for (let cube = 0, at = 0; cube < cubes.length; cube++) {
    const own = next[cube] - starts[cube];
    for (const [dy, dz] of EARLIER_ROWS) {
      const middle = cubes[cube] + SIDE * (dy + SIDE * dz);
      const start = firstFrom(sorted, middle - 1);
      const end = firstFrom(sorted, middle + 2);
      pairs += own * (Math.min(end, starts[cube]) - start);
      ranges[at++] = start;
      ranges[at++] = end;
    }
    pairs += (own * (own - 1)) / 2;
  }
  return { order, cubeOf, ranges, pairs };
}
