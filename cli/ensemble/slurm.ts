// A job array whose tasks each run a share of the realizations through the local pool.
import { execFile } from "node:child_process";
import { rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { ComputationError, InputError } from "../../src/model/errors.ts";
import type { RunOptions } from "../../src/model/task.ts";
import { makeFolder } from "../../src/node/destination.ts";
import { writeFileAtomically } from "../../src/node/files.ts";
import { shellWord } from "../shell-word.ts";
import { countEnded, type Failure, type Folder, loadFailure, parseStored, readText } from "./folder.ts";

const ARRAY_TASK = fileURLToPath(new URL("./array-task.js", import.meta.url));
/** Slurm's own default for MaxArraySize. */
const ARRAY_LIMIT = 1001;
const POLL_SECONDS = { first: 0.5, growth: 1.2, last: 30 };
const SILENT_POLLS = 20;
const LATE_SECONDS = 2;

export interface SlurmOptions {
  readonly partition?: string;
  readonly account?: string;
  /** For each array task, in sbatch's own notation. */
  readonly time?: string;
  readonly memory?: string;
  /** At most this many array tasks. The default is one for each realization, within the cluster's limit. */
  readonly tasks?: number;
  /** At most this many of them at a time. */
  readonly maxRunning?: number;
  readonly detach?: boolean;
}

/** Saved before sbatch is called, and found in the queue by its name, so that no kill can lose a job. */
export interface Submission {
  readonly name: string;
  /** Where the job is, or may be, if not on the local cluster. */
  readonly clusters?: string;
  readonly workers: number;
  /** The realizations of each array task. */
  readonly tasks: readonly (readonly number[])[];
}

export interface Job {
  readonly number: string;
  /** The command that stops it. */
  readonly cancel: string;
}

const clusterFlags = (clusters: string | undefined): string[] => (clusters ? [`--clusters=${clusters}`] : []);

function jobOf(number: string, clusters: string | undefined): Job {
  return { number, cancel: ["scancel", ...clusterFlags(clusters), number].map(shellWord).join(" ") };
}

const logsOf = (folder: Folder): string => join(folder.path, "slurm");
const submissionFile = (folder: Folder): string => join(logsOf(folder), "submission.json");

export function loadSubmission(folder: Folder): Submission | undefined {
  return parseStored<Submission>(readText(submissionFile(folder)));
}

async function call(command: string, args: readonly string[]): Promise<string> {
  // A user's defaults for squeue could hide the job.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("SQUEUE_")));
  try {
    return (await promisify(execFile)(command, args, { env, maxBuffer: 2 ** 26 })).stdout;
  } catch (error) {
    const { code, stderr, message } = error as NodeJS.ErrnoException & { stderr?: string };
    if (code === "ENOENT") throw new InputError(`${command} is not on the PATH, so Slurm cannot be reached from here.`);
    throw new InputError(`${(stderr?.trim() || message).replace(/\.$/, "")}.`);
  }
}

/** The job, while any task of it waits or runs. */
async function queued({ name, clusters }: Submission): Promise<Job | undefined> {
  const flags = [...clusterFlags(clusters), "--noheader", "--all", `--name=${name}`, "--format=%F"];
  // Each cluster's jobs may follow a line with its name, which may hold digits.
  const [, cluster = clusters, number] = /^(?:CLUSTER: (\S+)\s*\n)? *(\d+)/m.exec(await call("squeue", flags)) ?? [];
  return number ? jobOf(number, cluster) : undefined;
}

/** Throws an InputError if a job may still write to the folder. */
export async function requireNoJob(folder: Folder): Promise<void> {
  const submission = loadSubmission(folder);
  if (!submission) return;
  const realizations = submission.tasks.flat();
  const ended = countEnded(folder, realizations);
  const job =
    ended < realizations.length &&
    (await queued(submission).catch((error) => {
      throw new InputError(
        `${folder.path} may be in use by the Slurm job ${submission.name}: ${error.message} ` +
          `If the job has ended, remove ${submissionFile(folder)}.`,
      );
    }));
  if (job) {
    throw new InputError(
      `${folder.path} is in use by Slurm job ${job.number}, which has run ${ended} of ${realizations.length} realizations. ` +
        `Run this again when it has ended, or stop it with: ${job.cancel}`,
    );
  }
  rmSync(submissionFile(folder));
}

/** The most tasks that the cluster takes in one array. */
async function arrayLimit(clusters: string | undefined): Promise<number> {
  const config = await call("scontrol", [...clusterFlags(clusters), "show", "config"]).catch(() => "");
  const size = Number(config.match(/^MaxArraySize\s*=\s*(\d+)/m)?.[1] ?? ARRAY_LIMIT);
  return Math.max(1, Math.min(size, Number(config.match(/max_array_tasks=(\d+)/)?.[1] ?? size)));
}

/** Slurm expands % in the name of a log, but not at all if the name has a backslash: the tasks then share one log. */
function logPattern(logs: string): string {
  if (logs.includes("\\")) return join(logs.replaceAll("\\", "\\\\"), "tasks.log");
  return join(logs.replaceAll("%", "%%"), "%A_%a.log");
}

/** `threads` is the CPUs, and so the workers, of each array task. */
export async function submit(
  folder: Folder,
  realizations: readonly number[],
  { threads: workers = 1, ...options }: SlurmOptions & RunOptions,
): Promise<Job> {
  // Only sbatch reads the first of these variables, and a later run may have neither.
  const clusters = process.env.SBATCH_CLUSTERS || process.env.SLURM_CLUSTERS || undefined;
  const count = Math.min(realizations.length, options.tasks ?? Infinity, await arrayLimit(clusters));
  const edge = (task: number): number => Math.floor((task * realizations.length) / count);
  const tasks = Array.from({ length: count }, (_, task) => realizations.slice(edge(task), edge(task + 1)));
  const submission: Submission = { name: `permea-${crypto.randomUUID().slice(0, 13)}`, clusters, workers, tasks };
  const logs = resolve(makeFolder(logsOf(folder)));
  const script = join(logs, "job.sh");
  const command = [process.execPath, ARRAY_TASK, resolve(folder.path), submission.name].map(shellWord).join(" ");
  await writeFileAtomically(script, `#!/bin/sh\nexec ${command} "$SLURM_ARRAY_TASK_ID"\n`);
  await writeFileAtomically(submissionFile(folder), JSON.stringify(submission));
  const flags = {
    "job-name": submission.name,
    array: `0-${count - 1}${options.maxRunning ? `%${options.maxRunning}` : ""}`,
    ntasks: 1,
    "cpus-per-task": workers,
    output: logPattern(logs),
    "open-mode": "append",
    partition: options.partition,
    account: options.account,
    time: options.time,
    mem: options.memory,
  };
  const given = Object.entries(flags).flatMap(([name, value]) => (value === undefined ? [] : [`--${name}=${value}`]));
  let answer: string;
  try {
    answer = await call("sbatch", ["--parsable", ...given, script]);
  } catch (error) {
    // An sbatch that timed out or was interrupted may have left its job all the same.
    const job = await queued(submission).catch(() => undefined);
    if (job) return job;
    rmSync(submissionFile(folder));
    throw new InputError(`The job was not submitted: ${(error as Error).message} Check the options, or run locally.`);
  }
  const [, number = answer.trim(), chosen = clusters] = /^(\d+)(?:;(\S+))?/m.exec(answer) ?? [];
  if (chosen !== clusters) {
    await writeFileAtomically(submissionFile(folder), JSON.stringify({ ...submission, clusters: chosen }));
  }
  return jobOf(number, chosen);
}

/** Waits until the job has left the queue, and says why each realization would be missing. An abort leaves it running. */
export async function awaitJob(folder: Folder, job: string, { signal, onProgress }: RunOptions): Promise<Failure[]> {
  const submission = loadSubmission(folder) as Submission;
  const realizations = submission.tasks.flat();
  let silent = 0;
  for (let pause = POLL_SECONDS.first; ; pause = Math.min(POLL_SECONDS.last, pause * POLL_SECONDS.growth)) {
    await sleep(1000 * pause, undefined, { signal });
    const ended = countEnded(folder, realizations);
    const stage = `${ended} of ${realizations.length} realizations in Slurm job ${job}`;
    onProgress?.({ stage, fraction: ended / realizations.length });
    try {
      if (ended === realizations.length || !(await queued(submission))) break;
      silent = 0;
    } catch (error) {
      if (++silent < SILENT_POLLS) continue;
      throw new ComputationError(`Lost sight of Slurm job ${job}: ${(error as Error).message} Run this again later.`);
    }
  }
  // A shared disk may show the last files late.
  if (countEnded(folder, realizations) < realizations.length) await sleep(1000 * LATE_SECONDS, undefined, { signal });
  rmSync(submissionFile(folder));
  return submission.tasks.flatMap((own, task) => {
    const message =
      `Slurm task ${job}_${task} ended without it: it was cancelled, or needs more --time or --memory. ` +
      `See its log in ${logsOf(folder)}.`;
    return own.map((realization) => ({ realization, message: loadFailure(folder, realization) ?? message }));
  });
}
