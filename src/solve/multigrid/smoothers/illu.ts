// Incomplete line LU (Kettler 1982; de Zeeuw 1994): block LU by grid lines, each Schur complement cut to a tridiagonal.
import { invertPivot, residualOf } from "../../matrix.ts";
import { shapeOf } from "../box-stencils.ts";
import { type GridOperator, NotApplicableError, type Smoother } from "../parts.ts";
import { beyondBox, inTurn } from "./lines.ts";

/** The couplings to a neighbouring line: [d + reach][i] is towards the unknown d further along than i. */
type Couplings = readonly Float64Array[];

/** A plane's matrix by lines. `factor` overwrites each line's tridiagonal with multipliers and inverse pivots. */
interface Lines {
  readonly length: number;
  readonly size: number;
  /** 0 for five points, 1 for more. */
  readonly reach: number;
  readonly below: Couplings;
  readonly above: Couplings;
  readonly lower: Float64Array;
  readonly pivot: Float64Array;
  readonly upper: Float64Array;
}

/** Couplings to wells, across faults and round a periodic axis are left to the residual. */
function linesOf(operator: GridOperator): Lines {
  const [length = 1, count = 1, third] = shapeOf(operator).filter((cells) => cells > 1);
  if (third) throw new NotApplicableError("ILLU is defined only in a plane. Use alternating-planes, or one layer.");
  const size = length * count;
  const { start, column, value } = operator.matrix;
  const stencil: Float64Array[] = [];
  const diagonalOf = (place: number): Float64Array => {
    stencil[place] ??= new Float64Array(size);
    return stencil[place];
  };
  for (let i = 0; i < size; i++) {
    for (let e = start[i]; e < start[i + 1] && column[e] < size; e++) {
      const along = (column[e] % length) - (i % length);
      const across = (column[e] - i - along) / length;
      if (Math.abs(along) <= 1 && Math.abs(across) <= 1) diagonalOf(4 + along + 3 * across)[i] = value[e];
    }
  }
  const reach = [0, 2, 6, 8].some((corner) => stencil[corner]) ? 1 : 0;
  const [below, above] = [1, 7].map((middle) => (reach ? [middle - 1, middle, middle + 1] : [middle]).map(diagonalOf));
  const [lower, pivot, upper] = [3, 4, 5].map(diagonalOf);
  return { length, size, reach, below, above, lower, pivot, upper };
}

/** The band of the inverse of the factored line at `first`: entry (m, n) goes to band[2 width m + width + n]. */
function invertWithinBand({ length, lower, pivot, upper }: Lines, first: number, width: number, band: Float64Array) {
  for (let m = length - 1; m >= 0; m--) {
    const [i, row, next] = [first + m, 2 * width * m + width, 2 * width * (m + 1) + width];
    for (let n = m + 1; n < length && n <= m + width; n++) {
      const other = 2 * width * n + width;
      band[row + n] = -upper[i] * pivot[i] * band[next + n];
      band[other + m] = -lower[i + 1] * band[other + m + 1];
    }
    band[row + m] = pivot[i] * (m + 1 < length ? 1 - upper[i] * band[next + m] : 1);
  }
}

function factor(lines: Lines): void {
  const { length, size, reach, below, above, lower, pivot, upper } = lines;
  const width = 1 + 2 * reach;
  const band = new Float64Array((2 * width + 1) * length);
  /** Entry (m, n) of what eliminating the line at `previous` takes from the next. */
  const fill = (previous: number, m: number, n: number): number => {
    let sum = 0;
    for (let p = Math.max(0, m - reach); p < length && p <= m + reach; p++) {
      for (let q = Math.max(0, n - reach); q < length && q <= n + reach; q++) {
        const inverse = band[2 * width * p + width + q];
        sum += below[p - m + reach][previous + length + m] * inverse * above[n - q + reach][previous + q];
      }
    }
    return sum;
  };
  for (let first = 0; first < size; first += length) {
    const previous = first - length;
    if (first > 0) invertWithinBand(lines, previous, width, band);
    for (let m = 0, i = first; m < length; m++, i++) {
      let rest = pivot[i];
      if (first > 0) {
        rest -= fill(previous, m, m);
        if (m > 0) lower[i] -= fill(previous, m, m - 1);
        if (m + 1 < length) upper[i] -= fill(previous, m, m + 1);
      }
      if (m > 0) {
        lower[i] *= pivot[i - 1];
        rest -= lower[i] * upper[i - 1];
      }
      pivot[i] = invertPivot(rest, pivot[i]);
    }
  }
}

/** Solves the factored line at `first` in place. */
function solveLine({ length, lower, pivot, upper }: Lines, first: number, z: Float64Array): void {
  for (let i = first + 1; i < first + length; i++) z[i] -= lower[i] * z[i - 1];
  for (let i = first + length - 1, carried = 0; i >= first; i--) {
    carried = (z[i] - upper[i] * carried) * pivot[i];
    z[i] = carried;
  }
}

/** Takes from the line at `first` of z its couplings times the line at `other` of y. */
function subtract(lines: Lines, couplings: Couplings, first: number, other: number, y: Float64Array, z: Float64Array) {
  const { length, reach } = lines;
  for (let d = -reach; d <= reach; d++) {
    const entries = couplings[d + reach];
    for (let m = Math.max(0, -d), end = Math.min(length, length - d); m < end; m++) {
      z[first + m] -= entries[first + m] * y[other + m + d];
    }
  }
}

/** With lines along the first axis, for up to nine points. It is its own adjoint where the matrix is symmetric. */
export const illu: Smoother = (level) => {
  const { matrix } = level.operator;
  const lines = linesOf(level.operator);
  factor(lines);
  const { length, size, below, above } = lines;
  const [r, z] = [new Float64Array(matrix.rows), new Float64Array(size)];
  const sweep = (b: Float64Array, x: Float64Array): void => {
    residualOf(matrix, b, x, r);
    for (let first = 0; first < size; first += length) {
      if (first > 0) subtract(lines, below, first, first - length, z, r);
      for (let i = first; i < first + length; i++) z[i] = r[i];
      if (first + length < size) solveLine(lines, first, z);
    }
    for (let first = size - length; first >= 0; first -= length) {
      if (first + length < size) subtract(lines, above, first, first + length, r, r);
      solveLine(lines, first, r);
    }
    for (let i = 0; i < size; i++) x[i] += r[i];
  };
  return matrix.rows > size ? inTurn([sweep, beyondBox(level)]) : sweep;
};
