// The folder of an ensemble: its study, and a file for each realization that is done or has failed.

import { createHash } from "node:crypto";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../src/model/errors.ts";
import { makeFolder } from "../../src/node/destination.ts";
import { writeFileAtomically } from "../../src/node/files.ts";
import { isLockName } from "../../src/node/lock.ts";
import { isTemporaryName } from "../../src/node/temporary.ts";
import { VERSION } from "../version.ts";
import { type Definition, decodeDefinition, encodeDefinition, type Realization } from "./definition.ts";

const FORMAT = "permea-ensemble";
const FOLDER_VERSION = 1;
const MANIFEST = "study.json";

export interface Folder {
  readonly path: string;
  readonly definition: Definition;
  /** Marks the realizations of this study. */
  readonly fingerprint: string;
  /** The release of Permea that began it. */
  readonly release: string;
}

export interface Failure {
  readonly realization: number;
  readonly message: string;
}

/** Undefined where there is nothing of that name. Throws an InputError for any other refusal. */
function ifPresent<T>(path: string, read: (path: string) => T): T | undefined {
  try {
    return read(path);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === "ENOENT") return undefined;
    const cause = code === "ENOTDIR" ? "a file stands where a folder is needed" : message;
    throw new InputError(`Cannot use ${path}: ${cause}. Choose another folder.`);
  }
}

export const readText = (path: string): string | undefined => ifPresent(path, () => readFileSync(path, "utf8"));
const list = (path: string): string[] => ifPresent(path, () => readdirSync(path)) ?? [];

export function parseStored<T>(text: string | undefined, parse: (text: string) => unknown = JSON.parse): T | undefined {
  try {
    return text === undefined ? undefined : ((parse(text) ?? undefined) as T | undefined);
  } catch {
    return undefined;
  }
}

/** The ensemble at `path`, or nothing if that is empty or absent. Throws an InputError if it holds anything else. */
export function openFolder(path: string): Folder | undefined {
  const names = list(path).filter((name) => !isTemporaryName(name) && !isLockName(name));
  if (names.length === 0) return undefined;
  if (!names.includes(MANIFEST)) {
    throw new InputError(`${path} is not an ensemble: it holds ${names[0]} and no ${MANIFEST}. Name a new folder.`);
  }
  const file = join(path, MANIFEST);
  type Stored = Omit<Folder, "path"> & { format: string; version: number };
  const stored = parseStored<Stored>(readText(file), decodeDefinition);
  if (stored?.format === FORMAT && stored.version > FOLDER_VERSION) {
    throw new InputError(
      `${path} is of version ${stored.version}, but this Permea reads up to ${FOLDER_VERSION}. Update Permea.`,
    );
  }
  if (stored?.format !== FORMAT || !stored.definition || stored.fingerprint !== fingerprintOf(stored.definition)) {
    throw new InputError(`${file} is damaged, edited or not Permea's. Restore it, or name a new folder.`);
  }
  return { path, definition: stored.definition, fingerprint: stored.fingerprint, release: stored.release };
}

function fingerprintOf(definition: Definition): string {
  return createHash("sha256").update(encodeDefinition(definition)).digest("hex").slice(0, 16);
}

export async function createFolder(path: string, definition: Definition): Promise<Folder> {
  const stored = { definition, fingerprint: fingerprintOf(definition), release: VERSION };
  const text = encodeDefinition({ format: FORMAT, version: FOLDER_VERSION, ...stored }, 2);
  await writeFileAtomically(join(path, MANIFEST), `${text}\n`);
  return { path, ...stored };
}

/** Throws an InputError that names the first key in which the folder's study differs. */
export function requireSameStudy(folder: Folder, definition: Definition): void {
  if (folder.fingerprint === fingerprintOf(definition)) return;
  const keys: string[] = [];
  type Node = Record<string, unknown>;
  const hasKeys = (item: unknown): item is Node => typeof item === "object" && item !== null && !Array.isArray(item);
  let [was, now]: unknown[] = [folder.definition, definition];
  while (hasKeys(was) && hasKeys(now) && keys.at(-1) !== "condition") {
    const [a, b] = [was, now];
    const key =
      Object.keys({ ...a, ...b }).find((each) => encodeDefinition(a[each]) !== encodeDefinition(b[each])) ?? "";
    keys.push(key);
    [was, now] = [a[key], b[key]];
  }
  const [before, after] = [was, now].map((item) => encodeDefinition(item) ?? "not given");
  const change = before.length + after.length < 80 ? `was ${before} and is now ${after}` : "has changed";
  throw new InputError(
    `${folder.path} holds a different study: ${keys.join(".")} ${change}. Undo the change, or name a new folder.`,
  );
}

/** The path of a realization's file in one of the folder's parts. */
export function fileOf(folder: Folder, part: "realizations" | "coarse", realization: number, ending: string): string {
  return join(folder.path, part, `${String(realization).padStart(6, "0")}.${ending}`);
}

/** Makes the folder's parts, and clears what a killed run left half written. Only the holder of the lock may. */
export function prepareFolder(folder: Folder): void {
  const parts = ["", "realizations", ...(folder.definition.upscale ? ["coarse"] : [])];
  for (const part of parts.map((name) => makeFolder(join(folder.path, name)))) {
    for (const name of list(part)) if (isTemporaryName(name)) rmSync(join(part, name), { force: true });
  }
}

export async function saveRealization(folder: Folder, record: Realization): Promise<void> {
  const text = JSON.stringify({ fingerprint: folder.fingerprint, ...record });
  await writeFileAtomically(fileOf(folder, "realizations", record.realization, "json"), `${text}\n`);
}

/** Nothing if it is missing or damaged. Throws an InputError for that of another study. */
export function loadRealization(
  folder: Folder,
  realization: number,
  onDamage?: (path: string) => void,
): Realization | undefined {
  const path = fileOf(folder, "realizations", realization, "json");
  const text = readText(path);
  const stored = parseStored<Realization & { fingerprint?: string }>(text);
  if (stored?.fingerprint && stored.fingerprint !== folder.fingerprint) {
    throw new InputError(`${path} belongs to a different study. Remove it.`);
  }
  const whole = stored?.fingerprint && stored.values && stored.units && stored.sweep && stored.warnings;
  if (whole && stored.realization === realization && Object.values(stored.values).every(Number.isFinite)) return stored;
  if (text !== undefined) onDamage?.(path);
  return undefined;
}

export async function saveFailure(folder: Folder, { realization, message }: Failure): Promise<void> {
  await writeFileAtomically(fileOf(folder, "realizations", realization, "failed"), `${message}\n`);
}

export function loadFailure(folder: Folder, realization: number): string | undefined {
  return readText(fileOf(folder, "realizations", realization, "failed"))?.trimEnd();
}

/** Before another attempt. */
export function forget(folder: Folder, realization: number): void {
  for (const ending of ["json", "failed"]) rmSync(fileOf(folder, "realizations", realization, ending), { force: true });
}

/** How many of these are done or have failed, from one listing, which is cheap on a shared disk. */
export function countEnded(folder: Folder, realizations: readonly number[]): number {
  const ended = new Set(list(join(folder.path, "realizations")).map((name) => Number.parseInt(name, 10)));
  return realizations.filter((realization) => ended.has(realization)).length;
}
