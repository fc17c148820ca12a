import { type Workspace, withWorkspace } from "../src/kernels/workspace.ts";
import { mirrorArray } from "../src/mesh/flip.ts";
import { createGrid, type Grid } from "../src/model/grid.ts";
import { createModel, type Model } from "../src/model/model.ts";
import type { FieldOptions } from "./field-options.ts";
import type { EmbeddingReport } from "./gaussian-sampler.ts";
import { checkRealization, type FieldParameters, planField } from "./parameters.ts";
import { correlatedPorosity, withKvKh } from "./properties.ts";
import { createRockSource } from "./rock-source.ts";

const STAGE = "Generating a random field";

export interface GeneratedField {
  readonly model: Model;
  readonly parameters: FieldParameters;
  /** Present for fields made by circulant embedding. */
  readonly embedding?: EmbeddingReport;
  /** For a pattern of facies: the place of each cell's facies in the pattern's `permeability`, from 0. */
  readonly facies?: Uint8Array;
  /** The share of the cells that each facies took. */
  readonly proportions?: readonly number[];
  readonly warnings: readonly string[];
}

const hasDeepChannels = ({ pattern, cells }: FieldParameters): boolean => pattern?.type === "channels" && cells[2] > 1;

function gridOf(parameters: FieldParameters): Grid {
  const { cells, cellSize, origin, lengthUnit } = parameters;
  const zAxis = parameters.zAxis ?? (hasDeepChannels(parameters) ? "up" : undefined);
  return { ...createGrid({ cells, cellSize, origin, lengthUnit, zDown: zAxis && zAxis === "down" }), ySouth: false };
}

/** The grid and the unit that the field will have. Throws an InputError for an unknown or unusable option. */
export function plannedGrid(options: FieldOptions): Pick<Model, "grid" | "unit"> {
  const { parameters } = planField(options, () => {});
  return { grid: gridOf(parameters), unit: parameters.unit };
}

/** Does once the work that all realizations share. The result lasts as long as `space`; await each call of it. */
async function prepare(
  space: Workspace,
  options: FieldOptions,
): Promise<(realization?: number) => Promise<GeneratedField>> {
  const { task } = space;
  const warn = (message: string): void => task.warn(message);
  const plan = planField(options, warn);
  const { parameters } = plan;
  const { cells, unit, kvKh, porosity: wanted } = parameters;
  const grid = gridOf(parameters);
  // Channels are drawn with their tops towards +z.
  const inverted = hasDeepChannels(parameters) && grid.zDown;
  await task.advance(STAGE, 0);
  const source = await createRockSource(space, plan);

  return async (realization = parameters.realization) => {
    await task.advance(STAGE, 0.4);
    const drawn = await source.draw(realization);
    const { permeability, ...facies } = inverted
      ? {
          ...drawn,
          permeability: mirrorArray(drawn.permeability, cells, 2),
          facies: drawn.facies && mirrorArray(drawn.facies, cells, 2),
        }
      : drawn;
    const porosity = wanted?.deviation
      ? correlatedPorosity(wanted, permeability, await source.residual(realization), plan.logNormal, warn)
      : wanted?.mean;
    const model = createModel({ grid, permeability: withKvKh(permeability, kvKh), porosity, unit });
    await task.advance(STAGE, 1);
    return {
      model,
      parameters: { ...parameters, realization },
      embedding: source.embedding,
      ...facies,
      warnings: task.warnings,
    };
  };
}

/**
 * A random permeability field; by default ln K at the cell centres is stationary and Gaussian. The same options, seed
 * and realization give the same field on any number of threads.
 * Throws an InputError for an unknown or unusable option, or a field too large for memory.
 */
export async function generateField(options: FieldOptions): Promise<GeneratedField> {
  return withWorkspace(options, async (space) => (await prepare(space, options))());
}

/**
 * The listed realizations of one seed, each as `generateField` gives it, with the spectrum and the kriging factors
 * computed once. The list is read as the loop goes on. Memory is held until the loop ends or is left, or the
 * generator is dropped. `warnings` holds all that have arisen so far.
 */
export function generateFields(
  options: Omit<FieldOptions, "realization">,
  realizations: Iterable<number> | AsyncIterable<number>,
): AsyncGenerator<GeneratedField, void> {
  const lease: Lease = { release() {} };
  const fields = fieldsOnLease(options, realizations, lease);
  dropped.register(fields, lease);
  return fields;
}

/** Frees the workspace of a generator. */
interface Lease {
  release: () => void;
}

/** A generator that is dropped halfway never runs its `finally`. */
const dropped = new FinalizationRegistry<Lease>((lease) => lease.release());

async function* fieldsOnLease(
  options: Omit<FieldOptions, "realization">,
  realizations: Iterable<number> | AsyncIterable<number>,
  lease: Lease,
): AsyncGenerator<GeneratedField, void> {
  let held = Promise.resolve();
  const space = await new Promise<Workspace>((resolve, reject) => {
    const hold = (taken: Workspace): Promise<void> =>
      new Promise((done) => {
        lease.release = done;
        resolve(taken);
      });
    held = withWorkspace(options, hold).catch(reject);
  });
  try {
    const draw = await prepare(space, options);
    for await (const realization of realizations) yield await draw(checkRealization(realization));
  } finally {
    lease.release();
    await held;
  }
}
