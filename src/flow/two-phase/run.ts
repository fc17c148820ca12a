import type { Workspace } from "../../kernels/workspace.ts";
import { ComputationError } from "../../model/errors.ts";
import type { Flood, FloodStep } from "./flood.ts";
import { FloodStepper } from "./stepper.ts";
import { WellController } from "./well-control.ts";

export interface FloodRun {
  readonly steps: readonly FloodStep[];
  /** Of each cell at the end. */
  readonly saturation: Float64Array;
  readonly pressure: Float64Array;
}

export interface FloodRunOptions {
  /** Names the run in progress reports. */
  readonly stage: string;
  /** Called after each time step with the cells' saturations and pressures, which it must not keep. */
  readonly onStep?: (saturation: Float64Array, pressure: Float64Array) => void;
}

/** A step is at most this many times the one before it, as in OPM Flow. */
const GROWTH = 3;
/** It moves at most this share of the pore volume through the wells, or later this share of what has moved so far. */
const SHARE_OF_PORES = 0.02;
const SHARE_OF_PAST = 0.15;
const MAX_CUTS = 12;

const sum = (values: Float64Array): number => values.reduce((total, value) => total + value, 0);

/** Runs a flood's schedule. Throws a ComputationError if a step cannot be solved. */
export function runFlood(space: Workspace, flood: Flood, { stage, onStep }: FloodRunOptions): Promise<FloodRun> {
  return space.scope(async (scratch) => {
    const stepper = new FloodStepper(scratch, flood);
    const controller = new WellController(stepper);
    const { cells } = stepper.network;
    const saturation = stepper.network.oldSaturation.subarray(0, cells);
    const pressure = stepper.network.oldPressure.subarray(0, cells);
    const reports = flood.periods.flatMap(({ steps }, period) => steps.map((length) => ({ period, length })));
    const pores = sum(flood.rock.poreVolume);
    const steps: FloodStep[] = [];
    let longest = Math.min(flood.firstStep, (reports[0]?.length ?? 0) / GROWTH);
    let moved = 0;
    for (const [report, { period, length }] of reports.entries()) {
      for (let left = length, cuts = 0; left > 0; ) {
        const parts = Math.max(1, Math.ceil(left / longest - 1e-9));
        const step = parts > 2 ? longest : left / parts;
        const setting = await controller.step(period, step);
        if (!setting) {
          if (++cuts > MAX_CUTS) {
            throw new ComputationError(
              `The waterflood does not converge in report step ${report + 1}, even in steps of ${step}. Check the saturation tables.`,
            );
          }
          longest = step / GROWTH;
          continue;
        }
        const flows = stepper.wellFlows(setting);
        steps.push({ ...setting, ...flows, reported: parts === 1 });
        stepper.accept();
        onStep?.(saturation, pressure);
        left = parts === 1 ? 0 : left - step;
        cuts = 0;
        const rate = sum(flows.liquid.map(Math.abs)) / 2;
        moved += rate * step;
        const allowed = Math.max(SHARE_OF_PORES * pores, SHARE_OF_PAST * moved) / rate;
        longest = Math.min(Math.max(longest, GROWTH * step), allowed);
        await space.task.advance(stage, (report + 1 - left / length) / reports.length);
      }
    }
    return { steps, saturation: saturation.slice(), pressure: pressure.slice() };
  });
}
