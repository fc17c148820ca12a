// Whole processes, from start to exit.

import { generateField } from "../../geostat/index.ts";
import { writeModel } from "../../src/node/index.ts";
import {
  execute,
  faster,
  MAIN,
  medians,
  megabytes,
  permea,
  type Row,
  RUNS,
  scratchPath,
  seconds,
  spe10,
} from "../harness.ts";
import { spe10File, timeJob } from "./dome.ts";
import { fastestHypre } from "./hypre.ts";

export async function* opm(): AsyncIterable<Row> {
  const path = await spe10File("box");
  // It takes minutes, so it runs once.
  const theirs = execute("upscale_perm", ["-bc", "f", path]).seconds;
  const [mixed, memory, bounds] = medians(() => {
    const { seconds, peakBytes } = permea("effective", path, "--method", "flow", "--scheme", "mixed");
    return [seconds, peakBytes, permea("effective", path).seconds];
  });
  const row = faster("`effective --method flow --scheme mixed` on the SPE10 GRDECL", mixed, "OPM", theirs, 30);
  yield {
    ...row,
    measured: `${row.measured}; ${megabytes(memory)}`,
    target: `${row.target}, in 1 GiB`,
    met: row.met && memory <= 2 ** 30,
  };
  yield faster("`effective` with its default bounds, likewise", bounds, "OPM", theirs, 10);
}

export async function* upscaling(): AsyncIterable<Row> {
  const { best, solve } = fastestHypre(await spe10(), 1);
  const path = await spe10File("box");
  for (const method of ["multigrid", "flow"] as const) {
    const [mine, theirs] = medians(() => [timeJob(path, method)[0], solve(1).seconds]);
    yield faster(
      `SPE10 to 12×44×17 by \`${method}\`, unchecked, without reading`,
      mine,
      `one hypre ${best} solve`,
      theirs,
      1,
    );
  }
  const [mine, peak, theirs] = medians(() => [...timeJob(path, "upscale"), solve(1).seconds]);
  yield {
    work: "The same by default, with its check",
    measured: `${(mine / theirs).toPrecision(3)} of hypre's solves: ${seconds(mine)}, ${megabytes(peak)}; one solve ${seconds(theirs)}`,
    target: "10 solves, 1.5 GiB",
    met: mine <= 10 * theirs && peak <= 1.5 * 2 ** 30,
  };
}

export async function* startUp(): AsyncIterable<Row> {
  const path = scratchPath("small.npy");
  await writeModel(path, (await generateField({ cells: [64, 64], lengthScale: 8, logVariance: 4, seed: 1 })).model);
  // Reading extra certificates would slow every Node process alike, and flatter the ratios.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  const commands = [
    ["-e", ""],
    [MAIN, "--help"],
    [MAIN, "effective", path],
  ];
  const [empty, ...times] = medians(
    () => commands.map((args) => execute(process.execPath, args, { env }).seconds),
    4 * RUNS + 1,
  );
  for (const [n, [work, limit]] of (
    [
      ["`permea --help`", 4],
      ["`effective` on a 64² field", 8],
    ] as const
  ).entries()) {
    yield {
      work: `${work}, time over an empty Node process's`,
      measured: `${(times[n] / empty).toFixed(1)}×: ${seconds(times[n])}, Node ${seconds(empty)}`,
      target: `at most ${limit}×`,
      met: times[n] <= limit * empty,
    };
  }
}
