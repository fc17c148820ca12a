import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CONTROLS, hasFlow, sampleDeck, WELLS } from "../deck/sample.ts";
import { scratchFolder } from "../io/samples.ts";
import { run, runJson } from "./run.ts";

const UPSCALE = ["upscale", "FINE.DATA", "--coarse", "4x4x2", "-o", "COARSE.DATA", "--threads", "1"];

function folderWithDeck() {
  const folder = scratchFolder();
  writeFileSync(join(folder, "FINE.DATA"), sampleDeck({ schedule: `${WELLS}${CONTROLS}TSTEP\n 12*20 /` }));
  return folder;
}

test("flow writes a deck's curves", () => {
  const folder = folderWithDeck();
  const { field, curves } = runJson(["flow", "FINE.DATA", "--out", "out", "--report", "flood.html"], folder);
  expect(field.injected).toBeCloseTo(2 * 120 * 240, 1);
  const [names, ...rows] = readFileSync(join(folder, "out", "curves.csv"), "utf8")
    .trim()
    .split("\n");
  expect(rows.map((row) => Number(row.split(",")[names.split(",").indexOf("WOPT:P1")]))).toEqual(
    curves.vectors["WOPT:P1"],
  );
  expect(readFileSync(join(folder, "flood.html"), "utf8")).toContain("of the well P3");
});

test.skipIf(!hasFlow)(
  "upscale verifies a deck in OPM Flow, draws its curves, and exits with 1 above --max-error",
  () => {
    const folder = folderWithDeck();
    const { status, stdout, stderr } = run(
      [...UPSCALE, "--verify", "--max-error", "1e-5", "--report", "deck.html", "--json"],
      folder,
    );
    expect([status, stderr]).toEqual([1, expect.stringContaining("above --max-error")]);
    const { verification, variedVerification, floods, passed } = JSON.parse(stdout);
    expect(floods.map(({ fitted }: { fitted: boolean }) => fitted)).toEqual([true, false]);
    expect([passed, verification.schedule, variedVerification.schedule]).toEqual([false, "deck", "varied"]);
    expect(verification.errors.cumulativeOil).toBeLessThan(0.02);
    for (const [n, { fine }] of [verification, variedVerification].entries())
      expect(fine.vectors.FOPT[11] / floods[n].fine.vectors.FOPT[11]).toBeCloseTo(1, 1);
    expect(readFileSync(join(folder, "deck.html"), "utf8")).toContain("Each well, on the varied schedule in OPM Flow");
    expect(existsSync(join(folder, "COARSE.DATA"))).toBe(true);
  },
);

test.each([
  [[...UPSCALE, "--window", "1:6,1:6,1:4"], /--window does not go with a whole deck/],
  [UPSCALE.with(1, "rock.grdecl"), /rock.grdecl is no whole deck/],
  [[...UPSCALE.with(5, "coarse.grdecl"), "--verify"], /--verify and --waterflood are for a whole deck/],
])("%j is refused", (words, message) => {
  const folder = folderWithDeck();
  writeFileSync(join(folder, "rock.grdecl"), "SPECGRID\n 1 1 1 /\nPERMX\n 1 /\n");
  expect(run(words, folder)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});
