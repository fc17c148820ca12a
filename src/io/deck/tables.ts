// Tables of numbers, one for each region.
import { InputError } from "../../model/errors.ts";
import type { Stated } from "../draft.ts";
import { numberIn } from "../grdecl/records.ts";
import { type Entry, recordsOf } from "./entries.ts";

/** Columns of one length. The first ascends. */
export type Table = readonly (readonly number[])[];

/** The value of y at x, on straight lines between the rows. Beyond the ends it is constant, or with `extend` goes on. */
export function interpolate(xs: readonly number[], ys: readonly number[], x: number, extend = false): number {
  const last = xs.length - 1;
  if (last === 0 || (!extend && x <= xs[0])) return ys[0];
  if (!extend && x >= xs[last]) return ys[last];
  let low = 0;
  for (let high = last; high - low > 1; ) {
    const middle = (low + high) >> 1;
    if (xs[middle] <= x) low = middle;
    else high = middle;
  }
  return ys[low] + ((ys[low + 1] - ys[low]) * (x - xs[low])) / (xs[low + 1] - xs[low]);
}

/** A record as a table of `width` columns. A defaulted value lies on the line between its neighbours. */
export function tableOf({ value: items, place }: Stated<readonly string[]>, keyword: string, width: number): Table {
  if (items.length === 0 || items.length % width !== 0) {
    throw new InputError(`${place}: a table of ${keyword} has ${items.length} values. Give rows of ${width}.`);
  }
  const column = (n: number): string[] => items.filter((_, i) => i % width === n);
  const first = column(0).map((item) => numberIn(item, keyword, place));
  const row = first.findIndex((value, n) => n > 0 && !(value > first[n - 1]));
  if (row > 0) {
    throw new InputError(`${place}: the first column of ${keyword} does not rise in row ${row + 1}. Sort the rows.`);
  }
  return Array.from({ length: width }, (_, n) => {
    const given = column(n);
    const xs = first.filter((_, i) => given[i]);
    const ys = given.filter(Boolean).map((item) => numberIn(item, keyword, place));
    return given.map((item, i) =>
      item || ys.length === 0 ? numberIn(item, keyword, place) : interpolate(xs, ys, first[i]),
    );
  });
}

/** One record for each region. An empty one repeats the one before it. */
export function regionRecords(entry: Entry): Stated<string[]>[] {
  const records = recordsOf(entry);
  if (records.length === 0) throw new InputError(`${entry.place}: ${entry.keyword} has no data. Give it, and a slash.`);
  for (let n = 1; n < records.length; n++) if (records[n].value.length === 0) records[n] = records[n - 1];
  return records;
}

export function tablesOf(entry: Entry, width: number): Table[] {
  return regionRecords(entry).map((record) => tableOf(record, entry.keyword, width));
}

/** The numbers of each region's record. An item whose default is NaN must be given. */
export function rowsOf(entry: Entry, defaults: readonly number[]): number[][] {
  return regionRecords(entry).map(({ value, place }) =>
    defaults.map((fallback, n) =>
      numberIn(value[n], entry.keyword, place, Number.isNaN(fallback) ? undefined : fallback),
    ),
  );
}

/** What belongs to the region of this number, counted from 1. */
export function ofRegion<T>(list: readonly T[], region: number, array: string, what: string): T {
  if (list[region - 1] !== undefined) return list[region - 1];
  throw new InputError(
    `${array} holds ${region}, but the deck gives ${what} for ${list.length} only. Add what is missing.`,
  );
}
