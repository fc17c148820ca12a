import { SCHEMES } from "../src/discretize/scheme-table.ts";
import { TooLargeError } from "../src/kernels/heap.ts";
import type { Workspace } from "../src/kernels/workspace.ts";
import { bulkRock } from "../src/mesh/bulk.ts";
import { isPlainBox } from "../src/mesh/kinds.ts";
import { refinedCells, refineModel } from "../src/mesh/refine.ts";
import { type Axis, product } from "../src/model/grid.ts";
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
  // Checked before the refined model is made. `bounds` solves with `mixed`, and no method needs less than 100 bytes.
  const scheme = upscaler.takes.includes("accuracy") ? "mixed" : upscaler.takes.includes("scheme") && settings.scheme;
  space.require(
    bytesFor(model, factor, scheme ? SCHEMES[scheme].bytesPerCell : 100),
    `refining ${model.grid.cells.join("x")} cells by ${factor}`,
    "Refine less.",
  );
  return {
    ...(await space.scope((scratch) => upscaler.estimate(scratch, bulkRock(refineModel(model, factor)), settings))),
    refine: factor,
  };
}

/**
 * The largest |a - b| / (a + b) on the diagonal, for a doubling. A smaller step changes less for the same error, which
 * falls about as the cells' size, so it is scaled up to one.
 */
function changeBetween(coarser: Estimate, finer: Estimate, axes: readonly Axis[], step: number): number {
  const changes = axes.map((axis) => {
    const [a, b] = [coarser.tensor[4 * axis], finer.tensor[4 * axis]];
    return a === b ? 0 : Math.abs(a - b) / (a + b);
  });
  return Math.max(...changes) / (step - 1);
}

/** How near an estimate has come to an accuracy: its bracket's width, or else its last change. */
export function accuracyReached(estimate: Estimate, axes: readonly Axis[]): number {
  return bracketWidth(estimate, axes) ?? estimate.change ?? Infinity;
}

/** Doubles the refinement until the estimate is accurate enough, or takes the last step that memory allows. */
async function untilAccurate(
  space: Workspace,
  upscaler: Upscaler,
  model: Model,
  settings: Settings,
  first: number,
  accuracy: number,
): Promise<Estimate> {
  const { bytesPerCell } = (!isPlainBox(model) && SCHEMES.mixed.onMesh) || SCHEMES.mixed;
  let factor = first;
  let best = await atFactor(space, upscaler, model, settings, factor);
  if (product(model.grid.cells) === 1) return { ...best, change: 0 };
  while (accuracyReached(best, settings.axes) > accuracy) {
    let next = 2 * factor;
    while (next > factor && bytesFor(model, next, bytesPerCell) > space.available) next--;
    if (next === factor) break;
    try {
      const finer = await atFactor(space, upscaler, model, settings, next);
      const change = changeBetween(best, finer, settings.axes, next / factor);
      best = { ...finer, change, solves: [...(best.solves ?? []), ...(finer.solves ?? [])] };
    } catch (error) {
      if (error instanceof TooLargeError) break;
      throw error;
    }
    factor = next;
  }
  if (bracketWidth(best, settings.axes) === undefined) {
    space.task.warn("With no bounds, the accuracy is judged by how much the last refinement changed the tensor.");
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
        : untilAccurate(space, upscaler, model, settings, refine, accuracy),
  };
}
