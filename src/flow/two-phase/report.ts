// A waterflood's result as JSON and as a table.
import type { CsvCell } from "../../io/csv-write.ts";
import { type Curves, increments, wellNames } from "./curves.ts";
import type { WaterfloodResult } from "./simulate.ts";

/** The water cut at which a well has broken through. */
export const BREAKTHROUGH = 0.1;

/** When a well's water cut first passes that, between the middles of report steps; null if it never does. */
export function breakthroughOf({ time, vectors }: Curves, well: string): number | null {
  const cuts = vectors[`WWCT:${well}`];
  const middles = increments(time).map((length, n) => time[n] - length / 2);
  const n = cuts.findIndex((cut) => cut > BREAKTHROUGH);
  if (n <= 0) return n < 0 ? null : middles[0];
  return middles[n] - ((middles[n] - middles[n - 1]) * (cuts[n] - BREAKTHROUGH)) / (cuts[n] - cuts[n - 1]);
}

/** Volumes at the surface, over the whole run. */
interface Volumes {
  readonly oil: number;
  readonly water: number;
  readonly injected: number;
}

export interface WaterfloodSummary
  extends Pick<WaterfloodResult, "cells" | "units" | "oilInPlace" | "timeSteps" | "curves"> {
  readonly field: Volumes;
  readonly wells: readonly (Volumes & { readonly name: string; readonly breakthrough: number | null })[];
}

export function summarizeWaterflood({
  cells,
  units,
  oilInPlace,
  timeSteps,
  curves,
}: WaterfloodResult): WaterfloodSummary {
  const volumes = (key: (name: string) => string): Volumes => {
    const [oil, water, injected] = ["OPT", "WPT", "WIT"].map((name) => curves.vectors[key(name)].at(-1) ?? 0);
    return { oil, water, injected };
  };
  const wells = wellNames(curves).map((name) => ({
    name,
    ...volumes((key) => `W${key}:${name}`),
    breakthrough: breakthroughOf(curves, name),
  }));
  return { cells, units, oilInPlace, timeSteps, field: volumes((key) => `F${key}`), wells, curves };
}

export function curveTable({ time, vectors }: Curves): CsvCell[][] {
  const columns = Object.values(vectors);
  return [["TIME", ...Object.keys(vectors)], ...time.map((at, n) => [at, ...columns.map((values) => values[n])])];
}
