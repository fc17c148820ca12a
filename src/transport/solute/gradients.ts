// Each cell's gradient, fitted by least squares to the slopes towards its neighbours.
import type { Medium } from "./medium.ts";

/** Keeps the fit defined along a direction in which a cell has no neighbour. */
const RIDGE = 1e-9;

export class Gradients {
  /** Three numbers a cell. */
  readonly values: Float64Array;
  /** For each face, 1 over its step squared; 0 if it takes no part. */
  private readonly weights: Float64Array;
  /** The inverse of each cell's normal matrix: xx, yy, zz, xy, xz, yz. */
  private readonly inverses: Float64Array;

  /** Only faces that `isOpen` picks count, so that no gradient is taken through a seal. */
  constructor(
    private readonly medium: Medium,
    isOpen: (face: number) => boolean,
  ) {
    const { cells, first, second, inner } = medium.mesh;
    const { steps } = medium.spacing;
    this.values = new Float64Array(3 * cells);
    this.weights = new Float64Array(inner);
    const sums = new Float64Array(6 * cells);
    for (let face = 0; face < inner; face++) {
      if (!isOpen(face)) continue;
      const x = steps[3 * face];
      const y = steps[3 * face + 1];
      const z = steps[3 * face + 2];
      const weight = 1 / (x * x + y * y + z * z);
      this.weights[face] = weight;
      for (let half = 0; half < 2; half++) {
        const at = 6 * (half ? second[face] : first[face]);
        sums[at] += weight * x * x;
        sums[at + 1] += weight * y * y;
        sums[at + 2] += weight * z * z;
        sums[at + 3] += weight * x * y;
        sums[at + 4] += weight * x * z;
        sums[at + 5] += weight * y * z;
      }
    }
    for (let at = 0; at < sums.length; at += 6) invert(sums, at);
    this.inverses = sums;
  }

  update(field: Float64Array): void {
    const { values, weights, inverses } = this;
    const { cells, first, second, inner } = this.medium.mesh;
    const { steps } = this.medium.spacing;
    values.fill(0);
    for (let face = 0; face < inner; face++) {
      const slope = weights[face] * (field[second[face]] - field[first[face]]);
      if (slope === 0) continue;
      for (let axis = 0; axis < 3; axis++) {
        values[3 * first[face] + axis] += slope * steps[3 * face + axis];
        values[3 * second[face] + axis] += slope * steps[3 * face + axis];
      }
    }
    for (let cell = 0; cell < cells; cell++) {
      const x = values[3 * cell];
      const y = values[3 * cell + 1];
      const z = values[3 * cell + 2];
      if (x === 0 && y === 0 && z === 0) continue;
      const at = 6 * cell;
      values[3 * cell] = inverses[at] * x + inverses[at + 3] * y + inverses[at + 4] * z;
      values[3 * cell + 1] = inverses[at + 3] * x + inverses[at + 1] * y + inverses[at + 5] * z;
      values[3 * cell + 2] = inverses[at + 4] * x + inverses[at + 5] * y + inverses[at + 2] * z;
    }
  }
}

/** By L D Lᵀ, whose pivots keep their digits where a determinant would not. */
function invert(matrix: Float64Array, at: number): void {
  const first = matrix[at] + RIDGE;
  const yx = matrix[at + 3] / first;
  const zx = matrix[at + 4] / first;
  const second = matrix[at + 1] + RIDGE - yx * yx * first;
  const zy = (matrix[at + 5] - yx * zx * first) / second;
  const third = matrix[at + 2] + RIDGE - zx * zx * first - zy * zy * second;
  const corner = yx * zy - zx;
  matrix[at] = 1 / first + (yx * yx) / second + (corner * corner) / third;
  matrix[at + 1] = 1 / second + (zy * zy) / third;
  matrix[at + 2] = 1 / third;
  matrix[at + 3] = -yx / second - (corner * zy) / third;
  matrix[at + 4] = corner / third;
  matrix[at + 5] = -zy / third;
}
