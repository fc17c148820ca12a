import { type Command, defineCommand, pathOption, valueOption } from "./command.ts";
import { EDGE_FLAGS, givenEdges } from "./method-options.ts";
import { loadModel, modelOptions } from "./model-options.ts";
import { printResult, printWarnings } from "./output.ts";
import { runOptions } from "./progress.ts";

const OPTIONS = {
  onto: {
    ...valueOption("onto", "The coarse model's files, with commas between", "file names", (text) => text.split(",")),
    demandOption: true,
  },
  case: { ...pathOption("case", "A case file on the fine model, with the wells to add"), demandOption: true },
  output: { ...pathOption("output", "The CSV file for the coarse well indices"), alias: "o", demandOption: true },
} as const;

export const addWells: Command = defineCommand({
  usage: "add-wells <files..>",
  summary: "Fit the indices of further wells to a finished coarse model",
  examples: [
    [
      "One fine solve for each new well",
      "add-wells fine.grdecl --onto coarse.grdecl,edit.inc --case new.yaml -o new.csv",
    ],
  ],
  options: (parser) => modelOptions(parser).options({ ...OPTIONS, ...EDGE_FLAGS }),
  async run(argv) {
    const { checkOutputPaths, writeFileAtomically } = await import("../src/node/files.ts");
    const { formatWellIndices, loadCase, placeIn } = await import("./upscale-outputs.ts");
    const { wellIndicesText } = await import("./upscale-text.ts");
    const library = await import("../upscale/add-wells.ts");
    await checkOutputPaths([argv.output, argv.report]);
    const fine = await loadModel(argv);
    const coarse = await (await import("../src/node/index.ts")).readModel(argv.onto);
    printWarnings(coarse.warnings);
    const own = await loadCase(argv.case, fine);
    const options = { case: own.problem, edges: givenEdges(argv), ...runOptions(argv) };
    const { wellIndices, fitted, warnings } = await library.addWells(fine, coarse.model, options).catch((error) => {
      throw own.locate(error);
    });
    await writeFileAtomically(
      argv.output,
      formatWellIndices(fine, wellIndices, placeIn(argv.onto[0], coarse.model.grid)),
    );
    await printResult(argv, {
      json: { wellIndices, fitted, output: argv.output },
      text: [
        `Fitted the well indices: ${argv.output}`,
        ...wellIndicesText(wellIndices, fitted ? "fitted" : "not fitted"),
      ],
      findings: async () => (await import("./reports/well-check.ts")).addedWellsFindings(wellIndices),
      warnings,
    });
  },
});
