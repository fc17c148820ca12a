// Around an edge where unlike cells meet, the field is r^λ g(θ), and λ may be so small that no layer resolves it.
// Within TIP of the edge it is therefore taken in closed form. The cross-section there is scaled to a unit square, with
// the edge at the origin. A function on it is a sum of terms R^power h, where R is the larger of the two coordinates and
// h is piecewise linear in t, the smaller over the larger. All its integrals are exact.
import { gaussRule } from "./line.ts";

/** The values of h at the CUTS: where the first coordinate is the larger, and where the second is. */
type Sides = readonly [Float64Array, Float64Array];

export type TipFunction = readonly { readonly power: number; readonly sides: Sides }[];

const CUTS = Float64Array.from([0, ...Array.from({ length: 41 }, (_, n) => 0.8 ** (40 - n))]);
const RULE = gaussRule(2);

function term(power: number, first: (t: number) => number, second: (t: number) => number): TipFunction[number] {
  return { power, sides: [CUTS.map(first), CUTS.map(second)] };
}

/** The same with its two coordinates swapped. */
export function swapped(f: TipFunction): TipFunction {
  return f.map(({ power, sides }) => ({ power, sides: [sides[1], sides[0]] }));
}

/** The bilinear functions 1, u, v and uv. */
export const MONOMIALS: readonly TipFunction[] = [
  [
    term(
      0,
      () => 1,
      () => 1,
    ),
  ],
  [
    term(
      1,
      () => 1,
      (t) => t,
    ),
  ],
  [
    term(
      1,
      (t) => t,
      () => 1,
    ),
  ],
  [
    term(
      2,
      (t) => t,
      (t) => t,
    ),
  ],
];

/** What a singular function's outer part holds on the edge. `ratio` is the conductance along u over that along v. */
export function shareOnEdge(ratio: number): number {
  return ratio / (1 + ratio);
}

/**
 * What to add to the linear outer part s (1 - v) + (1 - s) u, to get a function that is u^λ on the side v = 0, is 0 on
 * the side u = 0, and is harmonic near the edge. It vanishes on the square's other two sides.
 */
export function singularTip(exponent: number, ratio: number): TipFunction {
  const share = shareOnEdge(ratio);
  const harmonic = (u: number, v: number): number => {
    const stretched = v * Math.sqrt(ratio);
    const angle = Math.atan2(u, stretched);
    return (Math.hypot(u, stretched) ** exponent * Math.sin(exponent * angle)) / Math.sin((exponent * Math.PI) / 2);
  };
  const [first, second] = [(t: number): number => 1 - share * t, (t: number): number => (1 - share) * t];
  // The flatter the cell, the more scales the harmonic shape takes to blend into the linear one.
  const blending = exponent + 2 * Math.sqrt(share * (1 - share));
  return [
    term(
      exponent,
      (t) => harmonic(1, t),
      (t) => harmonic(t, 1),
    ),
    term(
      blending,
      (t) => first(t) - harmonic(1, t),
      (t) => second(t) - harmonic(t, 1),
    ),
    term(
      1,
      (t) => share - first(t),
      (t) => share - second(t),
    ),
    term(
      0,
      () => -share,
      () => -share,
    ),
  ];
}

/** Over the unit square: the integrals of the products of the slopes along u, of those along v, and of the values. */
export function tipProducts(f: TipFunction, g: TipFunction): [number, number, number] {
  const sums: [number, number, number] = [0, 0, 0];
  for (const a of f) {
    for (const b of g) {
      const radial = a.power * b.power > 0 ? 1 / (a.power + b.power) : 0;
      for (let side = 0; side < 2; side++) {
        const [outward, across, values] = sideProducts(a.power, a.sides[side], b.power, b.sides[side]);
        sums[side] += radial * outward;
        sums[1 - side] += radial * across;
        sums[2] += values / (a.power + b.power + 2);
      }
    }
  }
  return sums;
}

/** The slopes of R^p h are R^(p - 1) times p h - t h′ along the larger coordinate, and times h′ along the smaller. */
function sideProducts(p: number, f: Float64Array, q: number, g: Float64Array): [number, number, number] {
  let outward = 0;
  let across = 0;
  let values = 0;
  for (let n = 1; n < CUTS.length; n++) {
    const length = CUTS[n] - CUTS[n - 1];
    const slopeF = (f[n] - f[n - 1]) / length;
    const slopeG = (g[n] - g[n - 1]) / length;
    across += length * slopeF * slopeG;
    for (let point = 0; point < 2; point++) {
      const step = RULE[point][0] * length;
      const t = CUTS[n - 1] + step;
      const valueF = f[n - 1] + step * slopeF;
      const valueG = g[n - 1] + step * slopeG;
      outward += (length / 2) * (p * valueF - t * slopeF) * (q * valueG - t * slopeG);
      values += (length / 2) * valueF * valueG;
    }
  }
  return [outward, across, values];
}
