// NumPy's .npz: a zip archive of .npy files.

import { unzipSync, zipSync } from "fflate";
import { isRectilinear } from "../../mesh/kinds.ts";
import { upright } from "../../mesh/orient.ts";
import { cornerPlacement, isMirrored, isPlaced, turnedAbout } from "../../mesh/placement.ts";
import { InputError } from "../../model/errors.ts";
import { perAxis, product, type Triple } from "../../model/grid.ts";
import { COMPONENTS, type GridData } from "../../model/model.ts";
import { setDirections } from "../directions.ts";
import type { Directions, Draft, ModelFile, Variable } from "../draft.ts";
import type { Format, Written } from "../format.ts";
import { trailerOf } from "../gzip.ts";
import { markMissing } from "../missing.ts";
import { GEOMETRY_NAMES, leftOut, modelColumns } from "../model-columns.ts";
import { isPermeability, nameColumns } from "../table/columns.ts";
import { quote } from "../text.ts";
import { addVariables, setBox } from "../variables.ts";
import { componentsFirst, describeShape, formatNpy, type NpyArray, parseNpy } from "./array.ts";

const WIDTHS = ["dx", "dy", "dz"];
const DIRECTORY_ENTRY = 0x02014b50;
const DIRECTORY_END = 0x06054b50;
/** Deflate packs no tighter. */
export const MAX_DEFLATE_RATIO = 1032;

/** The CRC of each member, from the archive's directory. */
function checksums(bytes: Uint8Array): Set<number> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let end = bytes.length - 22;
  while (view.getUint32(end, true) !== DIRECTORY_END) end--;
  const sums = new Set<number>();
  for (let at = view.getUint32(end + 16, true); view.getUint32(at, true) === DIRECTORY_ENTRY; ) {
    sums.add(view.getUint32(at + 16, true));
    at += 46 + view.getUint16(at + 28, true) + view.getUint16(at + 30, true) + view.getUint16(at + 32, true);
  }
  return sums;
}

function unzip({ name, bytes }: ModelFile): [string, Uint8Array][] {
  try {
    const sums = checksums(bytes);
    let total = 0;
    const filter = ({ originalSize }: { originalSize: number }): boolean => {
      total += originalSize;
      if (total > Math.min(2 ** 31, MAX_DEFLATE_RATIO * bytes.length)) throw new Error("it would unpack to too much");
      return true;
    };
    const members = Object.entries(unzipSync(bytes, { filter }));
    const found = new Set(members.map(([, content]) => new DataView(trailerOf(content).buffer).getUint32(0, true)));
    if (found.size !== sums.size || [...found].some((sum) => !sums.has(sum))) throw new Error("incorrect data check");
    return members;
  } catch (error) {
    const cause = error instanceof RangeError ? "no directory" : (error as Error).message;
    throw new InputError(`${name}: the archive is damaged or cut short (${cause}). Save it again with numpy.savez.`);
  }
}

function readArrays(file: ModelFile, draft: Draft): Map<string, NpyArray> {
  const arrays = new Map<string, NpyArray>();
  for (const [member, bytes] of unzip(file)) {
    const key = member.replace(/\.npy$/, "");
    const name = `${file.name}, ${quote(key)}`;
    try {
      arrays.set(
        key,
        parseNpy({ name, bytes }, (length) => draft.allocate(length, name)),
      );
    } catch (error) {
      if (!(error instanceof InputError) || nameColumns([key])[0].role !== undefined) throw error;
      draft.warn(`${name}: passed over, as it is not an array of real numbers.`);
    }
  }
  return arrays;
}

/** The shape of the array that sets the grid: the one asked for, or else a permeability, or else the largest. */
function leadingShape(fields: readonly [string, NpyArray][], { options }: Draft): readonly number[] | undefined {
  const rank = ([key, { shape }]: [string, NpyArray]): number => {
    if (key.toLowerCase() === String(options.variable).toLowerCase()) return 2;
    return Number(shape.length > 1 && isPermeability(nameColumns([key])[0].role));
  };
  return fields.toSorted((a, b) => rank(b) - rank(a) || b[1].values.length - a[1].values.length)[0]?.[1].shape;
}

function readGeometry(arrays: ReadonlyMap<string, NpyArray>, cells: Triple<number>, draft: Draft, place: string): void {
  const [origin, angle] = ["origin", "angle"].map((key) => arrays.get(key)?.values);
  if (!origin && !WIDTHS.some((key) => arrays.has(key))) return;
  if (origin && (origin.length > 3 || (origin.length < 2 && cells[1] > 1))) {
    throw new InputError(
      `${place}: "origin" has ${origin.length} values. Give x, y and optionally z of the low corner.`,
    );
  }
  const widths = perAxis((axis) => {
    const values = arrays.get(WIDTHS[axis])?.values;
    return values?.length === 1 ? new Float64Array(cells[axis]).fill(values[0]) : values;
  });
  const open = WIDTHS.filter((_, axis) => !widths[axis] && cells[axis] > 1);
  if (open.length > 0 && !draft.options.cellSize && !draft.geometry) {
    draft.warn(
      `${place}: no cell size is given in ${open.join(" or ")}, so it is taken to be 1. Set it with --cell-size.`,
    );
  }
  const corner = perAxis((axis) => origin?.[axis] ?? 0);
  const turned = angle?.length === 1 && Number.isFinite(angle[0]) && angle[0] !== 0;
  setBox(draft, widths, corner, place, turned ? turnedAbout(corner, angle[0]) : undefined);
}

/** 1 for north or up, -1 for south or down, and 0 where nothing says. */
const directionCode = (reversed: boolean | undefined): number => (reversed === undefined ? 0 : reversed ? -1 : 1);

function directionsIn(arrays: ReadonlyMap<string, NpyArray>): Directions {
  const [, y, z] = arrays.get("directions")?.values ?? [];
  const placed = y === undefined && arrays.get("origin")?.values.some((coordinate) => coordinate !== 0);
  return { ySouth: y ? y < 0 : placed ? false : undefined, zDown: z ? z < 0 : undefined };
}

function read(file: ModelFile, draft: Draft): void {
  const place = file.name;
  const arrays = readArrays(file, draft);
  const fields = [...arrays].filter(([key]) => !GEOMETRY_NAMES.includes(key));
  const shape = leadingShape(fields, draft);
  if (!shape?.length) throw new InputError(`${place}: the archive holds no array of numbers. Give a .npz file.`);
  const cells =
    shape.length === 1 && draft.cells ? draft.cells.value : draft.setCells(shape.slice(-3).reverse(), place);
  const count = product(cells);
  const variables = fields.flatMap(([name, { shape, values }]): Variable[] => {
    const { role } = nameColumns([name])[0];
    const onGrid = shape.length === 1 || cells.every((n, axis) => n === (shape.at(-1 - axis) ?? 1));
    if (onGrid && values.length === count) return [{ name, values }];
    if (onGrid && role === "scalar" && shape.length === 4 && [3, 6].includes(shape[0])) {
      if ([3, 6].includes(shape[3])) draft.warn(componentsFirst(`${place}, ${quote(name)}`, shape));
      return COMPONENTS.slice(0, shape[0]).map((part, i) => ({
        name: `k${part}`,
        values: values.subarray(i * count, (i + 1) * count),
      }));
    }
    const message = `${place}: ${quote(name)} has shape ${describeShape(shape)}, which is not that of the ${cells.join("x")} grid`;
    if (typeof role === "string" && (shape.length > 0 || isPermeability(role)))
      throw new InputError(`${message}. Give one value a cell.`);
    draft.warn(`${message}, and is passed over.`);
    return [];
  });
  for (const { name, values } of variables) markMissing(name, values, place, (message) => draft.warn(message));
  readGeometry(arrays, cells, draft, place);
  setDirections(draft, variables, directionsIn(arrays), place);
  addVariables(draft, variables, place);
}

function write(given: GridData, name: string): Written {
  const boxed = isRectilinear(given.grid);
  const { model, angle } = boxed ? upright(given, false) : { model: given, angle: 0 };
  const { cells, spacing, origin, ySouth, zDown } = model.grid;
  const members: Record<string, Uint8Array> = {};
  const add = (key: string, values: Float64Array, shape: readonly number[] = [values.length]): void => {
    members[`${key.replace(/[\\/]/g, "_")}.npy`] = formatNpy({ shape, values });
  };
  for (const column of modelColumns({ ...model, unit: undefined })) add(column.name, column.values, cells.toReversed());
  if (boxed) {
    for (const [axis, key] of WIDTHS.entries()) add(key, spacing[axis]);
    add("origin", Float64Array.from(origin));
  }
  if (angle !== 0) add("angle", Float64Array.of(angle), []);
  const south = isPlaced(model.grid) ? isMirrored(cornerPlacement(model.grid)) : ySouth;
  if ((south ?? zDown) !== undefined) add("directions", Float64Array.of(1, directionCode(south), directionCode(zDown)));
  const bytes = zipSync(members, { level: 1, mtime: new Date(2000, 0, 1) });
  const warnings = leftOut(model, name, ["lengthUnit", "unit"]);
  if (zDown && cells[2] > 1)
    warnings.push(`${name}: the first layer is the top, and z is depth, as "directions" says.`);
  return { bytes, warnings };
}

const recognize = (bytes: Uint8Array): boolean => [0x50, 0x4b, 3, 4].every((byte, i) => bytes[i] === byte);

export const npz: Format = { extensions: [".npz"], text: false, recognize, read, writer: { anyData: true, write } };
