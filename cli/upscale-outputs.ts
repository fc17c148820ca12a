// The files that `upscale` reads and writes beside the fine and the coarse model.

import { formatCsv } from "../src/io/csv-write.ts";
import { reversedAxes } from "../src/io/formats.ts";
import { eclipseTransmissibility } from "../src/io/grdecl/transmissibility.ts";
import { formatTransmissibilities } from "../src/io/grdecl/write-transmissibilities.ts";
import { formatNpy } from "../src/io/npy/array.ts";
import { coarseGrid } from "../src/mesh/blocks.ts";
import { listConnections } from "../src/mesh/contacts.ts";
import { type Grid, perAxis, position, strides, type Triple } from "../src/model/grid.ts";
import type { Model } from "../src/model/model.ts";
import { isConductivity } from "../src/model/units.ts";
import { readCase } from "../src/node/case.ts";
import { checkOutputPaths, writeFileAtomically, writeTogether } from "../src/node/files.ts";
import { checkModelOutput, checkPlannedModel, companionsOf, keepingResult, writeModel } from "../src/node/models.ts";
import { type BlockOptions, blocksOf } from "../upscale/coarse/block-options.ts";
import type { WellIndex } from "../upscale/global/global.ts";
import { total } from "../upscale/network/terminals.ts";
import type { UpscaleResult } from "../upscale/upscale.ts";
import { UsageError } from "./command.ts";
import { printWarnings } from "./output.ts";

export interface UpscaleOutputs {
  readonly output: string;
  readonly lower?: string;
  readonly upper?: string;
  readonly transmissibilities?: string;
  readonly wellIndices?: string;
  readonly blockMap?: string;
  readonly report?: string;
  readonly fullTensor?: boolean;
}

const isNpy = (path: string): boolean => path.toLowerCase().endsWith(".npy");

const isBinaryRun = (path: string): boolean => /\.(egrid|init)$/i.test(path);

const modelPaths = ({ output, lower, upper }: UpscaleOutputs): string[] =>
  [output, lower, upper].filter((path) => path !== undefined);

/** Before the fine model is read. */
export async function checkUpscaleOutputs(paths: UpscaleOutputs): Promise<void> {
  for (const path of modelPaths(paths)) await checkModelOutput(path);
  await checkOutputPaths([
    ...modelPaths(paths),
    paths.transmissibilities,
    paths.wellIndices,
    paths.blockMap,
    paths.report,
  ]);
  checkBlockMap(paths.blockMap);
}

export function checkBlockMap(path: string | undefined): void {
  if (path && !/\.(npy|csv)$/i.test(path))
    throw new UsageError("--block-map takes a file name that ends in .npy or .csv.");
}

/** Throws an InputError unless each format can hold the coarse grid and the unit. */
export async function checkUpscaleFormats(paths: UpscaleOutputs, fine: Model, blocks: BlockOptions): Promise<void> {
  const grid = coarseGrid(fine.grid, blocksOf(fine.grid, blocks));
  for (const path of modelPaths(paths)) await checkPlannedModel(path, grid, fine.unit);
  const { transmissibilities } = paths;
  if (transmissibilities && !isNpy(transmissibilities)) eclipseTransmissibility(fine, transmissibilities);
}

/** The files that were written beside those that the options name. */
export function upscaleCompanions(paths: UpscaleOutputs, result: UpscaleResult): string[] {
  const { output, lower, upper, transmissibilities = "" } = paths;
  const fitted = result.withTransmissibilities && isBinaryRun(transmissibilities) && transmissibilities;
  return [output, result.lower && lower, result.upper && upper, fitted].flatMap((path) =>
    path ? companionsOf(path) : [],
  );
}

/** Returns the writers' warnings. */
export function writeUpscaleOutputs(paths: UpscaleOutputs, result: UpscaleResult): Promise<string[]> {
  return keepingResult(paths.output, result.model, () => writeTogether(() => writeEach(paths, result)));
}

async function writeEach(paths: UpscaleOutputs, result: UpscaleResult): Promise<string[]> {
  const { model, wellIndices } = result;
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
  if (paths.transmissibilities) warnings.push(...(await writeTransmissibilities(paths.transmissibilities, result)));
  const place = placeIn(paths.output, model.grid);
  if (paths.wellIndices && wellIndices) {
    await writeFileAtomically(paths.wellIndices, formatWellIndices(model, wellIndices, place));
  }
  if (paths.blockMap) await writeFileAtomically(paths.blockMap, formatBlockMap(paths.blockMap, result, place));
  return warnings;
}

async function writeTransmissibilities(path: string, result: UpscaleResult): Promise<string[]> {
  const { model, transmissibilities, withTransmissibilities: fitted } = result;
  if (!transmissibilities || !fitted) return [];
  if (isBinaryRun(path)) return (await writeModel(path, fitted)).warnings;
  if (!isNpy(path)) {
    await writeFileAtomically(path, formatTransmissibilities(model, fitted, path));
    return [];
  }
  const values = Float64Array.from(transmissibilities.flatMap((along) => [...along]));
  await writeFileAtomically(path, formatNpy({ shape: [3, ...model.grid.cells.toReversed()], values }));
  const left =
    listConnections(fitted).transmissibility.filter((value) => value > 0).length - total(values.map(Math.sign));
  if (left <= 0) return [];
  return [
    `${path} leaves out ${left} connections between blocks that are no neighbours, so the check does not hold for it. ` +
      "Write an Eclipse file, such as edit.inc.",
  ];
}

/** Takes a block's i, j and k, from 1, to those that it has in a file. */
type Place = (block: Triple<number>) => Triple<number>;

/** Some formats put the layers or the rows in the other order. */
export function placeIn(path: string, grid: Grid): Place {
  const reversed = reversedAxes(path, grid);
  return (block) => perAxis((axis) => (reversed.includes(axis) ? grid.cells[axis] + 1 - block[axis] : block[axis]));
}

export function formatWellIndices(model: Model, wellIndices: readonly WellIndex[], place: Place): string {
  const eclipse = isConductivity(model.unit) ? undefined : eclipseTransmissibility(model, "the well indices");
  const rows = wellIndices.map(({ well, cell, index }) => [
    well,
    ...place(cell),
    index,
    eclipse && index * eclipse.factor,
  ]);
  return formatCsv([
    ["well", "i", "j", "k", "index", `connection factor${eclipse ? ` in ${eclipse.unit}` : ""}`],
    ...rows,
  ]);
}

/** Each fine cell's block, counted from 1: its number in an array, or its i, j and k in a table. */
export function formatBlockMap(
  path: string,
  { blockOf, edges, cells }: Pick<UpscaleResult, "blockOf" | "edges" | "cells">,
  place: Place,
): Uint8Array | string {
  const [nx, ny, nz] = [edges.x, edges.y, edges.z].map((ends) => ends[ends.length - 1]);
  const fromOne = (counts: Triple<number>, n: number): Triple<number> =>
    perAxis((axis) => position(counts, n)[axis] + 1);
  const places = Array.from({ length: cells[0] * cells[1] * cells[2] }, (_, block) => place(fromOne(cells, block)));
  if (isNpy(path)) {
    const numbers = places.map((at) => strides(cells).reduce((sum, stride, axis) => sum + stride * (at[axis] - 1), 1));
    return formatNpy({ shape: [nz, ny, nx], values: Float64Array.from(blockOf, (block) => numbers[block]) });
  }
  const rows = Array.from(blockOf, (block, cell) => [...fromOne([nx, ny, nz], cell), ...places[block]]);
  return formatCsv([["i", "j", "k", "block i", "block j", "block k"], ...rows]);
}

/** Reads a case on the fine model, and shows its warnings. */
export async function loadCase(path: string, fine: Model): ReturnType<typeof readCase> {
  const own = await readCase(path);
  printWarnings(own.warnings);
  const [theirs, ours] = [own.model, fine].map(({ grid }) => grid.cells.join("x"));
  if (theirs === ours) return own;
  throw new UsageError(`${path} is a case on ${theirs} cells, but the model has ${ours}.`);
}
