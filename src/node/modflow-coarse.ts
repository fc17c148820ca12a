import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { CoarseSimulation, CoarseSimulationOptions } from "../../upscale/modflow/upscale-simulation.ts";
import { InputError } from "../model/errors.ts";
import { RUN_KEYS, unknownOptions } from "../model/option-keys.ts";
import { checkOutputFolder, destinationOf, makeFolder } from "./destination.ts";
import { writeFileAtomically, writeTogether } from "./files.ts";
import { readModflow } from "./modflow.ts";

export interface CoarseModflow extends CoarseSimulation {
  /** The names of the files that were written beside the new mfsim.nam, and of that. */
  readonly files: readonly string[];
}

/**
 * Coarsens the MODFLOW 6 simulation at `path`, and writes it to `output`, which must be DIR/mfsim.nam. Throws an
 * InputError for a model that cannot be read or is not DIS, and a ComputationError if either simulation does not run.
 */
export async function upscaleModflow(
  path: string,
  output: string,
  options: CoarseSimulationOptions,
): Promise<CoarseModflow> {
  const { upscaleSimulation } = await import("../../upscale/modflow/upscale-simulation.ts");
  const folder = dirname(output);
  if (basename(output).toLowerCase() !== "mfsim.nam") {
    throw new InputError(
      `${output}: MODFLOW runs only a file named mfsim.nam. Write to ${join(output.replace(/\.nam$/i, ""), "mfsim.nam")}.`,
    );
  }
  checkOutputFolder(folder);
  const { simulation, warnings } = await readModflow(path);
  if (existsSync(output) && destinationOf(output).target === destinationOf(path).target) {
    throw new InputError(`${output} is the fine simulation. Write the coarse one to another folder.`);
  }
  const known = { ...RUN_KEYS, coarse: true, blocks: true, edges: true, method: true, check: true };
  const { files, ...result } = await upscaleSimulation(simulation, options);
  makeFolder(folder);
  await writeTogether(async () => {
    for (const [name, text] of Object.entries(files)) await writeFileAtomically(join(folder, name), text);
  });
  return {
    ...result,
    files: Object.keys(files),
    warnings: [...unknownOptions("upscaleModflow", options, known), ...warnings, ...result.warnings],
  };
}
