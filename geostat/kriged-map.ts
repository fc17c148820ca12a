import { namesData } from "../src/io/data.ts";
import { looksLikeUnit } from "../src/io/table/titles.ts";
import { quote } from "../src/io/text.ts";
import type { Grid } from "../src/model/grid.ts";
import { createModel, type GridData } from "../src/model/model.ts";
import type { KrigingResult } from "./kriging.ts";
import { namesPermeability, type SelectedPoints } from "./point-columns.ts";
import { unitsOfPoints, valueConversion } from "./point-units.ts";

interface MapOptions {
  /** Whether logarithms were kriged. The map then holds the medians. */
  readonly log: boolean;
  readonly withVariance: boolean;
  /** Whether the map is for a simulator, to which values that nothing names are a permeability. */
  readonly forSimulator: boolean;
}

/** Estimates on a grid: a permeability if the points' title or unit says so, and otherwise an array of their title. */
export function mapOfEstimates(
  grid: Grid,
  { estimate, variance }: KrigingResult,
  points: SelectedPoints,
  { log, withVariance, forSimulator }: MapOptions,
): { map: GridData; warnings: string[] } {
  const { variable, source } = points;
  const values = log ? estimate.map(Math.exp) : estimate;
  const active = Uint8Array.from(values, (value) => Number(!Number.isNaN(value)));
  const variances = (factor: number): GridData["properties"] => {
    if (!withVariance) return undefined;
    return log ? { ln_variance: variance } : { variance: variance.map((value) => value * factor ** 2) };
  };
  const { unit, factor } = valueConversion(points);
  const written = unitsOfPoints(points).values;
  // K (mg/L) is potassium, while K (slug test) has only a remark.
  const otherUnit = written !== undefined && (looksLikeUnit(written) || /^pp[mb]$/i.test(written));
  const known = unit !== undefined || (!otherUnit && namesPermeability(variable));
  const supposed = !known && forSimulator && !otherUnit;
  if (!(known || supposed) || namesData(variable) || values.some((value) => value < 0)) {
    const properties = { [variable]: values, ...variances(1) };
    return { map: { grid, active: active.includes(0) ? active : undefined, properties }, warnings: [] };
  }
  const permeability = values.map((value) => value * factor);
  const warnings = [];
  if (supposed)
    warnings.push(`${source}: ${quote(variable)} is written as a permeability, though its name does not say so.`);
  if (factor !== 1)
    warnings.push(`${source}: the map is in ${unit}, converted from ${written}, which a model cannot have.`);
  return { map: createModel({ grid, permeability, active, unit, properties: variances(factor) }), warnings };
}
