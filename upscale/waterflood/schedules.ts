// Other schedules for the same wells. They send water along other paths than the deck's own.
import seedrandom from "seedrandom";
import type { Flood, FloodControl, FloodPeriod, FloodStep } from "../../src/flow/two-phase/flood.ts";

/** One report step of a varied schedule: the period of the deck that it lies in, and the controls in place of that one's. */
export interface VariedStep extends Pick<FloodPeriod, "controls"> {
  readonly period: number;
  readonly length: number;
}

const STAGES = 4;
/** Each rate is multiplied by a factor within this of 1. */
const RATE_SPREAD = 0.8;
/** A well that keeps to a pressure has its drawdown changed by up to this share. */
const DRAWDOWN_SPREAD = 0.25;

interface Habit {
  /** Whether it mostly kept to a pressure. */
  readonly byPressure: boolean;
  /** Its mean rate in the reservoir, and the mean distance of its pressure from that of all wells. */
  readonly rate: number;
  readonly drawdown: number;
}

function habitsOf({ wells, periods, rock }: Flood, steps: readonly FloodStep[]): Habit[] {
  const start =
    rock.pressure.reduce((sum, p, cell) => sum + p * rock.poreVolume[cell], 0) /
    rock.poreVolume.reduce((sum, volume) => sum + volume);
  return wells.map((_, well) => {
    const open = steps.filter(({ period, liquid }) => periods[period].controls[well] && liquid[well] !== 0);
    const mean = (of: (step: FloodStep) => number): number =>
      open.reduce((sum, step) => sum + of(step), 0) / open.length || 0;
    const gap = ({ pressure, liquid }: FloodStep): number => {
      const opposite = pressure.filter((p, other) => p > 0 && liquid[other] * liquid[well] < 0);
      return opposite.length > 0
        ? (opposite.reduce((sum, p) => sum + p) / opposite.length - pressure[well]) / 2
        : start - pressure[well];
    };
    return {
      byPressure: mean(({ fixed }) => fixed[well]) > 0.5,
      rate: mean(({ liquid }) => Math.abs(liquid[well])),
      drawdown: Math.abs(mean(gap)),
    };
  });
}

interface Draw {
  readonly factors: readonly number[];
  readonly shifts: readonly number[];
  /** From 0 to 1: which producer is shut. */
  readonly pick: number;
}

/**
 * The injectors keep their total rate, and so do the producers that keep to rates, or the pressure would run away. That
 * would leave a lone well as it is. So a lone injector changes all rates together, and a lone producer slows down if
 * another can take up its share.
 */
function vary(
  controls: FloodPeriod["controls"],
  habits: readonly Habit[],
  { factors, shifts, pick }: Draw,
): FloodPeriod["controls"] {
  const producers = [...controls.keys()].filter((well) => controls[well]?.injects === false);
  const shut = producers.length > 2 ? producers[Math.floor(pick * producers.length)] : -1;
  const kinOf = (injects: boolean): number[] =>
    [...controls.keys()].filter((well) => controls[well]?.injects === injects && !habits[well].byPressure);
  const together = kinOf(true).length === 1 ? (1 + factors[kinOf(true)[0]]) / 2 : 1;
  const scaleOf = (injects: boolean): number => {
    const kin = kinOf(injects);
    if (!injects && kin.length === 1 && producers.length > 1) return 1 / Math.max(1, factors[kin[0]]);
    const varied = kin.reduce((sum, well) => sum + (well === shut ? 0 : habits[well].rate * factors[well]), 0);
    return varied > 0 ? kin.reduce((sum, well) => sum + habits[well].rate, 0) / varied : 1;
  };
  return controls.map((control, well): FloodControl | undefined => {
    if (!control || well === shut) return undefined;
    const { byPressure, drawdown } = habits[well];
    if (byPressure)
      return { ...control, pressure: Math.max(control.pressure / 2, control.pressure + shifts[well] * drawdown) };
    const factor = together * factors[well] * scaleOf(control.injects);
    return {
      ...control,
      rates: Object.fromEntries(Object.entries(control.rates).map(([name, rate]) => [name, rate * factor])),
    };
  });
}

/** The deck's report steps in four stages, each with other rates and pressures, and with one producer shut. */
export function variedSchedule(flood: Flood, steps: readonly FloodStep[], seed: string): VariedStep[] {
  const random = seedrandom(seed);
  const habits = habitsOf(flood, steps);
  const spread = (size: number): number[] => habits.map(() => size * (2 * random() - 1));
  const offset = random();
  const draws = Array.from({ length: STAGES }, (_, stage) => ({
    factors: spread(RATE_SPREAD).map((change) => 1 + change),
    shifts: spread(DRAWDOWN_SPREAD),
    pick: (offset + (stage * (STAGES - 1)) / STAGES) % 1,
  }));
  const reports = flood.periods.flatMap(({ steps: lengths }, period) => lengths.map((length) => ({ period, length })));
  const varied = flood.periods.map(({ controls }) => draws.map((draw) => vary(controls, habits, draw)));
  return reports.map((report, n) => ({
    ...report,
    controls: varied[report.period][Math.floor((STAGES * n) / reports.length)],
  }));
}

export function withSchedule(flood: Flood, schedule: readonly VariedStep[]): Flood {
  const periods: (FloodPeriod & { steps: number[] })[] = [];
  for (const { period, length, controls } of schedule) {
    const last = periods.at(-1);
    if (last?.controls === controls) last.steps.push(length);
    else periods.push({ steps: [length], controls, shares: flood.periods[period].shares });
  }
  return { ...flood, periods };
}
