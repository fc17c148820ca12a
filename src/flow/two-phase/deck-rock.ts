// A model's pore volumes and connections in the units of its deck.
import { lengthScale, type Reservoir } from "../../io/deck/completions.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import { bulkRock } from "../../mesh/bulk.ts";
import { faceTransmissibilities, meshRockOf } from "../../mesh/mesh-rock.ts";
import { cellDepth, poreVolumes } from "../../mesh/volumes.ts";
import { InputError } from "../../model/errors.ts";
import { type FluidState, regionsOf } from "../initial-state/state.ts";
import type { FloodRock } from "./flood.ts";

/** In the deck's unit of reservoir volume, and 0 in inactive cells. */
export function deckPoreVolumes(reservoir: Reservoir): Float64Array {
  const { model, units } = reservoir;
  const volumes = poreVolumes(model);
  if (!volumes) throw new InputError("The deck gives no porosity. Add PORO to its GRID section.");
  const scale = lengthScale(reservoir) ** 3 * units.cube;
  return volumes.map((volume, cell) => (model.active?.[cell] === 0 ? 0 : volume * scale));
}

/** What turns the model's permeability times length into the deck's transmissibility. */
export function transmissibilityScale(reservoir: Reservoir): number {
  return reservoir.units.darcy * lengthScale(reservoir);
}

export type DeckFaces = Pick<FloodRock, "first" | "second" | "transmissibility">;

/** The faces that conduct between cells with pore volume. */
export function deckFaces(space: Workspace, reservoir: Reservoir, poreVolume: Float64Array): DeckFaces {
  const scratch = space.child();
  const rock = meshRockOf(scratch, bulkRock(reservoir.model));
  const { first, second, inner } = rock.mesh;
  const weights = faceTransmissibilities(scratch, rock);
  const kept = new Int32Array(inner)
    .map((_, face) => face)
    .filter((face) => weights[face] > 0 && poreVolume[first[face]] > 0 && poreVolume[second[face]] > 0);
  const scale = transmissibilityScale(reservoir);
  const faces = {
    first: kept.map((face) => first[face]),
    second: kept.map((face) => second[face]),
    transmissibility: Float64Array.from(kept, (face) => weights[face] * scale),
  };
  scratch.free();
  return faces;
}

export function deckRock(space: Workspace, reservoir: Reservoir, state: FluidState): FloodRock {
  const { grid } = reservoir.model;
  const poreVolume = deckPoreVolumes(reservoir);
  const scale = lengthScale(reservoir);
  return {
    ...deckFaces(space, reservoir, poreVolume),
    poreVolume,
    depth: poreVolume.map((volume, cell) => (volume > 0 ? cellDepth(grid, cell) * scale : 0)),
    table: regionsOf(reservoir.model, "SATNUM").map((region, cell) => (poreVolume[cell] > 0 ? region - 1 : 0)),
    pressure: state.pressure,
    saturation: state.sw,
    shape: grid.cells,
  };
}
