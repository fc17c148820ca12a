// A file of field parameters has units of its own, and flags or a study may ask for others.
import { InputError } from "../src/model/errors.ts";
import { type PermeabilityUnit, permeabilityFactor, unitSize } from "../src/model/units.ts";

type Given = Record<string, unknown>;

const CONVERSIONS = [
  {
    key: "unit",
    values: ["geometricMean"],
    nested: ["pattern"],
    factor: (from: string, to: string) => permeabilityFactor(from as PermeabilityUnit, to as PermeabilityUnit),
  },
  {
    key: "lengthUnit",
    values: ["lengthScale", "practicalRange", "integralScale", "cellSize", "origin"],
    nested: ["pattern", "structures"],
    factor: (from: string, to: string) => unitSize("length", from) / unitSize("length", to),
  },
];

/** The parameters of the file `name` in the units of `own`, which will override them, and a warning for each change. */
export function inUnitsOf(own: Given, file: Given, name: string): { parameters: Given; warnings: string[] } {
  const parameters = { ...file };
  const warnings: string[] = [];
  for (const { key, values, nested, factor } of CONVERSIONS) {
    const [from, to] = [file[key], own[key]];
    if (typeof from !== "string" || typeof to !== "string" || from === to) continue;
    const stuck = nested.find((each) => typeof file[each] === "object");
    if (stuck) {
      throw new InputError(`${name} gives its ${stuck} in ${from}, which is not converted to ${to}. Keep ${from}.`);
    }
    const scale = (value: unknown): unknown => {
      if (Array.isArray(value)) return value.map(scale);
      return typeof value === "number" ? Number((value * factor(from, to)).toPrecision(15)) : value;
    };
    const kept = values.filter((each) => file[each] !== undefined && own[each] === undefined);
    for (const each of kept) parameters[each] = scale(file[each]);
    if (kept.length > 0) warnings.push(`${name}: converted ${kept.join(" and ")} from ${from} to ${to}.`);
  }
  return { parameters, warnings };
}
