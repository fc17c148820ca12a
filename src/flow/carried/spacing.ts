import { halfFactor, type Mesh } from "../../mesh/mesh.ts";
import { extent } from "../../model/grid.ts";
import { axisOf } from "../../model/sides.ts";
import type { Spacing } from "../../transport/solute/medium.ts";
import type { Site } from "../darcy/site.ts";

/** Faces that a multiplier of 0 seals have no area. */
export function spacingOf(site: Site, mesh: Mesh): Spacing {
  const { first, second, inner, touching, wraps } = mesh;
  const centres = new Float64Array(3 * mesh.cells);
  for (const cell of site.conducting) centres.set(site.centre(cell), 3 * cell);
  const size = extent(mesh.grid);
  const steps = new Float64Array(3 * inner);
  const shares = new Float64Array(inner);
  const factors = new Float64Array(inner);
  for (let face = 0; face < inner; face++) {
    const periods = face < touching ? undefined : wraps.get(face);
    const near = halfFactor(mesh, face, 0);
    const far = halfFactor(mesh, face, 1);
    if (!(near > 0 && far > 0 && site.conducts(first[face]) && site.conducts(second[face]))) continue;
    if (!periods && site.model.multipliers?.[axisOf(mesh.side[face])][first[face]] === 0) continue;
    for (let axis = 0; axis < 3; axis++) {
      const shift = periods ? periods[axis] * size[axis] : 0;
      steps[3 * face + axis] = centres[3 * second[face] + axis] + shift - centres[3 * first[face] + axis];
    }
    shares[face] = far / (near + far);
    factors[face] = (near * far) / (near + far);
  }
  return { steps, shares, factors };
}
