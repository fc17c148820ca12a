// What the title of a column says: a name, and perhaps a unit.
import { type Quantity, UNITS } from "../../model/units.ts";
import { measureUnit, symbolOf } from "./units.ts";

export interface Title {
  /** The title as written, without its unit. */
  readonly stem: string;
  /** In lower case, with one space between its words: "perm x" for `Perm_X (mD)`. */
  readonly name: string;
  /** In Permea's spelling if it is a known unit, and otherwise as written. */
  readonly unit?: string;
}

const ALL_QUANTITIES = Object.keys(UNITS) as Quantity[];
const LONGEST_UNIT = 30;

/** Permea's spelling of a unit of one of these quantities, such as m/d for "metres per day". */
export function knownUnit(text: string, quantities: readonly Quantity[] = ALL_QUANTITIES): string | undefined {
  if (text.length > LONGEST_UNIT) return undefined;
  const symbol = symbolOf(text);
  return quantities.flatMap((quantity) => Object.keys(UNITS[quantity])).find((unit) => unit.toLowerCase() === symbol);
}

/** Shaped like a unit, known or not: gpd/ft2, cm2, µm², %. */
const UNIT_SHAPE = /^([a-zµμ]+\^?[23²³]?(\/[a-z]+\^?[23²³]?)+|[cmuµμ]m\^?[2²]|[nuµμ]d|m d|%|deg(rees?)?|°)$/i;
const FULL_WIDTH = /[\uff01-\uff5e]/g;
const IN_BRACKETS = /[([]([^()[\]]*)[)\]]$/;
/** Petrel ends each name of a GSLIB file with these words. */
const PLACEHOLDERS = / unit1 scale1$/;

/** Whether a field could stand in a row of units. */
export function looksLikeUnit(field: string): boolean {
  return field === "-" || /^[([].*[)\]]$/.test(field) || UNIT_SHAPE.test(field) || knownUnit(field) !== undefined;
}

function titleOf(stem: string): Title {
  const name = stem
    .replace(/(?<=[a-z]{2})(?=[A-Z])/g, " ")
    .toLowerCase()
    .replace(/[\s_.,:-]+/g, " ")
    .trim();
  return { stem: stem.trim(), name };
}

/**
 * Reads titles such as `kx (mD)`, `kx [mD]`, `kx_mD`, `X, m`, `Easting feet` and `Xlocation in meter`. Without
 * brackets, the end of a title is a unit only if it is one of `quantities` or has the shape of one, so `k_h` has none.
 */
export function parseTitle(title: string, quantities: readonly Quantity[]): Title {
  const text = title
    .replace(FULL_WIDTH, (character) => character.normalize("NFKC"))
    .replace(/\p{Cf}/gu, "")
    .replace(/\s+/g, " ")
    .trim()
    .replace(PLACEHOLDERS, "");
  const bracketed = IN_BRACKETS.exec(text);
  if (bracketed) {
    const unit = bracketed[1].trim().replace(/^in /i, "");
    const named = titleOf(text.slice(0, bracketed.index));
    return unit === "" || unit === "-" ? named : { ...named, unit: knownUnit(unit, quantities) ?? unit };
  }
  const from = Math.max(1, text.length - LONGEST_UNIT);
  for (const { 0: gap, index } of text.slice(from).matchAll(/,? in |, ?| ?\/ ?|[ _]/gi)) {
    const rest = text.slice(from + index + gap.length);
    const unit =
      knownUnit(rest, quantities) ?? (UNIT_SHAPE.test(rest) || measureUnit(rest, quantities) ? rest : undefined);
    if (unit) return { ...titleOf(text.slice(0, from + index)), unit };
  }
  return titleOf(text);
}

const LABEL = /^(well|borehole|bore|hole|site|station|sample|point|observation|api|uwi)? ?(name|id|label|no|number)?$/;

/** Whether a column holds the names of its rows, which are text even if they look like numbers. */
export function isLabel(title: string): boolean {
  const { name } = parseTitle(title, []);
  return name !== "" && LABEL.test(name);
}

/** "log10(K [m/s])" as "K [m/s]", and "k (ln mD)" as "k (mD)". */
export function withoutLogarithm(title: string): string {
  return title
    .replace(/^(?:ln|log(?:10|e)?) ?[([](.*)[)\]]$/i, (whole, inner) => (/^[^()[\]]*[)\]]/.test(inner) ? whole : inner))
    .replace(/(?<=[([])(ln|log(10|e)?)\b ?/i, "");
}
