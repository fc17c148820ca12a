// The results of a MODFLOW simulation on disk. Its binary files grow under hidden names while it runs.
import { appendFileSync, closeSync, openSync, readSync } from "node:fs";
import type { Append } from "../flow/modflow/results/saved.ts";
import type { ModflowResult } from "../flow/modflow/simulate.ts";
import { withUnit } from "../io/model-columns.ts";
import type { Simulation } from "../io/modflow/records.ts";
import { formatCells } from "../io/modflow/vtk.ts";
import { makeFolder } from "./destination.ts";
import { checkFlowOutput, writeResult } from "./flow-output.ts";
import type { FolderFile } from "./result-folder.ts";
import { explain } from "./system-errors.ts";
import { withTemporaries } from "./temporary.ts";

/** For more cells, packing the VTK file takes longer than the simulation. */
const MOST_VTK_CELLS = 200_000;
const PIECE_BYTES = 1 << 24;

/** Each piece holds only until the next is read. */
function* piecesOf(path: string): Generator<Uint8Array> {
  const file = openSync(path, "r");
  try {
    const buffer = Buffer.allocUnsafe(PIECE_BYTES);
    for (let read = readSync(file, buffer); read > 0; read = readSync(file, buffer)) yield buffer.subarray(0, read);
  } finally {
    closeSync(file);
  }
}

function vtkFile({ dis, npf }: Simulation, { head, sources, units }: ModflowResult): Uint8Array | undefined {
  const speed = units.length && units.time && `${units.length}/${units.time}`;
  return formatCells(dis, {
    [withUnit("head", units.length)]: head,
    [withUnit("inflow", units.rate)]: sources,
    [withUnit("K", speed)]: npf.k[0],
  });
}

export async function runIntoFolder(
  folder: string,
  simulation: Simulation,
  run: (append: Append) => Promise<ModflowResult>,
  vtk: boolean = simulation.dis.idomain.length <= MOST_VTK_CELLS,
): Promise<{ result: ModflowResult; files: string[] }> {
  await checkFlowOutput(folder);
  return withTemporaries(async (temporaryIn) => {
    const growing = new Map<string, string>();
    const result = await run((extension, pieces) => {
      if (growing.size === 0) makeFolder(folder);
      const path = growing.get(extension) ?? temporaryIn(folder);
      growing.set(extension, path);
      try {
        for (const piece of pieces) appendFileSync(path, piece);
      } catch (error) {
        throw explain(error, "write", folder);
      }
    });
    const binary = Array.from(growing, ([extension, path]): FolderFile => [`flow.${extension}`, piecesOf(path)]);
    const shown: FolderFile = ["flow.vtu", vtk ? vtkFile(simulation, result) : undefined];
    return { result, files: await writeResult(folder, result, [...binary, shown]) };
  });
}
