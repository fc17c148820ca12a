// Nested iteration for the mixed system in fluxes and pressures (Wilson and Naff 2010, algorithm 1).
import { type Workspace, withWorkspace } from "../../kernels/workspace.ts";
import { ComputationError, InputError } from "../../model/errors.ts";
import type { Triple } from "../../model/grid.ts";
import { RUN_KEYS, unknownOptions } from "../../model/option-keys.ts";
import type { RunOptions } from "../../model/task.ts";
import { incompleteCholesky } from "../incomplete-cholesky.ts";
import { createMatrix, inverseDiagonal, multiply, residualOf, type SparseMatrix, transpose } from "../matrix.ts";
import { cycleOf } from "../multigrid/cycle.ts";
import { matrixHierarchy } from "../multigrid/matrix-hierarchy.ts";
import { type MultigridMethod, partsOf } from "../multigrid/method.ts";
import type { Preconditioner } from "../operator.ts";

/** M v - Bᵀ p = g and B v + C p = f, for fluxes v and cell pressures p. */
export interface SaddlePoint {
  /** M: symmetric and positive definite. */
  readonly mass: SparseMatrix;
  /** B: cells by faces. */
  readonly divergence: SparseMatrix;
  /** C: storage, wells and the like. The default is none. */
  readonly cellTerms?: SparseMatrix;
  /** The box that the cells fill, x fastest. */
  readonly shape?: Triple<number>;
}

/** An inner solve ends at whichever comes first. With neither, its tolerance follows the outer rate (their eq. 51). */
export interface InnerLimits {
  readonly tolerance?: number;
  readonly iterations?: number;
}

export interface NestedStep {
  /** The share of the flux residual that the incomplete factors of M leave: their α (eq. 50). */
  readonly splitting: number;
  /** The preconditioned norm of the inner residual, before the first inner iteration and after each. */
  readonly inner: readonly number[];
  /** The size of the update: the larger of the energy norms of its fluxes and of its pressures (their eq. 15). */
  readonly update: number;
}

const MAX_STEPS = 500;
/** Their rule asks for an exact solve where the factors are exact, and for nothing sensible where they diverge. */
const TIGHTEST = 1e-6;

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let n = 0; n < a.length; n++) sum += a[n] * b[n];
  return sum;
}

function addTo(y: Float64Array, factor: number, x: Float64Array): Float64Array {
  for (let n = 0; n < y.length; n++) y[n] += factor * x[n];
  return y;
}

/** B diag(M)⁻¹ Bᵀ + C: a two-point matrix. */
function lumpedSchur({ mass, divergence, cellTerms }: SaddlePoint, gradient: SparseMatrix): SparseMatrix {
  const inverse = inverseDiagonal(mass);
  return createMatrix(divergence.rows, divergence.rows, (cell, add) => {
    for (let e = divergence.start[cell]; e < divergence.start[cell + 1]; e++) {
      const face = divergence.column[e];
      for (let f = gradient.start[face]; f < gradient.start[face + 1]; f++)
        add(gradient.column[f], divergence.value[e] * inverse[face] * gradient.value[f]);
    }
    if (!cellTerms) return;
    for (let e = cellTerms.start[cell]; e < cellTerms.start[cell + 1]; e++)
      add(cellTerms.column[e], cellTerms.value[e]);
  });
}

/** Improves v and p by one outer step. */
export type Nested = (g: Float64Array, f: Float64Array, v: Float64Array, p: Float64Array) => NestedStep;

/** `cycleFor` sets up a symmetric cycle for a two-point matrix. It acts on vectors in kernel memory with this halo. */
export function nestedIteration(
  space: Workspace,
  system: SaddlePoint,
  cycleFor: (lumped: () => SparseMatrix) => Preconditioner,
  limits: InnerLimits = {},
  halo = 0,
): Nested {
  const { mass, divergence, cellTerms } = system;
  const [gradient, factors] = [transpose(divergence), incompleteCholesky(mass)];
  const cycle = cycleFor(() => lumpedSchur(system, gradient));
  const [rest, solved, work] = [0, 1, 2].map(() => new Float64Array(mass.rows));
  const [r, z, direction, image, change] = [0, 1, 2, 3, 4].map(() => space.f64(divergence.rows, halo));

  /** Flexible conjugate gradients on B Q⁻¹ Bᵀ + C, from r into `change`. */
  function solveInner(tolerance: number): { inner: number[]; energy: number } {
    const inner: number[] = [];
    let [energy, curvature] = [0, 0];
    change.fill(0);
    for (let n = 0; ; n++) {
      cycle(r, z);
      inner.push(Math.sqrt(Math.abs(dot(r, z))));
      if (inner[n] <= tolerance * inner[0] || n >= (limits.iterations ?? MAX_STEPS)) break;
      if (n > 0) addTo(z, -dot(z, image) / curvature, direction);
      direction.set(z);
      multiply(divergence, factors.solve(multiply(gradient, direction, work), work), image);
      if (cellTerms) addTo(image, 1, multiply(cellTerms, direction, z));
      curvature = dot(direction, image);
      if (!(curvature > 0)) break;
      const step = dot(direction, r) / curvature;
      addTo(change, step, direction);
      addTo(r, -step, image);
      energy += step * step * curvature;
    }
    return { inner, energy };
  }

  return (g, f, v, p) => {
    factors.solve(addTo(residualOf(mass, g, v, rest), 1, multiply(gradient, p, work)), solved);
    residualOf(mass, rest, solved, work);
    const splitting = Math.sqrt(dot(work, factors.multiply(work)) / dot(rest, factors.multiply(rest))) || 0;
    addTo(residualOf(divergence, f, v, r), -1, multiply(divergence, solved, z));
    if (cellTerms) addTo(r, -1, multiply(cellTerms, p, z));
    const adaptive = Math.max(TIGHTEST, (splitting * (1 - splitting)) / (1 + splitting));
    const { inner, energy } = solveInner(limits.tolerance ?? (limits.iterations === undefined ? adaptive : 0));
    factors.solve(addTo(rest, 1, multiply(gradient, change, work)), solved);
    addTo(v, 1, solved);
    addTo(p, 1, change);
    return { splitting, inner, update: Math.sqrt(Math.max(energy, dot(rest, solved))) };
  };
}

/** Throws a ComputationError once the steps show that the iteration will not converge. */
export function checkProgress(steps: readonly NestedStep[]): void {
  const [first, last] = [steps[0].update, steps[steps.length - 1].update];
  if (steps.length < MAX_STEPS && last <= 1e6 * first) return;
  throw new ComputationError(
    `Nested iteration did not converge: its updates went from ${first.toExponential(1)} to ${last.toExponential(1)} ` +
      `in ${steps.length} steps. The cells may be too distorted for it. Use another solver.`,
  );
}

export interface NestedOptions extends RunOptions {
  /** For the two-point matrix B diag(M)⁻¹ Bᵀ + C. Its cycle must be symmetric. */
  readonly method: MultigridMethod;
  readonly inner?: InnerLimits;
  /** Stop after an update of at most this size, which is absolute. */
  readonly update: number;
}

export interface NestedSolution {
  readonly fluxes: Float64Array;
  readonly pressures: Float64Array;
  readonly steps: readonly NestedStep[];
  readonly warnings: readonly string[];
}

/** Solves a mixed system from a zero guess. Throws a ComputationError if the factorization or the iteration fails. */
export async function solveNested(
  system: SaddlePoint,
  g: Float64Array,
  f: Float64Array,
  options: NestedOptions,
): Promise<NestedSolution> {
  const { mass, divergence, cellTerms, shape } = system;
  const { rows: cells, columns: faces } = divergence;
  const fits = (n: number, ...sizes: (number | undefined)[]): boolean => sizes.every((size) => (size ?? n) === n);
  if (!fits(faces, mass.rows, mass.columns, g.length) || !fits(cells, f.length, cellTerms?.rows, cellTerms?.columns)) {
    throw new InputError(`The divergence has ${cells} cells and ${faces} faces. Give matrices and loads that fit it.`);
  }
  if (!(options.update > 0)) throw new InputError(`update is ${options.update}. Give a size above 0.`);
  const parts = partsOf(options.method);
  const warnings = [
    ...unknownOptions("solveNested", options, { method: true, inner: true, update: true, ...RUN_KEYS }),
    ...unknownOptions("inner", options.inner ?? {}, { tolerance: true, iterations: true }),
  ];
  return withWorkspace(options, async (space) => {
    const cycleFor = (lumped: () => SparseMatrix): Preconditioner =>
      cycleOf(space, matrixHierarchy(space, { matrix: lumped(), shape }, parts));
    const advance = nestedIteration(space, system, cycleFor, options.inner);
    const [fluxes, pressures] = [new Float64Array(faces), new Float64Array(cells)];
    const steps: NestedStep[] = [];
    for (;;) {
      const step = advance(g, f, fluxes, pressures);
      steps.push(step);
      if (step.update <= options.update) return { fluxes, pressures, steps, warnings };
      checkProgress(steps);
      await space.task.breathe();
    }
  });
}
