import type { FieldOptions, FieldParameters, SelectedPoints } from "../geostat/index.ts";
import type { TableReading } from "../src/io/table/reading.ts";
import { type LengthUnit, PERMEABILITY_UNITS, type PermeabilityUnit, UNITS } from "../src/model/units.ts";
import {
  type Command,
  choiceOption,
  countsOption,
  defineCommand,
  parseCount,
  parseNumber,
  parsePerAxis,
  parsePoint,
  parsePositive,
  pathOption,
  UsageError,
  valueOption,
} from "./command.ts";
import { fieldText } from "./generate-text.ts";
import { printResult, printWarnings } from "./output.ts";
import type { WellOptions } from "./parameter-file.ts";
import { inUnitsOf } from "./parameter-units.ts";
import { choosePoints, loadTable, POINT_OPTIONS } from "./point-options.ts";
import { runOptions } from "./progress.ts";
import { camelCase } from "./switches.ts";
import { TABLE_OPTIONS } from "./table-options.ts";
import { noteTable } from "./tables-read.ts";

const numberOption = (name: string, describe: string): ReturnType<typeof valueOption<number>> =>
  valueOption(name, describe, "a number", parseNumber);
const countOption = (name: string, describe: string): ReturnType<typeof valueOption<number>> =>
  valueOption(name, describe, "a whole number of at least 1", parseCount);
const nameOption = (name: string, describe: string): ReturnType<typeof valueOption<string>> =>
  valueOption(name, describe, "a name", (text) => text);
const lengthsOption = (name: string, describe: string): ReturnType<typeof valueOption<number[]>> =>
  valueOption(name, describe, "one to three numbers above zero, as in 20x5", (text) =>
    parsePerAxis(text, parsePositive),
  );

const GRID = {
  cells: countsOption("cells", "Cell counts: 256x256 or 60x220x85"),
  "cell-size": lengthsOption("cell-size", "Cell sizes: 20x10x2 (default: 1)"),
  origin: valueOption(
    "origin",
    "The low corner of the grid: 178000,329000 (default: 0)",
    "one to three numbers, as in 100,-50",
    parsePoint,
  ),
  "z-axis": choiceOption("z-axis", "Whether z is elevation or depth (default: as in the output's format)", [
    "up",
    "down",
  ] as const),
  periodic: { type: "boolean", describe: "Continue the field across opposite sides" } as const,
  unit: choiceOption("unit", "Unit of K", Object.keys(PERMEABILITY_UNITS) as PermeabilityUnit[]),
  "length-unit": choiceOption("length-unit", "Unit of all lengths", Object.keys(UNITS.length) as LengthUnit[]),
};

const STATISTICS = {
  "geometric-mean": numberOption("geometric-mean", "exp(mean of ln K) (default: that of the wells, or 1)"),
  "log-variance": numberOption("log-variance", "Variance of ln K, the natural logarithm (default: 1)"),
  covariance: nameOption("covariance", "Of ln K: exponential (default), gaussian, spherical, matern or stable"),
  smoothness: numberOption("smoothness", "nu of the matern covariance"),
  exponent: numberOption("exponent", "alpha of the stable covariance, exp(-(r/L)^alpha)"),
  "length-scale": lengthsOption("length-scale", "L in exp(-r/L), for all or for each principal axis: 20x5"),
  "practical-range": lengthsOption("practical-range", "Or: the distance at which 5% of the correlation is left"),
  "integral-scale": lengthsOption("integral-scale", "Or: the integral of the correlation over distance"),
  angle: numberOption("angle", "Degrees counter-clockwise from +x to the first principal axis"),
  dip: numberOption("dip", "Degrees by which that axis tilts towards +z"),
  roll: numberOption("roll", "Degrees by which the other two turn about it"),
  nugget: numberOption("nugget", "The share of the variance, 0 to 1, that is not correlated in space"),
};

const SIMULATION = {
  seed: numberOption("seed", "A whole number from 0 (default: drawn and printed)"),
  realization: countOption("realization", "Which of the seed's independent fields (default: 1)"),
  condition: pathOption("condition", "Wells to honour, as CSV, .xlsx or GSLIB: columns x, y, optionally z, and k"),
  variable: nameOption("variable", "The wells' column of K, by name or number (default: k)"),
  coordinates: POINT_OPTIONS.coordinates,
  ...TABLE_OPTIONS,
  method: nameOption("method", "embedding (default) or sequential"),
  neighbours: countOption("neighbours", "Known cells behind each value of a sequential simulation"),
  "normal-score": {
    type: "boolean",
    describe: "Sequential: take the wells' histogram (default without a mean or variance)",
  } as const,
};

const ROCK = {
  pattern: nameOption(
    "pattern",
    "facies, channels, sand-shale, connected, layers, inclusions or checkerboard; their options go in --parameters",
  ),
  "kv-kh": numberOption("kv-kh", "Vertical over horizontal permeability (default: 1)"),
  porosity: numberOption("porosity", "Mean porosity; the same in all cells without the next two"),
  "porosity-deviation": numberOption("porosity-deviation", "Its standard deviation"),
  "porosity-correlation": numberOption("porosity-correlation", "Its correlation with ln K"),
};

type Given = Record<string, unknown>;

const defined = (record: Given): Given =>
  Object.fromEntries(Object.entries(record).filter(([, value]) => value !== undefined));

/** The options of a parameter file, with flags in place of whatever they contradict. */
function override(file: Given, flags: Given): Given {
  const { porosity: mean, porosityDeviation, porosityCorrelation, ...rest } = flags;
  const merged = { ...file };
  const lengths = ["lengthScale", "practicalRange", "integralScale"];
  if (lengths.some((name) => name in flags)) for (const name of lengths) delete merged[name];
  if (flags.covariance && flags.covariance !== file.covariance) {
    for (const name of ["smoothness", "exponent"]) delete merged[name];
  }
  if (flags.normalScore) for (const name of ["geometricMean", "logVariance"]) delete merged[name];
  if (flags.pattern === (file.pattern as Given | undefined)?.type) delete rest.pattern;
  const spread = defined({ deviation: porosityDeviation, correlation: porosityCorrelation });
  if (typeof file.porosity === "object" || Object.keys(spread).length > 0) {
    const before = typeof file.porosity === "object" ? file.porosity : { mean: file.porosity };
    merged.porosity = { ...before, ...defined({ mean }), ...spread };
  } else if (mean !== undefined) merged.porosity = mean;
  return { ...merged, ...rest };
}

async function loadParameters(path: string, flags: Given): Promise<Given> {
  const { readParameterFile } = await import("./parameter-file.ts");
  const { parameters, warnings } = inUnitsOf(flags, await readParameterFile(path), path);
  printWarnings(warnings);
  return parameters;
}

/** The wells in the units of the field, with the line of each. */
async function loadWells(
  path: string,
  { sheet, decimal, ...columns }: WellOptions,
  field: FieldOptions,
): Promise<{ wells: SelectedPoints; lines: Int32Array }> {
  const { columnsForField } = await import("../geostat/field-wells.ts");
  const table = await loadTable(path, { sheet, decimal });
  return { wells: await choosePoints(table, { ...columns, ...columnsForField(field) }), lines: table.lines };
}

/** The account of the wells, less those that lie outside the grid. */
async function readingOnGrid(wells: SelectedPoints, lines: Int32Array, grid: FieldParameters): Promise<TableReading> {
  const { createSamples, samplesInCells } = await import("../geostat/samples.ts");
  const { leavingOut } = await import("../src/io/table/reading.ts");
  const warnedAlready = (): void => {};
  const { outside = [] } = samplesInCells(
    createSamples(wells, { duplicates: "keep" }, warnedAlready),
    grid,
    warnedAlready,
  );
  return leavingOut(
    wells.reading,
    "outside the grid",
    outside.map((number) => lines[number - 1]),
  );
}

export const generate: Command = defineCommand({
  usage: "generate",
  summary: "Make a random permeability field, which may honour wells",
  examples: [
    [
      "A log-normal field, stretched along 30 degrees",
      "generate --cells 256x256 --length-scale 20x5 --angle 30 --log-variance 4 -o field.npy",
    ],
    [
      "A field that honours wells, from a fitted variogram",
      "generate --cells 100x80 --parameters model.json --condition wells.csv -o field.vti",
    ],
    [
      "Channels in three dimensions",
      "generate --cells 200x100x20 --pattern channels --kv-kh 0.1 --unit mD -o field.grdecl",
    ],
  ],
  options: (parser) =>
    parser
      .options({
        output: {
          ...pathOption("output", "The file to write, in the format of its extension"),
          alias: "o",
          demandOption: true,
        },
        parameters: pathOption(
          "parameters",
          "Options in YAML or JSON, such as a fitted variogram; flags override them",
        ),
        ...GRID,
        ...STATISTICS,
        ...SIMULATION,
        ...ROCK,
      })
      .group(Object.keys(GRID), "Grid:")
      .group(Object.keys(STATISTICS), "Statistics:")
      .group(Object.keys(SIMULATION), "Simulation:")
      .group(Object.keys(ROCK), "Rock:"),
  async run(argv) {
    const { checkModelOutput, checkPlannedModel, companionsOf, keepingResult, writeModel } = await import(
      "../src/node/models.ts"
    );
    const { generateField, plannedGrid } = await import("../geostat/generate.ts");
    await checkModelOutput(argv.output);
    const names = Object.keys({ ...GRID, ...STATISTICS, ...SIMULATION, ...ROCK });
    const flags = defined(Object.fromEntries(names.map((name) => [camelCase(name), (argv as Given)[name]])));
    const file = argv.parameters === undefined ? {} : await loadParameters(argv.parameters, flags);
    const { condition: source, variable, coordinates, sheet, decimal, log, ...options } = override(file, flags);
    const ofWells = { variable, coordinates, sheet, decimal, log: log === "10" ? 10 : log };
    const [idle] = source === undefined ? Object.keys(defined(ofWells)) : [];
    if (idle) throw new UsageError(`${idle} says how to read the wells. Give --condition too.`);
    const read =
      typeof source === "string"
        ? await loadWells(source, ofWells as WellOptions, options as unknown as FieldOptions)
        : undefined;
    // The field is in the units of its wells.
    if (read)
      Object.assign(
        options,
        defined({ condition: read.wells, unit: read.wells.unit, lengthUnit: read.wells.lengthUnit }),
      );

    if (read) {
      const { unitWarnings } = await import("../geostat/field-wells.ts");
      const bare = file.unit === undefined && file.geometricMean !== undefined && flags.geometricMean === undefined;
      printWarnings(unitWarnings(read.wells, bare ? argv.parameters : undefined));
    }

    const { grid, unit } = plannedGrid(options as unknown as FieldOptions);
    await checkPlannedModel(argv.output, grid, unit);
    const field = await generateField({ ...options, ...runOptions(argv) } as FieldOptions);
    printWarnings(field.warnings);
    if (read) noteTable(await readingOnGrid(read.wells, read.lines, field.parameters));
    const { warnings } = await keepingResult(argv.output, field.model, () => writeModel(argv.output, field.model));
    const { parameters, embedding, proportions } = field;
    const companions = companionsOf(argv.output);
    await printResult(argv, {
      json: { ...parameters, condition: source, embedding, proportions, output: argv.output, companions },
      text: [...fieldText(field), `Wrote ${[argv.output, ...companions].join(" and ")}`],
      findings: async () => (await import("./reports/generate.ts")).generateFindings(argv.output, field, read?.wells),
      warnings,
    });
  },
});
