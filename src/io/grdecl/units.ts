// The unit systems of decks.
import type { Model } from "../../model/model.ts";
import { type LengthUnit, permeabilityFactor, type UnitSystem, unitSize } from "../../model/units.ts";
import { at } from "../draft.ts";

interface SystemUnits {
  readonly length: LengthUnit;
  /** The sizes in SI of the units of reservoir volume, time and pressure. Viscosity is always in cP. */
  readonly volume: number;
  readonly time: number;
  readonly pressure: number;
  readonly transmissibility: string;
}

const DAY = unitSize("time", "d");
const ATMOSPHERE = unitSize("pressure", "atm");

export const UNIT_SYSTEMS: Readonly<Record<UnitSystem, SystemUnits>> = {
  METRIC: {
    length: "m",
    volume: 1,
    time: DAY,
    pressure: unitSize("pressure", "bar"),
    transmissibility: "cP rm3/day/bar",
  },
  FIELD: {
    length: "ft",
    volume: unitSize("rate", "bbl/d") * DAY,
    time: DAY,
    pressure: unitSize("pressure", "psi"),
    transmissibility: "cP rb/day/psi",
  },
  LAB: {
    length: "cm",
    volume: 1e-6,
    time: unitSize("time", "h"),
    pressure: ATMOSPHERE,
    transmissibility: "cP rcc/hour/atm",
  },
  "PVT-M": { length: "m", volume: 1, time: DAY, pressure: ATMOSPHERE, transmissibility: "cP rm3/day/atm" },
};

export function isUnitSystem(keyword: string): keyword is UnitSystem {
  return Object.hasOwn(UNIT_SYSTEMS, keyword);
}

/** What turns a length in one unit into the other; 1 if either is unknown. */
export function lengthRatio(from: LengthUnit | undefined, to: LengthUnit | undefined): number {
  return from && to ? unitSize("length", from) / unitSize("length", to) : 1;
}

/** What turns a volume in the grid's length unit, cubed, into the system's unit of pore volume. */
export function volumeFactor(system: UnitSystem, length: LengthUnit | undefined): number {
  const units = UNIT_SYSTEMS[system];
  return unitSize("length", length ?? units.length) ** 3 / units.volume;
}

/** What turns mD times the grid's length unit into the system's unit of transmissibility. */
export function transmissibilityFactor(system: UnitSystem, length: LengthUnit | undefined): number {
  const units = UNIT_SYSTEMS[system];
  const inSi = unitSize("permeability", "mD") * unitSize("length", length ?? units.length);
  return (inSi * units.pressure * units.time) / unitSize("viscosity", "cP") / units.volume;
}

/** What turns a model's permeabilities into mD. Throws an InputError for a hydraulic conductivity. */
export function millidarcies({ unit }: Pick<Model, "unit">, name: string): number {
  return unit ? at(`${name}: GRDECL holds permeability in mD`, () => permeabilityFactor(unit, "mD")) : 1;
}

/** The system that a model is written in: that of its deck, or else FIELD for a grid in feet and METRIC for any other. */
export function systemOf({ unitSystem, grid }: Model): UnitSystem {
  return unitSystem ?? (grid.lengthUnit === "ft" ? "FIELD" : "METRIC");
}
