// The units that headers give. Tables come in more of them than a model may have.
import { type Quantity, UNITS } from "../../model/units.ts";
import { symbolOf } from "./titles.ts";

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

const spelling = (unit: string): string => symbolOf(unit).replace(/^u(?=[md])/, "μ");

/** The quantity and the size in SI of a unit of one of `quantities`, such as "10^-3 µm²". Undefined for any other. */
export function measureUnit(
  written: string,
  quantities: readonly Quantity[],
): { quantity: Quantity; size: number } | undefined {
  const text = written.normalize("NFKC");
  const [prefix = "", power = "0"] = POWER.exec(text) ?? [];
  const symbol = spelling(text.slice(prefix.length));
  for (const quantity of quantities) {
    const found = [...each(UNITS[quantity]), ...(FURTHER[quantity] ?? [])].find(([name]) => spelling(name) === symbol);
    if (found) return { quantity, size: found[1] * 10 ** Number(power.replace("−", "-")) };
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
