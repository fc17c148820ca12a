// Whole commands, beside the same commands of another built copy of Permea, whose folder PERMEA_BASELINE names.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { generateField } from "../../geostat/index.ts";
import { writeModel } from "../../src/node/index.ts";
import { MAIN, medians, megabytes, permeaAt, type Row, Skip, scratchPath, seconds } from "../harness.ts";
import { writeAquifer } from "./aquifer.ts";

/** Medians of one build differ by up to this factor from run to run. */
const NOISE = 1.05;
/** Both copies must give the same rates to this share. */
const AGREEMENT = 1e-6;

function baselineMain(): string | undefined {
  const folder = process.env.PERMEA_BASELINE;
  if (!folder) return undefined;
  const main = join(folder, "dist", "bin", "main.js");
  if (!existsSync(main)) throw new Skip(`PERMEA_BASELINE names ${folder}, which has no dist/bin/main.js`);
  return main;
}

/** Time and peak memory of a command. `rateOf` picks a result that both copies must agree on. */
function measure<T>(work: string, args: readonly string[], rateOf: (result: T) => number): Row {
  const baseline = baselineMain();
  const [time, memory, rate, baseTime, baseMemory, baseRate] = medians(() =>
    (baseline ? [MAIN, baseline] : [MAIN]).flatMap((main) => {
      const run = permeaAt<T>(main, args);
      return [run.seconds, run.peakBytes, rateOf(run.result)];
    }),
  );
  const ours = `${seconds(time)}, ${megabytes(memory)}`;
  if (!baseline) return { work, measured: ours };
  if (!(Math.abs(rate / baseRate - 1) <= AGREEMENT)) {
    throw new Error(`${work}: the rate is ${rate}, but ${baseRate} in the baseline`);
  }
  const ratios = `${(time / baseTime).toFixed(2)}× the time, ${(memory / baseMemory).toFixed(2)}× the memory`;
  return {
    work,
    measured: `${ratios}: ${ours}; baseline ${seconds(baseTime)}, ${megabytes(baseMemory)}`,
    target: `at most ${NOISE}× of each`,
    met: time <= NOISE * baseTime && memory <= NOISE * baseMemory,
  };
}

export async function* boxes(): AsyncIterable<Row> {
  const path = scratchPath("log-normal.npy");
  const field = { cells: [60, 220, 85], cellSize: [20, 10, 2], lengthScale: [150, 80, 5], logVariance: 4, seed: 1 };
  await writeModel(path, (await generateField(field)).model);
  const model = [path, "--cell-size", "20x10x2", "--method", "flow"];
  yield measure<{ tensor: number[][] }>(
    "`effective --method flow` of a log-normal field of 60×220×85 cells",
    ["effective", ...model],
    ({ tensor }) => tensor[0][0],
  );
  yield measure<{ cells: number[] }>(
    "`upscale --method flow --no-check` of it to 12×44×17",
    ["upscale", ...model, "--coarse", "12x44x17", "--no-check", "-o", scratchPath("log-normal-coarse.npy")],
    ({ cells }) => cells[0],
  );
}

export async function* modflow(): AsyncIterable<Row> {
  const simulations = [
    ["confined", "a million cells, steady", { cells: [320, 320, 10], convertible: false, steps: 0 }],
    ["unconfined", "200,000 cells, 11 steps", { cells: [200, 200, 5], convertible: true, steps: 10 }],
  ] as const;
  for (const [name, size, options] of simulations) {
    const path = await writeAquifer(`modflow-${name}`, options);
    yield measure<{ budget: { in: number } }>(
      `\`flow\` on a MODFLOW simulation: ${name}, ${size}`,
      ["flow", path, "--out", scratchPath(`modflow-${name}-results`)],
      ({ budget }) => budget.in,
    );
  }
}
