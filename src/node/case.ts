import { dirname, isAbsolute, join } from "node:path";
import type { FlowCase } from "../flow/problem/case/case.ts";
import { readBytes } from "./files.ts";
import { readModel } from "./models.ts";

/**
 * Reads a YAML or JSON flow case, and the model files that it names relative to itself. Throws an InputError that
 * names the file, the line and the key.
 */
export function readCase(path: string): Promise<FlowCase> {
  return readCaseFor(path, undefined);
}

/** Likewise, for a solve with this scheme in place of the case's own. */
export async function readCaseFor(path: string, scheme: FlowCase["problem"]["scheme"]): Promise<FlowCase> {
  const bytes = await readBytes(path);
  // Loaded here, so that programs which read no case do not wait for the parser and the schema.
  const { parseCase } = await import("../flow/problem/case/case.ts");
  const beside = (file: string): string => (isAbsolute(file) ? file : join(dirname(path), file));
  return parseCase(
    { name: path, bytes },
    (files, options) =>
      readModel(files.map(beside), { ...options, porosity: options.porosity && beside(options.porosity) }),
    scheme,
  );
}
