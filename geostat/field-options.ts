import type { Points } from "../src/io/points.ts";
import type { RunOptions } from "../src/model/task.ts";
import type { LengthUnit, PermeabilityUnit } from "../src/model/units.ts";
import { COVARIANCE_KEYS, type CovarianceModel } from "./covariance.ts";
import type { PatternOptions } from "./patterns/patterns.ts";
import type { ColumnOptions } from "./point-columns.ts";
import type { PorosityOptions } from "./properties.ts";
import type { PointData } from "./samples.ts";
import type { SequentialOptions } from "./sequential.ts";

export type FieldMethod = "embedding" | "sequential";

/** Plain JSON apart from the RunOptions. The covariance is that of ln K, with lengths in the unit of `cellSize`. */
export interface FieldOptions extends CovarianceModel, SequentialOptions, RunOptions {
  /** One to three cell counts. */
  readonly cells: readonly number[];
  /** One width for each axis, or one for all. The default is 1. */
  readonly cellSize?: readonly number[];
  /** The low corner of the first cell. The default is 0. */
  readonly origin?: readonly number[];
  /**
   * Whether z is elevation (`up`) or depth (`down`). By default channels have their tops towards +z, and the z of any
   * other field is depth in an Eclipse file and elevation in the rest.
   */
  readonly zAxis?: "up" | "down";
  /** The variance of ln K. The default is 1. */
  readonly logVariance?: number;
  /**
   * exp(mean of ln K) over all realizations, before conditioning; that of a single one scatters around it. The default
   * is that of the cells with wells, or 1.
   */
  readonly geometricMean?: number;
  /** A whole number from 0. Without it one is drawn, and returned in the parameters. */
  readonly seed?: number;
  /** Which of the seed's independent fields, counted from 1, the default. */
  readonly realization?: number;
  /** Whether the field continues across opposite sides. The default is false. */
  readonly periodic?: boolean;
  /** Values of K, not of ln K, that the cells which hold them take: lists, or a table that `readPoints` gave. */
  readonly condition?: PointData | (Points & ColumnOptions);
  /** Circulant `embedding`, the default, or `sequential` Gaussian simulation. */
  readonly method?: FieldMethod;
  /** Facies, channels or another pattern in place of the log-normal field. */
  readonly pattern?: PatternOptions;
  /** Vertical over horizontal permeability. The default is 1. */
  readonly kvKh?: number;
  /** One fraction for all cells, or the statistics of a porosity that is correlated with ln K. */
  readonly porosity?: number | PorosityOptions;
  /** The unit of K. */
  readonly unit?: PermeabilityUnit;
  readonly lengthUnit?: LengthUnit;
}

/** A misspelt option would otherwise give a plausible field with a default in its place. */
export const FIELD_KEYS: Readonly<Record<Exclude<keyof FieldOptions, keyof RunOptions>, true>> = {
  cells: true,
  cellSize: true,
  origin: true,
  zAxis: true,
  ...COVARIANCE_KEYS,
  logVariance: true,
  geometricMean: true,
  seed: true,
  realization: true,
  periodic: true,
  condition: true,
  method: true,
  neighbours: true,
  normalScore: true,
  pattern: true,
  kvKh: true,
  porosity: true,
  unit: true,
  lengthUnit: true,
};
