// Flow rates of coarse models against the fine Galerkin one, on fields like those of MacLachlan (2004, section 4.4.2).
import { generateField } from "../geostat/index.ts";
import { createModel, type FlowProblem, type Model, solveFlow } from "../src/index.ts";
import { coarseGrid, evenBlocks, integrateBlocks } from "../src/mesh/blocks.ts";
import { median, type Row } from "./harness.ts";

const SIZE = 64;
const SEEDS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];
export const LEVELS = [1, 2, 3, 4];
const FIELDS = {
  mild: { lengthScale: [0.5, 0.1], angle: 0 },
  strong: { lengthScale: [0.8, 0.04], angle: 30 },
};
/** Each mean as a transform and its inverse. */
const MEANS: Record<string, readonly ((k: number) => number)[]> = {
  arithmetic: [(k) => k, (k) => k],
  harmonic: [(k) => 1 / k, (k) => 1 / k],
  geometric: [Math.log, Math.exp],
};

function meanModel({ grid, permeability }: Model, count: number, mean: string): Model {
  const [forward, back] = MEANS[mean];
  const blocks = evenBlocks(grid, [count, count]);
  const volumes = integrateBlocks(
    grid,
    blocks,
    permeability.xx.map(() => 1),
  );
  const means = integrateBlocks(grid, blocks, permeability.xx.map(forward)).map((sum, n) => back(sum / volumes[n]));
  return createModel({ grid: coarseGrid(grid, blocks), permeability: means });
}

/** For each of LEVELS, the relative error of each method's flow rate. */
export async function rateErrors(
  field: keyof typeof FIELDS,
  axis: "x" | "y",
  seed: number,
): Promise<Record<string, number>[]> {
  const cellSize = [1 / SIZE, 1 / SIZE];
  const { model } = await generateField({ cells: [SIZE, SIZE], cellSize, logVariance: 4, seed, ...FIELDS[field] });
  const boundaries = { [`${axis}min`]: { pressure: 1 }, [`${axis}max`]: { pressure: 0 } };
  const rate = async (rock: Model, problem: FlowProblem = { scheme: "galerkin" }): Promise<number> => {
    const { terms } = (await solveFlow(rock, { ...problem, boundaries })).budget;
    return terms.reduce((sum, term) => (term.name === `${axis}min` ? term.in - term.out : sum), 0);
  };
  const fine = await rate(model);
  const table: Record<string, number>[] = [];
  for (const levels of LEVELS) {
    const errors: Record<string, number> = {};
    for (const [name, smooth] of Object.entries({ multilevel: 0, smoothed: 1 })) {
      errors[name] = (await rate(model, { scheme: "multilevel", multilevel: { levels, smooth } })) / fine - 1;
    }
    for (const mean of Object.keys(MEANS))
      errors[mean] = (await rate(meanModel(model, SIZE >> levels, mean))) / fine - 1;
    table.push(errors);
  }
  return table;
}

export async function* multilevel(): AsyncIterable<Row> {
  const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
  for (const field of ["mild", "strong"] as const) {
    for (const axis of ["x", "y"] as const) {
      const tables: Record<string, number>[][] = [];
      for (const seed of SEEDS) tables.push(await rateErrors(field, axis, seed));
      for (const [n, levels] of LEVELS.entries()) {
        const sizes = (method: string): number[] => tables.map((table) => Math.abs(table[n][method]));
        const wins = (mean: string): number => sizes(mean).filter((size, at) => size <= sizes("multilevel")[at]).length;
        const describe = (method: string): string =>
          `${method} ${percent(median(sizes(method)))} (${percent(Math.max(...sizes(method)))})` +
          (method in MEANS && wins(method) > 0 ? `, better on ${wins(method)}` : "");
        yield {
          work: `${field} field, flow along ${axis}, ${SIZE >> levels}²: median (worst) error of ${SEEDS.length} seeds`,
          measured: Object.keys(tables[0][n]).map(describe).join("; "),
          target: "below the arithmetic and harmonic means on every seed",
          met: wins("arithmetic") + wins("harmonic") === 0,
        };
      }
    }
  }
}
