// The errors of a coarse model's production curves.
import { type Curves, increments, wellNames } from "../../src/flow/two-phase/curves.ts";
import { breakthroughOf } from "../../src/flow/two-phase/report.ts";

/** As fractions. One that the curves cannot tell, as with no injector, is null. */
export interface CurveErrors {
  /** The largest gap in the field's cumulative oil, over its last value. */
  readonly cumulativeOil: number | null;
  /** Likewise for gas. Absent if the fine run produces none. */
  readonly cumulativeGas?: number;
  /** The gaps in each well's oil in each step, summed and divided by the field's last cumulative oil. */
  readonly wellOilRates: number | null;
  /** The largest gap in a step's water cut of the field. */
  readonly waterCut: number | null;
  /** The median and the largest, over producers, of the relative error in the time to 10% water. */
  readonly breakthrough: number | null;
  readonly worstBreakthrough: number | null;
  /** The mean relative error in the pressure of injectors above that of the producers. */
  readonly injectorPressure: number | null;
  /** The largest such error, of any injector in any step. */
  readonly worstInjectorPressure: number | null;
}

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
const mean = (values: readonly number[]): number => sum(values) / values.length;
const gaps = (a: readonly number[], b: readonly number[]): number[] => a.map((value, n) => Math.abs(value - b[n]));
const largest = (values: readonly number[]): number => values.reduce((most, value) => Math.max(most, value), -Infinity);
const known = (value: number): number | null => (Number.isFinite(value) ? value : null);

function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[sorted.length >> 1] + sorted[(sorted.length - 1) >> 1]) / 2;
}

/** Both have the same wells and report steps. */
export function curveErrors(fine: Curves, coarse: Curves): CurveErrors {
  const wells = wellNames(fine);
  const flows = (key: string): boolean => fine.vectors[key]?.some((value) => value > 0) ?? false;
  const flowsAt = (n: number, well: string, rates: readonly string[]): boolean =>
    rates.some((rate) => fine.vectors[`${rate}:${well}`]?.[n] > 0);
  const producers = wells.filter((well) => flows(`WOPT:${well}`) || flows(`WWPT:${well}`) || flows(`WGPT:${well}`));
  const gas = fine.vectors.FGPT?.at(-1) ?? 0;
  const oil = fine.vectors.FOPT.at(-1) ?? 0;
  const end = fine.time.at(-1) ?? 0;
  const delays = producers.flatMap((well) => {
    const [wanted, found] = [fine, coarse].map((curves) => breakthroughOf(curves, well));
    return wanted === null && found === null ? [] : [Math.abs((found ?? end) / (wanted ?? end) - 1)];
  });
  const levels = fine.time.map((_, n) =>
    mean(
      producers
        .filter((well) => flowsAt(n, well, ["WOPR", "WWPR", "WGPR"]))
        .map((well) => fine.vectors[`WBHP:${well}`][n]),
    ),
  );
  const pressures = wells.flatMap((well) => {
    const [wanted, found] = [fine, coarse].map(({ vectors }) => vectors[`WBHP:${well}`]);
    const errors = gaps(wanted, found).flatMap((gap, n) =>
      flowsAt(n, well, ["WWIR", "WGIR"]) && wanted[n] > levels[n] ? [gap / (wanted[n] - levels[n])] : [],
    );
    return errors.length > 0 ? [errors] : [];
  });
  const stepOil = (well: string): number =>
    sum(gaps(increments(fine.vectors[`WOPT:${well}`]), increments(coarse.vectors[`WOPT:${well}`])));
  return {
    cumulativeOil: known(largest(gaps(fine.vectors.FOPT, coarse.vectors.FOPT)) / oil),
    ...(gas > 0 && {
      cumulativeGas: largest(gaps(fine.vectors.FGPT, coarse.vectors.FGPT ?? fine.time.map(() => 0))) / gas,
    }),
    wellOilRates: known(sum(wells.map(stepOil)) / oil),
    waterCut: producers.length > 0 ? largest(gaps(fine.vectors.FWCT, coarse.vectors.FWCT)) : null,
    breakthrough: known(median(delays)),
    worstBreakthrough: known(largest(delays)),
    injectorPressure: known(mean(pressures.map(mean))),
    worstInjectorPressure: known(largest(pressures.flat())),
  };
}

/** The wells that in some report step are shut in one of two runs, and open in the other. */
export function unlikeWells(fine: Curves, coarse: Curves): string[] {
  return wellNames(fine).filter((well) => {
    const [wanted, found] = [fine, coarse].map(({ vectors }) => vectors[`WBHP:${well}`]);
    return wanted.some((pressure, n) => pressure > 0 !== found[n] > 0);
  });
}
