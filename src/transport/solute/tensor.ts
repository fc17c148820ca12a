// The dispersion tensor at the faces, from the Darcy velocity q. With dispersivities L, T and V:
//   xx = (L qx² + T qy² + V qz²) / |q|, yy likewise, zz = (V qx² + V qy² + L qz²) / |q|,
//   xy = (L − T) qx qy / |q|, xz = (L − V) qx qz / |q|, yz likewise; and diffusion adds to the diagonal.
import { axisOf } from "../../model/sides.ts";
import type { Feed, Medium, Spreading } from "./medium.ts";

export interface FaceDispersion {
  /** The flux from a face's first cell to its second is this times the fall of concentration between them, */
  readonly conductances: Float64Array;
  /** less these three numbers times the gradient. They are the tensor's cross terms. */
  readonly across: Float64Array;
}

/** Replaces the unit vector `n` by the tensor times it. The rock is the mean of two cells'. */
function applyTensor(rock: Spreading, a: number, b: number, q: Float64Array, n: Float64Array): void {
  const speed = Math.sqrt(q[0] * q[0] + q[1] * q[1] + q[2] * q[2]);
  const scale = speed > 0 ? 0.5 / speed : 0;
  const along = scale * (rock.longitudinal[a] + rock.longitudinal[b]);
  const across = scale * (rock.transverse[a] + rock.transverse[b]);
  const vertical = scale * (rock.vertical[a] + rock.vertical[b]);
  const diffusion = (rock.diffusion[a] + rock.diffusion[b]) / 2;
  const projected = along * (q[0] * n[0] + q[1] * n[1] + q[2] * n[2]);
  const xy = across * (q[1] * n[0] - q[0] * n[1]);
  const xz = vertical * (q[2] * n[0] - q[0] * n[2]);
  const yz = vertical * (q[2] * n[1] - q[1] * n[2]);
  n[0] = diffusion * n[0] + projected * q[0] + xy * q[1] + xz * q[2];
  n[1] = diffusion * n[1] + projected * q[1] - xy * q[0] + yz * q[2];
  n[2] = diffusion * n[2] + projected * q[2] - xz * q[0] - yz * q[1];
}

/** A face's velocity is the mean of its cells', but for the part through it, which its own rate gives. */
export function faceDispersion(medium: Medium, rock: Spreading): FaceDispersion {
  const { mesh, rates, velocity, capacity } = medium;
  const { steps, factors } = medium.spacing;
  const conductances = new Float64Array(mesh.inner);
  const across = new Float64Array(3 * mesh.inner);
  const [q, normal, flux] = [0, 1, 2].map(() => new Float64Array(3));
  for (let face = 0; face < mesh.inner; face++) {
    const a = mesh.first[face];
    const b = mesh.second[face];
    if (!(factors[face] > 0 && capacity[a] > 0 && capacity[b] > 0)) continue;
    const length = Math.sqrt(steps[3 * face] ** 2 + steps[3 * face + 1] ** 2 + steps[3 * face + 2] ** 2);
    const area = factors[face] * length;
    let missing = rates[face] / area;
    for (let axis = 0; axis < 3; axis++) {
      flux[axis] = normal[axis] = steps[3 * face + axis] / length;
      q[axis] = (velocity[axis][a] + velocity[axis][b]) / 2;
      missing -= q[axis] * normal[axis];
    }
    for (let axis = 0; axis < 3; axis++) q[axis] += missing * normal[axis];
    applyTensor(rock, a, b, q, flux);
    const through = Math.max(0, flux[0] * normal[0] + flux[1] * normal[1] + flux[2] * normal[2]);
    conductances[face] = factors[face] * through;
    for (let axis = 0; axis < 3; axis++) across[3 * face + axis] = area * (flux[axis] - through * normal[axis]);
  }
  return { conductances, across };
}

/** For a side whose concentration is held: the conductance from each of its faces to its cell. */
export function sideDispersion({ velocity, capacity }: Medium, rock: Spreading, feed: Feed): Float64Array | undefined {
  const { cells, factors, side = 0 } = feed;
  return factors?.map((factor, n) => {
    const q = Float64Array.from(velocity, (part) => part[cells[n]]);
    const flux = q.map((_, axis) => Number(axis === axisOf(side)));
    applyTensor(rock, cells[n], cells[n], q, flux);
    return capacity[cells[n]] > 0 ? factor * flux[axisOf(side)] : 0;
  });
}
