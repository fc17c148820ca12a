// A YAML or JSON file that is checked by a schema. Every fault is reported with its line and key.

import { isMap, isNode, isScalar, isSeq, type Document as Tree } from "yaml";
import type { z } from "zod";
import { InputError } from "../model/errors.ts";
import { formatBytes, LIMITS } from "../model/limits.ts";
import { suggest } from "../model/option-keys.ts";
import type { ModelFile } from "./draft.ts";
import { decodeText, decodeWords, quote } from "./text.ts";
import { likelyCause, settleTree } from "./yaml-slips.ts";
import { parseTree } from "./yaml-tree.ts";

/** Keys, and places in lists from 0. */
type Path = readonly PropertyKey[];

export interface CheckedDocument<T> {
  readonly value: T;
  readonly warnings: readonly string[];
  /** "file:line: key.key" for a path. The line is that of the last key on it that the file has. */
  place(path: Path): string;
}

const KINDS: Readonly<Record<string, string>> = {
  object: "keys with values",
  record: "keys with values",
  array: "a list",
  tuple: "a list",
  string: "text",
  number: "a number",
  boolean: "true or false",
};

/** A value from a file, fit for a message. */
export function describeValue(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (value === null || value === undefined) return "an empty value";
  return typeof value === "object" ? KINDS[Array.isArray(value) ? "array" : "object"] : String(value);
}

function explain(issue: z.core.$ZodRawIssue): string | undefined {
  const found = describeValue(issue.input);
  if (issue.code === "unrecognized_keys") {
    return `Unknown key. ${suggest(issue.keys[0], Object.keys((issue.inst as z.ZodObject).shape))}`;
  }
  if (issue.input === undefined) return "This key is missing. Add it.";
  if (issue.code === "invalid_type") return `Give ${KINDS[issue.expected] ?? issue.expected}, not ${found}.`;
  if (issue.code === "invalid_value")
    return `Unknown ${found}. ${suggest(String(issue.input), issue.values.map(String))}`;
  return undefined;
}

/** An unknown key comes first, as it may be why another is missing. In a union, the form that fits furthest speaks. */
function firstFault(issues: readonly z.core.$ZodIssue[]): { path: Path; message: string } {
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  if (issue.code === "unrecognized_keys") return { path: [...issue.path, issue.keys[0]], message: issue.message };
  if (issue.code !== "invalid_union" || issue.errors.length === 0) return issue;
  const faults = issue.errors.map(firstFault);
  const { path, message } = faults.reduce((a, b) => (b.path.length > a.path.length ? b : a));
  return { path: [...issue.path, ...path], message };
}

function offsetOf(tree: Tree, path: Path): number {
  let node: unknown = tree.contents;
  let offset = tree.contents?.range?.[0] ?? 0;
  for (const key of path) {
    const pair = isMap(node) && node.items.find((item) => isScalar(item.key) && String(item.key.value) === String(key));
    const mark = pair ? pair.key : isSeq(node) ? node.items[Number(key)] : undefined;
    if (!isNode(mark)) break;
    offset = mark.range?.[0] ?? offset;
    node = pair ? pair.value : mark;
  }
  return offset;
}

/** `version` is the newest that the caller reads; the file's own key of that name is optional. */
export async function parseChecked<T>(
  file: ModelFile,
  schema: z.ZodType<T>,
  version: number,
): Promise<CheckedDocument<T>> {
  const { text, warnings } = textOf(file);
  try {
    const checked = await checkText(file.name, text, schema, version);
    return { ...checked, warnings: [...warnings, ...checked.warnings] };
  } catch (error) {
    const cause = error instanceof InputError && likelyCause(text);
    if (!cause) throw error;
    throw new InputError(`${file.name}:${cause} It may be the cause of this: ${error.message}`);
  }
}

function textOf({ name, bytes }: ModelFile): { text: string; warnings: string[] } {
  const notText = (): InputError => new InputError(`${name}: this is not a YAML or JSON file. Check the name.`);
  if (bytes.length > LIMITS.documentBytes) {
    const limit = formatBytes(LIMITS.documentBytes);
    throw new InputError(`${name}: this is not a YAML or JSON file within the limit of ${limit}. Check the name.`);
  }
  let decoded: Uint8Array;
  try {
    decoded = decodeText(name, bytes);
  } catch {
    throw notText();
  }
  const text = decodeWords(decoded);
  const isUnicode = text === new TextDecoder().decode(decoded);
  const warnings = isUnicode ? [] : [`${name}: read as Windows-1252. If names look wrong, save it as UTF-8.`];
  return { text, warnings };
}

async function checkText<T>(
  name: string,
  text: string,
  schema: z.ZodType<T>,
  version: number,
): Promise<CheckedDocument<T>> {
  const { tree, line } = parseTree(name, text);
  const place = (path: Path): string => {
    const keys = path.map((key) => (typeof key === "number" ? key + 1 : String(key).slice(0, 60))).join(".");
    return line(offsetOf(tree, path)) + (keys && `: ${keys}`);
  };
  const warnings = settleTree(tree, text, line);
  let content: unknown;
  try {
    content = tree.toJS();
  } catch (error) {
    throw new InputError(`${name}: ${(error as Error).message}. Check the aliases, which start with *.`);
  }
  if (!isMap(tree.contents)) throw new InputError(`${place([])}: Give ${KINDS.object}, as in "key: value".`);

  const { version: given = version, ...rest } = content as Record<string, unknown>;
  if (typeof given !== "number" || !Number.isInteger(given) || given < 1) {
    throw new InputError(`${place(["version"])}: Give ${version}, not ${describeValue(given)}.`);
  }
  if (given > version) {
    throw new InputError(
      `${place(["version"])}: This file is of version ${given}, but this Permea reads up to ${version}. Update Permea.`,
    );
  }
  const result = await schema.safeParseAsync(rest, { error: explain });
  if (result.success) return { value: result.data, warnings, place };
  const { path, message } = firstFault(result.error.issues);
  throw new InputError(`${place(path)}: ${message}`);
}
