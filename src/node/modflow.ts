import { PACKAGES } from "../flow/modflow/packages/table.ts";
import type { ModflowResult } from "../flow/modflow/simulate.ts";
import { Draft } from "../io/draft.ts";
import { Input } from "../io/modflow/input.ts";
import type { Simulation } from "../io/modflow/records.ts";
import { readSimulation } from "../io/modflow/simulation.ts";
import { decodeText } from "../io/text.ts";
import { RUN_KEYS, unknownOptions } from "../model/option-keys.ts";
import type { RunOptions } from "../model/task.ts";
import { readBytes } from "./files.ts";
import { machineMemory, readInclude } from "./models.ts";

export async function readModflow(path: string): Promise<{ simulation: Simulation; warnings: string[] }> {
  const draft = new Draft(machineMemory());
  draft.include = readInclude;
  const file = { name: path, bytes: decodeText(path, await readBytes(path)) };
  return { simulation: readSimulation(new Input(file, { draft, root: path }), PACKAGES), warnings: draft.warnings };
}

/**
 * Reads a structured MODFLOW 6 simulation from its mfsim.nam, and runs it. Throws an InputError that names the file
 * and the line of whatever is wrong or not supported, and a ComputationError if the heads do not settle.
 */
export async function runModflow(path: string, options: RunOptions = {}): Promise<ModflowResult> {
  const { simulation, warnings } = await readModflow(path);
  // Loaded here, so that programs which only read models do not wait for the solver.
  const { simulate } = await import("../flow/modflow/simulate.ts");
  const result = await simulate(simulation, options);
  return { ...result, warnings: [...unknownOptions("runModflow", options, RUN_KEYS), ...warnings, ...result.warnings] };
}
