// Sorting pairs into the lag classes of directions. geostat/lag-classes.ts lays out `cones` and `sums`.
import { F64, I32, tail } from "./memory";

const CONE: i32 = 8;
/** Numbers to a class: pairs, distances, squared differences, and the six of the spread. */
export const LAG_SUMS: i32 = 9;

/** Adds `count` pairs at one lag, whose squared differences sum to `squares`. */
function addPairs(
  sums: F64,
  cones: F64,
  coneCount: i32,
  edges: F64,
  x: f64,
  y: f64,
  z: f64,
  count: f64,
  squares: f64,
): void {
  const squared = x * x + y * y + z * z;
  for (let at = 0; at < coneCount * CONE; at += CONE) {
    let first = cones[at + 6] as i32;
    let last = cones[at + 7] as i32;
    if (squared > edges[last] || Math.abs(z) > cones[at + 5]) continue;
    const along = x * cones[at] + y * cones[at + 1] + z * cones[at + 2];
    if (along * along < cones[at + 3] * squared || squared - along * along > cones[at + 4]) continue;
    while (first < last) {
      const middle = (first + last) >> 1;
      if (squared > edges[middle]) first = middle + 1;
      else last = middle;
    }
    const bin = tail(sums, first * LAG_SUMS);
    bin[0] += count;
    bin[1] += count * Math.sqrt(squared);
    bin[2] += squares;
    const weight = squared > 0 ? count / squared : 0;
    bin[3] += weight * x * x;
    bin[4] += weight * y * y;
    bin[5] += weight * z * z;
    bin[6] += weight * x * y;
    bin[7] += weight * x * z;
    bin[8] += weight * y * z;
  }
}

/** Ranges of points to a cube, as geostat/point-bins.ts lays them out. */
export const BIN_RANGES: i32 = 5;

/**
 * Pairs each point from `first` on with every `stride`-th of those before it in its cube's ranges, from a start that
 * gives all pairs the same chance. Share s takes every `shares`-th point and has its own `bins` sums.
 */
export function pointPairs(
  from: i32,
  to: i32,
  sums: F64,
  bins: i32,
  cones: F64,
  coneCount: i32,
  edges: F64,
  points: F64,
  values: F64,
  cubeOf: I32,
  ranges: I32,
  stride: i32,
  first: i32,
  last: i32,
  shares: i32,
): void {
  let reach: f64 = 0;
  for (let bin = 0; bin < bins; bin++) reach = Math.max(reach, edges[bin]);
  for (let share = from; share < to; share++) {
    const own = tail(sums, share * bins * LAG_SUMS);
    for (let i = first + share; i < last; i += shares) {
      // Multiples of the golden ratio, in 32 bits, spread the starts evenly.
      let skip = i32((u64(u32(i) * 0x9e3779b9) * u64(stride)) >> 32);
      for (let range = BIN_RANGES * cubeOf[i]; range < BIN_RANGES * (cubeOf[i] + 1); range++) {
        const end = min(ranges[2 * range + 1], i);
        let j = ranges[2 * range] + skip;
        for (; j < end; j += stride) {
          const x = points[3 * i] - points[3 * j];
          const y = points[3 * i + 1] - points[3 * j + 1];
          const z = points[3 * i + 2] - points[3 * j + 2];
          if (x * x + y * y + z * z > reach) continue;
          const difference = values[i] - values[j];
          addPairs(own, cones, coneCount, edges, x, y, z, 1, difference * difference);
        }
        skip = j - end;
      }
    }
  }
}

/**
 * Adds the lags of a periodic box, laid out as in fft.ts, that are at most `reach` cells long. `counts` and `squares`
 * hold the sums at each lag, and each pair stands at two. Items are rows from `first` on. It must run alone.
 */
export function gridPairs(
  from: i32,
  to: i32,
  first: i32,
  sums: F64,
  cones: F64,
  coneCount: i32,
  edges: F64,
  counts: F64,
  squares: F64,
  pitch: i32,
  size: I32,
  reach: I32,
  cellSize: F64,
): void {
  for (let row = first + from; row < first + to; row++) {
    let j = row % size[1];
    let k = row / size[1];
    if (j > reach[1]) j -= size[1];
    if (k > reach[2]) k -= size[2];
    if (j < -reach[1] || k < -reach[2]) continue;
    for (let i = k > 0 || (k === 0 && j > 0) ? 0 : 1; i <= reach[0]; i++) {
      const count = Math.round(counts[row * pitch + i]);
      const sum = Math.max(0, squares[row * pitch + i]);
      if (count > 0)
        addPairs(sums, cones, coneCount, edges, i * cellSize[0], j * cellSize[1], k * cellSize[2], count, sum);
    }
  }
}
