import { kernelPermeability } from "../kernels/rock.ts";
import type { Workspace } from "../kernels/workspace.ts";
import type { Model, Permeability } from "../model/model.ts";
import { firstWrap } from "./connections.ts";
import type { Mesh } from "./mesh.ts";

/** What a scheme takes on any grid. Permeabilities act along each cell's own i, j and k. */
export interface MeshRock {
  readonly mesh: Mesh;
  readonly permeability: Permeability;
  /** A factor on the transmissibility of each face; absent if all are 1. */
  readonly multipliers?: Float64Array;
}

export function meshRock(mesh: Mesh, { permeability, multipliers: byAxis }: Model): MeshRock {
  if (!byAxis) return { mesh, permeability };
  const multipliers = new Float64Array(mesh.first.length).fill(1);
  for (let face = firstWrap(mesh) - 1; face >= 0; face--)
    multipliers[face] = byAxis[mesh.side[face] >> 1][mesh.first[face]];
  return { mesh, permeability, multipliers };
}

/** Each face's two-point transmissibility, in kernel memory. On the boundary it is that of its one half. */
export function faceTransmissibilities(space: Workspace, { mesh, permeability, multipliers }: MeshRock): Float64Array {
  const weights = space.reserve<Float64Array>(Float64Array, mesh.first.length);
  const scratch = space.child();
  const { xx, yy, zz } = kernelPermeability(scratch, { xx: permeability.xx, yy: permeability.yy, zz: permeability.zz });
  space.run("faceConductances", weights.length, weights, mesh.record, xx, yy, zz);
  scratch.free();
  for (let face = 0; multipliers && face < weights.length; face++) weights[face] *= multipliers[face];
  return weights;
}

/** A test of whether a face conducts. */
export function conductingFaces({ mesh, permeability, multipliers }: MeshRock): (face: number) => boolean {
  const { first, second, side, inner } = mesh;
  const diagonal = [permeability.xx, permeability.yy, permeability.zz];
  return (face) => {
    const k = diagonal[side[face] >> 1];
    return k[first[face]] > 0 && (face >= inner || k[second[face]] > 0) && (!multipliers || multipliers[face] > 0);
  };
}
