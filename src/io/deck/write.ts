// Pieces of a deck's text.
import { concatenate } from "../gzip.ts";
import { LINE_FEED } from "../text.ts";
import type { Entry } from "./entries.ts";

/** An empty item is defaulted. */
export type Item = string | number | undefined;

export type Piece = string | Uint8Array;

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)([de][-+]?\d+)?$/i;

function formatItem(item: Item): string {
  if (typeof item === "number") return String(Number(item.toPrecision(9)));
  if (!item) return "1*";
  if (NUMBER.test(item)) return item;
  return item.includes("'") ? `"${item}"` : `'${item}'`;
}

export function formatRecord(items: readonly Item[]): string {
  const last = items.findLastIndex((item) => item !== undefined && item !== "");
  return ` ${[...items.slice(0, last + 1).map(formatItem), "/"].join(" ")}\n`;
}

/** A keyword whose records end with an empty one. */
export function formatList(keyword: string, records: readonly (readonly Item[])[]): string {
  return `${keyword}\n${records.map(formatRecord).join("")}/\n`;
}

/** A keyword with one table for each region. */
export function formatTables(keyword: string, tables: readonly (readonly (readonly number[])[])[]): string {
  const rows = (columns: readonly (readonly number[])[]): string =>
    columns[0].map((_, row) => ` ${columns.map((column) => formatItem(column[row])).join(" ")}\n`).join("");
  return `${keyword}\n${tables.map((columns) => `${rows(columns)}/\n`).join("")}`;
}

/** The comments and blank lines before a keyword. */
export function leadOf({ file, from, at }: Entry): Uint8Array {
  return file.bytes.subarray(from, at);
}

/** A keyword as it stands in its file, with the comments before it. */
export function copyOf({ file, from, end }: Entry): Piece[] {
  return [file.bytes.subarray(from, end), file.bytes[end - 1] === LINE_FEED ? "" : "\n"];
}

export function joinPieces(pieces: readonly Piece[]): Uint8Array {
  const encoder = new TextEncoder();
  return concatenate(pieces.map((piece) => (typeof piece === "string" ? encoder.encode(piece) : piece)));
}
