// From a block's coarse element matrix to its tensor.
import type { Elements } from "../../src/discretize/element-coarsening.ts";
import { AXES, perAxis, position } from "../../src/model/grid.ts";
import { isBelow, type Tensor, tensorOf } from "../../src/model/tensor.ts";
import type { Boundary } from "./upscaler.ts";

/** Energy products per unit volume between a block's multigrid pressures u_a, each of mean gradient 1, and x_a. */
interface Products {
  /** u with u: the papers' tensor. */
  readonly multigrid: Tensor;
  /** x (row) with u (column). */
  readonly cross: Tensor;
  /** x with x: the arithmetic mean. */
  readonly arithmetic: Tensor;
}

export function productsOf({ grid, corners, matrices }: Elements, block: number, arithmetic: Tensor): Products {
  const at = position(grid.cells, block);
  const half = perAxis((axis) => grid.spacing[axis][at[axis]] / 2);
  const volume = 8 * half[0] * half[1] * half[2];
  const entry = (row: number, axis: number): number =>
    (matrices[(block * (corners + 3) + row) * corners + (1 << axis)] * half[axis]) / volume;
  // In a plane, flow along z passes every cell side by side.
  const planar = (i: number, j: number): boolean => corners === 4 && (i === 2 || j === 2);
  const energy = (i: number, j: number): number => entry(1 << i, j) * half[i];
  return {
    multigrid: tensorOf((i, j) => (planar(i, j) ? arithmetic[3 * i + j] : (energy(i, j) + energy(j, i)) / 2)),
    cross: tensorOf((i, j) => (planar(i, j) ? arithmetic[3 * i + j] : entry(corners + i, j))),
    arithmetic,
  };
}

const ROUND_OFF = 1e-10;

function exceedsAlong({ multigrid, arithmetic }: Products, axis: number): boolean {
  return multigrid[4 * axis] > arithmetic[4 * axis] * (1 + ROUND_OFF);
}

/**
 * The least energy that the pressures u_a reach when multiples of the corrections u_b - x_b are added: an upper bound
 * below both the papers' tensor and the arithmetic mean. With sealed sides only b = a meets the boundary conditions,
 * and only `axes` are corrected.
 */
export function bestCombination(
  { multigrid, cross, arithmetic }: Products,
  boundary: Boundary,
  axes: readonly number[] = AXES,
): Tensor {
  // Start from whichever of u and x has less energy, or the result would be a small difference of large numbers.
  const fromLinear = perAxis((a) => exceedsAlong({ multigrid, cross, arithmetic }, a));
  const product = (linearA: boolean, a: number, linearB: boolean, b: number): number => {
    if (linearA) return linearB ? arithmetic[3 * a + b] : cross[3 * a + b];
    return linearB ? cross[3 * b + a] : multigrid[3 * a + b];
  };
  const withCorrection = (linear: boolean, a: number, b: number): number =>
    product(linear, a, false, b) - product(linear, a, true, b);
  // The Gram matrix of the three pressures and then the three corrections.
  const gram: number[][] = [[], [], [], [], [], []];
  for (let a = 0; a < 6; a++) {
    for (let b = a; b < 6; b++) {
      if (b < 3) gram[a][b] = product(fromLinear[a], a, fromLinear[b], b);
      else if (a < 3) gram[a][b] = withCorrection(fromLinear[a], a, b - 3);
      else gram[a][b] = withCorrection(false, a - 3, b - 3) - withCorrection(true, a - 3, b - 3);
      gram[b][a] = gram[a][b];
    }
  }
  for (let pivot = 3; pivot < 6; pivot++) {
    const axis = pivot - 3;
    if (!(gram[pivot][pivot] > 1e-9 * (multigrid[4 * axis] + arithmetic[4 * axis]))) continue;
    if (boundary === "sealed" && !axes.includes(axis)) continue;
    for (const row of boundary === "sealed" ? [axis] : [0, 1, 2, 4, 5].filter((n) => n < 3 || n > pivot)) {
      const factor = gram[row][pivot] / gram[pivot][pivot];
      for (let n = 0; n < 6; n++) gram[row][n] -= factor * gram[pivot][n];
      for (let n = 0; n < 6; n++) gram[n][row] -= factor * gram[n][pivot];
    }
  }
  return tensorOf((i, j) => gram[Math.min(i, j)][Math.max(i, j)]);
}

/** The papers' tensor, unless it exceeds the arithmetic mean: interpolation chosen edge by edge can, across thin cells. */
export function papersTensor(products: Products, boundary: Boundary): Tensor {
  const axes = AXES.filter((axis) => exceedsAlong(products, axis));
  const exceeds =
    boundary === "sealed" ? axes.length > 0 : !isBelow(products.multigrid, products.arithmetic, ROUND_OFF);
  return exceeds ? bestCombination(products, boundary, axes) : products.multigrid;
}
