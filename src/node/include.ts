import { readdirSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join } from "node:path";
import type { ModelFile } from "../io/draft.ts";
import { InputError } from "../model/errors.ts";
import { readBytesNow } from "./files.ts";

function kindOf(path: string): "file" | "folder" | undefined {
  try {
    const stats = statSync(path);
    return stats.isFile() ? "file" : stats.isDirectory() ? "folder" : undefined;
  } catch {
    return undefined;
  }
}

/** The path as it is spelled on disk: files made on Windows name each other in any letter case. */
function respell(path: string, kind: "file" | "folder"): string | undefined {
  if (kindOf(path) === kind) return path;
  const folder = dirname(path) === path ? undefined : respell(dirname(path), "folder");
  if (folder === undefined) return undefined;
  const wanted = basename(path);
  if (kindOf(join(folder, wanted)) === kind) return join(folder, wanted);
  const matches = readdirSync(folder)
    .filter((entry) => entry.toLowerCase() === wanted.toLowerCase())
    .map((entry) => join(folder, entry))
    .filter((match) => kindOf(match) === kind);
  if (matches.length > 1) throw new InputError(`${path} could mean ${matches.join(" or ")}. Spell it as one of them.`);
  return matches[0];
}

/** Looks for a regular file beside `from`: as named, in another letter case, and then with .gz added. */
export function findInclude(name: string, from: string): ModelFile | undefined {
  const portable = name.replaceAll("\\", "/");
  const wanted = isAbsolute(portable) ? portable : join(dirname(from), portable);
  try {
    const path = respell(wanted, "file") ?? respell(`${wanted}.gz`, "file");
    return path === undefined ? undefined : { name: path, bytes: readBytesNow(path, `${path}, which ${from} names`) };
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`Cannot read ${wanted}, which ${from} names: ${(error as Error).message}.`);
  }
}
