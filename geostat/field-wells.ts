// The wells that condition a field.
import type { Points } from "../src/io/points.ts";
import { measureUnit } from "../src/io/table/units.ts";
import { InputError } from "../src/model/errors.ts";
import { type Keys, knownOptions } from "../src/model/option-keys.ts";
import { demandKeys } from "./demand.ts";
import type { FieldOptions } from "./field-options.ts";
import { COLUMN_KEYS, type ColumnOptions, type SelectedPoints, selectPoints } from "./point-columns.ts";
import { unitsOfPoints, valueConversion } from "./point-units.ts";
import { type PointData, refuseLogarithms } from "./samples.ts";

type Wells = PointData & Pick<SelectedPoints, "unit" | "lengthUnit" | "zAxis">;

const WELL_KEYS: Keys<SelectedPoints> = {
  x: true,
  y: true,
  z: true,
  values: true,
  source: true,
  variable: true,
  unit: true,
  lengthUnit: true,
  zAxis: true,
  geographic: true,
  reading: true,
  warnings: true,
};
const TABLE_KEYS = {
  names: true,
  columns: true,
  texts: true,
  lines: true,
  leftOut: true,
  warnings: true,
  ...COLUMN_KEYS,
};

/** What a field decides about the columns of its wells. */
export function columnsForField({
  unit,
  lengthUnit,
  cells,
}: FieldOptions): Pick<ColumnOptions, "unit" | "lengthUnit" | "plan"> {
  return { unit, lengthUnit, plan: !(cells?.[2] > 1) };
}

/** Warnings for a field that cannot carry a unit of its wells, and for a mean that may be in the unit they had. */
export function unitWarnings(wells: SelectedPoints, fileWithoutUnit?: string): string[] {
  const own = unitsOfPoints(wells);
  const lost = [
    !wells.unit && valueConversion(wells).unit && [own.values, "--unit"],
    !wells.lengthUnit && measureUnit(own.lengths ?? "", ["length"]) && [own.lengths, "--length-unit"],
  ].flatMap((pair) =>
    pair
      ? [`${wells.source}: the field is in the wells' ${pair[0]}, which its file cannot state. ${pair[1]} converts it.`]
      : [],
  );
  const { unit, convertedTo } = wells.reading.columns.at(-1) ?? {};
  if (!fileWithoutUnit || !convertedTo || unit === convertedTo) return lost;
  return [
    ...lost,
    `${fileWithoutUnit} gives no unit, so its geometricMean is taken to be in ${convertedTo}, though the wells were ` +
      `in ${unit}. Add its unit, or fit it again.`,
  ];
}

/** The wells that a field is to honour, from lists or from a table, in the units of the field. */
export function wellsOf(given: PointData | (Points & ColumnOptions), field: FieldOptions): Wells {
  demandKeys(given, Object.hasOwn(Object(given), "columns") ? TABLE_KEYS : WELL_KEYS, "condition");
  const units = columnsForField(field);
  const wells: Wells =
    "columns" in given
      ? selectPoints(given, {
          ...knownOptions<ColumnOptions>(given, COLUMN_KEYS),
          ...knownOptions<ColumnOptions>(units, COLUMN_KEYS),
        })
      : given;
  const source = wells.source ?? "The data";
  refuseLogarithms(wells);
  if (wells.geographic) {
    throw new InputError(
      `${source}: the wells have longitudes and latitudes, but the cells of a field are lengths. ` +
        "Give projected coordinates, such as those of UTM.",
    );
  }
  for (const key of ["unit", "lengthUnit"] as const) {
    if (!wells[key] || !units[key] || wells[key] === units[key]) continue;
    throw new InputError(
      `${source}: the wells are in ${wells[key]}, and the field in ${units[key]}. Give selectPoints its ${key}.`,
    );
  }
  if (wells.zAxis && field.zAxis && wells.zAxis !== field.zAxis) {
    throw new InputError(
      `${source}: the wells' z runs ${wells.zAxis}, and the field's ${field.zAxis}. Leave the field's direction out, or give the wells its z.`,
    );
  }
  return wells;
}
