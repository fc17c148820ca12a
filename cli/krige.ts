import type { KrigingModel, KrigingResult, PointData, SelectedPoints } from "../geostat/index.ts";
import type { Sites } from "../geostat/kriged-table.ts";
import type { Table } from "../src/io/table/table.ts";
import { InputError } from "../src/model/errors.ts";
import { createGrid, type GridOptions } from "../src/model/grid.ts";
import { LIMITS } from "../src/model/limits.ts";
import type { ModelOptions } from "../src/model/model.ts";
import type { RunOptions } from "../src/model/task.ts";
import {
  type Command,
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
import { formatCount, formatTable, printResult, printWarnings } from "./output.ts";
import { choosePoints, loadTable, modelRows, POINT_OPTIONS } from "./point-options.ts";
import { runOptions } from "./progress.ts";
import { baseOf, sheetOption, TABLE_OPTIONS } from "./table-options.ts";
import { noteTable } from "./tables-read.ts";

const MANY_ARRAYS = /\.(vt[iru]|npz)(\.gz)?$/i;
const MAP = /\.(vt[iru]|np[yz]|asc|txt|tsv)(\.gz)?$/i;
const TABLE = /\.(csv|gslib|sgems|geoeas|dat)(\.gz)?$/i;

const OPTIONS = {
  output: {
    ...pathOption("output", "A .csv or .gslib table of estimates and variances, or a model of the estimates"),
    alias: "o",
    demandOption: true,
  } as const,
  parameters: pathOption("parameters", "The covariance, as variogram writes it (default: fit an exponential one)"),
  variable: valueOption("variable", "The column of values, by name or number (default: k)", "a name", (text) => text),
  ...POINT_OPTIONS,
  ...TABLE_OPTIONS,
  at: pathOption("at", "A table of places to estimate at"),
  "at-sheet": sheetOption("at-sheet", "Its sheet, if it is a workbook"),
  cells: countsOption("cells", "Or the cell counts of a grid: 100x80"),
  "cell-size": valueOption("cell-size", "Its cell sizes (default: 1)", "one to three numbers above zero", (text) =>
    parsePerAxis(text, parsePositive),
  ),
  origin: valueOption("origin", "Its low corner: 178000,329000 (default: 0)", "one to three numbers", parsePoint),
  mean: valueOption("mean", "Simple kriging about this mean: of ln k, unless --raw", "a number", parseNumber),
  neighbours: valueOption(
    "neighbours",
    "Nearest points behind each estimate (default: all of up to 500, or 32)",
    "a whole number, or all",
    (text) => (text === "all" ? ("all" as const) : parseCount(text)),
  ),
  radius: valueOption("radius", "Use only points this near", "a number above zero", parsePositive),
};

type Units = Pick<ModelOptions, "unit"> & Pick<GridOptions, "lengthUnit">;

/** The covariance in a file such as `variogram` writes. */
async function readCovariance(path: string, log: boolean): Promise<{ model: KrigingModel } & Units> {
  const { readModelParameters } = await import("./variogram-file.ts");
  const { logVariance, geometricMean, unit, lengthUnit, ...model } = await readModelParameters(path);
  if (logVariance !== undefined && !log)
    throw new UsageError(`${path} describes logarithms. Leave out --raw, or fit with it.`);
  if (model.sill !== undefined && log)
    throw new UsageError(`${path} describes raw values. Give --raw, or logVariance for its sill.`);
  const sill = logVariance ?? model.sill;
  if (sill === undefined) throw new UsageError(`${path} has no variance. Add ${log ? "logVariance" : "sill"}.`);
  return { model: { ...model, sill } as KrigingModel, ...({ unit, lengthUnit } as Units) };
}

/** The places of --at in the unit of the points, and as their file gives them. */
async function choosePlaces(table: Table, data: SelectedPoints, coordinates?: string[]): Promise<Sites["places"]> {
  const { selectPlaces } = await import("../geostat/point-columns.ts");
  const places = selectPlaces(table, data, coordinates);
  printWarnings(places.warnings);
  noteTable(places.reading);
  if (places.geographic === data.geographic) return places;
  const [degrees, lengths] = data.geographic ? [data.source, table.source] : [table.source, data.source];
  throw new InputError(
    `${degrees} has longitudes and latitudes, but ${lengths} does not. Give both the same coordinates.`,
  );
}

async function fitCovariance(data: PointData, options: RunOptions & { log: boolean }): Promise<KrigingModel> {
  const { experimentalVariogram, USUAL_PAIRS } = await import("../geostat/variogram.ts");
  const { fitVariogram } = await import("../geostat/variogram-fit.ts");
  try {
    const found = await experimentalVariogram(data, { ...options, pairs: USUAL_PAIRS });
    printWarnings(found.warnings);
    const { model, warnings } = fitVariogram(found);
    printWarnings(warnings);
    return model;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const remedy = "See the variogram command, or give the covariance with --parameters.";
    throw new InputError(`No covariance could be fitted. ${error.message} ${remedy}`, { cause: error });
  }
}

/** Returns the files that were written beside `path`, and the warnings. */
async function writeResult(
  path: string,
  at: GridOptions | Sites,
  result: KrigingResult,
  points: SelectedPoints,
  log: boolean,
): Promise<{ companions: readonly string[]; warnings: string[] }> {
  if ("cells" in at && !TABLE.test(path)) {
    const { companionsOf, writeModel } = await import("../src/node/models.ts");
    const { mapOfEstimates } = await import("../geostat/kriged-map.ts");
    const { zAxis, geographic } = points;
    const lengthUnit = geographic ? undefined : points.lengthUnit;
    const grid = { ...createGrid({ ...at, lengthUnit, zDown: zAxis && zAxis === "down" }), ySouth: false };
    const kind = { withVariance: MANY_ARRAYS.test(path), forSimulator: !MAP.test(path) };
    const { map, warnings } = mapOfEstimates(grid, result, points, { log, ...kind });
    return { companions: companionsOf(path), warnings: [...warnings, ...(await writeModel(path, map)).warnings] };
  }
  const { tableOfEstimates } = await import("../geostat/kriged-table.ts");
  const { textLost } = await import("../src/io/points.ts");
  const { writePoints } = await import("../src/node/points.ts");
  const table = tableOfEstimates(at, result, points, log);
  await writePoints(path, table);
  return { companions: [], warnings: textLost(table, path) };
}

export const krige: Command = defineCommand({
  usage: "krige <points>",
  summary: "Estimate ln k between points by kriging, with its variance",
  examples: [
    [
      "A map of estimates, from a fitted variogram",
      "krige wells.csv --parameters model.yaml --cells 100x80 --cell-size 25x25 -o map.csv",
    ],
    ["Estimates at listed places", "krige wells.csv --at sites.csv -o estimates.csv"],
  ],
  options: (parser) =>
    parser
      .positional("points", {
        type: "string",
        demandOption: true,
        describe: "CSV, .xlsx or GSLIB: x, y, optionally z, and k",
      })
      .options(OPTIONS),
  async run(argv) {
    const { cells, origin, output, mean, radius } = argv;
    const { sizesForAxes } = await import("../geostat/samples.ts");
    const cellSize = argv.cellSize && sizesForAxes(argv.cellSize, cells?.length ?? 0);
    if (argv.at === undefined ? !cells : cells || cellSize || origin) {
      throw new UsageError("Say where to estimate: give either --at, or a grid with --cells.");
    }
    if (!cells && !TABLE.test(output)) throw new UsageError(`Cannot write places to ${output}. Use .csv or .gslib.`);
    if (cells && cellSize && cellSize.length < cells.length)
      throw new UsageError("Give --cell-size one width for each axis of --cells, or one for all.");
    if (argv.atSheet !== undefined && cells)
      throw new UsageError("--at-sheet is for the workbook of --at. Leave it out.");
    if (cells && TABLE.test(output) && cells.reduce((a, b) => a * b) > LIMITS.krigedRows) {
      throw new UsageError(
        `A table takes ${formatCount(LIMITS.krigedRows)} cells at most. Use fewer, or write .npy or .vti.`,
      );
    }
    const { checkOutputPath } = await import("../src/node/files.ts");
    const { checkModelOutput, checkPlannedModel } = await import("../src/node/models.ts");
    const { namesHeight } = await import("../geostat/place-columns.ts");
    const { degreeIn, scaleLengths, valueConversion } = await import("../geostat/point-units.ts");
    const library = await import("../geostat/kriging.ts");
    await (TABLE.test(output) ? checkOutputPath : checkModelOutput)(output);
    const options = { log: !argv.raw, ...runOptions(argv) };
    const given = argv.parameters === undefined ? undefined : await readCovariance(argv.parameters, options.log);
    const { variable, coordinates, decimal } = argv;
    const table = await loadTable(argv.points, argv);
    const sites = argv.at === undefined ? undefined : await loadTable(argv.at, { decimal, sheet: argv.atSheet });
    const data = await choosePoints(table, {
      variable,
      coordinates,
      log: baseOf(argv.log),
      unit: given?.unit,
      lengthUnit: given?.lengthUnit,
      plan: cells ? Math.max(cells.length, origin?.length ?? 0) < 3 : !sites?.names.some(namesHeight),
    });
    noteTable(data.reading);
    const units = { unit: data.unit, lengthUnit: data.geographic ? undefined : data.lengthUnit };
    const places = sites && (await choosePlaces(sites, data, coordinates));
    const grid = { cells: cells ?? [], cellSize, origin };
    const at = places ?? grid;
    if (cells && !TABLE.test(output)) {
      await checkPlannedModel(
        output,
        createGrid({ ...grid, lengthUnit: units.lengthUnit }),
        valueConversion(data).unit,
      );
    }
    let model = given?.model ?? (await fitCovariance(data, options));
    if (data.geographic && given?.lengthUnit) {
      model = scaleLengths(model, 1 / degreeIn(given.lengthUnit));
      printWarnings([`${argv.parameters}: converted its lengths from ${given.lengthUnit} to degrees of latitude.`]);
    }
    const result = await library.krige(data, { model, at, mean, neighbours: argv.neighbours, radius, ...options });
    printWarnings(result.warnings);
    const where = places ? { places, table: sites } : grid;
    const { companions, warnings } = await writeResult(output, where, result, data, options.log);
    const { method, points, neighbours, estimate } = result;
    const name = options.log ? `ln ${data.variable}` : data.variable;
    await printResult(argv, {
      json: {
        variable: data.variable,
        log: options.log,
        method,
        points,
        neighbours,
        model,
        places: estimate.length,
        output,
        companions,
      },
      text: [
        formatTable([
          ["Kriging", `${method}, of ${name}`],
          ["Points", formatCount(points)],
          ["Neighbours", formatCount(neighbours)],
          ...(given ? [] : modelRows(model, name)),
        ]),
        `Wrote ${formatCount(estimate.length)} estimates to ${[output, ...companions].join(" and ")}`,
      ],
      findings: async () => {
        const { krigeFindings } = await import("./reports/krige.ts");
        const { parseTitle } = await import("../src/io/table/titles.ts");
        const { stem, unit = units.unit } = parseTitle(data.variable, ["permeability", "conductivity"]);
        return krigeFindings({ data: { ...data, variable: stem }, at, result, log: options.log, ...units, unit });
      },
      warnings,
    });
  },
});
