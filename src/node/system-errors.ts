import { InputError } from "../model/errors.ts";
import { formatBytes, LIMITS } from "../model/limits.ts";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder. Check the path.",
  ENOTDIR: "a part of the path is not a folder. Check the path.",
  EISDIR: "it is a folder. Name a file.",
  EACCES: "permission is denied. Check who owns it, or choose another place.",
  EPERM: "the system does not permit it. Close any program that has it open, or choose another place.",
  EBUSY: "another program has it open. Close it there, or choose another place.",
  EROFS: "the disk is read-only. Choose another place.",
  ENOSPC: "the disk is full. Free some space, or choose another place.",
  EDQUOT: "your quota on the disk is used up. Free some space, or choose another place.",
  EFBIG: "it is larger than the disk or `ulimit -f` allows. Raise that limit, or choose another place.",
  ENAMETOOLONG: "the name is too long for the disk. Choose a shorter one.",
  ELOOP: "its symbolic links form a circle. Remove one of them.",
  ERR_FS_FILE_TOO_LARGE: `it passes the limit of ${formatBytes(LIMITS.fileBytes)}. Split it into several files.`,
};

/** The system's refusal as an InputError that names the path. Any other error is returned as it is. */
export function explain(error: unknown, action: "read" | "write" | "write to", path: string): unknown {
  const { code, message } = error as NodeJS.ErrnoException;
  return code ? new InputError(`Cannot ${action} ${path}: ${CAUSES[code] ?? message}`, { cause: error }) : error;
}

/** The result of a call to the system, or undefined if it fails. */
export function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
