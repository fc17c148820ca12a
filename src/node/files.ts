// Every input is read here, so that a command knows which files it must not lose.
import { readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { noteInput } from "./inputs.ts";
import { explain } from "./system-errors.ts";

export { checkOutputPath, checkOutputPaths } from "./destination.ts";
export { writeFileAtomically, writeTogether } from "./outputs.ts";

/** The bytes of a file. Throws an InputError that names the path and the cause. */
export async function readBytes(path: string): Promise<Uint8Array> {
  noteInput(path);
  try {
    return await readFile(path);
  } catch (error) {
    throw explain(error, "read", path);
  }
}

/** Likewise for readers that cannot wait. `described` stands for the path in messages. */
export function readBytesNow(path: string, described: string = path): Uint8Array {
  noteInput(path);
  try {
    return readFileSync(path);
  } catch (error) {
    throw explain(error, "read", described);
  }
}
