import { kernelPermeability } from "../kernels/rock.ts";
import type { Workspace } from "../kernels/workspace.ts";
import type { Triple } from "../model/grid.ts";
import type { Model, Permeability } from "../model/model.ts";
import { editedMesh } from "./edited-mesh.ts";
import { type Mesh, meshOf, NOT_PERIODIC } from "./mesh.ts";

/** What a scheme takes on any grid. Permeabilities act along each cell's own i, j and k. */
export interface MeshRock {
  readonly mesh: Mesh;
  readonly permeability: Permeability;
  /** A factor on the transmissibility of each face; absent if all are 1. */
  readonly multipliers?: Float64Array;
  /** What each face has beyond that product, in permeability times length; absent if the model has no edits. */
  readonly added?: Float64Array;
}

function faceMultipliers(mesh: Mesh, byAxis: Model["multipliers"]): Float64Array {
  const multipliers = new Float64Array(mesh.first.length).fill(1);
  for (let face = 0; byAxis && face < mesh.touching; face++) {
    multipliers[face] = byAxis[mesh.side[face] >> 1][mesh.first[face]];
  }
  return multipliers;
}

/**
 * The one way from a model to its connections. Net-to-gross must be folded in already, as `bulkRock` does. The mesh is
 * made once for this workspace and those within it.
 */
export function meshRockOf(space: Workspace, model: Model, periodic: Triple<boolean> = NOT_PERIODIC): MeshRock {
  const { permeability, multipliers: byAxis, connections: edits } = model;
  const plain = meshOf(space, model.grid, periodic);
  if (!edits) return { mesh: plain, permeability, multipliers: byAxis && faceMultipliers(plain, byAxis) };
  const { mesh, faces } = editedMesh(space, plain, edits);
  const multipliers = faceMultipliers(mesh, byAxis);
  const added = new Float64Array(mesh.first.length);
  for (let row = 0; row < faces.length; row++) {
    multipliers[faces[row]] *= edits.factor[row];
    added[faces[row]] = edits.added[row];
  }
  return { mesh, permeability, multipliers, added };
}

/** Each face's two-point transmissibility, in kernel memory. On the boundary it is that of its one half. */
export function faceTransmissibilities(space: Workspace, rock: MeshRock): Float64Array {
  const { mesh, permeability, multipliers, added } = rock;
  const weights = space.reserve<Float64Array>(Float64Array, mesh.first.length);
  const scratch = space.child();
  const { xx, yy, zz } = kernelPermeability(scratch, { xx: permeability.xx, yy: permeability.yy, zz: permeability.zz });
  space.run("faceConductances", weights.length, weights, mesh.record, xx, yy, zz);
  scratch.free();
  for (let face = 0; multipliers && face < weights.length; face++) weights[face] *= multipliers[face];
  for (let face = 0; added && face < weights.length; face++) weights[face] += added[face];
  return weights;
}

/** A test of whether a face conducts. */
export function conductingFaces({ mesh, permeability, multipliers, added }: MeshRock): (face: number) => boolean {
  const { first, second, side, inner, touching } = mesh;
  const endOfLinks = inner - mesh.wraps.size;
  const diagonal = [permeability.xx, permeability.yy, permeability.zz];
  return (face) => {
    if (added && added[face] > 0) return true;
    if (face >= touching && face < endOfLinks) return false;
    const k = diagonal[side[face] >> 1];
    return k[first[face]] > 0 && (face >= inner || k[second[face]] > 0) && (!multipliers || multipliers[face] > 0);
  };
}
