// Gives a coarse model the pore volumes, regions and fluids of the fine deck.
import { initialState } from "../../src/flow/initial-state/initial-state.ts";
import type { FluidState } from "../../src/flow/initial-state/state.ts";
import type { ParsedDeck } from "../../src/io/deck/deck.ts";
import { lastOf } from "../../src/io/deck/entries.ts";
import type { Fluids } from "../../src/io/deck/fluids.ts";
import { poreVolumes } from "../../src/mesh/volumes.ts";
import { cellCount } from "../../src/model/grid.ts";
import type { Model } from "../../src/model/model.ts";
import { blockState } from "./block-state.ts";
import type { CoarseDeck } from "./coarse-deck.ts";
import { meanEndPoints } from "./end-points.ts";
import { compareRegions, HELD, worstRegion } from "./inventory.ts";
import { holdingOf, KEPT_REGIONS } from "./regions.ts";

export interface FineContents extends ParsedDeck {
  readonly fluids: readonly Fluids[];
  readonly state?: FluidState;
}

export type Contents = Pick<CoarseDeck, "model" | "state" | "enumerated"> & { readonly holderOf: Int32Array };

/** EQUIL stays if on the blocks it gives every region its fluids within this share. */
const EQUILIBRIUM_ERROR = 5e-4;
const STATE_ARRAYS = /^(PRESSURE|SWAT|SGAS|SOIL|RS|RV|PBUB|PDEW|SWATINIT)$/;

function withVolumes(
  { model: fine }: ParsedDeck,
  coarse: Model,
  ownerOf: Int32Array,
): { model: Model; holderOf: Int32Array } {
  const volumes = (poreVolumes(fine) as Float64Array).map((volume, cell) => (fine.active?.[cell] === 0 ? 0 : volume));
  const { holderOf, sampleOf } = holdingOf(fine, volumes, ownerOf, coarse.grid.cells);
  const poreVolume = new Float64Array(cellCount(coarse.grid));
  for (const [cell, volume] of volumes.entries()) poreVolume[holderOf[cell]] += volume;
  const properties = { ...coarse.properties };
  for (const name of KEPT_REGIONS) {
    const regions = fine.properties?.[name];
    if (regions) properties[name] = Float64Array.from(sampleOf, (cell) => regions[cell] ?? 1);
  }
  const active = Uint8Array.from(poreVolume, (volume) => Number(volume > 0));
  return { model: { ...coarse, poreVolume, properties, active: active.includes(0) ? active : undefined }, holderOf };
}

function enumerate({ entries }: ParsedDeck, model: Model, state: FluidState, capillaryPeak?: Float64Array): Model {
  const others = Object.entries(model.properties ?? {}).filter(([name]) => !STATE_ARRAYS.test(name));
  const properties = {
    ...Object.fromEntries(others),
    ...(capillaryPeak && { PCW: capillaryPeak }),
    PRESSURE: state.pressure,
    SWAT: state.sw,
    ...(lastOf(entries, "GAS") && { SGAS: state.sg }),
    ...(lastOf(entries, "DISGAS") && { RS: state.rs }),
    ...(lastOf(entries, "VAPOIL") && { RV: state.rv }),
  };
  return { ...model, properties };
}

/**
 * A block that a contact passes through gets the wrong fluids from EQUIL. If that matters, every block is given its
 * state instead, and SWATINIT becomes the capillary pressures that it would have led to. With `scaleTables`, blocks of
 * several rock types get their mean end points.
 */
export function withContents(fine: FineContents, coarse: Model, ownerOf: Int32Array, scaleTables: boolean): Contents {
  const { entries, units, fluids } = fine;
  const { holderOf, model: plain } = withVolumes(fine, coarse, ownerOf);
  if (!fine.state) return { model: plain, holderOf, enumerated: false };
  const filled = scaleTables
    ? { ...plain, properties: { ...plain.properties, ...meanEndPoints(fine, plain, holderOf) } }
    : plain;
  const state = blockState(fine, { model: filled, units }, holderOf, fluids, fine.state);
  const model = filled.properties?.SWATINIT
    ? { ...filled, properties: { ...filled.properties, SWATINIT: state.sw } }
    : filled;
  const atRest = lastOf(entries, "EQUIL") && initialState(entries, { model, units }, fluids);
  const checks = atRest && compareRegions(fine, { model, units, state: atRest }, fluids);
  if (checks && HELD.slice(1).every((name) => (worstRegion(checks, name)?.error ?? 0) <= EQUILIBRIUM_ERROR)) {
    return { model, holderOf, state: atRest, enumerated: false };
  }
  return { model: enumerate(fine, model, state, atRest?.capillaryPeak), holderOf, state, enumerated: true };
}
