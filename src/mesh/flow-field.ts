import type { Connections } from "./connections.ts";

/** The rates into the rock of one budget term, such as a well, cell by cell. */
export interface CellRates {
  readonly name: string;
  readonly cells: Int32Array;
  readonly rates: Float64Array;
}

/** All that moves fluid, in one unit of rate. No part is optional, so none can be forgotten. */
export interface FlowField<Term extends CellRates = CellRates> {
  readonly mesh: Connections;
  /** One for each face, from its first cell to its second. */
  readonly rates: Float64Array;
  /** Wells, sources and storage. */
  readonly terms: readonly Term[];
}
