// `upscale --verify`: the check of a coarse deck, in OPM Flow.
import { type Curves, summaryCurves } from "../src/flow/two-phase/curves.ts";
import type { ParsedDeck } from "../src/io/deck/deck.ts";
import { ComputationError } from "../src/model/errors.ts";
import type { RunOptions } from "../src/model/task.ts";
import { runOpmFlow } from "../src/node/opm-flow.ts";
import { stopwatch } from "../src/solve/operator.ts";
import { trialDeck } from "../upscale/deck/trial-deck.ts";
import { readWritten, type UpscaledDeck } from "../upscale/deck/upscale-deck.ts";
import { floodWarnings } from "../upscale/deck/verdict.ts";
import { type CurveCheck, compareCurves } from "../upscale/waterflood/check.ts";
import { unlikeWells } from "../upscale/waterflood/score.ts";

export interface Verification extends CurveCheck {
  /** With its release. */
  readonly simulator: string;
  readonly seconds: { readonly fine: number; readonly coarse: number };
}

/** OPM Flow's default solver often stalls on a fine waterflood of high contrast. */
const FINE_FLOOD_FLAGS = ["--linear-solver=cpr", "--linear-solver-max-iter=200"];

export async function verifyDeck(
  deck: ParsedDeck,
  { result, unfitted }: UpscaledDeck,
  simulator: string,
  options: RunOptions,
): Promise<{ verification: Verification; warnings: string[] }> {
  const warnings: string[] = [];
  const run = async (which: string, own: ParsedDeck, flags: string[]): Promise<{ curves: Curves; seconds: number }> => {
    const clock = stopwatch();
    const { bytes, files } = trialDeck(own, unfitted);
    const { summary, shutWells } = await runOpmFlow(bytes, {
      ...options,
      files,
      flags,
      stage: `OPM Flow on the ${which} deck`,
    });
    if (shutWells.length > 0)
      warnings.push(
        `In the ${which} deck, ${simulator} shut wells that it could not solve for: ${shutWells.join(", ")}.`,
      );
    return { curves: summaryCurves(summary), seconds: clock() };
  };
  const coarse = await run("coarse", readWritten(result.bytes), []);
  const fine = await run("fine", deck, unfitted ? FINE_FLOOD_FLAGS : []);
  if (fine.curves.time.length !== coarse.curves.time.length) {
    throw new ComputationError(
      `${simulator} ended the two decks after different numbers of report steps. Run them yourself to see why.`,
    );
  }
  const unlike = unlikeWells(fine.curves, coarse.curves);
  if (unlike.length > 0) {
    warnings.push(
      `${simulator} shut these wells in one deck while they flowed in the other, which adds to the errors: ${unlike.join(", ")}.`,
    );
  }
  const check = compareCurves(unfitted ? "varied" : "deck", fine.curves, coarse.curves);
  const verification = { simulator, ...check, seconds: { fine: fine.seconds, coarse: coarse.seconds } };
  return { verification, warnings: [...warnings, ...floodWarnings(check.errors, simulator)] };
}
