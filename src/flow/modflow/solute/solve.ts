// One implicit time step of a GWT model.
import type { Workspace } from "../../../kernels/workspace.ts";
import type { Connections } from "../../../mesh/connections.ts";
import { largestMagnitude } from "../../../mesh/face-rates.ts";
import { ComputationError } from "../../../model/errors.ts";
import { residualRule } from "../../../solve/convergence.ts";
import type { Operator, Preconditioner } from "../../../solve/operator.ts";
import { transposeFreeQmr } from "../../../solve/tfqmr.ts";
import type { SoluteFluxes } from "./fluxes.ts";

/** A step ends when no cell's imbalance is worth more than this share of the highest concentration. */
const SETTLED = 1e-9;
/** All imbalances together must be within this share of the mass. */
const BALANCED = 1e-12;
const MOST_ITERATIONS = 500;

/** In each free cell, loss × c + the flux out through the faces = gain. */
export interface CellBalance {
  readonly faces: Connections;
  readonly fluxes: SoluteFluxes;
  readonly losses: Float64Array;
  readonly gains: Float64Array;
  /** 0 where the concentration is held, or the cell is dry or inactive. */
  readonly isFree: Uint8Array;
  /** Only if a term is not linear: brings the losses and gains to these concentrations. */
  refresh?(field: Float64Array): void;
}

function addOutflows({ first, second, inner }: Connections, fluxes: Float64Array, sums: Float64Array): void {
  for (let face = 0; face < inner; face++) {
    sums[first[face]] += fluxes[face];
    sums[second[face]] -= fluxes[face];
  }
}

/** One over the pivots of an incomplete LU factorization that changes only the diagonal; 0 for a cell that is not solved. */
function inversePivots({ faces, fluxes, losses, isFree }: CellBalance): Float64Array {
  const { first, second, inner } = faces;
  const { byFirst, bySecond } = fluxes;
  const diagonal = losses.slice();
  // Central weighting can make a part of the diagonal negative, which a pivot must not follow.
  for (let face = 0; face < inner; face++) {
    diagonal[first[face]] += Math.abs(byFirst[face]);
    diagonal[second[face]] += Math.abs(bySecond[face]);
  }
  const pivots = diagonal.slice();
  for (let face = 0; face < inner; face++) {
    if (!isFree[first[face]] || !(pivots[first[face]] > 0)) continue;
    const pivot = pivots[second[face]] + (byFirst[face] * bySecond[face]) / pivots[first[face]];
    pivots[second[face]] = Math.max(pivot, 1e-6 * diagonal[second[face]]);
  }
  return pivots.map((pivot, cell) => (isFree[cell] && pivot > 0 ? 1 / pivot : 0));
}

/** The rows are scaled by the inverse pivots, so that a residual is a concentration in small cells and large alike. */
function linearParts(balance: CellBalance, scales: Float64Array, rates: Float64Array): [Operator, Preconditioner] {
  const { faces, fluxes, losses } = balance;
  const { first, second, inner, cells } = faces;
  const { byFirst, bySecond } = fluxes;
  const apply = (change: Float64Array, image: Float64Array): number => {
    for (let cell = 0; cell < cells; cell++) image[cell] = losses[cell] * change[cell];
    fluxes.setLinear(change, rates);
    addOutflows(faces, rates, image);
    let product = 0;
    for (let cell = 0; cell < cells; cell++) {
      image[cell] *= scales[cell];
      product += image[cell] * change[cell];
    }
    return product;
  };
  const precondition: Preconditioner = (residual, change) => {
    change.set(residual);
    for (let face = 0; face < inner; face++)
      change[second[face]] += scales[second[face]] * byFirst[face] * change[first[face]];
    for (let face = inner - 1; face >= 0; face--)
      change[first[face]] -= scales[first[face]] * bySecond[face] * change[second[face]];
  };
  return [{ size: cells, halo: 0, apply }, precondition];
}

/**
 * `field` holds the first guess and receives the solution. Returns the flux out of each cell through its faces.
 * Throws a ComputationError if the concentrations do not settle.
 */
export function solveConcentrations(
  space: Workspace,
  balance: CellBalance,
  field: Float64Array,
  when: string,
): Promise<Float64Array> {
  return space.scope(async (scratch) => {
    const { faces, fluxes, losses, gains } = balance;
    const rates = new Float64Array(faces.inner);
    const outflows = new Float64Array(faces.cells);
    const [residual, change] = [0, 1].map(() => scratch.f64(faces.cells));
    const scales = inversePivots(balance);
    const [operator, precondition] = linearParts(balance, scales, rates);
    const rule = residualRule(fluxes.isLinear && !balance.refresh ? 1e-6 : 0.05);
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      balance.refresh?.(field);
      fluxes.setLinear(field, rates);
      fluxes.addLimited(field, rates);
      addOutflows(faces, rates, outflows.fill(0));
      let imbalance = 0;
      let mass = 0;
      for (let cell = 0; cell < faces.cells; cell++) {
        const own = scales[cell] && gains[cell] - losses[cell] * field[cell] - outflows[cell];
        residual[cell] = scales[cell] * own;
        imbalance += own;
        mass += scales[cell] && Math.abs(field[cell]) / scales[cell];
      }
      const largest = largestMagnitude(residual);
      if (largest <= SETTLED * largestMagnitude(field) && Math.abs(imbalance) <= BALANCED * mass) return outflows;
      for (let cell = 0; cell < faces.cells; cell++) residual[cell] /= largest;
      await transposeFreeQmr(scratch, operator, precondition, residual, change.fill(0), { rule, lenient: true });
      for (let cell = 0; cell < faces.cells; cell++) field[cell] += largest * change[cell];
    }
    throw new ComputationError(
      `The concentrations did not settle in ${when}. Take shorter time steps, or SCHEME UPSTREAM.`,
    );
  });
}
