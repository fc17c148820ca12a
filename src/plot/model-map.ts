// The rock of a model as a field map.

import { blanked, withoutUnit } from "../io/model-columns.ts";
import { kindOf } from "../mesh/kinds.ts";
import { InputError } from "../model/errors.ts";
import { COMPONENTS, DIAGONAL, diagonalOf, type GridData, type Model } from "../model/model.ts";
import { isConductivity } from "../model/units.ts";
import type { MapProperty } from "./field-map.ts";
import { mapFigure, type SliceChoice } from "./map.ts";
import { faultMarks, type Mark } from "./marks.ts";
import type { Figure } from "./report.ts";

export interface RockProperty extends MapProperty {
  /** What a user may call it. Components that are equal in every cell are one property. */
  readonly names: readonly string[];
}

/** Equal components share one array, which a page then holds only once. */
function diagonalArrays(model: Model): Float64Array[] {
  const given = diagonalOf(model.permeability);
  const arrays: Float64Array[] = [];
  for (const own of given) {
    const first = given.findIndex((other) => other === own || other.every((value, cell) => value === own[cell]));
    arrays.push(arrays[first] ?? blanked(model, own));
  }
  return arrays;
}

/** What the models hold, with an array for each model and NaN in its inactive cells. */
export function rockProperties(models: readonly Model[]): RockProperty[] {
  const { unit } = models[0];
  const letter = isConductivity(unit) ? "K" : "k";
  const arrays = (of: (model: Model) => Float64Array | undefined, absent = 0): Float64Array[] =>
    models.map((model) => blanked(model, of(model) ?? new Float64Array(model.permeability.xx.length).fill(absent)));
  const diagonals = models.map(diagonalArrays);
  const components = COMPONENTS.flatMap((part, n): RockProperty[] => {
    if (!models.some(({ permeability }) => permeability[part])) return [];
    const equal = DIAGONAL.filter((_, other) => diagonals.every((own) => own[other] === own[n]));
    const parts = n < 3 ? equal : [part];
    if (parts[0] !== part) return [];
    const whole = isConductivity(unit) ? "Hydraulic conductivity" : "Permeability";
    const label = parts.length === 3 ? whole : parts.map((own) => letter + own).join(" = ");
    const names = parts.flatMap((own) => (n < 3 ? [`k${own[0]}`, `k${own}`] : `k${own}`));
    const values = n < 3 ? diagonals.map((own) => own[n]) : arrays(({ permeability }) => permeability[part]);
    return [{ names, label, unit, values, ...(n < 3 ? { log: true } : { palette: "signed" }) }];
  });
  const porosity = models.every((model) => model.porosity) && arrays((model) => model.porosity);
  const net = models.some((model) => model.netToGross) && arrays((model) => model.netToGross, 1);
  return [
    ...components,
    ...(porosity ? [{ names: ["porosity"], label: "Porosity", values: porosity }] : []),
    ...(net ? [{ names: ["ntg"], label: "Net-to-gross", values: net }] : []),
  ];
}

/** The rock, and then every further array. Values of both signs are coloured about zero. */
export function allProperties(data: GridData): RockProperty[] {
  const { permeability, porosity, netToGross } = data;
  const rock = permeability
    ? rockProperties([{ ...data, permeability }])
    : [
        ...(porosity ? [{ names: ["porosity"], label: "Porosity", values: [blanked(data, porosity)] }] : []),
        ...(netToGross ? [{ names: ["ntg"], label: "Net-to-gross", values: [blanked(data, netToGross)] }] : []),
      ];
  const others = Object.entries(data.properties ?? {}).map(([label, all]): RockProperty => {
    const values = blanked(data, all);
    const signed = values.some((value) => value < 0) && values.some((value) => value > 0);
    const names = new Set([label, withoutUnit(label)].map((name) => name.toLowerCase()));
    return { names: [...names], label, values: [values], ...(signed && { palette: "signed" }) };
  });
  return [...rock, ...others];
}

/** The faults of a model that can have any. */
export function faultsOf({ grid, active }: Pick<Model, "grid" | "active">): Mark[] {
  return kindOf(grid).joinsByDepth ? [faultMarks(active)] : [];
}

/**
 * One slice of kx (the default), ky, kz, kxy, kxz, kyz, porosity, ntg or a further array. Throws an InputError for a
 * property that the model lacks, or a slice outside it.
 */
export function sliceFigure(model: GridData, choice: SliceChoice & { readonly property?: string } = {}): Figure {
  const properties = allProperties(model);
  const { property: name = properties[0]?.names[0] ?? "kx" } = choice;
  const property = properties.find(({ names }) => names.includes(name.toLowerCase()));
  if (!property) {
    const known = properties.flatMap(({ names }) => names).filter((own) => !/^k(.)\1$/.test(own));
    throw new InputError(`The model has no property "${name}". Choose one of: ${known.join(", ")}.`);
  }
  const panels = [{ cell: "Cell", grid: model.grid, marks: faultsOf(model) }];
  return mapFigure("map", { caption: `${property.label}, in one slice.`, panels, properties: [property] }, choice);
}
