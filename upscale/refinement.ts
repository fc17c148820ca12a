import { SCHEMES } from "../src/discretize/scheme-table.ts";
import { TooLargeError } from "../src/kernels/heap.ts";
import type { Workspace } from "../src/kernels/workspace.ts";
import { refinedCells, refineModel } from "../src/mesh/refine.ts";
import { product } from "../src/model/grid.ts";
import type { Model } from "../src/model/model.ts";
import { bracketWidth } from "./methods/bracket.ts";
import { METHODS, type Method, type MethodOptions } from "./methods/table.ts";
import { onAnyShape } from "./methods/uniform-rock.ts";
import type { Estimate, Settings, Upscaler } from "./methods/upscaler.ts";

function bytesFor(model: Model, factor: number, bytesPerCell: number): number {
  return bytesPerCell * product(refinedCells(model.grid.cells, factor));
}

async function atFactor(
  space: Workspace,
  upscaler: Upscaler,
  model: Model,
  settings: Settings,
  factor: number,
): Promise<Estimate> {
  // The least that any method needs, checked before the refined model is made.
  space.require(
    bytesFor(model, factor, 100),
    `refining ${model.grid.cells.join("x")} cells by ${factor}`,
    "Refine less.",
  );
  return {
    ...(await space.scope((scratch) => upscaler.estimate(scratch, refineModel(model, factor), settings))),
    refine: factor,
  };
}

/** Doubles the refinement until the bracket is narrow enough, or takes the last step that memory allows. */
async function untilAccurate(
  space: Workspace,
  model: Model,
  settings: Settings,
  first: number,
  accuracy: number,
): Promise<Estimate> {
  let factor = first;
  let best = await atFactor(space, METHODS.bounds, model, settings, factor);
  while ((bracketWidth(best, settings.axes) ?? 0) > accuracy && product(model.grid.cells) > 1) {
    let next = 2 * factor;
    while (next > factor && bytesFor(model, next, SCHEMES.mixed.bytesPerCell) > space.available) next--;
    if (next === factor) break;
    factor = next;
    try {
      const finer = await atFactor(space, METHODS.bounds, model, settings, factor);
      best = { ...finer, solves: [...(best.solves ?? []), ...(finer.solves ?? [])] };
    } catch (error) {
      if (error instanceof TooLargeError) break;
      throw error;
    }
  }
  return best;
}

/** The method, with the refinement that the options ask for. */
export function refinedUpscaler(method: Method, { refine = 1, accuracy }: MethodOptions): Upscaler {
  const upscaler = onAnyShape(METHODS[method]);
  if (accuracy === undefined && refine === 1) return upscaler;
  return {
    ...upscaler,
    estimateBlocks: undefined,
    estimate: (space, model, settings) =>
      accuracy === undefined
        ? atFactor(space, upscaler, model, settings, refine)
        : untilAccurate(space, model, settings, refine, accuracy),
  };
}
