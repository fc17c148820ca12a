// From the numbers in a file to permeabilities.
import { InputError, lookUp } from "../model/errors.ts";
import { describeCell, type Triple } from "../model/grid.ts";
import { OFF_DIAGONAL } from "../model/model.ts";
import type { Draft, ValueOptions } from "./draft.ts";
import { HUGE, isMissingCode } from "./missing.ts";
import { isPermeability } from "./table/columns.ts";
import { quote } from "./text.ts";
import { listVariables } from "./variables.ts";

/** Throws an InputError for an option that no file has had a use for. */
export function checkApplied({ options, applied, variables, fields }: Draft, files: string): void {
  if (options.yFastest && !applied.has("yFastest")) {
    throw new InputError(
      `${files}: --y-fastest is for matrices and bare lists of numbers, with --cells. Leave it out.`,
    );
  }
  if (options.variable === undefined) return;
  if (!applied.has("variable")) {
    const remedy = variables.length > 0 ? `Choose one of ${listVariables(variables)}` : "Leave --variable out";
    throw new InputError(`${files}: there is no variable ${quote(String(options.variable))} to choose. ${remedy}.`);
  }
  const rival = fields.get("xx") ?? fields.get("yy") ?? fields.get("zz");
  if (rival) throw new InputError(`${rival.place}: this gives the permeability, and so does --variable. Keep one.`);
}

/** Gives undefined for a facies code with no value. */
function decoderOf({ facies, log }: ValueOptions): ((value: number) => number | undefined) | undefined {
  if (facies && log !== undefined)
    throw new InputError("Values are facies codes or logarithms: give --facies or --log.");
  if (log !== undefined) return lookUp({ e: Math.exp, 10: (value: number) => 10 ** value }, String(log), "base");
  if (!facies) return undefined;
  const table = new Map<number, number>();
  for (const [code, value] of Object.entries(facies)) {
    if (code.trim() === "" || !Number.isFinite(Number(code)) || !(value >= 0 && value < Infinity)) {
      throw new InputError(`--facies has ${quote(`${code}=${value}`)}. Give each numeric code a value of at least 0.`);
    }
    table.set(Number(code), value);
  }
  return (value) => table.get(value);
}

/** Looks up facies and undoes logarithms, in place, and refuses a missing-value code in an active cell. */
export function decodeValues(draft: Draft, cells: Triple<number>, active: Uint8Array | undefined): void {
  const decode = decoderOf(draft.options);
  const done = new Set<Float64Array>();
  for (const [name, { values, place, hasNoCodes }] of draft.fields) {
    if (!isPermeability(name) || done.has(values) || (hasNoCodes && !decode)) continue;
    done.add(values);
    if (decode && OFF_DIAGONAL.some((component) => component === name)) {
      throw new InputError(`${place}: off-diagonal terms cannot be facies codes or logarithms. Leave the option out.`);
    }
    for (let cell = 0; cell < values.length; cell++) {
      const value = values[cell];
      if (!(decode || (value >= HUGE && value < Infinity)) || active?.[cell] === 0) continue;
      const missing = !draft.options.facies && isMissingCode(value);
      const decoded = missing ? undefined : decode?.(value);
      if (decoded === undefined) {
        const cause = missing
          ? "is a code for a missing value. Give a value, or make the cell inactive"
          : `is a facies code with no value. Add ${value}=VALUE to --facies`;
        throw new InputError(`${place}: ${value} in ${describeCell(cells, cell)} ${cause}.`);
      }
      values[cell] = decoded;
    }
  }
}
