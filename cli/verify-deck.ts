// `upscale --verify`: the check of a coarse deck, in OPM Flow.
import { type Curves, summaryCurves } from "../src/flow/two-phase/curves.ts";
import type { ParsedDeck } from "../src/io/deck/deck.ts";
import { ComputationError } from "../src/model/errors.ts";
import type { RunOptions } from "../src/model/task.ts";
import { runOpmFlow } from "../src/node/opm-flow.ts";
import { stopwatch } from "../src/solve/operator.ts";
import { trialDeck } from "../upscale/deck/trial-deck.ts";
import { readWritten, type UpscaleDeckResult } from "../upscale/deck/upscale-deck.ts";
import { floodWarnings, SCHEDULE_NAMES } from "../upscale/deck/verdict.ts";
import { type CurveCheck, compareCurves } from "../upscale/waterflood/check.ts";
import type { VariedStep } from "../upscale/waterflood/schedules.ts";
import { unlikeWells } from "../upscale/waterflood/score.ts";

export interface Verification extends CurveCheck {
  /** With its release. */
  readonly simulator: string;
  readonly seconds: { readonly fine: number; readonly coarse: number };
}

/** OPM Flow's default solver often stalls on a fine waterflood of high contrast. */
const FINE_FLOOD_FLAGS = ["--linear-solver=cpr", "--linear-solver-max-iter=200"];

/** Runs both decks on the varied schedule, or without one on their own. */
export async function verifyDeck(
  deck: ParsedDeck,
  result: UpscaleDeckResult,
  varied: readonly VariedStep[] | undefined,
  simulator: string,
  options: RunOptions,
): Promise<{ verification: Verification; warnings: string[] }> {
  const warnings: string[] = [];
  const schedule = varied ? "varied" : "deck";
  const isFlood = result.fit === "waterflood";
  const run = async (which: string, own: ParsedDeck, flags: string[]): Promise<{ curves: Curves; seconds: number }> => {
    const clock = stopwatch();
    const { bytes, files } = trialDeck(own, varied);
    const { summary, shutWells } = await runOpmFlow(bytes, {
      ...options,
      files,
      flags,
      stage: `OPM Flow on the ${which} deck${varied ? " with a varied schedule" : ""}`,
    });
    if (shutWells.length > 0)
      warnings.push(
        `In the ${which} deck, on ${SCHEDULE_NAMES[schedule]}, ${simulator} shut wells that it could not solve for: ${shutWells.join(", ")}.`,
      );
    return { curves: summaryCurves(summary), seconds: clock() };
  };
  const coarse = await run("coarse", readWritten(result.bytes), []);
  const fine = await run("fine", deck, isFlood ? FINE_FLOOD_FLAGS : []);
  if (fine.curves.time.length !== coarse.curves.time.length) {
    throw new ComputationError(
      `${simulator} ended the two decks after different numbers of report steps. Run them yourself to see why.`,
    );
  }
  const unlike = unlikeWells(fine.curves, coarse.curves);
  if (unlike.length > 0) {
    warnings.push(
      `On ${SCHEDULE_NAMES[schedule]}, ${simulator} shut these wells in one deck while they flowed in the other, which adds to the errors: ${unlike.join(", ")}.`,
    );
  }
  const check = compareCurves(schedule, fine.curves, coarse.curves, isFlood && !varied);
  const verification = { simulator, ...check, seconds: { fine: fine.seconds, coarse: coarse.seconds } };
  return { verification, warnings: [...warnings, ...floodWarnings(check, simulator)] };
}
