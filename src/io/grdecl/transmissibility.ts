import type { Model } from "../../model/model.ts";
import { millidarcies, systemOf, transmissibilityFactor, UNIT_SYSTEMS } from "./units.ts";

/** What turns the model's permeability times length into Eclipse's unit of transmissibility, and that unit's name. */
export function eclipseTransmissibility(model: Model, name: string): { factor: number; unit: string } {
  const system = systemOf(model);
  return {
    factor: millidarcies(model, name) * transmissibilityFactor(system, model.grid.lengthUnit),
    unit: `${UNIT_SYSTEMS[system].transmissibility} (${system})`,
  };
}
