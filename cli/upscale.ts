import { UPSCALE_OPTIONS } from "../upscale/options.ts";
import { type Command, defineCommand, pathOption, UsageError } from "./command.ts";
import { isDeckName } from "./deck-name.ts";
import { BLOCK_FLAGS, blockOptions, flagsOf, optionsOf } from "./method-options.ts";
import { loadModel, modelOptions, outputOptions } from "./model-options.ts";
import { printMessage, printResult } from "./output.ts";
import { runOptions } from "./progress.ts";

const OPTIONS = {
  ...flagsOf(UPSCALE_OPTIONS),
  lower: pathOption("lower", "With bounds or multigrid-bounds, write each block's lower bound to this file"),
  upper: pathOption("upper", "Likewise the upper bound"),
  case: pathOption("case", "With global, also fit the flow of this case file"),
  transmissibilities: pathOption(
    "transmissibilities",
    "With global, write fitted TRANX, TRANY, TRANZ and NNC (or .npy) to this file",
  ),
  "well-indices": pathOption("well-indices", "With --case, write the coarse well indices to this CSV file"),
  "block-map": pathOption("block-map", "Write each fine cell's block to this .npy or .csv file"),
  check: { type: "boolean", describe: "Compare coarse with fine flow rates; --no-check skips it" },
  waterflood: { type: "boolean", describe: "Fit a whole deck to waterfloods; --no-waterflood fits one phase only" },
  verify: { type: "boolean", describe: "Also run the check of a whole deck in OPM Flow" },
} as const;

function holdTo(maxError: number | undefined, error: number | undefined): void {
  if (maxError === undefined || Number(error) <= maxError) return;
  printMessage(
    `error: The check's error is ${error?.toPrecision(3)}, above --max-error ${maxError}. The files were written.`,
  );
  process.exitCode = 1;
}

export const upscale: Command = defineCommand({
  usage: "upscale <files..>",
  summary: "Make a coarse model, and check its flow rates against the fine one",
  examples: [
    ["Make a whole coarse deck, and check it in OPM Flow", "upscale FINE.DATA --coarse 12x44 -o COARSE.DATA --verify"],
    [
      "Fit a coarse model to the fine one's flows, and check it",
      "upscale fine.grdecl --coarse 12x44x17 -o coarse.grdecl",
    ],
    [
      "Choose about 5,000 blocks, and fit their faces too",
      "upscale fine.grdecl --blocks 5000 -o coarse.grdecl --transmissibilities edit.inc",
    ],
    [
      "Local flow in each block, with chosen layers and a border of 2 cells",
      "upscale fine.grdecl --coarse 12x44 --edges-z 10,35,60 --method flow --skin 2 -o coarse.grdecl",
    ],
    ["A whole MODFLOW 6 simulation", "upscale mfsim.nam --coarse 10x20x1 -o coarse/mfsim.nam"],
    [
      "Also write each block's lower and upper bound",
      "upscale field.npy --coarse 16x16 --method bounds --lower low.npy --upper high.npy -o coarse.npy",
    ],
  ],
  options: (parser) => outputOptions(modelOptions(parser)).options({ ...BLOCK_FLAGS, ...OPTIONS }),
  async run(argv) {
    const blocks = blockOptions(argv);
    if (/\.nam$/i.test(argv.output)) {
      const { upscaleWholeSimulation } = await import("./upscale-simulation.ts");
      return holdTo(argv.maxError, await upscaleWholeSimulation(argv, blocks));
    }
    const common = { ...optionsOf(UPSCALE_OPTIONS, argv), ...blocks, ...runOptions(argv), check: argv.check };
    if (isDeckName(argv.output)) {
      const { upscaleWholeDeck } = await import("./upscale-deck.ts");
      return holdTo(argv.maxError, await upscaleWholeDeck(argv, { ...common, waterflood: argv.waterflood }));
    }
    if (argv.verify || argv.waterflood) {
      throw new UsageError("--verify and --waterflood are for a whole deck. Give -o a name that ends in .DATA.");
    }
    if (argv.wellIndices && !argv.case)
      throw new UsageError("--well-indices needs --case, a case file with the wells.");
    if ((argv.lower || argv.upper) && !argv.method?.endsWith("bounds")) {
      throw new UsageError("--lower and --upper need --method bounds or multigrid-bounds.");
    }
    const { checkUpscaleFormats, checkUpscaleOutputs, loadCase, upscaleCompanions, writeUpscaleOutputs } = await import(
      "./upscale-outputs.ts"
    );
    const library = await import("../upscale/upscale.ts");
    await checkUpscaleOutputs(argv);
    const fine = await loadModel(argv);
    await checkUpscaleFormats(argv, fine, blocks);
    const own = argv.case ? await loadCase(argv.case, fine) : undefined;
    const options = {
      ...common,
      case: own?.problem,
      transmissibilities: Boolean(argv.transmissibilities),
      flatCells: /\.(npf|dis)$/i.test(argv.output),
    };
    const result = await library.upscale(fine, options).catch((error) => {
      throw own?.locate(error) ?? error;
    });
    const warnings = await writeUpscaleOutputs(argv, result);
    const { model, lower, upper, withTransmissibilities, transmissibilities, blockOf, warnings: _, ...json } = result;
    const { edgesText, upscaleText } = await import("./upscale-text.ts");
    const companions = upscaleCompanions(argv, result);
    const sizes = [fine.grid, result].map(({ cells }) => cells.join(" x "));
    await printResult(argv, {
      json: { fallbacks: 0, ...json, output: argv.output, companions },
      text: [
        `Upscaled ${sizes[0]} cells to ${sizes[1]} by ${result.method}: ${argv.output}`,
        ...(companions.length > 0 ? [`Also wrote ${companions.join(" and ")}`] : []),
        ...(argv.blocks ? [edgesText(result)] : []),
        ...upscaleText(result),
      ],
      findings: async () =>
        (await import("./reports/upscale.ts")).upscaleFindings(fine, result, options, runOptions(argv)),
      warnings: [...result.warnings, ...warnings],
    });
    holdTo(argv.maxError, result.checkError);
  },
});
