import type { ComparedSize, CompareResult } from "../upscale/compare.ts";
import { COMPARE_OPTIONS, SIZE_OPTIONS } from "../upscale/options.ts";
import { type Command, defineCommand } from "./command.ts";
import { blockOptions, EDGE_FLAGS, flagsOf, optionsOf } from "./method-options.ts";
import { loadModel, modelOptions } from "./model-options.ts";
import { formatTable, printResult, rateRatio } from "./output.ts";
import { runOptions } from "./progress.ts";

const percent = (share: number | undefined): number | null =>
  share === undefined ? null : Number((100 * share).toFixed(1));

function rankingText({ cells, methods }: ComparedSize): string {
  const rows = methods.map(({ method, error, seconds, check, wellCheck }) => {
    const wells = wellCheck?.withIndices ?? wellCheck?.coarse;
    const sides = check.slice(0, 3);
    const fitted = sides.filter((flow) => flow.fitted).map(({ flow }) => flow);
    return [
      method,
      ...[error, wells?.median, wells?.percentile90].map(percent),
      ...sides.map(({ coarse, withTransmissibilities = coarse, fine }) => rateRatio(withTransmissibilities, fine)),
      Number(seconds.toFixed(2)),
      fitted.length > 0 ? `fitted to ${fitted.join(", ")}` : "",
    ];
  });
  const table = formatTable([["Method", "error %", "median %", "90th %", "x", "y", "z", "seconds", ""], ...rows]);
  return `In ${cells.join(" x ")} blocks\n${table}`;
}

const LEGEND =
  "The error is the mean of |coarse - fine| / max(coarse, fine) over the flows that no method is fitted to. The median\n" +
  "and the 90th percentile are those of drawn pairs of wells. x, y, z are coarse over fine flow rates.";

function verdictText({ sizes, maxError }: CompareResult): string {
  const coarsest = sizes.find(({ passing }) => passing);
  const limit = `a 90th percentile of ${percent(maxError)}%`;
  if (!coarsest) return `No size passes ${limit}. Try more blocks, or --transmissibilities.`;
  return `The coarsest size that passes ${limit} is ${coarsest.cells.join("x")}, by ${coarsest.passing}.`;
}

export const compare: Command = defineCommand({
  usage: "compare <files..>",
  summary: "Upscale a model by every method, and rank them by their flow errors",
  examples: [
    ["Rank every method by how well its coarse model keeps the flow rates", "compare fine.grdecl --coarse 12x44x17"],
    ["Only three of them", "compare fine.grdecl --coarse 12x44x17 --methods global,flow,geometric"],
    [
      "Find the coarsest size that predicts wells to 10%",
      "compare fine.grdecl --blocks 500,2000,8000 --methods global --transmissibilities --max-error 0.1",
    ],
  ],
  options: (parser) =>
    modelOptions(parser).options({
      ...flagsOf(SIZE_OPTIONS),
      ...EDGE_FLAGS,
      ...flagsOf(COMPARE_OPTIONS),
      transmissibilities: {
        type: "boolean",
        describe: "Judge global with its fitted transmissibilities and well indices",
      },
    }),
  async run(argv) {
    const asked = [
      ...(argv.coarse ?? []).map((coarse) => ({ coarse })),
      ...(argv.blocks ?? []).map((blocks) => ({ blocks })),
    ];
    const sizes = (asked.length > 0 ? asked : [{}]).map((size) =>
      blockOptions({ ...argv, coarse: undefined, blocks: undefined, ...size }),
    );
    const { edgesText } = await import("./upscale-text.ts");
    const { compareMethods } = await import("../upscale/compare.ts");
    const result = await compareMethods(await loadModel(argv), {
      sizes,
      transmissibilities: argv.transmissibilities,
      ...optionsOf(COMPARE_OPTIONS, argv),
      ...runOptions(argv),
    });
    await printResult(argv, {
      json: result,
      text: [
        ...result.sizes.flatMap((size) => [rankingText(size), ...(argv.blocks ? [edgesText(size)] : [])]),
        LEGEND,
        verdictText(result),
      ],
      warnings: result.warnings,
      findings: async () => (await import("./reports/compare.ts")).compareFindings(result),
    });
  },
});
