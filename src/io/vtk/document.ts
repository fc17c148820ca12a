// The XML of a VTK file, and its arrays in each of their encodings.

import { parseXml, XmlElement } from "@rgrove/parse-xml";
import { unzlibSync } from "fflate";
import { InputError } from "../../model/errors.ts";
import { LIMITS } from "../../model/limits.ts";
import type { Draft, ModelFile } from "../draft.ts";
import { concatenate } from "../gzip.ts";
import { MAX_DEFLATE_RATIO } from "../npy/archive.ts";
import { NUMBER_TYPES } from "../npy/array.ts";
import { decodeText, decodeWords, quote } from "../text.ts";

const UNDERSCORE = 95;
const TOO_DEEP = `the XML passes the limit of ${LIMITS.nesting} levels of nesting. Save the file again`;

function isDeeper(element: XmlElement, levels: number): boolean {
  return levels === 0 || element.children.some((child) => child instanceof XmlElement && isDeeper(child, levels - 1));
}

function find(bytes: Uint8Array, text: string): number {
  const [first, ...rest] = new TextEncoder().encode(text);
  let at = bytes.indexOf(first);
  while (at >= 0 && rest.some((byte, i) => bytes[at + 1 + i] !== byte)) at = bytes.indexOf(first, at + 1);
  return at;
}

export function children(element: XmlElement | undefined, name: string): XmlElement[] {
  return (
    element?.children.filter((child): child is XmlElement => child instanceof XmlElement && child.name === name) ?? []
  );
}

/** An array's header and its data may be encoded one after the other, each with its own padding. */
function fromBase64(text: string): Uint8Array {
  const parts = text
    .replace(/\s+/g, "")
    .split(/(?<==)(?!=)/)
    .map(atob);
  return concatenate(
    parts.map((part) => {
      const bytes = new Uint8Array(part.length);
      for (let i = 0; i < part.length; i++) bytes[i] = part.charCodeAt(i);
      return bytes;
    }),
  );
}

/** fflate does not verify the Adler-32 that ends a zlib stream. */
function inflate(packed: Uint8Array, out: Uint8Array): void {
  const { length } = unzlibSync(packed, { out });
  let [low, high] = [1, 0];
  for (let i = 0; i < length; i++) {
    low = (low + out[i]) % 65_521;
    high = (high + low) % 65_521;
  }
  const stored = new DataView(packed.buffer, packed.byteOffset + packed.length - 4).getUint32(0);
  if (length !== out.length || stored !== high * 65_536 + low) throw new Error("incorrect data check");
}

function ownText(element: XmlElement): string {
  return element.children
    .map((child) => (child instanceof XmlElement || !("text" in child) ? " " : child.text))
    .join("");
}

export class VtkDocument {
  readonly root: XmlElement;
  private readonly name: string;
  private readonly appended?: Uint8Array;

  constructor(
    { name, bytes: stored }: ModelFile,
    private readonly draft: Draft,
  ) {
    this.name = name;
    const bytes = find(stored, "<AppendedData") < 0 ? decodeText(name, stored) : stored;
    // Raw appended data are not XML.
    const tag = find(bytes, "<AppendedData");
    const start = tag < 0 ? -1 : bytes.indexOf(UNDERSCORE, tag);
    if (start >= 0) this.appended = bytes.subarray(start + 1);
    const xml = start < 0 ? decodeWords(bytes) : `${decodeWords(bytes.subarray(0, start))}</AppendedData></VTKFile>`;
    if (xml.startsWith("# vtk")) throw this.error("legacy VTK files are not read. Save it as .vti or .vtr");
    try {
      this.root = parseXml(xml.trimStart()).root as XmlElement;
    } catch (error) {
      if (error instanceof RangeError) throw this.error(TOO_DEEP);
      throw this.error(`the XML is damaged: ${(error as Error).message.split("\n")[0]}. Save the file again`);
    }
    if (isDeeper(this.root, LIMITS.nesting)) throw this.error(TOO_DEEP);
  }

  error(message: string): InputError {
    return new InputError(`${this.name}: ${message}.`);
  }

  private bytesOf(array: XmlElement): Uint8Array {
    const { format, offset } = array.attributes;
    if (format === "binary") return fromBase64(ownText(array));
    if (format !== "appended" || !this.appended || !/^\s*\d+\s*$/.test(offset)) throw new Error("no data");
    const rest = this.appended.subarray(Number(offset));
    if (children(this.root, "AppendedData")[0]?.attributes.encoding === "raw") return rest;
    const offsets = (element: XmlElement): number[] => [
      Number(element.attributes.offset) - Number(offset),
      ...element.children.flatMap((child) => (child instanceof XmlElement ? offsets(child) : [])),
    ];
    const end = offsets(this.root).reduce((least, next) => (next > 0 && next < least ? next : least), find(rest, "<"));
    return fromBase64(decodeWords(rest.subarray(0, end)));
  }

  /** Takes off the header of byte counts, and unpacks the blocks. */
  private unpack(bytes: Uint8Array, length: number, little: boolean): Uint8Array {
    const { header_type: type, compressor } = this.root.attributes;
    const size = type === "UInt64" ? 8 : 4;
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const word = (i: number): number => NUMBER_TYPES[`u${size}`](view, i * size, little);
    if (!compressor) {
      if (word(0) !== length || bytes.length < size + length) throw new Error(`${length} bytes are needed`);
      return bytes.subarray(size, size + length);
    }
    const [blocks, blockSize, last] = [word(0), word(1), word(2) || word(1)];
    if ((blocks - 1) * blockSize + last !== length || length > MAX_DEFLATE_RATIO * bytes.length) {
      throw new Error(`${length} bytes are needed`);
    }
    const out = new Uint8Array(length);
    for (let block = 0, at = (3 + blocks) * size; block < blocks; at += word(3 + block++)) {
      inflate(bytes.subarray(at, at + word(3 + block)), out.subarray(block * blockSize, (block + 1) * blockSize));
    }
    return out;
  }

  private asciiValues(array: XmlElement, count: number, label: string): Float64Array {
    const words = ownText(array).trim().split(/\s+/);
    if (words.length !== count)
      throw this.error(`${label} has ${words.length} values for ${count}. Save the file again`);
    const values = this.draft.allocate(count, this.name);
    for (const [i, word] of words.entries()) {
      values[i] = word === "" ? Number.NaN : Number(word.replace(/d/i, "e").replace(/inf(inity)?$/i, "Infinity"));
      if (Number.isNaN(values[i]) && !/^-?nan$/i.test(word))
        throw this.error(`${label} holds ${quote(word)}. Give numbers`);
    }
    return values;
  }

  /** The values of a DataArray, which must number `count`. */
  values(array: XmlElement, count: number): Float64Array {
    const { Name = "", type = "", format } = array.attributes;
    const label = `the array ${quote(Name)}`;
    if (format === "ascii") return this.asciiValues(array, count, label);
    const packed = type === "Bit";
    const [, kind = "", bits] = /^(Float|Int|UInt)(8|16|32|64)$/.exec(packed ? "UInt8" : type) ?? [];
    const size = Number(bits) / 8;
    const read = NUMBER_TYPES[`${kind.charAt(0).toLowerCase()}${size}`];
    if (!read) throw this.error(`${label} is of type ${quote(type)}. Save it as Float64`);
    const { compressor, byte_order: order = "LittleEndian" } = this.root.attributes;
    if (compressor && compressor !== "vtkZLibDataCompressor") {
      throw this.error(`${quote(compressor)} is not supported. Save the file with ZLib or no compression`);
    }
    const little = order !== "BigEndian";
    let bytes: Uint8Array;
    try {
      bytes = this.unpack(this.bytesOf(array), packed ? Math.ceil(count / 8) : count * size, little);
    } catch (error) {
      throw this.error(
        `${label} is damaged or does not fit the grid (${(error as Error).message}). Save the file again`,
      );
    }
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const values = this.draft.allocate(count, this.name);
    for (let i = 0; i < count; i++)
      values[i] = packed ? (bytes[i >> 3] >> (7 - (i & 7))) & 1 : read(view, i * size, little);
    return values;
  }
}
