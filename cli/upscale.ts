import { UPSCALE_OPTIONS } from "../upscale/options.ts";
import { type Command, defineCommand, pathOption, UsageError } from "./command.ts";
import { BLOCK_FLAGS, blockOptions, flagsOf, optionsOf } from "./method-options.ts";
import { loadModel, modelOptions, outputOptions } from "./model-options.ts";
import { printResult, printWarnings } from "./output.ts";
import { runOptions } from "./progress.ts";
import { checkText, fitText } from "./tensor-text.ts";

const OPTIONS = {
  ...flagsOf(UPSCALE_OPTIONS),
  lower: pathOption("lower", "With bounds or multigrid-bounds, write each block's lower bound to this file"),
  upper: pathOption("upper", "Likewise the upper bound"),
  case: pathOption("case", "With global, also fit the flow of this case file"),
  transmissibilities: pathOption(
    "transmissibilities",
    "With global, write fitted TRANX, TRANY, TRANZ (or .npy) to this file",
  ),
  "well-indices": pathOption("well-indices", "With --case, write the coarse well indices to this CSV file"),
  check: { type: "boolean", describe: "Compare coarse with fine flow rates; --no-check skips it" },
} as const;

export const upscale: Command = defineCommand({
  usage: "upscale <files..>",
  summary: "Make a coarse model, and check its flow rates against the fine one",
  examples: [
    [
      "Fit a coarse model to the fine one's flows, and check it",
      "upscale fine.grdecl --coarse 12x44x17 -o coarse.grdecl",
    ],
    [
      "Local flow in each block, with chosen layers and a border of 2 cells",
      "upscale fine.grdecl --coarse 12x44 --edges-z 10,35,60 --method flow --skin 2 -o coarse.grdecl",
    ],
    [
      "Also write each block's lower and upper bound",
      "upscale field.npy --coarse 16x16 --method bounds --lower low.npy --upper high.npy -o coarse.npy",
    ],
  ],
  options: (parser) => outputOptions(modelOptions(parser)).options({ ...BLOCK_FLAGS, ...OPTIONS }),
  async run(argv) {
    const blocks = blockOptions(argv);
    if (argv.wellIndices && !argv.case)
      throw new UsageError("--well-indices needs --case, a case file with the wells.");
    if ((argv.lower || argv.upper) && !argv.method?.endsWith("bounds")) {
      throw new UsageError("--lower and --upper need --method bounds or multigrid-bounds.");
    }
    const { checkUpscaleFormats, checkUpscaleOutputs, writeUpscaleOutputs } = await import("./upscale-outputs.ts");
    const library = await import("../upscale/upscale.ts");
    await checkUpscaleOutputs(argv);
    const fine = await loadModel(argv);
    await checkUpscaleFormats(argv, fine, blocks);
    const own = argv.case ? await (await import("../src/node/case.ts")).readCase(argv.case) : undefined;
    printWarnings(own?.warnings ?? []);
    if (own && `${own.model.grid.cells}` !== `${fine.grid.cells}`) {
      throw new UsageError(
        `${argv.case} is a case on ${own.model.grid.cells.join("x")} cells, but the model has ${fine.grid.cells.join("x")}.`,
      );
    }
    const options = {
      ...optionsOf(UPSCALE_OPTIONS, argv),
      ...blocks,
      ...runOptions(argv),
      check: argv.check,
      case: own?.problem,
      transmissibilities: Boolean(argv.transmissibilities),
    };
    const result = await library.upscale(fine, options).catch((error) => {
      throw own?.locate(error) ?? error;
    });
    const warnings = await writeUpscaleOutputs(argv, result);
    const { cells, factors, wellIndices, fourthOrder, fallbacks = 0 } = result;
    const summary = `Upscaled ${fine.grid.cells.join(" x ")} cells to ${cells.join(" x ")} by ${result.method}: ${argv.output}`;
    await printResult(argv, {
      json: {
        method: result.method,
        cells,
        check: result.check,
        factors,
        wellIndices,
        fourthOrder,
        fallbacks,
        output: argv.output,
      },
      text: [
        summary,
        ...(fallbacks > 0 ? [`Blocks that fell back to flow with tpfa: ${fallbacks}`] : []),
        ...checkText(result.check),
        ...fitText(result),
      ],
      findings: async () =>
        (await import("./reports/upscale.ts")).upscaleFindings(fine, result, options, runOptions(argv)),
      warnings: [...result.warnings, ...warnings],
    });
  },
});
