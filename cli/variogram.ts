import type { CovarianceName, ExperimentalVariogram, SelectedPoints, VariogramFit } from "../geostat/index.ts";
import type { Model } from "../src/model/model.ts";
import { splitList } from "../src/model/option-keys.ts";
import {
  type Command,
  choiceOption,
  defineCommand,
  parseCount,
  parseNumber,
  parsePositive,
  pathOption,
  UsageError,
  valueOption,
} from "./command.ts";
import { loadModel, type ModelArguments, modelOptions, readOptions } from "./model-options.ts";
import { formatCount, formatNumber, formatTable, printResult, printWarnings } from "./output.ts";
import { choosePoints, formatLengths, loadTable, modelRows, POINT_OPTIONS } from "./point-options.ts";
import { runOptions } from "./progress.ts";
import { noteTable } from "./tables-read.ts";

const positiveOption = (name: string, describe: string): ReturnType<typeof valueOption<number>> =>
  valueOption(name, describe, "a number above zero", parsePositive);

function parseDirections(text: string): { angle: number; dip?: number }[] | undefined {
  const directions = splitList(text).map((part) => part.split(":").map(parseNumber));
  if (directions.some((angles) => angles.length > 2 || angles.includes(undefined))) return undefined;
  return directions.map(([angle = 0, dip]) => ({ angle, dip }));
}

const LAGS = {
  ...POINT_OPTIONS,
  component: choiceOption("component", "Of a model (default: xx)", ["xx", "yy", "zz"] as const),
  cutoff: positiveOption("cutoff", "The longest lag (default: a third of the diagonal)"),
  lags: valueOption("lags", "Lag classes of equal width", "a whole number of at least 1", parseCount),
  pairs: valueOption(
    "pairs",
    "The most pairs of points to visit (default: 50 million, or 1000 a point)",
    "a whole number, or all",
    (text) => (text === "all" ? ("all" as const) : parseCount(text)),
  ),
  directions: valueOption(
    "directions",
    "Degrees counter-clockwise from +x, with any dip after a colon: 30,120,0:90",
    "angles, as in 30,120,0:90",
    parseDirections,
  ),
  "angle-tolerance": positiveOption("angle-tolerance", "Degrees to either side of those directions (default: 22.5)"),
  bandwidth: positiveOption("bandwidth", "The largest distance of a lag from those directions"),
};

const FIT = {
  covariance: valueOption(
    "covariance",
    "exponential (default), gaussian, spherical, matern or stable",
    "a name",
    (text) => text as CovarianceName,
  ),
  smoothness: positiveOption("smoothness", "nu of the matern covariance"),
  exponent: positiveOption("exponent", "alpha of the stable covariance"),
  nugget: valueOption("nugget", "Hold the nugget at this share of the sill (default: fit it)", "a number", parseNumber),
  anisotropy: choiceOption("anisotropy", "Fit an ellipse in plan (default: auto)", ["auto", "yes", "no"] as const),
  output: {
    ...pathOption("output", "Write the model as .yaml or .json, for --parameters of generate and krige"),
    alias: "o",
  },
};

/** A model if the files have cells, and otherwise points. */
async function loadData(argv: ModelArguments & { coordinates: string[] | undefined }): Promise<Model | SelectedPoints> {
  const { variable, log, unit, lengthUnit, sheet, decimal, ...ofGrids } = readOptions(argv);
  const { coordinates } = argv;
  const maybePoints = argv.files.length === 1 && Object.values(ofGrids).every((option) => option === undefined);
  const { inspectPaths } = await import("../src/node/models.ts");
  if (!coordinates && (!maybePoints || (await inspectPaths(argv.files, { sheet, decimal })).inventory.cells))
    return loadModel(argv);
  if (!maybePoints)
    throw new UsageError("--coordinates is for one file of points. Leave it out, or the options of grids.");
  const hint = "See --variable and --coordinates, or give a grid its --cells.";
  const table = await loadTable(argv.files[0], argv);
  const points = await choosePoints(table, { variable, coordinates, log, unit, lengthUnit }, hint);
  noteTable(points.reading);
  return points;
}

function lagTables({ omnidirectional, directions }: ExperimentalVariogram): string[] {
  const titled = directions.map(({ angle, dip, tolerance, lags }) => {
    const heading = Math.abs(dip) === 90 ? "Vertical" : `Angle ${angle}${dip ? `, dip ${dip}` : ""}`;
    return { title: `${heading}, within ${tolerance} degrees`, lags };
  });
  return [{ title: "All directions", lags: omnidirectional }, ...titled].map(({ title, lags }) => {
    const rows = lags.map(({ distance, semivariance, pairs }) => [distance, semivariance, formatCount(pairs)]);
    return `${title}\n${rows.length > 0 ? formatTable([["Distance", "Semivariance", "Pairs"], ...rows]) : "No pairs"}`;
  });
}

function fitTable(fit: VariogramFit, { count, mean, variance }: ExperimentalVariogram, name: string): string {
  return formatTable([
    ["Values", formatCount(count)],
    [`Mean of ${name}`, formatNumber(mean)],
    ...(fit.field ? [["Geometric mean", formatNumber(fit.field.geometricMean)]] : []),
    [`Variance of ${name}`, formatNumber(variance)],
    ...modelRows(fit.model, name),
    ["Practical range", formatLengths(fit.practicalRange)],
    ["Integral scale", formatLengths(fit.integralScale)],
    ["Misfit (share of the variance)", formatNumber(fit.misfit, 3)],
  ]);
}

export const variogram: Command = defineCommand({
  usage: "variogram <files..>",
  summary: "Find the variogram of ln k at points or in a model, and fit a covariance to it",
  examples: [
    ["Fit a model to wells, and save it for generate or krige", "variogram wells.csv -o model.yaml"],
    [
      "One column, in four directions",
      "variogram meuse.csv --variable zinc --covariance spherical --directions 30,75,120,165",
    ],
    ["The variogram of a whole field", "variogram field.npy --cell-size 20x10x2"],
  ],
  options: (parser) =>
    modelOptions(parser)
      .options({ ...LAGS, ...FIT })
      .group(Object.keys(LAGS), "Variogram:")
      .group(Object.keys(FIT), "Fit:"),
  async run(argv) {
    const { output, cutoff, lags, component, bandwidth, angleTolerance: tolerance } = argv;
    if (!argv.directions && (bandwidth ?? tolerance) !== undefined) {
      throw new UsageError("--angle-tolerance and --bandwidth shape the cones of --directions. Give those too.");
    }
    if (output !== undefined && !/\.(ya?ml|json)$/i.test(output)) {
      throw new UsageError(`Cannot write ${output}: a fitted model is written as .yaml or .json.`);
    }
    const { checkOutputPath } = await import("../src/node/files.ts");
    const { experimentalVariogram } = await import("../geostat/variogram.ts");
    const { fitVariogram } = await import("../geostat/variogram-fit.ts");
    if (output) await checkOutputPath(output);
    const data = await loadData(argv);
    const variable = "grid" in data ? "k" : data.variable;
    if (component && !("grid" in data)) throw new UsageError("--component is for models. For points, give --variable.");
    if (argv.pairs && "grid" in data) throw new UsageError("--pairs is for points. Leave it out.");
    const directions = argv.directions?.map((direction) => ({ ...direction, tolerance, bandwidth }));
    const found = await experimentalVariogram(data, {
      log: !argv.raw,
      component,
      cutoff,
      lags,
      pairs: argv.pairs,
      directions,
      ...runOptions(argv),
    });
    printWarnings(found.warnings);
    const { covariance, smoothness, exponent, nugget, anisotropy = "auto" } = argv;
    const anisotropic = anisotropy === "auto" ? undefined : anisotropy === "yes";
    const fit = fitVariogram(found, { covariance, smoothness, exponent, nugget, anisotropic });

    const units = { unit: data.unit, lengthUnit: "grid" in data ? data.grid.lengthUnit : data.lengthUnit };
    const { parametersOfFit, unitsOfPoints } = await import("../geostat/point-units.ts");
    const { model, warnings: conversions } =
      "grid" in data ? { model: { ...(fit.field ?? fit.model), ...units }, warnings: [] } : parametersOfFit(fit, data);
    let lengths: string | undefined = units.lengthUnit;
    if (!("grid" in data)) lengths = data.geographic ? "degrees of latitude" : unitsOfPoints(data).lengths;
    if (output) await (await import("./variogram-file.ts")).writeModelParameters(output, model);
    const { practicalRange, integralScale, misfit, warnings } = fit;
    const { warnings: _, ...experimental } = found;
    const name = found.log ? `ln ${variable}` : variable;
    await printResult(argv, {
      json: { variable, experimental, model, practicalRange, integralScale, misfit, output },
      text: [
        `Semivariance of ${name}. Lengths are in ${lengths ?? "the unit of the data"}.`,
        ...lagTables(found),
        fitTable(fit, found, name),
        ...(output ? [`Wrote ${output}`] : []),
      ],
      warnings: [...warnings, ...(output || argv.json ? conversions : [])],
      findings: async () =>
        (await import("./reports/variogram.ts")).variogramFindings({
          found,
          fit,
          name,
          lengthUnit: units.lengthUnit,
        }),
    });
  },
});
