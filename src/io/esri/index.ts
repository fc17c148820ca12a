// ESRI ASCII rasters: a header of keywords, then rows from north to south.
import { InputError } from "../../model/errors.ts";
import type { Model } from "../../model/model.ts";
import type { Draft, ModelFile } from "../draft.ts";
import type { Format, Writer } from "../format.ts";
import { numbersIn } from "../gslib/header.ts";
import { markMissing } from "../missing.ts";
import { blanked, checkScalar, encodeLines, isEven, leftOut } from "../model-columns.ts";
import { END, Scanner } from "../scanner.ts";
import { BLANKS } from "../table/fields.ts";
import { endsRow, Marks, readWord, tryNumber } from "../table/numbers.ts";
import { quote } from "../text.ts";
import { addVariables, setBox } from "../variables.ts";

const KEYWORD = /^(ncols|nrows|[xy]ll(?:corner|center)|cellsize|d[xy]|nodata_value)\s+(\S+)$/i;
const NO_DATA = -9999;

function readHeader(scanner: Scanner): Map<string, number> {
  const header = new Map<string, number>();
  for (; scanner.peek() !== END; scanner.nextLine()) {
    const text = scanner.textFrom(scanner.position);
    if (text === "") continue;
    const [, word, given] = KEYWORD.exec(text) ?? [];
    if (!word) break;
    const key = word.toLowerCase();
    const [value = Number.NaN] = numbersIn([given]);
    if (header.has(key) || (Number.isNaN(value) && !(key === "nodata_value" && /^-?nan$/i.test(given)))) {
      throw scanner.error(`cannot read ${quote(text)}. Give each keyword once, with a number.`);
    }
    header.set(key, value);
  }
  return header;
}

function readValues(scanner: Scanner, [nx, ny]: readonly number[], draft: Draft): Float64Array {
  const values = draft.allocate(Math.min(nx * ny, scanner.bytes.length), scanner.name);
  const marks = new Marks(scanner, BLANKS);
  let count = 0;
  for (; scanner.peek() !== END; scanner.nextLine()) {
    for (; !endsRow(scanner, scanner.skipBlanks()); count++) {
      const value = tryNumber(scanner, BLANKS, marks);
      const word = Number.isNaN(value) ? readWord(scanner, BLANKS) : undefined;
      if (word !== undefined && !/^-?nan$/i.test(word)) {
        throw scanner.error(`${quote(word)} is not a number. Give one, or the NODATA_VALUE.`);
      }
      if (count < nx * ny) values[(ny - 1 - Math.floor(count / nx)) * nx + (count % nx)] = value;
    }
  }
  marks.check();
  if (count === nx * ny) return values;
  throw new InputError(
    `${scanner.name}: the raster has ${count} values, but ${ny} rows of ${nx} need ${nx * ny}. Check that it is whole.`,
  );
}

function read(file: ModelFile, draft: Draft): void {
  const place = file.name;
  const scanner = new Scanner(file);
  const header = readHeader(scanner);
  const need = (...keys: string[]): number => {
    const value = keys.map((key) => header.get(key)).find((each) => each !== undefined);
    if (value !== undefined) return value;
    throw new InputError(`${place}: the ESRI raster's header has no ${keys.join(" or ").toUpperCase()}. Add it.`);
  };
  const cells = draft.setCells([need("ncols"), need("nrows")], place);
  const [dx, dy] = [need("cellsize", "dx"), need("cellsize", "dy")];
  const low = (axis: string, size: number): number =>
    need(`${axis}llcorner`, `${axis}llcenter`) - (header.has(`${axis}llcorner`) ? 0 : size / 2);
  const origin = [low("x", dx), low("y", dy), 0] as const;
  const values = readValues(scanner, cells, draft);
  const noData = header.get("nodata_value");
  for (let cell = 0; cell < values.length; cell++) if (values[cell] === noData) values[cell] = Number.NaN;
  markMissing("raster", values, place, (message) => draft.warn(message));
  setBox(draft, [new Float64Array(cells[0]).fill(dx), new Float64Array(cells[1]).fill(dy), undefined], origin, place);
  addVariables(draft, [{ name: "raster", values }], place);
}

function check(model: Model, name: string): void {
  if (model.grid.cells[2] > 1 || !isEven(model.grid)) {
    throw new InputError(
      `Cannot write ${name}: a raster is one layer of equal boxes. Take one with --window, or use .vtu.`,
    );
  }
  checkScalar(model, name);
}

function write(model: Model, name: string): ReturnType<Writer["write"]> {
  const { cells, origin, spacing } = model.grid;
  const [nx, ny] = cells;
  const [dx, dy, dz] = spacing.map((widths) => widths[0]);
  const sizes = dx === dy ? `CELLSIZE ${dx}` : `DX ${dx}\nDY ${dy}`;
  const head = `NCOLS ${nx}\nNROWS ${ny}\nXLLCORNER ${origin[0]}\nYLLCORNER ${origin[1]}\n${sizes}\nNODATA_VALUE ${NO_DATA}\n`;
  const values = blanked(model, model.permeability.xx).map((value) => (Number.isNaN(value) ? NO_DATA : value));
  const warnings = [
    ...checkScalar(model, name),
    ...leftOut(model, name, ["porosity", "netToGross", "lengthUnit", "unit"]),
  ];
  if (dz !== 1) warnings.push(`${name}: a raster cannot hold the thickness (${dz}).`);
  if (dx !== dy)
    warnings.push(`${name}: the cells are not square, so DX and DY are written, which ArcGIS does not read.`);
  return {
    bytes: encodeLines(head, ny, (row) => values.subarray((ny - 1 - row) * nx, (ny - row) * nx).join(" ")),
    warnings,
  };
}

function recognize(bytes: Uint8Array): boolean {
  return /^\s*(ncols|nrows)[ \t]+\d+[ \t\r]*\n/i.test(
    new TextDecoder().decode(bytes.subarray(0, 256)).replaceAll("\u00a0", " "),
  );
}

export const esri: Format = {
  extensions: [],
  text: true,
  recognize,
  read,
  writer: { extensions: [".asc"], check, write },
};
