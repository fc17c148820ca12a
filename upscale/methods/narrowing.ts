// The best bracket so far, while time, memory and the caller's patience last.
import { TooLargeError } from "../../src/kernels/heap.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import { AXIS_NAMES, type Axis } from "../../src/model/grid.ts";
import { tensorOf } from "../../src/model/tensor.ts";
import { type Bracket, bracketWidth, narrowest, widened } from "./bracket.ts";
import type { AxisSolve, Estimate, Limit, Settings } from "./upscaler.ts";

export interface Goal {
  readonly accuracy: number;
  /** On the clock of `performance.now()`. */
  readonly deadline: number;
  readonly finish?: AbortSignal;
}

class LimitReached extends Error {
  constructor(readonly limit: Limit) {
    super(`The limit of ${limit} was reached.`);
  }
}

/** Runs `work` for at most a share of the time that is left. Returns the limit that ended it, if one did. */
export async function withinLimits(
  space: Workspace,
  { deadline, finish }: Goal,
  share: number,
  work: (scratch: Workspace) => Promise<void>,
): Promise<Limit | undefined> {
  const start = performance.now();
  const end = start + share * (deadline - start);
  const check = (): void => {
    if (finish?.aborted) throw new LimitReached("request");
    if (performance.now() >= end) throw new LimitReached("time");
  };
  try {
    check();
    await space.task.checking(check, () => space.scope(work));
    return undefined;
  } catch (error) {
    if (error instanceof LimitReached) return error.limit;
    if (error instanceof TooLargeError) return "memory";
    throw error;
  }
}

export class Narrowing {
  readonly accuracy: number;
  private readonly firstWidth: number;

  constructor(
    private readonly space: Workspace,
    private readonly settings: Settings,
    private readonly goal: Goal,
    public bracket: Estimate & Bracket,
  ) {
    this.accuracy = goal.accuracy;
    this.firstWidth = this.width();
  }

  width(axes: readonly Axis[] = this.settings.axes): number {
    return bracketWidth(this.bracket, axes) ?? 0;
  }

  /**
   * Keeps any of these bounds that is nearer than the one in hand, and shows the bracket. They are given over some
   * axes and times the volume, and may be off by the share `error`.
   */
  async offerRows(
    axes: readonly Axis[],
    given: { readonly lower?: number[][]; readonly upper?: number[][] },
    volume: number,
    error: number,
    solves: readonly AxisSolve[],
  ): Promise<void> {
    const { bracket } = this;
    const [lower, upper] = (["lower", "upper"] as const).map((name) => {
      const entry = (i: number, j: number): number | undefined =>
        given[name]?.[axes.indexOf(i as Axis)]?.[axes.indexOf(j as Axis)];
      const found = tensorOf((i, j) => (entry(i, j) ?? 0) / volume);
      const safe = widened({ lower: found, upper: found }, error)[name];
      return safe.every(Number.isFinite)
        ? tensorOf((i, j) => (entry(i, j) === undefined ? bracket[name] : safe)[3 * i + j])
        : bracket[name];
    });
    this.bracket = {
      ...bracket,
      ...narrowest(bracket, { lower, upper }),
      solves: [...(bracket.solves ?? []), ...solves],
    };
    await this.show();
  }

  async show(): Promise<void> {
    if (!this.settings.loud) return;
    const widths = this.settings.axes.map((axis) => {
      const percent = Number((100 * this.width([axis])).toPrecision(2));
      return `K${AXIS_NAMES[axis].repeat(2)} ${Number(this.bracket.tensor[4 * axis].toPrecision(4))} ±${percent}%`;
    });
    const done = Math.log(this.width() / this.firstWidth) / Math.log(this.accuracy / this.firstWidth);
    await this.space.task.advance(`narrowing: ${widths.join(", ")}`, done || 0);
  }

  /** Runs `work` for each group of axes that share their conditions and are not yet accurate. The groups share the time. */
  async byGroups(
    flat: Axis | undefined,
    work: (scratch: Workspace, axes: readonly Axis[]) => Promise<void>,
  ): Promise<void> {
    // Along a flat axis or one with no through path, the bounds in hand are exact, and no flow is turned towards it.
    const open = this.settings.axes.filter((axis) => axis !== flat && this.bracket.upper[4 * axis] > 0);
    const groups = this.settings.boundary === "sealed" ? open.map((axis) => [axis]) : [open];
    const wide = groups.filter((axes) => this.width(axes) > this.accuracy);
    for (const [n, axes] of wide.entries()) await this.attempt(1 / (wide.length - n), (scratch) => work(scratch, axes));
  }

  /** Runs `work` for at most a share of the time that is left, and notes any limit that ends it. */
  async attempt(share: number, work: (scratch: Workspace) => Promise<void>): Promise<void> {
    const limit = await withinLimits(this.space, this.goal, share, work);
    if (limit) this.bracket = { ...this.bracket, limit };
  }
}
