// `permea upscale mfsim.nam -o DIR/mfsim.nam`: a whole coarse MODFLOW simulation.
import { type CoarseModflow, upscaleModflow } from "../src/node/modflow-coarse.ts";
import type { Findings } from "../src/plot/report.ts";
import { percent } from "../upscale/check/verdict.ts";
import type { BlockOptions } from "../upscale/coarse/block-options.ts";
import type { SimulationErrors } from "../upscale/modflow/check.ts";
import type { UpscaleMethod } from "../upscale/upscale.ts";
import { type CommonArguments, UsageError } from "./command.ts";
import { formatTable, printResult, type TableCell } from "./output.ts";
import { runOptions } from "./progress.ts";

interface Arguments extends CommonArguments {
  readonly files: readonly string[];
  readonly output: string;
  readonly method?: UpscaleMethod;
  readonly check?: boolean;
  readonly maxError?: number;
}

/** The options of `upscale` that have a meaning here, as the parser spells them. */
const TAKEN =
  /^(_|\$0|files|o|output|coarse|blocks|edges-?[xyz]|method|check|max-?error|json|threads|report|quiet|q)$/i;

function errorRows({ errors, plainErrors, method }: CoarseModflow): TableCell[][] {
  const row = (label: string, own?: SimulationErrors): TableCell[][] =>
    own
      ? [
          [
            label,
            Number(own.headDifference.toPrecision(2)),
            percent(own.head),
            percent(own.typicalHead),
            percent(own.flow),
          ],
        ]
      : [];
  return [
    ["Worst errors", "Head (length)", "Head", "Typical head", "Flow"],
    ...row(`${method}, own stresses`, errors?.own),
    ...row(`${method}, other stresses`, errors?.other),
    ...row("plain means, own stresses", plainErrors?.own),
    ...row("plain means, other stresses", plainErrors?.other),
  ];
}

async function findingsOf({ check, errors, cells }: CoarseModflow): Promise<Findings> {
  const { barChart } = await import("../src/plot/row-chart.ts");
  const chart = barChart({
    name: "flows",
    caption: "Each package's rate in the last time step.",
    axis: { label: "Rate" },
    series: ["fine", "coarse"],
    rows: check.map(({ flow, fine, coarse }) => ({ label: flow, values: [fine, coarse] })),
  });
  const worst = errors && (errors.other ?? errors.own);
  const detail = errors?.other ? "under stresses that were not fitted" : "under the simulation's own stresses";
  return {
    title: `A coarse simulation of ${cells.join(" x ")} blocks`,
    answers: worst
      ? [
          { label: "Worst head", value: `${percent(worst.head)} of the range`, detail },
          { label: "Worst flow", value: `${percent(worst.flow)} of the total`, detail },
        ]
      : [],
    sections: check.length > 0 ? [{ title: "Flows", blocks: [chart] }] : [],
  };
}

/** Returns the check's error. */
export async function upscaleWholeSimulation(argv: Arguments, blocks: BlockOptions): Promise<number | undefined> {
  const { files, output, method, check, maxError } = argv;
  if (files.length !== 1 || !/\.nam$/i.test(files[0]))
    throw new UsageError("A coarse simulation is made from one mfsim.nam. Name that alone.");
  const unused = Object.entries(argv).find(([name, value]) => value !== undefined && !TAKEN.test(name));
  if (unused) throw new UsageError(`--${unused[0]} has no use for a whole MODFLOW simulation. Leave it out.`);
  if (maxError !== undefined && check === false)
    throw new UsageError("--max-error needs the check. Leave --no-check out.");
  const result = await upscaleModflow(files[0], output, { ...blocks, ...runOptions(argv), method, check });
  const { warnings, checkError = 0, ...json } = result;
  const passed = maxError === undefined ? undefined : checkError <= maxError;
  const flows = result.check.map(({ flow, fine, coarse }) => [flow, fine, coarse]);
  await printResult(argv, {
    json: { ...json, checkError: result.checkError, passed, output },
    text: [
      `Upscaled to ${result.cells.join(" x ")} blocks (columns, rows, layers) by ${result.method}: ${output}`,
      ...(result.errors
        ? [
            formatTable([["Last time step", "Fine", "Coarse"], ...flows]),
            formatTable(errorRows(result)),
            "Percentages are of the range of the fine model's block heads, and of its total inflow.",
            result.errors.other
              ? "The other stresses were not fitted."
              : "No other stresses were run, so nothing independent of the simulation's own was checked.",
          ]
        : []),
    ],
    warnings,
    findings: () => findingsOf(result),
  });
  return result.checkError;
}
