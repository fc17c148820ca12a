import { InputError } from "../../model/errors.ts";
import { cellCount, position } from "../../model/grid.ts";
import type { GridData } from "../../model/model.ts";
import { formatCsv } from "../csv-write.ts";
import type { DataWriter, Written } from "../format.ts";
import { encodeLines, leftOut, modelColumns, soleArray } from "../model-columns.ts";

const isMatrix = (name: string): boolean => /\.txt(\.gz)?$/i.test(name);
const GEOMETRY = ["sizes", "origin", "angle", "lengthUnit", "order"] as const;

function writeMatrix(model: GridData, name: string): Written {
  const { values, warnings: dropped } = soleArray(model, name);
  const [nx, ny, nz] = model.grid.cells;
  const row = (index: number): string => values.subarray(index * nx, (index + 1) * nx).join(" ");
  const warnings = [
    ...dropped,
    ...leftOut(model, name, ["otherArrays", ...GEOMETRY, "unit"]),
    ...(model.active ? [`${name}: inactive cells are written as 0.`] : []),
  ];
  return { bytes: encodeLines("", ny * nz, row), warnings };
}

function checkMatrix(model: GridData, name: string): void {
  if (!soleArray(model, name).values.some(Number.isNaN)) return;
  throw new InputError(
    `Cannot write ${name}: a matrix cannot mark the cells that have no value. Use .asc, .npy or .csv.`,
  );
}

function writeColumns(model: GridData, name: string): Written {
  const delimiter = /\.tsv(\.gz)?$/i.test(name) ? "\t" : ",";
  const columns = modelColumns(model);
  const titles = columns.map((column) => formatCsv([[column.name.replace(/\s+/g, " ")]]).trimEnd());
  const header = ["i", "j", "k", ...titles].join(delimiter);
  const row = (cell: number): string =>
    [
      ...position(model.grid.cells, cell).map((i) => i + 1),
      ...columns.map(({ values }) => (Number.isNaN(values[cell]) ? "NA" : values[cell])),
    ].join(delimiter);
  return { bytes: encodeLines(`${header}\n`, cellCount(model.grid), row), warnings: leftOut(model, name, GEOMETRY) };
}

export const tableWriter: DataWriter = {
  anyData: true,
  extensions: [".txt"],
  check: (model, name) => void (isMatrix(name) && checkMatrix(model, name)),
  write: (model, name) => (isMatrix(name) ? writeMatrix : writeColumns)(model, name),
};
