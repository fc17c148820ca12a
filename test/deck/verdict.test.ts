import { expect, test } from "vitest";
import { summaryCurves } from "../../src/flow/two-phase/curves.ts";
import { floodError, floodWarnings } from "../../upscale/deck/verdict.ts";
import { upscaleDeck } from "../../upscale/index.ts";
import { compareCurves } from "../../upscale/waterflood/check.ts";
import { CONTROLS, deckOf, sampleDeck, WELLS } from "./sample.ts";

const curves = (vectors = {}) =>
  summaryCurves({
    TIME: [1, 2],
    "WOPT:P": [10, 20],
    "WBHP:P": [100, 100],
    "WOPT:I": [0, 0],
    "WBHP:I": [200, 200],
    ...vectors,
  });

test("a large error in water cut is a warning that names its schedule, and counts for --max-error", () => {
  const [fine, coarse] = [20, 100].map((water) => curves({ "WWPT:P": [10, water] }));
  const check = compareCurves("deck", fine, coarse);
  expect(floodError(check.errors)).toBeCloseTo(0.9 - 0.5, 12);
  expect(check.errors).not.toHaveProperty("cumulativeGas");
  expect(floodWarnings(check, "X").join()).toMatch(/on the deck's own schedule, .* water cut by 40%/);
  expect(floodWarnings({ ...check, schedule: "varied" }, "X").join()).toMatch(/on a schedule that was not fitted/);
});

test("cumulative gas and the pressure of a gas injector are checked", () => {
  const fine = curves({ "WGPT:P": [50, 100], "WGIT:I": [60, 120] });
  const coarse = curves({ "WGPT:P": [50, 110], "WGIT:I": [60, 120], "WBHP:I": [230, 230] });
  expect(floodWarnings(compareCurves("deck", fine, coarse), "X").join()).toMatch(
    /cumulative gas by 10%, injector pressure by 30%/,
  );
});

test.each([true, false])("MULTFLT is a warning only within SCHEDULE: %s", async (late) => {
  const change = "MULTFLT\n F 0.1 /\n/\n";
  const deck = sampleDeck({
    grid: `FAULTS\n F 6 6 1 8 1 4 X /\n/\n${change}`,
    schedule: `${WELLS}${CONTROLS}TSTEP\n 1 /\n${late ? change : ""}TSTEP\n 1 /`,
  });
  const { warnings } = await upscaleDeck(deckOf(deck), {
    coarse: [4, 4, 2],
    method: "arithmetic",
    check: false,
    threads: 1,
  });
  expect(/line \d+: MULTFLT changes a fault/.test(warnings.join())).toBe(late);
});

test("a late miss in pressure is a warning, though the mean is small", () => {
  const [fine, coarse] = [200, 240].map((last) =>
    summaryCurves({
      TIME: [1, 2, 3, 4],
      "WOPT:P": [1, 2, 3, 4],
      "WBHP:P": [100, 100, 100, 100],
      "WOPT:I": [0, 0, 0, 0],
      "WWIT:I": [1, 2, 3, 4],
      "WBHP:I": [200, 200, 200, last],
    }),
  );
  expect(floodWarnings(compareCurves("deck", fine, coarse), "X").join()).toMatch(
    /misses worst injector pressure by 40%/,
  );
});
