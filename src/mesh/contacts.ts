import { withWorkspaceNow } from "../kernels/workspace.ts";
import type { Model } from "../model/model.ts";
import { scaleByNet } from "./bulk.ts";
import { meshOf } from "./mesh.ts";
import { faceTransmissibilities } from "./mesh-rock.ts";

/** The faces between cells that have a volume, inactive ones too. Two cells share at most one. */
export interface Contacts {
  /** The cell that lies lower in i, j or k, along the face's axis. Across a throw it may have the higher number. */
  readonly first: Int32Array;
  readonly second: Int32Array;
  /** The side of `first` that the face lies on: 1, 3 or 5. */
  readonly side: Uint8Array;
  /** Two-point, in permeability times length: from the geometry, permeability and net-to-gross alone. */
  readonly transmissibility: Float64Array;
}

/** What a simulator makes of a model before any multiplier or edit. For readers and writers, so it does not wait. */
export function listContacts(model: Model): Contacts {
  const { permeability } = model.netToGross ? scaleByNet(model, model.netToGross) : model;
  return withWorkspaceNow((space) => {
    const mesh = meshOf(space, model.grid);
    return {
      first: mesh.first.slice(0, mesh.inner),
      second: mesh.second.slice(0, mesh.inner),
      side: mesh.side.slice(0, mesh.inner),
      transmissibility: faceTransmissibilities(space, { mesh, permeability }).slice(0, mesh.inner),
    };
  });
}
