import { PACKAGES } from "../flow/modflow/packages/table.ts";
import { porosityOfCells } from "../flow/modflow/results/carrier.ts";
import type { ModflowResult, SimulateOptions } from "../flow/modflow/simulate.ts";
import { Draft } from "../io/draft.ts";
import type { Simulation } from "../io/modflow/records.ts";
import { readSimulation } from "../io/modflow/simulation.ts";
import type { SoluteSimulation } from "../io/modflow/solute.ts";
import { readZones, zonesOfCells } from "../io/modflow/zones.ts";
import { parseNpy } from "../io/npy/array.ts";
import { decodeText } from "../io/text.ts";
import { ComputationError } from "../model/errors.ts";
import { RUN_KEYS, unknownOptions } from "../model/option-keys.ts";
import type { RunOptions } from "../model/task.ts";
import { readBytes } from "./files.ts";
import { machineMemory, readInclude } from "./models.ts";

export interface ModflowOptions extends RunOptions {
  /** A zone number for each cell, or for each cell of a layer; or a ZoneBudget zone file or .npy file of them. */
  readonly zones?: string | ArrayLike<number>;
  /** A folder for the results. Unlike `writeFlowOutput`, this also writes MODFLOW's binary files and VTK. */
  readonly out?: string;
  /** Whether `out` gets flow.vtu. By default it does if the model is not large. */
  readonly vtk?: boolean;
  /** True to repeat the mistake in the dispersion tensor of MODFLOW up to 6.7, so as to compare with its results. */
  readonly mirroredDispersion?: boolean;
  /** True for the flow diagnostics of the last time step. */
  readonly diagnostics?: boolean;
  /** For those: one number, one for each cell or for each cell of a layer, or a .npy file of them. The default is that of a GWT model. */
  readonly porosity?: number | string | ArrayLike<number>;
}

function newDraft(): Draft {
  const draft = new Draft(machineMemory());
  draft.include = readInclude;
  return draft;
}

export async function readModflow(
  path: string,
  withSolute = false,
): Promise<{ simulation: SoluteSimulation; warnings: string[] }> {
  const draft = newDraft();
  const file = { name: path, bytes: decodeText(path, await readBytes(path)) };
  return { simulation: readSimulation(file, draft, PACKAGES, withSolute), warnings: draft.warnings };
}

async function loadZones({ dis }: Simulation, zones: ModflowOptions["zones"]): Promise<Int32Array | undefined> {
  if (typeof zones !== "string") return zones && zonesOfCells(zones, dis, "zones");
  return zonesOfCells(readZones({ name: zones, bytes: await readBytes(zones) }, newDraft(), dis), dis, zones);
}

async function loadPorosity({ dis }: Simulation, given: ModflowOptions["porosity"]): Promise<Float64Array> {
  if (typeof given !== "string") return porosityOfCells(dis, given);
  return porosityOfCells(
    dis,
    parseNpy({ name: given, bytes: await readBytes(given) }, (length) => newDraft().allocate(length, given)).values,
  );
}

function withDispersion(simulation: SoluteSimulation, mirrored?: boolean): SoluteSimulation {
  const { solute } = simulation;
  if (!solute?.dispersivities) return simulation;
  return { ...simulation, solute: { ...solute, dispersivities: { ...solute.dispersivities, mirrored } } };
}

/** As `runModflow`, with the simulation that was read and the names of the files that were written. */
export async function runSimulationAt(
  path: string,
  options: ModflowOptions,
): Promise<{ simulation: Simulation; result: ModflowResult; files: string[] }> {
  const { simulation, warnings } = await readModflow(path, true);
  const zones = await loadZones(simulation, options.zones);
  const porosity = options.diagnostics
    ? await loadPorosity(simulation, options.porosity ?? simulation.solute?.porosity)
    : undefined;
  const unknown = unknownOptions("runModflow", options, {
    ...RUN_KEYS,
    zones: true,
    out: true,
    vtk: true,
    mirroredDispersion: true,
    diagnostics: true,
    porosity: true,
  });
  // Loaded here, so that programs which only read models do not wait for the solver.
  const { simulate } = await import("../flow/modflow/simulate.ts");
  const run = async (append?: SimulateOptions["append"]): Promise<ModflowResult> => {
    const result = await simulate(withDispersion(simulation, options.mirroredDispersion), {
      ...options,
      zones,
      append,
      porosity,
    });
    return { ...result, warnings: [...unknown, ...warnings, ...result.warnings] };
  };
  const { out, vtk } = options;
  const { result, files } =
    out === undefined
      ? { result: await run(), files: [] }
      : await (await import("./modflow-output.ts")).runIntoFolder(out, simulation, run, vtk);
  if (!result.stopped) return { simulation, result, files };
  const kept = out === undefined ? "" : ` The results up to time ${result.time} are in ${out}.`;
  throw Object.assign(new ComputationError(result.stopped + kept), { result });
}

/**
 * Reads a MODFLOW 6 simulation from its mfsim.nam, and runs it. Throws an InputError that names the file and the line
 * of whatever is wrong or not supported. If the heads do not settle, it throws a ComputationError, whose `result` has
 * any steps before.
 */
export async function runModflow(path: string, options: ModflowOptions = {}): Promise<ModflowResult> {
  return (await runSimulationAt(path, options)).result;
}
