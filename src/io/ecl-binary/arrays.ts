// The container of Eclipse's binary files: named arrays in big-endian Fortran records, each between two copies of its
// length. A record of 16 bytes gives an array's name, count and type, and the values follow in further records.
import { InputError } from "../../model/errors.ts";
import type { ModelFile } from "../draft.ts";

export interface EclArray {
  readonly name: string;
  /** INTE, REAL, DOUB, LOGI, CHAR, MESS, or C0nn for strings of nn characters. */
  readonly type: string;
  /** The file is known to hold this many values, so it is safe to allocate them. */
  readonly count: number;
  /** For messages: the file, and the byte or line at which the array starts. */
  readonly place: string;
  /** True is 1. Throws an InputError for an array of text. */
  numbers(out?: Float64Array): Float64Array;
  /** Without their trailing blanks. Throws an InputError for an array of numbers. */
  strings(): string[];
}

export const HEADER_BYTES = 16;
export const MARK_BYTES = 4;

const NUMBER_BYTES: ReadonlyMap<string, number> = new Map([
  ["INTE", 4],
  ["REAL", 4],
  ["DOUB", 8],
  ["LOGI", 4],
]);

export function holdsNumbers(type: string): boolean {
  return NUMBER_BYTES.has(type);
}

/** The size of one value; nothing for an unknown type. */
export function bytesPerValue(type: string): number | undefined {
  if (type === "CHAR") return 8;
  if (type === "MESS") return 0;
  return /^C(?!000)\d{3}$/.test(type) ? Number(type.slice(1)) : NUMBER_BYTES.get(type);
}

export function wrongType({ place, name, type }: EclArray, wanted: "numbers" | "text"): InputError {
  return new InputError(`${place}: ${name} is of the type ${type}, but should hold ${wanted}. Export the file again.`);
}

function latin1(bytes: Uint8Array, from: number, length: number): string {
  return String.fromCharCode(...bytes.subarray(from, from + length));
}

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Whether the bytes start as such a file does. */
export function isEclBinary(bytes: Uint8Array): boolean {
  return bytes.length >= MARK_BYTES && viewOf(bytes).getInt32(0) === HEADER_BYTES;
}

/** An array whose records have been checked. Its values are decoded only when they are asked for. */
class StoredArray implements EclArray {
  constructor(
    readonly name: string,
    readonly type: string,
    readonly count: number,
    readonly place: string,
    private readonly bytes: Uint8Array,
    private readonly start: number,
  ) {}

  numbers(out?: Float64Array): Float64Array {
    const { type } = this;
    if (!holdsNumbers(type)) throw wrongType(this, "numbers");
    const values = out ?? new Float64Array(this.count);
    const view = viewOf(this.bytes);
    this.forEachValue((n, at) => {
      if (type === "REAL") values[n] = view.getFloat32(at);
      else if (type === "DOUB") values[n] = view.getFloat64(at);
      else if (type === "INTE") values[n] = view.getInt32(at);
      else values[n] = view.getInt32(at) === 0 ? 0 : 1;
    });
    return values;
  }

  strings(): string[] {
    if (holdsNumbers(this.type)) throw wrongType(this, "text");
    const size = bytesPerValue(this.type) ?? 0;
    const strings: string[] = [];
    this.forEachValue((_, at) => strings.push(latin1(this.bytes, at, size).trimEnd()));
    return strings;
  }

  private forEachValue(visit: (index: number, byte: number) => void): void {
    const view = viewOf(this.bytes);
    const size = bytesPerValue(this.type) ?? 0;
    for (let n = 0, at = this.start; n < this.count; at += MARK_BYTES) {
      const end = at + MARK_BYTES + view.getInt32(at);
      for (at += MARK_BYTES; at < end; at += size) visit(n++, at);
    }
  }
}

function cutShort({ name, bytes }: ModelFile, what: string): InputError {
  return new InputError(
    `${name}, byte ${bytes.length}: the file ends in the middle of ${what}. ` +
      "Copy it again, or let the program that writes it finish.",
  );
}

function damaged({ name }: ModelFile, at: number, what: string): InputError {
  return new InputError(`${name}, byte ${at}: ${what}. The file is damaged: copy it again, in binary mode.`);
}

function foreign({ name, bytes }: ModelFile): InputError {
  const swapped = bytes.length >= MARK_BYTES && viewOf(bytes).getInt32(0, true) === HEADER_BYTES;
  return new InputError(
    swapped
      ? `${name}, byte 0: the file is little-endian, and Eclipse's binary files are big-endian. Export it again.`
      : `${name}, byte 0: this is no binary file of Eclipse, which starts with the name of an array. Check the file.`,
  );
}

/** Walks the records of an array's values, and returns where they end. */
function endOfValues(file: ModelFile, name: string, count: number, size: number, start: number): number {
  const view = viewOf(file.bytes);
  const what = `${name}, which has ${count} values from byte ${start}`;
  let at = start;
  for (let left = count * size; left > 0; ) {
    if (at + MARK_BYTES > view.byteLength) throw cutShort(file, what);
    const length = view.getInt32(at);
    if (length <= 0 || length > left || length % size !== 0) {
      throw damaged(file, at, `a record of ${length} bytes does not fit ${what}`);
    }
    const end = at + MARK_BYTES + length;
    if (end + MARK_BYTES > view.byteLength) throw cutShort(file, what);
    if (view.getInt32(end) !== length) throw damaged(file, end, `a record of ${name} does not end with its length`);
    left -= length;
    at = end + MARK_BYTES;
  }
  return at;
}

/** A file's arrays, in order. Throws an InputError, with the byte, for a file that is foreign, damaged or cut short. */
export function readArrays(file: ModelFile): EclArray[] {
  const { bytes } = file;
  const view = viewOf(bytes);
  if (!isEclBinary(bytes)) throw foreign(file);
  const arrays: EclArray[] = [];
  for (let at = 0; at < bytes.length; ) {
    const start = at + HEADER_BYTES + 2 * MARK_BYTES;
    if (start > bytes.length) throw cutShort(file, `the heading of an array, which starts at byte ${at}`);
    const name = latin1(bytes, at + 4, 8).trimEnd();
    const count = view.getInt32(at + 12);
    const type = latin1(bytes, at + 16, 4);
    const size = bytesPerValue(type);
    const framed = view.getInt32(at) === HEADER_BYTES && view.getInt32(start - MARK_BYTES) === HEADER_BYTES;
    if (!framed || !/^[ -~]+$/.test(name) || size === undefined || count < 0 || (size === 0 && count > 0)) {
      throw at === 0
        ? foreign(file)
        : damaged(file, at, `the heading of an array should follow ${arrays.at(-1)?.name}`);
    }
    const end = endOfValues(file, name, count, size, start);
    arrays.push(new StoredArray(name, type, count, `${file.name}, byte ${at}`, bytes, start));
    at = end;
  }
  return arrays;
}
