import { InputError, lookUp } from "./errors.ts";

const FOOT = 0.3048;
const DAY = 86_400;
const POUND = 0.45359237;
const GALLON = 231 * 0.0254 ** 3;
/** Standard gravity, m/s². */
export const GRAVITY = 9.80665;
// One darcy passes 1 cm/s of a 1 cP fluid under 1 atm/cm.
const DARCY = (0.01 * 0.001 * 0.01) / 101_325;

/** The size of every unit in SI, by quantity. */
export const UNITS = {
  length: { m: 1, cm: 0.01, mm: 0.001, km: 1000, ft: FOOT },
  permeability: { mD: DARCY / 1000, D: DARCY, m2: 1 },
  conductivity: { "m/s": 1, "m/d": 1 / DAY, "cm/s": 0.01, "ft/s": FOOT, "ft/d": FOOT / DAY },
  pressure: { Pa: 1, kPa: 1e3, MPa: 1e6, bar: 1e5, atm: 101_325, psi: (POUND * GRAVITY) / 0.0254 ** 2 },
  viscosity: { cP: 0.001, "Pa.s": 1 },
  density: { "kg/m3": 1, "g/cm3": 1000, "lb/ft3": POUND / FOOT ** 3 },
  time: { s: 1, min: 60, h: 3600, d: DAY, yr: 365.25 * DAY },
  rate: {
    "m3/s": 1,
    "m3/h": 1 / 3600,
    "m3/d": 1 / DAY,
    "L/s": 0.001,
    "ft3/s": FOOT ** 3,
    "ft3/d": FOOT ** 3 / DAY,
    "bbl/d": (42 * GALLON) / DAY,
    gpm: GALLON / 60,
  },
} as const;

export type Quantity = keyof typeof UNITS;
export type Unit<Q extends Quantity> = keyof (typeof UNITS)[Q] & string;
export type LengthUnit = Unit<"length">;
/** The systems of units of Eclipse decks. */
export type UnitSystem = "METRIC" | "FIELD" | "LAB" | "PVT-M";
/** A unit of permeability or of hydraulic conductivity: a model may hold either. */
export type PermeabilityUnit = Unit<"permeability"> | Unit<"conductivity">;

export const PERMEABILITY_UNITS: Readonly<Record<PermeabilityUnit, number>> = {
  ...UNITS.permeability,
  ...UNITS.conductivity,
};

/** The size in SI of a unit of `quantity`. Throws an InputError for an unknown unit. */
export function unitSize(quantity: Quantity, unit: string): number {
  return lookUp<number>(UNITS[quantity], unit, `${quantity} unit`);
}

export function isConductivity(unit: PermeabilityUnit | undefined): boolean {
  return unit !== undefined && Object.hasOwn(UNITS.conductivity, unit);
}

/** What to multiply values in `from` by to get `to`. Permeability and hydraulic conductivity do not convert. */
export function permeabilityFactor(from: PermeabilityUnit, to: PermeabilityUnit): number {
  if (isConductivity(from) !== isConductivity(to)) {
    throw new InputError(
      `Cannot convert ${from} to ${to}: hydraulic conductivity is permeability times density times gravity over ` +
        "viscosity, so it depends on the fluid. Convert the values for your fluid first.",
    );
  }
  return PERMEABILITY_UNITS[from] / PERMEABILITY_UNITS[to];
}
