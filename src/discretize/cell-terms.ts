// Storage, exchange, wells and sources, for schemes whose first unknowns are the cell pressures and then the wells'.

import { forEachFace } from "../mesh/boundary.ts";
import type { FaceFluxes } from "../mesh/face-rates.ts";
import type { Grid } from "../model/grid.ts";
import { axisOf, isHigh, SIDES } from "../model/sides.ts";
import type { LinkList } from "../solve/network.ts";
import type { Conditions, Load } from "./scheme.ts";

function addTo(target: Float64Array, values: Float64Array | undefined): void {
  for (let cell = 0; values && cell < values.length; cell++) target[cell] += values[cell];
}

export function addCellCouplings(conditions: Conditions, firstWell: number, leak: Float64Array, links: LinkList): void {
  addTo(leak, conditions.exchange);
  addTo(leak, conditions.storage);
  for (const [well, { cells, conductances }] of (conditions.wells ?? []).entries()) {
    for (const [n, cell] of cells.entries()) links.add(cell, firstWell + well, conductances[n]);
  }
}

export function addCellLoads({ storage }: Conditions, load: Load, firstWell: number, b: Float64Array): void {
  const { previous } = load;
  addTo(b, load.source);
  addTo(b, load.supply);
  for (let cell = 0; storage && previous && cell < storage.length; cell++) b[cell] += storage[cell] * previous[cell];
  for (const [well, rate] of (load.wellRates ?? []).entries()) b[firstWell + well] += rate;
}

/** Writes the rates that a load prescribes on the boundary faces. */
export function addPrescribedFluxes(grid: Grid, load: Load, fluxes: FaceFluxes): void {
  for (const side of SIDES) {
    const inflow = load.inflow?.[side];
    if (!inflow) continue;
    forEachFace(grid, side, ({ face, index }) => {
      fluxes[axisOf(side)][index] += isHigh(side) ? -inflow[face] : inflow[face];
    });
  }
}
