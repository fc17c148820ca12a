// Circulant embedding (Dietrich and Newsam 1997; Wood and Chan 1994). On a periodic box that holds the grid, the
// covariance matrix is circulant, so its eigenvalues are the Fourier transform of one row.
import { EXPONENTIAL, GAUSSIAN, MATERN, SPHERICAL, STABLE } from "../src/kernels/binary.generated.ts";
import type { Workspace } from "../src/kernels/workspace.ts";
import { InputError } from "../src/model/errors.ts";
import { AXES, type Axis, perAxis, product, type Triple } from "../src/model/grid.ts";
import { type CovarianceName, reach } from "./correlations.ts";
import {
  correlationOf,
  covarianceFunction,
  halfWidths,
  type ResolvedCovariance,
  type Structure,
  scaledLag,
} from "./covariance.ts";
import { FourierBox, fastLength } from "./fourier.ts";
import { maternTable } from "./matern.ts";

const FAMILIES: Readonly<Record<CovarianceName, number>> = {
  exponential: EXPONENTIAL,
  gaussian: GAUSSIAN,
  spherical: SPHERICAL,
  matern: MATERN,
  stable: STABLE,
};
const VANISHED_CORRELATION = 1e-17;
/** A correlation this small may wrap around the box, which spares most of the padding when length scales are short. */
const NEGLIGIBLE_CORRELATION = 1e-4;
/** Padding stops at the first relative error of the variogram, and one above the second earns a warning. */
const WANTED_ERROR = 0.005;
const TOLERATED_ERROR = 0.02;
/** Smaller semivariances are lost in the round-off of the transforms. */
const LEAST_SEMIVARIANCE = 1e-12;
const GROWTH = 1.5;
/** Padding may reach this many points, or twice the first box. Fixed, so that a field is the same on any machine. */
const PADDING_POINTS = 2 ** 23;
const NEVER_PAD_BEYOND = 2 ** 27;
const CHUNK_POINTS = 16_384;

/** A stationary Gaussian field of zero mean and unit variance, at the centres of equal cells. */
export interface GaussianField {
  readonly cells: Triple<number>;
  readonly cellSize: Triple<number>;
  readonly covariance: ResolvedCovariance;
  readonly periodic: boolean;
}

export interface Embedding {
  /** The grid's axes in the order of the box's. Those of one cell come last, which moves no value in a cell array. */
  readonly axes: Triple<Axis>;
  /** Points of the box along x, y and z. */
  readonly cells: Triple<number>;
  readonly box: FourierBox;
  /** Square roots of the eigenvalues, with zero for negative ones. */
  readonly amplitudes: Float64Array;
  /** Minus the sum of the negative eigenvalues, over the sum of all. */
  readonly clippedVariance: number;
}

/** Rows of a box in one chunk of a kernel. */
export function rowGrain(box: FourierBox): number {
  return CHUNK_POINTS / box.pitch;
}

/** One cell along an axis, in length scales. */
function stepAlong({ cellSize }: GaussianField, structure: Structure, axis: Axis): Triple<number> {
  return scaledLag(
    structure,
    perAxis((other) => (other === axis ? cellSize[axis] : 0)),
  );
}

/** Fills a box with the covariance between its first point and every other, the short way round. */
function sampleCovariance(space: Workspace, field: GaussianField, box: FourierBox, axes: Triple<Axis>): void {
  const { data, rows, pitch } = box;
  const size = space.copyI32(box.size);
  data.fill(0);
  for (const structure of field.covariance.structures) {
    const { covariance, smoothness, exponent, share } = structure;
    const steps = space.copy(axes.flatMap((axis) => stepAlong(field, structure, axis)));
    const table = space.copy(smoothness === undefined ? [0] : maternTable(smoothness));
    const range = reach(correlationOf(structure).at, VANISHED_CORRELATION);
    const family = [FAMILIES[covariance], smoothness ?? exponent ?? 0, table] as const;
    space.runInChunks("addCorrelation", rows, rowGrain(box), data, pitch, size, steps, ...family, range, share);
  }
  data[0] += field.covariance.nugget;
}

async function embedIn(space: Workspace, field: GaussianField, cells: Triple<number>): Promise<Embedding> {
  const order = AXES.toSorted((a, b) => Number(cells[a] === 1) - Number(cells[b] === 1));
  const axes = perAxis((place) => order[place]);
  const size = perAxis((place) => cells[axes[place]]);
  const bytes = FourierBox.bytes(size);
  space.require(
    1.5 * bytes.data + bytes.work,
    `a random field in a periodic box of ${cells.join("x")} cells`,
    "Ask for fewer cells.",
  );

  const box = new FourierBox(space, size);
  const { data, rows, pitch } = box;
  sampleCovariance(space, field, box, axes);
  await box.forward();
  // Half way round an even box a turned covariance has two values. Keeping only real parts takes their mean.
  const amplitudes = space.reserve<Float64Array>(Float64Array, data.length / 2);
  const clipped = space.runInChunks("spectralAmplitudes", rows, rowGrain(box), amplitudes, data, pitch, size[0]);
  return { axes, cells, box, amplitudes, clippedVariance: clipped / product(size) };
}

/** The boxes to try in turn: the least that keeps every lag of the grid, then ever more padding. */
function* candidates({ cells, cellSize, covariance, periodic }: GaussianField): Generator<Triple<number>> {
  if (periodic) return yield cells;
  // The cells along each axis over which some structure is still felt.
  const spans = covariance.structures.map((structure) => {
    const range = reach(correlationOf(structure).at, NEGLIGIBLE_CORRELATION);
    return halfWidths(structure).map((width, axis) => (range * width) / cellSize[axis]);
  });
  const scale = perAxis((axis) => Math.max(1, ...spans.map((span) => span[axis])));
  let size = perAxis((axis) => fastLength(cells[axis] + Math.min(cells[axis] - 1, Math.ceil(scale[axis]))));
  const limit = Math.min(NEVER_PAD_BEYOND, Math.max(PADDING_POINTS, 2 * product(size)));
  do {
    yield size;
    // Negative eigenvalues come from cutting the covariance off, so widen the box where it is fewest scales across.
    const across = GROWTH * Math.min(...AXES.filter((a) => cells[a] > 1).map((a) => size[a] / scale[a]));
    size = perAxis((a) => (cells[a] > 1 ? fastLength(Math.max(size[a], Math.round(across * scale[a]))) : 1));
  } while (product(size) <= limit);
}

/** Lags in cells, of both signs: every short one, then ever sparser up to the longest. */
function probeLags(longest: number): number[] {
  const lags = [0];
  for (let lag = longest; lag > 0; lag = Math.floor(lag > 8 ? lag / 1.4 : lag - 1)) lags.push(lag, -lag);
  return lags;
}

/**
 * The largest relative error that clipping makes in the variogram, or a bound on it where that is small enough.
 * The clipped share alone does not tell: a smooth field has almost no variance at short lags, so that clipping 0.05%
 * can add tens of percent there.
 */
async function variogramError(space: Workspace, field: GaussianField, embedding: Embedding): Promise<number> {
  const { axes, box, amplitudes, clippedVariance } = embedding;
  const { cells, cellSize, covariance, periodic } = field;
  if (2 * clippedVariance <= WANTED_ERROR * LEAST_SEMIVARIANCE) return 0;
  const covarianceAt = covarianceFunction(covariance);
  const [xs, ys, zs] = cells.map((count) => probeLags(periodic ? Math.floor((count - 1) / 2) : count - 1));
  const probes: { at: number; semivariance: number }[] = [];
  for (const lag of zs.flatMap((z) => ys.flatMap((y) => xs.map((x) => [x, y, z])))) {
    // The variogram is even, so half the lags will do.
    if (lag[0] < 0 || lag.every((steps) => steps === 0)) continue;
    const [i, j, k] = axes.map((axis, place) => (lag[axis] + box.size[place]) % box.size[place]);
    const distance = perAxis((axis) => lag[axis] * cellSize[axis]);
    const semivariance = 1 - covarianceAt(...distance);
    probes.push({ at: i + box.pitch * (j + box.size[1] * k), semivariance });
  }
  const largest = (error: (at: number, semivariance: number) => number): number =>
    probes.reduce(
      (most, { at, semivariance }) =>
        Math.max(most, error(at, semivariance) / Math.max(semivariance, LEAST_SEMIVARIANCE)),
      clippedVariance,
    );
  const bound = largest(() => 2 * clippedVariance);
  if (bound <= WANTED_ERROR) return bound;

  space.run("powerSpectrum", box.data.length / 4, box.data, amplitudes);
  await box.inverse();
  return largest((at, semivariance) => Math.abs(1 - box.data[at] / box.data[0] - semivariance));
}

function checkScales(field: GaussianField): void {
  for (const lag of field.covariance.structures.flatMap((one) => AXES.map((axis) => stepAlong(field, one, axis)))) {
    const step = Math.hypot(...lag);
    if (step > 1e-100 && step < 1e100) continue;
    throw new InputError(`A cell is ${step} length scales wide. Give lengthScale and cellSize in the same unit.`);
  }
}

function clippingWarning({ periodic }: GaussianField, clippedVariance: number, error: number): string {
  const percent = (share: number): string => `${Number((100 * share).toPrecision(2))}%`;
  const [cause, remedy] = periodic
    ? ["a periodic field on this grid", "a shorter length scale, a larger grid or a field that is not periodic"]
    : ["the padding limit", "a shorter length scale"];
  return (
    `The length scale is too long for ${cause}: ${percent(clippedVariance)} of the variance was clipped, and the ` +
    `variogram is off by up to ${percent(error)}. Use ${remedy}.`
  );
}

/** Embeds a field, padding until clipping hardly changes its variogram or the limit is met. Warns if it still does. */
export async function embed(space: Workspace, field: GaussianField): Promise<Embedding> {
  checkScales(field);
  let best = { cells: field.cells, error: Infinity };
  for (const cells of candidates(field)) {
    const trial = space.child();
    const embedding = await embedIn(trial, field, cells);
    const error = await variogramError(trial, field, embedding);
    if (error <= WANTED_ERROR) return embedding;
    if (error < best.error) best = { cells, error };
    trial.free();
  }
  const embedding = await embedIn(space, field, best.cells);
  if (best.error > TOLERATED_ERROR) space.task.warn(clippingWarning(field, embedding.clippedVariance, best.error));
  return embedding;
}
