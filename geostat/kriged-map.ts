import { namesData } from "../src/io/data.ts";
import type { Grid } from "../src/model/grid.ts";
import { createModel, type GridData } from "../src/model/model.ts";
import type { PermeabilityUnit } from "../src/model/units.ts";
import type { KrigingResult } from "./kriging.ts";

interface MapOptions {
  /** Whether logarithms were kriged. The map then holds the medians. */
  readonly log: boolean;
  readonly variable: string;
  readonly unit?: PermeabilityUnit;
  readonly withVariance: boolean;
}

/** Estimates on a grid, as a permeability unless their name or their sign says that they are something else. */
export function mapOfEstimates(grid: Grid, { estimate, variance }: KrigingResult, options: MapOptions): GridData {
  const { log, variable, unit, withVariance } = options;
  const values = log ? estimate.map(Math.exp) : estimate;
  const active = Uint8Array.from(values, (value) => Number(!Number.isNaN(value)));
  const properties = withVariance ? { [log ? "ln_variance" : "variance"]: variance } : undefined;
  if (!namesData(variable) && !values.some((value) => value < 0)) {
    return createModel({ grid, permeability: values, active, unit, properties });
  }
  return { grid, active: active.includes(0) ? active : undefined, properties: { [variable]: values, ...properties } };
}
