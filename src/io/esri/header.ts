// The headers of ESRI's and GRASS's ASCII rasters. Their keywords may come in any order.

import { tidySum } from "../../mesh/placement.ts";
import { InputError } from "../../model/errors.ts";
import { numbersIn } from "../gslib/header.ts";
import { MISSING_WORD } from "../missing.ts";
import { END, type Scanner } from "../scanner.ts";
import { BLANKS } from "../table/fields.ts";
import { quote } from "../text.ts";

const ESRI = /^(ncols|nrows|[xy]ll(?:corner|center)|cellsize|d[xy]|nodata(?:_value)?)[\s,;]+([^\s;]*[^\s,;])[\s,;]*$/i;
const GRASS = /^(north|south|east|west|rows|cols|null|type|multiplier)\s*:\s*(\S+)$/i;

export interface Header {
  readonly cells: readonly [number, number];
  readonly sizes: readonly [number, number];
  readonly corner: readonly [number, number];
  /** What stands in a cell that has no value: a number, or a word. */
  readonly noData?: number | string;
  readonly multiplier: number;
  /** Blanks, unless the file has been through a spreadsheet. */
  readonly delimiter: number;
}

function keywordIn(line: string): readonly string[] | undefined {
  return (ESRI.exec(line) ?? GRASS.exec(line))?.slice(1);
}

export function startsAsRaster(text: string): boolean {
  const lines = text.split("\n").flatMap((line) => (line.trim().startsWith("#") ? [] : line.trim() || []));
  const [first, second] = lines.slice(0, 2).map((line) => keywordIn(line)?.[0].toLowerCase());
  // DX and DY are also keywords of Eclipse.
  return /^n(col|row)s$/.test(first ?? "") || Boolean(first && second && /^\s*(ncols|cols\s*:)/im.test(text));
}

/** Leaves the scanner on the first row. */
export function readHeader(scanner: Scanner): Header {
  const numbers = new Map<string, number>();
  let noData: Header["noData"];
  let separator: string | undefined;
  for (; scanner.peek() !== END; scanner.nextLine()) {
    const text = scanner.textFrom(scanner.position);
    if (/^(#|[\s,;]*$)/.test(text)) continue;
    const [word, given] = keywordIn(text) ?? [];
    if (!word) break;
    separator ??= /^[,;]/.exec(text.slice(word.length))?.[0];
    const key = word.toLowerCase().replace(/^(null|nodata.*)$/, "nodata");
    const [value = Number.NaN] = numbersIn([given]);
    const wordy = key === "type" || (key === "nodata" && (given === "*" || MISSING_WORD.test(given)));
    if (numbers.has(key) || (Number.isNaN(value) && !wordy)) {
      throw scanner.error(`cannot read ${quote(text)}. Give each keyword once, with a number.`);
    }
    if (key === "nodata") noData = Number.isNaN(value) ? given : value;
    numbers.set(key, value);
  }
  separator ??= /\d, /.test(scanner.textFrom(scanner.position)) ? "," : undefined;
  const delimiter = separator?.charCodeAt(0) ?? BLANKS;
  const need = (...keys: string[]): number => {
    const value = keys.map((key) => numbers.get(key)).find((each) => each !== undefined);
    if (value !== undefined) return value;
    throw new InputError(`${scanner.name}: the raster's header has no ${keys.join(" or ").toUpperCase()}. Add it.`);
  };
  if (numbers.has("cols")) {
    const cells = [need("cols"), need("rows")] as const;
    const corner = [need("west"), need("south")] as const;
    const sizes = [
      tidySum(need("east"), -corner[0]) / cells[0],
      tidySum(need("north"), -corner[1]) / cells[1],
    ] as const;
    return { cells, sizes, corner, noData: noData ?? "*", multiplier: numbers.get("multiplier") ?? 1, delimiter };
  }
  const cells = [need("ncols"), need("nrows")] as const;
  const sizes = [need("cellsize", "dx"), need("cellsize", "dy")] as const;
  const low = (axis: string, size: number): number =>
    numbers.get(`${axis}llcorner`) ?? tidySum(need(`${axis}llcorner`, `${axis}llcenter`), -size / 2);
  return { cells, sizes, corner: [low("x", sizes[0]), low("y", sizes[1])], noData, multiplier: 1, delimiter };
}
