// The saved realizations as one result, and as the folder's tables.
import { join } from "node:path";
import { isRepresentative, type SampleStatistics, sampleStatistics } from "../../geostat/ensemble-statistics.ts";
import { type CsvCell, formatCsv } from "../../src/io/csv-write.ts";
import type { Triple } from "../../src/model/grid.ts";
import { removeLeftovers, writeFileAtomically, writeTogether } from "../../src/node/outputs.ts";
import type { Realization, Values } from "./definition.ts";
import type { Failure } from "./folder.ts";
import type { Study } from "./study.ts";

const PERCENTILES =
  "P10 is the low value: 10% of realizations lie below it. Percentiles are linear between the sorted values.";
const FIXED_COLUMNS = ["realization", "kxx", "kyy", "kzz"];
const NAMED_WARNINGS = 10;

type Statistics = Readonly<Record<string, SampleStatistics>>;

export interface Sweep {
  readonly tolerance: number;
  /** Smallest first. `size` is in the field's unit of length. */
  readonly blocks: readonly {
    readonly cells: Triple<number>;
    readonly size: Triple<number>;
    readonly statistics: Statistics;
  }[];
  /** The cells of the smallest block that, like all larger ones, stands for the whole field along every axis. */
  readonly representative: Triple<number> | null;
}

/** Plain data, which survives as JSON. */
export interface EnsembleResult {
  readonly realizations: number;
  readonly completed: number;
  readonly failed: number;
  /** Left to a Slurm job that was not waited for. */
  readonly pending: number;
  /** Found in the folder from earlier runs. */
  readonly reused: number;
  readonly seed: number;
  /** The number of the Slurm job that this run submitted. */
  readonly job: string | null;
  readonly confidence: number;
  /** The convention, in words. */
  readonly percentiles: string;
  /** By column, over the completed realizations that have a value in it. */
  readonly statistics: Statistics;
  readonly units: Readonly<Record<string, string>>;
  readonly sweep: Sweep | null;
  readonly failures: readonly Failure[];
  readonly columns: readonly string[];
  /** The completed realizations in order, each with its number under `realization`. */
  readonly rows: readonly Values[];
  readonly warnings: readonly string[];
}

function namesIn(rows: readonly Values[]): string[] {
  const names = new Set<string>();
  for (const row of rows) for (const name in row) names.add(name);
  return [...names];
}

function statisticsOf(rows: readonly Values[], confidence: number): Statistics {
  const column = (name: string): number[] => rows.flatMap((row) => row[name] ?? []);
  return Object.fromEntries(namesIn(rows).map((name) => [name, sampleStatistics(column(name), confidence)]));
}

function sweepOf(records: readonly Realization[], whole: Statistics, study: Study): Sweep | null {
  if (!records[0]?.sweep.length) return null;
  const { sweepTolerance: tolerance, confidence } = study;
  const blocks = records[0].sweep.map(({ cells, size }, n) => {
    const rows = records.map((record) => record.sweep[n].values);
    return { cells, size, statistics: statisticsOf(rows, confidence) };
  });
  const lastUnfit = blocks.findLastIndex(({ statistics }) =>
    Object.entries(statistics).some(([name, own]) => !isRepresentative(own, whole[name], tolerance)),
  );
  return { tolerance, blocks, representative: blocks[lastUnfit + 1]?.cells ?? null };
}

/** Each warning once, with the realizations that gave it. */
function warningsOf(records: readonly Realization[]): string[] {
  const sources = new Map<string, number[]>();
  for (const { realization, warnings } of records) {
    for (const warning of warnings) if (!sources.get(warning)?.push(realization)) sources.set(warning, [realization]);
  }
  const named = [...sources].map(([warning, [first, ...others]]) => {
    if (others.length + 1 === records.length) return warning;
    return `Realization ${first}${others.length > 0 ? ` and ${others.length} more` : ""}: ${warning}`;
  });
  const ofFields = [...new Set(records.flatMap((record) => record.fieldWarnings ?? []))];
  return [ofFields, named].flatMap((all) => {
    const rest = all.length - NAMED_WARNINGS;
    return rest > 0 ? [...all.slice(0, -rest), `${rest} more warnings are in the files of the realizations.`] : all;
  });
}

/** `records` and `failures` are in order. */
export function summarize(
  study: Study,
  records: readonly Realization[],
  run: Pick<EnsembleResult, "seed" | "job" | "reused" | "failures">,
): EnsembleResult {
  const { realizations, confidence } = study;
  const [completed, failed] = [records.length, run.failures.length];
  // Where no pathline ends, their count is 0, not unknown.
  const ends = namesIn(records.map((record) => record.values)).filter((name) => name.startsWith("paths:"));
  const values = records.map(({ values: own }) => ({
    ...own,
    ...Object.fromEntries(ends.map((name) => [name, own[name] ?? 0])),
  }));
  const statistics = statisticsOf(values, confidence);
  const warnings = warningsOf(records);
  if (failed > 0 && completed > 0) {
    warnings.push("The statistics leave out the failed realizations, and are biased if those are the extreme ones.");
  }
  for (const [name, { count }] of Object.entries(statistics)) {
    if (count < completed) warnings.push(`Only ${count} of ${completed} realizations have a value of ${name}.`);
  }
  return {
    realizations,
    completed,
    failed,
    pending: realizations - completed - failed,
    ...run,
    confidence,
    percentiles: PERCENTILES,
    statistics,
    units: records.reduce((all, record) => Object.assign(all, record.units), {}),
    sweep: sweepOf(records, statistics, study),
    columns: [...new Set([...FIXED_COLUMNS, ...Object.keys(statistics)])],
    rows: records.map(({ realization }, n) => ({ realization, ...values[n] })),
    warnings,
  };
}

const HEADINGS = "quantity,unit,count,mean,mean_low,mean_high,standard_deviation,geometric_mean,min,p10,p50,p90,max";

function statisticsRows(statistics: Statistics, units: EnsembleResult["units"]): CsvCell[][] {
  return Object.entries(statistics).map(([name, own]) => {
    const [low, high] = own.confidenceInterval ?? [];
    const spread = [own.standardDeviation, own.geometricMean, own.min, own.p10, own.p50, own.p90, own.max];
    const numbers = [own.count, own.mean, low, high, ...spread];
    return [name, units[name], ...numbers.map((value) => value ?? undefined)];
  });
}

/** Writes results.csv and statistics.csv, and sweep.csv and failures.csv where there is anything to put in them. */
export async function writeTables(folder: string, result: EnsembleResult): Promise<void> {
  const { columns, rows, statistics, units, sweep, failures } = result;
  const headings = HEADINGS.split(",");
  const tables: Record<string, (readonly CsvCell[])[] | null> = {
    "results.csv": [columns, ...rows.map((row) => columns.map((name) => row[name]))],
    "statistics.csv": [headings, ...statisticsRows(statistics, units)],
    "sweep.csv": sweep && [
      ["nx", "ny", "nz", ...headings],
      ...sweep.blocks.flatMap((block) =>
        statisticsRows(block.statistics, units).map((row) => [...block.cells, ...row]),
      ),
    ],
    "failures.csv": failures.length
      ? [["realization", "message"], ...failures.map(({ realization, message }) => [realization, message])]
      : null,
  };
  await writeTogether(async () => {
    for (const [name, table] of Object.entries(tables)) {
      if (table) await writeFileAtomically(join(folder, name), formatCsv(table));
    }
    await removeLeftovers(() => Object.keys(tables).map((name) => join(folder, name)));
  });
}
