// Coarse simulations as MODFLOW 6 runs them, against the fine ones.
import { dirname, join } from "node:path";
import { type CoarseSimulationOptions, upscaleModflow } from "../../src/node/index.ts";
import { readModflow, runModflow } from "../../src/node/modflow.ts";
import { BlockGrid } from "../../upscale/modflow/block-grid.ts";
import { dataPath, type Row, Skip, scratchPath, seconds } from "../harness.ts";
import { writeAquifer } from "../speed/aquifer.ts";
import { hasMf6, mf6Failure, savedBudgets, savedHeads } from "./mf6.ts";
import { headDifference } from "./public.ts";

const TARGET = 0.02;

/** The errors of the last step: of block heads over their range, and of each package's rates over the total inflow. */
export async function coarseErrors(path: string, folder: string, options: CoarseSimulationOptions) {
  const start = performance.now();
  const made = await upscaleModflow(path, join(folder, "mfsim.nam"), options);
  const elapsed = (performance.now() - start) / 1000;
  const failure = mf6Failure(folder);
  if (failure) throw new Error(failure);
  const { dis } = (await readModflow(path)).simulation;
  if (dis.kind !== "DIS") throw new TypeError("A coarse simulation comes from DIS.");
  const { x, y, z } = made.edges;
  const fine = await runModflow(path, { threads: options.threads });
  const means = new BlockGrid(dis, [
    [0, ...x],
    [0, ...y],
    [0, ...z],
  ]).means((cell) => fine.head[cell]);
  const rates = Object.entries(savedBudgets(join(folder, "coarse.budget.csv")).at(-1) ?? {});
  const flows = fine.budget.terms.flatMap((term) =>
    (["in", "out"] as const).map((way) => {
      const own = rates.filter(([heading]) => heading.startsWith(term.name) && heading.endsWith(way.toUpperCase()));
      return Math.abs(own.reduce((sum, [, rate]) => sum + rate, 0) - term[way]) / fine.budget.in;
    }),
  );
  const heads = savedHeads(join(folder, "coarse.hds"));
  return { head: headDifference(heads[heads.length - 1], means), flow: Math.max(...flows), made, elapsed };
}

export async function* modflowCoarse(): AsyncIterable<Row> {
  if (!hasMf6()) throw new Skip("MODFLOW 6 is not installed");
  const cases: [string, () => Promise<string> | string, number[]][] = [
    ["Freyberg, 20×40", () => dataPath("mf6-freyberg/mfsim.nam"), [10, 20, 1]],
    [
      "Confined, steady, 80×80×4, log variance 2",
      () => writeAquifer("fine-1", { cells: [80, 80, 4], convertible: false, steps: 0, seed: 1 }),
      [20, 20, 2],
    ],
    [
      "Unconfined, transient, 96×64×3, log variance 4",
      () => writeAquifer("fine-2", { cells: [96, 64, 3], convertible: true, steps: 5, seed: 2, logVariance: 4 }),
      [24, 16, 3],
    ],
    [
      "NEWTON, steady, 120×120×3, log variance 3",
      () =>
        writeAquifer("fine-3", {
          cells: [120, 120, 3],
          convertible: true,
          newton: true,
          steps: 0,
          seed: 3,
          logVariance: 3,
        }),
      [24, 24, 1],
    ],
  ];
  const percent = (share = Number.NaN): string => `${(100 * share).toPrecision(2)}%`;
  for (const [name, write, coarse] of cases) {
    const path = await write();
    const folder = dirname(scratchPath("modflow-coarse/mfsim.nam"));
    const plain = await coarseErrors(path, folder, { coarse, method: "geometric", check: false });
    const { head, flow, made, elapsed } = await coarseErrors(path, folder, { coarse });
    const other = made.errors?.other;
    yield {
      work: `${name}, to ${coarse.join("×")}`,
      measured:
        `heads ${percent(head)}, flows ${percent(flow)}; geometric means ${percent(plain.head)}, ${percent(plain.flow)}; ` +
        `other stresses, by the check, ${percent(other?.head)}, ${percent(other?.flow)}; ${seconds(elapsed)}`,
      target: `each within ${percent(TARGET)}`,
      met: head <= TARGET && flow <= TARGET,
    };
  }
}
