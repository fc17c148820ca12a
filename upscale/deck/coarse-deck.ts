import type { FluidState } from "../../src/flow/initial-state/state.ts";
import type { FloodConnections, FloodWell } from "../../src/flow/two-phase/flood.ts";
import type { WaterOilTable } from "../../src/io/deck/saturation-tables.ts";
import type { Blocks } from "../../src/mesh/blocks.ts";
import type { Model } from "../../src/model/model.ts";

/** The wells' connections to blocks, with their fitted factors. */
export interface BlockConnections extends FloodConnections {
  /** For each, the sum of the largest factors of its fine connections. */
  readonly sums: Float64Array;
  /** For each fine connection, the one that it is part of. */
  readonly parents: Int32Array;
}

/** All that a coarse deck has in place of the fine one's cells. */
export interface CoarseDeck {
  readonly blocks: Blocks;
  /** The block that stands for each cell. Beside a barrier it is a neighbour of the one that the cell lies in. */
  readonly ownerOf: Int32Array;
  /** With its pore volumes, fitted connections and cell arrays. */
  readonly model: Model;
  readonly wells: readonly FloodWell[];
  readonly connections: BlockConnections;
  /** Absent if the fine deck's cannot be computed. */
  readonly state?: FluidState;
  /** Whether the model's arrays give that state, in place of any EQUIL. */
  readonly enumerated: boolean;
  /** Pseudo relative permeabilities, if they were fitted. */
  readonly tables?: readonly WaterOilTable[];
}
