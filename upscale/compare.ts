import { withWorkspace } from "../src/kernels/workspace.ts";
import { bulkRock } from "../src/mesh/bulk.ts";
import { isPlainBox } from "../src/mesh/kinds.ts";
import type { Model } from "../src/model/model.ts";
import type { RunOptions } from "../src/model/task.ts";
import { stopwatch } from "../src/solve/operator.ts";
import { FineFlows, type FlowCheck } from "./check/check.ts";
import { checkCompareOptions } from "./check-options.ts";
import { METHODS, type Method } from "./methods/table.ts";
import type { Upscaler } from "./methods/upscaler.ts";
import { type BlockOptions, blocksOf, coarsen, type UpscaleMethod } from "./upscale.ts";

export interface CompareOptions extends BlockOptions, RunOptions {
  /** The default is every method that takes the model's grid. */
  readonly methods?: readonly UpscaleMethod[];
}

export interface RankedMethod {
  readonly method: UpscaleMethod;
  /** To make the coarse model, without its check. */
  readonly seconds: number;
  /** The mean of |coarse - fine| / max(coarse, fine) over all flows. */
  readonly error: number;
  /** The same over the flows that no method is fitted to; null if the coarse grid is too small to have any. */
  readonly unfittedError: number | null;
  readonly check: readonly FlowCheck[];
}

export interface CompareResult {
  /** Best first, by `error`. */
  readonly methods: readonly RankedMethod[];
  readonly warnings: readonly string[];
}

function meanError(checks: readonly FlowCheck[]): number {
  return (
    checks.reduce((sum, { fine, coarse }) => sum + (Math.abs(coarse - fine) / Math.max(coarse, fine) || 0), 0) /
    checks.length
  );
}

/** Upscales one model by each method with its defaults, and ranks them by how well they keep the fine flow rates. */
export function compareMethods(model: Model, options: CompareOptions): Promise<CompareResult> {
  return withWorkspace(options, async (space) => {
    checkCompareOptions(space.task, options);
    const fine = new FineFlows(space, bulkRock(model), blocksOf(model.grid, options));
    fine.requireRoom();
    const suitable = (Object.keys(METHODS) as Method[]).filter((name) => {
      const upscaler: Upscaler = METHODS[name];
      return (isPlainBox(model) || upscaler.anyGrid) && (upscaler.suits?.(model) ?? true);
    });
    const methods: RankedMethod[] = [];
    for (const method of new Set<UpscaleMethod>(options.methods ?? ["global", ...suitable])) {
      const clock = stopwatch();
      const coarse = await coarsen(space, fine, method, {});
      const seconds = clock();
      const check = await fine.check(coarse.model, method === "global");
      methods.push({
        method,
        seconds,
        error: meanError(check),
        unfittedError: check.length > 3 ? meanError(check.slice(3)) : null,
        check,
      });
    }
    return { methods: methods.sort((a, b) => a.error - b.error), warnings: space.task.warnings };
  });
}
