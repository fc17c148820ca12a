import { UnsuitedError } from "../src/model/errors.ts";
import { AXES, position } from "../src/model/grid.ts";
import type { Model } from "../src/model/model.ts";
import type { Task } from "../src/model/task.ts";
import { type MethodOptions, settle } from "./methods/table.ts";
import type { Estimate, Settings, Upscaler } from "./methods/upscaler.ts";
import { refinedUpscaler } from "./refinement.ts";

/** A block has no use for the multipliers of its outer faces. Without any others it may be a plain box. */
function withoutIdleMultipliers(block: Model): Model {
  const { multipliers, ...rest } = block;
  const { cells } = block.grid;
  const idle = (axis: number): boolean =>
    multipliers?.[axis].every((value, cell) => value === 1 || position(cells, cell)[axis] === cells[axis] - 1) === true;
  return AXES.every(idle) ? rest : block;
}

/** Gives the blocks that a method or its scheme cannot take to `flow` with `tpfa`, which takes any, and counts them. */
export class Fallback {
  count = 0;
  private settings?: Settings;

  constructor(
    private readonly task: Task,
    private readonly fine: Model,
    private readonly options: MethodOptions,
  ) {}

  /** Runs `first`; if that refuses the block, `second` with the settings of `flow`, whose sides are sealed by default. */
  async attempt(
    first: () => Estimate | Promise<Estimate>,
    second: (settings: Settings) => Estimate | Promise<Estimate>,
  ): Promise<Estimate> {
    try {
      return await first();
    } catch (error) {
      if (!(error instanceof UnsuitedError)) throw error;
    }
    this.count++;
    this.settings ??= settle(this.task, this.fine, "flow", { ...this.options, scheme: "tpfa" });
    return second({ ...this.settings, loud: false, block: true });
  }

  /** The method for blocks, with this behind it. */
  behind(upscaler: Upscaler): Upscaler {
    const flow = refinedUpscaler("flow", { refine: this.options.refine });
    return {
      ...upscaler,
      estimate: (space, block, settings) =>
        this.attempt(
          () => upscaler.estimate(space, withoutIdleMultipliers(block), settings),
          (simpler) => flow.estimate(space, block, simpler),
        ),
    };
  }

  warn(blocks: number): void {
    if (!this.settings) return;
    this.task.warn(
      `${this.count} of ${blocks} blocks fell back to the method flow, with tpfa and ${this.settings.boundary} sides. ` +
        "They hold a fault, a multiplier or a shape of cell that the chosen method or scheme cannot take.",
    );
  }
}
