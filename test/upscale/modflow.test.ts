import { join } from "node:path";
import { expect, test } from "vitest";
import { ComputationError } from "../../src/model/errors.ts";
import { runModflow, upscaleModflow } from "../../src/node/index.ts";
import { errorsOf } from "../../upscale/modflow/check.ts";
import { beats } from "../../upscale/modflow/trials.ts";
import { errorWarnings } from "../../upscale/modflow/warnings.ts";
import { runJson } from "../cli/run.ts";
import { arrays, block, list, save, simulationFiles } from "../io/modflow-files.ts";
import { scratchFolder } from "../io/samples.ts";

const rows = (count, line) => Array.from({ length: count }, (_, n) => line(n + 1));
const net = (budget, name) => budget.terms.filter((t) => t.name === name).reduce((sum, t) => sum + t.in - t.out, 0);

async function coarsened(model, options, files = {}) {
  const [path, output] = [
    save(scratchFolder(), { ...simulationFiles(model), ...files }),
    join(scratchFolder(), "mfsim.nam"),
  ];
  const made = await upscaleModflow(path, output, { threads: 1, ...options });
  return { made, fine: await runModflow(path, { threads: 1 }), coarse: await runModflow(output, { threads: 1 }) };
}

const VALLEY = {
  shape: [1, 16, 16],
  npf: { K: rows(256, (n) => Math.exp(Math.sin(n * n) + Math.sin(n / 40))) },
  chd: list(rows(16, (row) => `1 ${row} 1 12`)),
  riv: list(rows(16, (row) => `1 ${row} 11 11 20 5`)),
  wel: list(["1 4 2 -3", "1 12 15 -5"]),
  rch: block("OPTIONS", "READASARRAYS") + arrays({ RECHARGE: 0.002 }, "PERIOD 1"),
};

test("the fit beats plain means under other stresses, and a fixed block loses no well or recharge", async () => {
  const { made, fine, coarse } = await coarsened(VALLEY, { coarse: [4, 4, 1] });
  expect(made.errors.other.head).toBeLessThan(made.plainErrors.other.head / 2);
  expect(made.errors.other.flow).toBeLessThan(made.plainErrors.other.flow);
  for (const name of ["WEL", "RCH"]) expect(net(coarse.budget, name)).toBeCloseTo(net(fine.budget, name), 10);
  expect(made.check.find(({ flow }) => flow === "RIV out").coarse).toBe(
    coarse.budget.terms.find(({ name }) => name === "RIV").out,
  );
});

test("a simulation is its own upscaling", async () => {
  const { made } = await coarsened(
    { ...VALLEY, hfb: list(["1 3 3 1 3 4 0.01"]) },
    { coarse: [16, 16, 1], method: "geometric" },
  );
  expect(made.checkError).toBeLessThan(1e-8);
});

test("storage keeps its total, and a series its rate in each step", async () => {
  const { fine, coarse } = await coarsened(
    {
      shape: [2, 2, 2],
      dis: { BOTM: [5, 6, 4, 5, 0, -1, 0, 2] },
      npf: { K: 1e7 },
      periods: ["4 3 1.5", "2 2 1"],
      sto: arrays({ ICONVERT: 0, SS: rows(8, (n) => n / 100) }) + block("PERIOD 1", "TRANSIENT"),
      wel: block("OPTIONS", "TS6 FILEIN q.ts") + list(["1 1 1 q"]),
    },
    { coarse: [1, 1, 1], method: "geometric", check: false },
    { "q.ts": block("ATTRIBUTES", "NAME q", "METHOD LINEAR") + block("TIMESERIES", "0 0", "6 -30") },
  );
  expect(coarse.history.map(({ budget }) => budget.out)).toEqual(
    fine.history.map(({ budget }) => expect.closeTo(budget.out, 9)),
  );
  expect(coarse.head[0]).toBeCloseTo(fine.head[0], 4);
});

test("a tight barrier inside a block still seals", async () => {
  const { fine, coarse } = await coarsened(
    {
      shape: [1, 2, 12],
      ghb: list(["1 1 1 20 1e4", "1 1 12 10 1e4"]),
      hfb: list(rows(2, (row) => `1 ${row} 5 1 ${row} 6 1e-5`)),
    },
    { coarse: [3, 1, 1], method: "geometric", check: false },
  );
  expect(coarse.budget.in / fine.budget.in).toBeCloseTo(1, 2);
});

test("dry cells, and AUTO_FLOW_REDUCE in a block of several layers, draw warnings", async () => {
  const model = {
    shape: [2, 1, 4],
    dis: { BOTM: [5, 5, 5, 5, 0, 0, 0, 0] },
    npf: { ICELLTYPE: 1 },
    chd: list(["2 1 1 4"]),
    wel: block("OPTIONS", "AUTO_FLOW_REDUCE 0.5") + list(["2 1 4 -0.1"]),
  };
  const warningsOf = async (coarse) => (await coarsened(model, { coarse, method: "geometric" })).made.warnings.join();
  expect(await warningsOf([2, 1, 1])).toMatch(/WEL has AUTO_FLOW_REDUCE/);
  const layered = await warningsOf([2, 1, 2]);
  expect(layered).toMatch(/MODFLOW may dry other blocks/);
  expect(layered).not.toMatch(/AUTO_FLOW_REDUCE/);
});

test("plain means replace a fit that is worse or does not run, and a dry block counts against them", () => {
  const checked = (worst, dryBlocks = 0) => ({ worst, errors: { own: { dryBlocks } } });
  expect(beats(checked(0.16), checked(3.2))).toBe(true);
  expect(beats(checked(0.16), new ComputationError("It does not settle."))).toBe(true);
  expect(beats(checked(0.16), checked(0.02))).toBe(false);
  expect(beats(checked(0.16, 1), checked(0.5))).toBe(false);
  expect(beats(checked(0.16, 1), checked(3.2))).toBe(true);
});

test("a fine model that is still but for rounding gives errors that can be read", () => {
  const run = (rate, ...heads) => [
    { heads: Float64Array.from(heads), budget: { in: rate, terms: [{ name: "GHB", in: rate, out: 0 }] } },
  ];
  const own = errorsOf(run(1e-9, 10, 10 + 1e-13), run(400, 10, 11.4), 2);
  expect(errorWarnings({ own, other: { ...own, dryBlocks: 2 } }, "m")).toEqual([
    expect.stringContaining("by up to 1.4 m and a flow by 100% of"),
    expect.stringMatching(/other stresses.*up to 2 at once/),
  ]);
});

test("the command writes the simulation, and never over the fine one", async () => {
  const path = save(scratchFolder(), simulationFiles(VALLEY));
  const json = runJson([
    "upscale",
    path,
    "--coarse",
    "4x4x1",
    "-o",
    join(scratchFolder(), "new", "mfsim.nam"),
    "--threads",
    "1",
  ]);
  expect(json).toMatchObject({
    method: "global",
    cells: [4, 4, 1],
    files: expect.arrayContaining(["mfsim.nam", "coarse.riv"]),
  });
  expect(new Set(json.check.map(({ fitted }) => fitted))).toEqual(new Set([true, false]));
  await expect(upscaleModflow(path, path, { coarse: [4, 4, 1] })).rejects.toThrow(/is the fine simulation/);
});
