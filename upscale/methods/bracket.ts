import { AXES, type Axis } from "../../src/model/grid.ts";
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
export function bracketWidth({ lower, upper }: Estimate, axes: readonly Axis[]): number | undefined {
  if (!lower || !upper) return undefined;
  return Math.max(
    0,
    ...axes.map((axis) => (upper[4 * axis] - lower[4 * axis]) / (upper[4 * axis] + lower[4 * axis]) || 0),
  );
}

/** Bounds more than a factor 4 apart: their mean may be off by more than a factor 2. */
export const TOO_WIDE = 0.6;
