// Weighted least squares. For given lengths the nugget and the sill are linear, so only the lengths are searched for.
import { InputError } from "../src/model/errors.ts";
import type { Correlation } from "./correlations.ts";
import { type CovarianceModel, correlationOf, resolveCovariance, type StructureModel } from "./covariance.ts";
import { demand, demandKeys } from "./demand.ts";
import type { KrigingModel } from "./kriging.ts";
import type { Lag } from "./lag-classes.ts";
import { type Fan, fanOf, meanRise, type Shape } from "./lag-fan.ts";
import { minimize } from "./simplex.ts";
import type { ExperimentalVariogram } from "./variogram.ts";

/** Anisotropy in plan is taken unasked if it leaves this share of the squared error, with this ratio of lengths. */
const CONVINCING = { error: 0.5, ratio: 1.25 };
/** Practical ranges are sought from the first times the shortest lag to the second times the longest. */
const [SHORTEST, LONGEST] = [0.1, 10];
const START_RANGES = [0.03, 0.15, 0.6, 2];

export interface FitOptions extends Pick<StructureModel, "covariance" | "smoothness" | "exponent"> {
  /** Holds the nugget at this share of the sill. The default is to fit it. */
  readonly nugget?: number;
  /** Whether to fit two lengths and an angle in plan. The default is to do so if the data clearly ask for it. */
  readonly anisotropic?: boolean;
}

export interface VariogramFit {
  /** As `krige` takes it. The nugget is a share of the sill. */
  readonly model: KrigingModel & {
    readonly lengthScale: number | readonly number[];
    readonly angle: number;
    readonly nugget: number;
    readonly sill: number;
  };
  /** As `generateField` takes it. Only a variogram of logarithms has it. */
  readonly field?: CovarianceModel & { readonly logVariance: number; readonly geometricMean: number };
  /** Like the length scale, one or a list along the principal axes. */
  readonly practicalRange: number | readonly number[];
  readonly integralScale: number | readonly number[];
  /** The weighted root mean square error of the semivariances, over the variance of the values. */
  readonly misfit: number;
  readonly warnings: readonly string[];
}

/** The semivariance is over the variance of the values. */
type Observation = Lag & { readonly weight: number; readonly fan: Fan };

type Trial = Shape & { readonly nugget: number; readonly sill: number; readonly cost: number };

/**
 * Points are weighted by pairs over distance squared. On a grid, pairs are so many that their number says nothing of
 * the error, which grows with distance. Distances count in each direction's longest, as the vertical's are far shorter.
 */
function observe(lags: readonly Lag[], { variance, gridded }: ExperimentalVariogram): Observation[] {
  const apart = lags.filter(({ distance }) => distance > 0);
  return apart.map((lag) => {
    const distance = lag.distance / apart[apart.length - 1].distance;
    return {
      ...lag,
      fan: fanOf(lag),
      semivariance: lag.semivariance / variance,
      weight: gridded ? 1 / distance : lag.pairs / distance ** 2,
    };
  });
}

/** The best nugget and sill, neither below zero, for one shape. */
function fitSills(observations: readonly Observation[], { at }: Correlation, shape: Shape, share?: number): Trial {
  const rises = observations.map((lag) => meanRise(at, shape, lag, lag.fan));
  const sum = (term: (rise: number, semivariance: number) => number): number =>
    observations.reduce((total, { weight, semivariance }, n) => total + weight * term(rises[n], semivariance), 0);
  const weights = sum(() => 1);
  const withShare = (nugget: number): Trial => {
    const unit = (rise: number): number => nugget + (1 - nugget) * rise;
    const sill = sum((rise, value) => unit(rise) * value) / sum((rise) => unit(rise) ** 2);
    return { ...shape, nugget, sill, cost: sum((rise, value) => (sill * unit(rise) - value) ** 2) / weights };
  };
  if (share !== undefined) return withShare(share);
  const [middle, meanValue] = [sum((rise) => rise) / weights, sum((_, value) => value) / weights];
  const scatter = sum((rise) => (rise - middle) ** 2);
  const slope = sum((rise, value) => (rise - middle) * (value - meanValue)) / scatter;
  if (!(scatter > 1e-20 * weights && slope > 0)) return withShare(1);
  const intercept = Math.max(0, meanValue - slope * middle);
  return withShare(intercept / (intercept + slope));
}

const isVertical = ({ spread }: Lag): boolean => spread[2] > 0.5;

function distanceRange(lags: readonly Lag[]): readonly [number, number] {
  return [
    lags.reduce((least, lag) => Math.min(least, lag.distance), Infinity),
    lags.reduce((most, lag) => Math.max(most, lag.distance), 0),
  ];
}

/** Searches from several starts, in the logarithms of lengths over the longest lag, so that no unit is favoured. */
function search(
  observations: readonly Observation[],
  correlation: Correlation,
  turned: boolean,
  layered: boolean,
  share?: number,
): Trial {
  const [plan, vertical] = [false, true].map((wanted) =>
    distanceRange(observations.filter((lag) => !layered || isVertical(lag) === wanted)),
  );
  const length = ([least, most]: readonly [number, number], logarithm: number): number =>
    Math.min(LONGEST * most, Math.max(SHORTEST * least, most * Math.exp(logarithm))) / correlation.practicalRange;
  const trial = (at: readonly number[]): Trial => {
    // Two Cartesian variables hold the log ratio and the doubled angle, so that isotropy is no singular point.
    const [a, b] = turned ? at.slice(1) : [0, 0];
    const [along, across] = [1, -1].map((sign) => length(plan, at[0] + sign * Math.hypot(a, b)));
    const lengths = [along, across, layered ? length(vertical, at[at.length - 1]) : along];
    return fitSills(observations, correlation, { lengths, radians: Math.atan2(b, a) / 2 }, share);
  };
  const cost = (at: readonly number[]): number => trial(at).cost;
  const starts = START_RANGES.map(Math.log).map((range) => [
    range,
    ...(turned ? [0, 0] : []),
    ...(layered ? [range] : []),
  ]);
  const rough = starts.map((start) => minimize(cost, start, 0.5, 1e-3)).reduce((a, b) => (b.value < a.value ? b : a));
  return trial(minimize(cost, rough.at, 0.1, 1e-9).at);
}

/** Whether the lags point three ways in plan, as an ellipse needs. */
function spansPlan(observations: readonly Observation[]): boolean {
  const headings = observations
    .filter((lag) => !isVertical(lag))
    .map(({ spread: [xx, yy, , xy] }) => Math.atan2(2 * xy, xx - yy));
  return new Set(headings.map((doubled) => (Math.round((6 * doubled) / Math.PI) + 12) % 12)).size >= 3;
}

function rangeWarnings(
  { lengths, nugget }: Trial,
  observations: readonly Lag[],
  { practicalRange }: Correlation,
  layered: boolean,
): string[] {
  if (nugget > 0.999)
    return ["The variogram is flat: the values show no correlation at these lags, so the lengths mean nothing."];
  return (layered ? [false, true] : [false]).flatMap((vertical) => {
    const [least, most] = distanceRange(observations.filter((lag) => !layered || isVertical(lag) === vertical));
    const [long, short] = (vertical ? [2, 2] : [0, 1]).map((axis) => lengths[axis] * practicalRange);
    const name = vertical ? "vertical variogram" : "variogram";
    const unbounded =
      `The ${name} does not level off within the cutoff, so sill and length are extrapolated. Look for a trend, or ` +
      "try a longer cutoff or an isotropic fit.";
    const unresolved = `The ${name} is level from its first lag on, so its length is not resolved. Use shorter lags.`;
    return [...(long > 2 * most ? [unbounded] : []), ...(short < least ? [unresolved] : [])];
  });
}

/**
 * Fits one structure and a nugget. Data with lags both in plan and along z get a vertical length of their own.
 * The result does not depend on the origin, and follows the units of length and of the values.
 * Throws an InputError if the values are all equal or the lags too few.
 */
export function fitVariogram(variogram: ExperimentalVariogram, options: FitOptions = {}): VariogramFit {
  demandKeys(options, { covariance: 0, smoothness: 0, exponent: 0, nugget: 0, anisotropic: 0 }, "fit");
  const { anisotropic, nugget: share, ...family } = options;
  demand(anisotropic === undefined || typeof anisotropic === "boolean", "anisotropic", anisotropic, "true or false");
  const [structure] = resolveCovariance({ ...family, nugget: share, lengthScale: 1 }).structures;
  const correlation = correlationOf(structure);
  const { variance, mean, log } = variogram;
  if (!(variance > 0))
    throw new InputError("All values are equal, so there is no variogram to fit. Choose another variable.");

  const directional = variogram.directions.flatMap(({ lags }) => observe(lags, variogram));
  const layered = directional.some(isVertical) && !directional.every(isVertical);
  const plain = layered ? directional : observe(variogram.omnidirectional, variogram);
  const unknowns = Number(layered) + (share === undefined ? 3 : 2);
  if (plain.length < unknowns || plain.every(({ semivariance }) => semivariance === 0)) {
    throw new InputError(
      `A fit needs ${unknowns} lag classes whose pairs differ. Give more points, more lags or a longer cutoff.`,
    );
  }
  const canTurn = spansPlan(directional) && directional.length >= unknowns + 2;
  if (anisotropic && !canTurn) {
    throw new InputError(
      "An anisotropic fit needs pairs along three directions in plan. Give more directions or points.",
    );
  }
  const fit = (observations: readonly Observation[], turned: boolean): Trial =>
    search(observations, correlation, turned, layered, share);
  const ellipse = canTurn && anisotropic !== false ? fit(directional, true) : undefined;
  const convinces = ({ cost, lengths }: Trial): boolean =>
    lengths[0] > CONVINCING.ratio * lengths[1] && cost < CONVINCING.error * fit(directional, false).cost;
  const turned = ellipse !== undefined && (anisotropic ?? convinces(ellipse));
  const best = turned && ellipse ? ellipse : fit(plain, false);

  const lengths = (factor: number): number | number[] =>
    turned || layered
      ? best.lengths.slice(0, layered ? 3 : 2).map((length) => factor * length)
      : factor * best.lengths[0];
  const angle = ((best.radians * 180) / Math.PI + 180) % 180;
  const shape = { ...family, covariance: structure.covariance, lengthScale: lengths(1), angle, nugget: best.nugget };
  const sill = best.sill * variance;
  const warnings = rangeWarnings(best, turned ? directional : plain, correlation, layered);
  if (!layered && !directional.every(isVertical) && variogram.omnidirectional.some(({ spread }) => spread[2] > 0)) {
    warnings.push(
      "No pairs lie along z, so the model has no vertical length of its own. Give one from other knowledge.",
    );
  }
  return {
    model: { ...shape, sill },
    ...(log && { field: { ...shape, logVariance: sill, geometricMean: Math.exp(mean) } }),
    practicalRange: lengths(correlation.practicalRange),
    integralScale: lengths(correlation.integralScale),
    misfit: Math.sqrt(best.cost),
    warnings,
  };
}
