import { InputError } from "../../model/errors.ts";
import { type Axis, describeCell, position, strides, type Triple } from "../../model/grid.ts";
import { COMPONENTS } from "../../model/model.ts";
import { PERMEABILITY_UNITS, type PermeabilityUnit } from "../../model/units.ts";
import type { Draft, FieldName } from "../draft.ts";
import { quote } from "../text.ts";
import { parseTitle } from "./titles.ts";

export interface Column {
  readonly title: string;
  /** A field, the axis of a coordinate or cell index, or nothing that Permea knows. */
  readonly role?: FieldName | Axis;
  readonly unit?: string;
}

const NAMES: readonly (readonly [RegExp, FieldName | Axis])[] = [
  [/^k$/, "scalar"],
  [/^kxx?$/, "xx"],
  [/^kyy?$/, "yy"],
  [/^kzz?$/, "zz"],
  [/^k(xy|yx)$/, "xy"],
  [/^k(xz|zx)$/, "xz"],
  [/^k(yz|zy)$/, "yz"],
  [/^(poro|porosity|phi)$/, "porosity"],
  [/^(ntg|nettogross)$/, "netToGross"],
  [/^(actnum|active)$/, "active"],
  [/^(x|i|iindex)$/, 0],
  [/^(y|j|jindex)$/, 1],
  [/^(z|kindex)$/, 2],
];

/** Reads titles such as `Kx`, `perm_x`, `kx (mD)` and `kx_mD`. */
export function nameColumns(titles: readonly string[]): Column[] {
  const lower = titles.map((title) => title.toLowerCase());
  const [i, j] = [lower.indexOf("i"), lower.indexOf("j")];
  const leads = i === j + 1 && titles.some((title, at) => at !== j - 1 && /^(k|perm)/i.test(title));
  // Beside i and j, k is an index if it follows them, or leads them as in k, j, i.
  const index = i < 0 || j < 0 ? -1 : [j + 1, j - 1].find((at) => lower[at] === "k" && (at > j || leads));
  return titles.map((title, column) => {
    if (column === index) return { title, role: 2 };
    const { name, unit } = parseTitle(title, ["permeability", "conductivity"]);
    const word = name.replaceAll(" ", "").replace(/^perm(eability)?/, "k");
    return { title, role: NAMES.find(([pattern]) => pattern.test(word))?.[1], unit };
  });
}

export function holdsField(column: Column): column is Column & { role: FieldName } {
  return typeof column.role === "string";
}

export function isPermeability(role: Column["role"]): boolean {
  return role === "scalar" || COMPONENTS.some((component) => component === role);
}

/** Adds a column that holds a field to the draft, with the unit in its title. */
export function addColumn(
  draft: Draft,
  { title, role, unit }: Column & { role: FieldName },
  values: Float64Array,
  place: string,
  nanIsInactive = false,
): void {
  const spelling = unit?.toLowerCase();
  const units = Object.keys(PERMEABILITY_UNITS) as PermeabilityUnit[];
  const fraction = !isPermeability(role);
  const known = fraction ? undefined : units.find((name) => name.toLowerCase() === spelling);
  if (known) {
    draft.setUnit(known, `${place}, column ${quote(title)}`);
  } else if (fraction && spelling === "%") {
    if (!values.some((value) => value > 1)) {
      draft.warn(`${place}: column ${quote(title)} is read as percentages, though none is above 1. Check its unit.`);
    }
    for (let cell = 0; cell < values.length; cell++) values[cell] /= 100;
  } else if (spelling && !(fraction && ["fraction", "frac", "v/v"].includes(spelling))) {
    throw new InputError(
      `${place}: the unit of column ${quote(title)} is not known. Use ${fraction ? "fraction or %" : units.join(", ")}.`,
    );
  }
  draft.setField(role, { values, place, label: `column ${quote(title)}`, nanIsInactive });
}

/** Throws an InputError unless a coordinate or index rises along its own axis and is constant along the others. */
export function checkOrder(title: string, axis: Axis, values: Float64Array, cells: Triple<number>, file: string): void {
  const stride = strides(cells)[axis];
  for (let cell = 0; cell < values.length; cell++) {
    const first = position(cells, cell)[axis] * stride;
    if (cell === first ? cell === 0 || values[cell] > values[cell - stride] : values[cell] === values[first]) continue;
    throw new InputError(
      `${file}: column ${quote(title)} is ${values[cell]} in ${describeCell(cells, cell)}, so the rows are not the ` +
        `cells of a ${cells.join("x")} grid in order. Sort them so that x rises fastest, then y, then z.`,
    );
  }
}
