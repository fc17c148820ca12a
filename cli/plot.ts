import { AXIS_NAMES, type Axis } from "../src/model/grid.ts";
import type { PictureWidth } from "../src/node/pictures.ts";
import type { Markup } from "../src/plot/markup.ts";
import type { MapChoice, SavedFigure } from "../src/plot/saved-figures.ts";
import { type Command, defineCommand, parseCount, parsePositive, UsageError, valueOption } from "./command.ts";
import { loadData, type ModelArguments, modelOptions, NAME_OPTION, readOptions } from "./model-options.ts";
import { formatNumber, formatTable, printResult } from "./output.ts";

const MOST_DPI = 10_000;

function parseSlice(text: string): { axis: Axis; index: number } | undefined {
  const [, letter, number = ""] = /^\s*([xyzijk])\s*=(.*)$/.exec(text.toLowerCase()) ?? [];
  const index = parseCount(number);
  return index === undefined ? undefined : { axis: ([...AXIS_NAMES, ..."ijk"].indexOf(letter) % 3) as Axis, index };
}

function parseWidth(text: string): PictureWidth | undefined {
  const [, number = "", unit] = /^(.*?)(mm|cm|in|px)?$/.exec(text.trim().toLowerCase()) ?? [];
  const value = parsePositive(number);
  return value === undefined ? undefined : { value, unit: (unit ?? "px") as PictureWidth["unit"] };
}

const FIGURE_OPTIONS = {
  output: {
    ...valueOption("output", "The .svg or .png file to write", "a file name that ends in .svg or .png", (text) =>
      /\.(svg|png)$/i.test(text) ? text : undefined,
    ),
    alias: "o",
  },
  figure: valueOption("figure", "Which figure of a report (default: list them)", "a name", (text) => text),
  property: valueOption(
    "property",
    "Of a map: kx (default), ky, kz, kxy, kxz, kyz, porosity, ntg or another array",
    "a name",
    (text) => text,
  ),
  slice: valueOption(
    "slice",
    "Of a map: a layer, row or column, counted from 1: z=10 (default: the middle layer)",
    "an axis and a cell number from 1, as in z=10",
    parseSlice,
  ),
  overlays: {
    type: "boolean",
    describe: "--no-overlays leaves ellipses, contours and paths off a report's map",
  } as const,
  width: valueOption("width", "In mm, cm, in or px: 170mm", "a length such as 170mm, 6.5in or 2000px", parseWidth),
  dpi: valueOption("dpi", "Dots per inch of a PNG (default: 300)", `a whole number from 1 to ${MOST_DPI}`, (text) => {
    const dpi = parseCount(text);
    return dpi !== undefined && dpi <= MOST_DPI ? dpi : undefined;
  }),
};

const isReport = (path: string): boolean => /\.html?$/i.test(path);

async function readFigures(argv: ModelArguments): Promise<SavedFigure[]> {
  if (argv.files.length > 1 || Object.values(readOptions(argv)).some((option) => option !== undefined)) {
    throw new UsageError("A report is read alone. Leave out the other files, and the options that read a model.");
  }
  const { readBytes } = await import("../src/node/files.ts");
  const { savedFigures } = await import("../src/plot/saved-figures.ts");
  return savedFigures(new TextDecoder().decode(await readBytes(argv.files[0])), argv.files[0]);
}

function drawSaved(figures: readonly SavedFigure[], name: string | undefined, choice: MapChoice): Markup {
  const figure = figures.find((one) => one.name === name?.toLowerCase());
  if (!figure) {
    if (figures.length === 0) throw new UsageError("The report has no figures.");
    const cause = name === undefined ? "Name a figure with --figure." : `The report has no figure "${name}".`;
    throw new UsageError(`${cause} Choose one of: ${figures.map((one) => one.name).join(", ")}.`);
  }
  if (!figure.properties && (choice.property ?? choice.axis ?? choice.overlays) !== undefined) {
    throw new UsageError(`The figure ${name} is not a map. Leave out --slice, --property and --no-overlays.`);
  }
  return figure.draw(choice);
}

function listText(figures: readonly SavedFigure[]): string {
  const rows = figures.flatMap(({ name, caption, properties }) => [
    [name, caption],
    ...(properties ? [["", `--property: ${properties.join("; ")}`]] : []),
  ]);
  return rows.length > 0 ? formatTable([["Figure", "Caption"], ...rows]) : "The report has no figures.";
}

export const plot: Command = defineCommand({
  usage: "plot <files..>",
  summary: "Write a map of a model, or a figure of a report, as SVG or PNG",
  examples: [
    ["Layer 10 of a model", "plot fine.grdecl --property kxx --slice z=10 -o map.png"],
    ["List the figures of a report", "plot report.html"],
    ["One of them, as wide as a page", "plot report.html --figure maps --width 170mm -o maps.svg"],
  ],
  options: (parser) =>
    modelOptions(parser).options(NAME_OPTION).options(FIGURE_OPTIONS).group(Object.keys(FIGURE_OPTIONS), "The figure:"),
  async run(argv) {
    const { output, figure, width, dpi } = argv;
    const choice = { ...argv.slice, property: argv.property, overlays: argv.overlays };
    const fromReport = argv.files.some(isReport);
    if ((figure ?? argv.overlays) !== undefined && !fromReport)
      throw new UsageError("--figure and --no-overlays are for a report, a file that ends in .html.");
    if (output === undefined) {
      if (!fromReport || (figure ?? argv.slice ?? argv.property ?? width ?? dpi ?? argv.report) !== undefined) {
        throw new UsageError("Name the picture to write, as in -o figure.png or -o figure.svg.");
      }
      const figures = await readFigures(argv);
      return printResult(argv, { json: { figures }, text: [listText(figures)] });
    }
    const png = /\.png$/i.test(output);
    if (dpi !== undefined && !png) throw new UsageError("--dpi is for PNG. Size an SVG with --width.");
    const { checkOutputPath, writeFileAtomically } = await import("../src/node/files.ts");
    const { pngPicture, svgPicture } = await import("../src/node/pictures.ts");
    await checkOutputPath(output);
    const svg = fromReport
      ? drawSaved(await readFigures(argv), figure, choice)
      : (await import("../src/plot/model-map.ts")).sliceFigure(await loadData(argv), choice).svg;
    const { bytes, warnings, ...size } = png ? await pngPicture(svg, width, dpi) : svgPicture(svg, width);
    await writeFileAtomically(output, bytes);
    const blocks = [{ kind: "figure", name: figure ?? "map", caption: `Written to ${output}.`, svg }] as const;
    await printResult(argv, {
      json: { output, ...size },
      text: [`Wrote ${output}, ${formatNumber(size.width, 5)} x ${formatNumber(size.height, 5)} ${size.unit}`],
      warnings,
      findings: async () => ({ title: argv.files.join(", "), answers: [], sections: [{ title: "Figure", blocks }] }),
    });
  },
});
