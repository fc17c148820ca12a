// A fine MODFLOW simulation to the files of a coarse one, with the check of those files.
import { PACKAGES } from "../../src/flow/modflow/packages/table.ts";
import { conductivityAlong } from "../../src/io/modflow/ellipsoid.ts";
import { gridOf } from "../../src/io/modflow/grid.ts";
import type { Simulation, StructuredGrid } from "../../src/io/modflow/records.ts";
import { formatSimulation, parseSimulation, type SimulationFiles } from "../../src/io/modflow/write-simulation.ts";
import { type Workspace, withWorkspace } from "../../src/kernels/workspace.ts";
import { ComputationError, InputError } from "../../src/model/errors.ts";
import { perAxis, type Triple } from "../../src/model/grid.ts";
import { createModel, DIAGONAL } from "../../src/model/model.ts";
import type { RunOptions } from "../../src/model/task.ts";
import type { BlockEdges, BlockOptions } from "../coarse/block-options.ts";
import { type UpscaleMethod, upscaleIn } from "../upscale.ts";
import { BlockGrid } from "./block-grid.ts";
import { errorsOf, lastFlows, type PackageFlow, type SimulationErrors } from "./check.ts";
import { type Fitted, SimulationCoarsener } from "./coarse-simulation.ts";
import { fitMultipliers } from "./fit.ts";
import { type RunStep, runCoarse, runFine, withOtherStresses } from "./runs.ts";
import { fittedLabels, scenariosOf } from "./scenario.ts";

export interface CoarseSimulationOptions extends BlockOptions, RunOptions {
  /** The default, `global`, fits the simulation. Any other gives its own conductivities, and conductances are summed. */
  readonly method?: UpscaleMethod;
  /** Whether to run the coarse files against the fine simulation. The default is true. */
  readonly check?: boolean;
}

/** On the simulation's own stresses, and on other rates of its wells and recharge, if it has any. */
export interface CheckedErrors {
  readonly own: SimulationErrors;
  readonly other?: SimulationErrors;
}

export interface CoarseSimulation {
  readonly method: UpscaleMethod;
  /** Columns, rows, layers. */
  readonly cells: Triple<number>;
  readonly edges: BlockEdges;
  readonly files: SimulationFiles;
  /** Empty if the check was skipped. */
  readonly check: readonly PackageFlow[];
  readonly errors?: CheckedErrors;
  /** The same for geometric means of the conductivities and sums of the conductances, if that model runs. */
  readonly plainErrors?: CheckedErrors;
  /** The largest share in `errors`. */
  readonly checkError?: number;
  readonly warnings: readonly string[];
}

/** The seeds of the other stresses that the fit sees, and of those that only the check does. */
const FIT_SEEDS = [1, 2, 3];
const CHECK_SEED = 4;
/** The most time steps that the fit sees of the simulation itself, and of each with other stresses. */
const OWN_STEPS = 6;
const OTHER_STEPS = 2;
const WARNING_ERROR = 0.05;

interface Trial {
  readonly simulation: Simulation;
  readonly steps: readonly RunStep[];
}

/** The blocks, and the conductivities that the method gives them without regard to the stresses. */
async function upscaleRock(
  space: Workspace,
  { npf }: Simulation,
  dis: StructuredGrid,
  options: CoarseSimulationOptions,
) {
  const [xx, yy, zz] = perAxis((axis) =>
    dis.idomain.map((flag, cell) =>
      flag > 0 ? conductivityAlong(npf, cell, Number(axis === 0), Number(axis === 1), Number(axis === 2)) : 1,
    ),
  );
  const active = Uint8Array.from(dis.idomain, (flag) => Number(flag > 0));
  const model = createModel({ grid: gridOf(dis, dis.lengthUnit), permeability: { xx, yy, zz }, active });
  const { coarse, blocks, edges, method } = options;
  const { result } = await upscaleIn(space, model, { coarse, blocks, edges, method, check: false, flatCells: true });
  const grid = new BlockGrid(dis, [
    [0, ...result.edges.x],
    [0, ...result.edges.y],
    [0, ...result.edges.z],
  ]);
  const geometric = perAxis((axis) => grid.means((cell) => Math.log([xx, yy, zz][axis][cell]), 0).map(Math.exp));
  // MODFLOW needs a conductivity above 0, even in a block that no flow can cross.
  const k = perAxis((axis) =>
    geometric[axis].map((mean, block) => result.model.permeability[DIAGONAL[axis]][block] || mean),
  );
  return { grid, k, geometric, edges: result.edges };
}

/** Undefined if the simulation has no such stresses, or does not run with them. */
async function otherTrial(
  space: Workspace,
  fine: Simulation,
  grid: BlockGrid,
  seed: number,
): Promise<Trial | undefined> {
  const simulation = withOtherStresses(fine, seed);
  try {
    return simulation && { simulation, steps: await runFine(space, simulation, grid) };
  } catch (error) {
    if (!(error instanceof ComputationError)) throw error;
    space.task.warn("The fine model did not settle under some of the other stresses, which are left out.");
    return undefined;
  }
}

/** A fixed block has the mean head of all its cells, which differs from the constant heads by the slope across it. */
function offsetsOf(steps: readonly RunStep[], blocks: number): Float64Array {
  return new Float64Array(blocks).map((_, block) => {
    const offsets = steps
      .map(({ heads, fixedHeads }) => heads[block] - fixedHeads[block])
      .filter((offset) => !Number.isNaN(offset));
    return offsets.reduce((sum, offset) => sum + offset / offsets.length, 0);
  });
}

async function fit(space: Workspace, coarsener: SimulationCoarsener, own: Trial, start: Fitted): Promise<Fitted> {
  const { grid } = coarsener;
  const trials = [own];
  for (const seed of FIT_SEEDS) {
    const trial = await otherTrial(space, own.simulation, grid, seed);
    if (trial) trials.push(trial);
  }
  const labels = fittedLabels(own.simulation);
  const scenarios = trials.flatMap(({ simulation, steps }, n) =>
    scenariosOf(coarsener.coarsen(simulation, start), grid, steps, n === 0 ? OWN_STEPS : OTHER_STEPS),
  );
  const multipliers = await fitMultipliers(space, scenarios, grid.dis.cells, (3 + labels.length) * grid.count);
  const part = (n: number): Float64Array => multipliers.subarray(n * grid.count, (n + 1) * grid.count);
  return {
    offsets: start.offsets,
    k: perAxis((axis) => part(axis).map((factor, block) => factor * start.k[axis][block])),
    factors: new Map(labels.map((label, n) => [label, part(3 + n)])),
  };
}

/** Writes the coarse simulation of each trial, reads it back and runs it. */
async function check(
  space: Workspace,
  coarsener: SimulationCoarsener,
  trials: readonly Trial[],
  fitted: Fitted,
  isFitted: boolean,
) {
  const flows: PackageFlow[] = [];
  const errors: SimulationErrors[] = [];
  for (const [n, { simulation, steps }] of trials.entries()) {
    const coarse = await runCoarse(
      space,
      parseSimulation(formatSimulation(coarsener.coarsen(simulation, fitted), PACKAGES), PACKAGES),
    );
    flows.push(
      ...lastFlows(steps, coarse, isFitted && n === 0).map((flow) =>
        n === 0 ? flow : { ...flow, flow: `${flow.flow}, other stresses` },
      ),
    );
    errors.push(errorsOf(steps, coarse, coarsener.grid.count));
  }
  return {
    flows,
    errors: { own: errors[0], other: errors.at(1) },
    worst: Math.max(...errors.flatMap(({ head, flow }) => [head, flow])),
  };
}

async function run(space: Workspace, fine: Simulation, options: CoarseSimulationOptions): Promise<CoarseSimulation> {
  const { dis } = fine;
  const { method = "global" } = options;
  if (dis.kind !== "DIS" || fine.joints.length > 0) {
    const what = dis.kind === "DIS" ? "an exchange" : dis.kind;
    throw new InputError(
      `${dis.place}: only a model of rows and columns (DIS) with no exchange can be coarsened, and this has ${what}.`,
    );
  }
  const { grid, k, geometric, edges } = await upscaleRock(space, fine, dis, options);
  const coarsener = new SimulationCoarsener(fine, grid, (message) => space.task.warn(message));
  const own = { simulation: fine, steps: await runFine(space, fine, grid) };
  const start = { k, offsets: offsetsOf(own.steps, grid.count), factors: new Map() };
  const fitted = method === "global" ? await fit(space, coarsener, own, start) : start;
  const made = {
    method,
    cells: grid.dis.cells,
    edges,
    files: formatSimulation(coarsener.coarsen(fine, fitted), PACKAGES),
  };
  if (options.check === false) return { ...made, check: [], warnings: space.task.warnings };

  const other = await otherTrial(space, fine, grid, CHECK_SEED);
  const trials = other ? [own, other] : [own];
  const { flows, errors, worst } = await check(space, coarsener, trials, fitted, method === "global").catch((error) => {
    if (!(error instanceof ComputationError)) throw error;
    throw new ComputationError(
      `The coarse simulation does not run, so it is not written. Take smaller blocks. ${error.message}`,
    );
  });
  if (worst > WARNING_ERROR) {
    space.task.warn(
      `The coarse simulation misses a head or a flow by ${(100 * worst).toPrecision(2)}%. Take smaller blocks.`,
    );
  }
  if (errors.own.dryBlocks > 0)
    space.task.warn(`Up to ${errors.own.dryBlocks} blocks are dry, though they hold water in the fine model.`);
  // What the plain model warns of is no concern of the user's.
  const { warnings } = space.task;
  const plain = await check(space, coarsener, trials, { ...start, k: geometric }, false).catch((error) => {
    if (!(error instanceof ComputationError)) throw error;
  });
  return { ...made, check: flows, errors, plainErrors: plain?.errors, checkError: worst, warnings };
}

/** Throws an InputError unless the grid is DIS, and a ComputationError if either simulation does not run. */
export function upscaleSimulation(fine: Simulation, options: CoarseSimulationOptions): Promise<CoarseSimulation> {
  return withWorkspace(options, (space) => run(space, fine, options));
}
