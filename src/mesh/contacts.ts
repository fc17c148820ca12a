import { withWorkspaceNow } from "../kernels/workspace.ts";
import type { Model } from "../model/model.ts";
import { bulkRock, scaleByNet } from "./bulk.ts";
import { meshOf } from "./mesh.ts";
import { faceTransmissibilities, meshRockOf } from "./mesh-rock.ts";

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

/** Pairs of cells, with the lower number first, and what each conducts. */
export interface Transmissibilities {
  readonly first: Int32Array;
  readonly second: Int32Array;
  readonly transmissibility: Float64Array;
}

/** Every pair of cells that conducts, with all multipliers and edits, in permeability times length. */
export function listConnections(model: Model): Transmissibilities {
  return withWorkspaceNow((space) => {
    const rock = meshRockOf(space, bulkRock(model));
    const { first, second, inner } = rock.mesh;
    const weights = faceTransmissibilities(space, rock);
    const faces = new Int32Array(inner).map((_, face) => face).filter((face) => weights[face] > 0);
    return {
      first: faces.map((face) => Math.min(first[face], second[face])),
      second: faces.map((face) => Math.max(first[face], second[face])),
      transmissibility: new Float64Array(faces).map((face) => weights[face]),
    };
  });
}
