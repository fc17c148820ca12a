// Whether Permea gives MODFLOW 6's heads and inflows, on public simulations and on random ones.
import { join } from "node:path";
import { runModflow } from "../../src/node/index.ts";
import { dataPath, median, type Row, Skip, scratchPath } from "../harness.ts";
import { hasMf6, mf6Failure, savedBudgets, savedHeads } from "./mf6.ts";
import { type Difference, differenceFromPublished, headDifference, publicSimulations } from "./public.ts";
import { writeRandomSimulation } from "./random-simulation.ts";

const HEAD_TARGET = 1e-4;
const INFLOW_TARGET = 1e-3;
const SIMULATIONS = Number(process.env.PERMEA_SIMULATIONS ?? 200);

const agrees = ({ head, inflow }: Difference): boolean => head <= HEAD_TARGET && inflow <= INFLOW_TARGET;

function* rowsOf(work: string, differences: ReadonlyMap<string, Difference>): Iterable<Row> {
  const all = [...differences.values()];
  const spread = (values: number[]): string =>
    `median ${median(values).toExponential(1)}, worst ${Math.max(...values).toExponential(1)}`;
  const close = all.filter(agrees);
  yield {
    work,
    measured: `${close.length} of ${all.length} agree. Of those, heads: ${spread(close.map(({ head }) => head))}; inflow: ${spread(close.map(({ inflow }) => inflow))}`,
    target: `heads within ${HEAD_TARGET} of their range, inflow within ${INFLOW_TARGET}`,
    met: close.length === all.length,
  };
  for (const [name, difference] of differences) {
    if (!agrees(difference))
      yield {
        work: name,
        measured: `heads ${difference.head.toExponential(1)}, inflow ${difference.inflow.toExponential(1)}`,
      };
  }
}

export async function* modflowPublic(): AsyncIterable<Row> {
  const root = dataPath("mf6-features");
  const differences = new Map<string, Difference>();
  for (const [name, inflow] of publicSimulations(root))
    differences.set(name, await differenceFromPublished(root, name, inflow));
  yield* rowsOf("Public simulations, last step", differences);
}

/** The worst over all steps. MODFLOW must have run in the folder. */
export async function differenceFromMf6(folder: string): Promise<Difference> {
  const out = join(folder, "permea");
  const { history } = await runModflow(join(folder, "mfsim.nam"), { threads: 1, out, vtk: false });
  const ours = savedHeads(join(out, "flow.hds"));
  const heads = savedHeads(join(folder, "model.hds")).map((theirs, step) => headDifference(ours[step], theirs));
  const inflows = savedBudgets(join(folder, "model.csv")).map((row, step) =>
    Math.abs(history[step].budget.in / row.TOTAL_IN - 1),
  );
  return { head: Math.max(...heads), inflow: Math.max(...inflows) };
}

export async function* modflowRandom(): AsyncIterable<Row> {
  if (!hasMf6()) throw new Skip("MODFLOW 6 is not installed");
  const differences = new Map<string, Difference>();
  let unsettled = 0;
  for (let seed = Number(process.env.PERMEA_SEED ?? 1); differences.size < SIMULATIONS; seed++) {
    const folder = scratchPath("modflow-random");
    const description = `Seed ${seed}: ${writeRandomSimulation(folder, seed)}`;
    const failure = mf6Failure(folder);
    if (failure && !/convergence/i.test(failure)) throw new Error(`${description}\n${failure}`);
    if (failure) unsettled++;
    else {
      const difference = await differenceFromMf6(folder).catch((error: Error) => error);
      if (difference instanceof Error)
        differences.set(`${description}. ${difference.message}`, { head: Infinity, inflow: Infinity });
      else differences.set(description, difference);
    }
  }
  yield* rowsOf(`Random simulations, every step (${unsettled} more did not converge in MODFLOW)`, differences);
}
