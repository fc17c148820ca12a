import type { ModflowResult } from "../src/flow/modflow/simulate.ts";
import type { FlowProblem } from "../src/flow/problem/problem.ts";
import type { FlowResult } from "../src/flow/results/solution.ts";
import type { WaterfloodResult } from "../src/flow/two-phase/simulate.ts";
import type { RunOptions } from "../src/model/task.ts";
import type { ModflowOptions } from "../src/node/modflow.ts";
import type { Findings } from "../src/plot/report.ts";
import { SCHEME_NAMES } from "../upscale/options.ts";
import { type Command, choiceOption, defineCommand, pathOption, UsageError, valueOption } from "./command.ts";
import { isDeckName } from "./deck-name.ts";
import { flowText, modflowText } from "./flow-text.ts";
import { SOLVER_OPTION } from "./method-options.ts";
import { printResult, printWarnings } from "./output.ts";
import { runOptions } from "./progress.ts";
import { noteTable } from "./tables-read.ts";
import { waterfloodText } from "./waterflood-text.ts";

interface Run {
  readonly result: FlowResult | ModflowResult | WaterfloodResult;
  readonly summary: object;
  readonly text: readonly string[];
  readonly findings: () => Promise<Findings>;
  /** If the run has written them itself. */
  readonly files?: string[];
}

type Overrides = Pick<FlowProblem, "scheme" | "solver"> &
  Pick<ModflowOptions, "out" | "zones" | "vtk" | "diagnostics" | "porosity" | "mirroredDispersion">;

async function runCase(path: string, { scheme, solver, diagnostics }: Overrides, options: RunOptions): Promise<Run> {
  const { readCaseFor } = await import("../src/node/case.ts");
  const { solveFlow } = await import("../src/flow/darcy/solve-flow.ts");
  const { summarizeFlow } = await import("../src/flow/results/report.ts");
  const { model, problem, warnings, tables = [], locate } = await readCaseFor(path, scheme);
  for (const table of tables) noteTable(table);
  printWarnings(warnings);
  const chosen = {
    ...problem,
    scheme: scheme ?? problem.scheme,
    solver: solver ?? problem.solver,
    diagnostics: diagnostics ?? problem.diagnostics,
  };
  const solved = await solveFlow(model, chosen, options).catch((error) => {
    throw locate(error);
  });
  const result = { ...solved, warnings: [...warnings, ...solved.warnings] };
  const summary = summarizeFlow(result);
  return {
    result,
    summary,
    text: flowText(summary),
    findings: async () => (await import("./reports/flow.ts")).flowFindings(path, model, result),
  };
}

function refuseOverrides(what: string, { scheme, solver }: Overrides): void {
  if ((scheme && scheme !== "tpfa") || (solver && solver !== "default")) {
    throw new UsageError(
      `${what} runs with its own two-point conductances and the default solver. Leave --scheme and --solver out.`,
    );
  }
}

async function runDeck(path: string, overrides: Overrides, options: RunOptions): Promise<Run> {
  refuseOverrides("A deck", overrides);
  const { readDeck } = await import("../src/node/deck.ts");
  const { simulateWaterflood } = await import("../src/flow/two-phase/simulate.ts");
  const { summarizeWaterflood } = await import("../src/flow/two-phase/report.ts");
  const { deck, warnings } = await readDeck(path);
  printWarnings(warnings);
  const result = await simulateWaterflood(deck, options);
  const summary = summarizeWaterflood(result);
  const findings = async (): Promise<Findings> =>
    (await import("./reports/waterflood.ts")).waterfloodFindings(deck, result, summary);
  return { result, summary, text: waterfloodText(summary), findings };
}

async function runSimulation(path: string, argv: Overrides, options: RunOptions): Promise<Run> {
  refuseOverrides("A MODFLOW simulation", argv);
  const { runSimulationAt } = await import("../src/node/modflow.ts");
  const { summarizeModflow } = await import("../src/flow/modflow/results/report.ts");
  const { out, zones, vtk, diagnostics, porosity, mirroredDispersion } = argv;
  const { simulation, result, files } = await runSimulationAt(path, {
    ...options,
    out,
    zones,
    vtk,
    diagnostics,
    porosity,
    mirroredDispersion,
  });
  const summary = summarizeModflow(result);
  const findings = async (): Promise<Findings> =>
    (await import("./reports/flow.ts")).modflowFindings(path, simulation, result);
  return { result, summary, text: modflowText(summary), findings, files };
}

function runnerOf(path: string): typeof runCase {
  if (isDeckName(path)) return runDeck;
  return /\.nam$/i.test(path) ? runSimulation : runCase;
}

export const flow: Command = defineCommand({
  usage: "flow <case>",
  summary: "Solve a flow case for pressures, fluxes, budgets and pathlines",
  examples: [
    ["Solve a case (permea init writes one to start from)", "flow case.yaml --out results"],
    ["The same with mixed finite elements", "flow case.yaml --scheme mixed --out results"],
    ["Run a MODFLOW 6 simulation", "flow mfsim.nam --out results"],
    ["Run the waterflood of an Eclipse deck", "flow FINE.DATA --out results --report flood.html"],
  ],
  options: (parser) =>
    parser
      .positional("case", {
        type: "string",
        demandOption: true,
        describe: "A YAML or JSON case file, a MODFLOW 6 mfsim.nam, or an Eclipse .DATA deck",
      })
      .options({
        out: {
          ...valueOption("out", "The folder for the results", "a folder name", (text) => text),
          alias: "o",
          demandOption: true,
        },
        scheme: choiceOption("scheme", "The discretization, in place of the case's", [
          ...SCHEME_NAMES,
          "multilevel" as const,
        ]),
        solver: SOLVER_OPTION,
        diagnostics: {
          type: "boolean",
          describe: "Add times of flight, the flow between wells, and the Lorenz coefficient",
        },
        porosity: valueOption(
          "porosity",
          "For the diagnostics of MODFLOW, one number or a .npy file",
          "a number or a .npy file",
          (text) => (/\.npy$/i.test(text) ? text : Number(text)),
        ),
        "mirrored-dispersion": {
          type: "boolean",
          describe: "For GWT, turn the dispersion tensor as MODFLOW did up to 6.7",
        },
        zones: pathOption("zones", "For MODFLOW, budgets by the zones of a ZoneBudget zone file or a .npy file"),
        vtk: { type: "boolean", describe: "For MODFLOW, write flow.vtu however large the model is; --no-vtk skips it" },
      }),
  async run(argv) {
    const { checkFlowOutput, writeFlowOutput } = await import("../src/node/index.ts");
    await checkFlowOutput(argv.out);
    const run = runnerOf(argv.case);
    if (run !== runSimulation && (argv.zones || argv.vtk !== undefined)) {
      throw new UsageError("--zones and --vtk are for a MODFLOW simulation. A case file names its own zones.");
    }
    if (argv.porosity !== undefined && !(run === runSimulation && argv.diagnostics)) {
      throw new UsageError("--porosity is for a MODFLOW simulation with --diagnostics. A case gives it under model.");
    }
    if (run !== runSimulation && argv.mirroredDispersion) {
      throw new UsageError("--mirrored-dispersion is for a MODFLOW simulation. Leave it out.");
    }
    if (run === runDeck && argv.diagnostics) {
      throw new UsageError(
        "--diagnostics takes a flow of one fluid. Name the deck in a case's model.files, with wells.",
      );
    }
    const { result, summary, text, findings, files: written } = await run(argv.case, argv, runOptions(argv));
    const files = written ?? (await writeFlowOutput(argv.out, result));
    await printResult(argv, {
      json: { ...summary, out: argv.out, files },
      text: [...text, `Wrote ${files.length} files to ${argv.out}`],
      warnings: result.warnings,
      findings,
    });
  },
});
