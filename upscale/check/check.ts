import { tpfa } from "../../src/discretize/tpfa.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import { type Blocks, singleCells } from "../../src/mesh/blocks.ts";
import { cellCount } from "../../src/model/grid.ts";
import type { Model } from "../../src/model/model.ts";
import { AXIS_FLOWS, cornerFlows, type TrialFlow, wellFlows } from "./trial-flows.ts";
import { runTrial, type TrialRun } from "./trial-run.ts";

/** One flow through both models, with two-point fluxes, a pressure drop of 1 and a viscosity of 1. */
export interface FlowCheck {
  readonly flow: string;
  /** Flow rates, in the model's permeability unit times its length unit. */
  readonly fine: number;
  readonly coarse: number;
  /** The coarse rate with the upscaled transmissibilities, if those were asked for. */
  readonly withTransmissibilities?: number;
  /** Whether the coarse model was fitted to this flow, so that agreement proves nothing. */
  readonly fitted: boolean;
}

export function coarseRate(space: Workspace, flow: TrialFlow, model: Model): Promise<number> {
  return runTrial(space, flow.setUp(model, singleCells(model.grid)), undefined, (run) => run.energy);
}

/** The fine model's flows, each of which is solved once however many coarse models are held against it. */
export class FineFlows {
  private readonly rates = new Map<string, number>();

  constructor(
    private readonly space: Workspace,
    readonly model: Model,
    readonly blocks: Blocks,
  ) {}

  /** Refuses, before any other work, a model too large to solve whole. */
  requireRoom(): void {
    const { grid } = this.model;
    const remedy = "The check and the method global solve the whole model. Use a method such as flow, with no check.";
    this.space.require(tpfa.bytesPerCell * cellCount(grid), `a flow solve on ${grid.cells.join("x")} cells`, remedy);
  }

  run<T>(flow: TrialFlow, read: (run: TrialRun) => T): Promise<T> {
    return runTrial(this.space, flow.setUp(this.model, this.blocks), `fine flow: ${flow.name}`, (run) => {
      this.rates.set(flow.name, run.energy);
      return read(run);
    });
  }

  async rate(flow: TrialFlow): Promise<number> {
    return this.rates.get(flow.name) ?? this.run(flow, (run) => run.energy);
  }

  /** The axis flows, then those that no method is fitted to. Of the latter, one that neither model carries is left out. */
  async check(coarse: Model, fitted: boolean, multiplied?: Model): Promise<FlowCheck[]> {
    const checks: FlowCheck[] = [];
    for (const flow of [...AXIS_FLOWS, ...cornerFlows(this.blocks), ...wellFlows(this.blocks)]) {
      const along = AXIS_FLOWS.includes(flow);
      const rates = { fine: await this.rate(flow), coarse: await coarseRate(this.space, flow, coarse) };
      const extra = multiplied && { withTransmissibilities: await coarseRate(this.space, flow, multiplied) };
      if (along || rates.fine > 0 || rates.coarse > 0)
        checks.push({ flow: flow.name, ...rates, ...extra, fitted: fitted && along });
    }
    return checks;
  }
}
