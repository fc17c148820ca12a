import { complementaryEnergy, type FluxIntegrals } from "../../src/discretize/mixed/flux-energy.ts";
import { ComputationError } from "../../src/model/errors.ts";
import { AXES, AXIS_NAMES, type Axis } from "../../src/model/grid.ts";
import { congruence, diagonalTensor, mapEigenvalues, type Tensor, tensorOf } from "../../src/model/tensor.ts";
import type { Estimate } from "./upscaler.ts";

/** The matrix geometric mean, which lies between the two in every direction. It is 0 wherever `lower` is. */
export function geometricMean(lower: Tensor, upper: Tensor): Tensor {
  const scale = AXES.map((axis) => Math.sqrt(Math.max(0, upper[4 * axis])));
  if ([1, 2, 5].every((n) => !lower[n] && !upper[n])) {
    return diagonalTensor(AXES.map((axis) => Math.sqrt(Math.max(0, lower[4 * axis])) * scale[axis]));
  }
  // The mean commutes with scaling the axes, which keeps the small entries of a flat tensor accurate.
  const scaled = (tensor: Tensor): Tensor =>
    tensorOf((i, j) => (scale[i] * scale[j] > 0 ? tensor[3 * i + j] / (scale[i] * scale[j]) : 0));
  const root = (value: number): number => Math.sqrt(Math.max(0, value));
  const inverseRoot = mapEigenvalues(scaled(upper), (value) => (value > 1e-13 ? 1 / Math.sqrt(value) : 0));
  const ratio = mapEigenvalues(congruence(scaled(lower), inverseRoot), root);
  return congruence(congruence(ratio, mapEigenvalues(scaled(upper), root)), diagonalTensor(scale));
}

/** The largest (upper - lower) / (upper + lower) on the diagonal; undefined without both bounds. */
export function bracketWidth({ lower, upper }: Partial<Bracket>, axes: readonly Axis[]): number | undefined {
  if (!lower || !upper || axes.some((axis) => Number.isNaN(lower[4 * axis] + upper[4 * axis]))) return undefined;
  return Math.max(
    0,
    ...axes.map((axis) => (upper[4 * axis] - lower[4 * axis]) / (upper[4 * axis] + lower[4 * axis]) || 0),
  );
}

/** Bounds more than a factor 4 apart: their mean may be off by more than a factor 2. */
export const TOO_WIDE = 0.6;

export interface Bracket {
  readonly lower: Tensor;
  readonly upper: Tensor;
}

/** The most by which round-off can change a sum of positive terms from so many cells, as a share of it. */
export function roundOffOf(cells: number): number {
  return (cells + 64) * Number.EPSILON;
}

/** The lower bound from fluxes whose energies may be too small by the share `error`. */
export function safeLowerBound({ totals, energies }: FluxIntegrals, axes: readonly Axis[], error: number): number[][] {
  // Raising the diagonal by the errors of its row raises the matrix in every direction.
  const raised = energies.map((row, n) => row.map((value, m) => (m === n ? value * (1 + row.length * error) : value)));
  return complementaryEnergy({ totals, energies: raised }, axes);
}

/** Moves the bounds apart, in every direction, by the share `error` of their entries. */
export function widened({ lower, upper }: Bracket, error: number): Bracket {
  return {
    lower: lower.map((value) => value * (1 - error)),
    upper: upper.map((value, n) => (n % 4 === 0 ? Math.max(0, value) * (1 + 3 * error) : value)),
  };
}

/** The estimate between two bounds. Throws a ComputationError if they cross, for then one of them is no bound. */
export function bracketOf({ lower, upper }: Bracket): Estimate & Bracket {
  for (const axis of AXES) {
    if (lower[4 * axis] <= upper[4 * axis]) continue;
    throw new ComputationError(
      `Round-off has spoilt the bounds along ${AXIS_NAMES[axis]}, so none is proven. Check the model for extreme ` +
        "values or singular tensors, or use the method flow.",
    );
  }
  return { tensor: geometricMean(lower, upper), lower, upper };
}

/** Of two bounds on the same side, the nearer. Diagonal ones are judged axis by axis, and others as a whole. */
function nearer(old: Tensor, next: Tensor, sign: 1 | -1): Tensor {
  const gains = AXES.map((axis) => (sign * (next[4 * axis] - old[4 * axis])) / (next[4 * axis] + old[4 * axis]) || 0);
  if ([1, 2, 5].every((n) => !old[n] && !next[n])) {
    return diagonalTensor(AXES.map((axis) => (gains[axis] > 0 ? next : old)[4 * axis]));
  }
  return gains[0] + gains[1] + gains[2] > 0 ? next : old;
}

/** The best bracket from two for the same rock. */
export function narrowest(old: Bracket, next: Bracket): Estimate & Bracket {
  return bracketOf({ lower: nearer(old.lower, next.lower, 1), upper: nearer(old.upper, next.upper, -1) });
}

export function hasBracket(estimate: Estimate): estimate is Estimate & Bracket {
  return bracketWidth(estimate, AXES) !== undefined;
}
