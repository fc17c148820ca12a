import type { Balance } from "../../balance/balance.ts";

/** Returns the conductance of a face with its barriers. `thickness` gives what conducts of a cell. */
export type Barrier = (conductance: number, thickness: (cell: number) => number) => number;

/** By their faces. */
export type Barriers = ReadonlyMap<number, Barrier>;

/** The part of a Balance that says how water moves between the cells of the grid. Its terms carry slopes, and no water. */
export interface Formulation extends Pick<Balance, "flows" | "crossFlows" | "terms"> {
  /** Puts these in the place of the barriers so far. */
  setBarriers(barriers: Barriers): void;
}
