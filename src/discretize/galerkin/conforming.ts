// Continuous elements need cells that meet side to side, with nothing between them.
import { firstWrap } from "../../mesh/connections.ts";
import { halfFactor, type Mesh } from "../../mesh/mesh.ts";
import { conductingFaces, type MeshRock } from "../../mesh/mesh-rock.ts";
import { describeCell } from "../../model/grid.ts";

/** A contact that misses less than this share of a side is round-off in the depths. */
const UNCOVERED = 1e-6;

function coversBothSides(mesh: Mesh, face: number): boolean {
  if (face < mesh.whole) return true;
  return ([0, 1] as const).every((half) => {
    const whole = mesh.sideFactors[6 * (half ? mesh.second : mesh.first)[face] + (mesh.side[face] ^ half)];
    return Math.abs(halfFactor(mesh, face, half) / whole - 1) < UNCOVERED;
  });
}

/** Names the first face that conducts and that continuous elements cannot represent, if there is one. */
export function findDiscontinuity(rock: MeshRock): string | undefined {
  const { mesh, permeability, multipliers, added } = rock;
  const conducts = conductingFaces({ mesh, permeability });
  for (let face = 0; face < mesh.inner; face++) {
    const multiplier = multipliers?.[face] ?? 1;
    const edited = added !== undefined && added[face] > 0;
    if (!edited && ((multiplier === 1 && coversBothSides(mesh, face)) || !conducts(face))) continue;
    const [first, second] = [mesh.first, mesh.second].map((cells) => describeCell(mesh.grid.cells, cells[face]));
    if (edited) return `the edited connection between ${first} and ${second}`;
    if (multiplier !== 1) return `the transmissibility multiplier between ${first} and ${second}`;
    if (face < firstWrap(mesh)) return `the fault between ${first} and ${second}`;
    return `periodic sides whose layers do not match, as at ${first} and ${second}`;
  }
  return undefined;
}
