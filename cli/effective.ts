import type { Model } from "../src/model/model.ts";
import type { GapResult } from "../upscale/gap.ts";
import { EFFECTIVE_OPTIONS } from "../upscale/options.ts";
import { type Command, defineCommand, UsageError, valueOption } from "./command.ts";
import { flagsOf, optionsOf } from "./method-options.ts";
import { loadModel, modelOptions } from "./model-options.ts";
import { printResult } from "./output.ts";
import { finishingOnInterrupt, runOptions } from "./progress.ts";
import { effectiveText } from "./tensor-text.ts";

const GAP_OPTION = valueOption(
  "gap",
  "Write each cell's share of the gap between the bounds",
  "a file name that ends in .npy",
  (text) => (text.toLowerCase().endsWith(".npy") ? text : undefined),
);

async function formatGaps({ grid }: Model, { flows }: GapResult): Promise<Uint8Array> {
  const { formatNpy } = await import("../src/io/npy/array.ts");
  const values = new Float64Array(flows.length * flows[0].shares.length);
  for (const [n, { shares }] of flows.entries()) values.set(shares, n * shares.length);
  return formatNpy({ shape: [flows.length, ...grid.cells.toReversed()], values });
}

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
  options: (parser) => modelOptions(parser).options(flagsOf(EFFECTIVE_OPTIONS)).options({ gap: GAP_OPTION }),
  async run(argv) {
    const { effectivePermeability } = await import("../upscale/effective.ts");
    const { checkOutputPaths, writeFileAtomically } = await import("../src/node/files.ts");
    if (argv.gap && (argv.method ?? "bounds") !== "bounds") throw new UsageError("--gap needs the method bounds.");
    await checkOutputPaths([argv.gap, argv.report]);
    const model = await loadModel(argv);
    const options = { ...optionsOf(EFFECTIVE_OPTIONS, argv), ...runOptions(argv) };
    const result = await (argv.accuracy === undefined
      ? effectivePermeability(model, options)
      : finishingOnInterrupt((finish) => effectivePermeability(model, { ...options, finish })));
    const { axes, boundary, tolerance } = argv;
    const mapped = argv.report && result.method === "bounds" && result.upper;
    const gaps =
      argv.gap || mapped
        ? await (await import("../upscale/gap.ts")).gapShares(model, { axes, boundary, tolerance, ...runOptions(argv) })
        : undefined;
    if (argv.gap && gaps) await writeFileAtomically(argv.gap, await formatGaps(model, gaps));
    await printResult(argv, {
      json: result,
      text: effectiveText(result),
      warnings: result.warnings,
      findings: async () =>
        (await import("./reports/effective.ts")).effectiveFindings(model, result, runOptions(argv), gaps),
    });
  },
});
