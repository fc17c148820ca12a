import { describeEdits, isRectilinear } from "../../mesh/kinds.ts";
import { angleOf, cornerPlacement } from "../../mesh/placement.ts";
import { InputError } from "../../model/errors.ts";
import { cellCount, type Grid } from "../../model/grid.ts";
import { type GridData, isFullTensor, type Permeability } from "../../model/model.ts";
import type { Format, Written } from "../format.ts";
import { isEven, isIsotropic, rockColumns, withUnit } from "../model-columns.ts";
import { arranged, type FileKind, formatGrid, hiding, interleave } from "./grid.ts";
import { readVtk } from "./read.ts";
import { TENSOR_ORDER } from "./xml.ts";

function fileKind(name: string): FileKind {
  return name.toLowerCase().replace(/\.gz$/, "").slice(-3) as FileKind;
}

function check({ grid }: GridData, name: string): void {
  const kind = fileKind(name);
  if (!isRectilinear(grid) && kind !== "vtu")
    throw new InputError(`Cannot write ${name}: the grid is corner-point. Use .vtu.`);
  if (kind === "vti" && !isEven(grid)) throw new InputError(`Cannot write ${name}: the cell sizes vary. Use .vtr.`);
}

/** From the model's axes to those of the points that are written. */
function turned(grid: Grid, [xx, yy, zz, xy, yz, xz]: readonly Float64Array[]): Float64Array[] {
  const [a, b, c, d] = cornerPlacement(grid).axes;
  const up = grid.zDown ? -1 : 1;
  const inPlane = (p: number, q: number, r: number): Float64Array =>
    xx.map((_, n) => p * xx[n] + q * xy[n] + r * yy[n]);
  const across = (p: number, q: number): Float64Array => xx.map((_, n) => up * (p * xz[n] + q * yz[n]) + 0);
  return [
    inPlane(a * a, 2 * a * c, c * c),
    inPlane(b * b, 2 * b * d, d * d),
    zz,
    inPlane(a * b, a * d + b * c, c * d),
    across(b, d),
    across(a, c),
  ];
}

/** One, three or six components: the fewest that hold the tensor. A .vtu has them along the axes of the map. */
function tensorParts(grid: Grid, k: Permeability, kind: FileKind): Float64Array[] {
  if (isIsotropic(k)) return [k.xx];
  const parts = TENSOR_ORDER.map((part) => k[part] ?? new Float64Array(cellCount(grid)));
  const aligned = kind !== "vtu" || cornerPlacement(grid).axes[1] === 0;
  if (!isFullTensor(k) && (aligned || k.xx.every((value, cell) => value === k.yy[cell]))) return parts.slice(0, 3);
  return kind === "vtu" ? turned(grid, parts) : parts;
}

function write(given: GridData, name: string): Written {
  const kind = fileKind(name);
  const { model, reversed } = arranged(given, kind);
  const { grid, active, permeability: k } = model;
  const arrays = [
    ...(k ? [interleave(withUnit("permeability", model.unit), tensorParts(grid, k, kind))] : []),
    ...rockColumns(model),
    ...hiding(cellCount(grid), (cell) => active?.[cell] === 0),
  ];
  const angle = kind === "vtr" ? angleOf(cornerPlacement(grid)) : 0;
  const lost = [describeEdits(model), model.poreVolume && "edited pore volumes"].filter(Boolean);
  const warnings = lost.map((part) => `${name}: the ${part} are left out.`);
  if (angle !== 0) {
    warnings.push(
      `${name}: this format cannot hold the rotation on the map (${Number(angle.toPrecision(6))} degrees). A .vti or .vtu can.`,
    );
  }
  return { bytes: formatGrid(grid, kind, arrays, reversed), warnings };
}

export const vtk: Format = {
  extensions: [".vti", ".vtr", ".vtu"],
  text: false,
  recognize: (bytes) => /<VTKFile\s|^# vtk DataFile/.test(new TextDecoder().decode(bytes.subarray(0, 1024))),
  read: readVtk,
  writer: { anyData: true, check, write },
};
