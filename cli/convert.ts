import { type Command, type CommonArguments, defineCommand, valueOption } from "./command.ts";
import {
  loadData,
  type ModelArguments,
  modelOptions,
  NAME_OPTION,
  outputOptions,
  readOptions,
} from "./model-options.ts";
import { printResult } from "./output.ts";
import { noteTable } from "./tables-read.ts";

async function convertPoints(argv: CommonArguments & ModelArguments & { output: string }): Promise<void> {
  const { textLost } = await import("../src/io/points.ts");
  const { describeWhole } = await import("../src/io/table/table.ts");
  const { readPoints, writePoints } = await import("../src/node/points.ts");
  const points = await readPoints(argv.files[0], { sheet: argv.sheet, decimal: argv.decimal });
  noteTable(describeWhole(points));
  await writePoints(argv.output, points);
  const count = points.columns[0].length;
  await printResult(argv, {
    json: { output: argv.output, points: count },
    text: [`Wrote ${count} points to ${argv.output}`],
    findings: async () => (await import("./reports/convert.ts")).pointFindings(argv.output, points),
    warnings: [...points.warnings, ...textLost(points, argv.output)],
  });
}

export const convert: Command = defineCommand({
  usage: "convert <files..>",
  summary: "Write a model, or points, in another format",
  examples: [
    [
      "Give an array its cell size and unit, and write it for a simulator",
      "convert field.npy --cell-size 20x10x2 --unit mD -o field.grdecl",
    ],
    ["Cut out layer 5", "convert model.grdecl --window 1:30,1:60,5:5 -o layer.npy"],
    ["Put the heads of a MODFLOW run on the map", "convert model.dis head.npy --window 1:20,1:40,1:1 -o head.asc"],
    [
      "Turn facies codes into permeabilities, for ParaView",
      "convert channels.sgems --facies 0=1,1=100 -o channels.vti",
    ],
  ],
  options: (parser) =>
    outputOptions(modelOptions(parser)).options({
      ...NAME_OPTION,
      property: valueOption("property", "Write this array alone: kx, porosity, head", "a name", (text) => text),
    }),
  async run(argv) {
    const { checkModelOutput, companionsOf, writeModel } = await import("../src/node/models.ts");
    await checkModelOutput(argv.output);
    const { MissingCells } = await import("../src/io/draft.ts");
    const { sheet: _sheet, decimal: _decimal, ...ofModels } = readOptions(argv);
    const given = [...Object.values(ofModels), argv.name, argv.property];
    const plain = argv.files.length === 1 && given.every((option) => option === undefined);
    const data = await loadData(argv).catch((error) => {
      if (!(plain && error instanceof MissingCells)) throw error;
    });
    if (!data) return convertPoints(argv);
    const { selectProperty } = await import("../src/io/model-columns.ts");
    const model = argv.property === undefined ? data : selectProperty(data, argv.property);
    const { warnings } = await writeModel(argv.output, model, { fullTensor: argv.fullTensor });
    const { cells } = model.grid;
    const companions = companionsOf(argv.output);
    await printResult(argv, {
      json: { output: argv.output, companions, cells },
      text: [`Wrote ${cells.join(" x ")} cells to ${[argv.output, ...companions].join(" and ")}`],
      findings: async () => (await import("./reports/convert.ts")).convertFindings(argv.output, model),
      warnings,
    });
  },
});
