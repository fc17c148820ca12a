import { type Workspace, withWorkspace } from "../src/kernels/workspace.ts";
import { blockCounts } from "../src/mesh/blocks.ts";
import { isPlainBox } from "../src/mesh/kinds.ts";
import { InputError } from "../src/model/errors.ts";
import { product, type Triple } from "../src/model/grid.ts";
import type { Model } from "../src/model/model.ts";
import type { RunOptions } from "../src/model/task.ts";
import { stopwatch } from "../src/solve/operator.ts";
import { type Checked, Checker, DRAWN_FLOWS } from "./check/check.ts";
import { POOR_ERROR } from "./check/verdict.ts";
import { checkCompareOptions } from "./check-options.ts";
import { type BlockEdges, type BlockOptions, edgesOf } from "./coarse/block-options.ts";
import { Coarsening } from "./coarse/coarsening.ts";
import { propertyRules } from "./coarse/properties.ts";
import { chooseBlocks } from "./edges/choose.ts";
import { METHODS, type Method } from "./methods/table.ts";
import type { Upscaler } from "./methods/upscaler.ts";
import { FineRock } from "./network/fine-rock.ts";
import { AXIS_FLOWS } from "./network/trial-flows.ts";
import { coarsen, type UpscaleMethod } from "./upscale.ts";

export interface CompareOptions extends BlockOptions, RunOptions {
  /** The default is every method that takes the model's grid. */
  readonly methods?: readonly UpscaleMethod[];
  /** Several coarse grids, in place of one. */
  readonly sizes?: readonly BlockOptions[];
  /** Whether `global` is judged with its fitted transmissibilities and well indices. */
  readonly transmissibilities?: boolean;
  /** A size passes if the `checkError` of some method is at most this. The default is 0.25. */
  readonly maxError?: number;
}

export interface RankedMethod extends Checked {
  readonly method: UpscaleMethod;
  /** To make the coarse model, without its check. */
  readonly seconds: number;
  /**
   * The mean of |coarse - fine| / max(coarse, fine) over the flows that no method is fitted to. On a coarse grid too small
   * to have any, it is over the flows between the sides.
   */
  readonly error: number;
  /** The same, but null on such a grid. */
  readonly unfittedError: number | null;
}

export interface ComparedSize {
  readonly cells: Triple<number>;
  readonly edges: BlockEdges;
  /** Best first, by `error`. */
  readonly methods: readonly RankedMethod[];
  /** The best method whose `checkError` is within `maxError`, or null. */
  readonly passing: UpscaleMethod | null;
}

export interface CompareResult {
  /** Those of the coarsest size that passes, or else of the finest. */
  readonly methods: readonly RankedMethod[];
  /** Coarsest first. */
  readonly sizes: readonly ComparedSize[];
  /** The block counts of the coarsest size that passes, or null. */
  readonly coarsest: Triple<number> | null;
  readonly maxError: number;
  readonly warnings: readonly string[];
}

const miss = (coarse: number, fine: number): number => Math.abs(coarse - fine) / Math.max(coarse, fine) || 0;
const mean = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

function errorsOf({ check, wellCheck }: Checked): Pick<RankedMethod, "error" | "unfittedError"> {
  const misses = check.map((flow) => miss(flow.withTransmissibilities ?? flow.coarse, flow.fine));
  const unfitted = [
    ...misses.filter((_, n) => n >= AXIS_FLOWS.length && !DRAWN_FLOWS.includes(check[n].flow)),
    ...(wellCheck?.pairs ?? []).map((pair) => miss(pair.withIndices ?? pair.coarse, pair.fine)),
  ];
  return unfitted.length > 0
    ? { error: mean(unfitted), unfittedError: mean(unfitted) }
    : { error: mean(misses), unfittedError: null };
}

function suitableMethods(model: Model): UpscaleMethod[] {
  const suitable = (Object.keys(METHODS) as Method[]).filter((name) => {
    const upscaler: Upscaler = METHODS[name];
    return (isPlainBox(model) || upscaler.anyGrid) && (upscaler.suits?.(model) ?? true);
  });
  return ["global", ...suitable];
}

async function compareAt(
  space: Workspace,
  model: Model,
  size: BlockOptions,
  options: CompareOptions,
): Promise<ComparedSize> {
  const { maxError = POOR_ERROR } = options;
  const blocks = await chooseBlocks(space, model, propertyRules(model), size);
  const plain = new Coarsening(space, model, blocks, {});
  const fine = new FineRock(space, plain.bulk, blocks);
  const checker = new Checker(space, fine);
  const methods: RankedMethod[] = [];
  for (const method of new Set(options.methods ?? suitableMethods(model))) {
    const clock = stopwatch();
    const transmissibilities = method === "global" && options.transmissibilities;
    const coarsening = transmissibilities ? new Coarsening(space, model, blocks, { transmissibilities }) : plain;
    const coarse = await coarsen(space, fine, coarsening, { method, transmissibilities });
    const seconds = clock();
    const checked = await checker.run(coarse);
    methods.push({ method, seconds, ...errorsOf(checked), ...checked });
  }
  methods.sort((a, b) => a.error - b.error);
  const passing = methods.find(({ checkError }) => checkError <= maxError)?.method ?? null;
  return { cells: blockCounts(blocks), edges: edgesOf(blocks), methods, passing };
}

/** Upscales one model by each method with its defaults, and ranks them by the flows that none of them is fitted to. */
export function compareMethods(model: Model, options: CompareOptions): Promise<CompareResult> {
  return withWorkspace(options, async (space) => {
    checkCompareOptions(space.task, options);
    const { sizes: asked = [options], maxError = POOR_ERROR } = options;
    if (asked.length === 0) throw new InputError("The list of sizes is empty. Give at least one coarse grid.");
    FineRock.requireRoom(space, model);
    const sizes: ComparedSize[] = [];
    for (const size of asked) sizes.push(await space.scope((scratch) => compareAt(scratch, model, size, options)));
    sizes.sort((a, b) => product(a.cells) - product(b.cells));
    const coarsest = sizes.find(({ passing }) => passing);
    const { methods } = coarsest ?? sizes[sizes.length - 1];
    return { methods, sizes, coarsest: coarsest?.cells ?? null, maxError, warnings: space.task.warnings };
  });
}
