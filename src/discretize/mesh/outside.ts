// What the conditions and the load say of a mesh's faces on the boundary.
import type { Mesh } from "../../mesh/mesh.ts";
import { outerCentre } from "../../mesh/mesh.ts";
import type { Conditions, Load } from "../scheme.ts";

export function outsideConductance({ side, outer, inner }: Mesh, { sides }: Conditions, face: number): number {
  return sides[side[face]]?.[outer[face - inner]] ?? 0;
}

export function outsidePressure(mesh: Mesh, load: Load, face: number): number {
  return load.pressure(mesh.side[face], mesh.outer[face - mesh.inner], outerCentre(mesh, face));
}

/** The rate that a load prescribes into the rock through a face. */
export function prescribedInflow({ side, outer, inner }: Mesh, load: Load, face: number): number {
  return load.inflow?.[side[face]]?.[outer[face - inner]] ?? 0;
}
