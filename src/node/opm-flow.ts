// Runs a deck in OPM Flow, where that is installed.
import { spawn, spawnSync } from "node:child_process";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseSummary, type Summary } from "../io/deck/summary.ts";
import type { ModelFile } from "../io/draft.ts";
import { ComputationError } from "../model/errors.ts";
import type { RunOptions } from "../model/task.ts";

/** Its release, as in 2022.10; nothing if it is not on the path. Other programs are called flow too. */
export function opmFlowVersion(): string | undefined {
  const { stdout } = spawnSync("flow", ["--version"], { encoding: "utf8", stdio: ["ignore", "pipe", "ignore"] });
  return /^flow (\d{4}\.\S+)/m.exec(stdout ?? "")?.[1];
}

export interface OpmFlowOptions extends RunOptions {
  /** Names the run in progress reports and errors. */
  readonly stage?: string;
  /** Files that the deck names, by plain names. */
  readonly files?: readonly ModelFile[];
  readonly flags?: readonly string[];
}

export interface OpmFlowRun {
  readonly summary: Summary;
  /** The wells that it shut because it could not solve for them. */
  readonly shutWells: readonly string[];
  readonly log: string;
}

const LOG_LINES = 8;

function execute(
  folder: string,
  { stage = "OPM Flow", flags = [], threads, signal, onProgress }: OpmFlowOptions,
): Promise<string> {
  return new Promise((resolve, reject) => {
    const words = ["CASE.DATA", ...(threads ? [`--threads-per-process=${threads}`] : []), ...flags];
    const child = spawn("flow", words, { cwd: folder, signal, stdio: ["ignore", "pipe", "pipe"] });
    let log = "";
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding("utf8").on("data", (text: string) => {
        log += text;
        const [, step, steps] = [...text.matchAll(/Report step +(\d+)\/(\d+)/g)].at(-1) ?? [];
        if (step) onProgress?.({ stage, fraction: Number(step) / Number(steps) });
      });
    }
    child.on("error", (error) =>
      reject(signal?.aborted ? signal.reason : new ComputationError(`${stage} could not start: ${error.message}.`)),
    );
    child.on("close", (status) => {
      const last = log
        .split("\n")
        .filter((line) => line.trim())
        .slice(-LOG_LINES);
      if (status === 0) resolve(log);
      else reject(new ComputationError(`${stage} did not run to the end. Its last words were:\n${last.join("\n")}`));
    });
  });
}

/** The deck must ask for UNIFOUT. It runs in a temporary folder. Throws a ComputationError if the run fails. */
export async function runOpmFlow(deck: Uint8Array | string, options: OpmFlowOptions = {}): Promise<OpmFlowRun> {
  const folder = await mkdtemp(join(tmpdir(), "permea-opm-"));
  try {
    await writeFile(join(folder, "CASE.DATA"), deck);
    for (const { name, bytes } of options.files ?? []) await writeFile(join(folder, name), bytes);
    const log = await execute(folder, options);
    const output = async (name: string): Promise<ModelFile> => ({
      name,
      bytes: await readFile(join(folder, name)).catch(() => {
        throw new ComputationError(`OPM Flow wrote no ${name}. Check that the deck has time steps.`);
      }),
    });
    const shut = [...log.matchAll(/Well (\S+) will be shut because it (?:cannot get converged|fails to converge)/gi)];
    const summary = parseSummary(await output("CASE.SMSPEC"), await output("CASE.UNSMRY"));
    return { summary, shutWells: [...new Set(shut.map((match) => match[1]))], log };
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
