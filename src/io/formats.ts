import { InputError } from "../model/errors.ts";
import type { Axis, Grid } from "../model/grid.ts";
import type { GridData, Model } from "../model/model.ts";
import type { Draft, ModelFile } from "./draft.ts";
import { eclBinary } from "./ecl-binary/index.ts";
import { esri } from "./esri/index.ts";
import type { Format, Writer } from "./format.ts";
import { grdecl } from "./grdecl/index.ts";
import { gslib } from "./gslib/index.ts";
import { gunzip, isGzip } from "./gzip.ts";
import { modflow } from "./modflow/index.ts";
import { npz } from "./npy/archive.ts";
import { npy } from "./npy/index.ts";
import { sheet, table } from "./table/index.ts";
import { decodeText } from "./text.ts";
import { vtk } from "./vtk/index.ts";

/** Every format, in the order in which they are asked to recognize a file: binary ones first, bare numbers last. */
export const FORMATS: readonly Format[] = [npy, sheet, npz, eclBinary, vtk, esri, gslib, modflow, grdecl, table];

function writtenAs({ extensions, writer }: Format): string[] {
  return writer ? [...extensions, ...(writer.extensions ?? [])] : [];
}

function formatNamed(
  name: string,
  extensionsOf = (format: Format): readonly string[] => format.extensions,
): Format | undefined {
  const plain = name.toLowerCase().replace(/\.gz$/, "");
  return FORMATS.find((format) => extensionsOf(format).some((extension) => plain.endsWith(extension)));
}

/** Unpacks and decodes a file, and has its format's reader add it to the draft. */
export function readInto(draft: Draft, file: ModelFile): void {
  const { name } = file;
  // A plain view: slices of a Node Buffer would share memory, and two array types would slow the scanner.
  const stored = new Uint8Array(file.bytes.buffer, file.bytes.byteOffset, file.bytes.length);
  const bytes = isGzip(stored) ? gunzip(name, stored, draft.room) : stored;
  if (bytes.length === 0) throw new InputError(`${name}: the file is empty. Check that it was saved whole.`);
  const named = formatNamed(name);
  let text: Uint8Array | undefined;
  for (const format of named ? [named] : FORMATS) {
    if (format.text) text ??= decodeText(name, bytes);
    const content = (format.text && text) || bytes;
    if (!named && !format.recognize(content)) continue;
    format.read({ name, bytes: content }, draft);
    return;
  }
}

function demandRock(data: GridData, name: string): Model {
  const { permeability } = data;
  if (permeability) return { ...data, permeability };
  throw new InputError(
    `Cannot write ${name}: this format needs a permeability, and there is none. Use .vti, .gslib or .npz.`,
  );
}

function forAnyData(writer: Writer): Writer<GridData> {
  return {
    ...writer,
    check(data, name) {
      const model = demandRock(data, name);
      writer.check?.(model, name);
    },
    write: (data, name, options) => writer.write(demandRock(data, name), name, options),
  };
}

/** The writer that a file name asks for. Throws an InputError that lists the extensions there are. */
export function writerFor(name: string): Writer<GridData> {
  const writer = formatNamed(name, writtenAs)?.writer;
  if (writer) return "anyData" in writer ? writer : forAnyData(writer);
  const known = FORMATS.flatMap(writtenAs);
  throw new InputError(
    `Cannot write ${name}: its extension names no format that Permea writes. ` +
      `End the name with one of ${known.join(", ")}, and add .gz to compress it.`,
  );
}

/** The axes along which a file of this name holds a grid's cells in the other order. */
export function reversedAxes(name: string, grid: Grid): readonly Axis[] {
  return formatNamed(name, writtenAs)?.writer?.reverses?.(grid) ?? [];
}
