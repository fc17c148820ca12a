#!/usr/bin/env node
import yargs from "yargs";
import { commonOptions, UsageError, withExamples } from "./command.ts";
import { COMMANDS } from "./commands.ts";
import { reportFailure } from "./failure.ts";
import { findMistyped } from "./mistyped.ts";
import { printMessage } from "./output.ts";
import { joinValues, settleSwitches } from "./switches.ts";
import { VERSION } from "./version.ts";

// A reader that stops early, as `head` does, is no failure, and files still being written must be finished.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE") return;
    const cause = error.code === "ENOSPC" ? "the disk is full" : error.message;
    if (stream === process.stdout) printMessage(`error: Cannot write the result to standard output: ${cause}.`);
    process.exit(1);
  });
}

const words = joinValues(process.argv.slice(2));
const parser = commonOptions(yargs(words))
  .scriptName("permea")
  .locale("en")
  .usage("Effective permeability, upscaling and Darcy flow.\n\nUsage: $0 <command> [options]")
  .parserConfiguration({ "parse-positional-numbers": false, "dot-notation": false })
  .demandCommand(1, "Name a command.")
  .strict()
  .version(VERSION)
  .alias("help", "h")
  .wrap(Math.min(110, process.stdout.columns || 110))
  .exitProcess(false)
  .fail((message, error) => {
    if (error && error.name !== "YError") throw error;
    throw new UsageError(findMistyped(words, parser, COMMANDS) ?? message ?? error.message);
  });
parser.middleware((argv) => settleSwitches(words, parser, argv), true);
for (const { register } of COMMANDS) register(parser);
withExamples(parser, [
  ["Make a field to try things on", "generate --cells 128x128 --length-scale 8 --log-variance 2 -o field.npy"],
  ["Upscale it, with a page of figures", "upscale field.npy --coarse 16x16 -o coarse.npy --report upscale.html"],
  ["The options and examples of a command", "upscale --help"],
]);

// yargs lays out a command's help before it runs it, in case that fails. We never show it then, and it is slow.
const internals = parser as { getInternalMethods?(): { getUsageInstance?(): object } };
Object.assign(internals.getInternalMethods?.().getUsageInstance?.() ?? {}, { cacheHelpMessage() {} });

try {
  await parser.parseAsync();
} catch (error) {
  process.exitCode = reportFailure(error);
}
