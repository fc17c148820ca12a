// The account of the tables that a command has read, which goes before its result.
import { describeReading, type TableReading } from "../src/io/table/reading.ts";

const tables: TableReading[] = [];

export function noteTable(reading: TableReading): void {
  tables.push(reading);
}

/** The outcome, after an account of the tables that were read for it. */
export function withTables<T extends { readonly json: object; readonly text: readonly string[] }>(outcome: T): T {
  if (tables.length === 0) return outcome;
  const account = tables.map(describeReading).join("\n");
  return { ...outcome, json: { ...outcome.json, tables }, text: [account, ...outcome.text] };
}
