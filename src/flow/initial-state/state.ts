import type { Fluids } from "../../io/deck/fluids.ts";
import { cellCount } from "../../model/grid.ts";
import type { Model } from "../../model/model.ts";

/** The fluids in each cell, in a deck's units. `pressure` is that of oil. */
export interface FluidState {
  readonly pressure: Float64Array;
  readonly sw: Float64Array;
  readonly sg: Float64Array;
  readonly rs: Float64Array;
  readonly rv: Float64Array;
  /** PCW, where SWATINIT has scaled it. */
  readonly capillaryPeak?: Float64Array;
}

export function emptyState(count: number): FluidState {
  const zeros = (): Float64Array => new Float64Array(count);
  return { pressure: zeros(), sw: zeros(), sg: zeros(), rs: zeros(), rv: zeros() };
}

/** An array of region numbers from 1. Where the deck gives none, the number is 1. */
export function regionsOf(model: Model, name: string): Int32Array {
  const given = model.properties?.[name];
  return given
    ? Int32Array.from(given, (value) => Math.max(1, value || 1))
    : new Int32Array(cellCount(model.grid)).fill(1);
}

/** The oil, water and gas at the surface that a unit of a cell's pore volume holds. */
export function contentsOf(fluids: Fluids, state: FluidState, cell: number): [oil: number, water: number, gas: number] {
  const [p, sw, sg, rs, rv] = [state.pressure[cell], state.sw[cell], state.sg[cell], state.rs[cell], state.rv[cell]];
  const pores = fluids.expansion(p);
  const oil = pores * (1 - sw - sg) * fluids.oil.shrinkage(p, rs);
  const gas = sg > 0 && fluids.gas ? pores * sg * fluids.gas.shrinkage(p, rv) : 0;
  return [oil + rv * gas, pores * sw * fluids.water.shrinkage(p, 0), gas + rs * oil];
}
