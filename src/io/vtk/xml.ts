// VTK's XML files, written with their arrays appended and compressed.
import { zlibSync } from "fflate";
import { concatenate } from "../gzip.ts";

/** VTK's order for a symmetric tensor. */
export const TENSOR_ORDER = ["xx", "yy", "zz", "xy", "yz", "xz"] as const;
/** VTK's array of flags, and the one that hides a cell. */
export const GHOSTS = "vtkGhostType";
export const HIDDEN_CELL = 32;
/** Field data of our own. The first is only read, as z is now written as elevation. */
export const DEPTH = "z is depth";
/** For each axis, 1 if the cells are stored in the reverse of the model's order, so that coordinates rise. */
export const REVERSED = "cells are reversed";
export const METRES = "metres per length unit";

export interface DataArray {
  readonly name: string;
  /** The components of each tuple lie together. */
  readonly values: Float64Array | Int32Array | Uint8Array;
  readonly components?: number;
}

const BLOCK_BYTES = 1 << 20;

function escapeXml(text: string): string {
  return text.replace(/[\p{Cc}\ufffe\uffff]/gu, " ").replace(/[<>&"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

export class VtkWriter {
  private readonly chunks: Uint8Array[] = [];
  private offset = 0;

  /** The element `tag` with these arrays in it. */
  section(tag: string, arrays: readonly DataArray[]): string {
    return `<${tag}>\n${arrays.map((array) => this.append(array)).join("")}</${tag}>\n`;
  }

  private append({ name, values, components = 1 }: DataArray): string {
    const type = values instanceof Float64Array ? "Float64" : values instanceof Int32Array ? "Int32" : "UInt8";
    const element =
      `<DataArray type="${type}" Name="${escapeXml(name)}" NumberOfComponents="${components}" ` +
      `NumberOfTuples="${values.length / components}" format="appended" offset="${this.offset}"/>\n`;
    const bytes = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
    const blocks = Array.from({ length: Math.ceil(bytes.length / BLOCK_BYTES) }, (_, block) =>
      zlibSync(bytes.subarray(block * BLOCK_BYTES, (block + 1) * BLOCK_BYTES), { level: 1 }),
    );
    const header = Uint32Array.of(
      blocks.length,
      BLOCK_BYTES,
      bytes.length % BLOCK_BYTES,
      ...blocks.map(({ length }) => length),
    );
    for (const chunk of [new Uint8Array(header.buffer), ...blocks]) {
      this.chunks.push(chunk);
      this.offset += chunk.length;
    }
    return element;
  }

  /** `attributes` and `content` are XML. */
  file(type: string, attributes: string, content: string): Uint8Array {
    const encoder = new TextEncoder();
    const head =
      `<?xml version="1.0"?>\n<VTKFile type="${type}" version="1.0" byte_order="LittleEndian" header_type="UInt32" ` +
      `compressor="vtkZLibDataCompressor">\n<${type} ${attributes}>\n${content}</${type}>\n<AppendedData encoding="raw">\n_`;
    return concatenate([encoder.encode(head), ...this.chunks, encoder.encode("\n</AppendedData>\n</VTKFile>\n")]);
  }
}
