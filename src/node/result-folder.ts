// A folder that holds the files of one run, with a summary that lists them.
import { lstatSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../model/errors.ts";
import { checkOutputFolder, destinationOf, makeFolder } from "./destination.ts";
import { whileAlone } from "./lock.ts";
import { removeLeftovers, writeFileAtomically, writeTogether } from "./outputs.ts";
import { attempt } from "./system-errors.ts";

const SUMMARY = "summary.json";

export interface FolderKind {
  /** Stands in the summary, with the version. */
  readonly format: string;
  readonly version: number;
  /** Every file that such a run may write, but for the summary. No other is ever removed. */
  readonly names: readonly string[];
}

/** A file's name and content. One without content is not written. */
export type FolderFile = readonly [name: string, content: Uint8Array | string | Iterable<Uint8Array> | undefined];

/** The files that the summary of an earlier run lists. */
function earlierFiles(folder: string, kind: FolderKind): unknown[] {
  const summary = attempt(() => JSON.parse(readFileSync(join(folder, SUMMARY), "utf8")));
  return summary?.format === kind.format && Array.isArray(summary.files) ? summary.files : [];
}

/** Arrays may always be replaced; a table such as wells.csv may well be the user's own. */
function checkNames(folder: string, names: readonly string[], earlier: readonly unknown[]): void {
  for (const name of names) {
    const path = join(folder, name);
    if (!attempt(() => lstatSync(path))) continue;
    destinationOf(path);
    if (name.endsWith(".npy") || earlier.includes(name)) continue;
    throw new InputError(`Cannot write to ${folder}: its ${name} is not from an earlier run. Name another folder.`);
  }
}

/** Throws an InputError unless the folder can be made or written to, with no loss of a file of the user's. */
export async function checkResultFolder(folder: string, kind: FolderKind): Promise<void> {
  checkOutputFolder(folder);
  const check = (): void => checkNames(folder, [...kind.names, SUMMARY], earlierFiles(folder, kind));
  try {
    check();
  } catch {
    // Another run may be halfway through its renaming, so look again when none can be.
    await whileAlone([folder], check);
  }
}

/**
 * Writes the files and the summary, and returns their names. Those of an earlier run are replaced or removed, but only
 * once all the new ones are on the disk. Give `contents` as a generator, so that one file at a time is in memory.
 */
export async function writeResultFolder(
  folder: string,
  kind: FolderKind,
  contents: Iterable<FolderFile>,
  summary: object,
): Promise<string[]> {
  await checkResultFolder(folder, kind);
  makeFolder(folder);
  return writeTogether(async () => {
    const files: string[] = [];
    for (const [name, content] of contents) {
      if (content === undefined) continue;
      await writeFileAtomically(join(folder, name), content);
      files.push(name);
    }
    files.push(SUMMARY);
    const text = JSON.stringify({ format: kind.format, version: kind.version, files, ...summary }, null, 2);
    await writeFileAtomically(join(folder, SUMMARY), `${text}\n`);
    await removeLeftovers(() => {
      const earlier = earlierFiles(folder, kind);
      checkNames(folder, files, earlier);
      return kind.names.filter((name) => earlier.includes(name)).map((name) => join(folder, name));
    });
    return files;
  });
}
