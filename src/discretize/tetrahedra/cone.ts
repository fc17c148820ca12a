// A polyhedron as tetrahedra: one from its centre to each edge of each facet and that facet's middle. Each has its own
// constant tensor, along the i, j and k that the cell has there. Pressures that are linear and velocities that are
// constant in each then have exact energies.
import { isReversed, type Polyhedron } from "../../mesh/polyhedra/polyhedra.ts";
import type { Tensor } from "../../model/tensor.ts";

/** Thrown for a cell or a condition for which no bound is proven. The message completes "No bound is proven ...". */
export class Unproven extends Error {}

export type Vector = [number, number, number];

export const cross = (a: Vector, b: Vector): Vector => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];
export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const minus = (a: Vector, b: Vector): Vector => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const scaled = (a: Vector, factor: number): Vector => [a[0] * factor, a[1] * factor, a[2] * factor];
const unit = (a: Vector): Vector => scaled(a, 1 / Math.sqrt(dot(a, a)));

export function meanOf(points: readonly Vector[], among: readonly number[]): Vector {
  const sum: Vector = [0, 0, 0];
  for (const n of among) for (let axis = 0; axis < 3; axis++) sum[axis] += points[n][axis] / among.length;
  return sum;
}

export function triples(values: readonly number[]): Vector[] {
  const found: Vector[] = [];
  for (let at = 0; at < values.length; at += 3) found.push([values[at], values[at + 1], values[at + 2]]);
  return found;
}

/** As `cellFrame` of the kernels, from vectors along the normals of the three families of surfaces. */
function frameOf(normals: readonly Vector[], k: Tensor): Vector[] {
  const tight = k[8] <= k[0] && k[8] <= k[4] ? 2 : Number(k[4] <= k[0]);
  const [next, last] = [(tight + 1) % 3, (tight + 2) % 3];
  const frame: Vector[] = [];
  frame[tight] = unit(normals[tight]);
  if (k[4 * next] > k[4 * last] || (k[4 * next] === k[4 * last] && next < last)) {
    frame[next] = unit(cross(normals[last], frame[tight]));
    frame[last] = cross(frame[tight], frame[next]);
  } else {
    frame[last] = unit(cross(frame[tight], normals[next]));
    frame[next] = cross(frame[last], frame[tight]);
  }
  return frame;
}

/** A tensor that is singular to this share of its largest entry is raised by as much, which keeps an upper bound. */
const SINGULAR = 1e-14;

/** The rows of L, with L Lᵀ the tensor. */
function factorOf(k: Tensor): { rows: Vector[]; singular: boolean } {
  const most = Math.max(k[0], k[4], k[8]);
  const factor = (shift: number): Vector[] => {
    const a = Math.sqrt(k[0] + shift);
    const b = Math.sqrt(k[4] + shift - (k[1] / a) ** 2);
    const c = (k[5] - (k[1] * k[2]) / a ** 2) / b;
    return [
      [a, 0, 0],
      [k[1] / a, b, 0],
      [k[2] / a, c, Math.sqrt(k[8] + shift - (k[2] / a) ** 2 - c * c)],
    ];
  };
  const rows = factor(0);
  const singular = !rows.every((row, axis) => row[axis] > 1e-4 * Math.sqrt(k[4 * axis]));
  return { rows: singular ? factor(SINGULAR * most) : rows, singular };
}

/** Whether a tensor conducts, but not in every direction. Round-off would give any flux there an infinite energy. */
export function isSingular(k: Tensor): boolean {
  return k[0] + k[4] + k[8] > 0 && factorOf(k).singular;
}

export interface Tetrahedron {
  readonly facet: number;
  /** Which of the facet's edges it has. */
  readonly edge: number;
  /** Its points beside the centre, in the turn of the outward normal. The facets' middles follow the vertices. */
  readonly points: Vector;
  /** From the centre to those, in coordinates in which the tensor is the identity. */
  readonly spokes: readonly Vector[];
  readonly volume: number;
}

export interface Cone {
  readonly vertices: number;
  /** The vertices, and then the facets' middles. */
  readonly positions: readonly Vector[];
  readonly tetrahedra: readonly Tetrahedron[];
  /** Whether the tensor had to be raised, so that no flux may enter. */
  readonly singular: boolean;
}

function withMiddles(values: readonly number[], { facets }: Polyhedron): Vector[] {
  const points = triples(values);
  for (const { anchors } of facets) points.push(meanOf(points, anchors));
  return points;
}

export function coneOf(polyhedron: Polyhedron, given: readonly number[], k: Tensor): Cone {
  const { facets, corners } = polyhedron;
  const [positions, places] = [withMiddles(given, polyhedron), withMiddles(polyhedron.places, polyhedron)];
  const centre = meanOf(positions, corners);
  const spokes = positions.map((position) => minus(position, centre));
  const middle = meanOf(places, corners);
  const { rows, singular } = factorOf(k);
  const isotropic = k[0] === k[4] && k[0] === k[8] && !k[1] && !k[2] && !k[5];
  const whitened = (frame: readonly Vector[] | undefined, spoke: Vector): Vector => {
    const x = (frame ? dot(frame[0], spoke) : spoke[0]) / rows[0][0];
    const y = ((frame ? dot(frame[1], spoke) : spoke[1]) - rows[1][0] * x) / rows[1][1];
    return [x, y, ((frame ? dot(frame[2], spoke) : spoke[2]) - rows[2][0] * x - rows[2][1] * y) / rows[2][2]];
  };
  const vertices = given.length / 3;
  const tetrahedra: Tetrahedron[] = [];
  for (const [facet, own] of facets.entries()) {
    for (const [edge, from] of own.vertices.entries()) {
      const to = own.vertices[(edge + 1) % own.vertices.length];
      const points: Vector = isReversed(own) ? [to, from, vertices + facet] : [from, to, vertices + facet];
      const [a, b, c] = [spokes[points[0]], spokes[points[1]], spokes[points[2]]];
      const [bc, ca, ab] = [cross(b, c), cross(c, a), cross(a, b)];
      const determinant = dot(a, bc);
      const slope = (axis: number): Vector => {
        const sign = Math.sign(determinant);
        const p = sign * (places[points[0]][axis] - middle[axis]);
        const q = sign * (places[points[1]][axis] - middle[axis]);
        const r = sign * (places[points[2]][axis] - middle[axis]);
        return [
          p * bc[0] + q * ca[0] + r * ab[0],
          p * bc[1] + q * ca[1] + r * ab[1],
          p * bc[2] + q * ca[2] + r * ab[2],
        ];
      };
      const frame = isotropic ? undefined : frameOf([slope(0), slope(1), slope(2)], k);
      const turned = [whitened(frame, a), whitened(frame, b), whitened(frame, c)];
      if (!(Math.abs(dot(turned[0], cross(turned[1], turned[2]))) > 0 && determinant !== 0))
        throw new Unproven("part of which is flat");
      tetrahedra.push({ facet, edge, points, spokes: turned, volume: Math.abs(determinant) / 6 });
    }
  }
  return { vertices, positions, tetrahedra, singular };
}

/** For each tetrahedron and the edge after each of its points, the same entry of the tetrahedron beyond that edge. */
export function neighboursOf({ positions, tetrahedra }: Cone): Int32Array {
  const count = positions.length;
  const having = new Int32Array(count * count).fill(-1);
  const entries = new Int32Array(3 * tetrahedra.length);
  for (let entry = 0; entry < entries.length; entry++) {
    const { points } = tetrahedra[Math.floor(entry / 3)];
    having[points[entry % 3] * count + points[(entry + 1) % 3]] = entry;
  }
  for (let entry = 0; entry < entries.length; entry++) {
    const { points } = tetrahedra[Math.floor(entry / 3)];
    entries[entry] = having[points[(entry + 1) % 3] * count + points[entry % 3]];
  }
  // Every edge must be met once in each direction, or a pressure could break along it.
  if (entries.some((beyond, entry) => beyond < 0 || entries[beyond] !== entry))
    throw new Unproven("whose sides do not close");
  return entries;
}
