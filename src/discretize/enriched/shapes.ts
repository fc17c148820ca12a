// The functions that a cell may hold, on the unit cube. Each is given at the cube's low corner and by its values on the
// faces alone; tables.ts fills in the inside. Its mirror images serve the other corners, edges and faces.
import { AXES, type Axis, otherAxes, perAxis, type Triple } from "../../model/grid.ts";
import { combined, massProducts, type Profile, theLine, WIDTHS } from "./line.ts";
import { shareOnEdge, singularTip, swapped, type TipFunction } from "./tip.ts";

/** The exponents λ of the singular functions. Two neighbours together serve any between them to half a percent. */
export const EXPONENTS: readonly number[] = Array.from({ length: 8 }, (_, n) => 0.4 / 2.5 ** n);

export type Quantity = "pressure" | "flux";

/**
 * A product of three profiles. For a flux it is one component, and across that component's axis the slopes of the
 * profiles are meant.
 */
export interface Term {
  readonly component: number;
  readonly factor: number;
  readonly profiles: Triple<Profile>;
}

/** What a singular function adds next to the edge along `axis`: a function of the other two axes, times a profile. */
export interface Tip {
  readonly axis: Axis;
  readonly factor: number;
  readonly across: TipFunction;
  readonly along: Profile;
}

export interface Shape {
  /** `corner` is a pressure that has its own value on one edge, however near to the corner. */
  readonly role: "base" | "bubble" | "corner" | "singular";
  /** Bits of the axes along which it has mirror images. */
  readonly mirrors: number;
  /** Bits of the axes along which a mirror image is another unknown of the same node. */
  readonly directed: number;
  /** Bits of the axes across which it has values on a face. */
  readonly normals: number;
  readonly terms: readonly Term[];
  readonly tip?: Tip;
  /** The index in EXPONENTS. */
  readonly exponent?: number;
  /** For a bubble of flux: the integral of each component. */
  readonly moments?: Triple<number>;
}

/** `flat` is an axis along which nothing varies. `ratios` are the cell's conductances along the axes, up to a factor. */
export interface CellKind {
  readonly flat?: Axis;
  readonly ratios: Triple<number>;
}

const bit = (axis: number): number => 1 << axis;

/** A plane can afford more bubbles. */
const bubblesFor = (flat?: Axis): Profile[] =>
  theLine().bubbles(flat === undefined ? [0.15, 0.015] : [0.6, 0.15, 0.015, 1e-3]);

function termOf(axes: readonly number[], profiles: readonly Profile[], factor = 1, component = 0): Term {
  return { component, factor, profiles: perAxis((axis) => profiles[axes.indexOf(axis)]) };
}

/** About how far from the end each layer differs from the next. */
const REACHES = [...WIDTHS.map((width) => Math.min(1, 2 * width)), (WIDTHS.at(-1) as number) / 2];

/** Nearly x^λ times layer `first`. Up to TIP it is constant, at `tipValue`. */
function powerLayer(exponent: number, first: number): Profile {
  const heights = REACHES.map((reach, n) => (n < first ? 0 : reach ** exponent));
  return combined(...theLine().layers.map((layer, n) => [heights[n] - (heights[n - 1] ?? 0), layer] as const));
}

const tipValue = (exponent: number): number => (REACHES.at(-1) as number) ** exponent;

/** On the face along u and w: nearly u^λ (1 - u) (1 - w) w / (u + w), as a sum over the scales of w. */
function wedge(axes: Triple<Axis>, exponent: number): Term[] {
  const { layers, hat } = theLine();
  return layers.slice(1).map((narrower, n) => {
    const across = combined([0.5, powerLayer(exponent, n)], [0.5, powerLayer(exponent, n + 1)]);
    return termOf(axes, [across, hat, combined([1, layers[n]], [-1, narrower])]);
  });
}

/** For each edge's axis w, each of its two faces and each exponent. The face lies along u, and v is its normal. */
function singularShapes(
  { flat, ratios }: CellKind,
  make: (
    axes: Triple<Axis>,
    exponent: number,
    share: number,
    tip: Omit<Tip, "along">,
  ) => Omit<Shape, "role" | "normals">,
): Shape[] {
  return (flat === undefined ? AXES : [flat]).flatMap((w) => {
    const [a, b] = otherAxes(w);
    return [a, b].flatMap((u) => {
      const v = u === a ? b : a;
      return EXPONENTS.map((exponent, index): Shape => {
        const own = singularTip(exponent, ratios[u] / ratios[v]);
        const tip = { axis: w, factor: tipValue(exponent), across: u === a ? own : swapped(own) };
        const share = shareOnEdge(ratios[u] / ratios[v]);
        return { role: "singular", normals: bit(v), exponent: index, ...make([u, v, w], exponent, share, tip) };
      });
    });
  });
}

/** The trilinear hat comes first. Cells that share a face share its values, so any choice of these is continuous. */
export function pressureShapes(kind: CellKind): Shape[] {
  const { flat } = kind;
  const { one, hat, tipHat, layers } = theLine();
  const bubbles = bubblesFor(flat);
  const live = flat === undefined ? 7 : 7 - bit(flat);
  const shapes: Shape[] = [];
  for (let spanned = 0; spanned < live; spanned++) {
    if (spanned & ~live) continue;
    const [xs, ys, zs] = perAxis((axis) => (spanned & bit(axis) ? bubbles : [axis === flat ? one : hat]));
    const place = { mirrors: live - spanned, directed: 0, normals: live - spanned };
    for (const profiles of xs.flatMap((x) => ys.flatMap((y) => zs.map((z) => [x, y, z])))) {
      shapes.push({ role: spanned ? "bubble" : "base", ...place, terms: [termOf(AXES, profiles)] });
    }
  }
  const along = flat === undefined ? combined([1, layers[0]], [-1, layers[layers.length - 1]]) : one;
  for (const w of flat === undefined ? AXES : []) {
    const [u, v] = otherAxes(w);
    const terms = [...wedge([u, v, w], 0), ...wedge([v, u, w], 0), termOf([u, v, w], [hat, hat, along], -1)];
    shapes.push({ role: "corner", mirrors: 7, directed: bit(w), normals: 7 - bit(w), terms });
  }
  const singular = singularShapes(kind, (axes, exponent, share, tip) => ({
    mirrors: live,
    directed: live - bit(axes[1]),
    tip: { ...tip, along },
    terms: [
      ...(flat === undefined ? wedge(axes, exponent) : [termOf(axes, [powerLayer(exponent, 0), hat, one])]),
      termOf(axes, [tipHat, hat, along], (share - 1) * tip.factor),
      termOf(axes, [hat, combined([1, tipHat], [-1, hat]), along], share * tip.factor),
    ],
  }));
  return [...shapes, ...singular];
}

/** The Raviart-Thomas functions come first. All others carry no net rate through any face, and have no divergence. */
export function fluxShapes(kind: CellKind): Shape[] {
  const { flat } = kind;
  const { bases, rise, hat, tipHat, layers } = theLine();
  const bubbles = bubblesFor(flat);
  const faces = AXES.filter((axis) => axis !== flat).flatMap((normal) => {
    const [xs, ys, zs] = perAxis((axis) => (axis === normal ? [hat] : axis === flat ? [rise] : [rise, ...bubbles]));
    return xs
      .flatMap((x) => ys.flatMap((y) => zs.map((z) => [x, y, z])))
      .map((profiles): Shape => {
        const varying = AXES.filter((axis) => bubbles.includes(profiles[axis]));
        const moments = perAxis((axis) =>
          varying.length === 1 && varying[0] === axis ? massProducts(bases[0], profiles[axis][0])[0] : 0,
        );
        const place = { mirrors: bit(normal), directed: 0, normals: bit(normal) };
        return {
          role: varying.length ? "bubble" : "base",
          ...place,
          moments,
          terms: [termOf(AXES, profiles, 1, normal)],
        };
      });
  });
  // These are the curls of stream functions. They stop short of the edge's ends, where other edges have their tips.
  const along = flat === undefined ? combined([-1, layers[0]]) : rise;
  const singular = singularShapes(kind, (axes, exponent, share, tip) => {
    const [u, v] = axes;
    const stream = combined([1, powerLayer(exponent, 0)], [(share - 1) * tip.factor, tipHat]);
    return {
      mirrors: bit(u) + bit(v),
      directed: bit(u),
      tip: { ...tip, factor: u < v ? tip.factor : -tip.factor, along },
      terms: [termOf(axes, [stream, hat, along], 1, v), termOf(axes, [hat, tipHat, along], -share * tip.factor, u)],
    };
  });
  return [...faces.filter(({ role }) => role === "base"), ...faces.filter(({ role }) => role !== "base"), ...singular];
}

export const SHAPES: Record<Quantity, (kind: CellKind) => Shape[]> = { pressure: pressureShapes, flux: fluxShapes };
