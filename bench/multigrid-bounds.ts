import { generateField } from "../geostat/index.ts";
import { blockBox, blockCount, evenBlocks } from "../src/mesh/blocks.ts";
import { crop } from "../src/mesh/window.ts";
import type { Model } from "../src/model/model.ts";
import { type EffectiveOptions, effectivePermeability } from "../upscale/index.ts";
import { median, type Row, RUNS, seconds, spe10 } from "./harness.ts";

async function timeOf(model: Model, options: EffectiveOptions): Promise<number> {
  const times: number[] = [];
  for (let run = 0; run < RUNS; run++) {
    const start = performance.now();
    await effectivePermeability(model, options);
    times.push((performance.now() - start) / 1000);
  }
  return median(times);
}

async function* speed(): AsyncIterable<Row> {
  const { model } = await generateField({ cells: [2048, 2048], lengthScale: [8, 8], logVariance: 4, seed: 1 });
  const fast = await timeOf(model, { method: "multigrid-bounds", boundary: "sealed" });
  const solved = await timeOf(model, { method: "bounds", boundary: "sealed" });
  yield {
    work: "multigrid-bounds beside bounds on 2048², log-variance 4, sealed",
    measured: `${seconds(fast)}, beside ${seconds(solved)}`,
    target: "5× faster",
    met: 5 * fast <= solved,
  };
}

async function* tightness(model: Model, size: number, boundary: "sealed" | "periodic"): AsyncIterable<Row> {
  const blocks = evenBlocks(
    model.grid,
    model.grid.cells.map((n) => n / size),
  );
  const factors: Record<string, number[][]> = { multigrid: [], upper: [], lower: [] };
  for (let block = 0; block < blockCount(blocks); block++) {
    const part = crop(model, blockBox(blocks, block));
    const { tensor: solved } = await effectivePermeability(part, { method: "flow", scheme: "galerkin", boundary });
    const { tensor: multigrid } = await effectivePermeability(part, { method: "multigrid", boundary });
    const { upper, lower } = await effectivePermeability(part, { method: "multigrid-bounds", boundary });
    for (const [name, k] of Object.entries({ multigrid, upper, lower })) {
      factors[name].push([0, 2].map((n) => (Number(k?.[n][n]) / Number(solved[n][n])) ** (name === "lower" ? -1 : 1)));
    }
  }
  for (const [n, component] of ["Kx", "Kz"].entries()) {
    const summaries = Object.entries(factors).map(([name, rows]) => {
      const values = rows.map((row) => row[n]);
      return `${name} ${median(values).toFixed(2)} (${Math.max(...values).toFixed(1)})`;
    });
    yield {
      work: `${component} of ${blockCount(blocks)} SPE10 blocks of ${size}³, ${boundary}: median (worst) factor from a trilinear solve`,
      measured: summaries.join(", "),
    };
  }
}

export async function* multigridBounds(): AsyncIterable<Row> {
  yield* speed();
  const window = crop(await spe10(), { from: [0, 0, 0], to: [24, 32, 80] });
  for (const size of [4, 8])
    for (const boundary of ["sealed", "periodic"] as const) yield* tightness(window, size, boundary);
}
