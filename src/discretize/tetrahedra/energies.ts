// The least energies inside a cone: of a pressure with given values at its vertices, and of a flux with given rates
// through its facets.
import type { Polyhedron } from "../../mesh/polyhedra/polyhedra.ts";
import { type Cone, cross, dot, minus, scaled, Unproven, type Vector } from "./cone.ts";

/** The matrix of the pressures at the vertices, row by row. A facet's middle has the mean of its anchors. */
export function pressureMatrix({ vertices, positions, tetrahedra }: Cone, { facets }: Polyhedron): Float64Array {
  const size = positions.length + 1;
  const centre = size - 1;
  const full = new Float64Array(size * size);
  for (const {
    points,
    spokes: [a, b, c],
    volume,
  } of tetrahedra) {
    const slopes = [cross(b, c), cross(c, a), cross(a, b)];
    const scale = volume / dot(a, slopes[0]) ** 2;
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < 3; j++) {
        const entry = scale * dot(slopes[i], slopes[j]);
        full[points[i] * size + points[j]] += entry;
        full[points[i] * size + centre] -= entry;
        full[centre * size + points[j]] -= entry;
        full[centre * size + centre] += entry;
      }
    }
  }
  for (const [facet, { anchors }] of facets.entries()) {
    const middle = vertices + facet;
    for (const anchor of anchors) {
      for (let n = 0; n < size; n++) full[anchor * size + n] += full[middle * size + n] / anchors.length;
    }
    for (const anchor of anchors) {
      for (let n = 0; n < size; n++) full[n * size + anchor] += full[n * size + middle] / anchors.length;
    }
  }
  const matrix = new Float64Array(vertices * vertices);
  for (let i = 0; i < vertices; i++) {
    const share = full[i * size + centre] / full[centre * size + centre];
    for (let j = 0; j < vertices; j++) matrix[i * vertices + j] = full[i * size + j] - share * full[centre * size + j];
  }
  return matrix;
}

/** The tetrahedra from the first outwards, each by the entry of `neighbours` through which it was reached. */
function spanningEntries(neighbours: Int32Array): number[] {
  const reached = new Uint8Array(neighbours.length / 3);
  const entries = [0];
  reached[0] = 1;
  for (const entry of entries) {
    for (let n = entry - (entry % 3); n < entry - (entry % 3) + 3; n++) {
      const beyond = Math.floor(neighbours[n] / 3);
      if (!reached[beyond]) entries.push(neighbours[n]);
      reached[beyond] = 1;
    }
  }
  if (entries.length < reached.length) throw new Unproven("which falls into parts");
  return entries.slice(1);
}

/** Factors a semidefinite matrix in place, leaving out the unknowns that the others span. Returns its solver. */
export function factored(matrix: Float64Array, size: number): (b: Float64Array) => void {
  const inverse = new Float64Array(size);
  const given = inverse.map((_, n) => matrix[n * size + n]);
  for (let n = 0; n < size; n++) {
    if (!(matrix[n * size + n] > 1e-13 * given[n])) continue;
    inverse[n] = 1 / matrix[n * size + n];
    for (let i = n + 1; i < size; i++) {
      const share = matrix[n * size + i] * inverse[n];
      for (let j = i; share !== 0 && j < size; j++) matrix[i * size + j] -= share * matrix[n * size + j];
    }
  }
  return (b) => {
    for (let n = 0; n < size; n++) for (let i = n + 1; i < size; i++) b[i] -= matrix[n * size + i] * inverse[n] * b[n];
    for (let n = size - 1; n >= 0; n--) {
      for (let i = n + 1; i < size; i++) b[n] -= matrix[n * size + i] * b[i];
      b[n] *= inverse[n];
    }
  };
}

/**
 * For each flux, given by what leaves each tetrahedron through its facet: three numbers for each tetrahedron, whose
 * squares add up to the energy. Any way to pass the rates on inside would do. The best differs from one along a tree
 * by a circulation around each spoke.
 */
export function fluxVelocities(
  { positions, tetrahedra }: Cone,
  neighbours: Int32Array,
  outflows: readonly Float64Array[],
): Float64Array[] {
  const size = positions.length;
  // The velocity is the sum of each rate out, times the point opposite, over three times the volume.
  const arms = tetrahedra.map(({ spokes, volume }) => spokes.map((spoke) => scaled(spoke, 1 / Math.sqrt(9 * volume))));
  const curls = arms.map(([a, b, c]): Vector[] => [minus(c, b), minus(a, c), minus(b, a)]);
  const matrix = new Float64Array(size * size);
  for (const [n, { points }] of tetrahedra.entries()) {
    for (let i = 0; i < 3; i++)
      for (let j = 0; j < 3; j++) matrix[points[i] * size + points[j]] += dot(curls[n][i], curls[n][j]);
  }
  const solve = factored(matrix, size);
  const tree = spanningEntries(neighbours).reverse();
  return outflows.map((outflow) => {
    const rates = new Float64Array(neighbours.length);
    for (const entry of tree) {
      const first = entry - (entry % 3);
      rates[entry] = -(outflow[first / 3] + rates[first] + rates[first + 1] + rates[first + 2]);
      rates[neighbours[entry]] = -rates[entry];
    }
    const velocities = new Float64Array(neighbours.length);
    const turns = new Float64Array(size);
    for (let n = 0; n < tetrahedra.length; n++) {
      const [a, b, c] = arms[n];
      for (let axis = 0; axis < 3; axis++) {
        const velocity = rates[3 * n] * c[axis] + rates[3 * n + 1] * a[axis] + rates[3 * n + 2] * b[axis];
        velocities[3 * n + axis] = velocity;
        for (let i = 0; i < 3; i++) turns[tetrahedra[n].points[i]] -= curls[n][i][axis] * velocity;
      }
    }
    solve(turns);
    for (let n = 0; n < tetrahedra.length; n++) {
      for (let i = 0; i < 3; i++) {
        for (let axis = 0; axis < 3; axis++)
          velocities[3 * n + axis] += turns[tetrahedra[n].points[i]] * curls[n][i][axis];
      }
    }
    return velocities;
  });
}
