// A nonlinear balance of flow, as `solveBalance` takes it. The unknown of each cell, x, is a head or stands for one.
import type { Connections } from "../../mesh/connections.ts";

/**
 * Takes a rate into a cell at its present x, and the slope: how fast that rate falls as x rises. Where it does not
 * fall, `threshold` is the x from which it would.
 */
export type Inflow = (cell: number, rate: number, slope: number, threshold?: number) => void;

/** What enters cells other than through their faces, such as a well, a river or storage. It gives only free cells a rate. */
export type Term = (x: Float64Array, add: Inflow) => void;

/** The mark of a cell whose x is to be found. */
export const FREE = 1;

/**
 * In each free cell, the rates in through the faces and from the terms must add up to zero. The rates alone decide the
 * solution. Slopes only steer the search, so they may be rough: conductances make it Picard's method, and true
 * derivatives Newton's.
 */
export interface Balance {
  readonly faces: Connections;
  /** FREE for each cell whose x is to be found. A cell with any other number keeps its x. */
  readonly status: Uint8Array;
  /**
   * Sets each face's rate at x, and its slopes by the x of its first cell and of its second. The arrays arrive with
   * arbitrary contents. Slopes that are opposite keep the matrix symmetric, which is the faster case.
   */
  flows(x: Float64Array, rates: Float64Array, byFirst: Float64Array, bySecond: Float64Array): void;
  /**
   * For rates that depend on further cells than a face's two: sets what a change of x adds to each face's rate, beyond
   * what the two slopes give. It is called after `flows`, and holds at the same x.
   */
  crossFlows?(change: Float64Array, rates: Float64Array): void;
  /** They are visited after `flows`, at the same x. */
  readonly terms: readonly Term[];
  /** Adds a step to x in the free cells, or as much of it as is safe. It may overwrite `change`. Iterations count from 1. */
  move(x: Float64Array, change: Float64Array, iteration: number): void;
  /** Whether `move` damps oscillation. Otherwise the steps arrive damped. */
  readonly dampsItself?: boolean;
  /** Dries and wets cells to suit x, before each iteration. Returns whether any status changed. */
  updateStatus?(x: Float64Array, iteration: number): boolean;
  /** For so many iterations, each step is solved closely and taken whole. Where the solution is not unique, that decides it. */
  readonly plainIterations?: number;
  /** A cell, for messages. */
  describe(cell: number): string;
}
