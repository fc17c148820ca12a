import type { Argv } from "yargs";
import type { Window } from "../src/mesh/window.ts";
import { AXIS_NAMES, type AxisName } from "../src/model/grid.ts";
import type { GridData, Model } from "../src/model/model.ts";
import { splitList } from "../src/model/option-keys.ts";
import { type LengthUnit, PERMEABILITY_UNITS, type PermeabilityUnit, UNITS } from "../src/model/units.ts";
import type { ReadOptions } from "../src/node/index.ts";
import {
  choiceOption,
  countsOption,
  parseCount,
  parsePerAxis,
  parsePositive,
  pathOption,
  valueOption,
} from "./command.ts";
import { printWarnings } from "./output.ts";
import { baseOf, TABLE_OPTIONS, type TableArguments } from "./table-options.ts";
import { noteTable } from "./tables-read.ts";

export interface ModelArguments extends TableArguments {
  readonly files: string[];
  readonly cells: number[] | undefined;
  readonly "cell-size": number[] | undefined;
  readonly window: Window | undefined;
  readonly unit: PermeabilityUnit | undefined;
  readonly "length-unit": LengthUnit | undefined;
  readonly porosity: string | undefined;
  readonly variable: string | undefined;
  readonly facies: Record<number, number> | undefined;
  readonly flip: AxisName[] | undefined;
  readonly "y-fastest": boolean | undefined;
  readonly "y-axis": "north" | "south" | undefined;
  readonly "z-axis": "up" | "down" | undefined;
}

export interface OutputArguments {
  readonly output: string;
  readonly "full-tensor": boolean | undefined;
}

function parseWindow(text: string): Window | undefined {
  const ranges = splitList(text).map((range) => range.split(":").map(parseCount));
  const window: [number, number][] = [];
  for (const range of ranges) {
    const [first, last] = [range[0], range.at(-1)];
    if (range.length > 2 || first === undefined || last === undefined) return undefined;
    window.push([first, last]);
  }
  return window;
}

function parseFacies(text: string): Record<number, number> | undefined {
  const pairs = splitList(text).map((pair) => pair.split("=").map((part) => (part.trim() ? Number(part) : Number.NaN)));
  const sound = pairs.every((pair) => pair.length === 2 && pair.every(Number.isFinite) && pair[1] >= 0);
  return sound && new Set(pairs.map(([code]) => code)).size === pairs.length ? Object.fromEntries(pairs) : undefined;
}

function parseAxes(text: string): AxisName[] | undefined {
  const axes = Array.from(text.toLowerCase().replace(/[\s,]/g, ""), (letter) =>
    AXIS_NAMES.find((name) => name === letter),
  );
  return axes.length > 0 && axes.every((axis) => axis !== undefined) ? axes : undefined;
}

const MODEL_OPTIONS = {
  cells: countsOption("cells", "Cell counts, for files that carry none: 60x220x85"),
  "cell-size": valueOption(
    "cell-size",
    "Cell sizes, for files that carry none: 20x10x2 (default: 1)",
    "one to three numbers above zero, as in 20x10x2",
    (text) => parsePerAxis(text, parsePositive),
  ),
  window: valueOption(
    "window",
    "Take a box of cells, both ends included: 1:30,1:60,61:80",
    "ranges counted from 1, as in 1:30,1:60,61:80",
    parseWindow,
  ),
  unit: choiceOption("unit", "Unit of the values", Object.keys(PERMEABILITY_UNITS) as PermeabilityUnit[]),
  "length-unit": choiceOption("length-unit", "Unit of the cell sizes", Object.keys(UNITS.length) as LengthUnit[]),
  porosity: pathOption("porosity", "A file of porosities"),
  variable: valueOption(
    "variable",
    "The variable that holds the permeability, by name or number",
    "a name or a number",
    (text) => text,
  ),
  facies: valueOption(
    "facies",
    "The permeability of each facies code: 0=1,1=100",
    "each code once with a value of at least 0, as in 0=1,1=100",
    parseFacies,
  ),
  ...TABLE_OPTIONS,
  flip: valueOption("flip", "Mirror the model along axes: y, or y,z", "x, y or z, or several as in y,z", parseAxes),
  "y-fastest": { type: "boolean", describe: "A text matrix has a row for each x, not for each y" } as const,
  "y-axis": choiceOption("y-axis", "Which way the file's rows run", ["north", "south"] as const),
  "z-axis": choiceOption("z-axis", "Whether its z is elevation or depth", ["up", "down"] as const),
};

/** The options of every command whose usage has `<files..>`. */
export function modelOptions<T>(parser: Argv<T>): Argv<T & ModelArguments> {
  return parser
    .positional("files", { type: "string", array: true, describe: "Read in order as one model; any may be gzipped" })
    .options(MODEL_OPTIONS)
    .group(Object.keys(MODEL_OPTIONS), "Reading the model:") as Argv<T & ModelArguments>;
}

/** The options of every command that writes a model. */
export function outputOptions<T>(parser: Argv<T>): Argv<T & OutputArguments> {
  return parser.options({
    output: {
      ...pathOption("output", "The file to write, in the format of its extension; add .gz to compress it"),
      alias: "o",
      demandOption: true,
    },
    "full-tensor": { type: "boolean", describe: "Also write PERMXY, PERMYZ and PERMZX to a GRDECL file" },
  }) as Argv<T & OutputArguments>;
}

export function readOptions(argv: ModelArguments): ReadOptions {
  const { cells, window, unit, porosity, variable, facies, flip } = argv;
  return {
    cells,
    cellSize: argv["cell-size"],
    window,
    unit,
    lengthUnit: argv["length-unit"],
    porosity,
    variable,
    facies,
    log: baseOf(argv.log),
    sheet: argv.sheet,
    decimal: argv.decimal,
    flip,
    yFastest: argv["y-fastest"],
    yAxis: argv["y-axis"],
    zAxis: argv["z-axis"],
  };
}

/** For the commands that take any cell arrays. */
export const NAME_OPTION = {
  name: valueOption(
    "name",
    "The values are no permeability: keep them as they are, under this name",
    "a name",
    (text) => text.trim() || undefined,
  ),
};

/** Like `loadModel`, but the files need hold no permeability. */
export async function loadData(argv: ModelArguments & { readonly name?: string }): Promise<GridData> {
  const { readData } = await import("../src/node/index.ts");
  const { data, warnings } = await readData(argv.files, { ...readOptions(argv), name: argv.name, onTable: noteTable });
  printWarnings(warnings);
  return data;
}

const LARGE_MODEL = 200_000;

/** Reads the model and shows its warnings at once; `printResult` lists them in the JSON too. */
export async function loadModel(argv: ModelArguments): Promise<Model> {
  const { readModel } = await import("../src/node/index.ts");
  const { model, warnings } = await readModel(argv.files, { ...readOptions(argv), onTable: noteTable });
  printWarnings(warnings);
  // V8 first runs a kernel unoptimized, and a long one stays so to its end. Small models gain more from the quick start.
  if (model.permeability.xx.length > LARGE_MODEL) (await import("node:v8")).setFlagsFromString("--no-liftoff");
  return model;
}
