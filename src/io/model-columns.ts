// A model as named arrays, for the formats that have no keywords of their own.
import { isRectilinear } from "../mesh/kinds.ts";
import { InputError } from "../model/errors.ts";
import type { Grid } from "../model/grid.ts";
import { COMPONENTS, type Component, isFullTensor, type Model } from "../model/model.ts";
import { isConductivity } from "../model/units.ts";
import type { Variable } from "./draft.ts";
import { concatenate } from "./gzip.ts";

export function isIsotropic({ permeability: k }: Model): boolean {
  return !isFullTensor(k) && k.xx.every((value, cell) => value === k.yy[cell] && value === k.zz[cell]);
}

/** Whether each axis has one cell width, to round-off. */
export function isEven(grid: Grid): boolean {
  return (
    isRectilinear(grid) &&
    grid.spacing.every((widths) => widths.every((width) => Math.abs(width / widths[0] - 1) < 1e-12))
  );
}

/** A copy with NaN in the inactive cells. */
export function blanked({ active }: Model, values: Float64Array): Float64Array {
  return active ? values.map((value, cell) => (active[cell] ? value : Number.NaN)) : values;
}

export function withUnit(name: string, unit: string | null | undefined): string {
  return unit ? `${name} (${unit})` : name;
}

/** The arrays other than the permeability. */
export function rockColumns({ porosity, netToGross, active }: Model): Variable[] {
  const arrays = Object.entries({ porosity, ntg: netToGross, active: active && Float64Array.from(active) });
  return arrays.flatMap(([name, values]) => (values ? [{ name, values }] : []));
}

/** The fewest arrays that hold the model, under names that the readers know. */
export function modelColumns(model: Model): Variable[] {
  const isotropic = isIsotropic(model);
  const nameOf = (part: Component): string => (isotropic ? "perm" : `k${part[0] === part[1] ? part[0] : part}`);
  const columns = COMPONENTS.slice(0, isotropic ? 1 : 6).flatMap((part) => {
    const values = model.permeability[part];
    return values ? [{ name: withUnit(nameOf(part), model.unit), values }] : [];
  });
  return [...columns, ...rockColumns(model)];
}

type Part = "porosity" | "netToGross" | "sizes" | "origin" | "lengthUnit" | "unit" | "zDown";

/** A warning, if need be, of what the file lacks. None of these formats holds multipliers or corner points. */
export function leftOut(model: Model, name: string, parts: readonly Part[]): string[] {
  const { grid } = model;
  const sizes = isEven(grid) ? grid.spacing.map((widths) => widths[0]).join("x") : "uneven";
  const words: Record<Part, string | false | undefined> = {
    porosity: model.porosity && "the porosity",
    netToGross: model.netToGross && "the net-to-gross",
    sizes: sizes !== "1x1x1" && isRectilinear(grid) && `the cell sizes (${sizes})`,
    origin: grid.origin.some((coordinate) => coordinate !== 0) && "the origin",
    lengthUnit: grid.lengthUnit && `the length unit (${grid.lengthUnit})`,
    unit: model.unit && `the unit (${model.unit})`,
    zDown: grid.zDown && grid.cells[2] > 1 && "that the first layer is the top",
  };
  const lost = [
    ...parts.map((part) => words[part]),
    !isRectilinear(grid) && "the corner-point geometry",
    model.multipliers && "the transmissibility multipliers",
    model.connections && "the edited connections",
    model.poreVolume && "the edited pore volumes",
  ].filter(Boolean);
  const remedy = isConductivity(model.unit) ? "" : " GRDECL can.";
  return lost.length > 0 ? [`${name}: this format cannot hold ${lost.join(", ")}.${remedy}`] : [];
}

/** Throws an InputError unless one number a cell holds the permeability. In one layer kz is let go, with a warning. */
export function checkScalar(model: Model, name: string): string[] {
  const k = model.permeability;
  if (isIsotropic(model)) return [];
  if (model.grid.cells[2] === 1 && isIsotropic({ ...model, permeability: { ...k, zz: k.xx } })) {
    return [`${name}: this format holds one number a cell, so kz is left out.`];
  }
  throw new InputError(`Cannot write ${name}: it holds one number a cell, and the model is anisotropic. Use .csv.`);
}

const ROWS_PER_CHUNK = 4096;

/** Lines as UTF-8, in chunks, since all of them may be too long for one string. */
export function encodeLines(head: string, count: number, line: (index: number) => string): Uint8Array {
  const encoder = new TextEncoder();
  const chunks = [encoder.encode(head)];
  for (let first = 0; first < count; first += ROWS_PER_CHUNK) {
    const lines = Array.from({ length: Math.min(ROWS_PER_CHUNK, count - first) }, (_, i) => line(first + i));
    chunks.push(encoder.encode(`${lines.join("\n")}\n`));
  }
  return concatenate(chunks);
}
