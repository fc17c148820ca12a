// The files that a command has read, so that it keeps a copy of any that it replaces.
import { constants, copyFileSync, linkSync, lstatSync, realpathSync, statSync } from "node:fs";
import { attempt } from "./system-errors.ts";

let guard: { readonly read: Set<string>; readonly warn: (message: string) => void } | undefined;

/** The same for every path and link that leads to a file. Some network disks number no files. */
function identityOf(path: string): string | undefined {
  return attempt(() => {
    const { dev, ino } = statSync(path, { bigint: true });
    return ino ? `${dev}:${ino}` : realpathSync.native(path);
  });
}

/**
 * From now on, a file that has been read is kept as NAME.bak before it is replaced or removed. Commands call this.
 * A program that reads a file and then writes it means to, and gets no copy.
 */
export function guardInputs(warn: (message: string) => void): void {
  guard = { read: new Set(), warn };
}

export function noteInput(path: string): void {
  const identity = guard && identityOf(path);
  if (identity) guard?.read.add(identity);
}

export function isInput(path: string): boolean {
  return guard?.read.has(identityOf(path) ?? "") ?? false;
}

/** The first name that nothing has, of those that `nameOf` makes from "", ".2", ".3" and so on. */
export function unusedName(nameOf: (numbering: string) => string): string {
  for (let number = 1; ; number++) {
    const name = nameOf(number === 1 ? "" : `.${number}`);
    if (!lstatSync(name, { throwIfNoEntry: false })) return name;
  }
}

/** Gives the file a second name, which must be new. A disk without hard links gets a copy. */
export function duplicate(path: string, name: string): void {
  try {
    linkSync(path, name);
  } catch {
    copyFileSync(path, name, constants.COPYFILE_EXCL | constants.COPYFILE_FICLONE);
  }
}

export function announceCopy(path: string, copy: string): void {
  guard?.warn(`${path} is an input of this command, and an output took its place. The input is kept as ${copy}.`);
}
