import type { Inventory } from "../src/io/inventory.ts";
import type { Statistics } from "../src/mesh/statistics.ts";
import { isConductivity } from "../src/model/units.ts";
import { type Command, defineCommand } from "./command.ts";
import { modelOptions, readOptions } from "./model-options.ts";
import { formatCount, formatNumber, formatTable, printResult, type TableCell, withUnit } from "./output.ts";
import { noteTable } from "./tables-read.ts";

function row(name: string, { min, max, mean, geometricMean, harmonicMean }: Statistics): TableCell[] {
  return [name, min, max, mean, geometricMean, harmonicMean];
}

function gridText({
  cells,
  totalCells,
  activeCells,
  cornerPoint,
  cellSize,
  extent,
  poreVolume,
  lengthUnit,
}: Inventory): string {
  if (!cells || !cellSize || !extent)
    return "No grid: these are points, or need --cells. Values are shown as they stand.";
  const unit = lengthUnit ?? undefined;
  const sizes = cellSize.map(({ min, max }) => [...new Set([formatNumber(min), formatNumber(max)])].join(" to "));
  return formatTable([
    ["Cells", `${cells.join(" x ")} = ${formatCount(totalCells ?? 0)}`],
    ["Active cells", formatCount(activeCells ?? 0)],
    ...(cornerPoint ? [["Geometry", "corner-point; sizes and extent are means over rows and layers"]] : []),
    [withUnit("Cell size", unit), sizes.join(" x ")],
    [withUnit("Extent", unit), extent.map((length) => formatNumber(length)).join(" x ")],
    ...(poreVolume === null ? [] : [[withUnit("Pore volume", unit && `${unit}3`), formatNumber(poreVolume)]]),
  ]);
}

function rockText({ cells, permeability, porosity, unit, variables }: Inventory): string[] {
  if (!permeability) {
    const choice = variables.length > 0 ? ", or choose a variable with --variable, --facies or --log" : "";
    return cells ? [`No permeability. Add the file that holds it${choice}.`] : [];
  }
  const quantity = isConductivity(unit ?? undefined) ? "Hydraulic conductivity" : "Permeability";
  return [
    formatTable([
      [withUnit(quantity, unit ?? undefined), "Min", "Max", "Mean", "Geometric", "Harmonic"],
      ...Object.entries(permeability).map(([name, statistics]) => row(`  ${name}`, statistics)),
      ...(porosity ? [row("Porosity", porosity).slice(0, 4)] : []),
    ]),
    "Means are over the active cells, unweighted.",
  ];
}

function variableText({ variables }: Inventory): string[] {
  const rows = variables.map(({ name, count, missing, min, max, mean }) => [
    `  ${name}`,
    formatCount(count),
    formatCount(missing),
    min,
    max,
    mean,
  ]);
  return rows.length > 0
    ? [formatTable([["Variables, as in the files", "Count", "Missing", "Min", "Max", "Mean"], ...rows])]
    : [];
}

function faultText({ faults }: Inventory): string[] {
  const rows = faults.map(({ name, faces, multiplier }) => [`  ${name}`, formatCount(faces), multiplier]);
  return rows.length > 0 ? [formatTable([["Faults", "Faces", "MULTFLT"], ...rows])] : [];
}

const LIST_WIDTH = 96;

function wordLines(words: readonly string[]): string[] {
  const lines: string[] = [];
  for (const word of words) {
    if (lines.length === 0 || `${lines.at(-1)} ${word}`.length > LIST_WIDTH) lines.push(" ");
    lines[lines.length - 1] += ` ${word}`;
  }
  return lines;
}

function keywordText({ keywords }: Inventory): string[] {
  if (!keywords) return [];
  const lists: [string, string[]][] = [
    ["Keywords that are honoured", wordLines(keywords.honoured)],
    ["Keywords that do not bear on pore volumes or connections", wordLines(keywords.irrelevant)],
    [
      "Keywords that bear on the flow and are passed over",
      keywords.passedOver.map(({ keyword, effect }) => `  ${keyword}: ${effect}`),
    ],
    ["Keywords that Permea does not know", wordLines(keywords.unknown)],
  ];
  return lists.filter(([, lines]) => lines.length > 0).map(([title, lines]) => [title, ...lines].join("\n"));
}

export const info: Command = defineCommand({
  usage: "info <files..>",
  summary: "Show the grid, variables and statistics of a model or of points",
  examples: [
    ["The grid, units and statistics of a model", "info model.grdecl"],
    [
      "Two bare lists of numbers as one model",
      "info spe_perm.dat.gz spe_phi.dat.gz --cells 60x220x85 --cell-size 20x10x2",
    ],
  ],
  options: (parser) => modelOptions(parser),
  async run(argv) {
    const { inspectPaths } = await import("../src/node/models.ts");
    const { inventory, model, warnings } = await inspectPaths(argv.files, { ...readOptions(argv), onTable: noteTable });
    await printResult(argv, {
      json: inventory,
      text: [
        gridText(inventory),
        ...variableText(inventory),
        ...rockText(inventory),
        ...faultText(inventory),
        ...keywordText(inventory),
      ],
      findings: async () => (await import("./reports/info.ts")).infoFindings(argv.files, inventory, model),
      warnings,
    });
  },
});
