// A user's program, compiled and run against the installed package.
import { createGrid, createModel, type Model, type River, type RunOptions, solveFlow } from "permea";
import { generateField, type PatternOptions } from "permea/geostat";
import { createMatrix, type MultigridMethod, solveMatrix } from "permea/multigrid";
import { readModel, writeModel } from "permea/node";
import { effectivePermeability, upscale } from "permea/upscale";

function check(holds: boolean, what: string): void {
  if (!holds) throw new Error(`It is not so that ${what}.`);
}

// Node's types are not installed here: the package must not need them.
declare const process: {
  on(event: "worker", listener: (worker: { on(event: string, listener: () => void): void }) => void): void;
};
const workers = { online: 0, error: 0 };
process.on("worker", (worker) => {
  for (const event of ["online", "error"] as const) worker.on(event, () => workers[event]++);
});

const stages = new Set<string>();
const run: RunOptions = {
  threads: 2,
  signal: AbortSignal.timeout(60_000),
  onProgress: ({ stage }) => stages.add(stage),
};
const field = await generateField({ cells: [32, 32, 32], lengthScale: 4, logVariance: 1, unit: "mD", seed: 1, ...run });
const coarse = await upscale(field.model, { coarse: [4, 4, 4], ...run });
await writeModel("library.grdecl", coarse.model);
check(`${(await readModel("library.grdecl")).model.grid.cells}` === "4,4,4", "the coarse model is read back");
check(stages.size > 0, "progress is reported");

const layers: Model = createModel({ grid: createGrid({ cells: [1, 1, 2] }), permeability: Float64Array.of(1, 4) });
const { tensor } = await effectivePermeability(layers);
check(Math.abs(Number(tensor[2][2]) - 1.6) < 1e-6, "layers in series have their harmonic mean");

const pattern: PatternOptions = { type: "layers", permeability: [1, 4] };
const aquifer = await generateField({ cells: [4, 4], pattern, unit: "m/d", lengthUnit: "m" });
const river: River = { i: [1, 1], stage: 10, bottom: 0, conductance: 1 };
const { budget } = await solveFlow(aquifer.model, { rivers: [river], recharge: 0.5 });
check(Math.abs(budget.out - 8) < 1e-6, "a river drains all the recharge");

const method: MultigridMethod = { coarsening: "ruge-stuben", transfer: "classical", smoother: "gauss-seidel" };
const matrix = createMatrix(2, 2, (row, add) => add(row, 2));
const { solution } = await solveMatrix({ matrix }, Float64Array.of(2, 6), { method });
check(Math.abs(solution[1] - 3) < 1e-6, "a matrix of one's own is solved");

const stop = new AbortController();
const stopped = upscale(field.model, { coarse: [4, 4, 4], signal: stop.signal, onProgress: () => stop.abort() });
check((await stopped.catch((error) => error)) === stop.signal.reason, "an abort stops the work");
check(workers.online > 0 && workers.error === 0, "a second thread runs");

// @ts-expect-error If the declarations were not found, any method would pass.
export const unknownMethod: Parameters<typeof upscale>[1] = { method: "guess" };
