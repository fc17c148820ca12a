import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parseNpy } from "../../src/io/npy/array.ts";
import { ComputationError } from "../../src/model/errors.ts";
import { runModflow, writeFlowOutput } from "../../src/node/index.ts";
import { runJson } from "../cli/run.ts";
import { dataPath, hasData } from "../data.ts";
import { arrays, block, list, save, simulationFiles } from "../io/modflow-files.ts";
import { scratchFolder } from "../io/samples.ts";
import { imbalanceInFiles } from "./balance.ts";

const run = (model) => runModflow(save(scratchFolder(), simulationFiles(model)), { threads: 1 });
const net = (budget, name) => budget.terms.filter((t) => t.name === name).reduce((sum, t) => sum + t.in - t.out, 0);
const near = (actual, expected, digits = 7) =>
  expect([...actual]).toEqual(expected.map((value) => (Number.isNaN(value) ? value : expect.closeTo(value, digits))));
const ENDS = list(["1 1 1 8", "1 1 3 4"]);
const storage = (values, ...options) =>
  block("OPTIONS", ...options) + arrays({ ICONVERT: 0, ...values }) + block("PERIOD 1", "TRANSIENT");

// The conductance between two default cells is 2 x 10 x 5 / 10 = 10.
test.each([
  ["ghb", "20 10", 14, 60],
  ["drn", "4 10", 6, -20],
  ["drn", "9 10", 8, 0],
  ["riv", "12 10 9", 10, 20],
  ["riv", "21 1 20", 8.1, 1],
  ["wel", "-5", 7.5, -5],
  ["rch", "0.1", 8.5, 5],
])("%s %s beside a constant head of 8 gives a head of %d", async (type, values, head, rate) => {
  const result = await run({ chd: list(["1 1 1 8"]), [type]: list([`1 1 2 ${values}`]) });
  near([result.head[1], net(result.budget, type.toUpperCase()), net(result.budget, "CHD")], [head, rate, -rate]);
});

test("a drain far above the starting heads still takes the recharge, and a sealed well is an error", async () => {
  const { head } = await run({ rch: list(["1 1 1 0.1"]), drn: list(["1 1 2 500 1000"]) });
  near(head, [500.505, 500.005]);
  await expect(run({ wel: list(["1 1 1 -1"]) })).rejects.toThrow(ComputationError);
  const balanced = await run({ wel: list(["1 1 1 -10", "1 1 2 10"]) });
  near(balanced.head, [9.5, 10.5]);
  expect(balanced.warnings.join()).toMatch(/Nothing fixes the head/);
});

test.each([
  [0.1, 1 / (0.2 + 1 / 5)],
  [-0.25, 1 / (0.1 + 0.4)],
  [0, 0],
])("a barrier of characteristic %d acts in series along rows and along columns", async (value, conductance) => {
  const row = await run({ shape: [1, 1, 3], chd: ENDS, hfb: list([`1 1 2 1 1 1 ${value}`]) });
  const column = await run({
    shape: [1, 3, 1],
    dis: { DELR: 5, DELC: 10 },
    npf: { K: 4, K22: 0.5 },
    options: ["K22OVERK"],
    chd: list(["1 1 1 8", "1 3 1 4"]),
    hfb: list([`1 1 1 1 2 1 ${value}`]),
  });
  near([row.budget.in, column.budget.in], [4 * conductance, 4 * conductance]);
});

test.each([
  ["", 5 / (5 / 20 + 15 / 40)],
  ["LOGARITHMIC", ((20 / Math.log(2)) * 5) / 20],
  ["AMT-LMK", ((6 / Math.log(4)) * 7.5 * 5) / 20],
  ["AMT-HMK", (7.5 * 5) / (5 / 2 + 15 / 8)],
])("the averaging '%s' gives its conductance between unlike cells", async (name, conductance) => {
  const { head } = await run({
    dis: { DELR: [10, 30], BOTM: [0, 5] },
    npf: { K: [2, 8] },
    options: name ? [`ALTERNATIVE_CELL_AVERAGING ${name}`] : [],
    chd: list(["1 1 1 8"]),
    wel: list(["1 1 2 1"]),
  });
  near(head, [8, 8 + 1 / conductance]);
});

test("unconfined flow under recharge follows Dupuit's parabola, and THICKSTRT freezes the thickness", async () => {
  const model = { shape: [1, 1, 11], npf: { ICELLTYPE: -1 }, chd: list(["1 1 1 3", "1 1 11 2"]), start: 4 };
  const rch = block("OPTIONS", "READASARRAYS") + arrays({ RECHARGE: 0.02 }, "PERIOD 1");
  const x = Array.from({ length: 11 }, (_, i) => 10 * i);
  const free = await run({ ...model, rch, options: ["ALTERNATIVE_CELL_AVERAGING AMT-HMK"] });
  near(
    free.head,
    x.map((at) => Math.sqrt(9 - 0.05 * at + 0.01 * at * (100 - at))),
  );
  const frozen = await run({ ...model, rch, options: ["THICKSTRT"] });
  near(
    frozen.head,
    x.map((at) => 3 - 0.01 * at + (0.02 / 16) * at * (100 - at)),
  );
});

test.each([
  [[], 5 / 50 + 5 / 50, 8],
  [["VARIABLECV"], 3 / 50 + 5 / 50, 8],
  [["PERCHED"], 5 / 50 + 5 / 50, 10],
])("vertical flow into a dewatered cell follows the options %j", async (options, resistance, level) => {
  const { head } = await run({
    shape: [2, 1, 1],
    dis: { TOP: 20, BOTM: [10, 0] },
    npf: { ICELLTYPE: 1, K33: 1 },
    options,
    start: 18,
    chd: list(["2 1 1 8"]),
    wel: list([`1 1 1 ${(16 - level) / resistance}`]),
  });
  near(head, [16, 8], 6);
});

test("with DEWATERED, only the saturated part of the upper cell resists flow into a drained one", async () => {
  const { head } = await run({
    shape: [2, 1, 1],
    dis: { TOP: 20, BOTM: [10, 0] },
    npf: { ICELLTYPE: 1, K33: 1 },
    options: ["VARIABLECV DEWATERED"],
    start: 9,
    chd: list(["1 1 1 16"]),
    ghb: list([`2 1 1 0 ${1 / (3 / 50)}`]),
  });
  near(head, [16, 8]);
});

test("vertical flow passes IDOMAIN -1, and recharge passes a dry cell whose well stops", async () => {
  const column = { shape: [3, 1, 1], dis: { TOP: 30, BOTM: [20, 10, 0], IDOMAIN: [1, -1, 1] }, start: 25 };
  const stresses = { rch: list(["1 1 1 0.1"]), ghb: list(["3 1 1 5 5"]) };
  near((await run({ ...column, ...stresses })).head, [6.5, Number.NaN, 6]);
  const dry = await run({ ...column, ...stresses, npf: { ICELLTYPE: 1 }, wel: list(["1 1 1 -1"]) });
  near(dry.head, [Number.NaN, Number.NaN, 6]);
  expect(dry.dryCells).toBe(1);
  expect(dry.warnings.join()).toMatch(/WEL stops.*went dry.*MODFLOW may dry others/);
});

test("drawdown around a well follows Theis", async () => {
  const widths = Array.from({ length: 41 }, (_, i) => 4 * 1.3 ** Math.max(0, Math.abs(i - 20) - 6));
  const { head, budget } = await run({
    shape: [1, 41, 41],
    dis: { DELR: widths, DELC: widths },
    periods: ["0.5 40 1.1"],
    sto: storage({ SS: 1e-3 }, "STORAGECOEFFICIENT"),
    wel: list(["1 21 21 -100"]),
  });
  const u = (20 ** 2 * 1e-3) / (4 * 20 * 0.5);
  const theis = (100 / (4 * Math.PI * 20)) * (-0.5772156649 - Math.log(u) + u);
  expect(Math.abs((10 - head[20 * 41 + 25]) / theis - 1)).toBeLessThan(0.01);
  expect(net(budget, "STO-SS")).toBeCloseTo(100, 6);
});

// The cell holds 5 per metre above its top and 10 per metre of yield; between heads of 10 and 6, 16 more by compression.
test.each([
  [0.01, [], 10 + 40 + 16],
  [0.01, ["SS_CONFINED_ONLY"], 10 + 40],
  [0, [], 40],
])("a cell pumped from 12 to 6 through its top releases its storage (SS %d %j)", async (SS, options, volume) => {
  const { head } = await run({
    shape: [1, 1, 1],
    npf: { ICELLTYPE: 1 },
    start: 12,
    periods: ["2 3 1.5"],
    sto: storage({ ICONVERT: 1, SS, SY: 0.2 }, ...options),
    wel: list([`1 1 1 ${-volume / 2}`]),
  });
  near(head, [6]);
});

test("a list holds until the next block, an empty block ends it, and AUXMULTNAME scales it", async () => {
  const options = block("OPTIONS", "AUXILIARY a Share", "AUXMULTNAME share", "BOUNDNAMES");
  const { history, head } = await run({
    periods: ["1 1 1", "2 1 1", "3 1 1", "1 1 1"],
    chd: list(["1 1 1 8"], undefined, undefined, ["1 1 2 3"]),
    wel: options + list(undefined, ["1 1 2 -4 7 0.5 'my well'"], undefined, []),
  });
  near(
    history.map(({ budget }) => net(budget, "WEL")),
    [0, -2, -2, 0],
  );
  near([...history.map(({ time }) => time), ...head], [1, 3, 6, 7, 3, 3]);
});

test("layers in series across eleven decades carry the exact rate", async () => {
  const K = Array.from({ length: 30 }, (_, i) => 10 ** (3 - ((i * 7) % 12)));
  const { head } = await run({ shape: [1, 1, 30], npf: { K }, chd: list(["1 1 1 8", "1 1 30 4"]) });
  const resistance = (cells) => K.slice(0, cells).reduce((sum, k, i) => sum + 1 / k + 1 / K[i + 1], 0);
  near(
    head,
    K.map((_, i) => 8 - (4 * resistance(i)) / resistance(29)),
  );
});

const listed = ({ first, second, flux }) => Array.from(first, (cell, face) => [cell, second[face], flux[face]]);
const nearFaces = (result, expected) =>
  expect(listed(result.faces)).toEqual(expected.map(([n, m, rate]) => [n, m, expect.closeTo(rate, 6)]));

test("faces join active cells alone, and carry a well's water along rows and columns", async () => {
  const result = await run({
    shape: [1, 2, 3],
    dis: { IDOMAIN: [1, 1, 1, 1, 0, 1] },
    chd: list(["1 2 1 8"]),
    wel: list(["1 2 3 3", "1 1 2 -1"]),
  });
  nearFaces(result, [
    [0, 1, -2],
    [0, 3, 2],
    [1, 2, -3],
    [2, 5, -3],
  ]);
});

test("every cell balances from the files, with storage, constant heads and a cell that flow passes", async () => {
  const result = await run({
    shape: [3, 2, 2],
    dis: {
      TOP: 30,
      BOTM: [20, 10, 0].flatMap((depth) => Array(4).fill(depth)),
      IDOMAIN: Array(12).fill(1).with(5, -1),
    },
    sto: storage({ SS: 1e-3 }),
    chd: list(["1 1 1 8"]),
    wel: list(["3 1 2 -3"]),
    rch: list(["1 2 2 0.1"]),
  });
  const out = scratchFolder();
  await writeFlowOutput(out, result);
  near([result.sources[0]], [net(result.budget, "CHD")]);
  expect(imbalanceInFiles(out)).toBeLessThan(1e-9 * result.budget.in);
});

test("a vertical face passes IDOMAIN -1, carries perched water, and carries none beside a dry cell", async () => {
  const column = { shape: [3, 1, 1], dis: { TOP: 30, BOTM: [20, 10, 0], IDOMAIN: [1, -1, 1] }, start: 25 };
  const stresses = { rch: list(["1 1 1 0.1"]), ghb: list(["3 1 1 5 5"]) };
  nearFaces(await run({ ...column, ...stresses }), [[0, 2, 5]]);
  const convertible = { ...column, ...stresses, npf: { ICELLTYPE: 1 } };
  nearFaces(await run(convertible), [[0, 2, 0]]);
  const perched = await run({ ...convertible, options: ["PERCHED"] });
  nearFaces(perched, [[0, 2, 5]]);
  near(perched.head, [20.5, Number.NaN, 6]);
});

test("water that falls from a constant head fills a sealed cell beneath it", async () => {
  const { head } = await run({
    shape: [2, 1, 1],
    dis: { TOP: 20, BOTM: [10, 0] },
    npf: { ICELLTYPE: 1 },
    options: ["PERCHED"],
    start: 5,
    chd: list(["1 1 1 15"]),
  });
  near(head, [15, 15]);
});

describe.skipIf(!hasData)("published results", () => {
  const doubles = (bytes, at, count) => Array.from({ length: count }, (_, n) => bytes.readDoubleLE(at + 8 * n));
  const heads = (path, count) =>
    doubles(readFileSync(dataPath(path)), 52, count).map((head) => (head === 1e30 ? Number.NaN : head));

  /** The rates in and out of each list in a budget file. */
  function listRates(bytes) {
    const rates = {};
    for (let at = 0; at < bytes.length; ) {
      const name = bytes.toString("latin1", at + 8, at + 24).trim();
      const size = Math.abs(bytes.readInt32LE(at + 24) * bytes.readInt32LE(at + 28) * bytes.readInt32LE(at + 32));
      const isList = bytes.readInt32LE(at + 36) === 6;
      at += isList ? 128 : 64 + 8 * size;
      if (!isList) continue;
      const columns = bytes.readInt32LE(at);
      const count = bytes.readInt32LE(at + 16 * columns - 12);
      at += 16 * columns - 8;
      rates[name] = { in: 0, out: 0 };
      for (let n = 0; n < count; n++, at += 8 + 8 * columns) {
        const rate = bytes.readDoubleLE(at + 8);
        rates[name][rate > 0 ? "in" : "out"] += Math.abs(rate);
      }
    }
    return rates;
  }

  test("tharmonic's heads are matched within 1 mm", async () => {
    const { head } = await runModflow(dataPath("mf6-tharmonic/mfsim.nam"), { threads: 1 });
    near(head, heads("mf6-tharmonic/flow15_flow_unch.hds", 10), 3);
  });

  test("Freyberg's face rates match MODFLOW's within 0.01% of the largest", async () => {
    const { faces, head } = await runModflow(dataPath("mf6-freyberg/mfsim.nam"), { threads: 1 });
    const bytes = readFileSync(dataPath("mf6-freyberg/freyberg.cbc"));
    const at = bytes.indexOf("    FLOW-JA-FACE") - 8;
    const published = doubles(bytes, at + 64, bytes.readInt32LE(at + 24));
    // For each active cell, the file has one entry for itself and then the rate into it from each neighbour in order.
    const ours = [...head.keys()].flatMap((cell) => {
      if (Number.isNaN(head[cell])) return [];
      const inflows = listed(faces).flatMap(([n, m, rate]) => (n === cell ? -rate : m === cell ? rate : []));
      return [undefined, ...inflows];
    });
    expect(ours.length).toBe(published.length);
    const errors = ours.map((rate, n) => (rate === undefined ? 0 : Math.abs(rate - published[n])));
    expect(Math.max(...errors)).toBeLessThan(1e-4 * Math.max(...published));
  });

  test("the command matches Freyberg's heads within 1 mm and its budget within 0.1%", () => {
    const out = scratchFolder();
    const json = runJson(["flow", dataPath("mf6-freyberg/mfsim.nam"), "--out", out, "--threads", "1"]);
    const head = parseNpy({ name: "", bytes: readFileSync(join(out, "head.npy")) }, (n) => new Float64Array(n));
    expect(json).not.toHaveProperty("faces");
    expect(imbalanceInFiles(out)).toBeLessThan(1e-9 * json.budget.in);
    expect(head.shape).toEqual([1, 40, 20]);
    near(head.values, heads("mf6-freyberg/freyberg.hds", 800), 3);
    const published = listRates(readFileSync(dataPath("mf6-freyberg/freyberg.cbc")));
    const agrees = (ours, theirs) => expect(Math.abs(ours - theirs)).toBeLessThanOrEqual(1e-3 * Math.abs(theirs));
    for (const way of ["in", "out"]) {
      for (const name of ["RIV", "WEL", "RCH"])
        agrees(json.budget.terms.find((term) => term.name === name)[way], published[name][way]);
      agrees(
        json.budget[way],
        ["CHD", "RIV", "WEL", "RCH"].reduce((sum, name) => sum + published[name][way], 0),
      );
    }
    // The budget file also counts flow between constant heads, which cancels only in the net rate.
    agrees(net(json.budget, "CHD"), published.CHD.in - published.CHD.out);
    expect(json.maxCellImbalance).toBeLessThan(1e-9 * json.budget.in);
    expect(json.budget.out).toBeCloseTo(json.budget.in, 9);
    expect(Object.keys(json.solves[0])).toEqual(
      expect.arrayContaining(["iterations", "residual", "setupSeconds", "solveSeconds"]),
    );
  });
});
