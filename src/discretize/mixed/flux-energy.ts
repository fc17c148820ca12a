import type { FaceFluxes } from "../../mesh/face-rates.ts";
import { AXES, type Axis, type Grid, strides } from "../../model/grid.ts";
import type { Model } from "../../model/model.ts";
import { forEachRow } from "../../model/sides.ts";
import { CompensatedSum } from "../../model/sum.ts";
import { seriesPermeability } from "./faces.ts";

export interface FluxIntegrals {
  /** For each flux, the integral of its velocity. */
  readonly totals: number[][];
  /** For each two, the integral of u · K⁻¹ v; Infinity on the diagonal for a flux that crosses impermeable rock. */
  readonly energies: number[][];
}

/** Terms of a velocity in one cell: three for its mean, then three for its slopes. */
const TERMS = 6;

/** The integral of the velocity along an axis. Rates that circle cancel within each plane, so planes are summed first. */
function totalAlong({ cells, spacing }: Grid, rates: Float64Array, axis: Axis): number {
  const stride = strides(cells)[axis];
  const widths = spacing[axis];
  let total = 0;
  for (let plane = 0; plane <= widths.length; plane++) {
    const through = new CompensatedSum();
    for (let start = plane * stride; start < rates.length; start += stride * (widths.length + 1)) {
      for (let face = start; face < start + stride; face++) through.add(rates[face]);
    }
    total += (through.value * ((widths[plane - 1] ?? 0) + (widths[plane] ?? 0))) / 2;
  }
  return total;
}

/** Integrals of the Raviart-Thomas velocities that have these face fluxes: exact, or `lumped` as two-point fluxes are. */
export function integrateFluxes(
  { grid, permeability: k }: Model,
  fluxes: readonly FaceFluxes[],
  lumped = false,
): FluxIntegrals {
  const [nx, ny] = grid.cells;
  const [dx, dy, dz] = grid.spacing;
  const [seriesX, seriesY, seriesZ] = seriesPermeability(k);
  const count = fluxes.length;
  const slope = lumped ? 4 : 12;
  const energies = new Float64Array(count * count);
  // The energy is a sum of terms u² / pivot, by the factors L D Lᵀ of each tensor.
  const [terms, pivots] = [new Float64Array(TERMS * count), new Float64Array(TERMS)];
  forEachRow(grid, (first, [fx, fy, fz], j, l) => {
    for (let i = 0; i < nx; i++) {
      const cell = first + i;
      const volume = dx[i] * dy[j] * dz[l];
      const xy = k.xy ? k.xy[cell] : 0;
      const xz = k.xz ? k.xz[cell] : 0;
      const yx = xy && xy / k.xx[cell];
      const zx = xz && xz / k.xx[cell];
      const yz = (k.yz ? k.yz[cell] : 0) - yx * xz;
      const second = Math.max(0, k.yy[cell] - yx * xy);
      const zy = second > 0 ? yz / second : 0;
      pivots[0] = volume * k.xx[cell];
      pivots[1] = volume * second;
      pivots[2] = volume * Math.max(0, k.zz[cell] - zx * xz - zy * yz);
      pivots[3] = slope * volume * seriesX[cell];
      pivots[4] = slope * volume * seriesY[cell];
      pivots[5] = slope * volume * seriesZ[cell];
      for (let n = 0; n < count; n++) {
        const x = fluxes[n][0];
        const y = fluxes[n][1];
        const z = fluxes[n][2];
        const ux = (dx[i] * (x[fx + i] + x[fx + i + 1])) / 2;
        const uy = (dy[j] * (y[fy + i] + y[fy + i + nx])) / 2;
        const uz = (dz[l] * (z[fz + i] + z[fz + i + nx * ny])) / 2;
        const own = TERMS * n;
        terms[own] = ux;
        terms[own + 1] = uy - yx * ux;
        terms[own + 2] = uz - zx * ux - zy * terms[own + 1];
        terms[own + 3] = dx[i] * (x[fx + i + 1] - x[fx + i]);
        terms[own + 4] = dy[j] * (y[fy + i + nx] - y[fy + i]);
        terms[own + 5] = dz[l] * (z[fz + i + nx * ny] - z[fz + i]);
        for (let t = 0; t < TERMS; t++) {
          if (terms[own + t] === 0) continue;
          const gradient = terms[own + t] / pivots[t];
          for (let m = 0; m <= n; m++) energies[n * count + m] += gradient * terms[TERMS * m + t];
        }
      }
    }
  });
  return {
    totals: fluxes.map((faces) => AXES.map((axis) => totalAlong(grid, faces[axis], axis))),
    energies: fluxes.map((_, n) => fluxes.map((_, m) => energies[Math.max(n, m) * count + Math.min(n, m)])),
  };
}

/** W C⁻¹ Wᵀ over the axes: the most that 2 (total flux · gradient) - energy reaches over all combinations of the fluxes. */
export function complementaryEnergy({ totals, energies: given }: FluxIntegrals, axes: readonly Axis[]): number[][] {
  const energies = [...given];
  const work = totals.map((total) => axes.map((axis) => total[axis]));
  const own = energies.map((row, n) => row[n]);
  const bound = axes.map(() => axes.map(() => 0));
  for (const [n, row] of energies.entries()) {
    // Leaving a flux out keeps the bound: one that the others nearly span, or one that crosses impermeable rock.
    if (!(row[n] > 1e-10 * own[n] && own[n] < Infinity)) continue;
    for (const i of axes.keys()) for (const j of axes.keys()) bound[i][j] += (work[n][i] * work[n][j]) / row[n];
    for (let m = n + 1; m < energies.length; m++) {
      const factor = row[m] / row[n];
      work[m] = work[m].map((value, i) => value - factor * work[n][i]);
      energies[m] = energies[m].map((value, l) => value - factor * row[l]);
    }
  }
  return bound;
}
