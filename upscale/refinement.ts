import { SCHEMES } from "../src/discretize/scheme-table.ts";
import type { Workspace } from "../src/kernels/workspace.ts";
import { asBox } from "../src/mesh/as-box.ts";
import { bulkRock } from "../src/mesh/bulk.ts";
import { isPlainBox } from "../src/mesh/kinds.ts";
import { refinedCells, refineModel } from "../src/mesh/refine.ts";
import { AXES, type Axis, product } from "../src/model/grid.ts";
import { isFullTensor, type Model } from "../src/model/model.ts";
import { enrichBounds, suitsEnrichment } from "./methods/adaptive-bounds.ts";
import { bracketWidth, hasBracket, narrowest, TOO_WIDE } from "./methods/bracket.ts";
import { MOST_PROVEN_CELLS } from "./methods/mesh-bounds.ts";
import { type Goal, Narrowing, withinLimits } from "./methods/narrowing.ts";
import { METHODS, type Method, type MethodOptions } from "./methods/table.ts";
import { refineLocally } from "./methods/tree-bounds.ts";
import { onAnyShape } from "./methods/uniform-rock.ts";
import type { Estimate, Settings, Upscaler } from "./methods/upscaler.ts";

/** Between sealed sides, a tensor that turns the flow towards an axis makes it vary there even in a single layer. */
function turnedAxes({ permeability: { xy, xz, yz } }: Model, { boundary }: Settings): Axis[] {
  const terms = [
    [xy, xz],
    [xy, yz],
    [xz, yz],
  ];
  return boundary === "sealed" ? AXES.filter((axis) => terms[axis].some((k) => k?.some((value) => value !== 0))) : [];
}

function bytesFor(model: Model, settings: Settings, factor: number, bytesPerCell: number): number {
  return bytesPerCell * product(refinedCells(model.grid.cells, factor, turnedAxes(model, settings)));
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
    bytesFor(model, settings, factor, scheme ? SCHEMES[scheme].bytesPerCell : 100),
    `refining ${model.grid.cells.join("x")} cells by ${factor}`,
    "Refine less.",
  );
  const refined = bulkRock(refineModel(model, factor, turnedAxes(model, settings)));
  return { ...(await space.scope((scratch) => upscaler.estimate(scratch, refined, settings))), refine: factor };
}

/** The finer estimate, with any bound of the coarser one that is nearer. Only in a plain box are both for the same rock. */
function keepingBest(model: Model, coarser: Estimate, finer: Estimate): Estimate {
  const solves = [...(coarser.solves ?? []), ...(finer.solves ?? [])];
  const comparable = isPlainBox(model) && hasBracket(coarser) && hasBracket(finer) && !finer.lower.some(Number.isNaN);
  return { ...finer, ...(comparable && narrowest(coarser, finer)), solves };
}

/** Round-off takes a flux out of the range of a singular tensor, and so can cost smaller cells their lower bound. */
async function refinedOnce(
  space: Workspace,
  upscaler: Upscaler,
  model: Model,
  settings: Settings,
  factor: number,
): Promise<Estimate> {
  const fine = await atFactor(space, upscaler, model, settings, factor);
  const lost = factor > 1 && isFullTensor(model.permeability) && (bracketWidth(fine, settings.axes) ?? 0) > TOO_WIDE;
  return lost ? keepingBest(model, await atFactor(space, upscaler, model, settings, 1), fine) : fine;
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

/** The next factor: twice the last, or the most that memory allows. */
function nextFactor(space: Workspace, model: Model, settings: Settings, factor: number, proven: boolean): number {
  const { bytesPerCell } = (!isPlainBox(model) && SCHEMES.mixed.onMesh) || SCHEMES.mixed;
  const room = Math.min(space.available, proven && !isPlainBox(model) ? MOST_PROVEN_CELLS * bytesPerCell : Infinity);
  let next = 2 * factor;
  while (next > factor && bytesFor(model, settings, next, bytesPerCell) > room) next--;
  return next;
}

/** The estimate of the cells split by `factor`, with its bounds narrowed by functions within those cells, or by splitting some of them. */
async function enriched(
  space: Workspace,
  model: Model,
  settings: Settings,
  goal: Goal,
  estimate: Estimate,
): Promise<Estimate> {
  if (!hasBracket(estimate)) return estimate;
  const narrowing = new Narrowing(space, settings, goal, estimate);
  await narrowing.show();
  if (narrowing.width() <= goal.accuracy || !isPlainBox(model)) return estimate;
  await narrowing.attempt(1, (scratch) => {
    const rock = refineModel(model, estimate.refine ?? 1, turnedAxes(model, settings));
    return suitsEnrichment(rock)
      ? enrichBounds(scratch, rock, settings, narrowing)
      : refineLocally(rock, settings, narrowing);
  });
  return narrowing.bracket;
}

/** Enriches the cells, and doubles the refinement whenever that is not enough, until a limit is reached. */
async function untilAccurate(
  space: Workspace,
  upscaler: Upscaler,
  model: Model,
  settings: Settings,
  first: number,
  goal: Goal,
): Promise<Estimate> {
  let best = await refinedOnce(space, upscaler, model, settings, first);
  if (bytesFor(model, settings, 2, 1) === 1) return { ...best, change: 0 };
  best = await enriched(space, model, settings, goal, best);
  for (let factor = first; !best.limit && accuracyReached(best, settings.axes) > goal.accuracy; ) {
    const next = nextFactor(space, model, settings, factor, hasBracket(best));
    const refine = async (scratch: Workspace): Promise<void> => {
      // The progress line keeps showing the bracket, if there is one.
      const finer = await atFactor(
        scratch,
        upscaler,
        model,
        { ...settings, loud: settings.loud && !hasBracket(best) },
        next,
      );
      best = { ...keepingBest(model, best, finer), change: changeBetween(best, finer, settings.axes, next / factor) };
    };
    const limit = next === factor ? "memory" : await withinLimits(space, goal, 1, refine);
    best = limit ? { ...best, limit } : await enriched(space, model, settings, goal, best);
    factor = next;
  }
  if (!hasBracket(best)) {
    space.task.warn("With no bounds, the accuracy is judged by how much the last refinement changed the tensor.");
  }
  return best;
}

/** The method, with the refinement that the options ask for. A time limit counts from this call, for all its estimates. */
export function refinedUpscaler(method: Method, options: MethodOptions & Pick<Goal, "finish">): Upscaler {
  const { refine = 1, accuracy, timeLimit = Infinity, finish } = options;
  const upscaler = onAnyShape(METHODS[method]);
  const deadline = performance.now() + 1000 * timeLimit;
  const estimate: Upscaler["estimate"] = (space, given, settings) => {
    // Corner points that make a box get the box's bounds, which are narrower and can be enriched.
    const model = method === "bounds" ? { ...given, grid: asBox(given.grid) } : given;
    if (accuracy !== undefined)
      return untilAccurate(space, upscaler, model, settings, refine, { accuracy, deadline, finish });
    return refine > 1
      ? refinedOnce(space, upscaler, model, settings, refine)
      : upscaler.estimate(space, model, settings);
  };
  if (accuracy !== undefined || refine > 1) return { ...upscaler, estimateBlocks: undefined, estimate };
  return method === "bounds" ? { ...upscaler, estimate } : upscaler;
}
