import type { Workspace } from "../src/kernels/workspace.ts";
import { withWorkspace } from "../src/kernels/workspace.ts";
import { type Blocks, edgesFromEnds, evenBlocks } from "../src/mesh/blocks.ts";
import { bulkRock } from "../src/mesh/bulk.ts";
import { InputError } from "../src/model/errors.ts";
import { AXIS_NAMES, type AxisName, type Grid, perAxis, type Triple } from "../src/model/grid.ts";
import type { Model } from "../src/model/model.ts";
import { FineFlows, type FlowCheck } from "./check/check.ts";
import { checkUpscaleOptions } from "./check-options.ts";
import { withNetToGross } from "./coarse-model.ts";
import { type GlobalOptions, type GlobalResult, upscaleGlobally } from "./global/global.ts";
import { type LocalOptions, type LocalResult, upscaleLocally } from "./local.ts";
import type { Method } from "./methods/table.ts";

export type UpscaleMethod = Method | "global";

export interface BlockOptions {
  /** Block counts; they need not divide the grid evenly. */
  readonly coarse?: readonly number[];
  /** Along any axis, the last cell of each block, counted from 1. Without `coarse`, other axes keep their cells. */
  readonly edges?: { readonly [A in AxisName]?: readonly number[] };
}

export interface UpscaleOptions extends BlockOptions, LocalOptions, GlobalOptions {
  /** The default is `global`. */
  readonly method?: UpscaleMethod;
  /** Whether to compare coarse with fine flow rates, which takes solves of the fine model. The default is true. */
  readonly check?: boolean;
}

export interface UpscaleResult
  extends LocalResult,
    Partial<Pick<GlobalResult, "factors" | "transmissibilities" | "wellIndices">> {
  readonly method: UpscaleMethod;
  readonly cells: Triple<number>;
  /** Empty if the check was skipped. */
  readonly check: readonly FlowCheck[];
  readonly warnings: readonly string[];
}

export function blocksOf(grid: Grid, { coarse, edges = {} }: BlockOptions): Blocks {
  if (!coarse && !Object.values(edges).some(Boolean))
    throw new InputError("Give the coarse cell counts, or block edges.");
  const even = evenBlocks(grid, coarse ?? grid.cells);
  return perAxis((axis) => {
    const ends = edges[AXIS_NAMES[axis]];
    const chosen = ends ? edgesFromEnds(grid, axis, ends) : even[axis];
    if ((coarse?.[axis] ?? chosen.length - 1) === chosen.length - 1) return chosen;
    throw new InputError(
      `The edges along ${AXIS_NAMES[axis]} make ${chosen.length - 1} blocks, but the coarse grid asks for ${coarse?.[axis]}.`,
    );
  });
}

/** The coarse model alone, with no check. */
export async function coarsen(
  space: Workspace,
  fine: FineFlows,
  method: UpscaleMethod,
  options: UpscaleOptions,
): Promise<LocalResult & Partial<GlobalResult>> {
  const local = await upscaleLocally(space, fine.model, fine.blocks, method === "global" ? "flow" : method, options);
  return method === "global" ? upscaleGlobally(space, fine, local.model, options) : local;
}

/** A coarse model in the fine model's units, with the same pore volume. Rejects as effectivePermeability does. */
export function upscale(model: Model, asked: UpscaleOptions): Promise<UpscaleResult> {
  return withWorkspace(asked, async (space) => {
    const options = checkUpscaleOptions(space.task, asked);
    const { method = "global" } = options;
    const fine = new FineFlows(space, bulkRock(model), blocksOf(model.grid, options));
    if (options.check !== false || method === "global") fine.requireRoom();
    const { multiplied, ...coarse } = await coarsen(space, fine, method, options);
    const check = options.check === false ? [] : await fine.check(coarse.model, method === "global", multiplied);
    const net = (bulk: Model): Model => withNetToGross(model, fine.blocks, bulk);
    const models = {
      model: net(coarse.model),
      lower: coarse.lower && net(coarse.lower),
      upper: coarse.upper && net(coarse.upper),
    };
    return { ...coarse, ...models, method, cells: coarse.model.grid.cells, check, warnings: space.task.warnings };
  });
}
