import { constants, mkdirSync, renameSync, rmSync } from "node:fs";
import { access, lstat, mkdir, readFile, stat } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { packageTable, summarizeModflow } from "../flow/modflow/report.ts";
import type { ModflowResult } from "../flow/modflow/simulate.ts";
import {
  budgetTable,
  historyTable,
  pathlineTable,
  summarizeFlow,
  type Table,
  wellTable,
} from "../flow/results/report.ts";
import type { FlowResult } from "../flow/results/solution.ts";
import { formatCsv } from "../io/csv-write.ts";
import { formatNpy } from "../io/npy/array.ts";
import { FLOW_VTK_FILES } from "../io/vtk/flow.ts";
import type { FaceFluxes } from "../mesh/face-rates.ts";
import { InputError } from "../model/errors.ts";
import { AXES, AXIS_NAMES, type Axis, perAxis, product, type Triple } from "../model/grid.ts";
import { ringVolumes } from "../model/rings.ts";
import { faceShape } from "../model/sides.ts";
import { checkOutputPath, withTemporary, writeFileAtomically } from "./files.ts";

const SUMMARY = "summary.json";
const FORMAT = "permea-flow";
const VERSION = 1;

/** The content of a file, or undefined if the result has nothing for it. */
type Content = (result: FlowResult) => Uint8Array | string | undefined;

function array(shape: Triple<number>, values: Float64Array): Uint8Array {
  return formatNpy({ shape: shape.toReversed(), values });
}

function fluxArray({ grid, fluxes }: FlowResult, axis: Axis): Uint8Array {
  return array(faceShape(grid.cells, axis), fluxes[axis]);
}

function halfFaceArray(cells: Triple<number>, halves: FaceFluxes, axis: Axis): Uint8Array {
  const whole = faceShape(cells, axis);
  const [nx, ny] = perAxis((along) => whole[along] * (along === axis ? 1 : 2));
  return array([nx, ny, halves[axis].length / (nx * ny)], halves[axis]);
}

function velocityArray({ grid: { cells }, velocity }: FlowResult): Uint8Array {
  const values = new Float64Array(3 * product(cells));
  for (const axis of AXES) values.set(velocity[axis], axis * product(cells));
  return formatNpy({ shape: [3, ...cells.toReversed()], values });
}

function csv(table: Table): string | undefined {
  return table.length > 1 ? formatCsv(table) : undefined;
}

const FILES: readonly (readonly [name: string, content: Content])[] = [
  ["pressure.npy", ({ grid, pressure }) => array(grid.cells, pressure)],
  ["head.npy", ({ grid, pressure, variable }) => (variable === "head" ? array(grid.cells, pressure) : undefined)],
  ...AXES.flatMap((axis): [string, Content][] => [
    [`flux-${AXIS_NAMES[axis]}.npy`, (result) => (result.cylinder && axis < 2 ? undefined : fluxArray(result, axis))],
    [
      `half-flux-${AXIS_NAMES[axis]}.npy`,
      ({ grid, halfFaces }) => halfFaces && halfFaceArray(grid.cells, halfFaces, axis),
    ],
  ]),
  ["flux-r.npy", (result) => result.cylinder && fluxArray(result, 0)],
  ["flux-theta.npy", (result) => result.cylinder && fluxArray(result, 1)],
  ["volume.npy", ({ grid, cylinder }) => cylinder && array(grid.cells, ringVolumes(cylinder))],
  ["velocity.npy", velocityArray],
  ["budget.csv", (result) => csv(budgetTable(result))],
  ["wells.csv", (result) => csv(wellTable(result))],
  ["history.csv", (result) => csv(historyTable(result))],
  ["pathlines.csv", (result) => csv(pathlineTable(result))],
  ...FLOW_VTK_FILES,
];

/** Each file's content in turn, so that only one is in memory at a time. */
function* contentsOf(result: FlowResult | ModflowResult): Generator<[string, ReturnType<Content>]> {
  if ("head" in result) {
    yield ["head.npy", array(result.cells, result.head)];
    yield ["budget.csv", csv(packageTable(result))];
  } else {
    for (const [name, contentOf] of FILES) yield [name, contentOf(result)];
  }
}

function refusal(error: unknown, folder: string): unknown {
  const { code, message } = error as NodeJS.ErrnoException;
  return code ? new InputError(`Cannot write to ${folder}: ${message}. Name another folder.`, { cause: error }) : error;
}

/** The files that the summary of an earlier run lists, or undefined if there is no such summary. */
async function earlierFiles(folder: string): Promise<unknown[] | undefined> {
  try {
    const { format, files } = JSON.parse(await readFile(join(folder, SUMMARY), "utf8"));
    return format === FORMAT && Array.isArray(files) ? files : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Throws an InputError unless the folder can be made or written to, with no loss of a table or summary that is not
 * the output of an earlier run. Call it before long work.
 */
export async function checkFlowOutput(folder: string): Promise<void> {
  let nearest = resolve(folder);
  while (!(await lstat(nearest).catch(() => undefined))) nearest = dirname(nearest);
  if (!(await stat(nearest).catch(() => undefined))?.isDirectory()) {
    throw new InputError(`Cannot write to ${folder}: ${nearest} is not a folder. Name a folder.`);
  }
  await access(nearest, constants.W_OK).catch((error) => Promise.reject(refusal(error, folder)));
  const earlier = await earlierFiles(folder);
  for (const name of [...FILES.map(([file]) => file), SUMMARY]) {
    const path = join(folder, name);
    if (!(await lstat(path).catch(() => undefined))) continue;
    await checkOutputPath(path);
    if (name.endsWith(".npy") || earlier?.includes(name)) continue;
    throw new InputError(`Cannot write to ${folder}: its ${name} is not from an earlier run. Name another folder.`);
  }
}

/**
 * Writes the arrays, tables and summary of a result, and returns their names. Files of an earlier run are replaced
 * or removed, but only once all the new ones are on the disk.
 */
export async function writeFlowOutput(folder: string, result: FlowResult | ModflowResult): Promise<string[]> {
  await checkFlowOutput(folder);
  const earlier = (await earlierFiles(folder)) ?? [];
  const write = async (staging: string): Promise<string[]> => {
    mkdirSync(staging);
    const files: string[] = [];
    for (const [name, content] of contentsOf(result)) {
      if (content === undefined) continue;
      await writeFileAtomically(join(staging, name), content);
      files.push(name);
    }
    files.push(SUMMARY);
    const summary = {
      format: FORMAT,
      version: VERSION,
      files,
      ...("head" in result ? summarizeModflow(result) : summarizeFlow(result)),
    };
    await writeFileAtomically(join(staging, SUMMARY), `${JSON.stringify(summary, null, 2)}\n`);
    for (const [name] of FILES) if (earlier.includes(name)) rmSync(join(folder, name), { force: true });
    for (const name of files) renameSync(join(staging, name), join(folder, name));
    return files;
  };
  try {
    await mkdir(folder, { recursive: true });
    return await withTemporary(folder, write);
  } catch (error) {
    throw refusal(error, folder);
  }
}
