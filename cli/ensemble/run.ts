// A study from its file to its result.

import { drawSeed } from "../../geostat/seed.ts";
import type { RunOptions } from "../../src/model/task.ts";
import { checkOutputFolder, makeFolder } from "../../src/node/destination.ts";
import { lockFolder } from "../../src/node/lock.ts";
import { noteTable } from "../tables-read.ts";
import { VERSION } from "../version.ts";
import type { Definition, Realization } from "./definition.ts";
import {
  createFolder,
  type Failure,
  type Folder,
  forget,
  loadFailure,
  loadRealization,
  openFolder,
  prepareFolder,
  requireSameStudy,
} from "./folder.ts";
import { runLocally } from "./local.ts";
import { awaitJob, type Job, requireNoJob, type SlurmOptions, submit } from "./slurm.ts";
import { readStudy, type Study } from "./study.ts";
import { type EnsembleResult, summarize, writeTables } from "./summary.ts";

export interface EnsembleOptions extends RunOptions {
  /** Without these, the realizations run on this machine. */
  readonly slurm?: SlurmOptions;
  /** Told what a person should know before the run ends. */
  readonly onNotice?: (message: string) => void;
  /** Called after the study is checked, before anything is written. */
  readonly onStart?: () => void;
  readonly onSubmit?: (job: Job) => void;
}

/** The realizations that the folder lacks, cleared for another attempt. */
function findMissing(folder: Folder, count: number, notice: (message: string) => void): number[] {
  const onDamage = (path: string): void => notice(`${path} is damaged, and is computed again.`);
  const missing = Array.from({ length: count }, (_, n) => n + 1).filter((n) => !loadRealization(folder, n, onDamage));
  const retried = missing.filter((realization) => loadFailure(folder, realization) !== undefined);
  if (retried.length > 0) {
    notice(`Trying ${retried.length} again. Realization ${retried[0]} had failed: ${loadFailure(folder, retried[0])}`);
  }
  for (const realization of missing) forget(folder, realization);
  return missing;
}

async function complete(study: Study, folder: Folder, options: EnsembleOptions): Promise<EnsembleResult> {
  const { slurm, onNotice = () => {} } = options;
  const { seed } = folder.definition;
  await requireNoJob(folder);
  prepareFolder(folder);
  if (study.seed === undefined) onNotice(`The study gives no seed. Its seed is ${seed}, which ${folder.path} keeps.`);
  const missing = findMissing(folder, study.realizations, onNotice);
  const reused = study.realizations - missing.length;
  const warnings = [...study.warnings];
  if (missing.length > 0 && reused > 0 && folder.release !== VERSION) {
    warnings.push(`Permea ${folder.release} began ${folder.path}; its rows may differ from those of this release.`);
  }

  let job: string | null = null;
  let reasons: Failure[] = [];
  options.signal?.throwIfAborted();
  if (slurm && missing.length > 0) {
    const submitted = await submit(folder, missing, { ...slurm, threads: options.threads });
    job = submitted.number;
    options.onSubmit?.(submitted);
    if (!slurm.detach) reasons = await awaitJob(folder, job, options);
  } else {
    reasons = await runLocally(folder, missing, options);
  }

  const records: Realization[] = [];
  const failures: Failure[] = [];
  const messages = new Map(reasons.map(({ realization, message }) => [realization, message]));
  for (let realization = 1; realization <= study.realizations; realization++) {
    const record = loadRealization(folder, realization);
    if (record) records.push(record);
    else if (!(job && slurm?.detach)) {
      failures.push({ realization, message: messages.get(realization) ?? "Its file was removed during the run." });
    }
  }
  const result = summarize(study, records, { seed, job, reused, failures });
  await writeTables(folder.path, result);
  return { ...result, warnings: [...warnings, ...result.warnings] };
}

/**
 * Runs the realizations of a study file that the folder `out` lacks, and writes its tables. A failed realization is
 * part of the result. Throws an InputError, before any realization runs, for a bad study or a folder that cannot be used.
 */
export async function runStudy(path: string, out: string, options: EnsembleOptions = {}): Promise<EnsembleResult> {
  const study = await readStudy(path);
  for (const table of study.tables) noteTable(table);
  const fresh: Definition = { ...study.definition, seed: study.seed ?? drawSeed() };
  if (!openFolder(out)) {
    checkOutputFolder(out);
    const { rehearse } = await import("./task.ts");
    await rehearse(fresh, { signal: options.signal }).catch((error) => {
      throw study.locate(error);
    });
  }
  options.onStart?.();
  const unlock = await lockFolder(makeFolder(out));
  try {
    const folder = openFolder(out) ?? (await createFolder(out, fresh));
    requireSameStudy(folder, { ...fresh, seed: study.seed ?? folder.definition.seed });
    return await complete(study, folder, options);
  } finally {
    unlock();
  }
}
