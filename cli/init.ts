import { lstat, readFile } from "node:fs/promises";
import { InputError } from "../src/model/errors.ts";
import { type Command, defineCommand, pathOption, UsageError } from "./command.ts";
import { printResult } from "./output.ts";
import { shellWord } from "./shell-word.ts";

/** The files of datasets/templates, and the command that runs each. */
const TEMPLATES = { case: "flow", aquifer: "flow", study: "ensemble", deck: "flow" } as const;
const KINDS = Object.keys(TEMPLATES) as (keyof typeof TEMPLATES)[];

export const init: Command = defineCommand({
  usage: "init [kind]",
  summary: "Write a commented case, study or deck to start from",
  examples: [
    ["Two wells in a layered reservoir: case.yaml", "init"],
    ["A well beside a river: aquifer.yaml", "init aquifer"],
    ["An ensemble of random fields, under a name of your own", "init study -o spread.yaml"],
    ["An Eclipse deck of a waterflood in generated rock: FINE.DATA", "init deck"],
  ],
  options: (parser) =>
    parser
      .positional("kind", { choices: KINDS, default: KINDS[0], describe: "What to write" })
      .options({ output: { ...pathOption("output", "The new file (default: KIND.yaml, or FINE.DATA)"), alias: "o" } }),
  async run(argv) {
    const { kind } = argv;
    const [extension, ending] = kind === "deck" ? ["DATA", /\.data$/i] : ["yaml", /\.ya?ml$/i];
    const { output = `${kind === "deck" ? "FINE" : kind}.${extension}` } = argv;
    if (!ending.test(output))
      throw new UsageError(`--output takes a name that ends in .${extension}, not "${output}".`);
    if (await lstat(output).catch(() => undefined)) {
      throw new InputError(`${output} exists already, and is left as it is. Name a new file with -o.`);
    }
    const { writeFileAtomically } = await import("../src/node/files.ts");
    const template = await readFile(new URL(`../../datasets/templates/${kind}.${extension}`, import.meta.url), "utf8");
    await writeFileAtomically(
      output,
      kind === "deck" ? await (await import("./sample-deck.ts")).withRock(template) : template,
    );
    const stem = output.replace(ending, "");
    const words = ["permea", TEMPLATES[kind], output, "--out", `${stem}-results`, "--report", `${stem}.html`];
    const next = words.map(shellWord).join(" ");
    await printResult(argv, {
      json: { kind, output, next },
      text: [`Wrote ${output}. Edit it, or run it as it stands:\n  ${next}`],
      findings: async () => ({
        title: `A new ${kind}`,
        answers: [{ label: "File", value: output, detail: `Run it with: ${next}` }],
        sections: [],
      }),
    });
  },
});
