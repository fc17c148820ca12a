import type { Workspace } from "../../kernels/workspace.ts";
import type { Flood, Setting, WellFlows } from "./flood.ts";
import { type FloodNetwork, floodNetwork } from "./network.ts";
import { type PressureSolver, pressureSolver } from "./pressure-solver.ts";

export const MAX_SWEEPS = 20_000;
/** A smaller change is not carried on, so that errors within the tolerance cannot grow into a drift. */
const LEAST_TREND = 1e-3;

/**
 * Takes a flood through time. Each step solves for the pressure with the mobilities that it starts with, and then
 * moves the water implicitly along those fluxes.
 */
export class FloodStepper {
  readonly network: FloodNetwork;
  readonly solve: PressureSolver;
  /** The connection factors, which a fit changes. */
  readonly factors: Float64Array;
  /** How each saturation changed in the last step. */
  private readonly trend: Float64Array;

  /** `tolerance` is on the saturations. */
  constructor(
    readonly space: Workspace,
    readonly flood: Flood,
    readonly tolerance = 1e-5,
  ) {
    this.network = floodNetwork(space, flood);
    this.solve = pressureSolver(space, this.network, flood.rock.shape);
    this.factors = flood.connections.factor.slice();
    this.trend = new Float64Array(this.network.nodes);
    this.restart();
  }

  restart(): void {
    const { network, flood } = this;
    network.oldSaturation.fill(0).set(flood.rock.saturation);
    network.oldPressure.fill(0).set(flood.rock.pressure);
    for (const [n, cell] of flood.connections.cell.entries()) {
      network.oldPressure[network.cells + flood.connections.well[n]] = flood.rock.pressure[cell];
    }
    network.oldFlux.fill(0);
    this.trend.fill(0);
    this.assemble(1);
  }

  /** Makes the wells run so, with these shares of their connection factors. */
  setWells({ fixed, target, mixture, period }: Setting, shares: Float64Array): void {
    const { network, factors } = this;
    const { cells, faces } = network;
    const { connections, wells, rock, oil, water, periods } = this.flood;
    const { controls } = periods[period];
    network.fixed.fill(1, cells);
    for (let n = 0; n < factors.length; n++) {
      const well = connections.well[n];
      const gradient = oil.gradient + mixture[well] * (water.gradient - oil.gradient);
      network.transmissibility[faces + n] = controls[well] ? factors[n] * shares[n] : 0;
      network.head[faces + n] = gradient * (wells[well].depth - rock.depth[connections.cell[n]]);
      if (network.transmissibility[faces + n] > 0) network.fixed[cells + well] = fixed[well];
    }
    for (let well = 0; well < wells.length; well++) {
      network.target[well] = fixed[well] ? 0 : target[well];
      network.injected[well] = controls[well]?.injects ? 1 : 0;
    }
  }

  assemble(length: number): void {
    const { nodes, record } = this.network;
    this.space.runInChunks("floodAssemble", nodes, nodes, record, length);
  }

  async findPressure(setting: Setting, shares: Float64Array): Promise<void> {
    const { nodes, cells, record, pressure, oldPressure } = this.network;
    this.setWells(setting, shares);
    pressure.set(oldPressure);
    for (const [well, fixed] of setting.fixed.entries()) if (fixed) pressure[cells + well] = setting.target[well];
    this.assemble(setting.length);
    await this.solve();
    this.space.runInChunks("floodFluxes", nodes, nodes, record);
  }

  /**
   * Returns false if the saturations did not settle, which they do in a shorter step. Without a guess, they start from
   * going on as in the last step.
   */
  moveWater(length: number, guess?: Float64Array): boolean {
    const { nodes, record, saturation, oldSaturation } = this.network;
    if (guess) saturation.set(guess);
    else
      for (let node = 0; node < nodes; node++)
        saturation[node] = Math.max(0, Math.min(1, oldSaturation[node] + this.trend[node]));
    return this.space.runInChunks("floodTransport", nodes, nodes, record, length, this.tolerance, MAX_SWEEPS) > 0;
  }

  /** What the wells did, once the water has moved. */
  wellFlows({ period }: Setting): WellFlows {
    const { cells, produced, fraction, injected, pressure } = this.network;
    const { controls } = this.flood.periods[period];
    return {
      liquid: produced.slice(),
      water: produced.map((rate, well) => rate * (rate > 0 ? fraction[cells + well] : injected[well])),
      pressure: produced.map((_, well) => (controls[well] ? pressure[cells + well] : 0)),
    };
  }

  /** Makes the end of this step the start of the next. */
  accept(): void {
    const { network, trend } = this;
    for (let node = 0; node < trend.length; node++) {
      const change = network.saturation[node] - network.oldSaturation[node];
      trend[node] = Math.abs(change) > LEAST_TREND ? change : 0;
    }
    network.oldSaturation.set(network.saturation);
    network.oldPressure.set(network.pressure);
    network.oldFlux.set(network.flux);
  }
}
