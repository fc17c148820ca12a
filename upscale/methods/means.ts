// Inactive cells conduct nothing but keep their volume, here as in every other method.

import { wholeGrid } from "../../src/mesh/blocks.ts";
import { describeEdits, isRectilinear, kindOf } from "../../src/mesh/kinds.ts";
import { bulkVolume, cellVolumes } from "../../src/mesh/volumes.ts";
import { extent, type Grid, perAxis, product } from "../../src/model/grid.ts";
import { diagonalOf, isFullTensor, type Model } from "../../src/model/model.ts";
import {
  addScaled,
  cellTensor,
  congruence,
  diagonalTensor,
  eigensystem,
  fromEigensystem,
  IDENTITY,
  mapEigenvalues,
  type Tensor,
  ZERO,
} from "../../src/model/tensor.ts";
import { columnMeans, planeMeans } from "./directional-means.ts";
import type { Settings, Upscaler } from "./upscaler.ts";

interface Transform {
  forward(value: number): number;
  back(value: number): number;
}

/** Values are taken relative to `scale`, so that no power of them overflows. */
function powerTransform(exponent: number, scale: number): Transform {
  if (exponent === 1) return { forward: (k) => k, back: (mean) => mean };
  if (exponent === -1) return { forward: (k) => 1 / k, back: (mean) => 1 / mean };
  if (exponent === 0) return { forward: Math.log, back: Math.exp };
  return { forward: (k) => (k / scale) ** exponent, back: (mean) => scale * Math.max(0, mean) ** (1 / exponent) };
}

function scaleFor(values: Float64Array, exponent: number): number {
  const extreme = exponent > 0 ? Math.max : Math.min;
  return values.reduce((best, k) => (k > 0 && best > 0 ? extreme(best, k) : best || k), 0) || 1;
}

function scalarMean(grid: Grid, values: Float64Array, exponent: number): number {
  const { forward, back } = powerTransform(exponent, Math.abs(exponent) === 1 ? 1 : scaleFor(values, exponent));
  let sum = 0;
  if (!isRectilinear(grid)) {
    const volumes = kindOf(grid).volumes();
    let total = 0;
    for (let cell = 0; cell < values.length; cell++) {
      if (volumes[cell] > 0) sum += volumes[cell] * forward(values[cell]);
      total += volumes[cell];
    }
    return back(sum / total);
  }
  const [dx, dy, dz] = grid.spacing;
  for (let row = 0, cell = 0; cell < values.length; row++) {
    const area = dy[row % dy.length] * dz[Math.floor(row / dy.length)];
    for (let i = 0; i < dx.length; i++) sum += dx[i] * area * forward(values[cell++]);
  }
  return back(sum / product(extent(grid)));
}

/** The mean of matrix powers. With an exponent of 0 or less, a direction that any cell blocks is blocked. */
function tensorMean({ grid, permeability }: Model, exponent: number): Tensor {
  const total = bulkVolume(grid);
  const scale = scaleFor(permeability.xx, exponent);
  const { forward, back } = powerTransform(exponent, scale);
  let [sum, blocked] = [ZERO, ZERO];
  cellVolumes(grid).forEach((volume, cell) => {
    if (volume === 0) return;
    const k = cellTensor(permeability, cell);
    if (exponent === 1) {
      sum = addScaled(sum, volume / total, k);
      return;
    }
    const { values, vectors } = eigensystem(k);
    const open = values.map((value) => value > 1e-15 * Math.max(...values));
    sum = addScaled(
      sum,
      volume / total,
      fromEigensystem({ vectors, values: values.map((v, n) => (open[n] ? forward(v) : 0)) }),
    );
    if (exponent <= 0 && open.includes(false)) {
      blocked = addScaled(blocked, 1, fromEigensystem({ vectors, values: open.map((is) => Number(!is)) }));
    }
  });
  if (exponent === 1) return sum;
  if (blocked === ZERO) return mapEigenvalues(sum, back);
  const open = mapEigenvalues(blocked, (value) => Number(value < 1e-12));
  const filled = addScaled(congruence(sum, open), forward(scale), addScaled(IDENTITY, -1, open));
  return congruence(mapEigenvalues(filled, back), open);
}

/** The volume-weighted power mean: 1 is the arithmetic mean, 0 the geometric and -1 the harmonic. */
export function powerMean(model: Model, exponent: number): Tensor {
  if (isFullTensor(model.permeability)) return tensorMean(model, exponent);
  const { xx, yy, zz } = model.permeability;
  const along = scalarMean(model.grid, xx, exponent);
  return diagonalTensor([xx, yy, zz].map((k) => (k === xx ? along : scalarMean(model.grid, k, exponent))));
}

function powerUpscaler(exponentOf: (settings: Settings) => number): Upscaler {
  return {
    takes: ["refine"],
    anyGrid: true,
    fullTensor: () => true,
    estimate(space, model, settings) {
      const exponent = exponentOf(settings);
      if (model.active?.includes(1) && exponent <= 0) {
        space.task.warn(
          "Inactive cells count as impermeable, so this mean is 0 wherever it covers one. A flow-based method avoids that.",
        );
      }
      const edits = describeEdits(model);
      if (edits) {
        space.task.warn(`A mean takes no account of ${edits} within the cells that it covers. The method flow does.`);
      }
      if (bulkVolume(model.grid) === 0) return { tensor: ZERO };
      return { tensor: powerMean(model, exponent) };
    },
  };
}

function directionalUpscaler(means: typeof columnMeans): Upscaler {
  return {
    takes: ["refine"],
    fullTensor: () => false,
    estimate: (_, { grid, permeability }) => ({
      tensor: diagonalTensor(perAxis((axis) => means(grid, wholeGrid(grid), diagonalOf(permeability)[axis], axis)[0])),
    }),
  };
}

/** A double name gives the means in the order in which they are taken. */
export const MEANS = {
  arithmetic: powerUpscaler(() => 1),
  geometric: powerUpscaler(() => 0),
  harmonic: powerUpscaler(() => -1),
  power: { ...powerUpscaler((settings) => settings.exponent), takes: ["exponent", "refine"] },
  "arithmetic-harmonic": directionalUpscaler(planeMeans),
  "harmonic-arithmetic": directionalUpscaler(columnMeans),
} as const;
