import { describeEdits, isRectilinear, kindOf } from "../../mesh/kinds.ts";
import { InputError } from "../../model/errors.ts";
import { cellCount, type Grid } from "../../model/grid.ts";
import { isFullTensor, type Model } from "../../model/model.ts";
import type { Format, Writer } from "../format.ts";
import { isEven, isIsotropic, rockColumns, withUnit } from "../model-columns.ts";
import { type FileKind, formatGrid, hiding, interleave } from "./grid.ts";
import { readVtk } from "./read.ts";
import { TENSOR_ORDER } from "./xml.ts";

function fileKind(name: string): FileKind {
  return name.toLowerCase().replace(/\.gz$/, "").slice(-3) as FileKind;
}

function check({ grid }: Model, name: string): void {
  const kind = fileKind(name);
  if (!isRectilinear(grid) && kind !== "vtu")
    throw new InputError(`Cannot write ${name}: the grid is corner-point. Use .vtu.`);
  if (kind === "vti" && !isEven(grid)) throw new InputError(`Cannot write ${name}: the cell sizes vary. Use .vtr.`);
}

/** From the model's axes to those of the points that are written. */
function turned(grid: Grid, [xx, yy, zz, xy, yz, xz]: readonly Float64Array[]): Float64Array[] {
  const [a, b, c, d] = kindOf(grid).frame;
  const inPlane = (p: number, q: number, r: number): Float64Array =>
    xx.map((_, n) => p * xx[n] + q * xy[n] + r * yy[n]);
  const across = (p: number, q: number): Float64Array => xx.map((_, n) => p * xz[n] + q * yz[n]);
  return [
    inPlane(a * a, 2 * a * c, c * c),
    inPlane(b * b, 2 * b * d, d * d),
    zz,
    inPlane(a * b, a * d + b * c, c * d),
    across(b, d),
    across(a, c),
  ];
}

/** One, three or six components: the fewest that hold the tensor. */
function tensorParts(model: Model): Float64Array[] {
  const { grid, permeability: k } = model;
  if (isIsotropic(model)) return [k.xx];
  const parts = TENSOR_ORDER.map((part) => k[part] ?? new Float64Array(cellCount(grid)));
  if (!isFullTensor(k) && (kindOf(grid).frame[1] === 0 || k.xx.every((value, cell) => value === k.yy[cell])))
    return parts.slice(0, 3);
  return isRectilinear(grid) ? parts : turned(grid, parts);
}

function write(model: Model, name: string): ReturnType<Writer["write"]> {
  const { grid, active } = model;
  const bytes = formatGrid(grid, fileKind(name), [
    interleave(withUnit("permeability", model.unit), tensorParts(model)),
    ...rockColumns(model),
    ...hiding(cellCount(grid), (cell) => active?.[cell] === 0),
  ]);
  const lost = [describeEdits(model), model.poreVolume && "edited pore volumes"].filter(Boolean);
  return { bytes, warnings: lost.map((part) => `${name}: the ${part} are left out.`) };
}

export const vtk: Format = {
  extensions: [".vti", ".vtr", ".vtu"],
  text: false,
  recognize: (bytes) => /<VTKFile\s|^# vtk DataFile/.test(new TextDecoder().decode(bytes.subarray(0, 1024))),
  read: readVtk,
  writer: { check, write },
};
