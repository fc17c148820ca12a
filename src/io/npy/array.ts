// NumPy's array file, as described in numpy.lib.format.
import { InputError } from "../../model/errors.ts";
import type { ModelFile } from "../draft.ts";
import { decodeWords, quote } from "../text.ts";

const MAGIC = [0x93, 0x4e, 0x55, 0x4d, 0x50, 0x59];
const ALIGNMENT = 64;

export interface NpyArray {
  readonly shape: readonly number[];
  /** In C order: the last index runs fastest. */
  readonly values: Float64Array;
}

function halfFloat(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = (bits & 1023) / 1024;
  const sign = bits >> 15 ? -1 : 1;
  if (exponent === 31) return fraction ? Number.NaN : sign * Infinity;
  return sign * (exponent ? (1 + fraction) * 2 ** (exponent - 15) : fraction * 2 ** -14);
}

export const NUMBER_TYPES: Readonly<Record<string, (view: DataView, offset: number, little: boolean) => number>> = {
  f8: (view, offset, little) => view.getFloat64(offset, little),
  f4: (view, offset, little) => view.getFloat32(offset, little),
  f2: (view, offset, little) => halfFloat(view.getUint16(offset, little)),
  i8: (view, offset, little) => Number(view.getBigInt64(offset, little)),
  i4: (view, offset, little) => view.getInt32(offset, little),
  i2: (view, offset, little) => view.getInt16(offset, little),
  i1: (view, offset) => view.getInt8(offset),
  u8: (view, offset, little) => Number(view.getBigUint64(offset, little)),
  u4: (view, offset, little) => view.getUint32(offset, little),
  u2: (view, offset, little) => view.getUint16(offset, little),
  u1: (view, offset) => view.getUint8(offset),
  b1: (view, offset) => view.getUint8(offset),
};

export function isNpy(bytes: Uint8Array): boolean {
  return MAGIC.every((byte, i) => bytes[i] === byte);
}

export function describeShape(shape: readonly number[]): string {
  return `(${shape.join(", ")}${shape.length === 1 ? "," : ""})`;
}

/** For a tensor whose last axis could be that of the components too. */
export function componentsFirst(place: string, shape: readonly number[]): string {
  return (
    `${place}: the shape ${describeShape(shape)} is read as (c, nz, ny, nx), with the components first. ` +
    "If they are last, save numpy.moveaxis(k, -1, 0)."
  );
}

/** Reads an array of real numbers in any order, byte order and number type. */
export function parseNpy({ name, bytes }: ModelFile, allocate: (length: number) => Float64Array): NpyArray {
  const refuse = (cause: string): InputError => new InputError(`${name}: ${cause}. Save it again with numpy.save.`);
  if (!isNpy(bytes) || bytes.length < 12) throw refuse("this does not start as a .npy file does");
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const version = bytes[6];
  if (version < 1 || version > 3) throw refuse(`.npy version ${version} is not known`);
  const [headerStart, headerLength] = version === 1 ? [10, view.getUint16(8, true)] : [12, view.getUint32(8, true)];
  const start = headerStart + headerLength;
  const header = decodeWords(bytes.subarray(headerStart, Math.min(start, 1 << 16)));
  const descriptor = /['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|\[)/.exec(header);
  const order = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(header)?.[1];
  const lengths = /['"]shape['"]\s*:\s*\(([\d\s,L]*)\)/.exec(header)?.[1];
  if (!descriptor || !order || lengths === undefined || start > bytes.length) throw refuse("the header is damaged");
  const [, byteOrder, type] = /^([<>|=]?)([a-z]\d+)$/.exec(descriptor[1] ?? "") ?? [];
  const read = NUMBER_TYPES[type];
  if (!read) {
    throw new InputError(
      `${name}: values of type ${quote(descriptor[1] ?? "record")} cannot be read. Save the array with astype(float).`,
    );
  }

  const shape = (lengths.match(/\d+/g) ?? []).map(Number);
  const count = shape.reduce((a, b) => a * b, 1);
  const size = Number(type.slice(1));
  if (count * size !== bytes.length - start) {
    throw refuse(`shape ${describeShape(shape)} needs ${count * size} bytes, but there are ${bytes.length - start}`);
  }
  const values = allocate(count);
  const little = byteOrder !== ">";
  if (order === "False") {
    for (let i = 0; i < count; i++) values[i] = read(view, start + i * size, little);
    return { shape, values };
  }
  const steps = shape.map((_, axis) => shape.slice(axis + 1).reduce((a, b) => a * b, 1));
  const index = shape.map(() => 0);
  for (let i = 0, target = 0; i < count; i++) {
    values[target] = read(view, start + i * size, little);
    for (let axis = 0; axis < shape.length; axis++) {
      target += steps[axis];
      if (++index[axis] < shape[axis]) break;
      target -= steps[axis] * shape[axis];
      index[axis] = 0;
    }
  }
  return { shape, values };
}

/** Version 1.0, little-endian float64, C order. */
export function formatNpy({ shape, values }: NpyArray): Uint8Array {
  const fields = `{'descr': '<f8', 'fortran_order': False, 'shape': ${describeShape(shape)}, }`;
  const start = Math.ceil((10 + fields.length + 1) / ALIGNMENT) * ALIGNMENT;
  const bytes = new Uint8Array(start + 8 * values.length);
  const view = new DataView(bytes.buffer);
  bytes.set([...MAGIC, 1, 0]);
  view.setUint16(8, start - 10, true);
  bytes.set(new TextEncoder().encode(`${fields.padEnd(start - 11)}\n`), 10);
  for (let i = 0; i < values.length; i++) view.setFloat64(start + 8 * i, values[i], true);
  return bytes;
}
