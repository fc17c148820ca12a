// Files of named arrays, and which of them make the model.

import { InputError } from "../model/errors.ts";
import { type Axis, type Placement, perAxis, type Triple } from "../model/grid.ts";
import { PERMEABILITY_UNITS } from "../model/units.ts";
import { namesData, stemOf } from "./data.ts";
import type { Draft, Variable } from "./draft.ts";
import { addColumn, type Column, checkOrder, holdsField, isPermeability, nameColumns } from "./table/columns.ts";
import { quote } from "./text.ts";

export const LOGARITHM = /^"?(log(10)?|ln)[\s_(]*(k|t\b|perm|cond)/i;
const CODES = /facies|lith|categor|class|code|zone/i;
const UNTITLED = /^(raster|arr_0)$/;
const MAX_LISTED = 20;

export function listVariables(variables: readonly Variable[]): string {
  const names = variables.slice(0, MAX_LISTED).map(({ name }, i) => `${i + 1} ${quote(name)}`);
  return `${names.join(", ")}${variables.length > MAX_LISTED ? ", ..." : ""}`;
}

/** The indices of the names that `wanted` means: as written, or else in any letter case, or else without their unit. */
export function namedAs(names: readonly string[], wanted: string): number[] {
  const text = wanted.trim();
  const tests = [
    (name: string) => name === text,
    (name: string) => name.toLowerCase() === text.toLowerCase(),
    (name: string) => name.replace(/\s*[([].*[)\]]$/, "").toLowerCase() === text.toLowerCase(),
  ];
  return tests.map((test) => [...names.keys()].filter((i) => test(names[i]))).find(({ length }) => length > 0) ?? [];
}

/** The index of the variable that the options ask for, if it is among these. Numbers run on from file to file. */
function chosenIndex(draft: Draft, variables: readonly Variable[], place: string): number {
  const { variable } = draft.options;
  if (variable === undefined || draft.applied.has("variable")) return -1;
  const wanted = String(variable).trim();
  const found = namedAs(
    variables.map(({ name }) => name),
    wanted,
  );
  if (found.length > 1) throw new InputError(`${place}: several variables are named ${quote(wanted)}. Give a number.`);
  const index = found[0] ?? Number(wanted) - 1 - draft.variables.length;
  return variables[index] ? index : -1;
}

function asPermeability(column: Column): Column {
  const known = Object.keys(PERMEABILITY_UNITS).some((unit) => unit.toLowerCase() === column.unit?.toLowerCase());
  return { title: column.title, role: "scalar", unit: known || isPermeability(column.role) ? column.unit : undefined };
}

/** Whether a variable's name lets its values stand for permeabilities without being asked for. */
export function fitsUnasked({ options }: Draft, name: string): boolean {
  return (
    options.facies !== undefined ||
    (!CODES.test(name) && !namesData(name) && (options.log !== undefined || !LOGARITHM.test(name)))
  );
}

/** Adds the arrays of one file, on the draft's cells. A cell with no value of the permeability is inactive. */
export function addVariables(draft: Draft, given: readonly Variable[], place: string): void {
  const stem = stemOf(place);
  const variables = given.map((own) => (UNTITLED.test(own.name) && namesData(stem) ? { ...own, name: stem } : own));
  const chosen = chosenIndex(draft, variables, place);
  for (const variable of variables) draft.variables.push(variable);
  if (!draft.cells) return;
  if (chosen >= 0) draft.applied.add("variable");
  const columns = nameColumns(variables.map(({ name }) => name)).map((column, i): Column => {
    if (i === chosen) return asPermeability(column);
    return draft.options.variable !== undefined && isPermeability(column.role) ? { title: column.title } : column;
  });
  const seen = new Set<Column["role"]>();
  for (const [i, column] of columns.entries()) {
    const { title, role } = column;
    if (typeof role === "number") checkOrder(title, role, variables[i].values, draft.cells.value, place);
    if (!holdsField(column)) continue;
    if (seen.has(role)) throw new InputError(`${place}: ${quote(title)} repeats an earlier variable. Use --variable.`);
    seen.add(role);
    addColumn(draft, column, variables[i].values, place, true);
    // A variable that is asked for may prove to be data, unless its name is a permeability's.
    const field = i === chosen && !isPermeability(nameColumns([title])[0].role) && draft.fields.get("scalar");
    if (field) draft.fields.set("scalar", { ...field, name: title });
  }
  const others = variables.filter((_, i) => columns[i].role === undefined);
  const awaited = draft.options.variable !== undefined && !draft.applied.has("variable");
  const alone = others.length === 1 && [...seen].every((role) => role === "active");
  if (alone && !awaited && fitsUnasked(draft, others[0].name)) {
    const [{ name }] = others;
    const signed = draft.anyData && others[0].values.some((value) => value < 0);
    if (!UNTITLED.test(name) && !signed && !draft.options.facies && draft.options.log === undefined) {
      draft.warn(
        `${place}: took the values of ${quote(name)} as they stand, though the name does not say what they are.`,
      );
    }
    const field = { values: others[0].values, place: `${place}, ${quote(name)}`, nanIsInactive: true };
    draft.addUnnamed({ ...field, name: UNTITLED.test(name) ? stemOf(place) : name });
  } else if (draft.options.variable === undefined) {
    addProperties(draft, others, place);
  }
}

/** Keeps arrays that take no part in the flow. */
export function addProperties(draft: Draft, variables: readonly Variable[], place: string): void {
  for (const { name, values } of variables) draft.setProperty(name, { values, place });
  if (variables.length > 0 && draft.hasPermeability) {
    draft.warn(
      `${place}: these variables take no part in the flow: ${variables.map(({ name }) => quote(name)).join(", ")}.`,
    );
  }
}

/** States the geometry of a box. Along an axis whose widths the file leaves open, those of the options serve, or 1. */
export function setBox(
  draft: Draft,
  widths: Triple<Float64Array | undefined>,
  origin: Triple<number>,
  place: string,
  placement?: Placement,
): void {
  const given = draft.options.cellSize;
  const open = (axis: Axis): Float64Array => {
    const size = given?.[given.length === 1 ? 0 : axis] ?? draft.geometry?.value.spacing[axis] ?? 1;
    return typeof size === "number"
      ? new Float64Array(draft.cells?.value[axis] ?? 1).fill(size)
      : Float64Array.from(size);
  };
  const spacing = perAxis((axis) => widths[axis] ?? open(axis));
  const known = draft.geometry;
  const agrees = (axis: number): boolean => {
    const near = (a: number, b = Number.NaN): boolean => Math.abs(a - b) <= 1e-4 * spacing[axis][0];
    const sized = spacing[axis].every((width, i) => near(width, known?.value.spacing[axis][i]));
    return !widths[axis] || (sized && near(origin[axis], known?.value.origin[axis]));
  };
  if (known && ![0, 1, 2].every(agrees)) {
    throw new InputError(`${place}: the cell sizes or the origin differ from those of ${known.place}. Use one grid.`);
  }
  draft.geometry ??= { value: { spacing, origin, placement, mapped: true }, place };
}
