// What drives the flow at one time. Rates and conductances are in the schemes' units; see Scales.
import type { Completion, Conditions, Load } from "../../discretize/scheme.ts";
import type { Model } from "../../model/model.ts";
import type { BudgetTerm } from "../results/solution.ts";

/** A budget term's rates into the rock, cell by cell. */
export interface CellFlow {
  readonly name: string;
  readonly kind: BudgetTerm["kind"];
  readonly cells: Int32Array;
  readonly rates: Float64Array;
}

/** A budget term before the solve. Each cell takes its rate, plus a conductance times (given - its own potential). */
export interface CellTerm extends CellFlow {
  readonly exchange?: { readonly conductances: ArrayLike<number>; readonly potentials: ArrayLike<number> };
}

/** A well whose rate the solve shares out among its cells. */
export interface RateWell extends Completion {
  readonly name: string;
  readonly rate: number;
}

export interface BoundaryForcing extends Pick<Conditions, "sides" | "periodic">, Pick<Load, "drop"> {
  readonly inflow: readonly (Float64Array | undefined)[];
  readonly potential: Load["pressure"];
}

export interface Forcing extends BoundaryForcing {
  readonly terms: readonly CellTerm[];
  readonly wells: readonly RateWell[];
  /** For each cell, its storage capacity over the length of the time step. */
  readonly storage?: Float64Array;
  /** In unconfined flow, in place of the model's. */
  readonly multipliers?: Model["multipliers"];
}
