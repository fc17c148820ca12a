import { RANK_OPTIONS } from "../upscale/options.ts";
import type { SolverRanking, SolverRun } from "../upscale/rank-solvers.ts";
import { type Command, defineCommand } from "./command.ts";
import { flagsOf, optionsOf } from "./method-options.ts";
import { loadModel, modelOptions } from "./model-options.ts";
import { formatTable, printResult, withUnit } from "./output.ts";
import { runOptions } from "./progress.ts";

const rounded = (value: number): number => Number(value.toPrecision(3));

function levelsText({ solver, summary, levels, gridComplexity, operatorComplexity }: SolverRun): string {
  const rows = levels.map(({ unknowns, entries }, n) => [n + 1, unknowns, entries, rounded(entries / unknowns || 0)]);
  return (
    `${solver}: ${summary}\n${formatTable([["Level", "unknowns", "entries", "per row"], ...rows])}\n` +
    `Complexity ${rounded(gridComplexity)} in unknowns and ${rounded(operatorComplexity)} in entries`
  );
}

function rankingText({ solvers, unranked, scheme, axis, tolerance }: SolverRanking, unit?: string): string[] {
  const heading = ["Solver", "seconds", "set-up", "iterations", "mean factor", "last", "levels", "complexity"];
  const rows = solvers.map((run) => [
    run.solver,
    ...[run.setupSeconds + run.solveSeconds, run.setupSeconds].map(rounded),
    run.iterations,
    ...[run.meanFactor, run.lastFactor].map(rounded),
    run.levels.length,
    rounded(run.operatorComplexity),
    run.permeability,
  ]);
  return [
    `Flow along ${axis} by ${scheme}, to a relative residual of ${tolerance}, with Krylov acceleration`,
    formatTable([[...heading, withUnit(`k${axis}${axis}`, unit)], ...rows]),
    unranked.map(({ solver, reason }) => `${solver}: ${reason}`).join("\n"),
  ].filter(Boolean);
}

export const solvers: Command = defineCommand({
  usage: "solvers <files..>",
  summary: "Rank the multigrid solvers on a model",
  examples: [
    ["Time the solvers on a part of a model", "solvers fine.grdecl --window 1:30,1:60,1:20"],
    ["Two of them, with their multigrid levels", "solvers field.npy --solvers default,black-box --levels"],
  ],
  options: (parser) =>
    modelOptions(parser).options({
      ...flagsOf(RANK_OPTIONS),
      levels: { type: "boolean", describe: "Print each solver's levels" },
    }),
  async run(argv) {
    const { rankSolvers } = await import("../upscale/rank-solvers.ts");
    const model = await loadModel(argv);
    const result = await rankSolvers(model, { ...optionsOf(RANK_OPTIONS, argv), ...runOptions(argv) });
    const text = [...rankingText(result, model.unit), ...(argv.levels ? result.solvers.map(levelsText) : [])];
    await printResult(argv, {
      json: result,
      text,
      warnings: result.warnings,
      findings: async () => (await import("./reports/solvers.ts")).solversFindings(result, model.unit),
    });
    if (result.solvers.length === 0) process.exitCode = 1;
  },
});
