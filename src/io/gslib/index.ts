// GSLIB, Geo-EAS and SGeMS.
import { InputError } from "../../model/errors.ts";
import { perAxis, product } from "../../model/grid.ts";
import type { Model } from "../../model/model.ts";
import type { ModelFile, Variable } from "../draft.ts";
import { type Draft, MissingCells } from "../draft.ts";
import type { Format, Writer } from "../format.ts";
import { encodeLines, isEven, leftOut, modelColumns } from "../model-columns.ts";
import { readVariables } from "../table/cells.ts";
import { addVariables, setBox } from "../variables.ts";
import { type Header, numbersIn, readHeader } from "./header.ts";

const EXTENSIONS = [".gslib", ".sgems", ".geoeas"];
/** Beyond the limits of ±1e21 outside which GSLIB's programs trim values. */
const MISSING = "-1e31";
const MAX_REALIZATIONS = 10_000;

/** The cell counts after the number of variables, or in a title such as "60 220 85" or "grid (60x220x85)". */
function countsOf({ title, grid }: Header): number[] | undefined {
  const inTitle =
    /\((\d+) ?x ?(\d+) ?x ?(\d+)\)/i.exec(title)?.slice(1).map(Number) ?? numbersIn(title.split(/[\s,;x]+/i));
  const isCounts = (numbers: readonly number[]): boolean =>
    numbers.length >= 3 && numbers.slice(0, 3).every((count) => Number.isInteger(count) && count >= 1);
  return [grid, inTitle].find(isCounts)?.slice(0, 3);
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
      perAxis((axis) => grid[3 + axis] - grid[6 + axis] / 2),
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
  const several = rows > count && rows % count === 0 && rows / count <= MAX_REALIZATIONS;
  if (rows !== count && !several) {
    throw new InputError(
      `${place}: the file has ${rows} rows, but a grid of ${draft.cells?.value.join("x")} needs ${count}. ` +
        "Check the cell counts, and that the file is whole.",
    );
  }
  if (several) draft.warn(`${place}: took its ${rows} rows for ${rows / count} realizations of ${count} cells.`);
  addVariables(draft, several ? realizations(variables, count) : variables, place);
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

function write(model: Model, name: string): ReturnType<Writer["write"]> {
  const { cells, spacing, origin } = model.grid;
  const sizes = spacing.map((widths) => widths[0]);
  // SGeMS wants the number of variables alone on its line.
  const placed = isEven(model.grid) && !/\.sgems(\.gz)?$/i.test(name);
  const grid = placed ? [...cells, ...origin.map((low, axis) => low + sizes[axis] / 2), ...sizes, 1] : [];
  return {
    bytes: formatGslib(`grid (${cells.join("x")})`, modelColumns(model), grid),
    warnings: leftOut(model, name, [...(placed ? [] : (["sizes", "origin"] as const)), "lengthUnit", "zDown"]),
  };
}

export const gslib: Format = {
  extensions: EXTENSIONS,
  text: true,
  recognize: (bytes) => readHeader({ name: "", bytes }) !== undefined,
  read,
  writer: { extensions: [".dat"], write },
};
