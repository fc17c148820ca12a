// Bytes count each array that a kernel reads, and twice each that it changes, since writing a line first reads it.
import { twoPointNetwork } from "../../src/discretize/two-point-network.ts";
import { createGrid, createModel } from "../../src/index.ts";
import { withWorkspace } from "../../src/kernels/workspace.ts";
import { aggregationHierarchy } from "../../src/solve/multigrid/aggregation.ts";
import { stopwatch } from "../../src/solve/operator.ts";
import { cellConditions } from "../../upscale/methods/cell-problem.ts";
import { medians, type Row, RUNS } from "../harness.ts";

/** Far more than the caches hold. */
const SIDE = 220;

export async function* bandwidth(): AsyncIterable<Row> {
  yield* await withWorkspace({ threads: 2 }, (space): Row[] => {
    const model = createModel({ grid: createGrid({ cells: [SIDE, SIDE, SIDE] }), permeability: 1 });
    const { network } = twoPointNetwork(space, model, cellConditions(model.grid, "sealed", 0));
    const [level] = aggregationHierarchy(space, network).levels;
    const { size, halo } = level.operator;
    const [a, b, c, d] = [0, 1, 2, 3].map(() => space.f64(size, halo).fill(1));
    const coarse = space.f64(level.coarseLength, level.coarseHalo);
    const kernels: [string, number, () => unknown][] = [
      ["SIMD stream (the update of solution and residual)", 48, () => space.run("advance", size, a, d, 1e-3, b, c)],
      ["Seven-point product", 56, () => level.operator.apply(b, a)],
      ["Forward sweep with restriction", 64, () => level.descend(b, a, coarse)],
      ["Correction with backward sweep", 61, () => level.ascend(b, a, coarse)],
    ];
    const rate = ([, bytes, run]: (typeof kernels)[number]): number => {
      const clock = stopwatch();
      run();
      return (bytes * size) / clock() / 1e9;
    };
    const rates = medians(() => kernels.map(rate), 4 * RUNS + 1);
    return kernels.map(([work], n) => ({
      work: `${work}, two threads`,
      measured: `${rates[n].toFixed(0)} GB/s${n > 0 ? `, ${Math.round((100 * rates[n]) / rates[0])}% of the stream` : ""}`,
    }));
  });
}
