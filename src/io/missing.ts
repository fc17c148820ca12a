// The numbers and words that programs write where they have no value.
import { nameColumns } from "./table/columns.ts";
import { quote } from "./text.ts";

/** Such as 1e21, 1e30, 1e31 and the largest float, of either sign. */
export const HUGE = 1e20;
/** The last is that of SGeMS. */
const CODES = [-99, -999, -999.25, -999.9, -999.99, -999.999, -9999, -99999, -999999, -9966699];
/** Arrays in single precision hold only the nearest number that it has. */
const NEGATIVE_CODES = new Set([...CODES, ...CODES.map(Math.fround)]);

export const MISSING_WORD = /^(|[-+]?nan|na|n\/a|#n\/a|null|none|\.|-)$/i;

export function isMissingCode(value: number): boolean {
  return value <= -99 ? value <= -HUGE || NEGATIVE_CODES.has(value) : value >= HUGE;
}

/** Turns codes into NaN. One that lies among other values, as -999 may among elevations, is kept. Warns of both. */
export function markMissing(name: string, values: Float64Array, place: string, warn: (message: string) => void): void {
  // Off-diagonal terms may be negative, and are judged with their diagonal.
  if (/^(xy|xz|yz)$/.test(String(nameColumns([name])[0].role))) return;
  const counts = new Map<number, number>();
  let least = Infinity;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (!isMissingCode(value)) least = Number.isNaN(value) ? least : Math.min(least, value);
    else if (Math.abs(value) < HUGE || counts.size < 10) counts.set(value, (counts.get(value) ?? 0) + 1);
  }
  if (counts.size === 0) return;
  const missing = (code: number): boolean => Math.abs(code) >= HUGE || least > code / 2;
  for (const [code, count] of counts) {
    const verdict = missing(code) ? "is taken to mean missing" : "is kept as data, as other values lie near it";
    warn(`${place}: ${code}, found ${count === 1 ? "once" : `${count} times`} in ${quote(name)}, ${verdict}.`);
  }
  for (let i = 0; i < values.length; i++) if (isMissingCode(values[i]) && missing(values[i])) values[i] = Number.NaN;
}
