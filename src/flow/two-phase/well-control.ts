// Which of its limits holds each well.
import { ComputationError } from "../../model/errors.ts";
import type { Flood, FloodControl, Setting } from "./flood.ts";
import type { FloodStepper } from "./stepper.ts";

/** The largest volume of the reservoir that a well may move in unit time, with this share of water. */
function rateLimit({ rates }: FloodControl, wet: number, { oil, water }: Flood): number {
  const surface = { ORAT: (1 - wet) / oil.volumeFactor, WRAT: wet / water.volumeFactor };
  const limit = (rate: number | undefined, share: number): number => {
    if (rate === 0) return 0;
    return rate === undefined || share <= 0 ? Infinity : rate / share;
  };
  return Math.min(
    limit(rates.ORAT, surface.ORAT),
    limit(rates.WRAT, surface.WRAT),
    limit(rates.LRAT, surface.ORAT + surface.WRAT),
    limit(rates.RESV, 1),
  );
}

/** `idle` is a well that its limit on pressure would make flow backwards. */
type Mode = "rate" | "pressure" | "idle";

const SLACK = 1e-6;
/** A surface rate may miss its limit by this share. */
const RATE_TOLERANCE = 2e-3;
const MAX_CORRECTIONS = 8;
const SWITCHES_TOGETHER = 6;

export class WellController {
  private readonly modes: Mode[];
  private period = -1;

  constructor(private readonly stepper: FloodStepper) {
    this.modes = stepper.flood.wells.map(() => "rate");
  }

  /** Takes one step, without accepting it. Returns how the wells ran, or nothing if the step is too long. */
  async step(period: number, length: number): Promise<Setting | undefined> {
    const { stepper } = this;
    const { flood, network } = stepper;
    const { controls } = flood.periods[period];
    const mixture = this.expectedMixture(period);
    const limitsNow = (): number[] =>
      controls.map((control, well) => (control ? rateLimit(control, mixture[well], flood) : 0));
    if (period !== this.period) this.modes.fill("rate");
    this.period = period;
    for (let pass = 1; ; pass++) {
      const limits = limitsNow();
      const setting = await this.settle({ period, length, mixture: mixture.slice() }, limits);
      if (!stepper.moveWater(length)) return undefined;
      for (const [well, rate] of network.produced.entries())
        if (rate > 0) mixture[well] = network.fraction[network.cells + well];
      const met = limitsNow().every((limit, well) => {
        const rate = Math.abs(network.produced[well]);
        if (limit === 0 || !controls[well]) return true;
        return this.modes[well] === "rate"
          ? Math.abs(limits[well] / limit - 1) <= RATE_TOLERANCE
          : rate <= limit * (1 + RATE_TOLERANCE);
      });
      if (met) return setting;
      if (pass === MAX_CORRECTIONS) return undefined;
    }
  }

  /** The share of water in each well: that of the last step if it produced then, and else that of its cells. */
  private expectedMixture(period: number): Float64Array {
    const { flood, network, factors } = this.stepper;
    const { controls, shares } = flood.periods[period];
    const [water, total, produced] = [0, 1, 2].map(() => new Float64Array(controls.length));
    for (const [n, cell] of flood.connections.cell.entries()) {
      const well = flood.connections.well[n];
      water[well] += factors[n] * shares[n] * network.water[cell];
      total[well] += factors[n] * shares[n] * (network.water[cell] + network.oil[cell]);
      produced[well] += network.oldFlux[network.faces + n];
    }
    return water.map((wet, well) => {
      if (controls[well]?.injects) return 1;
      return produced[well] > 0 ? network.oldSaturation[network.cells + well] : wet / total[well] || 0;
    });
  }

  private nextMode(well: number, control: FloodControl, limit: number): Mode {
    const { network } = this.stepper;
    const sign = control.injects ? -1 : 1;
    const margin = (sign * (network.pressure[network.cells + well] - control.pressure)) / Math.max(1, control.pressure);
    const rate = sign * network.produced[well];
    if (limit === 0) return "rate";
    if (this.modes[well] === "rate") return margin < -SLACK ? "pressure" : "rate";
    if (this.modes[well] === "idle") return margin > SLACK ? "pressure" : "idle";
    if (rate < 0) return "idle";
    return rate > limit * (1 + SLACK) ? "rate" : "pressure";
  }

  /** Closes the connections that flow the wrong way in wells that allow none to. Returns whether there were any. */
  private closeCrossflow(period: number, shares: Float64Array): boolean {
    const { flood, network } = this.stepper;
    let closed = false;
    for (const [n, well] of flood.connections.well.entries()) {
      const control = flood.periods[period].controls[well];
      const sign = control?.injects ? -1 : 1;
      if (control?.crossflow !== false || this.modes[well] === "idle" || sign * network.flux[network.faces + n] >= 0)
        continue;
      shares[n] = 0;
      closed = true;
    }
    return closed;
  }

  /** Solves for the pressure until every well keeps its limits. */
  private async settle(step: Omit<Setting, "fixed" | "target">, limits: readonly number[]): Promise<Setting> {
    const { modes, stepper } = this;
    const { controls } = stepper.flood.periods[step.period];
    const shares = stepper.flood.periods[step.period].shares.slice();
    for (let pass = 0; pass < SWITCHES_TOGETHER + 4 * controls.length + shares.length; pass++) {
      for (const [well, limit] of limits.entries())
        if (limit === Infinity && modes[well] === "rate") modes[well] = "pressure";
      const fixed = Uint8Array.from(modes, (mode, well) => Number(mode === "pressure" && limits[well] > 0));
      const target = Float64Array.from(controls, (control, well) => {
        if (!control || modes[well] === "idle") return 0;
        if (fixed[well]) return control.pressure;
        return control.injects ? -limits[well] : limits[well];
      });
      const setting = { ...step, fixed, target };
      await stepper.findPressure(setting, shares);
      const next = controls.map((control, well) =>
        control ? this.nextMode(well, control, limits[well]) : modes[well],
      );
      const switching = [...next.keys()].filter((well) => next[well] !== modes[well]);
      if (switching.length === 0 && !this.closeCrossflow(step.period, shares)) return setting;
      // Wells that switch together can undo each other for ever, so in the end they take turns.
      for (const well of pass < SWITCHES_TOGETHER ? switching : switching.slice(0, 1)) modes[well] = next[well];
    }
    throw new ComputationError(
      "The wells keep switching between their limits on rate and on pressure. Check their controls.",
    );
  }
}
