import type { Workspace } from "../src/kernels/workspace.ts";
import { blockBox, blockCount } from "../src/mesh/blocks.ts";
import type { Model } from "../src/model/model.ts";
import { symmetricPart } from "../src/model/tensor.ts";
import { estimateEachBlock } from "./block-estimates.ts";
import type { Coarsening } from "./coarse/coarsening.ts";
import { openRim } from "./coarse/rim.ts";
import { storeTensor, type TensorField, tensorField } from "./coarse/tensor-field.ts";
import { openWedges } from "./coarse/wedges.ts";
import { Fallback } from "./fallback.ts";
import { bracketWidth, TOO_WIDE } from "./methods/bracket.ts";
import { refuseImpossible } from "./methods/refusals.ts";
import { type Method, type MethodOptions, settle } from "./methods/table.ts";
import type { Estimate, Settings } from "./methods/upscaler.ts";
import { accuracyReached, refinedUpscaler } from "./refinement.ts";
import { estimateWithSkin } from "./skin.ts";

export interface LocalOptions extends MethodOptions {
  /** For `flow`: solve each block with this many more cells around it. */
  readonly skin?: number;
}

export interface LocalResult {
  readonly model: Model;
  /** Each block's proven bounds, where the method gives them. Off-diagonal terms that are not proven are 0. */
  readonly lower?: Model;
  readonly upper?: Model;
  /** With `neumann`: each block's E of the term ∂xy E ∂xy p, in permeability times area, with x running fastest. */
  readonly fourthOrder?: readonly number[];
  /** How many blocks the method or its scheme could not take, and `flow` with `tpfa` took in its place. */
  readonly fallbacks?: number;
}

/** Upscales each block on its own. */
export async function upscaleLocally(
  space: Workspace,
  coarsening: Coarsening,
  method: Method,
  options: LocalOptions,
): Promise<LocalResult> {
  const { rock: fine, blocks } = coarsening;
  const { skin = 0, refine = 1, accuracy } = options;
  const settings = settle(space.task, fine, method, options);
  const fallback = new Fallback(space.task, fine, options);
  const upscaler = fallback.behind(refinedUpscaler(method, options));
  const total = blockCount(blocks);
  const fields: { tensor: TensorField; lower?: TensorField; upper?: TensorField } = { tensor: tensorField(blocks) };
  const bounded = { lower: 0, upper: 0 };
  const fourthOrder: number[] = [];
  let [wide, inaccurate] = [0, 0];
  const keep = (estimate: Estimate, block: number): void => {
    refuseImpossible(estimate.tensor, `In block ${block + 1} the method ${method}`);
    storeTensor(fields.tensor, block, symmetricPart(estimate.tensor));
    if (estimate.fourthOrder !== undefined) fourthOrder.push(estimate.fourthOrder);
    for (const name of ["lower", "upper"] as const) {
      const bound = estimate[name]?.map((value, n) => (n % 4 !== 0 && Number.isNaN(value) ? 0 : value));
      if (!bound || bound.some(Number.isNaN)) continue;
      if (estimate[name]?.some(Number.isNaN))
        space.task.warn(`Only the diagonal of each block's ${name} bound is proven.`);
      bounded[name]++;
      fields[name] ??= tensorField(blocks);
      storeTensor(fields[name], block, bound);
    }
    wide += Number((bracketWidth(estimate, settings.axes) ?? 0) > TOO_WIDE);
    if (accuracy !== undefined) inaccurate += Number(accuracyReached(estimate, settings.axes) > accuracy);
  };

  if (skin === 0) await estimateEachBlock(space, upscaler, fine, blocks, settings, keep);
  for (let block = 0; skin > 0 && block < total; block++) {
    const withSkin = (chosen: Settings): Promise<Estimate> =>
      estimateWithSkin(space, fine, blockBox(blocks, block), skin, refine, chosen);
    keep(await fallback.attempt(() => withSkin({ ...settings, loud: false }), withSkin), block);
    await space.task.advance("upscaling blocks", (block + 1) / total);
  }
  fallback.warn(total);
  if (method === "flow" && skin === 0) {
    const quiet = { ...settings, loud: false, block: true };
    await openRim(coarsening, fields.tensor, (part) =>
      space.scope((scratch) => upscaler.estimate(scratch, part, quiet)),
    );
  }
  openWedges(space, coarsening, fields.tensor);
  if (wide > 0) {
    space.task.warn(
      `In ${wide} of ${total} blocks the bracket is too wide to use: the bounds are more than a factor 4 apart.`,
    );
  }
  if (inaccurate > 0)
    space.task.warn(`In ${inaccurate} of ${total} blocks memory or time ended before an accuracy of ${accuracy}.`);
  const bound = (name: "lower" | "upper"): Model | undefined =>
    bounded[name] === total && fields[name] ? coarsening.model(fields[name]) : undefined;
  return {
    model: coarsening.model(fields.tensor),
    lower: bound("lower"),
    upper: bound("upper"),
    fallbacks: fallback.count,
    ...(fourthOrder.length > 0 && { fourthOrder }),
  };
}
