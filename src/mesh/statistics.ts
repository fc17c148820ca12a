import { cellCount, extent, perAxis, type Triple } from "../model/grid.ts";
import { COMPONENTS, type Component, type Model } from "../model/model.ts";
import type { LengthUnit, PermeabilityUnit } from "../model/units.ts";
import { poreVolumes } from "./volumes.ts";

/** Unweighted, over the active cells. All are null without such cells, and the last two if a value is negative. */
export interface Statistics {
  readonly min: number | null;
  readonly max: number | null;
  readonly mean: number | null;
  readonly geometricMean: number | null;
  readonly harmonicMean: number | null;
}

/** A model in a few numbers, in its own units. What is not known is null, so that it survives as JSON. */
export interface Summary {
  readonly cells: Triple<number>;
  readonly totalCells: number;
  readonly activeCells: number;
  /** If so, the cell sizes and the extent are means over rows and layers. */
  readonly cornerPoint: boolean;
  readonly cellSize: Triple<{ readonly min: number; readonly max: number }>;
  readonly extent: Triple<number>;
  readonly lengthUnit: LengthUnit | null;
  readonly unit: PermeabilityUnit | null;
  readonly permeability: { readonly [C in Component]?: Statistics };
  readonly porosity: Statistics | null;
  readonly poreVolume: number | null;
}

export function statistics(values: Float64Array, active: Uint8Array | undefined): Statistics {
  let count = 0;
  let min = Infinity;
  let max = -Infinity;
  let sum = 0;
  let logarithms = 0;
  let inverses = 0;
  for (let cell = 0; cell < values.length; cell++) {
    if (active && !active[cell]) continue;
    const value = values[cell];
    count++;
    if (value < min) min = value;
    if (value > max) max = value;
    sum += value;
    logarithms += Math.log(value);
    inverses += 1 / Math.abs(value);
  }
  if (count === 0) return { min: null, max: null, mean: null, geometricMean: null, harmonicMean: null };
  // Round-off must not take a mean outside the values, least of all in a uniform field.
  const within = (mean: number): number => Math.min(max, Math.max(min, mean));
  return {
    min,
    max,
    mean: within(sum / count),
    geometricMean: min < 0 ? null : within(Math.exp(logarithms / count)),
    harmonicMean: min < 0 ? null : within(count / inverses),
  };
}

export function summarize(model: Model): Summary {
  const { grid, permeability, porosity, active, unit } = model;
  const components: { [C in Component]?: Statistics } = {};
  for (const name of COMPONENTS) {
    const values = permeability[name];
    if (values) components[name] = (values === permeability.xx && components.xx) || statistics(values, active);
  }
  return {
    cells: grid.cells,
    totalCells: cellCount(grid),
    activeCells: active ? active.reduce((sum, flag) => sum + flag, 0) : cellCount(grid),
    cornerPoint: grid.cornerPoint !== undefined,
    cellSize: perAxis((axis) => ({
      min: grid.spacing[axis].reduce((a, b) => Math.min(a, b)),
      max: grid.spacing[axis].reduce((a, b) => Math.max(a, b)),
    })),
    extent: extent(grid),
    lengthUnit: grid.lengthUnit ?? null,
    unit: unit ?? null,
    permeability: components,
    porosity: porosity ? statistics(porosity, active) : null,
    poreVolume: poreVolumes(model)?.reduce((sum, volume) => sum + volume, 0) ?? null,
  };
}
