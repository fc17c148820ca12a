// What `upscale` prints of a whole deck.
import { HELD, worstRegion } from "../upscale/deck/inventory.ts";
import type { UpscaleDeckResult } from "../upscale/deck/upscale-deck.ts";
import { ERROR_NAMES, HELD_NAMES, SCHEDULE_NAMES } from "../upscale/deck/verdict.ts";
import type { CurveCheck } from "../upscale/waterflood/check.ts";
import type { CurveErrors } from "../upscale/waterflood/score.ts";
import { formatTable } from "./output.ts";
import type { Verification } from "./verify-deck.ts";

type Rows = (string | number | null)[][];

export const FIT_NAMES = {
  waterflood: "fitted to waterfloods",
  "single-phase": "fitted to single-phase flows",
  none: "with no fit",
} as const;

const inPercent = (share: number | null | undefined, digits: number): number | null =>
  share === null || share === undefined ? null : Number((100 * share).toFixed(digits));

export function checkName(check: CurveCheck | Verification): string {
  const schedule = `${check.schedule === "deck" ? "own" : "varied"} schedule`;
  if ("simulator" in check) return `${schedule} in ${check.simulator}`;
  return `${schedule} (${check.fitted ? "fitted" : "not fitted"})`;
}

/** With a row of headings. */
export function errorRows(checks: readonly (CurveCheck | Verification)[]): Rows {
  const keys = (Object.keys(ERROR_NAMES) as (keyof CurveErrors)[]).filter((key) =>
    checks.some(({ errors }) => key in errors),
  );
  return [
    ["Error in %", ...checks.map(checkName)],
    ...keys.map((key) => [ERROR_NAMES[key], ...checks.map(({ errors }) => inPercent(errors[key], 1))]),
  ];
}

/** With a row of headings. */
export function inventoryRows({ regions }: UpscaleDeckResult): Rows {
  const rows = HELD.flatMap((name) => {
    const worst = worstRegion(regions, name);
    const totals = (["fine", "coarse"] as const).map((which) =>
      regions.reduce((sum, own) => sum + (own[which][name] ?? 0), 0),
    );
    return worst ? [[HELD_NAMES[name], ...totals, inPercent(worst.error, 3)]] : [];
  });
  return [["In place", "fine", "coarse", "worst FIPNUM, error in %"], ...rows];
}

function timeText({ simulator, schedule, seconds }: Verification): string {
  const times = Object.entries(seconds).map(([which, time]) => `${time.toPrecision(3)} s for the ${which} deck`);
  return `On ${SCHEDULE_NAMES[schedule]}, ${simulator} took ${times.join(" and ")}.`;
}

export function deckText(result: UpscaleDeckResult, verifications: readonly Verification[]): string[] {
  const checks = [...result.floods, ...verifications];
  return [
    formatTable(inventoryRows(result)),
    ...(checks.length > 0 ? [formatTable(errorRows(checks))] : []),
    ...verifications.filter(({ schedule }) => schedule === "deck").map(timeText),
  ];
}
