import { GRAVITY, type LengthUnit, type UnitSystem, unitSize } from "../../model/units.ts";
import { isUnitSystem, transmissibilityFactor, UNIT_SYSTEMS, volumeFactor } from "../grdecl/units.ts";
import type { Entry } from "./entries.ts";

/** A deck's unit system. Permeability is always in mD, and viscosity in cP. */
export interface DeckUnits {
  readonly name: UnitSystem;
  readonly length: LengthUnit;
  /** The names of its units of pressure, of liquid at the surface and of time. */
  readonly pressure: string;
  readonly liquid: string;
  readonly time: string;
  /** A day, an atmosphere and a foot in those units. */
  readonly day: number;
  readonly atmosphere: number;
  readonly foot: number;
  /** A cubed length in the unit of reservoir volume. */
  readonly cube: number;
  /** The unit of gas at the surface in that of liquid. */
  readonly gas: number;
  /** Transmissibility is this times permeability times length. */
  readonly darcy: number;
  /** The pressure under a column of fluid is this times its density times its height. */
  readonly gravity: number;
}

/** `gas` is the unit of gas at the surface, in m³. */
const FLUID_UNITS = {
  METRIC: { pressure: "bar", density: "kg/m3", time: "d", liquid: "sm3", gas: 1 },
  "PVT-M": { pressure: "atm", density: "kg/m3", time: "d", liquid: "sm3", gas: 1 },
  LAB: { pressure: "atm", density: "g/cm3", time: "h", liquid: "scc", gas: 1e-6 },
  FIELD: { pressure: "psi", density: "lb/ft3", time: "d", liquid: "stb", gas: 1000 * unitSize("length", "ft") ** 3 },
} as const;

function deckUnits(name: UnitSystem): DeckUnits {
  const { density, gas, ...labels } = FLUID_UNITS[name];
  const { length, volume, time, pressure } = UNIT_SYSTEMS[name];
  const metres = unitSize("length", length);
  return {
    name,
    length,
    ...labels,
    day: unitSize("time", "d") / time,
    atmosphere: unitSize("pressure", "atm") / pressure,
    foot: unitSize("length", "ft") / metres,
    cube: volumeFactor(name, length),
    gas: gas / volume,
    darcy: transmissibilityFactor(name, length),
    gravity: (GRAVITY * unitSize("density", density) * metres) / pressure,
  };
}

/** The system that RUNSPEC names, or METRIC. NOGRAV there turns gravity off. */
export function unitsOf(entries: readonly Entry[]): DeckUnits {
  const stated = entries.filter(({ section }) => section === "RUNSPEC").map(({ keyword }) => keyword);
  const units = deckUnits(stated.findLast(isUnitSystem) ?? "METRIC");
  return stated.includes("NOGRAV") ? { ...units, gravity: 0 } : units;
}
