import { transmissibilitiesOf } from "../src/discretize/transmissibility.ts";
import type { FineWell } from "../src/flow/darcy/two-point.ts";
import { type Workspace, withWorkspace } from "../src/kernels/workspace.ts";
import type { Triple } from "../src/model/grid.ts";
import type { Model } from "../src/model/model.ts";
import type { Terminal } from "../src/solve/circuit.ts";
import { type Checked, Checker, type FlowCheck, type Products } from "./check/check.ts";
import { checkGeology, type GeologyCheck, type GeologyOptions } from "./check/geology.ts";
import { checkSweep, type SweepCheck } from "./check/sweep.ts";
import { caseWarnings, flowWarnings } from "./check/verdict.ts";
import { checkUpscaleOptions } from "./check-options.ts";
import { type BlockEdges, type BlockOptions, edgesOf } from "./coarse/block-options.ts";
import { Coarsening, type CoarseningOptions } from "./coarse/coarsening.ts";
import { netMeans } from "./coarse/net-means.ts";
import { type PropertyRule, propertyRules } from "./coarse/properties.ts";
import { zoneWarnings } from "./coarse/zones.ts";
import { chooseBlocks } from "./edges/choose.ts";
import { type GlobalOptions, type GlobalResult, upscaleGlobally, type WellIndex } from "./global/global.ts";
import { type LocalOptions, type LocalResult, upscaleLocally } from "./local.ts";
import type { Method } from "./methods/table.ts";
import { FineRock } from "./network/fine-rock.ts";

export type UpscaleMethod = Method | "global";

export interface UpscaleOptions extends BlockOptions, LocalOptions, GlobalOptions, CoarseningOptions {
  /** The default is `global`. */
  readonly method?: UpscaleMethod;
  /** Whether to hold the coarse model against the fine one, which takes solves of that. The default is true. */
  readonly check?: boolean;
  /** The depth above which the check compares volumes. */
  readonly contact?: number;
  /** The `checkError` up to which the result has `passed`. */
  readonly maxError?: number;
}

export interface UpscaleResult extends LocalResult, Partial<Checked> {
  readonly method: UpscaleMethod;
  readonly cells: Triple<number>;
  readonly edges: BlockEdges;
  /** For each fine cell, the number of the block that it lies in, from 0. */
  readonly blockOf: Int32Array;
  /** How each of the further arrays was averaged. */
  readonly rules: readonly PropertyRule[];
  /** For each axis, the mean factor that matched the flow between its sides; 1 if that flow was not fitted. */
  readonly factors?: Triple<number>;
  /** `model` with the fitted transmissibilities as its `connections`, those between far blocks included. */
  readonly withTransmissibilities?: Model;
  /** Of those, for each axis, the one from each block to the next by index. */
  readonly transmissibilities?: Triple<Float64Array>;
  readonly wellIndices?: readonly WellIndex[];
  /** Empty if the check was skipped. */
  readonly check: readonly FlowCheck[];
  readonly geology?: GeologyCheck;
  /** The Lorenz coefficient and the first arrival of one flow, in the fine model and the coarse ones. */
  readonly sweep?: SweepCheck;
  /** With `maxError`: whether `checkError` is within it. */
  readonly passed?: boolean;
  readonly warnings: readonly string[];
}

type Coarsened = LocalResult & Products & Partial<GlobalResult>;

/** The coarse bulk rock alone, with no check. */
export async function coarsen(
  space: Workspace,
  fine: FineRock,
  coarsening: Coarsening,
  options: UpscaleOptions & { readonly wells?: readonly FineWell[] },
): Promise<Coarsened> {
  const { method = "global" } = options;
  const means = options.weight === "net" && netMeans(coarsening, method, options.exponent);
  if (means) return { model: means };
  const local = await upscaleLocally(space, coarsening, method === "global" ? "flow" : method, options);
  return method === "global" ? upscaleGlobally(space, fine, coarsening, local.model, options) : local;
}

type Verdict = Pick<UpscaleResult, "check" | "wellCheck" | "checkError" | "geology" | "sweep" | "passed">;

async function judge(
  space: Workspace,
  fine: FineRock,
  coarsening: Coarsening,
  coarse: Products,
  options: UpscaleOptions & GeologyOptions,
): Promise<Verdict> {
  const { method = "global", maxError } = options;
  const checker = new Checker(space, fine);
  const checked = await checker.run(coarse);
  space.task.warn(
    ...flowWarnings(
      checked,
      checked.check.filter((flow) => checker.isTelling(flow)),
      method,
    ),
  );
  const geology = checkGeology(space, fine, coarsening, coarse, options);
  const sweep = await checkSweep(space, fine, coarsening, coarse);
  return { ...checked, geology, sweep, ...(maxError !== undefined && { passed: checked.checkError <= maxError }) };
}

export interface Upscaled {
  readonly result: UpscaleResult;
  /** The given wells in the coarse model: their blocks, with a fitted index for each. */
  readonly wells: readonly Terminal[];
  /** With the method global: the block that stands for each cell in the flow, or NO_BLOCK. */
  readonly ownerOf?: Int32Array;
}

/** As `upscale`, within a computation. With the method global, `wells` are fitted like those of a case. */
export async function upscaleIn(
  space: Workspace,
  model: Model,
  options: UpscaleOptions & GeologyOptions,
  wells?: readonly FineWell[],
): Promise<Upscaled> {
  const { method = "global" } = options;
  const rules = propertyRules(model, options.rules);
  if (options.check !== false || method === "global" || options.blocks) FineRock.requireRoom(space, model);
  const blocks = await chooseBlocks(space, model, rules, options);
  space.task.warn(...zoneWarnings(model, rules, blocks));
  const coarsening = new Coarsening(space, model, blocks, options);
  const fine = new FineRock(space, coarsening.bulk, blocks);
  const made = await coarsen(space, fine, coarsening, { ...options, wells });
  const { fittedAxes, wells: fitted = [], withTransmissibilities: faces, ...coarse } = made;
  space.task.warn(...caseWarnings(coarse.wellIndices ?? [], Boolean(faces)));
  const verdict = options.check === false ? { check: [] } : await judge(space, fine, coarsening, made, options);
  const result = {
    ...coarse,
    model: coarsening.finish(coarse.model),
    lower: coarse.lower && coarsening.finish(coarse.lower),
    upper: coarse.upper && coarsening.finish(coarse.upper),
    withTransmissibilities: faces && coarsening.finish(faces),
    transmissibilities: faces && transmissibilitiesOf(space, faces),
    method,
    cells: coarse.model.grid.cells,
    edges: edgesOf(blocks),
    blockOf: coarsening.blockOf,
    rules,
    ...verdict,
    warnings: space.task.warnings,
  };
  return { result, wells: fitted, ownerOf: method === "global" ? fine.view.ownerOf : undefined };
}

/** A coarse model in the fine model's units, with the same pore volume. Rejects as effectivePermeability does. */
export function upscale(model: Model, asked: UpscaleOptions): Promise<UpscaleResult> {
  return withWorkspace(
    asked,
    async (space) => (await upscaleIn(space, model, checkUpscaleOptions(space.task, asked))).result,
  );
}
