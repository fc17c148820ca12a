// Production curves, under the names that simulators give them.
import type { Summary } from "../../io/deck/summary.ts";
import type { Flood, FloodStep } from "./flood.ts";

/** Values at the end of each report step, in a deck's units. Volumes are those at the surface. */
export interface Curves {
  readonly time: readonly number[];
  /** By name: FOPT, or for a well WOPT:P1. A rate is the mean over the report step. */
  readonly vectors: Readonly<Record<string, readonly number[]>>;
}

/** The totals of one well or of the field, and a well's bottom-hole pressure. */
interface Totals {
  readonly oil: readonly number[];
  readonly water: readonly number[];
  readonly injected: readonly number[];
  readonly pressure?: readonly number[];
  /** Absent from a run in which no gas flows. */
  readonly gas?: readonly number[];
  readonly gasInjected?: readonly number[];
}

export const increments = (totals: readonly number[]): number[] =>
  totals.map((total, n) => total - (totals[n - 1] ?? 0));

function vectorsOf(time: readonly number[], totals: Totals): [string, readonly number[]][] {
  const lengths = increments(time);
  const rates = (values: readonly number[]): number[] => increments(values).map((volume, n) => volume / lengths[n]);
  const [oil, water, injected] = [totals.oil, totals.water, totals.injected].map(rates);
  return Object.entries({
    OPR: oil,
    WPR: water,
    WIR: injected,
    WCT: water.map((rate, n) => (rate > 0 ? rate / (rate + oil[n]) : 0)),
    OPT: totals.oil,
    WPT: totals.water,
    WIT: totals.injected,
    ...(totals.gas && { GPR: rates(totals.gas), GPT: totals.gas }),
    ...(totals.gasInjected && { GIR: rates(totals.gasInjected), GIT: totals.gasInjected }),
    ...(totals.pressure && { BHP: totals.pressure }),
  });
}

/** The curves of these wells, and of the field as their sum. */
function curvesFrom(time: readonly number[], wells: ReadonlyMap<string, Totals>): Curves {
  const sum = (key: Exclude<keyof Totals, "pressure">): number[] =>
    time.map((_, n) => [...wells.values()].reduce((total, well) => total + (well[key]?.[n] ?? 0), 0));
  const hasGas = [...wells.values()].some(({ gas }) => gas);
  const field = vectorsOf(time, {
    oil: sum("oil"),
    water: sum("water"),
    injected: sum("injected"),
    ...(hasGas && { gas: sum("gas"), gasInjected: sum("gasInjected") }),
  });
  const own = [...wells].flatMap(([name, totals]) =>
    vectorsOf(time, totals).map(([key, values]) => [`W${key}:${name}`, values]),
  );
  return { time, vectors: Object.fromEntries([...field.map(([key, values]) => [`F${key}`, values]), ...own]) };
}

export function wellNames({ vectors }: Curves): string[] {
  return Object.keys(vectors).flatMap((key) => (key.startsWith("WOPT:") ? [key.slice("WOPT:".length)] : []));
}

export function curvesOf(flood: Flood, steps: readonly FloodStep[]): Curves {
  const accumulate = (rate: (step: FloodStep) => number): number[] => {
    let total = 0;
    return steps.flatMap((step) => {
      total += rate(step) * step.length;
      return step.reported ? [total] : [];
    });
  };
  const wells = flood.wells.map(({ name }, well): [string, Totals] => {
    const injects = ({ period }: FloodStep): boolean => flood.periods[period].controls[well]?.injects === true;
    // A well at rest produces only round-off.
    const flowing = (step: FloodStep, rate: number): number =>
      step.fixed[well] || step.target[well] ? Math.max(0, rate) : 0;
    const totals = {
      oil: accumulate((step) =>
        injects(step) ? 0 : flowing(step, step.liquid[well] - step.water[well]) / flood.oil.volumeFactor,
      ),
      water: accumulate((step) => (injects(step) ? 0 : flowing(step, step.water[well]) / flood.water.volumeFactor)),
      injected: accumulate((step) => (injects(step) ? flowing(step, -step.water[well]) / flood.water.volumeFactor : 0)),
      pressure: steps.filter(({ reported }) => reported).map(({ pressure }) => pressure[well]),
    };
    return [name, totals];
  });
  return curvesFrom(
    accumulate(() => 1).map((time) => Number(time.toPrecision(12))),
    new Map(wells),
  );
}

/** The vectors that `summaryCurves` needs for every well. */
export const WELL_VECTORS = ["WOPT", "WWPT", "WWIT", "WBHP", "WGPT", "WGIT"] as const;

/** A simulator's curves. Its rates are instants, so they are taken from its totals. */
export function summaryCurves(summary: Summary): Curves {
  const hasGas = Object.entries(summary).some(
    ([key, values]) => /^WG[PI]T:/.test(key) && values.some((total) => total > 0),
  );
  const wells = wellNames({ time: summary.TIME, vectors: summary }).map((name): [string, Totals] => {
    const [oil, water, injected, pressure, gas, gasInjected] = WELL_VECTORS.map(
      (key) => summary[`${key}:${name}`] ?? summary.TIME.map(() => 0),
    );
    return [name, { oil, water, injected, pressure, ...(hasGas && { gas, gasInjected }) }];
  });
  return curvesFrom(summary.TIME, new Map(wells));
}
