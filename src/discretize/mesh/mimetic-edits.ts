// What the scheme mixed makes of multipliers and edits, which are defined by two-point fluxes.
import type { Workspace } from "../../kernels/workspace.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { faceTransmissibilities, type MeshRock } from "../../mesh/mesh-rock.ts";

/** A transmissibility straight between two cells' pressures, where the rock gives none. */
export interface Bypass {
  readonly face: number;
  readonly weight: number;
}

/** A gain below this share of what a cell's side conducts is round-off, as in a file of single precision. */
const NEGLIGIBLE = 1e-3;

/** Whether some face conducts noticeably more than its rock does. */
function isRaised({ cells, first, side, inner }: Mesh, geometric: Float64Array, multipliers: Float64Array): boolean {
  if (multipliers.every((multiplier) => multiplier <= 1)) return false;
  const spare = new Float64Array(3 * cells);
  for (let face = 0; face < inner; face++) {
    const gain = Math.max(multipliers[face] - 1, 0);
    spare[3 * first[face] + (side[face] >> 1)] += geometric[face] * (NEGLIGIBLE * multipliers[face] - gain);
  }
  return spare.some((value) => value < 0);
}

/** Turns what is added to a face that conducts into a multiplier on it, and anything else that is added into a bypass. */
export function foldEdits(space: Workspace, given: MeshRock): { rock: MeshRock; bypasses: Bypass[] } {
  const { mesh, permeability, added } = given;
  const bypasses: Bypass[] = [];
  if (!given.multipliers) return { rock: given, bypasses };
  const scratch = space.child();
  const geometric = faceTransmissibilities(scratch, { mesh, permeability });
  const multipliers = given.multipliers.slice();
  for (let face = 0; face < mesh.inner; face++) {
    const weight = added?.[face] ?? 0;
    if (geometric[face] > 0) multipliers[face] += weight / geometric[face];
    else if (weight > 0) bypasses.push({ face, weight });
  }
  const raised = isRaised(mesh, geometric, multipliers);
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
