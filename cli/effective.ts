import { EFFECTIVE_OPTIONS } from "../upscale/options.ts";
import { type Command, defineCommand } from "./command.ts";
import { flagsOf, optionsOf } from "./method-options.ts";
import { loadModel, modelOptions } from "./model-options.ts";
import { printResult } from "./output.ts";
import { finishingOnInterrupt, runOptions } from "./progress.ts";
import { effectiveText } from "./tensor-text.ts";

export const effective: Command = defineCommand({
  usage: "effective <files..>",
  summary: "Compute the effective permeability tensor of a model",
  examples: [
    ["Lower and upper bounds, with sealed sides", "effective model.grdecl"],
    ["A periodic tensor, narrowed until it is known to 1%", "effective layer.npy --boundary periodic --accuracy 0.01"],
    [
      "One two-point solve along each axis, from a bare list of numbers",
      "effective spe_perm.dat.gz --cells 60x220x85 --cell-size 20x10x2 --method flow",
    ],
  ],
  options: (parser) => modelOptions(parser).options(flagsOf(EFFECTIVE_OPTIONS)),
  async run(argv) {
    const { effectivePermeability } = await import("../upscale/effective.ts");
    const model = await loadModel(argv);
    const options = { ...optionsOf(EFFECTIVE_OPTIONS, argv), ...runOptions(argv) };
    const result = await (argv.accuracy === undefined
      ? effectivePermeability(model, options)
      : finishingOnInterrupt((finish) => effectivePermeability(model, { ...options, finish })));
    await printResult(argv, {
      json: result,
      text: effectiveText(result),
      warnings: result.warnings,
      findings: async () => (await import("./reports/effective.ts")).effectiveFindings(model, result, runOptions(argv)),
    });
  },
});
