// One realization. Every executor runs this code, on one kernel thread, so that its digits do not depend on where.
import { generateField } from "../../geostat/generate.ts";
import type { FieldOptions } from "../../geostat/parameters.ts";
import { statistics } from "../../src/mesh/statistics.ts";
import { crop } from "../../src/mesh/window.ts";
import { ComputationError, InputError } from "../../src/model/errors.ts";
import { AXES, AXIS_NAMES, extent, perAxis, product, type Triple } from "../../src/model/grid.ts";
import { DIAGONAL, type Model } from "../../src/model/model.ts";
import type { RunOptions } from "../../src/model/task.ts";
import { type EffectiveResult, effectivePermeability, type Matrix } from "../../upscale/effective.ts";
import { type Definition, type Quantity, type Realization, StudyError, type Values } from "./definition.ts";

const ONE_THREAD: RunOptions = { threads: 1 };
export const COARSE_FORMAT = "npy";

interface Part {
  readonly quantities?: readonly Quantity[];
  readonly warnings: readonly string[];
  readonly sweep?: Realization["sweep"];
  readonly coarse?: Model;
}

type Section = Exclude<keyof Definition, "seed">;
type Step = (field: Model, options: RunOptions) => Promise<Part>;

export function fieldOptions({ generate, seed }: Definition): FieldOptions {
  return { ...generate, seed, ...ONE_THREAD } as FieldOptions;
}

function diagonal(matrix: Matrix | null, suffix: string, unit: string | null): Quantity[] {
  return AXES.map((axis) => [`k${DIAGONAL[axis]}${suffix}`, matrix?.[axis][axis], unit]);
}

function tensorQuantities({ tensor, lower, upper, unit }: EffectiveResult): Quantity[] {
  const across = AXES.flatMap((i) => AXES.filter((j) => j > i).map((j) => [i, j]));
  return [
    ...diagonal(tensor, "", unit),
    ...across.map(([i, j]): Quantity => [`k${AXIS_NAMES[i]}${AXIS_NAMES[j]}`, tensor[i][j], unit]),
    ...diagonal(lower, "_lower", unit),
    ...diagonal(upper, "_upper", unit),
  ];
}

function valuesOf(quantities: readonly Quantity[]): Values {
  return Object.fromEntries(quantities.filter(([, value]) => Number.isFinite(value))) as Values;
}

/** Smallest first, each once. A single number is cut to the grid along its thin axes. */
function sweepBlocks(sizes: NonNullable<Definition["sweep"]>, cells: Triple<number>): Triple<number>[] {
  const blocks = sizes.map((size, n) => {
    const block = perAxis((axis) =>
      typeof size === "number" ? Math.min(size, cells[axis]) : (size[axis] ?? cells[axis]),
    );
    const fits = typeof size === "number" ? size <= Math.max(...cells) : AXES.every((a) => block[a] <= cells[a]);
    if (fits) return block;
    throw new StudyError(["sweep", "sizes", n], `The field has only ${cells.join("x")} cells. Give a block that fits.`);
  });
  return [...new Map(blocks.map((block) => [`${block}`, block])).values()].sort((a, b) => product(a) - product(b));
}

async function sweepOn(field: Model, { sweep: sizes = [], effective }: Definition, options: RunOptions): Promise<Part> {
  const sweep: Realization["sweep"][number][] = [];
  const warnings: string[] = [];
  // One block of each size, in the middle: several from one field would not be independent samples.
  for (const cells of sweepBlocks(sizes, field.grid.cells)) {
    const from = perAxis((axis) => (field.grid.cells[axis] - cells[axis]) >> 1);
    const block = crop(field, { from, to: perAxis((axis) => from[axis] + cells[axis]) });
    const result = await effectivePermeability(block, { ...effective, ...options });
    sweep.push({ cells, size: extent(block.grid), values: valuesOf(diagonal(result.tensor, "", null)) });
    warnings.push(...result.warnings.map((warning) => `In the block of ${cells.join("x")} cells: ${warning}`));
  }
  return { sweep, warnings };
}

async function upscaleOn(field: Model, definition: Definition, options: RunOptions): Promise<Part> {
  const { upscale } = await import("../../upscale/upscale.ts");
  const { format: _, ...settings } = definition.upscale ?? {};
  const { model, check, warnings } = await upscale(field, { ...settings, ...options });
  const means = DIAGONAL.map(
    (name): Quantity => [
      `block_k${name}`,
      statistics(model.permeability[name], model.active).geometricMean,
      model.unit,
    ],
  );
  const rates = check.flatMap(({ flow, fine, coarse }): Quantity[] => [
    [`fine:${flow}`, fine],
    [`coarse:${flow}`, coarse],
  ]);
  return { quantities: [...means, ...rates], warnings, coarse: model };
}

function stepsOf(definition: Definition): [Section, Step][] {
  const steps: Record<Exclude<Section, "generate">, Step> = {
    async effective(field, options) {
      const result = await effectivePermeability(field, { ...definition.effective, ...options });
      return { quantities: tensorQuantities(result), warnings: result.warnings };
    },
    upscale: (field, options) => upscaleOn(field, definition, options),
    flow: async (field, options) => (await import("./flow.ts")).flowOn(field, definition.flow, options),
    sweep: (field, options) => sweepOn(field, definition, options),
  };
  return (Object.entries(steps) as [Section, Step][]).filter(([section]) => definition[section]);
}

/** Runs a realization on its field. */
export async function computeRealization(
  definition: Definition,
  realization: number,
  field: Model,
): Promise<{ record: Realization; coarse?: Model }> {
  const parts: Part[] = [];
  for (const [, step] of stepsOf(definition)) parts.push(await step(field, ONE_THREAD));
  const quantities = parts.flatMap((part) => part.quantities ?? []);
  const values = valuesOf(quantities);
  const lost = quantities.filter(([name, value]) => typeof value === "number" && !(name in values));
  const record = {
    realization,
    values,
    units: Object.fromEntries(quantities.flatMap(([name, , unit]) => (unit && name in values ? [[name, unit]] : []))),
    sweep: parts.flatMap((part) => part.sweep ?? []),
    warnings: [
      ...new Set(parts.flatMap((part) => part.warnings)),
      ...lost.map(([name, value]) => `${name} is ${value}, and is left empty.`),
    ],
  };
  return { record, coarse: parts.find((part) => part.coarse)?.coarse };
}

/** Places a library's refusal at the key of the section that its message names first. */
function inSection(definition: Definition, section: Section, error: unknown): unknown {
  if (!(error instanceof InputError) || error instanceof StudyError) return error;
  const key = error.message
    .match(/\w+/g)
    ?.slice(0, 4)
    .find((word) => Object.hasOwn(definition[section] ?? {}, word));
  return new StudyError(key ? [section, key] : [section], error.message);
}

/**
 * Makes the first field, and starts each step on it as far as its first report of progress, by which time the step has
 * checked its options, its wells and its need for memory. Throws a StudyError.
 */
export async function rehearse(definition: Definition, options: RunOptions): Promise<void> {
  const { model } = await generateField({ ...fieldOptions(definition), ...options }).catch((error) => {
    throw inSection(definition, "generate", error);
  });
  for (const [section, step] of stepsOf(definition)) {
    const started = new AbortController();
    await step(model, { ...ONE_THREAD, signal: started.signal, onProgress: () => started.abort() }).catch((error) => {
      // A solve that fails on this field may succeed on the others.
      if (error !== started.signal.reason && !(error instanceof ComputationError)) {
        throw inSection(definition, section, error);
      }
    });
  }
  if (!definition.upscale) return;
  const { writerFor } = await import("../../src/io/formats.ts");
  const name = `coarse.${definition.upscale.format ?? COARSE_FORMAT}`;
  try {
    writerFor(name).check?.(model, name);
  } catch (error) {
    throw error instanceof InputError ? new StudyError(["upscale", "format"], error.message) : error;
  }
}
