import { Gunzip, Gzip, gzipSync } from "fflate";
import { InputError } from "../model/errors.ts";
import { formatBytes, LIMITS } from "../model/limits.ts";
import { unpackedSize } from "./gzip-size.ts";

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

export function isGzipName(name: string): boolean {
  return /\.gz$/i.test(name);
}

function damagedGzip(name: string, cause: string): InputError {
  return new InputError(`${name}: the gzip data are damaged or cut short (${cause}). Copy or download the file again.`);
}

export function concatenate(chunks: readonly Uint8Array[]): Uint8Array {
  if (chunks.length === 1) return chunks[0];
  const bytes = new Uint8Array(chunks.reduce((length, chunk) => length + chunk.length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes;
}

export function gzip(bytes: Uint8Array): Uint8Array {
  return gzipSync(bytes, { mtime: 0 });
}

const TRAILER_BYTES = 8;
const PIECE_BYTES = 1 << 15;
/** A file that states no more than this many times its own size is taken at its word, until it proves larger. */
const ORDINARY_RATIO = 32;
/** Measuring a file of this size takes about a second. */
const QUICK_BYTES = 1 << 25;

/** The CRC-32 and the length. fflate neither verifies the CRC nor exports it, but storing the data again yields it. */
export function trailerOf(bytes: Uint8Array): Uint8Array {
  let last: Uint8Array = new Uint8Array();
  const stream = new Gzip({ level: 0 }, (chunk) => {
    last = chunk;
  });
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) stream.push(bytes.subarray(at, at + PIECE_BYTES));
  stream.push(new Uint8Array(), true);
  return last.slice(-TRAILER_BYTES);
}

/** Unpacks every member and verifies its checksum. Gives up, with undefined, once that takes more than `size` bytes. */
export type Inflate = (bytes: Uint8Array, size: number) => Uint8Array | undefined;

const inflateAnywhere: Inflate = (bytes, size) => {
  const out = new Uint8Array(size);
  let [start, length] = [0, 0];
  const endMember = (end: number): void => {
    if (length > size) return;
    const trailer = trailerOf(out.subarray(start, length));
    if (trailer.some((byte, i) => byte !== bytes[end - TRAILER_BYTES + i])) throw new Error("incorrect data check");
    start = length;
  };
  const stream = new Gunzip((chunk) => {
    if (length + chunk.length <= size) out.set(chunk, length);
    length += chunk.length;
  });
  stream.onmember = endMember;
  for (let at = 0; at < bytes.length && length <= size; at += PIECE_BYTES) {
    stream.push(bytes.subarray(at, at + PIECE_BYTES), at + PIECE_BYTES >= bytes.length);
  }
  endMember(bytes.length);
  return length > size ? undefined : out.subarray(0, length);
};

/** Unpacks a gzip file. One that is larger than `maxBytes`, or than any file may be, is refused before that. */
export function gunzip(
  name: string,
  bytes: Uint8Array,
  maxBytes: number = Infinity,
  inflate: Inflate = inflateAnywhere,
): Uint8Array {
  const most = Math.min(maxBytes, LIMITS.fileBytes);
  const unpack = (size: number): Uint8Array | undefined => {
    try {
      return inflate(bytes, size);
    } catch (error) {
      throw damagedGzip(name, (error as Error).message);
    }
  };
  const tooLarge = (remedy: string): InputError =>
    new InputError(
      `${name}: unpacked, it is too large for memory: it passes the limit of ${formatBytes(most)}. ${remedy}`,
    );
  // The last four bytes give the last member's size less any multiple of 4 GiB, or anything in a file that is cut short.
  const stated = bytes.subarray(-4).reduceRight((size, byte) => 256 * size + byte, 0);
  const ordinary = stated <= Math.min(most, ORDINARY_RATIO * bytes.length) && unpack(stated);
  if (ordinary) return ordinary;
  if (stated > most && bytes.length > QUICK_BYTES) {
    throw tooLarge("Split it into several files. If it is not that large, it is cut short: copy it again.");
  }
  const size = unpackedSize(bytes, most);
  if (size > most) throw tooLarge("Split it into several files.");
  const unpacked = unpack(size);
  if (unpacked) return unpacked;
  throw damagedGzip(name, "invalid data");
}
