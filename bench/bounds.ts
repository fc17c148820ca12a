// How soon --accuracy is reached on SPE10, beside the time of the first bracket.
import seedrandom from "seedrandom";
import { crop } from "../src/mesh/window.ts";
import { perAxis, product, type Triple } from "../src/model/grid.ts";
import type { Model } from "../src/model/model.ts";
import { type EffectiveOptions, type EffectiveResult, effectivePermeability } from "../upscale/index.ts";
import { dataPath, median, megabytes, permea, type Row, seconds, spe10 } from "./harness.ts";

async function timed(model: Model, options: EffectiveOptions): Promise<EffectiveResult & { time: number }> {
  const start = performance.now();
  return { ...(await effectivePermeability(model, options)), time: (performance.now() - start) / 1000 };
}

const percent = (width: number | null): string => `±${(100 * Number(width)).toPrecision(2)}%`;

export async function* windows(): AsyncIterable<Row> {
  const model = await spe10();
  const random = seedrandom("windows");
  const results = [];
  while (results.length < 20) {
    const size = perAxis(() => 6 + Math.floor(20 * random()));
    if (product(size) < 1000 || product(size) > 3000) continue;
    const from = perAxis((axis) => Math.floor((model.grid.cells[axis] - size[axis] + 1) * random()));
    const window = crop(model, { from, to: perAxis((axis) => from[axis] + size[axis]) });
    results.push(await timed(window, { accuracy: 0.02, timeLimit: 60 }));
  }
  const times = results.map(({ time }) => time);
  const widest = Math.max(...results.map(({ width }) => Number(width)));
  yield {
    work: "--accuracy 0.02 on all axes of 20 random SPE10 windows of 1,000 to 3,000 cells",
    measured: `median ${seconds(median(times))}, slowest ${seconds(Math.max(...times))}, widest ${percent(widest)}`,
    target: "each within 20 s",
    met: widest <= 0.02 && Math.max(...times) <= 20,
  };
}

/** From an independent NumPy computation, in mD. */
const LARGE_BRACKETS: Triple<readonly number[]> = [
  [90.0, 91.3],
  [141.4, 143.3],
  [0.1828, 0.1878],
];

export async function* largeWindow(): AsyncIterable<Row> {
  const window = crop(await spe10(), { from: [0, 0, 60], to: [30, 60, 80] });
  const firsts = [];
  for (let run = 0; run < 3; run++) firsts.push((await timed(window, {})).time);
  const first = median(firsts);
  for (const [accuracy, most] of [
    [0.05, 30],
    [0.02, 100],
  ]) {
    const { time, width, lower, upper } = await timed(window, { accuracy });
    const overlaps = LARGE_BRACKETS.every(
      ([low, high], n) => Number(lower?.[n][n]) <= high && Number(upper?.[n][n]) >= low,
    );
    yield {
      work: `--accuracy ${accuracy} on the SPE10 window 1:30,1:60,61:80`,
      measured: `${percent(width)} in ${seconds(time)}, ${(time / first).toPrecision(3)}× the first bracket's ${seconds(first)}`,
      target: `${most}×, overlapping the known brackets`,
      met: overlaps && Number(width) <= accuracy && time <= most * first,
    };
  }
}

export async function* wholeModel(): AsyncIterable<Row> {
  const model = [
    "effective",
    dataPath("spe10-model2/spe_perm.dat.gz"),
    "--cells",
    "60x220x85",
    "--cell-size",
    "20x10x2",
  ];
  const first = permea<EffectiveResult>(...model).seconds;
  const along = permea<EffectiveResult>(...model, "--axes", "x,y", "--accuracy", "0.05");
  const across = permea<EffectiveResult>(...model, "--axes", "z", "--accuracy", "0.1");
  const time = along.seconds + across.seconds;
  const peak = Math.max(along.peakBytes, across.peakBytes);
  yield {
    work: "All of SPE10 to ±5% along x and y, and ±10% along z",
    measured:
      `${percent(along.result.width)} and ${percent(across.result.width)} in ${seconds(time)}, ` +
      `${(time / first).toPrecision(3)}× the first bracket's ${seconds(first)}; ${megabytes(peak)}`,
    target: "20× and 4 GiB",
    met:
      Number(along.result.width) <= 0.05 && Number(across.result.width) <= 0.1 && time <= 20 * first && peak <= 2 ** 32,
  };
}
