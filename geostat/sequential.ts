// Sequential Gaussian simulation (Deutsch and Journel 1998): along a random path, each cell is drawn from its simple
// kriging distribution, given the nearest data and cells drawn before it.

import type { Workspace } from "../src/kernels/workspace.ts";
import { InputError } from "../src/model/errors.ts";
import { product, type Triple } from "../src/model/grid.ts";
import { LIMITS } from "../src/model/limits.ts";
import type { ResolvedCovariance } from "./covariance.ts";
import { demand } from "./demand.ts";
import { normalDraws, uniformDraws } from "./draws.ts";
import { type NormalScores, normalScores } from "./normal-score.ts";
import type { CellSamples } from "./samples.ts";
import type { Stream } from "./seed.ts";
import { createSpiralSearch } from "./spiral-search.ts";

const STAGE = "Simulating cell by cell";
/** Fewer data than this give a poor histogram. */
const FEW_DATA = 20;
/** A batch of steps holds about this many weights. */
const BATCH_WEIGHTS = 2 ** 18;
const CHUNKS = 64;

export interface SequentialOptions {
  /** How many of the nearest known cells each cell is drawn from. The default is 20. */
  readonly neighbours?: number;
  /**
   * Whether the field takes the histogram of the wells, in place of `geometricMean` and `logVariance`. The covariance
   * is then that of the normal scores. The default is true with wells, unless one of those two is given.
   */
  readonly normalScore?: boolean;
}

export type SequentialParameters = Required<SequentialOptions>;

/** Also reads three of the field's options, as the user gave them. Throws an InputError that names the option. */
export function resolveSequential(
  options: SequentialOptions & { periodic?: boolean; geometricMean?: number; logVariance?: number },
  hasWells: boolean,
): SequentialParameters {
  const hasMoments = options.geometricMean !== undefined || options.logVariance !== undefined;
  const { neighbours = 20, normalScore = hasWells && !hasMoments } = options;
  const counted = Number.isInteger(neighbours) && neighbours >= 1 && neighbours <= LIMITS.neighbours;
  demand(counted, "neighbours", neighbours, `a whole number from 1 to ${LIMITS.neighbours}`);
  demand(typeof normalScore === "boolean", "normalScore", normalScore, "true or false");
  if (normalScore && !hasWells) throw new InputError("normalScore takes the histogram of wells. Give wells.");
  if (normalScore && hasMoments) {
    throw new InputError("With normalScore the wells set the histogram. Leave out geometricMean and logVariance.");
  }
  if (options.periodic)
    throw new InputError("Sequential simulation makes no periodic fields. Use circulant embedding.");
  return { neighbours, normalScore };
}

export interface SequentialField extends SequentialParameters {
  readonly cells: Triple<number>;
  readonly cellSize: Triple<number>;
  readonly covariance: ResolvedCovariance;
  /** These two are not read with `normalScore`. */
  readonly geometricMean: number;
  readonly logVariance: number;
  /** ln K in the cells that hold wells, from `samplesInCells`. */
  readonly wells?: CellSamples;
}

export interface SequentialSampler {
  /** ln K of one realization, x fastest, in an array that the caller owns. Await each call before the next. */
  sample(stream: Stream): Promise<Float64Array>;
}

/**
 * The cells without data, in random order on ever finer grids: those whose indices are all multiples of 2^n come before
 * the rest. Few neighbours then carry the long correlations too (Tran 1994).
 */
export function multipleGridPath([nx, ny, nz]: Triple<number>, known: Int32Array, draw: () => number): Int32Array {
  const taken = new Uint8Array(nx * ny * nz);
  for (const cell of known) taken[cell] = 1;
  const path = new Int32Array(taken.length - known.length);
  let count = 0;
  for (let step = 2 ** Math.floor(Math.log2(Math.max(nx, ny, nz))); step >= 1; step /= 2) {
    const first = count;
    for (let k = 0; k < nz; k += step) {
      for (let j = 0; j < ny; j += step) {
        for (let i = 0; i < nx; i += step) {
          const cell = i + nx * (j + ny * k);
          if (taken[cell]) continue;
          taken[cell] = 1;
          const place = first + Math.floor(draw() * (count - first + 1));
          path[count++] = path[place];
          path[place] = cell;
        }
      }
    }
  }
  return path;
}

function transformOf(space: Workspace, field: SequentialField, data: Float64Array): NormalScores {
  if (field.normalScore) {
    if (data.length < FEW_DATA) {
      space.task.warn(
        `The histogram rests on only ${data.length} values. Give geometricMean and logVariance for a log-normal one.`,
      );
    }
    return normalScores(data);
  }
  const [mean, deviation] = [Math.log(field.geometricMean), Math.sqrt(field.logVariance)];
  demand(deviation > 0 || data.length === 0, "logVariance", 0, "a variance above 0, for the field to honour wells");
  return { scores: data.map((value) => (value - mean) / deviation), valueAt: (score) => mean + deviation * score };
}

/** Prepares the search once, for as long as `space` lives. A stream gives the same field on any number of threads. */
export async function createSequentialSampler(space: Workspace, field: SequentialField): Promise<SequentialSampler> {
  const { cells, neighbours, wells = { cells: new Int32Array(), values: new Float64Array() } } = field;
  const { scores, valueAt } = transformOf(space, field, wells.values);
  const { table, centre, spiral } = await createSpiralSearch(space, cells, field.cellSize, field.covariance);
  const grain = Math.ceil(BATCH_WEIGHTS / CHUNKS / neighbours);
  const batch = CHUNKS * grain;
  const shape = space.copyI32([...cells, neighbours, spiral.length / 4, centre, grain]);
  const [sources, weights] = [space.i32(batch * (neighbours + 1)), space.f64(batch * (neighbours + 1))];
  const work = [space.f64(CHUNKS * neighbours * (neighbours + 2)), space.i32(CHUNKS * neighbours)] as const;

  async function simulate(scratch: Workspace, stream: Stream): Promise<Float64Array> {
    const draw = uniformDraws({ ...stream, purpose: `${stream.purpose} path` });
    const path = scratch.copyI32(multipleGridPath(cells, wells.cells, draw));
    // How many cells are known before each.
    const turn = scratch.i32(product(cells));
    for (let step = 0; step < path.length; step++) turn[path[step]] = wells.cells.length + step;
    const values = normalDraws(scratch, cells, stream);
    for (const [well, cell] of wells.cells.entries()) values[cell] = scores[well];
    for (let done = 0; done < path.length; done += batch) {
      const part = path.subarray(done, done + batch);
      const search = [turn, shape, spiral, table] as const;
      space.runInChunks("sequentialWeights", part.length, grain, part, ...search, sources, weights, ...work);
      space.runInChunks("sequentialValues", part.length, part.length, values, part, neighbours, sources, weights);
      await space.task.advance(STAGE, done / path.length);
    }
    const logs = values.slice();
    for (let cell = 0; cell < logs.length; cell++) logs[cell] = valueAt(logs[cell]);
    return logs;
  }
  return { sample: (stream) => space.scope((scratch) => simulate(scratch, stream)) };
}
