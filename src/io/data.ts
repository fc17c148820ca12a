// Arrays that are no permeability: heads, variances, logarithms and codes.

import { InputError } from "../model/errors.ts";
import { describeCell, product } from "../model/grid.ts";
import type { Draft, Field } from "./draft.ts";
import { isMissingCode, markMissing } from "./missing.ts";
import { isPermeability, nameColumns } from "./table/columns.ts";
import { quote } from "./text.ts";

const WORDS =
  "heads?|hds|water[-_ ]?(?:levels?|table)|pressure|drawdown|concentration|saturation|temperature|elevation|variance|deviation|" +
  "velocity|time[-_ ]of[-_ ]flight|time[-_ ]to[-_ ]outlet";
const NOT_ROCK = new RegExp(
  `^((ln|log|hydraulic|total)[-_ ])?(${WORDS})([-_ ](mean|deviation))?[-_ #\\d]*([([].*)?$`,
  "i",
);

/** Whether the name of a variable or a file says that it holds something other than a permeability. */
export function namesData(name: string): boolean {
  return NOT_ROCK.test(name);
}

/** A file's name without its folder and extensions. */
export function stemOf(name: string): string {
  return name.replace(/^.*[\\/]/, "").replace(/(\.[a-z]\w*)?(\.gz)?$/i, "") || "values";
}

/** The first active cell whose value no permeability can have, or -1. Codes for missing values remain errors. */
function firstSigned(draft: Draft, { values }: Field): number {
  const active = draft.fields.get("active")?.values;
  return values.findIndex(
    (value, cell) => value < 0 && value > -Infinity && !isMissingCode(value) && active?.[cell] !== 0,
  );
}

/** Keeps a field as data if the options, its name or its values say that it is no permeability. */
function keptAsData(draft: Draft, field: Field, name: string | undefined): boolean {
  const { options, cells } = draft;
  const own = field.name ?? stemOf(field.place);
  if (options.log !== undefined || options.facies) return false;
  if (name === undefined && !namesData(own)) {
    const rock = draft.unit || isPermeability(nameColumns([own])[0].role);
    const cell = rock ? -1 : firstSigned(draft, field);
    if (cell < 0 || !cells) return false;
    draft.warn(
      `${field.place}: negative values are not permeabilities (${field.values[cell]} in ` +
        `${describeCell(cells.value, cell)}), so these are kept as ${quote(own)}. If they are logarithms, give --log.`,
    );
  }
  // The readers of named variables have done this. A bare array might have been rock, in which a code is an error.
  if (field.name === undefined && field.label === undefined) {
    markMissing(name ?? own, field.values, field.place, (message) => draft.warn(message));
  }
  draft.setProperty(name ?? own, field);
  return true;
}

/** Moves the fields that were only supposed to be rock, and are not, to the properties. `name` makes one such. */
export function separateData(draft: Draft, name?: string): void {
  const chosen = draft.applied.has("variable") ? draft.fields.get("scalar") : undefined;
  if (name !== undefined && (chosen ? 1 : draft.unnamed.length) !== 1) {
    throw new InputError("--name is for one array that has no name, or for the one that --variable chooses.");
  }
  if (name !== undefined && (draft.options.log !== undefined || draft.options.facies)) {
    throw new InputError("--log and --facies make a permeability, and --name keeps values as they are. Give one.");
  }
  if (chosen && (name ?? chosen.name) !== undefined && keptAsData(draft, chosen, name)) draft.fields.delete("scalar");
  // After a permeability comes a porosity, whose negative values are mistakes.
  const candidates = draft.unnamed.splice(0);
  const alone = candidates.length === 1 && !draft.hasPermeability;
  for (const entry of candidates) {
    const given = chosen ? undefined : name;
    if (!((alone || given !== undefined) && keptAsData(draft, entry.field, given))) draft.unnamed.push(entry);
  }
}

/** Gives a draft with no permeability one of zeros, so that the rest of its model can be built. Returns whether it did. */
export function standIn(draft: Draft): boolean {
  if (draft.hasPermeability || !draft.cells) return false;
  const place = draft.cells.place;
  const values = draft.allocate(product(draft.cells.value), place);
  const arrays = Array.from(draft.properties.values(), (field) => field.values);
  // A cell in which no array has a value is inactive.
  if (arrays.length > 0 && draft.fields.size === 0) {
    for (let cell = 0; cell < values.length; cell++) {
      if (Number.isNaN(arrays[0][cell]) && arrays.every((array) => Number.isNaN(array[cell])))
        values[cell] = Number.NaN;
    }
  }
  draft.fields.set("scalar", { values, place, nanIsInactive: true });
  return true;
}
