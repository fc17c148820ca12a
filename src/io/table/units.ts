// The units that headers give. Tables come in more of them than a model may have.
import { type Quantity, UNITS } from "../../model/units.ts";

/** Words for units, and the symbols that they stand for. */
const SPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/\bm(illi)?[- ]?darc(ys?|ies)\b/g, "md"],
  [/\bdarc(ys?|ies)\b/g, "d"],
  [/\bkilomet(er|re)s?\b/g, "km"],
  [/\bcentimet(er|re)s?\b/g, "cm"],
  [/\bmillimet(er|re)s?\b/g, "mm"],
  [/\bmet(er|re)s?\b/g, "m"],
  [/\b(feet|foot)\b/g, "ft"],
  [/\bdays?\b/g, "d"],
  [/\b(hours?|hrs?)\b/g, "h"],
  [/\b(minutes?|mins)\b/g, "min"],
  [/\b(seconds?|secs?)\b/g, "s"],
  [/\byears?\b/g, "yr"],
  [/\bbars\b/g, "bar"],
  [/ per /g, "/"],
  [/[ .·*]([a-z]+)\^?[-−]1$/, "/$1"],
  // The datum of a height, as in "m asl" and "ft bgs".
  [/^(m|ft) ?(a\.?m?\.?s\.?l\.?|msl|bg[sl]|bsl|a?od|ahd|nap|tvd(ss)?|ss|md|rkb|navd ?88|ngvd ?29)$/, "$1"],
  [/^([cm]?m|ft|in|m3|ft3|l|bbl) (s|min|h|d|yr)$/, "$1/$2"],
  [/^(m|cm|ft)p([sd])$/, "$1/$2"],
  [/^(fpd|ftd|ftday)$/, "ft/d"],
  [/^mday$/, "m/d"],
  [/^gpd ft/, "gpd/ft"],
  [/^u(?=[md])/, "μ"],
  [/[\s^]/g, ""],
];

/** A unit in lower case, with symbols for its words and no blanks. */
export function symbolOf(text: string): string {
  // In capitals this may be mD or m/d, so it stays unknown.
  if (text === "M D") return text;
  const plain = text
    .normalize("NFKC")
    .replace(/^m[ _]D$/, "mD")
    .toLowerCase()
    .replaceAll("_", " ")
    .trim();
  return SPELLINGS.reduce((words, [pattern, short]) => words.replace(pattern, short), plain);
}

const { ft } = UNITS.length;
const INCH = ft / 12;
const SURVEY_FOOT = 1200 / 3937;
const LENGTHS = {
  ...UNITS.length,
  µm: 1e-6,
  in: INCH,
  yd: 3 * ft,
  mi: 5280 * ft,
  usft: SURVEY_FOOT,
  ftUS: SURVEY_FOOT,
};

const each = (table: Readonly<Record<string, number>>): [string, number][] => Object.entries(table);

/** Sizes in SI. */
const FURTHER: Readonly<Partial<Record<Quantity, readonly [string, number][]>>> = {
  length: each(LENGTHS),
  permeability: [
    ...each(LENGTHS).map(([name, size]): [string, number] => [`${name}2`, size * size]),
    ...each({ µD: 1e-6 * UNITS.permeability.D, nD: 1e-9 * UNITS.permeability.D }),
  ],
  conductivity: [
    ...each(LENGTHS).flatMap(([length, size]) =>
      each(UNITS.time).map(([time, seconds]): [string, number] => [`${length}/${time}`, size / seconds]),
    ),
    ["gpd/ft2", UNITS.rate.gpm / 1440 / ft ** 2],
  ],
};

/** A power of ten before a unit: 1e-15, 10^-3, x10-6 or ×10⁻³. */
const POWER = /^[x×*]? ?(?:1(?:\.0*)?e|10\^|10(?=[-−]))([-−+]?\d{1,2}) ?[x×*·]? ?(?=\D)/i;

const sizesBySymbol = new Map<Quantity, ReadonlyMap<string, number>>();

function sizesOf(quantity: Quantity): ReadonlyMap<string, number> {
  let sizes = sizesBySymbol.get(quantity);
  if (!sizes) {
    sizes = new Map(
      [...(FURTHER[quantity] ?? []), ...each(UNITS[quantity])].map(([name, size]) => [symbolOf(name), size]),
    );
    sizesBySymbol.set(quantity, sizes);
  }
  return sizes;
}

/** The quantity and the size in SI of a unit of one of `quantities`, such as "10^-3 µm²". Undefined for any other. */
export function measureUnit(
  written: string,
  quantities: readonly Quantity[],
): { quantity: Quantity; size: number } | undefined {
  const text = written.normalize("NFKC");
  const [prefix = "", power = "0"] = POWER.exec(text) ?? [];
  const symbol = symbolOf(text.slice(prefix.length));
  for (const quantity of quantities) {
    const size = sizesOf(quantity).get(symbol);
    if (size) return { quantity, size: size * 10 ** Number(power.replace("−", "-")) };
  }
  return undefined;
}

/** What to multiply values in `from` by to get `to`. Undefined unless both are units of one of `quantities`. */
export function unitFactor(from: string, to: string, quantities: readonly Quantity[]): number | undefined {
  const [given, wanted] = [measureUnit(from, quantities), measureUnit(to, quantities)];
  if (!given || given.quantity !== wanted?.quantity) return undefined;
  // Sizes in SI are rounded, so that 0.25 D would otherwise be 249.99999999999997 mD.
  return Number((given.size / wanted.size).toPrecision(15));
}

/**
 * The unit that a model can have in place of one that only tables have, and the factor to it: m/s for 10^-5 m/s, and
 * ft/d for gpd/ft2. Undefined unless `written` is a unit of one of `quantities`.
 */
export function modelUnitFor(
  written: string,
  quantities: readonly ("length" | "permeability" | "conductivity")[],
): { unit: string; factor: number } | undefined {
  const quantity = quantities.find((each) => measureUnit(written, [each]));
  if (!quantity) return undefined;
  const symbol = symbolOf(written.normalize("NFKC").replace(POWER, ""));
  const imperial = /ft|^(in|yd|mi)\b/.test(symbol);
  const usual = { length: imperial ? "ft" : "m", permeability: "mD", conductivity: imperial ? "ft/d" : "m/d" };
  const unit = Object.keys(UNITS[quantity]).find((name) => symbolOf(name) === symbol) ?? usual[quantity];
  return { unit, factor: unitFactor(written, unit, [quantity]) as number };
}
