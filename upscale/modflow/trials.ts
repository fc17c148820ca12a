// A coarse simulation as its files hold it, run against the fine one.
import { PACKAGES } from "../../src/flow/modflow/packages/table.ts";
import type { Simulation } from "../../src/io/modflow/records.ts";
import { formatSimulation, parseSimulation } from "../../src/io/modflow/write-simulation.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import { ComputationError } from "../../src/model/errors.ts";
import { type CheckedErrors, errorsOf, largest, lastFlows, type PackageFlow, type SimulationErrors } from "./check.ts";
import type { Fitted, SimulationCoarsener } from "./coarse-simulation.ts";
import { type RunStep, runCoarse } from "./runs.ts";

export interface Trial {
  readonly simulation: Simulation;
  readonly steps: readonly RunStep[];
}

interface Checked {
  readonly fitted: Fitted;
  readonly flows: readonly PackageFlow[];
  readonly errors: CheckedErrors;
  readonly worst: number;
  /** Whether any cell or block went dry. */
  readonly dries: boolean;
}

/** The error is that of a coarse simulation that does not run. */
type Outcome = Checked | ComputationError;

/** Writes the coarse simulation of each trial, reads it back and runs it. */
export async function check(
  space: Workspace,
  coarsener: SimulationCoarsener,
  trials: readonly Trial[],
  fitted: Fitted,
  isFitted: boolean,
): Promise<Outcome> {
  const flows: PackageFlow[] = [];
  const each: SimulationErrors[] = [];
  let dries = false;
  try {
    for (const [n, { simulation, steps }] of trials.entries()) {
      const files = formatSimulation(coarsener.coarsen(simulation, fitted), PACKAGES);
      const coarse = await runCoarse(space, parseSimulation(files, PACKAGES));
      flows.push(
        ...lastFlows(steps, coarse, isFitted && n === 0).map((flow) =>
          n === 0 ? flow : { ...flow, flow: `${flow.flow}, other stresses` },
        ),
      );
      each.push(errorsOf(steps, coarse, coarsener.grid.count));
      dries ||= [...steps, ...coarse].some(({ hasDryCells }) => hasDryCells);
    }
  } catch (error) {
    if (error instanceof ComputationError) return error;
    throw error;
  }
  const errors = { own: each[0], other: each.at(1) };
  return { fitted, flows, errors, worst: largest(errors, "head", "flow"), dries };
}

/** Errors that differ by less than this share are a tie. */
const TIE = 1e-4;

/** A dry block has no error of head, so drying more of them counts as a miss of the whole range. */
export function beats(one: Outcome, other: Outcome): boolean {
  if (one instanceof ComputationError) return false;
  if (other instanceof ComputationError) return true;
  const driesMore = largest(one.errors, "dryBlocks") > largest(other.errors, "dryBlocks");
  return Math.max(one.worst, Number(driesMore)) < other.worst - TIE;
}
