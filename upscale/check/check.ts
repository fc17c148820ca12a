// Holds a coarse model against the fine one: flows between sides and between wells, volumes and compartments.
import type { Workspace } from "../../src/kernels/workspace.ts";
import { singleCells } from "../../src/mesh/blocks.ts";
import { AXES, type Axis } from "../../src/model/grid.ts";
import type { Model } from "../../src/model/model.ts";
import type { FineRock } from "../network/fine-rock.ts";
import { RockNetwork } from "../network/rock-network.ts";
import { AXIS_FLOWS, columnFlows, cornerFlows, type TrialFlow, trialRate } from "../network/trial-flows.ts";
import { type DrawnPair, drawPairs } from "./drawn-wells.ts";
import { checkWells, rankedPairs, rateError, type WellCheck } from "./well-check.ts";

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

/** The coarse models to check, as bulk rock. */
export interface Products {
  readonly model: Model;
  readonly withTransmissibilities?: Model;
  readonly fittedAxes?: readonly Axis[];
}

export interface Checked {
  /** The flows between sides, corners and columns of blocks, then three of the drawn pairs of wells. */
  readonly check: readonly FlowCheck[];
  /** Absent if the model has no room for two wells. */
  readonly wellCheck?: WellCheck;
  /**
   * The 90th percentile of the drawn wells' errors, on the transmissibilities with fitted indices if there are any. With
   * no wells, the largest error of the other flows.
   */
  readonly checkError: number;
}

export const DRAWN_FLOWS = ["median", "90th percentile", "worst"].map((rank) => `drawn wells, ${rank}`);

export class Checker {
  private drawn?: readonly DrawnPair[];

  constructor(
    private readonly space: Workspace,
    private readonly fine: FineRock,
  ) {}

  /** Whether a flow says something of the rock. One between sides does not, where the outline hardly reaches them. */
  isTelling({ flow }: FlowCheck): boolean {
    const axis = AXES.find((candidate) => AXIS_FLOWS[candidate].name === flow);
    return axis === undefined || this.fine.spans(axis);
  }

  private coarseRates(flows: readonly TrialFlow[], model: Model): Promise<number[]> {
    return this.space.scope(async (scratch) => {
      const network = RockNetwork.of(scratch, model);
      const rates: number[] = [];
      for (const flow of flows) {
        rates.push(await trialRate(scratch, network, flow.setUp(model, singleCells(model.grid)), { settling: 1e-10 }));
      }
      return rates;
    });
  }

  /** Beyond the three between sides, a flow that neither model carries is left out. */
  private async blockFlows({ model, withTransmissibilities, fittedAxes = [] }: Products): Promise<FlowCheck[]> {
    const { fine } = this;
    const { blocks } = fine;
    const spanned = AXES.every((axis) => blocks[axis].length <= 3 || fine.spans(axis));
    const flows = [...AXIS_FLOWS, ...(spanned ? cornerFlows(blocks) : []), ...columnFlows(blocks)];
    const coarse = await this.coarseRates(flows, model);
    const other = withTransmissibilities && (await this.coarseRates(flows, withTransmissibilities));
    const checks: FlowCheck[] = [];
    for (const [n, flow] of flows.entries()) {
      const { rate } = await fine.flow(flow);
      if (n >= AXES.length && rate === 0 && coarse[n] === 0) continue;
      const rates = { fine: rate, coarse: coarse[n], ...(other && { withTransmissibilities: other[n] }) };
      checks.push({ flow: flow.name, ...rates, fitted: fittedAxes.some((axis) => axis === n) });
    }
    return checks;
  }

  async run(products: Products): Promise<Checked> {
    const { space, fine } = this;
    const flows = await this.blockFlows(products);
    this.drawn ??= await drawPairs(space, fine);
    const wellCheck = await checkWells(space, fine, this.drawn, products.model, products.withTransmissibilities);
    if (!wellCheck) {
      const errors = flows
        .filter((flow) => this.isTelling(flow))
        .map((flow) => rateError(flow.withTransmissibilities ?? flow.coarse, flow.fine));
      return { check: flows, checkError: Math.max(0, ...errors) };
    }
    const drawn = rankedPairs(wellCheck.pairs, "coarse").map(({ wells, withIndices, ...rates }, n) => ({
      flow: DRAWN_FLOWS[n],
      ...rates,
      fitted: false,
    }));
    return {
      check: [...flows, ...drawn],
      wellCheck,
      checkError: (wellCheck.withIndices ?? wellCheck.coarse).percentile90,
    };
  }
}
