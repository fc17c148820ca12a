// The pressures of oil, water and gas at rest, by depth.
import type { Fluids } from "../../io/deck/fluids.ts";
import { interpolate } from "../../io/deck/tables.ts";
import type { DeckUnits } from "../../io/deck/units.ts";

/** Rs or Rv at a depth and a pressure. */
export type Ratio = (depth: number, pressure: number) => number;

/** One record of EQUIL. */
export interface Contacts {
  readonly datum: number;
  readonly pressure: number;
  readonly water: number;
  readonly waterCapillary: number;
  readonly gas: number;
  readonly gasCapillary: number;
  readonly rs: Ratio;
  readonly rv: Ratio;
}

type Column = (depth: number) => number;
export type PhasePressures = Record<"oil" | "water" | "gas", Column>;

const STEPS = 200;

/** The densities of the phases in the reservoir. */
export function densitiesOf(
  { oil, water, gas }: Fluids,
  units: DeckUnits,
): Record<keyof PhasePressures, (p: number, ratio: number) => number> {
  const gasDensity = (gas?.density ?? 0) * units.gas;
  return {
    water: (p) => water.density * water.shrinkage(p, 0),
    oil: (p, rs) => (oil.density + rs * gasDensity) * oil.shrinkage(p, rs),
    gas: (p, rv) => (gas ? (gasDensity + rv * oil.density) * gas.shrinkage(p, rv) : 0),
  };
}

/** Integrates the gradient up and down from one known pressure, by the midpoint rule. */
function column(gradient: Ratio, depth: number, pressure: number, [top, bottom]: readonly number[]): Column {
  const depths = [depth];
  const pressures = [pressure];
  for (const end of [top, bottom]) {
    depths.reverse();
    pressures.reverse();
    const step = (end - depth) / STEPS;
    for (let n = 0, p = pressure; n < STEPS; n++) {
      const z = depth + n * step;
      p += step * gradient(z + step / 2, p + (step / 2) * gradient(z, p));
      depths.push(z + step);
      pressures.push(p);
    }
  }
  return (z) => interpolate(depths, pressures, z);
}

/** Between the depths of `span`. The datum's pressure is that of the phase in whose zone it lies. */
export function phasePressures(
  fluids: Fluids,
  units: DeckUnits,
  contacts: Contacts,
  span: readonly number[],
): PhasePressures {
  const density = densitiesOf(fluids, units);
  const { datum, pressure, water: waterContact, waterCapillary, gasCapillary } = contacts;
  const gasContact = fluids.gas ? contacts.gas : Math.min(datum, waterContact);
  const levels = [...span, datum, waterContact, gasContact];
  const range = [Math.min(...levels) - 1, Math.max(...levels) + 1];
  const ratios = { oil: contacts.rs, gas: contacts.rv, water: () => 0 };
  const from = (phase: keyof PhasePressures, depth: number, known: number): Column =>
    column((z, p) => units.gravity * density[phase](p, ratios[phase](z, p)), depth, known, range);
  const water = datum > waterContact ? from("water", datum, pressure) : undefined;
  const gas = !water && datum < gasContact ? from("gas", datum, pressure) : undefined;
  let oil = from("oil", datum, pressure);
  if (water) oil = from("oil", waterContact, water(waterContact) + waterCapillary);
  if (gas) oil = from("oil", gasContact, gas(gasContact) - gasCapillary);
  return {
    oil,
    water: water ?? from("water", waterContact, oil(waterContact) - waterCapillary),
    gas: gas ?? from("gas", gasContact, oil(gasContact) + gasCapillary),
  };
}
