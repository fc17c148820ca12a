// A model as named arrays, for the formats that have no keywords of their own.
import { isRectilinear } from "../mesh/kinds.ts";
import { angleOf, cornerPlacement, isMirrored } from "../mesh/placement.ts";
import { InputError } from "../model/errors.ts";
import type { Grid } from "../model/grid.ts";
import { COMPONENTS, type Component, type GridData, isFullTensor, type Permeability } from "../model/model.ts";
import { isConductivity } from "../model/units.ts";
import type { Variable } from "./draft.ts";
import { concatenate } from "./gzip.ts";
import { nameColumns } from "./table/columns.ts";
import { quote } from "./text.ts";

export function isIsotropic(k: Permeability): boolean {
  const same = (values: Float64Array): boolean =>
    values === k.xx || k.xx.every((value, cell) => value === values[cell]);
  return !isFullTensor(k) && same(k.yy) && same(k.zz);
}

/** Whether each axis has one cell width, to round-off. */
export function isEven(grid: Grid): boolean {
  return (
    isRectilinear(grid) &&
    grid.spacing.every((widths) => widths.every((width) => Math.abs(width / widths[0] - 1) < 1e-12))
  );
}

/** A copy with NaN in the inactive cells. */
export function blanked({ active }: Pick<GridData, "active">, values: Float64Array): Float64Array {
  return active ? values.map((value, cell) => (active[cell] ? value : Number.NaN)) : values;
}

export function withUnit(name: string, unit: string | null | undefined): string {
  return unit ? `${name} (${unit})` : name;
}

export function withoutUnit(name: string): string {
  return name.replace(/\s*[([][^()[\]]*[)\]]$/, "");
}

/** The members of a .npz archive that hold its geometry. */
export const GEOMETRY_NAMES = ["dx", "dy", "dz", "origin", "angle", "directions"];

/** The arrays other than the permeability. A property whose name means something to the readers gets another. */
export function rockColumns({ porosity, netToGross, active, properties = {} }: GridData): Variable[] {
  const arrays = Object.entries({ porosity, ntg: netToGross, active: active && Float64Array.from(active) });
  const taken = (name: string): boolean => nameColumns([name])[0].role !== undefined || GEOMETRY_NAMES.includes(name);
  return [
    ...arrays.flatMap(([name, values]) => (values ? [{ name, values }] : [])),
    ...Object.entries(properties).map(([name, values]) => ({ name: taken(name) ? `property ${name}` : name, values })),
  ];
}

/** The fewest arrays that hold the model, under names that the readers know. */
export function modelColumns(model: GridData): Variable[] {
  const { permeability: k } = model;
  const isotropic = k && isIsotropic(k);
  const nameOf = (part: Component): string => (isotropic ? "perm" : `k${part[0] === part[1] ? part[0] : part}`);
  const columns = COMPONENTS.slice(0, isotropic ? 1 : 6).flatMap((part) => {
    const values = k?.[part];
    return values ? [{ name: withUnit(nameOf(part), model.unit), values }] : [];
  });
  return [...columns, ...rockColumns(model)];
}

type Part = "otherArrays" | "sizes" | "origin" | "angle" | "order" | "lengthUnit" | "unit";

/** A warning, if need be, of what the file lacks. None of these formats holds what changes the flow between cells. */
export function leftOut(model: GridData, name: string, parts: readonly Part[]): string[] {
  const { grid } = model;
  const corner = cornerPlacement(grid);
  const angle = angleOf(corner);
  const sizes = isEven(grid) ? grid.spacing.map((widths) => widths[0]).join("x") : "uneven";
  const others = [model.porosity && "the porosity", model.netToGross && "the net-to-gross"];
  const words: Record<Part, (string | false | undefined)[]> = {
    otherArrays: model.permeability ? [...others, ...Object.keys(model.properties ?? {}).map(quote)] : [],
    sizes: [sizes !== "1x1x1" && isRectilinear(grid) && `the cell sizes (${sizes})`],
    origin: [[...corner.origin, grid.origin[2]].some((coordinate) => coordinate !== 0) && "the origin"],
    angle: [angle !== 0 && `the rotation on the map (${Number(angle.toPrecision(6))} degrees)`],
    order: [
      isMirrored(corner) && grid.cells[1] > 1 && "that the first row is the north one",
      grid.zDown && grid.cells[2] > 1 && "that the first layer is the top",
    ],
    lengthUnit: [grid.lengthUnit && `the length unit (${grid.lengthUnit})`],
    unit: [model.unit && `the unit (${model.unit})`],
  };
  const lost = [
    ...parts.flatMap((part) => words[part]),
    !isRectilinear(grid) && "the corner-point geometry",
    model.multipliers && "the transmissibility multipliers",
    model.connections && "the edited connections",
    model.poreVolume && "the edited pore volumes",
  ].filter(Boolean);
  const remedy = isConductivity(model.unit) || !model.permeability ? "" : " GRDECL can.";
  return lost.length > 0 ? [`${name}: this format cannot hold ${lost.join(", ")}.${remedy}`] : [];
}

/** What a format of one number a cell holds: the permeability, or else the only array. In one layer kz is let go. */
export function soleArray(model: GridData, name: string): { values: Float64Array; warnings: string[] } {
  const k = model.permeability;
  if (!k) {
    const arrays = rockColumns({ ...model, active: undefined });
    if (arrays.length === 1) return { values: arrays[0].values, warnings: [] };
    const names = arrays.map((array) => quote(array.name)).join(", ");
    throw new InputError(
      `Cannot write ${name}: it holds one array, and there are ${names}. Choose one with --property.`,
    );
  }
  if (isIsotropic(k)) return { values: k.xx, warnings: [] };
  if (model.grid.cells[2] === 1 && isIsotropic({ ...k, zz: k.xx })) {
    return { values: k.xx, warnings: [`${name}: this format holds one number a cell, so kz is left out.`] };
  }
  throw new InputError(
    `Cannot write ${name}: it holds one number a cell, and the model is anisotropic. Use .csv, or --property kx.`,
  );
}

/** The model with one of its arrays alone, as data. Throws an InputError that lists them if none has this name. */
export function selectProperty(model: GridData, wanted: string): GridData {
  const { grid, active, permeability: k } = model;
  const arrays = modelColumns({ ...model, unit: undefined, active: undefined });
  const role = nameColumns([wanted])[0].role;
  const component = role === "scalar" && k && isIsotropic(k) ? "xx" : COMPONENTS.find((part) => part === role);
  const diagonal = component && component[0] === component[1] ? k?.[component] : undefined;
  if (diagonal) return { grid, active, unit: model.unit, permeability: { xx: diagonal, yy: diagonal, zz: diagonal } };
  const matches = (name: string): boolean => {
    if (role) return nameColumns([name])[0].role === role;
    return [name, withoutUnit(name)].some((own) => own.toLowerCase() === wanted.toLowerCase());
  };
  const found = arrays.find(({ name }) => name === wanted) ?? arrays.find(({ name }) => matches(name));
  if (!found) {
    const names = arrays.map(({ name }) => name).join(", ");
    throw new InputError(`The model has no property ${quote(wanted)}. Choose one of: ${names}.`);
  }
  if (role === "porosity" || role === "netToGross") return { grid, active, [role]: found.values };
  return { grid, active, properties: { [found.name]: found.values } };
}

const CHUNK_CHARACTERS = 1 << 16;

/** Lines as UTF-8, in chunks, since all of them may be too long for one string. */
export function encodeLines(head: string, count: number, line: (index: number) => string): Uint8Array {
  const encoder = new TextEncoder();
  const chunks = [encoder.encode(head)];
  let text = "";
  for (let index = 0; index < count; index++) {
    text += `${line(index)}\n`;
    if (text.length < CHUNK_CHARACTERS && index < count - 1) continue;
    chunks.push(encoder.encode(text));
    text = "";
  }
  return concatenate(chunks);
}
