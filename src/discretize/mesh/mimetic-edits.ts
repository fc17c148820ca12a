// What the scheme mixed makes of multipliers and edits, which are defined by two-point fluxes.
import type { Workspace } from "../../kernels/workspace.ts";
import { faceTransmissibilities, type MeshRock } from "../../mesh/mesh-rock.ts";

/** A transmissibility straight between two cells' pressures, where the rock gives none. */
export interface Bypass {
  readonly face: number;
  readonly weight: number;
}

/** A factor this near to 1 is round-off, as in transmissibilities that were stored in single precision. */
const NEAR_ONE = 1 + 1e-4;

/** Turns what is added to a face that conducts into a multiplier on it, and anything else that is added into a bypass. */
export function foldEdits(space: Workspace, given: MeshRock): { rock: MeshRock; bypasses: Bypass[] } {
  const { mesh, permeability, added } = given;
  const bypasses: Bypass[] = [];
  if (!given.multipliers) return { rock: given, bypasses };
  const scratch = space.child();
  const geometric = faceTransmissibilities(scratch, { mesh, permeability });
  const multipliers = given.multipliers.slice();
  let raised = false;
  for (let face = 0; face < mesh.inner; face++) {
    const weight = added?.[face] ?? 0;
    if (geometric[face] > 0) {
      multipliers[face] += weight / geometric[face];
      raised ||= multipliers[face] > NEAR_ONE;
    } else if (weight > 0) bypasses.push({ face, weight });
  }
  scratch.free();
  // A face can take extra resistance, but none can be taken out of its cells.
  if (raised) {
    const edits = added ? ", and lowers an edited transmissibility to that of the rock" : "";
    space.task.warn(
      `The scheme mixed takes transmissibility multipliers above 1 as 1${edits}. The scheme tpfa honours them.`,
    );
  }
  return { rock: { mesh, permeability, multipliers }, bypasses };
}
