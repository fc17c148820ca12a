// Runs the coarse deck, as it is written, beside the fine one.
import { type Curves, curvesOf } from "../../src/flow/two-phase/curves.ts";
import { floodOf } from "../../src/flow/two-phase/deck-flood.ts";
import type { Flood } from "../../src/flow/two-phase/flood.ts";
import { runFlood } from "../../src/flow/two-phase/run.ts";
import type { ParsedDeck } from "../../src/io/deck/deck.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import { ComputationError } from "../../src/model/errors.ts";
import type { FlowCheck } from "../check/check.ts";
import { withSchedule } from "./schedules.ts";
import { type CurveErrors, curveErrors } from "./score.ts";
import type { WaterfloodFit } from "./waterflood.ts";

export interface CurveCheck {
  /** The deck's own, or one with other rates and pressures and with wells shut. */
  readonly schedule: "deck" | "varied";
  /** Whether that schedule took part in the fit. */
  readonly fitted: boolean;
  readonly errors: CurveErrors;
  readonly fine: Curves;
  readonly coarse: Curves;
}

export function compareCurves(
  schedule: CurveCheck["schedule"],
  fine: Curves,
  coarse: Curves,
  fitted = false,
): CurveCheck {
  return { schedule, fitted, errors: curveErrors(fine, coarse), fine, coarse };
}

export async function checkWaterflood(
  space: Workspace,
  fine: Flood,
  written: ParsedDeck,
  fit: WaterfloodFit,
): Promise<CurveCheck[]> {
  const made = floodOf(space, written);
  if ("beyond" in made)
    throw new ComputationError(`The coarse deck cannot be checked: it has ${made.beyond.join("; ")}.`);
  const run = async (flood: Flood, stage: string): Promise<Curves> =>
    curvesOf(flood, (await runFlood(space, flood, { stage })).steps);
  const varied = await run(withSchedule(fine, fit.unfitted), "check: the fine waterflood");
  const stage = "check: the coarse waterflood";
  return [
    compareCurves("deck", fit.curves, await run(made.flood, stage), fit.coarse.tables !== undefined),
    compareCurves("varied", varied, await run(withSchedule(made.flood, fit.unfitted), stage)),
  ];
}

/** The field's totals at the end, as rows of the check of any coarse model. */
export function totalsOf({ schedule, fitted, fine, coarse }: CurveCheck): FlowCheck[] {
  return Object.entries({ oil: "FOPT", water: "FWPT" }).map(([phase, key]) => ({
    flow: `${phase} produced, ${schedule} schedule`,
    fine: fine.vectors[key].at(-1) ?? 0,
    coarse: coarse.vectors[key].at(-1) ?? 0,
    fitted,
  }));
}
