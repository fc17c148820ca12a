import { describe, expect, test } from "vitest";
import { initialState } from "../../src/flow/initial-state/initial-state.ts";
import { contentsOf } from "../../src/flow/initial-state/state.ts";
import { FloodReplay, type Misfit } from "../../src/flow/two-phase/adjoint.ts";
import { summaryCurves } from "../../src/flow/two-phase/curves.ts";
import { floodOf } from "../../src/flow/two-phase/deck-flood.ts";
import { deckPoreVolumes } from "../../src/flow/two-phase/deck-rock.ts";
import { runFlood } from "../../src/flow/two-phase/run.ts";
import { simulateWaterflood } from "../../src/index.ts";
import { fluidsOf } from "../../src/io/deck/fluids.ts";
import { withWorkspace } from "../../src/kernels/workspace.ts";
import {
  CELLS,
  CONTROLS,
  cellArray,
  DEAD_OIL,
  deckOf,
  hasFlow,
  LIVE_OIL,
  opm,
  ROWS,
  SWOF,
  sampleDeck,
  WELLS,
} from "./sample.ts";

const simulate = (text: string) => simulateWaterflood(deckOf(text), { threads: 1 });
const largestGap = (a: readonly number[], b: readonly number[]) =>
  Math.max(...a.map((value, n) => Math.abs(value - b[n])));

/** A row or a plane of unit cells with krw = s², kro = (1 - s)², and oil twice as viscous as water. */
function squareLawDeck([nx, ny]: number[], rate: number, steps: string) {
  const rows = Array.from({ length: 201 }, (_, n) => `${n / 200} ${(n / 200) ** 2} ${(1 - n / 200) ** 2} 0`);
  const count = nx * ny;
  return `RUNSPEC\nDIMENS\n ${nx} ${ny} 1 /\nOIL\nWATER\nGRID\n${["DX", "DY", "DZ"].map((key) => `${key}\n ${count}*1 /\n`).join("")}
    TOPS\n ${count}*0 /\nPERMX\n ${count}*1000 /\nPERMY\n ${count}*1000 /\nPERMZ\n ${count}*1000 /\nPORO\n ${count}*0.25 /
    PROPS\nDENSITY\n 800 1000 1 /\nPVCDO\n 100 1 0 2 0 /\nPVTW\n 100 1 0 1 0 /\nSWOF\n${rows.join("\n")} /
    SOLUTION\nPRESSURE\n ${count}*100 /\nSWAT\n ${count}*0 /
    SCHEDULE\nWELSPECS\n I G 1 1 1* WATER /\n P G ${nx} ${ny} 1* OIL /\n/\nCOMPDAT\n '*' 2* 1 1 OPEN 1* 100 /\n/
    WCONINJE\n I WATER OPEN RATE ${rate} /\n/\nWCONPROD\n P OPEN BHP 5* 100 /\n/\nTSTEP\n ${steps} /`;
}

test("a flood along a row has the front and the recovery of Buckley and Leverett", async () => {
  const fraction = (s: number) => (s * s) / (s * s + (1 - s) ** 2 / 2);
  const slope = (s: number) => (s * (1 - s)) / (s * s + (1 - s) ** 2 / 2) ** 2;
  const front = Math.sqrt(1 / 3);
  const volume = 0.25 * 1000;
  const early = await simulate(squareLawDeck([1000, 1], volume / 1000, "500*1"));
  // Upwind differences smear the front over about ten cells.
  expect(Math.abs(early.saturation.findIndex((s) => s < front / 2) - 500 * slope(front))).toBeLessThan(10);
  for (const s of [0.65, 0.75, 0.85]) expect(early.saturation[Math.floor(1000 * 0.5 * slope(s))]).toBeCloseTo(s, 2);

  const { curves } = await simulate(squareLawDeck([1000, 1], volume / 1000, "1000*2"));
  for (const outlet of [0.62, 0.7]) {
    const injected = 1 / slope(outlet);
    const recovered = outlet + (1 - fraction(outlet)) * injected;
    expect(curves.vectors.FOPT[Math.round(injected / 0.002) - 1] / volume / recovered).toBeCloseTo(1, 2);
  }
});

test("a plane too wide for elimination keeps its symmetry and its volumes", async () => {
  const { saturation, curves } = await simulate(squareLawDeck([70, 70], 122.5, "5*1"));
  for (const [i, j] of [
    [5, 30],
    [12, 41],
    [33, 50],
  ])
    expect(saturation[i + 70 * j]).toBeCloseTo(saturation[j + 70 * i], 4);
  const { FOPT, FWPT, FWIT } = Object.fromEntries(
    Object.entries(curves.vectors).map(([key, values]) => [key, values[4]]),
  );
  expect(FWIT).toBeCloseTo(612.5, 2);
  expect(FOPT + FWPT).toBeCloseTo(FWIT, 2);
  expect(0.25 * saturation.reduce((sum, s) => sum + s)).toBeCloseTo(FWIT - FWPT, 1);
});

test("a transition zone stays at rest", async () => {
  const text = (steps: string) =>
    sampleDeck({ solution: "EQUIL\n 2000 200 2045 0 4* 0 /", schedule: `TSTEP\n ${steps} /` });
  const [start, later] = [await simulate(text("1e-9")), await simulate(text("10*365"))];
  expect(Math.max(...start.saturation) - Math.min(...start.saturation)).toBeGreaterThan(0.15);
  expect(largestGap([...start.saturation], [...later.saturation])).toBeLessThan(2e-3);
});

test("the adjoint agrees with differences, under gravity and capillarity and across a fault", () =>
  withWorkspace({ threads: 1 }, async (space) => {
    const schedule = `${WELLS}${CONTROLS}TSTEP\n 2*60 /\nWCONPROD\n P1 OPEN LRAT 3* 60 /\n P3 STOP BHP /\n/\nTSTEP\n 2*90 /`;
    const regions = cellArray("SATNUM", CELLS, (i, j) => 1 + ((i + j) % 2));
    const props = `${DEAD_OIL}${SWOF} 0.1 0 1 0.5\n 0.5 0.1 0.3 0.1\n 1 1 0 0 /\n`;
    const made = floodOf(space, deckOf(sampleDeck({ schedule, regions, props })));
    if (!("flood" in made)) throw new Error(made.beyond.join());
    const { flood } = made;
    const { steps } = await runFlood(space, flood, { stage: "" });
    const misfit: Misfit = {
      evaluate(flows, saturations, derivatives) {
        let value = 0;
        for (const [step, by] of derivatives.entries()) {
          for (const [name, values] of Object.entries({ ...flows[step], saturation: saturations[step] })) {
            for (const [n, own] of values.entries()) {
              const weight = Math.sin(n + 3 * step + name.length) * (name === "saturation" ? 30 : 1);
              value += weight * own;
              by[name as keyof typeof by][n] = weight;
            }
          }
        }
        return value;
      },
    };
    const replay = new FloodReplay(space, flood, steps, 1e-13);
    const links = Float64Array.from([...flood.rock.transmissibility, ...flood.connections.factor]);
    const { gradient } = await replay.evaluate({ links, tables: flood.tables }, misfit);
    const faces = flood.rock.first.length;
    const wave = (n: number) => Math.cos(1.3 * n * n);
    for (const part of ["faces", "connections", "krw", "kro"]) {
      const along = links.map((_, n) => (part === (n < faces ? "faces" : "connections") ? wave(n) : 0));
      const rows = (name: "krw" | "kro", table: number) =>
        flood.tables[table][name].map((value, n) => (part === name ? value * wave(n + table) : 0));
      const valueAt = async (h: number) => {
        const moved = (name: "krw" | "kro", table: number) =>
          rows(name, table).map((change, n) => flood.tables[table][name][n] + h * change);
        const tables = flood.tables.map((table, n) => ({ ...table, krw: moved("krw", n), kro: moved("kro", n) }));
        return (
          await replay.evaluate({ links: links.map((value, n) => value * Math.exp(h * along[n])), tables }, misfit)
        ).value;
      };
      const dot = (a: ArrayLike<number>, b: ArrayLike<number>) =>
        Array.from(a).reduce((sum, value, n) => sum + value * b[n], 0);
      const byRows = gradient.tables.reduce(
        (sum, own, n) => sum + dot(own.krw, rows("krw", n)) + dot(own.kro, rows("kro", n)),
        0,
      );
      const difference = ((await valueAt(1e-6)) - (await valueAt(-1e-6))) / 2e-6;
      expect((dot(gradient.links, along) + byRows) / difference, part).toBeCloseTo(1, 4);
    }
  }));

test("a deck beyond the simulator is refused by name, and limits that it passes over are warnings", async () => {
  await expect(simulate(sampleDeck({ runspec: "GAS\nDISGAS" }))).rejects.toThrow(/it has gas \(GAS\)/);
  const group = `${WELLS}${CONTROLS}WCONPROD\n P1 OPEN GRUP /\n/\nTSTEP\n 1 /`;
  await expect(simulate(sampleDeck({ schedule: group }))).rejects.toThrow(/control by GRUP \(the well P1\)/);
  const { warnings } = await simulate(sampleDeck({ schedule: `${WELLS}${CONTROLS}WECON\n P1 5 /\n/\nTSTEP\n 1 /` }));
  expect(warnings).toEqual([expect.stringMatching(/line \d+: WECON.*economic limits/)]);
});

test("a producer whose limit is above the reservoir's pressure stands idle, with a warning", async () => {
  const schedule = `${WELLS}${CONTROLS}WCONPROD\n P3 OPEN BHP 5* 300 /\n/\nTSTEP\n 10 /`;
  const { curves, warnings } = await simulate(sampleDeck({ schedule }));
  expect(curves.vectors["WOPT:P3"]).toEqual([0]);
  expect(warnings).toEqual([expect.stringMatching(/The well P3 cannot flow/)]);
});

describe.skipIf(!hasFlow)("beside OPM Flow", () => {
  const changing = `${WELLS}WCONINJE\n I1 WATER OPEN RATE 150 1* 215 /\n I2 WATER OPEN BHP 2* 210 /\n/
    WCONPROD\n P1 OPEN ORAT 40 4* 150 /\n P2 OPEN LRAT 3* 90 1* 150 /\n P3 OPEN BHP 5* 185 /\n/\nWEFAC\n P2 0.8 /\n/\nTSTEP\n 12*15 /
    WELOPEN\n P3 SHUT 2* 4 /\n/\nWPIMULT\n I1 2 /\n/\nWCONHIST\n P2 OPEN RESV 30 60 /\n/\nWELTARG\n P1 ORAT 20 /\n/\nTSTEP\n 20*20 /`;
  const secondFamily = `SWFN\n${ROWS.map(({ sw, krw, pc }) => ` ${sw} ${krw} ${pc}\n`).join("")}/
    SOF2\n${ROWS.toReversed()
      .map(({ sw, kro }) => ` ${(1 - sw).toFixed(1)} ${kro}\n`)
      .join("")}/\n`;
  const field = {
    system: "FIELD",
    props: `DENSITY\n 50 64 0.06 /\nPVDO\n 500 1.11 2\n 6000 1.1 2.1 /\nPVTW\n 3000 1.01 3e-6 0.5 0 /\nROCK\n 3000 2e-6 /\n${secondFamily}`,
    solution: "EQUIL\n 2000 3000 2034 0 /",
    schedule: `${WELLS}WCONINJE\n 'I*' WATER OPEN RATE 20 /\n/\nWCONPROD\n 'P*' OPEN BHP 5* 2990 /\n/\nTSTEP\n 6*10 18*30 /`,
  };

  test.each([
    ["steady controls", {}],
    ["changing limits", { schedule: changing }],
    ["FIELD units", field],
  ])("cumulative oil is within 1.5 percent with %s", async (_, parts) => {
    const text = sampleDeck(parts);
    const { summary } = await opm(text);
    const { curves, oilInPlace } = await simulate(text);
    const wanted = summaryCurves(summary).vectors;
    const total = wanted.FOPT.at(-1) as number;
    expect(total / oilInPlace).toBeGreaterThan(0.2);
    expect(largestGap(curves.vectors.FOPT, wanted.FOPT) / total).toBeLessThan(0.015);
    for (const well of ["P1", "P2", "P3"])
      expect(largestGap(curves.vectors[`WOPT:${well}`], wanted[`WOPT:${well}`]) / total).toBeLessThan(0.015);
    expect(oilInPlace / (summary.FOIP[0] + summary.FOPT[0])).toBeCloseTo(1, 3);
  });

  const gas = {
    runspec: "GAS\nDISGAS\nTABDIMS\n/\nEQLDIMS\n/\nENDSCALE\n/",
    summary: "FGIP",
    schedule: `${WELLS}${CONTROLS}TSTEP\n 1e-4 /`,
  };
  test.each([
    ["a gas cap", "", "EQUIL\n 2010 200 2030 0 2010 0 /"],
    ["RSVD and a datum in water", "", "EQUIL\n 2100 210 2028 0.1 2008 0 1 1* 0 /\nRSVD\n 2008 100\n 2040 60 /"],
    [
      "SWATINIT",
      cellArray("SWATINIT", CELLS, (i, j) => 0.25 + 0.02 * i + 0.01 * j),
      "EQUIL\n 2008 200 2030 0 2008 0 2* 0 /",
    ],
    ["scaled end points", "EQUALS\n SWL 0.12 /\n SGU 0.88 /\n/\nPCW\n 576*1.5 /", "EQUIL\n 2010 200 2030 0 2010 0 /"],
  ])("EQUIL gives the fluids in place with %s", async (_, arrays, solution) => {
    const text = sampleDeck({ ...gas, props: LIVE_OIL + SWOF + arrays, solution });
    const { summary } = await opm(text);
    const deck = deckOf(text);
    const fluids = fluidsOf(deck.entries, deck.units);
    const state = initialState(deck.entries, deck, fluids);
    for (const [phase, key] of ["FOIP", "FWIP", "FGIP"].entries()) {
      const held = deckPoreVolumes(deck).reduce(
        (sum, volume, cell) => sum + volume * (state ? contentsOf(fluids[0], state, cell)[phase] : 0),
        0,
      );
      expect(held / summary[key][0], key).toBeCloseTo(1, 3);
    }
  });
});
