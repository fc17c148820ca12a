// SPE10 as a box, and the same rock draped over a dome and cut by a fault.
import { fileURLToPath } from "node:url";
import type { Model } from "../../src/index.ts";
import { cornerPointOf, withDepths } from "../../src/mesh/pillars.ts";
import { writeModel } from "../../src/node/index.ts";
import { medians, megabytes, permeaAt, type Row, scratchPath, seconds, spe10 } from "../harness.ts";
import type { Job } from "./timed-job.ts";

const TIMED_JOB = fileURLToPath(new URL("./timed-job.js", import.meta.url));
/** In feet. The throw grows along the fault, so cells meet parts of their neighbours. */
const RELIEF = 150;
const THROWS = [7, 31];

function draped(model: Model): Model {
  const [nx, ny] = model.grid.cells;
  const zcorn = cornerPointOf(model.grid).zcorn.map((depth, at) => {
    const [m, n] = [at % (2 * nx), Math.floor(at / (2 * nx)) % (2 * ny)];
    const [u, v] = [((m + 1) >> 1) / nx, ((n + 1) >> 1) / ny];
    // The fault runs obliquely in steps, through the middle of blocks as well as between them.
    const beyond = m >> 1 > 0.35 * nx + 0.08 * (n >> 1);
    const dome = RELIEF * (1 - Math.sin(Math.PI * u) * Math.sin(Math.PI * v));
    return Number((12_000 + depth + dome + (beyond ? THROWS[0] + v * (THROWS[1] - THROWS[0]) : 0)).toFixed(4));
  });
  return { ...model, grid: withDepths(model.grid, zcorn, false) };
}

export async function spe10File(shape: "box" | "dome"): Promise<string> {
  const path = scratchPath(`spe10-${shape}.grdecl`);
  const model = await spe10();
  await writeModel(path, shape === "dome" ? draped(model) : model);
  return path;
}

/** The seconds of a job without reading, and the peak bytes of its process with reading. */
export function timeJob(path: string, job: Job): number[] {
  const { result, peakBytes } = permeaAt<number>(TIMED_JOB, [path, job]);
  return [result, peakBytes];
}

const TARGETS = [
  ["effective", "`effective --method flow`", 2, 1.2],
  ["mixed", "`effective --method flow --scheme mixed`", 5, 2.5],
  ["upscale", "The default `upscale` to 12×44×17", 2, 1.5],
] as const;

export async function* dome(): AsyncIterable<Row> {
  const paths = [await spe10File("dome"), await spe10File("box")];
  for (const [job, work, factor, gibibytes] of TARGETS) {
    const [time, peak, boxTime, boxPeak] = medians(() => paths.flatMap((path) => timeJob(path, job)));
    yield {
      work: `${work}, domed and faulted`,
      measured: `${(time / boxTime).toFixed(2)}× the box's time: ${seconds(time)}, ${megabytes(peak)}; box ${seconds(boxTime)}, ${megabytes(boxPeak)}`,
      target: `at most ${factor}×, in ${gibibytes} GiB`,
      met: time <= factor * boxTime && peak <= gibibytes * 2 ** 30,
    };
  }
}
