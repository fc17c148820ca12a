import { bytesPerValue, HEADER_BYTES, MARK_BYTES } from "./arrays.ts";

/** Names and strings have at most eight characters, in ASCII. */
export type ArrayToWrite =
  | readonly [name: string, type: "INTE" | "REAL" | "DOUB" | "LOGI", values: ArrayLike<number>]
  | readonly [name: string, type: "CHAR", values: readonly string[]];

/** Other readers count on these lengths of a record. */
const valuesPerRecord = (type: string): number => (type === "CHAR" ? 105 : 1000);

function lengthOf([, type, { length }]: ArrayToWrite): number {
  const records = 1 + Math.ceil(length / valuesPerRecord(type));
  return HEADER_BYTES + length * (bytesPerValue(type) ?? 0) + 2 * MARK_BYTES * records;
}

function setText(view: DataView, at: number, text: string, width: number): void {
  for (let n = 0; n < width; n++) view.setUint8(at + n, text.padEnd(width).charCodeAt(n));
}

function setValue(view: DataView, at: number, array: ArrayToWrite, index: number): void {
  if (array[1] === "CHAR") setText(view, at, array[2][index], 8);
  else if (array[1] === "REAL") view.setFloat32(at, array[2][index]);
  else if (array[1] === "DOUB") view.setFloat64(at, array[2][index]);
  else if (array[1] === "INTE") view.setInt32(at, array[2][index]);
  else view.setInt32(at, array[2][index] ? -1 : 0);
}

/** The bytes of a binary file that holds these arrays. */
export function formatArrays(arrays: readonly ArrayToWrite[]): Uint8Array {
  const bytes = new Uint8Array(arrays.reduce((sum, array) => sum + lengthOf(array), 0));
  const view = new DataView(bytes.buffer);
  let next = 0;
  /** Frames the next record, and returns where its content starts. */
  const record = (length: number): number => {
    const start = next + MARK_BYTES;
    view.setInt32(next, length);
    view.setInt32(start + length, length);
    next = start + length + MARK_BYTES;
    return start;
  };
  for (const array of arrays) {
    const [name, type, { length }] = array;
    const heading = record(HEADER_BYTES);
    setText(view, heading, name, 8);
    view.setInt32(heading + 8, length);
    setText(view, heading + 12, type, 4);
    const size = bytesPerValue(type) ?? 0;
    for (let first = 0; first < length; first += valuesPerRecord(type)) {
      const count = Math.min(valuesPerRecord(type), length - first);
      const start = record(count * size);
      for (let n = 0; n < count; n++) setValue(view, start + n * size, array, first + n);
    }
  }
  return bytes;
}
