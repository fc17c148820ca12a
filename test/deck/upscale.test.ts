import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { summaryCurves } from "../../src/flow/two-phase/curves.ts";
import { parsed } from "../../src/io/deck/deck.ts";
import { listOf } from "../../src/io/deck/entries.ts";
import { waterOilTables } from "../../src/io/deck/saturation-tables.ts";
import { copyOf, joinPieces } from "../../src/io/deck/write.ts";
import { withWorkspace } from "../../src/kernels/workspace.ts";
import { trialDeck } from "../../upscale/deck/trial-deck.ts";
import { upscaleDeckIn } from "../../upscale/deck/upscale-deck.ts";
import { type UpscaleDeckOptions, upscaleDeck } from "../../upscale/index.ts";
import { MODES, refined, shapeCurve } from "../../upscale/waterflood/pseudo-tables.ts";
import { curveErrors } from "../../upscale/waterflood/score.ts";
import {
  CELLS,
  CONTROLS,
  cellArray,
  DEAD_OIL,
  deckOf,
  hasFlow,
  LIVE_OIL,
  opm,
  type Parts,
  ROWS,
  SWOF,
  sampleDeck,
  WELLS,
} from "./sample.ts";

const QUICK = { coarse: [4, 4, 2], method: "arithmetic", check: false, threads: 1 } as const;
const STEP = `${CONTROLS}TSTEP\n 1 /\n`;

async function upscaled(parts: Parts, options: UpscaleDeckOptions = QUICK) {
  const result = await upscaleDeck(deckOf(sampleDeck(parts)), options);
  const deck = deckOf(result.bytes);
  const records = (keyword: string, n = 0) =>
    listOf(deck.entries.filter((entry) => entry.keyword === keyword)[n]).map(({ value }) => value.join(" "));
  return { ...result, deck, records };
}

describe("a coarse deck", () => {
  test("keeps every other keyword, with its text and in its order", async () => {
    const schedule = `${WELLS}-- The controls.\n${CONTROLS}WTEST\n 'P*' 30 P / retest\n/\nRPTRST\nBASIC=2 /\nDATES\n 1 FEB 2020 /\n/`;
    const parts = { grid: "INIT\nGRIDFILE\n 0 1 /", solution: "EQUIL\n 2000 200 2500 0 /", schedule };
    const { deck } = await upscaled(parts);
    const mapped = /^(DIMENS|COORD|ZCORN|PERM.|PORO|COPY|MULTIPLY|WELSPECS|COMPDAT)$/;
    const kept = deckOf(sampleDeck(parts)).entries.filter(({ keyword }) => !mapped.test(keyword));
    const text = new TextDecoder().decode(joinPieces(deck.entries.flatMap(copyOf)));
    let from = 0;
    for (const entry of kept) {
      from = text.indexOf(new TextDecoder().decode(joinPieces(copyOf(entry))), from);
      expect(from, entry.keyword).toBeGreaterThan(0);
    }
    expect(kept.map(({ keyword }) => keyword)).toEqual(expect.arrayContaining(["EQUIL", "SWOF", "WTEST", "INIT"]));
  });

  test("moves wells and summary vectors to their blocks, and keeps the depth of each well's pressure", async () => {
    const { records } = await upscaled({
      summary: "BPR\n 4 7 3 /\n 5 8 4 /\n 12 1 1 /\n/\nCOFR\n P3 5 7 2 /\n P1 /\n/",
    });
    expect(records("BPR")).toEqual(["2 3 2", "4 1 1"]);
    expect(records("COFR")).toEqual(["P3 2 3 1", "P1"]);
    expect(records("WELSPECS")[4]).toBe(`P3 G 2 3 ${2000 + 1.5 * 4.5 + 2 + 6} OIL`);
  });

  test("gives each block the factor of its open connections, through every change", async () => {
    const schedule = `WELSPECS\n P G 1 1 1* OIL /\n/\nCOMPDAT\n${[1, 2, 3, 4].map((k) => ` P 1 1 ${k} ${k} OPEN 1* ${k} /\n`).join("")}/
      WCONPROD\n P OPEN BHP 5* 190 /\n/\nCOMPLUMP\n P 2* 1 2 7 /\n/\nTSTEP\n 1 /\nWELOPEN\n P SHUT 1 1 3 /\n/\nTSTEP\n 1 /
      WPIMULT\n P 10 2* 1 /\n/\nTSTEP\n 1 /\nWPIMULT\n P 2 /\n/\nTSTEP\n 1 /\nWELOPEN\n P SHUT 3* 7 7 /\n P OPEN 1 1 3 /\n/\nTSTEP\n 1 /`;
    const { deck } = await upscaled({ schedule });
    const factors = deck.schedule.periods.map(({ wells }) =>
      wells[0].completions.map(({ open, factor }) => (open ? factor : 0)),
    );
    expect(factors).toEqual([
      [3, 7],
      [3, 4],
      [12, 4],
      [24, 8],
      [0, 14],
    ]);
  });

  test("joins the segments and the aquifer faces of each block", async () => {
    const segments = `COMPSEGS\n P1 /\n${[0, 1, 2, 3].map((k) => ` 1 1 ${k + 1} 1 ${4 * k} ${4 * k + 4} /\n`).join("")}/\n`;
    const solution = "EQUIL\n 2000 200 2034 0 /\nAQUANCON\n 1 12 12 1 4 1 2 I+ /\n 2 1 12 1 1 1 1 'I-' 5 2 /\n/";
    const { records } = await upscaled({ solution, schedule: WELLS + segments + STEP });
    expect(records("COMPSEGS")).toEqual(["P1", "1 1 1 1 0 8", "1 1 2 1 8 16"]);
    expect(records("AQUANCON")).toEqual([
      `1 4 4 1 1 1 1 I+ ${6 * 80} 1 YES`,
      `1 4 4 2 2 1 1 I+ ${2 * 80} 1 YES`,
      "2 1 1 1 1 1 1 I- 10 1 YES",
    ]);
  });

  test("has the arrays that boxes and operations leave, each in its section", async () => {
    const props = `${DEAD_OIL}${SWOF}EQUALS\n SWCR 0.2 /\n/\nBOX\n 1 3 1 3 1 2 /\nSWCR\n 18*0.3 /\nENDBOX`;
    const { deck } = await upscaled({ props, regions: "EQUALS\n FIPNUM 1 /\n FIPNUM 2 1 12 1 12 3 4 /\n/" });
    const { SWCR, FIPNUM } = deck.model.properties ?? {};
    expect([...SWCR]).toEqual(Array.from({ length: 32 }, (_, n) => expect.closeTo(n === 0 ? 0.3 : 0.2, 12)));
    expect([...FIPNUM]).toEqual(Array.from({ length: 32 }, (_, n) => (n < 16 ? 1 : 2)));
    const placed = deck.entries.filter(({ keyword }) => /^(SWCR|FIPNUM|BOX|EQUALS)$/.test(keyword));
    expect(placed.map(({ keyword, section }) => `${section} ${keyword}`)).toEqual(["PROPS SWCR", "REGIONS FIPNUM"]);
  });

  test("warns of a region that its blocks have lost, and of wells that share a block", async () => {
    const regions = cellArray("FIPNUM", CELLS, (_, __, k) => k + 1);
    const { warnings } = await upscaled({ regions }, { ...QUICK, coarse: [1, 2, 1] });
    expect(warnings.join()).toMatch(/misses the pore volume of FIPNUM/);
    expect(warnings.join()).toMatch(/share a block: I1 and P1; I2 and P2; I2 and P3\./);
  });

  test.each<[string, Parts]>([
    ["AQUNUM", { grid: "AQUNUM\n 1 1 1 1 100 100 0.2 100 /\n/" }],
    ["RESTART", { solution: "RESTART\n BASE 3 /" }],
    ["LBPR", { summary: "LBPR\n L1 1 1 1 /\n/" }],
    ["CECON", { schedule: `${WELLS}CECON\n P1 1 1 1 2 0.9 /\n/\n${STEP}` }],
    ["SOURCE", { schedule: `SOURCE\n 1 1 1 WATER 5 /\n/\n${WELLS}${STEP}` }],
    ["MULTX", { schedule: `${WELLS}MULTX\n 576*0.5 /\n${STEP}` }],
    ["UDQ", { schedule: `${WELLS}UDQ\n DEFINE FUP BPR 1 2 3 /\n/\n${STEP}` }],
    [
      "WELOPEN",
      { schedule: `${WELLS}ACTIONX\n A /\n FOPR < 1 /\n/\nWELOPEN\n '?' SHUT 1 1 1 /\n/\nENDACTIO\n${STEP}` },
    ],
  ])("is refused for %s, by name and line", async (keyword, parts) => {
    await expect(upscaled(parts)).rejects.toThrow(new RegExp(`FINE.DATA, line \\d+: ${keyword} refers to fine cells`));
  });
});

test("pseudo tables stay monotone and keep their end points, and their gradient agrees with differences", () => {
  const column = (key: "sw" | "krw" | "kro" | "pc") => ROWS.map((row) => row[key]);
  const table = refined({ sw: column("sw"), krw: column("krw"), kro: column("kro"), pc: column("pc") });
  const amplitudes = fc.array(fc.double({ min: -4, max: 4, noNaN: true }), { minLength: MODES, maxLength: MODES });
  fc.assert(
    fc.property(amplitudes, fc.constantFrom("krw" as const, "kro" as const), fc.nat(MODES - 1), (x, name, mode) => {
      const { values, pullBack } = shapeCurve(table, name, x);
      expect(values).toEqual(values.toSorted((a, b) => (name === "krw" ? a - b : b - a)));
      expect([0.2, 0.8, 1].map((s) => values[table.sw.indexOf(s)])).toEqual(name === "krw" ? [0, 0.6, 1] : [1, 0, 0]);
      const sumAt = (h: number) =>
        shapeCurve(table, name, x.with(mode, x[mode] + h)).values.reduce(
          (sum, value, n) => sum + value * Math.sin(n),
          0,
        );
      expect(pullBack(values.map((_, n) => Math.sin(n)))[mode]).toBeCloseTo((sumAt(1e-5) - sumAt(-1e-5)) / 2e-5, 7);
    }),
    { seed: 1, numRuns: 50 },
  );
});

test("a varied schedule differs from the deck's even with one injector and two producers", async () => {
  const lone = `${WELLS}${CONTROLS}WCONPROD\n P1 OPEN LRAT 3* 50 /\n/\nWELOPEN\n I2 SHUT /\n P3 SHUT /\n/\nTSTEP\n 4*30 /`;
  const { floods } = await upscaleDeck(deckOf(sampleDeck({ schedule: lone })), { coarse: CELLS, threads: 1 });
  const [own, varied] = floods.map(({ fine }) => fine.vectors);
  for (const key of ["WWIR:I1", "WOPR:P1"]) {
    expect(Math.max(...own[key].map((rate, n) => Math.abs(varied[key][n] / rate - 1))), key).toBeGreaterThan(0.1);
  }
});

describe.skipIf(!hasFlow)("in OPM Flow", () => {
  const curvesOf = async (deck: string | Uint8Array) => summaryCurves((await opm(deck)).summary);

  test("the fitted deck gives the fine curves, on its own schedule and on an unfitted one", async () => {
    const fine = parsed(deckOf(sampleDeck()));
    const options = { coarse: [4, 4, 2], threads: 1, maxError: 0.001 };
    const { result, unfitted } = await withWorkspace(options, (space) => upscaleDeckIn(space, fine, options));
    const coarse = deckOf(result.bytes);
    expect(result).toMatchObject({ fit: "waterflood", passed: false });
    expect(waterOilTables(coarse.entries)[0].sw.length).toBeGreaterThan(ROWS.length);
    for (const [n, schedule] of [undefined, unfitted].entries()) {
      const errors = curveErrors(
        await curvesOf(trialDeck(fine, schedule).bytes),
        await curvesOf(trialDeck(coarse, schedule).bytes),
      );
      expect(errors.cumulativeOil).toBeLessThan(0.02);
      expect(errors.wellOilRates).toBeLessThan(0.08);
      expect(errors.injectorPressure).toBeLessThan(0.05);
      expect(Math.abs(Number(errors.wellOilRates) - Number(result.floods[n].errors.wellOilRates))).toBeLessThan(0.02);
    }
  });

  test("blocks that are the cells give the fine curves", async () => {
    const parts = {
      grid: "FAULTS\n F 6 6 1 12 1 4 X /\n/\nMULTFLT\n F 0.1 /\n/\nNNC\n 1 1 1 9 9 2 0.5 /\n/",
      schedule: `${WELLS}${CONTROLS}TSTEP\n 4*20 /\nWELOPEN\n P3 SHUT 2* 4 /\n/\nWPIMULT\n I1 3 2* 1 /\n/\nTSTEP\n 6*40 /`,
    };
    const { bytes } = await upscaled(parts, { coarse: CELLS, threads: 1, check: false });
    const errors = curveErrors(await curvesOf(sampleDeck(parts)), await curvesOf(bytes));
    for (const error of Object.values(errors)) expect(error).toBeLessThan(0.001);
  });

  test("a deck with gas gets the single-phase fit, a warning, and each region's fluids", async () => {
    const parts = {
      runspec: "GAS\nDISGAS\nTABDIMS\n 1 1 20 20 3 /\nEQLDIMS\n/",
      props: LIVE_OIL + SWOF + cellArray("SWATINIT", CELLS, (i, j) => 0.25 + 0.02 * i + 0.01 * j),
      regions: cellArray("FIPNUM", CELLS, (i, j, k) => (k === 3 ? 3 : 1 + Number(i + j > 9))),
      solution: "EQUIL\n 2010 200 2030 0 2010 0 2* 0 /",
      summary: "RRPV\n/\nROIP\n/\nRWIP\n/\nRGIP\n/",
      schedule: `${WELLS}${CONTROLS}TSTEP\n 1e-4 /`,
    };
    const { bytes, fit, warnings } = await upscaled(parts, { coarse: [4, 4, 3], threads: 1 });
    expect(fit).toBe("single-phase");
    expect(warnings.join()).toMatch(/beyond the fit to waterfloods: it has gas \(GAS\)/);
    expect(warnings.join()).not.toMatch(/FIPNUM \d/);
    const [fine, coarse] = [await opm(sampleDeck(parts)), await opm(bytes)];
    const keys = Object.keys(fine.summary).filter((key) => /^R/.test(key));
    expect(keys).toHaveLength(12);
    for (const key of keys)
      expect(Math.abs(coarse.summary[key][0] / fine.summary[key][0] - 1), key).toBeLessThan(
        key.startsWith("RRPV") ? 0.001 : 0.01,
      );
  });
});
