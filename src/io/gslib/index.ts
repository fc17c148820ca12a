// GSLIB, Geo-EAS and SGeMS.

import { isRectilinear } from "../../mesh/kinds.ts";
import { upright, withLayers } from "../../mesh/orient.ts";
import { tidySum } from "../../mesh/placement.ts";
import { InputError } from "../../model/errors.ts";
import { perAxis, product } from "../../model/grid.ts";
import { LIMITS } from "../../model/limits.ts";
import type { GridData } from "../../model/model.ts";
import { setDirections } from "../directions.ts";
import type { ModelFile, Variable } from "../draft.ts";
import { type Draft, MissingCells } from "../draft.ts";
import type { Format, Written } from "../format.ts";
import { encodeLines, isEven, leftOut, modelColumns } from "../model-columns.ts";
import { readVariables } from "../table/cells.ts";
import { nameColumns } from "../table/columns.ts";
import { addVariables, setBox } from "../variables.ts";
import { type Header, numbersIn, readHeader } from "./header.ts";

const EXTENSIONS = [".gslib", ".sgems", ".geoeas"];
/** Beyond the limits of ±1e21 outside which GSLIB's programs trim values. */
const MISSING = "-1e31";

/** The cell counts after the number of variables, or in a title such as "60 220 85" or "grid (60x220x85)". */
function countsOf({ title, grid, names }: Header): number[] | undefined {
  const inTitle =
    /\((\d+) ?x ?(\d+) ?x ?(\d+)\)/i.exec(title)?.slice(1).map(Number) ?? numbersIn(title.split(/[\s,;x]+/i));
  const isCounts = (numbers: readonly number[]): boolean =>
    numbers.length >= 3 && numbers.slice(0, 3).every((count) => Number.isInteger(count) && count >= 1);
  // A date in a title is no grid. A grid that is cut short must still be refused, so only points are let off.
  const dated =
    /^\D*(\d\d?\D+\d\d?\D+(19|20)\d\d|(19|20)\d\d\D+\d\d?\D+\d\d?)\b/.test(title) && !/\d ?x ?\d/i.test(title);
  const points = dated && nameColumns(names).some(({ role }) => typeof role === "number");
  return [grid, points ? [] : inTitle].find(isCounts)?.slice(0, 3);
}

function readGeometry(header: Header, draft: Draft, place: string): void {
  const counts = countsOf(header);
  if (!counts) return;
  const cells = draft.setCells(counts, place);
  const { grid, title } = header;
  if (grid.length >= 9) {
    const widths = perAxis((axis) => draft.allocate(cells[axis], place).fill(grid[6 + axis]));
    setBox(
      draft,
      widths,
      perAxis((axis) => tidySum(grid[3 + axis], -grid[6 + axis] / 2)),
      place,
    );
  } else if (numbersIn(title.split(/\s+/)).length > 3) {
    draft.warn(
      `${place}: the numbers after the cell counts in the title are not read, as programs order them differently.`,
    );
  }
}

/** A simulation writes its realizations one after another. */
function realizations(variables: readonly Variable[], count: number): Variable[] {
  return Array.from({ length: variables[0].values.length / count }, (_, n) =>
    variables.map(({ name, values }) => ({
      name: `${name} #${n + 1}`,
      values: values.subarray(n * count, (n + 1) * count),
    })),
  ).flat();
}

function read(file: ModelFile, draft: Draft): void {
  const place = file.name;
  const header = readHeader(file);
  if (!header) {
    throw new InputError(
      `${place}: a GSLIB file has a title, the number of variables, a line for each name, and then rows. Check its first lines.`,
    );
  }
  readGeometry(header, draft, place);
  const variables = readVariables(header, draft, false);
  const rows = variables[0].values.length;
  if (!draft.cells && !draft.inspecting) {
    throw new MissingCells(
      `${place}: the file has ${rows} rows, but no cell counts. If it is a grid, give --cells NXxNYxNZ.`,
    );
  }
  const count = draft.cells ? product(draft.cells.value) : rows;
  const several = rows > count && rows % count === 0 && rows / count <= LIMITS.gslibRealizations;
  if (rows !== count && !several) {
    throw new InputError(
      `${place}: the file has ${rows} rows, but a grid of ${draft.cells?.value.join("x")} needs ${count}. ` +
        "Check the cell counts, and that the file is whole.",
    );
  }
  if (several) draft.warn(`${place}: took its ${rows} rows for ${rows / count} realizations of ${count} cells.`);
  const arrays = several ? realizations(variables, count) : variables;
  const layered = header.grid.length >= 9 || (draft.cells?.value[2] ?? 1) > 1;
  // Petrel's index columns say nothing of north, and do not follow GSLIB's custom.
  const indexed = header.names.some((name) => name.startsWith("k_index"));
  setDirections(draft, arrays, indexed ? {} : { ySouth: false, zDown: layered ? false : undefined }, place);
  addVariables(draft, arrays, place);
}

/** `grid` follows the number of variables. */
export function formatGslib(title: string, variables: readonly Variable[], grid: readonly number[] = []): Uint8Array {
  const names = variables.map(({ name }) => {
    const line = name.replace(/[\p{Cc}\s]+/gu, " ").trim();
    // A name must not look like a row.
    return /\p{L}/u.test(line) && !/^(nan?|n\/a|null|none)$/i.test(line) ? line : `variable ${line}`;
  });
  const head = [title, [variables.length, ...grid].join(" "), ...names, ""].join("\n");
  const row = (i: number): string =>
    variables.map(({ values }) => (Number.isNaN(values[i]) ? MISSING : values[i])).join(" ");
  return encodeLines(head, variables[0].values.length, row);
}

function write(given: GridData, name: string): Written {
  const model = withLayers(upright(given, true).model, "up");
  const regular = isRectilinear(given.grid);
  const { cells, spacing, origin } = model.grid;
  const sizes = spacing.map((widths) => widths[0]);
  // SGeMS wants the number of variables alone on its line.
  const placed = regular && isEven(model.grid) && !/\.sgems(\.gz)?$/i.test(name);
  const grid = placed ? [...cells, ...origin.map((low, axis) => low + sizes[axis] / 2), ...sizes, 1] : [];
  return {
    bytes: formatGslib(`grid (${cells.join("x")})`, modelColumns(model), grid),
    warnings: [
      ...leftOut(regular ? model : given, name, [
        ...(placed ? [] : (["sizes", "origin"] as const)),
        "angle",
        "lengthUnit",
      ]),
      ...(given.grid.zDown && cells[2] > 1
        ? [`${name}: z points up in GSLIB, so the bottom layer is written first.`]
        : []),
    ],
  };
}

export const gslib: Format = {
  extensions: EXTENSIONS,
  text: true,
  recognize: (bytes) => readHeader({ name: "", bytes }) !== undefined,
  read,
  writer: { anyData: true, extensions: [".dat"], write },
};
