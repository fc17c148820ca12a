// The best bracket so far, while time, memory and the caller's patience last.
import { TooLargeError } from "../../src/kernels/heap.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import { AXIS_NAMES, type Axis } from "../../src/model/grid.ts";
import { type Bracket, bracketWidth, narrowest } from "./bracket.ts";
import type { Estimate, Limit, Settings } from "./upscaler.ts";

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

  /** Keeps any of these bounds that is nearer than the one in hand, and shows the bracket. */
  async offer(next: Partial<Estimate>): Promise<void> {
    const { bracket } = this;
    const solves = [...(bracket.solves ?? []), ...(next.solves ?? [])];
    this.bracket = { ...bracket, ...next, ...narrowest(bracket, { ...bracket, ...next }), solves };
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

  /** Runs `work` for at most a share of the time that is left, and notes any limit that ends it. */
  async attempt(share: number, work: (scratch: Workspace) => Promise<void>): Promise<void> {
    const limit = await withinLimits(this.space, this.goal, share, work);
    if (limit) this.bracket = { ...this.bracket, limit };
  }
}
