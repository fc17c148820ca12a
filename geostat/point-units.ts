// Points come in more units than a model or a file of parameters may have, and their places may be degrees.
import { modelUnitFor } from "../src/io/table/units.ts";
import { type LengthUnit, type PermeabilityUnit, unitSize } from "../src/model/units.ts";
import type { CovarianceModel } from "./covariance.ts";
import { KILOMETRES_PER_DEGREE } from "./degrees.ts";
import type { SelectedPoints } from "./point-columns.ts";
import type { VariogramFit } from "./variogram-fit.ts";

/** A unit that a model may have, and what to multiply the points' numbers by to be in it. */
interface Conversion<Unit> {
  readonly unit?: Unit;
  readonly factor: number;
}

/** The units that the values and x are in, as the table wrote them unless they were converted. */
export function unitsOfPoints({ reading, unit, lengthUnit, geographic }: SelectedPoints): {
  values?: string;
  lengths?: string;
} {
  const [x, last] = [reading.columns[0], reading.columns.at(-1)];
  return { values: unit ?? last?.convertedTo ?? last?.unit, lengths: geographic ? undefined : (lengthUnit ?? x.unit) };
}

export function valueConversion(points: SelectedPoints): Conversion<PermeabilityUnit> {
  const found = modelUnitFor(unitsOfPoints(points).values ?? "", ["permeability", "conductivity"]);
  return { factor: 1, ...found } as Conversion<PermeabilityUnit>;
}

/** The length of a degree of latitude. */
export function degreeIn(unit: LengthUnit): number {
  return (1000 * KILOMETRES_PER_DEGREE) / unitSize("length", unit);
}

function lengthConversion(points: SelectedPoints): Conversion<LengthUnit> {
  const { lengthUnit = "m", geographic } = points;
  if (geographic) return { unit: lengthUnit, factor: degreeIn(lengthUnit) };
  return { factor: 1, ...modelUnitFor(unitsOfPoints(points).lengths ?? "", ["length"]) } as Conversion<LengthUnit>;
}

const LENGTH_KEYS = ["lengthScale", "practicalRange", "integralScale"];

/** A covariance with all its lengths multiplied. What is no number is left for the covariance's own checks. */
export function scaleLengths<Model extends CovarianceModel>(model: Model, factor: number): Model {
  const scale = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(scale);
    return typeof value === "number" ? value * factor : value;
  };
  const entries = Object.entries(model).map(([key, value]) => {
    if (key === "structures" && Array.isArray(value))
      return [key, value.map((part) => scaleLengths(part ?? {}, factor))];
    return [key, LENGTH_KEYS.includes(key) ? scale(value) : value];
  });
  return Object.fromEntries(entries);
}

/** A fit to points as parameters that state their units, so that they hold for other points and for any grid. */
export function parametersOfFit(
  { model, field }: VariogramFit,
  points: SelectedPoints,
): { model: object; warnings: string[] } {
  const [values, lengths] = [valueConversion(points), lengthConversion(points)];
  const converted = field
    ? { ...field, geometricMean: field.geometricMean * values.factor }
    : { ...model, sill: model.sill * values.factor ** 2 };
  const own = unitsOfPoints(points);
  const changes = [
    values.factor !== 1 && `values in ${values.unit}, converted from ${own.values}`,
    lengths.factor !== 1 && `lengths in ${lengths.unit}, converted from ${own.lengths ?? "degrees"}`,
  ].filter(Boolean);
  return {
    model: { ...scaleLengths(converted, lengths.factor), unit: values.unit, lengthUnit: lengths.unit },
    warnings: changes.length > 0 ? [`The model for --parameters has ${changes.join(", and ")}.`] : [],
  };
}
