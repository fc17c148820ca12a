// A flow field as the things that it carries meet it.
import type { Connections } from "../mesh/connections.ts";
import type { CellRates } from "../mesh/flow-field.ts";
import type { Axis } from "../model/grid.ts";
import type { Side } from "../model/sides.ts";

/** Fluid that enters or leaves the rock: a term of the budget, or the part of one that lies on one side. */
export interface Stream extends CellRates {
  readonly kind: string;
  /** The side of its cells that it crosses. Without one it acts throughout them. */
  readonly side?: Side;
  /** The axis that a well runs along. */
  readonly along?: Axis;
}

export type CellPairs = Pick<Connections, "cells" | "first" | "second" | "inner">;

/** A FlowField with pore volumes. Only its inner faces are read, because its boundaries are among the terms. */
export interface Carrier<Mesh extends CellPairs = CellPairs> {
  readonly mesh: Mesh;
  readonly rates: Float64Array;
  readonly terms: readonly Stream[];
  /** The volume of fluid in each cell, in lengths cubed. NaN where a cell takes no part in the flow. */
  readonly poreVolumes: Float64Array;
  /** One unit of rate, in lengths cubed per time. */
  readonly volumeRate: number;
}

/** The streams of each term of the budget. Patches of one name on several sides make one term. */
export function termsOf(streams: readonly Stream[]): Stream[][] {
  const terms = new Map<string, Stream[]>();
  for (const stream of streams) {
    const key = `${stream.kind} ${stream.name}`;
    if (!terms.get(key)?.push(stream)) terms.set(key, [stream]);
  }
  return [...terms.values()];
}
