// MODFLOW 6's binary results: the grid file, heads and cell budgets. They are streams of little-endian numbers and
// padded text, with no record marks, and number cells from 1.
import { concatenate } from "../gzip.ts";
import type { Discretization, Plan } from "./records.ts";

type Part = Uint8Array | Int32Array | Float64Array;

/** When a record holds. */
export interface Moment {
  readonly period: number;
  readonly step: number;
  readonly length: number;
  readonly periodTime: number;
  readonly time: number;
}

/** For each active cell, itself and then its neighbours in ascending order. */
export interface CellRows {
  readonly ia: Int32Array;
  readonly ja: Int32Array;
}

export const INACTIVE_HEAD = 1e30;
export const DRY_HEAD = -1e30;
const NAME_BYTES = 16;

const integers = (...values: number[]): Int32Array => Int32Array.from(values);
const bytesOf = (part: Part): Uint8Array => new Uint8Array(part.buffer, part.byteOffset, part.byteLength);
const joined = (...parts: Part[]): Uint8Array => concatenate(parts.map(bytesOf));

function text(words: string, length = NAME_BYTES): Uint8Array {
  return new TextEncoder().encode(
    words
      .replace(/[^ -~\n]/g, "_")
      .slice(0, length)
      .padEnd(length),
  );
}

type Variable = readonly [name: string, values: Int32Array | Float64Array, dimensions?: readonly number[]];

const count = (name: string, value: number): Variable => [name, integers(value), []];

function planVariables({ vertices, centres, outlines }: Plan): Variable[] {
  const closed = outlines.flatMap((outline) => [...outline, outline[0]]);
  const starts = new Int32Array(outlines.length + 1).fill(1);
  for (const [cell, { length }] of outlines.entries()) starts[cell + 1] = starts[cell] + length + 1;
  return [
    ["VERTICES", vertices, [2, vertices.length / 2]],
    ["CELLX", centres.filter((_, n) => n % 2 === 0)],
    ["CELLY", centres.filter((_, n) => n % 2 === 1)],
    ["IAVERT", starts],
    ["JAVERT", Int32Array.from(closed, (vertex) => vertex + 1)],
  ];
}

function gridVariables(dis: Discretization, cellType: Float64Array, { ia, ja }: CellRows): Variable[] {
  const { cells, top, bottom, idomain, origin, rotation } = dis;
  const [columns, rows, layers] = cells;
  const place = Object.entries({ XORIGIN: origin[0], YORIGIN: origin[1], ANGROT: rotation });
  const start: Variable[] = [
    count("NJA", ja.length),
    ...place.map(([name, value]): Variable => [name, Float64Array.of(value), []]),
  ];
  const end: Variable[] = [
    ["IA", ia],
    ["JA", ja],
    ["IDOMAIN", new Int32Array(idomain)],
    ["ICELLTYPE", new Int32Array(cellType).map((type, cell) => (idomain[cell] > 0 ? type : 0))],
  ];
  if (dis.kind === "DISU") {
    return [
      count("NODES", columns),
      ...start,
      ["TOP", top],
      ["BOT", bottom],
      ...end,
      ...(dis.plan ? planVariables(dis.plan) : []),
    ];
  }
  const sizes = [count("NCELLS", idomain.length), count("NLAY", layers)];
  const surfaces: Variable[] = [
    ["TOP", top.subarray(0, columns * rows)],
    ["BOTM", bottom],
  ];
  if (dis.kind === "DIS") {
    return [
      ...sizes,
      count("NROW", rows),
      count("NCOL", columns),
      ...start,
      ["DELR", dis.delr],
      ["DELC", dis.delc],
      ...surfaces,
      ...end,
    ];
  }
  const plan = planVariables(dis.plan);
  const counts = [
    count("NCPL", columns),
    count("NVERT", dis.plan.vertices.length / 2),
    count("NJAVERT", plan[4][1].length),
  ];
  return [...sizes, ...counts, ...start, ...surfaces, ...plan, ...end];
}

/** The .grb file, in pieces. */
export function gridFile(dis: Discretization, cellType: Float64Array, rows: CellRows): Uint8Array[] {
  const variables = gridVariables(dis, cellType, rows);
  const line = (words: string, length: number): Uint8Array => text(`${words.padEnd(length - 1)}\n`, length);
  const header = [`GRID ${dis.kind}`, "VERSION 1", `NTXT ${variables.length}`, "LENTXT 100"].map((words) =>
    line(words, 50),
  );
  const definitions = variables.map(([name, values, dimensions = [values.length]]) => {
    const sizes = dimensions.length > 0 ? dimensions.join(" ") : `# ${values[0]}`;
    return line(
      `${name} ${values instanceof Int32Array ? "INTEGER" : "DOUBLE"} NDIM ${dimensions.length} ${sizes}`,
      100,
    );
  });
  return [joined(...header, ...definitions), ...variables.map(([, values]) => bytesOf(values))];
}

/** One record for each layer. */
export function headRecords(
  { cells: [columns, rows, layers] }: Discretization,
  when: Moment,
  heads: Float64Array,
): Uint8Array[] {
  const size = columns * rows;
  const start = joined(integers(when.step, when.period), Float64Array.of(when.periodTime, when.time), text("HEAD"));
  return Array.from({ length: layers }, (_, layer) => [
    joined(start, integers(columns, rows, layer + 1)),
    bytesOf(heads.subarray(layer * size, (layer + 1) * size)),
  ]).flat();
}

function budgetHeader(
  name: string,
  when: Moment,
  [columns, rows, layers]: readonly number[],
  method: number,
): Uint8Array {
  return joined(
    integers(when.step, when.period),
    text(name.padStart(NAME_BYTES)),
    integers(columns, rows, -layers, method),
    Float64Array.of(when.length, when.periodTime, when.time),
  );
}

/** A budget record with a rate for each entry of an array of these sizes. */
export function arrayRecord(name: string, when: Moment, sizes: readonly number[], rates: Float64Array): Uint8Array[] {
  return [budgetHeader(name, when, sizes, 1), bytesOf(rates)];
}

export interface ListedRates {
  readonly model: string;
  readonly label: string;
  readonly cells: Int32Array;
  readonly rates: Float64Array;
  readonly auxiliary: readonly (readonly [name: string, values: ArrayLike<number>])[];
}

/** A budget record with a rate for each entry of a package. */
export function listRecord(name: string, when: Moment, sizes: readonly number[], list: ListedRates): Uint8Array[] {
  const { model, label, cells, rates, auxiliary } = list;
  const width = 2 + auxiliary.length;
  const doubles = new Float64Array(width * cells.length);
  const words = new Int32Array(doubles.buffer);
  for (let entry = 0; entry < cells.length; entry++) {
    words[2 * width * entry] = cells[entry] + 1;
    words[2 * width * entry + 1] = entry + 1;
    doubles[width * entry + 1] = rates[entry];
    for (let n = 0; n < auxiliary.length; n++) doubles[width * entry + 2 + n] = auxiliary[n][1][entry];
  }
  const names = [model, model, model, label].map((words) => text(words));
  const variables = auxiliary.map(([variable]) => text(variable));
  const header = joined(
    budgetHeader(name, when, sizes, 6),
    ...names,
    integers(width - 1),
    ...variables,
    integers(cells.length),
  );
  return [header, bytesOf(doubles)];
}
