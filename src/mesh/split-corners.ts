// Splits corner-point cells evenly along their own i, j and k.
import { type CornerPoint, perAxis, product, type Triple } from "../model/grid.ts";
import { pointOnPillar } from "./pillars.ts";

/** Exact at both ends and between equal values, so corners that coincide still do, and no fault or gap appears. */
function between(low: number, high: number, share: number): number {
  return share === 1 ? high : low + share * (high - low);
}

/** Interpolates four values, which lie `along` and `across` apart from the first. */
function bilinear(values: Float64Array, first: number, along: number, across: number, u: number, v: number): number {
  const near = between(values[first], values[first + along], u);
  return between(near, between(values[first + across], values[first + across + along], u), v);
}

/** At every depth, a new pillar lies bilinearly between the four around it. It is therefore straight. */
export function splitPillars(
  [nx, ny]: Triple<number>,
  { coord, zcorn }: CornerPoint,
  parts: Triple<number>,
): Float64Array {
  const top = zcorn.reduce((least, depth) => Math.min(least, depth));
  const bottom = zcorn.reduce((most, depth) => Math.max(most, depth), top + 1);
  const level = new Float64Array(coord.length);
  for (let pillar = 0; 6 * pillar < coord.length; pillar++) {
    pointOnPillar(coord, pillar, top, level, 6 * pillar);
    pointOnPillar(coord, pillar, bottom, level, 6 * pillar + 3);
  }
  const split = new Float64Array(6 * (nx * parts[0] + 1) * (ny * parts[1] + 1));
  let next = 0;
  for (let row = 0; row <= ny * parts[1]; row++) {
    const j = Math.min(ny - 1, Math.floor(row / parts[1]));
    for (let column = 0; column <= nx * parts[0]; column++) {
      const i = Math.min(nx - 1, Math.floor(column / parts[0]));
      const [u, v] = [column / parts[0] - i, row / parts[1] - j];
      for (let n = 0; n < 6; n++) split[next++] = bilinear(level, 6 * (i + (nx + 1) * j) + n, 6, 6 * (nx + 1), u, v);
    }
  }
  return split;
}

/** Each new corner's depth is trilinear in the eight of its old cell. */
export function splitDepths(cells: Triple<number>, { zcorn }: CornerPoint, parts: Triple<number>): Float64Array {
  const [row, face] = [2 * cells[0], 4 * cells[0] * cells[1]];
  // Along each axis of the new ZCORN: the old cell's low entry, and the share of the way to its high one.
  const [is, js, ks] = perAxis((axis) =>
    Array.from({ length: 2 * cells[axis] * parts[axis] }, (_, n) => ({
      low: 2 * Math.floor((n >> 1) / parts[axis]),
      share: (((n >> 1) % parts[axis]) + (n & 1)) / parts[axis],
    })),
  );
  const split = new Float64Array(zcorn.length * product(parts));
  let next = 0;
  for (const k of ks) {
    for (const j of js) {
      for (const i of is) {
        const first = i.low + row * j.low + face * k.low;
        const top = bilinear(zcorn, first, 1, row, i.share, j.share);
        split[next++] = between(top, bilinear(zcorn, first + face, 1, row, i.share, j.share), k.share);
      }
    }
  }
  return split;
}
