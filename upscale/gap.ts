// Where the uncertainty of the bounds lies.
import { withWorkspace } from "../src/kernels/workspace.ts";
import { asBox } from "../src/mesh/as-box.ts";
import { bulkRock } from "../src/mesh/bulk.ts";
import { bulkVolume } from "../src/mesh/volumes.ts";
import { AXIS_NAMES, type Axis, type AxisName, cellCount } from "../src/model/grid.ts";
import type { Model } from "../src/model/model.ts";
import type { RunOptions } from "../src/model/task.ts";
import { checkEffectiveOptions } from "./check-options.ts";
import type { EffectiveOptions } from "./effective.ts";
import { bounds } from "./methods/bounds.ts";
import { bracketWidth } from "./methods/bracket.ts";
import { settle } from "./methods/table.ts";

export interface GapOptions extends RunOptions, Pick<EffectiveOptions, "boundary" | "axes" | "tolerance"> {}

export interface GapResult {
  /** One for each axis that was asked for. */
  readonly flows: readonly {
    readonly axis: AxisName;
    /** Each cell's share of the gap. They add up to 1; all are 0 where the bounds meet, and NaN where one is missing. */
    readonly shares: Float64Array;
    /** The gap that the cells add up to, as a permeability over the model's volume; null where a bound is missing. */
    readonly gap: number | null;
  }[];
  readonly warnings: readonly string[];
}

/** A bracket narrower than this is round-off. */
const CLOSED = 1e-7;

/**
 * Each cell's share of the gap between the first bounds of `effectivePermeability`, on the cells as they are. It is
 * the cell's integral of the square of what the flux of the lower bound misses of Darcy's law for the upper one's pressure.
 */
export function gapShares(given: Model, asked: GapOptions = {}): Promise<GapResult> {
  return withWorkspace(asked, async (space) => {
    const model = bulkRock({ ...given, grid: asBox(given.grid) });
    const { boundary, axes, tolerance } = checkEffectiveOptions(space.task, asked);
    const settings = settle(space.task, model, "bounds", { boundary, axes, tolerance });
    const found = new Map<Axis, Float64Array>();
    const estimate = await bounds.estimate(space, model, {
      ...settings,
      onGaps: (axis, gaps) => found.set(axis, gaps),
    });
    const flows = settings.axes.map((axis) => {
      const width = bracketWidth(estimate, [axis]);
      const shares = new Float64Array(cellCount(model.grid));
      const gaps = Number(width) > CLOSED ? found.get(axis) : undefined;
      const total = gaps?.reduce((sum, gap) => sum + gap) ?? 0;
      if (width === undefined) return { axis: AXIS_NAMES[axis], shares: shares.fill(Number.NaN), gap: null };
      if (gaps && total > 0) shares.set(gaps.map((gap) => gap / total));
      return { axis: AXIS_NAMES[axis], shares, gap: total / bulkVolume(model.grid) };
    });
    return { flows, warnings: space.task.warnings };
  });
}
