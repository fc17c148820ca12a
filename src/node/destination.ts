// Where an output lands, and whether it can be written there.
import { accessSync, constants, lstatSync, mkdirSync, readlinkSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, resolve, sep } from "node:path";
import { InputError } from "../model/errors.ts";
import { attempt, explain } from "./system-errors.ts";

export interface Destination {
  /** As the user gave it. */
  readonly path: string;
  /** Absolute, with every symbolic link followed. */
  readonly target: string;
  /** The permissions of the file that is there. */
  readonly mode?: number;
}

const isFolder = (path: string): boolean => attempt(() => statSync(path).isDirectory()) ?? false;

/** Follows symbolic links, even to a file that is not there yet. The system has seen that they form no circle. */
function followLinks(path: string): string {
  const link = attempt(() => readlinkSync(path));
  if (link === undefined) return path;
  // `join` would drop the folder before a "..", though that folder may be a link.
  return followLinks(isAbsolute(link) ? link : dirname(path) + sep + link);
}

/** Throws an InputError unless a file can be written at `path`. */
export function destinationOf(path: string): Destination {
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing ? !existing.isFile() : path === "" || path.endsWith("/") || path.endsWith(sep)) {
      throw new InputError(`Cannot write ${path}: it is not a file. Name a file.`);
    }
    const file = followLinks(path);
    if (!isFolder(dirname(file))) {
      throw new InputError(`Cannot write ${path}: the folder ${dirname(file)} does not exist. Create it first.`);
    }
    const target = existing ? realpathSync.native(file) : join(realpathSync.native(dirname(file)), basename(file));
    accessSync(dirname(target), constants.W_OK);
    if (existing) accessSync(target, constants.W_OK);
    return { path, target, mode: existing && existing.mode & 0o777 };
  } catch (error) {
    throw explain(error, "write", path);
  }
}

export function sharedFile(first: Destination, second: Destination): InputError {
  const names = first.path === second.path ? `${first.path} is named twice` : `${first.path} is ${second.path}`;
  return new InputError(`Give each output a file of its own: ${names}.`);
}

/** Throws an InputError unless a file can be written at `path`. Call it before long work. */
export async function checkOutputPath(path: string): Promise<void> {
  destinationOf(path);
}

/** Likewise for all the outputs of a run, no two of which may be one file. */
export async function checkOutputPaths(paths: readonly (string | undefined)[]): Promise<void> {
  const seen = new Map<string, Destination>();
  for (const destination of paths.filter((path) => path !== undefined).map(destinationOf)) {
    const earlier = seen.get(destination.target);
    if (earlier) throw sharedFile(earlier, destination);
    seen.set(destination.target, destination);
  }
}

/** Throws an InputError unless the folder can be written to, or can be made. It makes nothing. */
export function checkOutputFolder(folder: string): void {
  let nearest = resolve(folder);
  try {
    const missing: string[] = [];
    while (!attempt(() => lstatSync(nearest))) {
      if (dirname(nearest) === nearest) {
        throw new InputError(`Cannot write to ${folder}: there is no drive ${nearest}. Name another folder.`);
      }
      missing.push(basename(nearest));
      nearest = dirname(nearest);
    }
    if (!isFolder(nearest))
      throw new InputError(`Cannot write to ${folder}: ${nearest} is not a folder. Name a folder.`);
    accessSync(nearest, constants.W_OK);
    // The disk refuses a name that is too long even when it is only asked for it.
    for (const name of missing) lstatSync(join(nearest, name), { throwIfNoEntry: false });
  } catch (error) {
    throw explain(error, "write to", folder);
  }
}

/** Makes the folder and those above it, and returns its path. Throws an InputError that names it and the cause. */
export function makeFolder(folder: string): string {
  checkOutputFolder(folder);
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw explain(error, "write to", folder);
  }
  return folder;
}
