import type { CompareResult } from "../upscale/compare.ts";
import { COMPARE_OPTIONS } from "../upscale/options.ts";
import { type Command, defineCommand } from "./command.ts";
import { BLOCK_FLAGS, blockOptions, flagsOf, optionsOf } from "./method-options.ts";
import { loadModel, modelOptions } from "./model-options.ts";
import { formatTable, printResult } from "./output.ts";
import { runOptions } from "./progress.ts";
import { rateRatio } from "./tensor-text.ts";

function rankingText({ methods }: CompareResult): string[] {
  const percent = (share: number | null): number | null => (share === null ? null : Number((100 * share).toFixed(1)));
  const rows = methods.map(({ method, error, unfittedError, seconds, check }) => [
    method,
    percent(error),
    percent(unfittedError),
    ...check.slice(0, 3).map(({ coarse, fine }) => rateRatio(coarse, fine)),
    Number(seconds.toFixed(2)),
    check[0].fitted ? "fitted to x, y, z" : "",
  ]);
  return [
    formatTable([["Method", "error %", "unfitted %", "x", "y", "z", "seconds", ""], ...rows]),
    "x, y, z are coarse over fine flow rates. The error is the mean of |coarse - fine| / max(coarse, fine) over all\n" +
      "flows; the unfitted one, over those between corners and wells.",
  ];
}

export const compare: Command = defineCommand({
  usage: "compare <files..>",
  summary: "Upscale a model by every method, and rank them by their flow errors",
  examples: [
    ["Rank every method by how well its coarse model keeps the flow rates", "compare fine.grdecl --coarse 12x44x17"],
    ["Only three of them", "compare fine.grdecl --coarse 12x44x17 --methods global,flow,geometric"],
  ],
  options: (parser) => modelOptions(parser).options({ ...BLOCK_FLAGS, ...flagsOf(COMPARE_OPTIONS) }),
  async run(argv) {
    const blocks = blockOptions(argv);
    const { compareMethods } = await import("../upscale/compare.ts");
    const result = await compareMethods(await loadModel(argv), {
      ...blocks,
      ...optionsOf(COMPARE_OPTIONS, argv),
      ...runOptions(argv),
    });
    await printResult(argv, {
      json: result,
      text: rankingText(result),
      warnings: result.warnings,
      findings: async () => (await import("./reports/compare.ts")).compareFindings(result),
    });
  },
});
