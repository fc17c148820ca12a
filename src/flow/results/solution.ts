import type { Imbalance } from "../../discretize/darcy.ts";
import type { FaceFluxes, LinkFluxes } from "../../mesh/face-rates.ts";
import type { Grid, Triple } from "../../model/grid.ts";
import type { Rings } from "../../model/rings.ts";
import type { SolveReport } from "../../solve/operator.ts";
import type { Diagnostics } from "../../transport/diagnostics/diagnose.ts";
import type { CaptureZone, Pathline } from "../../transport/particles.ts";
import type { SoluteResult } from "../../transport/solute/mass.ts";
import type { FlowSchemeName } from "../problem/problem.ts";

/** Rates into and out of the rock, both at least 0. */
export interface BudgetTerm {
  readonly name: string;
  readonly kind: "boundary" | "well" | "source" | "recharge" | "river" | "drain" | "leakage" | "storage" | "zone";
  readonly in: number;
  readonly out: number;
}

export interface Budget {
  readonly in: number;
  readonly out: number;
  readonly terms: readonly BudgetTerm[];
}

export interface WellResult {
  readonly name: string;
  /** Positive into the rock. */
  readonly rate: number;
  /** Bottom-hole pressure, or head. */
  readonly pressure: number;
  /** Each open cell as (i, j, k) from 1, with its well index and its rate. */
  readonly connections: readonly { readonly cell: Triple<number>; readonly index: number; readonly rate: number }[];
}

export interface TimeStep {
  readonly time: number;
  readonly budget: Budget;
  readonly wells: readonly Omit<WellResult, "connections">[];
  readonly observations: Readonly<Record<string, number>>;
}

/** The solution, at the last time if the problem is transient. */
export interface FlowResult {
  readonly scheme: FlowSchemeName;
  /** In the problem's unit of length. The axes of a cylinder's grid, fluxes and velocities are r, the angle and z. */
  readonly grid: Grid;
  /** For a cylinder: the edges of its cells, and the radii at which the pressures of its rings hold. */
  readonly cylinder?: Rings & { readonly centres: readonly number[] };
  /** Whether `pressure` holds pressures or heads. */
  readonly variable: "pressure" | "head";
  /** Labels; null where the numbers are used as they stand. */
  readonly units: Readonly<Record<"length" | "pressure" | "rate" | "time" | "velocity", string | null>>;
  /** Cell means; NaN where a cell is inactive or conducts nothing. */
  readonly pressure: Float64Array;
  readonly fluxes: FaceFluxes;
  readonly halfFaces?: FaceFluxes;
  /** On a corner-point grid: the rates between cells that are no neighbours by index, as across faults. */
  readonly links?: LinkFluxes;
  /** The net rate into each cell from wells, storage and all other terms that are no face. Absent if there are none. */
  readonly sources?: Float64Array;
  /** In unconfined flow: the share of each cell below its head; 0 if it is dry, NaN if it does not conduct. */
  readonly saturation?: Float64Array;
  /** In unconfined flow: how many cells are dry. */
  readonly dryCells?: number;
  /** Darcy velocity at the cell centres, in lengths per time. In unconfined flow, that in the saturated part. */
  readonly velocity: Triple<Float64Array>;
  readonly budget: Budget;
  readonly zones: Readonly<Record<string, Budget>>;
  readonly wells: readonly WellResult[];
  readonly observations: Readonly<Record<string, number>>;
  /** One entry for each time step; empty for steady flow. */
  readonly history: readonly TimeStep[];
  readonly pathlines: readonly Pathline[];
  /** One for each of the `times` of the pathlines. */
  readonly captureZones?: readonly CaptureZone[];
  readonly diagnostics?: Diagnostics;
  readonly transport?: SoluteResult;
  /** The largest imbalance of any cell in `fluxes`, as a rate. */
  readonly maxCellImbalance: number;
  readonly imbalance: Imbalance;
  readonly solves: readonly SolveReport[];
  /** The time taken to get from pressures to conservative fluxes. */
  readonly fluxSeconds: number;
  readonly warnings: readonly string[];
}
