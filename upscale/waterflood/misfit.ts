// How far a coarse flood is from a fine one, as mean squares over steps and wells.
import type { Misfit, StepDerivatives } from "../../src/flow/two-phase/adjoint.ts";
import type { Flood, FloodStep, WellFlows } from "../../src/flow/two-phase/flood.ts";

/** A fine run, as the blocks see it. */
export interface Observation {
  /** The coarse flood, with the run's schedule. */
  readonly flood: Flood;
  readonly steps: readonly FloodStep[];
  /** Of each block, after each step. */
  readonly saturations: readonly Float64Array[];
}

const WEIGHTS = {
  oil: 1,
  liquid: 1,
  pressure: 1,
  saturation: 2,
  cut: 0.1,
  total: 10,
};
/** Oil rates are measured against the mean well's, but late in a flood against at least this share of its liquid. */
const LEAST_OIL = 0.15;

const mean = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

interface Scales {
  readonly producers: readonly number[];
  readonly flowing: readonly number[];
  readonly oil: number;
  readonly liquid: number;
  /** For each well: how far its pressure is from that of the wells of the other kind. */
  readonly drops: Float64Array;
}

function scalesOf({ flood }: Observation, step: FloodStep, start: number): Scales {
  const { controls } = flood.periods[step.period];
  const flowing = [...controls.keys()].filter(
    (well) => controls[well] && (step.fixed[well] || step.target[well] !== 0),
  );
  const [injectors, producers] = [true, false].map((injects) =>
    flowing.filter((well) => controls[well]?.injects === injects),
  );
  const liquid = mean((producers.length > 0 ? producers : injectors).map((well) => Math.abs(step.liquid[well])));
  const levels = [producers, injectors].map((wells) => mean(wells.map((well) => step.pressure[well])) || start);
  const typical = mean(flowing.map((well) => Math.abs(step.pressure[well] - levels[controls[well]?.injects ? 0 : 1])));
  return {
    producers,
    flowing,
    liquid,
    oil: Math.max(mean(producers.map((well) => step.liquid[well] - step.water[well])), LEAST_OIL * liquid),
    drops: step.pressure.map((p, well) => Math.max(typical / 4, Math.abs(p - levels[controls[well]?.injects ? 0 : 1]))),
  };
}

/** Water cuts count most near the one that marks breakthrough. */
const CUT_SCALE = 0.1;

function wellMisfit(fine: FloodStep, coarse: WellFlows, scales: Scales, weight: number, by: StepDerivatives): number {
  let value = 0;
  /** Adds a weighted square, and returns its derivative by the gap. */
  const square = (gap: number, scale: number, share: number): number => {
    if (!(scale > 0)) return 0;
    value += weight * share * (gap / scale) ** 2;
    return (2 * weight * share * gap) / scale ** 2;
  };
  const count = scales.producers.length;
  for (const well of scales.producers) {
    const [liquid, water] = [coarse.liquid[well], coarse.water[well]];
    const byOil = square(liquid - water - fine.liquid[well] + fine.water[well], scales.oil, WEIGHTS.oil / count);
    by.liquid[well] += byOil;
    by.water[well] -= byOil;
    // A well that barely flows has no telling water cut.
    const floor = 1e-3 * scales.liquid;
    if (!(fine.liquid[well] > floor)) continue;
    const volume = Math.hypot(liquid, floor);
    const cut = Math.max(0, water / volume);
    const wanted = Math.max(0, fine.water[well] / Math.hypot(fine.liquid[well], floor));
    const byLog = square(Math.log((cut + CUT_SCALE) / (wanted + CUT_SCALE)), 1, WEIGHTS.cut / count);
    if (cut === 0) continue;
    by.water[well] += byLog / (cut + CUT_SCALE) / volume;
    by.liquid[well] -= ((byLog / (cut + CUT_SCALE)) * cut * liquid) / volume ** 2;
  }
  const byPressure = scales.flowing.filter((well) => fine.fixed[well]);
  const byRate = scales.flowing.filter((well) => !fine.fixed[well]);
  for (const well of byPressure)
    by.liquid[well] += square(
      coarse.liquid[well] - fine.liquid[well],
      scales.liquid,
      WEIGHTS.liquid / byPressure.length,
    );
  for (const well of byRate)
    by.pressure[well] += square(
      coarse.pressure[well] - fine.pressure[well],
      scales.drops[well],
      WEIGHTS.pressure / byRate.length,
    );
  return value;
}

/** The field's cumulative oil after each step, over the fine run's last. */
function totalMisfit(
  steps: readonly FloodStep[],
  flows: readonly WellFlows[],
  scales: readonly Scales[],
  by: readonly StepDerivatives[],
): number {
  const oilOf = ({ liquid, water }: WellFlows, n: number): number =>
    scales[n].producers.reduce((sum, well) => sum + liquid[well] - water[well], 0) * steps[n].length;
  const last = steps.reduce((sum, step, n) => sum + oilOf(step, n), 0);
  if (!(last > 0)) return 0;
  let gap = 0;
  const gaps = steps.map((step, n) => {
    gap += (oilOf(flows[n], n) - oilOf(step, n)) / last;
    return gap;
  });
  const weight = WEIGHTS.total / steps.length;
  for (let n = steps.length - 1, later = 0; n >= 0; n--) {
    later += (2 * weight * gaps[n]) / last;
    for (const well of scales[n].producers) {
      by[n].liquid[well] += later * steps[n].length;
      by[n].water[well] -= later * steps[n].length;
    }
  }
  return weight * gaps.reduce((sum, own) => sum + own * own, 0);
}

export function misfitOf(observation: Observation): Misfit {
  const { steps, saturations, flood } = observation;
  const { poreVolume, pressure } = flood.rock;
  const pores = poreVolume.reduce((sum, volume) => sum + volume, 0);
  const start = pressure.reduce((sum, p, block) => sum + p * poreVolume[block], 0) / pores;
  const scales = steps.map((step) => scalesOf(observation, step, start));
  const weight = 1 / steps.length;
  return {
    evaluate(flows, coarse, derivatives) {
      let value = totalMisfit(steps, flows, scales, derivatives);
      for (const [n, step] of steps.entries()) {
        value += wellMisfit(step, flows[n], scales[n], weight, derivatives[n]);
        for (let block = 0; block < poreVolume.length; block++) {
          const share = (weight * WEIGHTS.saturation * poreVolume[block]) / pores;
          const gap = coarse[n][block] - saturations[n][block];
          value += share * gap * gap;
          derivatives[n].saturation[block] = 2 * share * gap;
        }
      }
      return value;
    },
  };
}
