import { InputError, lookUp } from "../src/model/errors.ts";
import { checkCells, perAxis, type Triple } from "../src/model/grid.ts";
import { RUN_KEYS } from "../src/model/option-keys.ts";
import type { LengthUnit, PermeabilityUnit } from "../src/model/units.ts";
import { COVARIANCE_KEYS, type ResolvedCovariance, resolveCovariance, type Structure } from "./covariance.ts";
import { demand, demandKeys, isPositive } from "./demand.ts";
import { FIELD_KEYS, type FieldMethod, type FieldOptions } from "./field-options.ts";
import { wellsOf } from "./field-wells.ts";
import { type LogNormal, UNIT_LOG_NORMAL } from "./log-normal.ts";
import { type PatternParameters, patternNeeds, resolvePattern } from "./patterns/patterns.ts";
import { type PorosityParameters, resolveKvKh, resolvePorosity } from "./properties.ts";
import {
  type CellSamples,
  createSamples,
  type PointData,
  type RegularGrid,
  samplesInCells,
  sizesForAxes,
  type Warn,
} from "./samples.ts";
import { drawSeed } from "./seed.ts";
import { resolveSequential, type SequentialParameters } from "./sequential.ts";

export type { FieldOptions };

/**
 * All that a field was made from, defaults included; what did not act on it is absent. A single structure is also
 * echoed in place.
 */
export interface FieldParameters extends RegularGrid, Partial<ResolvedCovariance>, Partial<Omit<Structure, "share">> {
  readonly zAxis?: "up" | "down";
  readonly logVariance?: number;
  readonly geometricMean?: number;
  readonly seed: number;
  readonly realization: number;
  readonly periodic: boolean;
  readonly method?: FieldMethod;
  readonly neighbours?: number;
  readonly normalScore?: boolean;
  /** How many points were given, and how many cells they fixed. */
  readonly wells?: { readonly points: number; readonly cells: number };
  readonly pattern?: PatternParameters;
  readonly kvKh: number;
  readonly porosity?: PorosityParameters;
  readonly unit?: PermeabilityUnit;
  readonly lengthUnit?: LengthUnit;
}

/** Checked options, in the groups that act together. */
export interface FieldPlan {
  readonly parameters: FieldParameters;
  readonly covariance?: ResolvedCovariance;
  readonly logNormal?: LogNormal;
  readonly sequential?: SequentialParameters;
  /** ln K. */
  readonly wells?: CellSamples;
}

export function checkRealization(realization: number): number {
  demand(Number.isSafeInteger(realization) && realization >= 1, "realization", realization, "a whole number from 1");
  return realization;
}

/** Refuses options that would have no effect. */
function refuseIdle(options: FieldOptions, names: readonly string[], why: string): void {
  const idle = names.find((name) => options[name as keyof FieldOptions] !== undefined);
  if (idle) throw new InputError(`${idle} has no effect ${why}. Leave it out.`);
}

const dimensionsOf = (cells: Triple<number>): number => Math.max(1, cells.findLastIndex((count) => count > 1) + 1);

function resolveGrid({ cells: counts, cellSize: sizes = [1, 1, 1], origin = [0, 0, 0] }: FieldOptions): RegularGrid {
  demand(Array.isArray(counts), "cells", counts, "a list of one to three cell counts");
  const cells = checkCells(counts);
  const cellSize = sizesForAxes(sizes, dimensionsOf(cells));
  const covers = (list: readonly number[], valid: (value: number) => boolean): boolean =>
    Array.isArray(list) && list.length >= dimensionsOf(cells) && list.length <= 3 && list.every(valid);
  demand(covers(cellSize, isPositive), "cellSize", cellSize, "one width above 0 for each axis: cells must be equal");
  demand(covers(origin, Number.isFinite), "origin", origin, "one coordinate for each axis");
  return { cells, cellSize: perAxis((axis) => cellSize[axis] ?? 1), origin: perAxis((axis) => origin[axis] ?? 0) };
}

function resolveWells(data: PointData, grid: RegularGrid, warn: Warn): CellSamples & { points: number } {
  return { ...samplesInCells(createSamples(data, { log: true }, warn), grid, warn), points: data.values.length };
}

function resolveLogNormal(options: FieldOptions, wells: CellSamples | undefined): LogNormal {
  const ofWells = wells && Math.exp(wells.values.reduce((sum, value) => sum + value) / wells.values.length);
  const { logVariance = UNIT_LOG_NORMAL.logVariance, geometricMean = ofWells ?? UNIT_LOG_NORMAL.geometricMean } =
    options;
  demand(logVariance === 0 || isPositive(logVariance), "logVariance", logVariance, "a variance of ln K of at least 0");
  demand(logVariance > 0 || !wells, "logVariance", logVariance, "a variance above 0 for a field that honours wells");
  demand(isPositive(geometricMean), "geometricMean", geometricMean, "a permeability above 0, not its logarithm");
  return { logVariance, geometricMean };
}

/** Checks the options and fills in the defaults. Throws an InputError that names the option. */
export function planField(options: FieldOptions, warn: Warn): FieldPlan {
  demandKeys(options, { ...FIELD_KEYS, ...RUN_KEYS }, "");
  const { seed = drawSeed(), realization = 1, periodic = false, method = "embedding", unit, lengthUnit } = options;
  const grid = resolveGrid(options);
  demand(Number.isSafeInteger(seed) && seed >= 0, "seed", seed, "a whole number from 0 to 2^53 - 1");
  demand(typeof periodic === "boolean", "periodic", periodic, "true or false");
  if (options.zAxis !== undefined) lookUp({ up: true, down: true }, options.zAxis, "direction of z");
  lookUp({ embedding: true, sequential: true }, method, "method");

  const given = options.condition === undefined ? undefined : wellsOf(options.condition, options);
  const wells = given && resolveWells(given, grid, warn);
  const zAxis = options.zAxis ?? given?.zAxis;
  const sequential = method === "sequential" ? resolveSequential(options, Boolean(wells)) : undefined;
  if (!sequential) refuseIdle(options, ["neighbours", "normalScore"], "unless the method is sequential");
  const pattern = options.pattern === undefined ? undefined : resolvePattern(options.pattern, grid, Boolean(wells));
  const needs = pattern ? patternNeeds(pattern) : { covariance: true, logNormal: !sequential?.normalScore };
  const why = pattern ? `on this ${pattern.type} pattern` : "with normalScore";
  if (pattern && sequential) throw new InputError("Patterns are not simulated sequentially. Leave out the method.");
  if (!needs.covariance) refuseIdle(options, Object.keys(COVARIANCE_KEYS), why);
  if (!needs.logNormal) refuseIdle(options, Object.keys(UNIT_LOG_NORMAL), why);
  const covariance = needs.covariance ? resolveCovariance(options, dimensionsOf(grid.cells)) : undefined;
  const logNormal = needs.logNormal ? resolveLogNormal(options, wells) : undefined;
  const { share: _, ...single }: Partial<Structure> =
    covariance?.structures.length === 1 ? covariance.structures[0] : {};

  const parameters: FieldParameters = {
    ...grid,
    ...(zAxis && { zAxis }),
    ...single,
    ...covariance,
    ...logNormal,
    seed,
    realization: checkRealization(realization),
    periodic,
    ...(covariance && { method }),
    ...sequential,
    ...(wells && { wells: { points: wells.points, cells: wells.cells.length } }),
    ...(pattern && { pattern }),
    kvKh: resolveKvKh(options.kvKh),
    ...(options.porosity !== undefined && { porosity: resolvePorosity(options.porosity) }),
    ...(unit !== undefined && { unit }),
    ...(lengthUnit !== undefined && { lengthUnit }),
  };
  return { parameters, covariance, logNormal, sequential, wells };
}
