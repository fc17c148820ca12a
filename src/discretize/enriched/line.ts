// Functions of one coordinate of a cell, from 0 to 1. They have boundary layers of many widths, and are linear within
// TIP of each end. Even and odd parts are kept apart. Each has a linear function first, 1 or x - 1/2, and then bubbles
// that vanish at both ends, are orthonormal in ∫b′b′ and are orthogonal in ∫bb. So all integrals are sums of squares.
import { dot } from "../../solve/dense.ts";

export const TIP = 1e-5;
/** The widths d of the layers (1 - x) d / (x + d). */
export const WIDTHS: readonly number[] = [0.6, 0.15, 0.05, 0.015, 4e-3, 1e-3, 2.5e-4, 6e-5, 1.5e-5];

/** The coefficients of a function's even part and of its odd part. */
export type Profile = readonly [Float64Array, Float64Array];

/** The functions of one parity. */
export interface Basis {
  /** ∫b′b′. */
  readonly stiffness: Float64Array;
  /** ∫bb of each bubble; first, that of what the bubbles leave of the linear function. */
  readonly mass: Float64Array;
  /** How much of each bubble the linear function holds, in the sense of ∫bb. */
  readonly lean: Float64Array;
  /** The values at 0 and at TIP. */
  readonly ends: readonly [Float64Array, Float64Array];
}

export interface Line {
  readonly bases: readonly [Basis, Basis];
  readonly one: Profile;
  /** x - 1/2, whose slope is 1. */
  readonly rise: Profile;
  /** 1 - x. */
  readonly hat: Profile;
  /** Falls from 1 at 0 to 0 at TIP. */
  readonly tipHat: Profile;
  /** Each is 1 up to TIP and 0 from 1 - TIP. The first is linear between; the others have the WIDTHS. */
  readonly layers: readonly Profile[];
  /** Bubbles that span the layers of these widths at both ends. */
  bubbles(widths: readonly number[]): Profile[];
}

/** Values and slopes at the points of the quadrature on the lower half, each times the root of twice its weight. */
type Samples = readonly [values: Float64Array, slopes: Float64Array];

/** Gauss's points and weights from 0 to 1. */
export function gaussRule(count: number): [point: number, weight: number][] {
  return Array.from({ length: count }, (_, n) => {
    let x = Math.cos((Math.PI * (n + 0.75)) / (count + 0.5));
    let slope = 0;
    for (let step = 0; step < 8; step++) {
      let [before, value] = [1, x];
      for (let k = 2; k <= count; k++) [before, value] = [value, ((2 * k - 1) * x * value - (k - 1) * before) / k];
      slope = (count * (x * value - before)) / (x * x - 1);
      x -= value / slope;
    }
    return [(1 - x) / 2, 1 / ((1 - x * x) * slope * slope)];
  });
}

/** Panels that double in length from the tip on, on each of which the rule is exact to round-off. */
function quadrature(): { x: number; root: number }[] {
  const cuts = [0, TIP];
  for (let step = TIP / 2; TIP + step < 0.5; step *= 2) cuts.push(TIP + step);
  cuts.push(0.5);
  const rule = gaussRule(12);
  return cuts.slice(1).flatMap((end, n) => {
    const length = end - cuts[n];
    return rule.map(([point, weight]) => ({ x: cuts[n] + point * length, root: Math.sqrt(2 * weight * length) }));
  });
}

function mix(p: number, a: Samples, q: number, b: Samples): Samples {
  const part = (n: 0 | 1): Float64Array => a[n].map((value, point) => p * value + q * b[n][point]);
  return [part(0), part(1)];
}

/** The same span, orthonormal in the slopes and then turned by Jacobi's rotations until orthogonal in the values. */
function orthogonalize(given: readonly Samples[]): Samples[] {
  const found: Samples[] = [];
  for (let next of given) {
    for (const known of [...found, ...found]) next = mix(1, next, -dot(next[1], known[1]), known);
    found.push(mix(1 / Math.sqrt(dot(next[1], next[1])), next, 0, next));
  }
  for (let sweep = 0; sweep < 8; sweep++) {
    for (let i = 0; i < found.length; i++) {
      for (let j = 0; j < i; j++) {
        const [a, b] = [found[i], found[j]];
        const [aa, bb, ab] = [dot(a[0], a[0]), dot(b[0], b[0]), dot(a[0], b[0])];
        if (ab * ab < 1e-30 * aa * bb) continue;
        const angle = Math.atan((2 * ab) / (aa - bb)) / 2;
        found[i] = mix(Math.cos(angle), a, Math.sin(angle), b);
        found[j] = mix(Math.cos(angle), b, -Math.sin(angle), a);
      }
    }
  }
  return found;
}

/** The value and slope of a function that is 1 at 0 and 0 at 1. */
type Falling = (x: number) => [value: number, slope: number];

function layer(width: number): Falling {
  return (x) => {
    const t = (x - TIP) / (1 - 2 * TIP);
    if (t <= 0 || t >= 1) return [t <= 0 ? 1 : 0, 0];
    return [(1 - t) / (1 + t / width), -(1 + 1 / width) / (1 + t / width) ** 2 / (1 - 2 * TIP)];
  };
}

/** The sum of profiles, each times its factor. */
export function combined(...terms: readonly (readonly [number, Profile])[]): Profile {
  const part = (parity: 0 | 1): Float64Array =>
    terms[0][1][parity].map((_, n) => terms.reduce((sum, [factor, profile]) => sum + factor * profile[parity][n], 0));
  return [part(0), part(1)];
}

function buildLine(): Line {
  const points = quadrature();
  const sampled = (at: (x: number) => number[]): Samples => {
    const part = (n: 0 | 1): Float64Array => Float64Array.from(points, ({ x, root }) => root * at(x)[n]);
    return [part(0), part(1)];
  };
  const linear = [sampled(() => [1, 0]), sampled((x) => [x - 0.5, 1])];
  const bubbleOf = (falling: Falling, parity: number): Samples =>
    sampled((x) => {
      const [near, far] = [falling(x), falling(1 - x)];
      if (parity === 0) return [(near[0] + far[0] - 1) / 2, (near[1] - far[1]) / 2];
      return [(near[0] - far[0]) / 2 + x - 0.5, (near[1] + far[1]) / 2 + 1];
    });
  const tipHat: Falling = (x) => (x < TIP ? [1 - x / TIP, -1 / TIP] : [0, 0]);
  const bubbles = [0, 1].map((parity) => orthogonalize([...WIDTHS.map(layer), tipHat].map((f) => bubbleOf(f, parity))));
  const coefficients = (parity: number, first: number, bubble?: Samples): Float64Array =>
    Float64Array.from([first, ...bubbles[parity].map((known) => (bubble ? dot(known[1], bubble[1]) : 0))]);
  const profileOf = (f: Falling): Profile => [
    coefficients(0, 0.5, bubbleOf(f, 0)),
    coefficients(1, -1, bubbleOf(f, 1)),
  ];
  const basisOf = (parity: number): Basis => {
    const own = bubbles[parity];
    const masses = own.map(([values]) => dot(values, values));
    const leans = own.map(([values], n) => dot(values, linear[parity][0]) / masses[n]);
    const [rest] = own.reduce((left, bubble, n) => mix(1, left, -leans[n], bubble), linear[parity]);
    const atTip = own.map(([, slopes]) => (TIP * slopes[0]) / points[0].root);
    return {
      stiffness: Float64Array.from([parity, ...own.map(() => 1)]),
      mass: Float64Array.from([dot(rest, rest), ...masses]),
      lean: Float64Array.from([0, ...leans]),
      ends: [coefficients(parity, parity ? -0.5 : 1), Float64Array.from([parity ? TIP - 0.5 : 1, ...atTip])],
    };
  };
  return {
    bases: [basisOf(0), basisOf(1)],
    one: [coefficients(0, 1), coefficients(1, 0)],
    rise: [coefficients(0, 0), coefficients(1, 1)],
    hat: [coefficients(0, 0.5), coefficients(1, -1)],
    tipHat: profileOf(tipHat),
    layers: [Infinity, ...WIDTHS].map((width) => profileOf(layer(width))),
    bubbles: (widths) =>
      [0, 1].flatMap((parity) =>
        orthogonalize(widths.map((width) => bubbleOf(layer(width), parity))).map(
          (bubble): Profile => [
            coefficients(0, 0, parity ? undefined : bubble),
            coefficients(1, 0, parity ? bubble : undefined),
          ],
        ),
      ),
  };
}

let built: Line | undefined;

export function theLine(): Line {
  built ??= buildLine();
  return built;
}

/** Along an axis on which nothing varies there is only the linear function. */
export function flatBasis(parity: number): Basis {
  const [zero, one] = [Float64Array.of(0), Float64Array.of(1)];
  return { stiffness: parity ? one : zero, mass: one, lean: zero, ends: [one, one] };
}

/** ∫fb for each function b of a basis, where f has these coefficients in it. */
export function massProducts({ mass, lean }: Basis, f: Float64Array): Float64Array {
  const products = mass.map((value, n) => value * (f[n] + lean[n] * f[0]));
  products[0] += dot(products, lean);
  return products;
}
