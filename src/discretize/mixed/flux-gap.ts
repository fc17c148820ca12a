// How far a flux is from Darcy's law for a pressure. Over all cells, that is the gap between
// their two bounds.
import type { FaceFluxes } from "../../mesh/face-rates.ts";
import { cellCount } from "../../model/grid.ts";
import type { Model } from "../../model/model.ts";
import { forEachRow } from "../../model/sides.ts";
import type { NodeLayout } from "../galerkin/nodes.ts";

const GAUSS = [0.5 - Math.sqrt(1 / 12), 0.5 + Math.sqrt(1 / 12)];

/** A trilinear function's change along one axis of the unit cube, at a point of the other two. */
function slope(p: Float64Array, along: number, first: number, s: number, second: number, t: number): number {
  const near = (1 - s) * (p[along] - p[0]) + s * (p[along + first] - p[first]);
  const far = (1 - s) * (p[along + second] - p[second]) + s * (p[7] - p[first + second]);
  return (1 - t) * near + t * far;
}

/** For each cell of a box, the integral of r · K⁻¹ r with r = K grad p + `scale` u. Two points an axis are exact. */
export function cellGaps(
  model: Model,
  nodes: NodeLayout,
  pressures: Float64Array,
  [x, y, z]: FaceFluxes,
  scale: number,
): Float64Array {
  const { grid, permeability: k } = model;
  const [nx, ny] = grid.cells;
  const [dx, dy, dz] = grid.spacing;
  const gaps = new Float64Array(cellCount(grid));
  const p = new Float64Array(8);
  forEachRow(grid, (first, [fx, fy, fz], j, l) => {
    for (let i = 0, cell = first; i < nx; i++, cell++) {
      for (let corner = 0; corner < 8; corner++) p[corner] = pressures[nodes.slotOf(cell, corner % nodes.corners)];
      const [xy, xz, yz] = [k.xy?.[cell] ?? 0, k.xz?.[cell] ?? 0, k.yz?.[cell] ?? 0];
      // The factors L D Lᵀ of the tensor.
      const [yx, zx] = [xy && xy / k.xx[cell], xz && xz / k.xx[cell]];
      const second = k.yy[cell] - yx * xy;
      const zy = second > 0 ? (yz - yx * xz) / second : 0;
      const third = k.zz[cell] - zx * xz - zy * zy * second;
      const volume = dx[i] * dy[j] * dz[l];
      for (let point = 0; point < 8; point++) {
        const a = GAUSS[point & 1];
        const b = GAUSS[(point >> 1) & 1];
        const c = GAUSS[point >> 2];
        const gx = slope(p, 1, 2, b, 4, c) / dx[i];
        const gy = slope(p, 2, 1, a, 4, c) / dy[j];
        const gz = slope(p, 4, 1, a, 2, b) / dz[l];
        const ux = (scale * dx[i] * ((1 - a) * x[fx + i] + a * x[fx + i + 1])) / volume;
        const uy = (scale * dy[j] * ((1 - b) * y[fy + i] + b * y[fy + i + nx])) / volume;
        const uz = (scale * dz[l] * ((1 - c) * z[fz + i] + c * z[fz + i + nx * ny])) / volume;
        const rx = ux + k.xx[cell] * gx + xy * gy + xz * gz;
        const ry = uy + xy * gx + k.yy[cell] * gy + yz * gz - yx * rx;
        const rz = uz + xz * gx + yz * gy + k.zz[cell] * gz - zx * rx - zy * ry;
        if (k.xx[cell] > 0) gaps[cell] += (volume * rx * rx) / k.xx[cell] / 8;
        if (second > 0) gaps[cell] += (volume * ry * ry) / second / 8;
        if (third > 0) gaps[cell] += (volume * rz * rz) / third / 8;
      }
    }
  });
  return gaps;
}
