import { constants } from "node:os";
import { type Command, choiceOption, defineCommand, parseCount, UsageError, valueOption } from "./command.ts";
import type { Job } from "./ensemble/slurm.ts";
import { printMessage, printResult } from "./output.ts";
import { runOptions } from "./progress.ts";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const COUNT = "a whole number of at least 1";

function matching(pattern: RegExp): (text: string) => string | undefined {
  return (text) => (pattern.test(text) ? text : undefined);
}

const SLURM_OPTIONS = {
  partition: valueOption("partition", "The partition", "a name", (text) => text),
  account: valueOption("account", "The account to charge", "a name", (text) => text),
  time: valueOption(
    "time",
    "The time limit of each array task: 30, 2:00:00 or 1-12",
    "minutes, hours:minutes:seconds or days-hours",
    matching(/^(\d+-)?\d+(:\d+){0,2}$|^(unlimited|infinite)$/i),
  ),
  memory: valueOption(
    "memory",
    "The memory of each array task: 4G",
    "a size such as 4G",
    matching(/^\d+([KMGT]B?)?$/i),
  ),
  tasks: valueOption(
    "tasks",
    "Share the realizations among this many array tasks (default: one each)",
    COUNT,
    parseCount,
  ),
  "max-running": valueOption("max-running", "Run at most this many array tasks at a time", COUNT, parseCount),
  detach: { type: "boolean", describe: "Submit and return; the next run merges" },
} as const;
const SLURM_NAMES = Object.keys(SLURM_OPTIONS) as (keyof typeof SLURM_OPTIONS)[];

export const ensemble: Command = defineCommand({
  usage: "ensemble <study>",
  summary: "Run many random fields, here or on Slurm, for the spread of the answer",
  examples: [
    ["Run a study here; run it again to finish what is missing", "ensemble study.yaml --out runs"],
    ["Submit it to Slurm and return", "ensemble study.yaml --out runs --executor slurm --time 30 --memory 2G --detach"],
  ],
  options: (parser) =>
    parser
      .positional("study", { type: "string", demandOption: true, describe: "A YAML or JSON study file" })
      .options({
        out: {
          ...valueOption(
            "out",
            "The folder for the results; a second run finishes it",
            "a folder name",
            (text) => text,
          ),
          alias: "o",
          demandOption: true,
        },
        executor: choiceOption("executor", "Where to run (default: local)", ["local", "slurm"]),
        ...SLURM_OPTIONS,
      })
      .group(SLURM_NAMES, "With --executor slurm:"),
  async run(argv) {
    const { partition, account, time, memory, tasks, maxRunning, detach, out } = argv;
    const slurm =
      argv.executor === "slurm" ? { partition, account, time, memory, tasks, maxRunning, detach } : undefined;
    const stray = SLURM_NAMES.find((name) => argv[name] !== undefined);
    if (stray && !slurm) throw new UsageError(`--${stray} needs --executor slurm.`);
    const { runStudy } = await import("./ensemble/run.ts");
    const { ensembleText } = await import("./ensemble/text.ts");

    const stopping = new AbortController();
    const stop = (signal: NodeJS.Signals): void => stopping.abort(signal);
    let farewell = "Stopped. Finished realizations are saved, and the same command runs the rest.";
    const onSubmit = ({ number: job, cancel }: Job): void => {
      printMessage(`Submitted Slurm job ${job}.`);
      farewell =
        `Stopped waiting, but Slurm job ${job} goes on. When it has ended, the same command merges its results. ` +
        `To stop it: ${cancel}`;
    };
    // Until there is something to tidy, a signal ends the process at once.
    const onStart = (): void => {
      for (const signal of SIGNALS) process.once(signal, stop);
    };
    try {
      const options = {
        ...runOptions(argv),
        signal: stopping.signal,
        slurm,
        onNotice: printMessage,
        onStart,
        onSubmit,
      };
      const result = await runStudy(argv.study, out, options);
      await printResult(argv, {
        json: { ...result, out },
        text: ensembleText(result, out),
        warnings: result.warnings,
        findings: async () => (await import("./reports/ensemble.ts")).ensembleFindings(result),
      });
      if (result.failed > 0) {
        printMessage(`error: ${result.failed} of ${result.realizations} realizations failed.`);
        process.exitCode = 1;
      }
    } catch (error) {
      if (!stopping.signal.aborted) throw error;
      printMessage(farewell);
      process.exitCode = 128 + constants.signals[stopping.signal.reason as NodeJS.Signals];
    } finally {
      for (const signal of SIGNALS) process.off(signal, stop);
    }
  },
});
