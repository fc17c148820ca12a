import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/index.ts";
import { splitDeck } from "../../src/io/deck/entries.ts";
import { waterOilTables } from "../../src/io/deck/saturation-tables.ts";
import { copyOf, joinPieces } from "../../src/io/deck/write.ts";
import { CELLS, CONTROLS, cellArray, deckOf, file, hasFlow, opm, sampleDeck, WELLS } from "./sample.ts";

const split = (text: string, others: Record<string, string> = {}) =>
  splitDeck(file("A.DATA", text), (name) => (name in others ? file(name, others[name]) : undefined));
const keywords = (text: string, others?: Record<string, string>) =>
  split(text, others)
    .map(({ keyword }) => keyword)
    .join(" ");
const periodsOf = (schedule: string, system?: string) => deckOf(sampleDeck({ schedule, system })).schedule.periods;

describe("the keywords of a deck", () => {
  test("join to the deck's own text", () => {
    const text = sampleDeck();
    expect(new TextDecoder().decode(joinPieces(split(text).flatMap(copyOf)))).toBe(text);
  });

  test("are told from names that stand alone on a line", () => {
    const text = `RUNSPEC\nTITLE\nGRID\nEQLOPTS\nTHPRES\n/\nSOLUTION\nRPTRST\nPRESSURE\nSWAT /\nSUMMARY\nFOPR FOPT\nWOPR\nP1\nP2\n/
      FWCT\nSCHEDULE ====\nGCONPROD\nFIELD ORAT 5 / BPR\n/\nWTEST\nP1 5 P /\n/\ntstep 5 /\nEND\nDATES`;
    expect(keywords(text)).toBe(
      "RUNSPEC TITLE EQLOPTS SOLUTION RPTRST SUMMARY FOPR WOPR FWCT SCHEDULE GCONPROD WTEST TSTEP END",
    );
  });

  test("take in included files, and leave out what is skipped", () => {
    const text = "RUNSPEC\nPATHS\n 'X' 'in' /\n/\nSKIP\nGAS\nENDSKIP\nINCLUDE\n '$X/a.inc' /\nWATER";
    expect(keywords(text, { "in/a.inc": "OIL\nENDINC\nGAS" })).toBe("RUNSPEC OIL WATER");
    expect(() => keywords("RUNSPEC\nSCHEDULE\nINCLUDE\n 'wells.sch' /")).toThrow(/line 3.*wells\.sch/);
  });

  test("are the same with Windows line ends and comments anywhere", () => {
    const text = sampleDeck();
    const noisy = text.replace(/\n/g, (_, at) => (text.slice(at - 5, at) === "TITLE" ? "\r\n" : " -- it's / GRID\r\n"));
    expect(keywords(noisy)).toBe(keywords(text));
  });

  test("with any line lost or cut give a deck or an InputError", () => {
    const lines = sampleDeck().split("\n");
    const later = fc.integer({ min: lines.indexOf("PROPS"), max: lines.length - 1 });
    fc.assert(
      fc.property(later, fc.nat(12), (line, keep) => {
        try {
          deckOf(lines.with(line, lines[line].slice(0, keep)).join("\n"));
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
        }
      }),
      { seed: 1, numRuns: 40 },
    );
  });
});

test("both families of saturation tables give the same curves", () => {
  const [table] = waterOilTables(
    split("PROPS\nSWFN\n 0.2 0 2\n 0.5 1* 1\n 0.8 0.6 0 /\nSOF2\n 0.2 0\n 0.6 0.3\n 0.8 1 /"),
  );
  const [same] = waterOilTables(split("PROPS\nSWOF\n 0.2 0 1 2\n 0.4 1* 0.3 1*\n 0.5 0.3 0.225 1\n 0.8 0.6 0 0 /"));
  for (const key of ["sw", "krw", "kro", "pc"] as const)
    expect(table[key]).toEqual(same[key].map((value) => expect.closeTo(value, 12)));
  expect(() => waterOilTables(split("PROPS\nSWOF\n 0.2 0.5 1 0\n 0.8 0.4 0 0 /"))).toThrow(/line 2.*Sw = 0.8/);
});

describe("a schedule", () => {
  test("counts days from START, and hours in LAB", () => {
    const schedule = "TSTEP\n 2*0.5 /\nDATES\n 1 MAR 2020 /\n 1 'JLY' 2020 12:00:00 /\n/";
    expect(periodsOf(schedule).flatMap(({ steps }) => steps)).toEqual([0.5, 0.5, 59, 122.5]);
    expect(periodsOf(schedule, "LAB").flatMap(({ steps }) => steps)).toEqual([0.5, 0.5, 60 * 24 - 1, 122.5 * 24]);
  });

  test("follows wildcards, lists, targets and history", () => {
    const [first, second] =
      periodsOf(`${WELLS}${CONTROLS}WLIST\n '*SOME' NEW P1 P3 /\n/\nWELTARG\n '*SOME' LRAT 50 /\n/\nTSTEP\n 1 /
      WCONHIST\n 'P?' OPEN LRAT 30 12 /\n/\nWELOPEN\n P2 SHUT /\n I1 SHUT 0 0 0 /\n/\nTSTEP\n 1 /`);
    expect(first.wells.map(({ control }) => control?.rates.LRAT)).toEqual([undefined, undefined, 50, undefined, 50]);
    expect(second.wells[2].control).toMatchObject({ rates: { LRAT: 42 }, pressure: 1.01325 });
    expect(second.wells.map(({ status }) => status)).toEqual(["SHUT", "OPEN", "OPEN", "SHUT", "OPEN"]);
  });

  test.each([
    ["COMPDAT\n P9 1 1 1 1 /\n/", /COMPDAT names the well "P9"/],
    ["COMPDAT\n P1 13 1 1 1 /\n/", /item 2 of COMPDAT is 13/],
    ["COMPDAT\n P1 1 1 1 1 OPEN 2* 0.2 1* -9 /\n/", /no connection factor above 0 in cell \(1, 1, 1\)/],
    ["WCONPROD\n P1 OPEN OIL 5 /\n/", /control mode "OIL"/],
    ["DATES\n 30 FEB 2020 /\n/", /no such date/],
    ["DATES\n 1 JAN 2019 /\n/", /does not move forward/],
  ])("refuses %j with its line", (text, message) => {
    expect(() => periodsOf(WELLS + text)).toThrow(new RegExp(`FINE.DATA, line \\d+: .*${message.source}`));
  });

  test.skipIf(!hasFlow).each(["METRIC", "FIELD", "LAB"])("has OPM Flow's connection factors in %s", async (system) => {
    const text = sampleDeck({
      system,
      grid: `${cellArray("NTG", CELLS, (i, _, k) => 0.5 + 0.02 * i + 0.05 * k)}MULTIPLY\n PERMY 3 /\n/`,
      summary: "CTFAC\n 'P1' /\n 'P2' /\n 'P3' /\n/",
      schedule: `${WELLS}COMPDAT
        P1 1 1 1 1 OPEN 2* 0.3 1* 2 /\n P1 2 1 2 2 OPEN 2* 0.2 3* X /\n P1 2 2 2 2 OPEN 2* 0.2 3* Y /\n P2 2* 1 1 OPEN 2* 0.2 500 /
        P2 2* 2 2 OPEN 1* 7.5 /\n P2 2* 3 3 OPEN 2* 0.2 4* 9 /\n/
        WPIMULT\n P3 3 /\n P3 2 /\n P1 0.5 2* 2 /\n P2 4 3* 4 4 /\n/\nCOMPDAT\n P3 2* 1 1 OPEN 2* 0.4 /\n/\n${CONTROLS.replace(/120/, "0.1")}TSTEP\n 0.01 /`,
    });
    const { summary } = await opm(text);
    const producers = deckOf(text).schedule.periods[0].wells.slice(2);
    const ratios = producers.flatMap(({ name, completions }) =>
      completions.map(({ cell, factor }) => factor / summary[`CTFAC:${name}:${cell + 1}`][0]),
    );
    expect(ratios).toEqual(Array.from({ length: 14 }, () => expect.closeTo(1, 4)));
  });
});
