import { type SpawnSyncOptions, spawnSync } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Model } from "../src/index.ts";
import { readModel } from "../src/node/index.ts";

/** One line of a benchmark's table. */
export interface Row {
  readonly work: string;
  readonly measured: string;
  readonly target?: string;
  readonly met?: boolean;
}

export type Benchmark = () => AsyncIterable<Row>;

/** Something that a benchmark needs is not on this machine. */
export class Skip extends Error {}

export const RUNS = Number(process.env.PERMEA_RUNS ?? 5);

/** A file in the folder where benchmarks keep their large inputs between runs. */
export function scratchPath(name: string): string {
  const folder = join(tmpdir(), "permea-bench");
  mkdirSync(folder, { recursive: true });
  return join(folder, name);
}

export function dataPath(path: string): string {
  const full = join(process.env.PERMEA_DATA ?? "", path);
  if (!process.env.PERMEA_DATA || !existsSync(full)) throw new Skip(`PERMEA_DATA does not lead to ${path}`);
  return full;
}

export async function spe10(): Promise<Model> {
  const options = { cells: [60, 220, 85], cellSize: [20, 10, 2], unit: "mD", lengthUnit: "ft" } as const;
  const porosity = dataPath("spe10-model2/spe_phi.dat.gz");
  return (await readModel([dataPath("spe10-model2/spe_perm.dat.gz")], { ...options, porosity })).model;
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The median of each figure of a measurement, which is repeated whole so that its sides meet the same noise. */
export function medians(measure: () => readonly number[], runs: number = RUNS): number[] {
  const samples = Array.from({ length: runs }, measure);
  return samples[0].map((_, n) => median(samples.map((sample) => sample[n])));
}

export function faster(work: string, mine: number, peer: string, theirs: number, speedUp: number): Row {
  return {
    work,
    measured: `${(theirs / mine).toPrecision(3)}× faster: ${seconds(mine)}, ${peer} ${seconds(theirs)}`,
    target: speedUp === 1 ? "no slower" : `${speedUp}×`,
    met: theirs / mine >= speedUp,
  };
}

export function execute(
  command: string,
  args: readonly string[],
  options: SpawnSyncOptions = {},
): { output: string; errors: string; seconds: number } {
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    ...options,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  if (error && "code" in error && error.code === "ENOENT") throw new Skip(`${command} is not installed`);
  if (status !== 0) throw new Error(`${command} ${args.join(" ")} failed:\n${stderr}`);
  return { output: stdout, errors: stderr, seconds: (performance.now() - start) / 1000 };
}

export const MAIN = fileURLToPath(new URL("../bin/main.js", import.meta.url));

// On Linux, maxRSS starts from the parent's, so the peak of the process itself comes from /proc.
const REPORT_PEAK = `data:text/javascript,${encodeURIComponent(String.raw`
  import { existsSync, readFileSync } from "node:fs";
  const own = () => existsSync("/proc/self/status") && /VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"));
  process.on("exit", () => {
    const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
    console.error("cpu", userCPUTime + systemCPUTime, "peak", own()?.[1] ?? maxRSS);
  });`)}`;

interface Run<T> {
  readonly result: T;
  readonly seconds: number;
  readonly cpuSeconds: number;
  readonly peakBytes: number;
}

/** Runs the permea command in a fresh process. */
export function permea<T>(...args: string[]): Run<T> {
  return permeaAt(MAIN, args);
}

/** Likewise, for the built copy whose command is the file `main`. */
export function permeaAt<T>(main: string, args: readonly string[]): Run<T> {
  const { output, errors, seconds } = execute(process.execPath, ["--import", REPORT_PEAK, main, ...args, "--json"]);
  const [, cpu, peak] = errors.match(/cpu (\d+) peak (\d+)\s*$/) ?? [];
  return { result: JSON.parse(output), seconds, cpuSeconds: Number(cpu) / 1e6, peakBytes: 1024 * Number(peak) };
}

export const seconds = (value: number): string => `${value.toPrecision(3)} s`;
export const megabytes = (bytes: number): string => `${Math.round(bytes / 1e6)} MB`;
