import { initialState } from "../../src/flow/initial-state/initial-state.ts";
import { floodOf } from "../../src/flow/two-phase/deck-flood.ts";
import type { Flood } from "../../src/flow/two-phase/flood.ts";
import { type CurveUnits, curveUnits } from "../../src/flow/two-phase/simulate.ts";
import { type ParsedDeck, parseDeck, parsed, type SimulationDeck } from "../../src/io/deck/deck.ts";
import { fluidsOf } from "../../src/io/deck/fluids.ts";
import { type Workspace, withWorkspace } from "../../src/kernels/workspace.ts";
import { InputError } from "../../src/model/errors.ts";
import { checkUpscaleOptions } from "../check-options.ts";
import type { UpscaleOptions, UpscaleResult } from "../upscale.ts";
import { type CurveCheck, checkWaterflood, totalsOf } from "../waterflood/check.ts";
import type { VariedStep } from "../waterflood/schedules.ts";
import { fitWaterflood } from "../waterflood/waterflood.ts";
import { type FineContents, withContents } from "./contents.ts";
import { compareRegions, type RegionCheck } from "./inventory.ts";
import { refuseUnmapped } from "./refusals.ts";
import { fitSinglePhase } from "./single-phase.ts";
import { faultChangeWarnings, floodError, floodWarnings, regionWarnings, shortCircuitWarnings } from "./verdict.ts";
import { writeCoarseDeck } from "./write-deck.ts";

export interface UpscaleDeckOptions extends Omit<UpscaleOptions, "case" | "transmissibilities" | "flatCells"> {
  /** Whether to fit to waterfloods, where the deck is one and the method is `global`. The default is true. */
  readonly waterflood?: boolean;
}

type OfTheRock =
  | "method"
  | "cells"
  | "edges"
  | "blockOf"
  | "rules"
  | "model"
  | "check"
  | "wellCheck"
  | "geology"
  | "sweep"
  | "checkError"
  | "passed"
  | "warnings";

/** After a fit to waterfloods, `check` holds the field's totals of each, and `checkError` is of the unfitted one. */
export interface UpscaleDeckResult extends Pick<UpscaleResult, OfTheRock> {
  /** The coarse deck, as one file. */
  readonly bytes: Uint8Array;
  /** What its connections were fitted to. */
  readonly fit: "waterflood" | "single-phase" | "none";
  readonly units: CurveUnits;
  readonly regions: readonly RegionCheck[];
  /** Both decks in Permea's simulator. Empty without a fit to waterfloods, or without the check. */
  readonly floods: readonly CurveCheck[];
}

/** The waterflood to fit to, if the deck is one. */
function floodToFit(space: Workspace, fine: FineContents): Flood | undefined {
  const made = floodOf(space, fine, fine.state);
  const flows = "flood" in made && made.flood.periods.some(({ controls }) => controls.some(Boolean));
  if (flows) {
    space.task.warn(...made.warnings);
    return made.flood;
  }
  space.task.warn(
    `The deck is beyond the fit to waterfloods: it has ${"beyond" in made ? made.beyond.join("; ") : "no well that flows"}. ` +
      "It gets the single-phase fit, and keeps its saturation tables, so expect fronts to differ from the fine deck's.",
  );
  return undefined;
}

export interface UpscaledDeck {
  readonly result: UpscaleDeckResult;
  /** A schedule that took no part in the fit; absent if the deck's own took none. */
  readonly unfitted?: readonly VariedStep[];
}

export const readWritten = (bytes: Uint8Array): ParsedDeck =>
  parsed(parseDeck({ name: "The coarse deck", bytes }).deck);

export async function upscaleDeckIn(
  space: Workspace,
  deck: ParsedDeck,
  { waterflood = true, ...asked }: UpscaleDeckOptions,
): Promise<UpscaledDeck> {
  const { task } = space;
  const options = checkUpscaleOptions(task, asked);
  if (options.case) throw new InputError("A whole deck brings its own wells. Leave the case out.");
  refuseUnmapped(deck);
  const { entries, units } = deck;
  const fluids = fluidsOf(entries, units);
  const fine = { ...deck, fluids, state: initialState(entries, deck, fluids) };
  const isGlobal = (options.method ?? "global") === "global";
  const flood = waterflood && isGlobal ? floodToFit(space, fine) : undefined;

  const { first, rock } = await fitSinglePhase(
    space,
    deck,
    flood ? { ...options, check: false, maxError: undefined } : options,
  );
  const { holderOf, ...contents } = withContents(fine, first.model, first.ownerOf, isGlobal && !flood);
  const start = { ...first, ...contents };
  // What cannot be written is refused before the long part.
  let written = writeCoarseDeck(deck, start);
  const fit = flood && (await fitWaterflood(space, flood, start, holderOf, units));
  if (fit) written = writeCoarseDeck(deck, fit.coarse);
  const regions = compareRegions(fine, { ...start, units }, fluids);
  task.warn(
    ...written.warnings,
    ...regionWarnings(regions),
    ...shortCircuitWarnings(deck, first.ownerOf),
    ...faultChangeWarnings(deck),
  );

  const { method, cells, edges, blockOf, rules, check, wellCheck, sweep, geology, checkError, passed } = rock;
  let verdict: Pick<UpscaleDeckResult, "check" | "checkError" | "passed" | "floods"> = {
    check,
    checkError,
    passed,
    floods: [],
  };
  if (flood && fit && options.check !== false) {
    const floods = await checkWaterflood(space, flood, readWritten(written.bytes), fit);
    const varied = floods[floods.length - 1];
    const error = floodError(varied.errors);
    task.warn(...floodWarnings(varied, "Permea's simulator"));
    verdict = {
      floods,
      check: floods.flatMap(totalsOf),
      checkError: error,
      passed: options.maxError === undefined ? undefined : error <= options.maxError,
    };
  }
  const single = isGlobal ? "single-phase" : "none";
  const result = {
    ...{ method, cells, edges, blockOf, rules, wellCheck, sweep, geology, ...verdict },
    bytes: written.bytes,
    model: (fit?.coarse ?? start).model,
    fit: fit ? "waterflood" : single,
    units: curveUnits(units),
    regions,
    warnings: task.warnings,
  } as const;
  return { result, unfitted: fit?.unfitted };
}

/**
 * A coarse deck that a simulator runs as it stands. Throws an InputError that names any keyword whose cell indices cannot
 * be carried over, and otherwise rejects as `upscale` does.
 */
export function upscaleDeck(deck: SimulationDeck, options: UpscaleDeckOptions): Promise<UpscaleDeckResult> {
  return withWorkspace(options, async (space) => (await upscaleDeckIn(space, parsed(deck), options)).result);
}
