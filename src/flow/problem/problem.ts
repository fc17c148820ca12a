// A flow problem as a user states it. A case file holds the same keys, with formulas in place of functions.

import type { MultilevelOptions } from "../../discretize/multilevel/scheme.ts";
import type { Closure } from "../../discretize/scheme.ts";
import type { SchemeName } from "../../discretize/scheme-table.ts";
import type { AxisName } from "../../model/grid.ts";
import { SIDE_NAMES, type SideName } from "../../model/sides.ts";
import type { Unit } from "../../model/units.ts";
import type { SolverChoice } from "../../solve/solver-choice.ts";
import type { PathlineSeeds } from "../../transport/particles.ts";

/** A constant, or a function of the position from the grid's low corner and of the time. */
export type Value = number | ((x: number, y: number, z: number, t: number) => number);

/** Likewise, or one value for each cell. */
export type CellValue = Value | ArrayLike<number>;

/** Picks cells, or boundary faces, by their centres. All the parts that are given must hold. */
export interface Selection {
  readonly x?: readonly [number, number];
  readonly y?: readonly [number, number];
  readonly z?: readonly [number, number];
  /** Cell indices from 1, both ends included. */
  readonly i?: readonly [number, number];
  readonly j?: readonly [number, number];
  readonly k?: readonly [number, number];
  /** Holds where this is not zero. */
  readonly where?: Value;
}

/** Exactly one of `pressure`, `head`, `flux`, `inflow`, `rate` and `periodic`. With a selection it is a patch. */
export interface BoundaryCondition extends Selection {
  readonly name?: string;
  readonly pressure?: Value;
  readonly head?: Value;
  /** With a pressure or head, a Robin condition: the rate in per unit area is this times (given - face pressure). */
  readonly conductance?: Value;
  /** Rate per unit area, positive along the axis. */
  readonly flux?: Value;
  /** Rate per unit area, positive into the rock. */
  readonly inflow?: Value;
  /** The total rate into the rock, spread evenly over the area that conducts. */
  readonly rate?: Value;
  /** Joins this side to the opposite one. */
  readonly periodic?: boolean;
  /** With `periodic`: how far the pressure or head falls over one period. */
  readonly drop?: number;
}

/** Placed by `at` or `cells`, or on a cylinder by `layers` of its inner wall; controlled by exactly one of `rate`, `pressure` and `head`. */
export interface Well {
  readonly name?: string;
  /** x, y for a vertical well through `layers`, or x, y, z for one cell. */
  readonly at?: readonly number[];
  /** First and last layer from 1. The default is every layer that is active there. */
  readonly layers?: readonly [number, number];
  /** Each (i, j) for a column through `layers`, or (i, j, k), from 1. */
  readonly cells?: readonly (readonly number[])[];
  /** The axis that the well runs along. The default is z. */
  readonly direction?: AxisName;
  /** Positive into the rock. */
  readonly rate?: Value;
  /** Bottom-hole pressure, at the level of the centre of the well's highest cell. */
  readonly pressure?: Value;
  readonly head?: Value;
  /** Needed without `index`, except by a well of one cell under rate control. */
  readonly radius?: number;
  readonly skin?: number;
  /** Well indices (permeability times length), one for all cells or one each, in place of Peaceman's. */
  readonly index?: number | readonly number[];
}

/** The cells of a head-dependent boundary: those that the selection picks, among `cells` if that is given. */
export interface Reach extends Selection {
  readonly name?: string;
  /** Each (i, j) for the highest conducting cell of a column, or (i, j, k), from 1. */
  readonly cells?: readonly (readonly number[])[];
  /** Of each cell, in lengths squared per time. */
  readonly conductance: Value;
}

/** The rate into a cell is conductance * (stage - max(head, bottom)). */
export interface River extends Reach {
  readonly stage: Value;
  readonly bottom: Value;
}

/** The rate out of a cell is conductance * max(head - elevation, 0). */
export interface Drain extends Reach {
  readonly elevation: Value;
}

/** A general-head boundary: the rate into a cell is conductance * (this head - the cell's). */
export interface Leakage extends Reach {
  readonly head: Value;
}

export interface FlowUnits {
  readonly length?: Unit<"length">;
  /** For a model that states no unit of its own: a permeability or a hydraulic conductivity. */
  readonly permeability?: Unit<"permeability">;
  readonly conductivity?: Unit<"conductivity">;
  readonly pressure?: Unit<"pressure">;
  readonly viscosity?: Unit<"viscosity">;
  readonly density?: Unit<"density">;
  readonly time?: Unit<"time">;
  readonly rate?: Unit<"rate">;
}

/** Flow with storage, by implicit time steps. */
export interface Transient {
  /** Volume released per unit bulk volume and unit fall of pressure or head (specific storage). */
  readonly storage?: CellValue;
  /** In its place: total compressibility, which is multiplied by the porosity. */
  readonly compressibility?: CellValue;
  /** For unconfined flow: the volume that drains per unit area and unit fall of the water table. */
  readonly specificYield?: CellValue;
  readonly initial: CellValue;
  readonly duration: number;
  /** The default is 20. */
  readonly steps?: number;
  /** Each step is this many times as long as the one before. */
  readonly growth?: number;
}

/**
 * Lays the model's cells about the z axis: i runs along the radius, j round the axis and k along it. The permeabilities
 * xx, yy and zz are along those. Positions are x, y and z from the axis. Lengths are in the problem's unit.
 */
export interface Cylinder {
  /** The inner and the outer radius, with logarithmic spacing between, or every ring's edge. */
  readonly radii: readonly number[];
  /** Of a sector, in degrees from the x axis. The default is the full circle. */
  readonly angle?: number;
  /** Of every layer, or of each. */
  readonly thickness: number | readonly number[];
}

/** A solute. Concentrations are in any one unit, and masses in that times the unit of length cubed. No value is negative. */
export interface Transport {
  /** For steady flow. A transient problem has its own. */
  readonly duration?: number;
  /** The longest step. By default it follows from how fast the cells are flushed. */
  readonly timeStep?: number;
  readonly initial?: CellValue;
  /** Lengths. The vertical one is the transverse one unless it is given. */
  readonly dispersivity?: {
    readonly longitudinal: CellValue;
    readonly transverse?: CellValue;
    readonly vertical?: CellValue;
  };
  /** In the pores, in lengths squared per time. */
  readonly diffusion?: CellValue;
  /** For linear sorption: 1 + bulk density × Kd / porosity. */
  readonly retardation?: CellValue;
  /** The first-order rate, of dissolved and sorbed mass alike. */
  readonly decay?: CellValue;
  /** The concentration of the fluid that enters by each named term of the budget. Other fluid enters clean. */
  readonly inflow?: Readonly<Record<string, Value>>;
  /** The concentration that is held on the faces of each named boundary, so that dispersion crosses them too. */
  readonly boundaries?: Readonly<Record<string, Value>>;
  /** Cells whose concentration is held. */
  readonly fixed?: readonly (Selection & { readonly name?: string; readonly concentration: Value })[];
  /** Mass per time that is added with no fluid, shared among the cells by their pore volumes. */
  readonly sources?: readonly (Selection & { readonly name?: string; readonly rate: Value })[];
}

export const CYLINDER_SIDE_NAMES = ["rmin", "rmax", "thetamin", "thetamax", "zmin", "zmax"] as const;

export type FlowSideName = SideName | (typeof CYLINDER_SIDE_NAMES)[number];

export const FLOW_SIDE_NAMES: readonly FlowSideName[] = [...new Set([...SIDE_NAMES, ...CYLINDER_SIDE_NAMES])];

export type FlowSchemeName = SchemeName | "multilevel";

export interface FlowProblem {
  readonly cylinder?: Cylinder;
  readonly scheme?: FlowSchemeName;
  /** The multigrid method: a name that `permea solvers` lists, or one of your own. */
  readonly solver?: SolverChoice;
  readonly multilevel?: MultilevelOptions;
  /** For `galerkin` and `multilevel`. */
  readonly closure?: Closure;
  /** For `galerkin`: also return the fluxes through the halves or quarters of each face. */
  readonly halfFaces?: boolean;
  readonly units?: "metric" | "field" | "si" | FlowUnits;
  /** The default viscosity is 1 cP, or 1 where numbers have no units. */
  readonly fluid?: { readonly viscosity?: number; readonly density?: number };
  /** True for standard gravity along z. It needs the fluid's density. */
  readonly gravity?: boolean;
  /** Which way z points. The default is down for Eclipse and MODFLOW files, and otherwise up. */
  readonly zAxis?: "up" | "down";
  /** Sealed unless named. In a list of patches, a later one replaces an earlier one where they overlap. */
  readonly boundaries?: { readonly [S in FlowSideName]?: BoundaryCondition | readonly BoundaryCondition[] };
  /** Rate per unit volume, positive into the rock. */
  readonly source?: CellValue;
  /** Rate per unit area of the map, into the highest active cell of each column. */
  readonly recharge?: Value;
  readonly wells?: readonly Well[];
  readonly rivers?: readonly River[];
  readonly drains?: readonly Drain[];
  readonly leakage?: readonly Leakage[];
  /**
   * For heads and `tpfa`: only the part of a cell below its head conducts sideways. Heads are then elevations: the
   * grid's origin plus z, or the negative of that where z points down.
   */
  readonly unconfined?: boolean;
  /** Parts of the model that get a budget of their own. */
  readonly zones?: Readonly<Record<string, Selection>>;
  /** Points at which the pressure or head of the cell is recorded at every time. */
  readonly observations?: Readonly<Record<string, readonly number[]>>;
  readonly transient?: Transient;
  readonly pathlines?: PathlineSeeds;
  /** True for times of flight, tracers, the flow between inlets and outlets, and sweep. It needs a porosity. */
  readonly diagnostics?: boolean;
  /** A solute to carry on the flow. It needs a porosity. */
  readonly transport?: Transport;
  /** Stop solves at this relative residual, not when every cell balances. */
  readonly tolerance?: number;
}

export const HEAD_DEPENDENT_KEYS = ["rivers", "drains", "leakage"] as const;
