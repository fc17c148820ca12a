// ESRI ASCII rasters: a header of keywords, then rows from north to south.

import { isRectilinear } from "../../mesh/kinds.ts";
import { hasRowsAndColumns, meanBox, upright } from "../../mesh/orient.ts";
import { InputError } from "../../model/errors.ts";
import type { GridData } from "../../model/model.ts";
import { stemOf } from "../data.ts";
import { setDirections } from "../directions.ts";
import type { Draft, ModelFile } from "../draft.ts";
import type { Format, Written } from "../format.ts";
import { markMissing } from "../missing.ts";
import { blanked, encodeLines, isEven, leftOut, soleArray } from "../model-columns.ts";
import { END, Scanner } from "../scanner.ts";
import { BLANKS } from "../table/fields.ts";
import { endsRow, Marks, readWord, tryNumber } from "../table/numbers.ts";
import { decodeWords, quote } from "../text.ts";
import { addVariables, setBox } from "../variables.ts";
import { type Header, readHeader, startsAsRaster } from "./header.ts";

const NO_DATA = -9999;
/** GDAL keeps rasters in single precision, so a file's code and the cells that hold it may differ by this share. */
const SINGLE = 2 ** -23;

/** Passes blanks and empty fields, and returns the next byte. A gap among the values shows in their count. */
function nextValue(scanner: Scanner, delimiter: number): number {
  while (scanner.skipBlanks() === delimiter && delimiter !== BLANKS) scanner.position++;
  return scanner.peek();
}

function readValues(
  scanner: Scanner,
  { cells: [nx, ny], noData, multiplier, delimiter }: Header,
  draft: Draft,
): Float64Array {
  const values = draft.allocate(Math.min(nx * ny, scanner.bytes.length), scanner.name);
  const marks = new Marks(scanner, delimiter);
  const code = typeof noData === "number" ? noData : Number.NaN;
  const tolerance = SINGLE * Math.abs(code);
  let count = 0;
  for (; scanner.peek() !== END; scanner.nextLine()) {
    for (; !endsRow(scanner, nextValue(scanner, delimiter)); count++) {
      const value = tryNumber(scanner, delimiter, marks);
      const word = Number.isNaN(value) ? readWord(scanner, delimiter) : undefined;
      if (word !== undefined && word !== noData && !/^-?nan$/i.test(word)) {
        throw scanner.error(`${quote(word)} is not a number. Give one, or the NODATA_VALUE.`);
      }
      if (count >= nx * ny) continue;
      const missing = Math.abs(value - code) <= tolerance;
      values[(ny - 1 - Math.floor(count / nx)) * nx + (count % nx)] = missing ? Number.NaN : value * multiplier;
    }
  }
  marks.check();
  if (count === nx * ny) return values;
  throw new InputError(
    `${scanner.name}: the raster has ${count} values, but ${ny} rows of ${nx} need ${nx * ny}. Check that it is whole.`,
  );
}

/** Cells of under 0.01 far from the origin, yet within the range of longitudes and latitudes, are hardly lengths. */
function looksLikeDegrees({ corner: [x, y], sizes }: Header): boolean {
  return sizes[0] < 0.01 && Math.min(Math.abs(x), Math.abs(y)) > 1 && Math.abs(x) <= 360 && Math.abs(y) <= 90;
}

function warnOfDegrees(header: Header, draft: Draft, place: string): void {
  const projection = draft.include?.(`${stemOf(place)}.prj`, place);
  const system = projection && new TextDecoder().decode(projection.bytes.subarray(0, 256));
  if (system === undefined ? !looksLikeDegrees(header) : !/^\s*(GEOG(CS|CRS)|Projection\s+GEOGRAPHIC)/i.test(system))
    return;
  draft.warn(
    `${place}: the raster ${projection ? "is" : "seems to be"} in degrees of longitude and latitude, which are used as ` +
      "lengths. For flow or upscaling project it first, as gdalwarp -t_srs does.",
  );
}

function read(file: ModelFile, draft: Draft): void {
  const place = file.name;
  const scanner = new Scanner(file);
  const header = readHeader(scanner);
  const cells = draft.setCells(header.cells, place);
  const values = readValues(scanner, header, draft);
  markMissing("raster", values, place, (message) => draft.warn(message));
  warnOfDegrees(header, draft, place);
  const [dx, dy] = header.sizes.map((size, axis) => new Float64Array(cells[axis]).fill(size));
  setBox(draft, [dx, dy, undefined], [...header.corner, 0], place);
  const variables = [{ name: "raster", values }];
  setDirections(draft, variables, { ySouth: false }, place);
  addVariables(draft, variables, place);
}

function check(model: GridData, name: string): void {
  if (model.grid.cells[2] > 1 || !hasRowsAndColumns(model.grid) || !isEven(meanBox(model.grid))) {
    throw new InputError(
      `Cannot write ${name}: a raster is one layer of equal boxes in plan. Take one with --window, or use .vtu.`,
    );
  }
  soleArray(model, name);
}

/** A code that no cell comes near. */
function noDataFor(values: Float64Array): number {
  const least = values.reduce((low, value) => Math.min(low, value || 0), 0);
  let code = NO_DATA;
  while (code > 2 * least && code > -1e300) code = 10 * code - 9;
  return code;
}

/** GDAL reads a raster with no point or exponent in it as 32-bit integers, in which a larger value would wrap. */
function formatRow(values: Float64Array): string {
  const wraps = (value: number): boolean => Number.isInteger(value) && Math.abs(value) >= 2 ** 31;
  if (!values.some(wraps)) return values.join(" ");
  return Array.from(values, (value) => (wraps(value) ? value.toExponential() : value)).join(" ");
}

function write(given: GridData, name: string): Written {
  const { model } = upright(given, true);
  const { cells, origin, spacing } = model.grid;
  const [nx, ny] = cells;
  const [dx, dy, dz] = spacing.map((widths) => widths[0]);
  const sole = soleArray(model, name);
  const present = blanked(model, sole.values);
  const noData = noDataFor(present);
  const values = present.map((value) => (Number.isNaN(value) ? noData : value));
  const sizes = dx === dy ? `CELLSIZE ${dx}` : `DX ${dx}\nDY ${dy}`;
  const head = `NCOLS ${nx}\nNROWS ${ny}\nXLLCORNER ${origin[0]}\nYLLCORNER ${origin[1]}\n${sizes}\nNODATA_VALUE ${noData}\n`;
  const warnings = [...sole.warnings, ...leftOut(model, name, ["otherArrays", "angle", "lengthUnit", "unit"])];
  if (!isRectilinear(given.grid)) warnings.push(`${name}: a raster cannot hold the tops and bottoms of the cells.`);
  else if (dz !== 1) warnings.push(`${name}: a raster cannot hold the thickness (${dz}).`);
  if (dx !== dy)
    warnings.push(`${name}: the cells are not square, so DX and DY are written, which ArcGIS does not read.`);
  return {
    bytes: encodeLines(head, ny, (row) => formatRow(values.subarray((ny - 1 - row) * nx, (ny - row) * nx))),
    warnings,
  };
}

export const esri: Format = {
  extensions: [],
  text: true,
  recognize: (bytes) => startsAsRaster(decodeWords(bytes.subarray(0, 1024)).replaceAll("\u00a0", " ")),
  read,
  writer: { anyData: true, extensions: [".asc"], check, write },
};
