// `upscale FINE.DATA -o COARSE.DATA`: a whole deck in, a whole deck out.
import { parsed } from "../src/io/deck/deck.ts";
import { gzip, isGzipName } from "../src/io/gzip.ts";
import { withWorkspace } from "../src/kernels/workspace.ts";
import { ComputationError } from "../src/model/errors.ts";
import { readDeck } from "../src/node/deck.ts";
import { checkOutputPaths, writeFileAtomically, writeTogether } from "../src/node/files.ts";
import { opmFlowVersion } from "../src/node/opm-flow.ts";
import { type UpscaleDeckOptions, upscaleDeckIn } from "../upscale/deck/upscale-deck.ts";
import { floodError } from "../upscale/deck/verdict.ts";
import type { VariedStep } from "../upscale/waterflood/schedules.ts";
import { type CommonArguments, UsageError } from "./command.ts";
import { type ModelArguments, readOptions } from "./model-options.ts";
import { printResult, printWarnings } from "./output.ts";
import { runOptions } from "./progress.ts";
import { deckText, FIT_NAMES } from "./upscale-deck-text.ts";
import { checkBlockMap, formatBlockMap, type UpscaleOutputs } from "./upscale-outputs.ts";
import { edgesText, singlePhaseText } from "./upscale-text.ts";
import { verifyDeck } from "./verify-deck.ts";

type Arguments = CommonArguments &
  ModelArguments &
  UpscaleOutputs & { readonly case?: string; readonly verify?: boolean };

function refuseOtherFlags(argv: Arguments): void {
  if (argv.files.length > 1)
    throw new UsageError("A coarse deck is made from one whole deck. Name its .DATA file alone.");
  const { lower, upper, transmissibilities, wellIndices, fullTensor } = argv;
  const flags = { ...readOptions(argv), case: argv.case, lower, upper, transmissibilities, wellIndices, fullTensor };
  const [name] = Object.entries(flags).find(([, value]) => value && typeof value !== "function") ?? [];
  if (!name) return;
  const flag = name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  throw new UsageError(
    `--${flag} does not go with a whole deck, which holds its own grid, wells and connections. Leave it out.`,
  );
}

/** Returns the largest error of the checks that ran. */
export async function upscaleWholeDeck(argv: Arguments, options: UpscaleDeckOptions): Promise<number | undefined> {
  refuseOtherFlags(argv);
  await checkOutputPaths([argv.output, argv.blockMap, argv.report]);
  checkBlockMap(argv.blockMap);
  const version = argv.verify ? opmFlowVersion() : undefined;
  if (argv.verify && !version)
    printWarnings(["--verify is passed over: OPM Flow, the command flow, is not on the path."]);
  const read = await readDeck(argv.files[0]);
  printWarnings(read.warnings);
  const deck = parsed(read.deck);
  const { result, unfitted } = await withWorkspace(options, (space) => upscaleDeckIn(space, deck, options));
  await writeTogether(async () => {
    await writeFileAtomically(argv.output, isGzipName(argv.output) ? gzip(result.bytes) : result.bytes);
    if (argv.blockMap)
      await writeFileAtomically(
        argv.blockMap,
        formatBlockMap(argv.blockMap, result, (block) => block),
      );
  });
  printWarnings(result.warnings);
  let failure: ComputationError | undefined;
  const noteFailure = (error: unknown): undefined => {
    if (!(error instanceof ComputationError)) throw error;
    failure = new ComputationError(`${argv.output} was written, but not verified. ${error.message}`);
  };
  const verify = (varied?: readonly VariedStep[]) =>
    verifyDeck(deck, result, varied, `OPM Flow ${version}`, runOptions(argv)).catch(noteFailure);
  const own = version ? await verify() : undefined;
  const varied = own && unfitted && (await verify(unfitted));
  const verified = [varied, own].filter((run) => run !== undefined);
  const verifications = verified.map(({ verification }) => verification);
  const errors = [result.checkError, ...verifications.map(({ errors }) => floodError(errors))].filter(
    (error) => error !== undefined,
  );
  const error = errors.length > 0 ? Math.max(...errors) : undefined;
  const passed = options.maxError === undefined ? undefined : Number(error) <= options.maxError;
  const { bytes, model, blockOf, warnings, ...json } = result;
  const sizes = [deck.model.grid, result].map(({ cells }) => cells.join(" x "));
  await printResult(argv, {
    json: {
      ...json,
      passed,
      verification: own?.verification,
      variedVerification: varied?.verification,
      output: argv.output,
    },
    text: [
      `Upscaled ${sizes[0]} cells to ${sizes[1]}, ${FIT_NAMES[result.fit]}: ${argv.output}`,
      ...(options.blocks ? [edgesText(result)] : []),
      ...(result.fit === "waterflood" ? [] : singlePhaseText(result)),
      ...deckText(result, verifications),
    ],
    findings: async () => (await import("./reports/upscale-deck.ts")).upscaleDeckFindings(deck, result, verifications),
    warnings: verified.flatMap(({ warnings }) => warnings),
  });
  if (failure) throw failure;
  return error;
}
