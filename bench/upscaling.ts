import { generateField } from "../geostat/index.ts";
import { createModel, type Model, selectWindow } from "../src/index.ts";
import { effectivePermeability, type UpscaleResult, upscale } from "../upscale/index.ts";
import { type Row, spe10 } from "./harness.ts";

const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

/** How far the estimate on the model's own cells is from that on cells split fourfold, layer by layer. */
export async function* layers(): AsyncIterable<Row> {
  const model = await spe10();
  const errors: { name: string; error: number }[] = [];
  for (let k = 1; k <= 85; k++) {
    const layer = selectWindow(model, [
      [1, 60],
      [1, 220],
      [k, k],
    ]);
    const plain = await effectivePermeability(layer, { axes: ["x", "y"] });
    const refined = await effectivePermeability(layer, { axes: ["x", "y"], refine: 4, tolerance: 1e-6 });
    for (const axis of [0, 1]) {
      errors.push({
        name: `layer ${k} along ${"xy"[axis]}`,
        error: Math.abs(Number(plain.tensor[axis][axis]) / Number(refined.tensor[axis][axis]) - 1),
      });
    }
  }
  const within = errors.filter(({ error }) => error <= 0.02).length / errors.length;
  const worst = errors.reduce((a, b) => (b.error > a.error ? b : a));
  yield {
    work: "85 SPE10 layers, x and y: estimates within 2% of the fourfold-refined one",
    measured: `${percent(within)}; worst ${percent(worst.error)}, ${worst.name}`,
    target: "95%",
    met: within >= 0.95,
  };
}

async function* predictions(name: string, fine: Model, coarse: number[]): AsyncIterable<Row> {
  const sides = ({ check }: UpscaleResult): number[] => check.slice(0, 3).map((flow) => flow.coarse / flow.fine);
  const list = (result: UpscaleResult): string =>
    sides(result)
      .map((ratio) => ratio.toFixed(2))
      .join(", ");
  const wells = ({ wellCheck }: UpscaleResult): string =>
    [wellCheck?.coarse.median, wellCheck?.coarse.percentile90, wellCheck?.coarse.worst]
      .map((share) => percent(share ?? Number.NaN))
      .join(" / ");
  const [global, local] = [await upscale(fine, { coarse }), await upscale(fine, { coarse, method: "flow" })];
  yield {
    work: `${name}: coarse over fine rate along x, y, z (fitted)`,
    measured: `${list(global)}; by \`flow\` ${list(local)}`,
    target: "within 5%",
    met: sides(global).every((ratio) => Math.abs(ratio - 1) <= 0.05),
  };
  yield {
    work: `${name}: drawn wells, median / 90th / worst`,
    measured: `${wells(global)}; by \`flow\` ${wells(local)}`,
  };
}

/** The plain permeabilities. */
export async function* coarseModels(): AsyncIterable<Row> {
  const box = { cells: [60, 220, 85], cellSize: [20, 10, 2], seed: 1 };
  const { model: logNormal } = await generateField({ ...box, lengthScale: [150, 80, 5], logVariance: 4 });
  yield* predictions("Log-normal", logNormal, [12, 44, 17]);
  // The band around the zero contours of a smooth field is a connected net of winding channels.
  const { model: smooth } = await generateField({
    ...box,
    covariance: "gaussian",
    lengthScale: [100, 400, 6],
    logVariance: 1,
  });
  const xx = smooth.permeability.xx.map((k) => (Math.abs(Math.log(k)) < 0.3 ? 1000 : 1));
  yield* predictions(
    "Channelled",
    createModel({ grid: smooth.grid, permeability: { xx, zz: xx.map((k) => k / 10) } }),
    [12, 44, 17],
  );
  yield* predictions("SPE10", await spe10(), [12, 44, 17]);
}
