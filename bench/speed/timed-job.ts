// node timed-job.js FILE JOB: reads a model, and prints the seconds of one job on it and the peak memory of the process.
import type { Model } from "../../src/index.ts";
import { lookUp } from "../../src/model/errors.ts";
import { readModel } from "../../src/node/index.ts";
import { stopwatch } from "../../src/solve/operator.ts";
import { effectivePermeability, upscale } from "../../upscale/index.ts";

const coarse = [12, 44, 17];

const JOBS = {
  effective: (model) => effectivePermeability(model, { method: "flow" }),
  mixed: (model) => effectivePermeability(model, { method: "flow", scheme: "mixed" }),
  upscale: (model) => upscale(model, { coarse }),
  multigrid: (model) => upscale(model, { coarse, method: "multigrid", check: false }),
  flow: (model) => upscale(model, { coarse, method: "flow", check: false }),
} satisfies Record<string, (model: Model) => Promise<unknown>>;

export type Job = keyof typeof JOBS;

const { model } = await readModel(process.argv[2]);
const clock = stopwatch();
await lookUp(JOBS, process.argv[3], "job")(model);
console.log(clock());
