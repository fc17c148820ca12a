/** A matrix that acts on vectors in kernel memory. */
export interface Operator {
  readonly size: number;
  /** How many zeros a vector needs before and after it; see Workspace.f64. */
  readonly halo: number;
  /** y = A x. Returns x · y. */
  apply(x: Float64Array, y: Float64Array): number;
}

/** Sets z to an approximation of A⁻¹ r, and leaves r as it was. */
export type Preconditioner = (r: Float64Array, z: Float64Array) => void;

/** The evidence that comes with every solve. */
export interface SolveReport {
  readonly iterations: number;
  /** ‖b - A x‖ / ‖b‖, computed afresh from the solution. */
  readonly residual: number;
  /** The relative residual before the first iteration and after each. */
  readonly history?: readonly number[];
  /** True if it ended because it could take no further step, with cells still out of balance. */
  readonly stalled?: boolean;
  readonly setupSeconds: number;
  /** The part of the set-up that built the matrix and the right-hand side. */
  readonly assemblySeconds?: number;
  readonly solveSeconds: number;
}

/** Starts a clock, and returns the function that reads it in seconds. */
export function stopwatch(): () => number {
  const start = performance.now();
  return () => (performance.now() - start) / 1000;
}
