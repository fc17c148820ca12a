import { Faces, halfFactor } from "./contacts";
import { F64, I32 } from "./memory";

/**
 * Two-point transmissibilities from each cell to the next along `axis`, for the rows `from` to `to` of cells.
 * The two half cells act in series, so a zero permeability on either side gives exactly 0.
 */
export function transmissibilities(
  from: i32,
  to: i32,
  out: F64,
  k: F64,
  axis: i32,
  nx: i32,
  ny: i32,
  nz: i32,
  dx: F64,
  dy: F64,
  dz: F64,
): void {
  for (let row = from; row < to; row++) {
    const j = row % ny;
    const l = row / ny;
    const first = row * nx;
    if (axis === 0) {
      const area = 2 * dy[j] * dz[l];
      for (let i = 0; i < nx - 1; i++) out[first + i] = area / (dx[i] / k[first + i] + dx[i + 1] / k[first + i + 1]);
    } else if (axis === 1 ? j < ny - 1 : l < nz - 1) {
      const stride = axis === 1 ? nx : nx * ny;
      const near = axis === 1 ? dy[j] : dz[l];
      const far = axis === 1 ? dy[j + 1] : dz[l + 1];
      const height = 2 * (axis === 1 ? dz[l] : dy[j]);
      for (let i = 0; i < nx; i++)
        out[first + i] = (height * dx[i]) / (near / k[first + i] + far / k[first + i + stride]);
    }
  }
}

/** The same for the faces `from` to `to` of a mesh. A face on the boundary gets its one half. */
export function faceConductances(from: i32, to: i32, out: F64, faces: Faces, kx: F64, ky: F64, kz: F64): void {
  for (let face = from; face < to; face++) {
    const k = faces.side[face] < 2 ? kx : faces.side[face] < 4 ? ky : kz;
    const near = k[faces.first[face]] * halfFactor(faces, face, 0);
    out[face] = face < faces.inner ? 1 / (1 / near + 1 / (k[faces.second[face]] * halfFactor(faces, face, 1))) : near;
  }
}

/** The sum over faces of w (u_first - u_second)(v_first - v_second). */
export function faceEnergy(from: i32, to: i32, u: F64, v: F64, first: I32, second: I32, weight: F64): f64 {
  let sum: f64 = 0;
  for (let face = from; face < to; face++) {
    sum += weight[face] * (u[first[face]] - u[second[face]]) * (v[first[face]] - v[second[face]]);
  }
  return sum;
}
