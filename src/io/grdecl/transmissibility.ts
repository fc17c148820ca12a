import { mirrorArray } from "../../mesh/flip.ts";
import type { Triple } from "../../model/grid.ts";
import type { Model } from "../../model/model.ts";
import { Output } from "./output.ts";
import { reversedInDepth } from "./place.ts";
import { millidarcies, systemOf, transmissibilityFactor, UNIT_SYSTEMS } from "./units.ts";

/** What turns the model's permeability times length into Eclipse's unit of transmissibility, and that unit's name. */
export function eclipseTransmissibility(model: Model, name: string): { factor: number; unit: string } {
  const system = systemOf(model);
  return {
    factor: millidarcies(model, name) * transmissibilityFactor(system, model.grid.lengthUnit),
    unit: `${UNIT_SYSTEMS[system].transmissibility} (${system})`,
  };
}

/** TRANX, TRANY and TRANZ for the EDIT section of a deck, from values in permeability times length. The top layer is first. */
export function formatTransmissibilities(model: Model, values: Triple<Float64Array>, name: string): Uint8Array {
  const { factor, unit } = eclipseTransmissibility(model, name);
  const output = new Output();
  output.line(`-- Written by Permea, for the EDIT section. Transmissibilities are in ${unit}.`);
  for (const [axis, keyword] of ["TRANX", "TRANY", "TRANZ"].entries()) {
    const ordered = reversedInDepth(model.grid).reduce(
      (array, along) => mirrorArray(array, model.grid.cells, along, Number(along === axis)),
      values[axis],
    );
    output.array(keyword, ordered.length, (cell) => ordered[cell] * factor);
  }
  return output.bytes();
}
