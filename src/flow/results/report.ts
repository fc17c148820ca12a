// A flow result as tables and a summary.
import type { CsvCell } from "../../io/csv-write.ts";
import type { Triple } from "../../model/grid.ts";
import { type DiagnosticsSummary, summarizeDiagnostics } from "../../transport/diagnostics/report.ts";
import type { Pathline } from "../../transport/particles.ts";
import { type SoluteSummary, summarizeSolute } from "../../transport/solute/mass.ts";
import type { Budget, FlowResult } from "./solution.ts";

/** The paths that ended in one way and place. */
export interface Arrivals extends Pick<Pathline, "end" | "at"> {
  readonly count: number;
  readonly travelTime: { readonly min: number; readonly median: number; readonly max: number };
}

type LargeParts =
  | "grid"
  | "pressure"
  | "fluxes"
  | "halfFaces"
  | "links"
  | "sources"
  | "saturation"
  | "velocity"
  | "history"
  | "transport"
  | "diagnostics"
  | "pathlines";

/** A result without its large arrays. */
export interface FlowSummary extends Omit<FlowResult, LargeParts> {
  readonly cells: Triple<number>;
  /** Of the last step; null for steady flow. */
  readonly time: number | null;
  readonly pathlines: readonly Arrivals[];
  readonly diagnostics?: DiagnosticsSummary;
  readonly transport?: SoluteSummary;
}

function arrivalsOf(pathlines: readonly Pathline[]): Arrivals[] {
  const groups = new Map<string, Pathline[]>();
  for (const path of pathlines) {
    const key = `${path.end} ${path.at}`;
    if (!groups.get(key)?.push(path)) groups.set(key, [path]);
  }
  return [...groups.values()].map((paths) => {
    const times = Float64Array.from(paths, (path) => path.travelTime).sort();
    const count = times.length;
    const median = (times[(count - 1) >> 1] + times[count >> 1]) / 2;
    return { end: paths[0].end, at: paths[0].at, count, travelTime: { min: times[0], median, max: times[count - 1] } };
  });
}

export function summarizeFlow(result: FlowResult): FlowSummary {
  const {
    grid,
    pressure: _p,
    fluxes: _f,
    halfFaces: _h,
    links: _l,
    sources: _q,
    saturation: _s,
    velocity: _v,
    history,
    pathlines,
    diagnostics,
    transport,
    ...rest
  } = result;
  return {
    cells: grid.cells,
    time: history.at(-1)?.time ?? null,
    ...rest,
    pathlines: arrivalsOf(pathlines),
    ...(diagnostics && { diagnostics: summarizeDiagnostics(diagnostics) }),
    ...(transport && { transport: summarizeSolute(transport) }),
  };
}

/** A header and rows. */
export type Table = CsvCell[][];

/** The zone of the whole model is empty. */
export function budgetTable({ budget, zones, units }: FlowResult): Table {
  const rows = (zone: string, { terms, ...total }: Budget): Table =>
    [...terms, { kind: "total", name: "", ...total }].map((term) => [
      zone,
      term.kind,
      term.name,
      term.in,
      term.out,
      units.rate ?? "",
    ]);
  const ofZones = Object.entries(zones).flatMap(([name, own]) => rows(name, own));
  return [["zone", "kind", "name", "in", "out", "unit"], ...rows("", budget), ...ofZones];
}

/** A row for each open cell. */
export function wellTable({ wells, variable }: FlowResult): Table {
  const rows = wells.flatMap(({ name, pressure, connections }) =>
    connections.map(({ cell, index, rate }) => [name, ...cell, index < Infinity ? index : undefined, rate, pressure]),
  );
  return [["well", "i", "j", "k", "index", "rate", variable], ...rows];
}

/** A row for each time and quantity. */
export function historyTable({ history, variable, units }: FlowResult): Table {
  const [rate, level] = [units.rate ?? "", units.pressure ?? ""];
  const rows = history.flatMap(({ time, budget, wells, observations }) => [
    ...Object.entries(observations).map(([name, value]) => [time, "observation", name, variable, value, level]),
    ...wells.map(({ name, pressure }) => [time, "well", name, variable, pressure, level]),
    ...budget.terms.map((term) => [time, term.kind, term.name, "rate", term.in - term.out, rate]),
  ]);
  return [["time", "kind", "name", "quantity", "value", "unit"], ...rows];
}

/** A row for each point, in pieces of one path. The last row of a path says how it ended. */
export function* pathlineTable({ pathlines }: FlowResult): Generator<Table> {
  yield [["path", "x", "y", "z", "time", "end", "at"]];
  for (const [path, { points, end, at }] of pathlines.entries()) {
    yield points.map((point, n) => [path + 1, ...point, ...(n === points.length - 1 ? [end, at] : ["", ""])]);
  }
}

/** A row for each corner of each outline. */
export function captureZoneTable({ captureZones = [] }: FlowResult): Table {
  return [["time", "x", "y"], ...captureZones.flatMap(({ time, outline }) => outline.map((at) => [time, ...at]))];
}
