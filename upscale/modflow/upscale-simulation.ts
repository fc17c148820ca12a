// A fine MODFLOW simulation to the files of a coarse one, with the check of those files.
import { PACKAGES } from "../../src/flow/modflow/packages/table.ts";
import { conductivityAlong } from "../../src/io/modflow/ellipsoid.ts";
import { gridOf } from "../../src/io/modflow/grid.ts";
import type { Simulation, StructuredGrid } from "../../src/io/modflow/records.ts";
import { formatSimulation, type SimulationFiles } from "../../src/io/modflow/write-simulation.ts";
import { type Workspace, withWorkspace } from "../../src/kernels/workspace.ts";
import { ComputationError, InputError } from "../../src/model/errors.ts";
import { perAxis, type Triple } from "../../src/model/grid.ts";
import { createModel, DIAGONAL } from "../../src/model/model.ts";
import type { RunOptions } from "../../src/model/task.ts";
import { percent } from "../check/verdict.ts";
import type { BlockEdges, BlockOptions } from "../coarse/block-options.ts";
import { type UpscaleMethod, upscaleIn } from "../upscale.ts";
import { BlockGrid } from "./block-grid.ts";
import type { CheckedErrors, PackageFlow } from "./check.ts";
import { type Fitted, SimulationCoarsener } from "./coarse-simulation.ts";
import { fitMultipliers } from "./fit.ts";
import { type RunStep, runFine, withOtherStresses } from "./runs.ts";
import { fittedLabels, scenariosOf } from "./scenario.ts";
import { beats, check, type Trial } from "./trials.ts";
import { DRYING, errorWarnings } from "./warnings.ts";

export interface CoarseSimulationOptions extends BlockOptions, RunOptions {
  /** The default, `global`, fits the simulation. Any other gives its own conductivities, and conductances are summed. */
  readonly method?: UpscaleMethod;
  /** Whether to run the coarse files against the fine simulation. The default is true. */
  readonly check?: boolean;
}

/** What is known of a coarse simulation, whether its files are written or not. */
export interface CoarseSimulation {
  /** `geometric` in place of `global` if the check found that better than the fit. */
  readonly method: UpscaleMethod;
  /** Columns, rows, layers. */
  readonly cells: Triple<number>;
  readonly edges: BlockEdges;
  /** Empty if the check was skipped. */
  readonly check: readonly PackageFlow[];
  readonly errors?: CheckedErrors;
  /** The same for geometric means of the conductivities and sums of the conductances, if that model runs. */
  readonly plainErrors?: CheckedErrors;
  /** The largest share in `errors`. */
  readonly checkError?: number;
  readonly warnings: readonly string[];
}

type WithFiles = CoarseSimulation & { readonly files: SimulationFiles };

/** The seeds of the other stresses that the fit sees, and of those that only the check does. */
const FIT_SEEDS = [1, 2, 3];
const CHECK_SEED = 4;
/** The most time steps that the fit sees of the simulation itself, and of each with other stresses. */
const OWN_STEPS = 6;
const OTHER_STEPS = 2;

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

async function run(space: Workspace, fine: Simulation, options: CoarseSimulationOptions): Promise<WithFiles> {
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
  const made = (chosen: Fitted) => ({
    cells: grid.dis.cells,
    edges,
    files: formatSimulation(coarsener.coarsen(fine, chosen), PACKAGES),
  });
  if (own.steps.some(({ hasDryCells }) => hasDryCells)) space.task.warn(DRYING);
  if (options.check === false) return { method, ...made(fitted), check: [], warnings: space.task.warnings };

  const other = await otherTrial(space, fine, grid, CHECK_SEED);
  const trials = other ? [own, other] : [own];
  const asked = await check(space, coarsener, trials, fitted, method === "global");
  // What the plain model warns of is no concern of the user's, unless it is the one that is written.
  const askedWarnings = space.task.warnings;
  const plain = await check(space, coarsener, trials, { ...start, k: geometric }, false);
  const fallsBack = method === "global" && beats(plain, asked);
  const kept = fallsBack ? plain : asked;
  if (kept instanceof ComputationError) {
    throw new ComputationError(
      `The coarse simulation does not run, so it is not written. Take smaller blocks. ${kept.message}`,
    );
  }
  const warnings = fallsBack ? space.task.warnings : askedWarnings;
  if (fallsBack) {
    const fault = asked instanceof ComputationError ? "does not run" : `misses by ${percent(asked.worst)}`;
    warnings.push(
      `The fitted simulation ${fault}, so that of geometric means is written. It misses by ${percent(kept.worst)}.`,
    );
  }
  if (kept.dries && !warnings.includes(DRYING)) warnings.push(DRYING);
  return {
    method: fallsBack ? "geometric" : method,
    ...made(kept.fitted),
    check: kept.flows,
    errors: kept.errors,
    plainErrors: plain instanceof ComputationError ? undefined : plain.errors,
    checkError: kept.worst,
    warnings: [...warnings, ...errorWarnings(kept.errors, dis.lengthUnit)],
  };
}

/** Throws an InputError unless the grid is DIS, and a ComputationError if either simulation does not run. */
export function upscaleSimulation(fine: Simulation, options: CoarseSimulationOptions): Promise<WithFiles> {
  return withWorkspace(options, (space) => run(space, fine, options));
}
