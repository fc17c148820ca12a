// A waterflood on any list of connections, in the consistent units of a deck.
import type { Control } from "../../io/deck/controls.ts";
import type { WaterOilTable } from "../../io/deck/saturation-tables.ts";
import type { Triple } from "../../model/grid.ts";

/** A cell with no pore volume takes no part, and has no faces or connections. */
export interface FloodRock {
  readonly poreVolume: Float64Array;
  readonly depth: Float64Array;
  /** Each cell's table, from 0. */
  readonly table: Int32Array;
  /** At the start. */
  readonly pressure: Float64Array;
  readonly saturation: Float64Array;
  /** The faces. */
  readonly first: Int32Array;
  readonly second: Int32Array;
  readonly transmissibility: Float64Array;
  /** The cell counts, if the cells are numbered as a box. It makes large models faster. */
  readonly shape?: Triple<number>;
}

export interface Liquid {
  readonly viscosity: number;
  /** The volume in the reservoir of a unit at the surface. */
  readonly volumeFactor: number;
  /** How its pressure rises with depth. */
  readonly gradient: number;
  /** With that of the rock. It stores fluid, and leaves the other properties as they are. */
  readonly compressibility: number;
}

/** Every connection that a well ever has. */
export interface FloodConnections {
  readonly well: Int32Array;
  readonly cell: Int32Array;
  readonly factor: Float64Array;
}

export interface FloodWell {
  readonly name: string;
  /** Of its bottom-hole pressure. */
  readonly depth: number;
}

export interface FloodControl extends Pick<Control, "injects" | "pressure" | "rates"> {
  /** False if a connection that would flow the wrong way closes. */
  readonly crossflow?: boolean;
}

export interface FloodPeriod {
  /** The lengths of its report steps. */
  readonly steps: readonly number[];
  /** For each well; nothing if it is shut. */
  readonly controls: readonly (FloodControl | undefined)[];
  /** For each connection, the share of its factor that is in force. */
  readonly shares: Float64Array;
}

export interface Flood {
  readonly rock: FloodRock;
  readonly water: Liquid;
  readonly oil: Liquid;
  readonly tables: readonly WaterOilTable[];
  readonly wells: readonly FloodWell[];
  readonly connections: FloodConnections;
  readonly periods: readonly FloodPeriod[];
  /** The longest first time step. */
  readonly firstStep: number;
}

/** How the wells run in one time step. Each array has a value for each well. */
export interface Setting {
  readonly length: number;
  readonly period: number;
  /** 1 if `target` is its pressure, and 0 if that is the volume of the reservoir that it produces in unit time. */
  readonly fixed: Uint8Array;
  readonly target: Float64Array;
  /** The share of water in the well, which gives the weight of its column. */
  readonly mixture: Float64Array;
}

/** What the wells did in one time step. Rates are volumes of the reservoir, and positive out of it. */
export interface WellFlows {
  readonly liquid: Float64Array;
  readonly water: Float64Array;
  /** At the bottom of the hole; 0 for a well that is shut. */
  readonly pressure: Float64Array;
}

export interface FloodStep extends Setting, WellFlows {
  /** Whether a report step ends with it. */
  readonly reported: boolean;
}
