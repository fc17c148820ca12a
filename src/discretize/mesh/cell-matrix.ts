// The mimetic inner product (Brezzi, Lipnikov and Simoncini 2005), for a cell with any number of faces. With N their area
// vectors, the inflows are W (λ - p) with W = N K Nᵀ / V + S, where S vanishes on linear pressures, so that linear flow is
// exact. S is scaled to make this the Raviart-Thomas element on a box with a diagonal tensor.
import { type CellShapes, lengthAt } from "../../mesh/cell-shapes.ts";
import type { Tensor } from "../../model/tensor.ts";
import { type MeshFaces, sideOfHalf } from "./faces.ts";

/** Less than this share of a side is not worth a face of its own. */
const UNCOVERED = 1e-6;

interface Patch {
  readonly side: number;
  readonly area: number[];
  /** From the cell's centre to the centroid. */
  readonly reach: number[];
}

const dot = (a: readonly number[], b: readonly number[]): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const size = (a: readonly number[]): number => Math.sqrt(dot(a, a));

/** The cell's conducting faces, then whatever they leave uncovered of each side. */
function patchesOf({ sides, centres }: CellShapes, faces: MeshFaces, cell: number, halves: readonly number[]): Patch[] {
  const read = (values: ArrayLike<number>, at: number, side: number): Patch => ({
    side,
    area: [values[at], values[at + 1], values[at + 2]],
    reach: [0, 1, 2].map((axis) => values[at + 3 + axis] - centres[3 * cell + axis]),
  });
  const open = halves.map((half) => read(faces.patches, 6 * half, sideOfHalf(faces, half)));
  const sealed: Patch[] = [];
  for (let side = 0; side < 6; side++) {
    const whole = read(sides, 36 * cell + 6 * side, side);
    const parts = open.filter((patch) => patch.side === side);
    const less = (value: (patch: Patch) => number): number =>
      parts.reduce((rest, patch) => rest - value(patch), value(whole));
    const rest = less((patch) => size(patch.area));
    if (!(rest > UNCOVERED * size(whole.area))) continue;
    const reach = [0, 1, 2].map((axis) => less((patch) => size(patch.area) * patch.reach[axis]) / rest);
    // On a warped fault the parts need not add up to the side, and the centroid of a small remainder can lie anywhere.
    const stray =
      size(reach.map((part, axis) => part - whole.reach[axis])) >
      Math.max(...open.map((patch) => 2 * size(patch.reach)));
    sealed.push({
      side,
      area: [0, 1, 2].map((axis) => less((patch) => patch.area[axis])),
      reach: stray ? whole.reach : reach,
    });
  }
  return [...open, ...sealed];
}

/**
 * D less its part along linear pressures, D - D C (Cᵀ D C)⁻¹ Cᵀ D, with C the faces' places. They are measured from their
 * weighted mean, which is where the cell's pressure then holds: in a thin wedge any other point would stiffen the cell.
 */
function stabilization(patches: readonly Patch[], weights: readonly number[]): number[][] {
  const weighted = (u: readonly number[], v: readonly number[]): number =>
    weights.reduce((sum, weight, n) => sum + weight * u[n] * v[n], 0);
  const basis = [patches.map(() => 1)];
  for (const axis of [0, 1, 2]) {
    const given = patches.map(({ reach }) => reach[axis]);
    let column = given;
    for (const earlier of [...basis, ...basis]) {
      const overlap = weighted(column, earlier) / weighted(earlier, earlier);
      column = column.map((value, n) => value - overlap * earlier[n]);
    }
    if (weighted(column, column) > 1e-24 * weighted(given, given)) basis.push(column);
  }
  const linear = basis
    .slice(1)
    .map((column) => column.map((value, n) => (weights[n] * value) / Math.sqrt(weighted(column, column))));
  return weights.map((weight, i) =>
    weights.map((_, j) => linear.reduce((rest, column) => rest - column[i] * column[j], i === j ? weight : 0)),
  );
}

/** Puts a resistance in series with face n; an infinite one seals it. */
function addResistance(matrix: number[][], n: number, resistance: number): void {
  const column = [...matrix[n]];
  const pivot = column[n] + 1 / resistance;
  if (!(pivot > 0)) return;
  for (const [i, row] of matrix.entries())
    for (let j = 0; j < row.length; j++) row[j] -= (column[i] * column[j]) / pivot;
  // The same, without the cancellation.
  for (const [i, row] of matrix.entries()) row[n] = matrix[n][i] = column[i] / (1 + resistance * column[n]);
}

/** W over a cell's conducting faces, and a conductance for each of them that stands in for W in the preconditioner. */
export function cellMatrix(
  shapes: CellShapes,
  faces: MeshFaces,
  cell: number,
  k: Tensor,
  halves: readonly number[],
  resistances: readonly number[],
): { matrix: number[][]; lumped: number[] } {
  const volume = shapes.volumes[cell];
  const patches = patchesOf(shapes, faces, cell, halves);
  const flows = patches.map(({ area }) => [0, 3, 6].map((row) => dot(k.slice(row, row + 3), area) / volume));
  const lumped = patches.map(
    ({ area, side }, n) => (2 * dot(flows[n], area) * lengthAt(shapes.sides, 36 * cell + 6 * side)) / size(area),
  );
  const matrix = stabilization(patches, lumped).map((row, i) =>
    row.map((entry, j) => 3 * entry + dot(flows[i], patches[j].area)),
  );
  for (const n of patches.keys()) if (resistances[n] !== 0) addResistance(matrix, n, resistances[n] ?? Infinity);
  return {
    matrix: matrix.slice(0, halves.length).map((row) => row.slice(0, halves.length)),
    lumped: halves.map((_, n) => 1 / (1 / lumped[n] + resistances[n])),
  };
}
