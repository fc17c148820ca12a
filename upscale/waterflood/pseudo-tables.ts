// Pseudo relative permeabilities. Each step from one row to the next is multiplied by a smooth positive function of the
// saturation, and all are scaled back to their old sum. So any parameters leave a curve monotone, with its end points.
import type { WaterOilTable } from "../../src/io/deck/saturation-tables.ts";
import { interpolate } from "../../src/io/deck/tables.ts";

/** How many cosines shape the logarithm of that function. */
export const MODES = 8;
/** The range in which both phases move gets at least this many steps. */
const LEAST_STEPS = 24;

/** The first and last rows of the range in which both phases can move. */
function mobileRows({ krw, kro }: WaterOilTable): [number, number] {
  const dry = kro.indexOf(0);
  return [Math.max(0, krw.lastIndexOf(0)), dry < 0 ? kro.length - 1 : dry];
}

/** The same curves with further rows, where they have too few to be shaped. */
export function refined(table: WaterOilTable): WaterOilTable {
  const [first, last] = mobileRows(table);
  const longest = (table.sw[last] - table.sw[first]) / LEAST_STEPS;
  const sw = table.sw.flatMap((s, row) => {
    if (row < first || row >= last) return [s];
    const parts = Math.ceil((table.sw[row + 1] - s) / longest - 1e-6);
    return Array.from({ length: parts }, (_, n) =>
      n === 0 ? s : Number((s + ((table.sw[row + 1] - s) * n) / parts).toPrecision(9)),
    );
  });
  const column = (values: readonly number[]): number[] =>
    sw.map((s) => (table.sw.includes(s) ? values[table.sw.indexOf(s)] : interpolate(table.sw, values, s)));
  return { sw, krw: column(table.krw), kro: column(table.kro), pc: column(table.pc) };
}

export interface ShapedCurve {
  readonly values: number[];
  /** Turns derivatives by the rows into those by the amplitudes. */
  pullBack(byRow: ArrayLike<number>): number[];
}

export function shapeCurve(table: WaterOilTable, name: "krw" | "kro", amplitudes: ArrayLike<number>): ShapedCurve {
  const [first, last] = mobileRows(table);
  const { sw, [name]: old } = table;
  const basis = Array.from({ length: Math.max(0, last - first) }, (_, n) => {
    const middle = ((sw[first + n] + sw[first + n + 1]) / 2 - sw[first]) / (sw[last] - sw[first]);
    return Array.from({ length: MODES }, (_, mode) => Math.cos((mode + 1) * Math.PI * middle));
  });
  const raw = basis.map(
    (cosines, n) =>
      (old[first + n + 1] - old[first + n]) *
      Math.exp(cosines.reduce((sum, cosine, mode) => sum + cosine * amplitudes[mode], 0)),
  );
  const total = raw.reduce((sum, step) => sum + step, 0);
  const shares = raw.map((step) => step / total || 0);
  const rise = old[last] - old[first];
  const values = [...old];
  // Summed from the curve's low end, so that round-off cannot take it below 0.
  if (name === "krw")
    for (let row = first + 1; row < last; row++)
      values[row] = Math.min(old[last], values[row - 1] + rise * shares[row - 1 - first]);
  else
    for (let row = last - 1; row > first; row--)
      values[row] = Math.min(old[first], values[row + 1] - rise * shares[row - first]);
  return {
    values,
    pullBack: (byRow) =>
      Array.from({ length: MODES }, (_, mode) => {
        const mean = shares.reduce((sum, share, n) => sum + share * basis[n][mode], 0);
        let byAmplitude = 0;
        let change = 0;
        for (const [n, share] of shares.entries()) {
          change += rise * share * (basis[n][mode] - mean);
          byAmplitude += byRow[first + n + 1] * change;
        }
        return byAmplitude;
      }),
  };
}
