// The files that `upscale` writes beside the coarse model.

import { formatCsv } from "../src/io/csv-write.ts";
import { writerFor } from "../src/io/formats.ts";
import { eclipseTransmissibility, formatTransmissibilities } from "../src/io/grdecl/transmissibility.ts";
import { formatNpy } from "../src/io/npy/array.ts";
import { coarseGrid } from "../src/mesh/blocks.ts";
import { AXES } from "../src/model/grid.ts";
import type { Model } from "../src/model/model.ts";
import { isConductivity } from "../src/model/units.ts";
import { checkOutputPaths, writeFileAtomically, writeTogether } from "../src/node/files.ts";
import { checkModelOutput, checkPlannedModel, keepingResult, writeModel } from "../src/node/models.ts";
import { type BlockOptions, blocksOf, type UpscaleResult } from "../upscale/upscale.ts";

export interface UpscaleOutputs {
  readonly output: string;
  readonly lower?: string;
  readonly upper?: string;
  readonly transmissibilities?: string;
  readonly wellIndices?: string;
  readonly report?: string;
  readonly fullTensor?: boolean;
}

const isNpy = (path: string): boolean => path.toLowerCase().endsWith(".npy");

const modelPaths = ({ output, lower, upper }: UpscaleOutputs): string[] =>
  [output, lower, upper].filter((path) => path !== undefined);

/** Before the fine model is read. */
export async function checkUpscaleOutputs(paths: UpscaleOutputs): Promise<void> {
  for (const path of modelPaths(paths)) await checkModelOutput(path);
  await checkOutputPaths([...modelPaths(paths), paths.transmissibilities, paths.wellIndices, paths.report]);
}

/** Throws an InputError unless each format can hold the coarse grid and the unit. */
export async function checkUpscaleFormats(paths: UpscaleOutputs, fine: Model, blocks: BlockOptions): Promise<void> {
  const grid = coarseGrid(fine.grid, blocksOf(fine.grid, blocks));
  for (const path of modelPaths(paths)) await checkPlannedModel(path, grid, fine.unit);
  const { transmissibilities } = paths;
  if (transmissibilities && !isNpy(transmissibilities)) eclipseTransmissibility(fine, transmissibilities);
}

/** Returns the writers' warnings. */
export function writeUpscaleOutputs(paths: UpscaleOutputs, result: UpscaleResult): Promise<string[]> {
  return keepingResult(paths.output, result.model, () => writeTogether(() => writeEach(paths, result)));
}

async function writeEach(paths: UpscaleOutputs, result: UpscaleResult): Promise<string[]> {
  const { model, transmissibilities, wellIndices } = result;
  const warnings: string[] = [];
  for (const [path, written] of [
    [paths.output, model],
    [paths.lower, result.lower],
    [paths.upper, result.upper],
  ] as const) {
    if (path && written) warnings.push(...(await writeModel(path, written, { fullTensor: paths.fullTensor })).warnings);
    else if (path)
      warnings.push(`${path} was not written: the method ${result.method} proves no such bound for this model.`);
  }
  if (paths.transmissibilities && transmissibilities) {
    const path = paths.transmissibilities;
    const values = Float64Array.from(transmissibilities.flatMap((along) => [...along]));
    const bytes = isNpy(path)
      ? formatNpy({ shape: [3, ...model.grid.cells.toReversed()], values })
      : formatTransmissibilities(model, transmissibilities, path);
    await writeFileAtomically(path, bytes);
  }
  if (paths.wellIndices && wellIndices) {
    const eclipse = isConductivity(model.unit) ? undefined : eclipseTransmissibility(model, paths.wellIndices);
    const reversed = writerFor(paths.output).reverses?.(model.grid) ?? [];
    const asWritten = (cell: readonly number[]): number[] =>
      AXES.map((axis) => (reversed.includes(axis) ? model.grid.cells[axis] + 1 - cell[axis] : cell[axis]));
    const rows = wellIndices.map(({ well, cell, index }) => [
      well,
      ...asWritten(cell),
      index,
      eclipse && index * eclipse.factor,
    ]);
    await writeFileAtomically(
      paths.wellIndices,
      formatCsv([
        ["well", "i", "j", "k", "index", `connection factor${eclipse ? ` in ${eclipse.unit}` : ""}`],
        ...rows,
      ]),
    );
  }
  return warnings;
}
