// The rock and the flow as a solute meets them. Fluxes of mass are in concentration times lengths cubed per time.
import type { Triple } from "../../model/grid.ts";
import type { CellPairs, Stream } from "../carrier.ts";

/** Where the cells of each inner face lie. */
export interface Spacing {
  /** From the centre of the first cell to that of the second, three numbers a face. */
  readonly steps: Float64Array;
  /** The share of that step that lies in the first cell. */
  readonly shares: Float64Array;
  /** The face's area over the length of the step; 0 between cells that do not touch. */
  readonly factors: Float64Array;
}

/** Cell arrays. */
export interface Spreading {
  /** Dispersivities along the flow, across it on the map, and across it vertically. */
  readonly longitudinal: Float64Array;
  readonly transverse: Float64Array;
  readonly vertical: Float64Array;
  /** The porosity times the coefficient of diffusion in the pores. */
  readonly diffusion: Float64Array;
}

/** A term of the flow, with what it brings in. */
export interface Feed extends Stream {
  /** Of the fluid that enters, for each of its cells. Without it the fluid is that of the cell, as from storage. */
  readonly concentrations?: Float64Array;
  /** For a side whose concentration is held: each face's area over its distance from its cell's centre. */
  readonly factors?: Float64Array;
}

/** Cells with a value each: a concentration that is held, or a mass per time that is added. */
export interface Patch {
  readonly name: string;
  readonly cells: Int32Array;
  readonly values: Float64Array;
}

/** It holds for one period of steady flow. All rates are in lengths cubed per time. */
export interface Medium {
  readonly mesh: CellPairs & { readonly shape?: Triple<number> };
  readonly rates: Float64Array;
  readonly spacing: Spacing;
  /** The Darcy velocity of each cell. */
  readonly velocity: Triple<Float64Array>;
  /** The pore volume times the retardation: the mass in a cell at a concentration of 1. */
  readonly capacity: Float64Array;
  /** Each cell's wet volume over its capacity, which makes a Darcy velocity that of the solute. */
  readonly mobility: Float64Array;
  readonly spreading?: Spreading;
  /** Per time, of dissolved and sorbed mass alike. */
  readonly decay?: Float64Array;
  readonly feeds: readonly Feed[];
  readonly fixed: readonly Patch[];
  readonly sources: readonly Patch[];
}

/** Takes a mass that enters the rock, or with a minus sign leaves it. */
export type Book = (kind: string, name: string) => (mass: number) => void;
