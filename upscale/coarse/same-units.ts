import { scaleGrid } from "../../src/mesh/pillars.ts";
import { InputError } from "../../src/model/errors.ts";
import { type Model, mapPermeability, scaleEdits } from "../../src/model/model.ts";
import { isConductivity, PERMEABILITY_UNITS, unitSize } from "../../src/model/units.ts";

/** A coarse model that was read from a file, in the fine one's units. A unit that either lacks is taken to be the same. */
export function inUnitsOf(fine: Model, coarse: Model): Model {
  const [from, to] = [coarse.grid.lengthUnit, fine.grid.lengthUnit];
  const length = from && to ? unitSize("length", from) / unitSize("length", to) : 1;
  if (coarse.unit && fine.unit && isConductivity(coarse.unit) !== isConductivity(fine.unit)) {
    throw new InputError(
      `The coarse model is in ${coarse.unit} and the fine one in ${fine.unit}. Give both one kind of unit.`,
    );
  }
  const factor = coarse.unit && fine.unit ? PERMEABILITY_UNITS[coarse.unit] / PERMEABILITY_UNITS[fine.unit] : 1;
  return {
    ...coarse,
    ...scaleEdits(coarse, length, factor),
    grid: scaleGrid(coarse.grid, length),
    permeability: mapPermeability(coarse.permeability, (k) => k.map((value) => value * factor)),
  };
}
