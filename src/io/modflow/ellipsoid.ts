// The ellipsoid of hydraulic conductivity, as ANGLE1 to ANGLE3 turn it. Here x, y and z point east, north and up.
import type { Properties } from "./records.ts";

type Turned = Pick<Properties, "k" | "angles">;

const RADIANS = Math.PI / 180;

/** The directions of K, K22 and K33, three numbers each: by yaw, pitch and roll (Provost et al. 2017). */
function principalAxes({ angles }: Turned, cell: number): number[] {
  const [yaw, pitch, roll] = angles.map((values) => (values ? values[cell] * RADIANS : 0));
  const along = [Math.cos(yaw) * Math.cos(pitch), Math.sin(yaw) * Math.cos(pitch), Math.sin(pitch)];
  const level = [-Math.sin(yaw), Math.cos(yaw), 0];
  const upward = [-Math.cos(yaw) * Math.sin(pitch), -Math.sin(yaw) * Math.sin(pitch), Math.cos(pitch)];
  const [cos, sin] = [Math.cos(roll), Math.sin(roll)];
  return [
    ...along,
    ...level.map((value, axis) => cos * value - sin * upward[axis]),
    ...level.map((value, axis) => sin * value + cos * upward[axis]),
  ];
}

/** Nine entries, row by row. */
export function conductivityTensor(npf: Turned, cell: number): number[] {
  const axes = principalAxes(npf, cell);
  const tensor = [0, 0, 0, 0, 0, 0, 0, 0, 0];
  for (let n = 0; n < 3; n++) {
    for (let entry = 0; entry < 9; entry++) {
      tensor[entry] += npf.k[n][cell] * axes[3 * n + Math.floor(entry / 3)] * axes[3 * n + (entry % 3)];
    }
  }
  return tensor;
}

/** The conductivity for flow along a unit vector, which MODFLOW uses without XT3D (Langevin et al. 2017, chapter 4). */
export function conductivityAlong(npf: Turned, cell: number, x: number, y: number, z: number): number {
  const { k, angles } = npf;
  if (!angles[0]) {
    if (z !== 0) return k[2][cell];
    if (y === 0 || k[1] === k[0]) return k[0][cell];
    return x === 0 ? k[1][cell] : 1 / ((x * x) / k[0][cell] + (y * y) / k[1][cell]);
  }
  // MODFLOW turns the horizontal directions only if K22 is given, and the vertical only if ANGLE2 is.
  if (z === 0 && k[1] === k[0]) return k[0][cell];
  if (z !== 0 && !angles[1]) return k[2][cell];
  const axes = principalAxes(npf, cell);
  let resistivity = 0;
  for (let n = 0; n < 3; n++)
    resistivity += (axes[3 * n] * x + axes[3 * n + 1] * y + axes[3 * n + 2] * z) ** 2 / k[n][cell];
  return 1 / resistivity;
}
