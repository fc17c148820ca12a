// What every pattern is given, and the checks that they share.

import type { Workspace } from "../../src/kernels/workspace.ts";
import { AXES, type Axis, perAxis, type Triple } from "../../src/model/grid.ts";
import { LIMITS } from "../../src/model/limits.ts";
import type { ResolvedCovariance } from "../covariance.ts";
import { demand, isPositive } from "../demand.ts";
import type { Stream } from "../seed.ts";

export interface PatternGrid {
  readonly cells: Triple<number>;
  readonly cellSize: Triple<number>;
}

/** The field that a pattern is drawn for. A pattern reads the last three members only as its `needs` say. */
export interface PatternSetting extends PatternGrid {
  readonly seed: number;
  readonly periodic: boolean;
  readonly covariance: ResolvedCovariance;
  readonly geometricMean: number;
  readonly logVariance: number;
}

/** One realization in the making. */
export interface Drawing extends PatternSetting {
  readonly space: Workspace;
  readonly realization: number;
  /** A standard normal field, x fastest, with the pattern's `gaussian` covariance. */
  scores(purpose: string): Promise<Float64Array>;
}

/** Which of the field's other options act on a pattern. One that does not act should be refused, not ignored. */
export interface PatternNeeds {
  /** The covariance, its lengths and its angles. */
  readonly covariance: boolean;
  /** `geometricMean` and `logVariance`. */
  readonly logNormal: boolean;
}

export interface PatternField {
  /** x fastest. */
  readonly permeability: Float64Array;
  /** For a pattern of facies: the place of each cell's facies in the pattern's `permeability`, from 0. */
  readonly facies?: Uint8Array;
  /** The share of the cells that each facies took in this realization. */
  readonly proportions?: readonly number[];
}

export interface Pattern<Options, Resolved = Required<Options>> {
  readonly options: Readonly<Record<keyof Options, true>>;
  /** Checks the options and fills in the defaults. The result is itself valid as options. */
  resolve(options: Options, grid: PatternGrid): Resolved;
  needs(parameters: Resolved): PatternNeeds;
  /** The covariance of the Gaussian field under the pattern, where that is not the one asked for. */
  gaussian?(asked: ResolvedCovariance): ResolvedCovariance;
  draw(parameters: Resolved, drawing: Drawing): PatternField | Promise<PatternField>;
}

export const NEEDS_NOTHING: PatternNeeds = { covariance: false, logNormal: false };

export function streamOf({ seed, realization }: Drawing, purpose: string): Stream {
  return { seed, realization, purpose };
}

/** The axes with more than one cell. */
export function longAxes(cells: Triple<number>): Axis[] {
  return AXES.filter((axis) => cells[axis] > 1);
}

export function checkShare(name: string, value: number): number {
  demand(isPositive(value) && value < 1, `pattern.${name}`, value, "a fraction above 0 and below 1");
  return value;
}

/** `facies` names the values in order, for the message; without it any number of them will do. */
export function checkPermeabilities(values: readonly number[], count?: number, facies = "each facies"): number[] {
  const counted = Array.isArray(values) && (count ? values.length === count : values.length > 0);
  demand(
    counted && values.length <= LIMITS.facies && values.every((value) => value === 0 || isPositive(value)),
    "pattern.permeability",
    values,
    `a list of ${count ?? `up to ${LIMITS.facies}`} permeabilities of at least 0, for ${facies}`,
  );
  return [...values];
}

/** One number for all axes or one for each, as three. Axes of one cell at the end may be left out. */
export function checkPerAxis(
  name: string,
  given: number | readonly number[],
  cells: Triple<number>,
  valid: (value: number, axis: Axis) => boolean,
  wanted: string,
): Triple<number> {
  const list = [given].flat();
  const values = perAxis((axis) => list[list.length === 1 ? 0 : axis] ?? 1);
  const covers = list.length === 1 || (list.length > (longAxes(cells).at(-1) ?? 0) && list.length <= 3);
  const usable = list.every(isPositive) && longAxes(cells).every((axis) => valid(values[axis], axis));
  demand(covers && usable, `pattern.${name}`, given, `${wanted}: one for all axes, or one for each`);
  return values;
}

/** How many times something fits along each axis, with at least `least` cells to each. */
export function checkCounts(
  name: string,
  given: number | readonly number[],
  cells: Triple<number>,
  least: number,
): Triple<number> {
  const fits = (count: number, axis: Axis): boolean => Number.isInteger(count) && count * least <= cells[axis];
  const counts = checkPerAxis(name, given, cells, fits, `whole numbers that leave each at least ${least} of the cells`);
  return perAxis((axis) => (cells[axis] > 1 ? counts[axis] : 1));
}

export function faciesByCell(
  [nx, ny, nz]: Triple<number>,
  faciesAt: (i: number, j: number, k: number) => number,
): Uint8Array {
  const facies = new Uint8Array(nx * ny * nz);
  for (let k = 0, cell = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) for (let i = 0; i < nx; i++) facies[cell++] = faciesAt(i, j, k);
  }
  return facies;
}

/** Gives each facies its permeability. */
export function paint(facies: Uint8Array, values: readonly number[]): PatternField {
  const permeability = new Float64Array(facies.length);
  const counts = values.map(() => 0);
  for (let cell = 0; cell < facies.length; cell++) {
    permeability[cell] = values[facies[cell]];
    counts[facies[cell]]++;
  }
  return { permeability, facies, proportions: counts.map((count) => count / facies.length) };
}
