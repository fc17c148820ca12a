import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ComputationError } from "../../src/model/errors.ts";
import { runModflow } from "../../src/node/index.ts";
import { arrays, block, list, save, simulationFiles } from "../io/modflow-files.ts";
import { scratchFolder } from "../io/samples.ts";

/** `files` are added to the simulation's, or replace them. */
function run({ newton = false, files = {}, ...model }, options = {}) {
  const own = simulationFiles(model);
  if (newton) own["m.nam"] = block("OPTIONS", "NEWTON") + own["m.nam"];
  return runModflow(save(scratchFolder(), { ...own, ...files }), { threads: 1, ...options });
}
const net = (budget, name) => budget.terms.filter((t) => t.name === name).reduce((sum, t) => sum + t.in - t.out, 0);
const near = (actual, expected, digits = 6) =>
  expect([...actual]).toEqual(expected.map((value) => (Number.isNaN(value) ? value : expect.closeTo(value, digits))));
const HELD = list(["1 1 1 8"]);

// The conductance between two full default cells is 10, and their area is 50.
test("NEWTON conducts by the saturation upstream", async () => {
  const { head } = await run({ newton: true, npf: { ICELLTYPE: 1 }, chd: list(["1 1 1 2"]), wel: list(["1 1 2 15"]) });
  near(head, [2, 5], 4);
});

test("under NEWTON a film of recharge runs down a slope that starts dry", async () => {
  const BOTM = Array.from({ length: 900 }, (_, cell) => 2 * (cell % 30));
  const { head } = await run({
    newton: true,
    shape: [1, 30, 30],
    dis: { TOP: BOTM.map((bottom) => bottom + 10), BOTM },
    npf: { ICELLTYPE: 1 },
    start: -5,
    chd: list(Array.from({ length: 30 }, (_, row) => `1 ${row + 1} 1 1`)),
    rch: block("OPTIONS", "READASARRAYS") + arrays({ RECHARGE: 1e-4 }, "PERIOD 1"),
  });
  // Each face carries the recharge of the columns above it: (h - bottom)(h - h below) = rate.
  const exact = [1];
  for (let column = 1; column < 30; column++) {
    const [bottom, below] = [2 * column, exact[column - 1]];
    exact.push((bottom + below + Math.sqrt((bottom - below) ** 2 + 4 * 0.005 * (30 - column))) / 2);
  }
  near(head.subarray(450, 480), exact, 4);
});

test("AUTO_FLOW_REDUCE halves a rate halfway down its interval", async () => {
  const wel = block("OPTIONS", "AUTO_FLOW_REDUCE 0.4") + list(["1 1 1 -12"]);
  const { head, budget } = await run({
    newton: true,
    shape: [1, 1, 1],
    npf: { ICELLTYPE: 1 },
    ghb: list(["1 1 1 8 1"]),
    wel,
  });
  near([head[0], net(budget, "WEL")], [2, -6]);
});

test.each([
  [1, 12],
  [3, Number.NaN],
])("with a WETDRY of %d, a dry cell over a head of 12 ends at %d", async (WETDRY, upper) => {
  const { head } = await run({
    shape: [2, 1, 1],
    dis: { TOP: 20, BOTM: [10, 0] },
    npf: { ICELLTYPE: [1, 0], WETDRY },
    options: ["REWET WETFCT 1 IWETIT 1 IHDWET 0"],
    start: 5,
    ghb: list(["2 1 1 12 5"]),
  });
  near(head, [upper, 12]);
});

test("XT3D gives the exact flux of a uniform gradient in a tensor that all three angles turn", async () => {
  const cells = Array.from({ length: 64 }, (_, n) => [n % 4, (n >> 2) % 4, n >> 4]);
  const headAt = ([i]) => 50 - 10 * i;
  const rim = cells.filter((cell) => cell.some((index) => index % 3 === 0));
  const { head, faces } = await run({
    shape: [4, 4, 4],
    dis: { TOP: 8, BOTM: cells.map(([, , k]) => 6 - 2 * k) },
    npf: { K: 9, K22: 1, K33: 1, ANGLE1: 30, ANGLE2: 20, ANGLE3: 50 },
    options: ["XT3D"],
    chd: list(rim.map((cell) => `${cell[2] + 1} ${cell[1] + 1} ${cell[0] + 1} ${headAt(cell)}`)),
  });
  near(head, cells.map(headAt));
  // K = 1 + 8 a a', with a along the first axis. The faces lead east, south and down.
  const [yaw, pitch] = [Math.PI / 6, Math.PI / 9];
  const [x, y, z] = [Math.cos(yaw) * Math.cos(pitch), Math.sin(yaw) * Math.cos(pitch), Math.sin(pitch)];
  near(
    faces.flux.filter((_, face) => faces.first[face] === 21),
    [10 * (1 + 8 * x * x), -20 * 8 * x * y, -50 * 8 * x * z],
  );
});

test("DISV and DISU conduct by their edges and distances", async () => {
  const cellData = arrays({ TOP: 10, BOTM: 0 });
  const polygons =
    block("DIMENSIONS", "NLAY 1", "NCPL 2", "NVERT 5") +
    cellData +
    block("VERTICES", "1 0 0", "2 0 5", "3 10 5", "4 10 0", "5 19 2") +
    block("CELL2D", "1 5 2.5 4 1 2 3 4", "2 13 2.5 4 4 3 5 4");
  const vertex = await run({ chd: list(["1 1 8"]), rch: list(["1 2 0.1"]), files: { "m.dis": polygons } });
  near(vertex.head, [8, 8 + (0.1 * 22.5) / ((2 * 10 * 5) / 8)]);
  const listed =
    block("DIMENSIONS", "NODES 2", "NJA 4") +
    arrays({ TOP: [10, 14], BOT: [0, 6], AREA: 50 }) +
    arrays({ IAC: 2, JA: [1, 2, 2, 1], IHC: 2, CL12: [0, 5, 0, 3], HWVA: 5 }, "CONNECTIONDATA");
  const staggered = await run({ chd: list(["1 8"]), wel: list(["2 1"]), files: { "m.dis": listed } });
  near(staggered.head, [8, 8 + 1 / ((2 * 4 * 5) / 8)]);
});

test.each([
  [[], "5 0.1 2", -5],
  [[], "20 0.1 2", 0],
  [[], "10 0.8 4", -10],
  [["NSEG 2"], "10 0.8 4 0.5 0.4", -16 / 1.8],
])("EVT with %j and %s takes %d", async (dimensions, values, rate) => {
  const { budget } = await run({ chd: HELD, evt: block("DIMENSIONS", ...dimensions) + list([`1 1 2 ${values}`]) });
  near([net(budget, "EVT")], [rate]);
});

test.each([
  ["STEPWISE", [-2, -4]],
  ["LINEAR", [-10 / 3, -17 / 3]],
  ["LINEAREND", [-14 / 3, -6]],
])("a %s time series gives its mean or its end over each step", async (method, rates) => {
  const series =
    block("ATTRIBUTES", "NAME q", `METHOD ${method}`, "SFAC -2") + block("TIMESERIES", "0 1", "1 3e30", "3 3", "4 3");
  const model = { chd: HELD, wel: block("OPTIONS", "TS6 FILEIN q.ts") + list(["1 1 2 Q"]), files: { "q.ts": series } };
  const { history } = await run({ ...model, periods: ["4 2 1"] });
  near(
    history.map(({ budget }) => net(budget, "WEL")),
    rates,
  );
  if (method !== "STEPWISE")
    await expect(run({ ...model, periods: ["5 1 1"] })).rejects.toThrow(/Q runs from time 0 to 4/);
});

test("recharge follows a time-array series, times its multiplier", async () => {
  const series = `${block("ATTRIBUTES", "NAME r", "METHOD LINEAR")}${block("TIME 0", "CONSTANT 0")}${block("TIME 2", "INTERNAL", "1 0.4")}`;
  const options = block("OPTIONS", "READASARRAYS", "TAS6 FILEIN r.tas", "AUXILIARY share", "AUXMULTNAME share");
  const rch = options + block("PERIOD 1", "RECHARGE TIMEARRAYSERIES r", "share", "CONSTANT 0.5");
  near([net((await run({ chd: HELD, rch, files: { "r.tas": series } })).budget, "RCH")], [0.1 * 0.5 * 50]);
});

test.each([
  [["1 RATE 0"], 5, 0],
  [["1 RATE -20"], 3, -20],
  [["1 RATE -20", "1 HEAD_LIMIT 4"], 4, -10],
  [["1 STATUS CONSTANT", "1 WELL_HEAD 7"], 7, 20],
  [["1 RATE -20", "1 RATE_SCALING 3 2"], 4, -10],
  [["1 FLOWING_WELL 3 10 0.1"], 4, -10],
])("a well that joins two aquifers, with %j, stands at %d", async (settings, level, rate) => {
  const { budget, heads } = await run({
    shape: [3, 1, 1],
    dis: { TOP: 0, BOTM: [-10, -20, -30], IDOMAIN: [1, 0, 1] },
    ghb: list(["1 1 1 8 10", "3 1 1 2 10"]),
    maw:
      block("OPTIONS", "FLOWING_WELLS") +
      block("DIMENSIONS", "NMAWWELLS 1") +
      block("PACKAGEDATA", "1 0.1 -30 10 SPECIFIED 2") +
      block("CONNECTIONDATA", "1 1 1 1 1 0 0 10 0", "1 2 3 1 1 0 0 10 0") +
      list(settings),
  });
  near([heads["MAW 1"], net(budget, "MAW")], [level, rate]);
});

test("budgets by zone and by BOUNDNAME, and observations, follow the rates", async () => {
  const observed = block("CONTINUOUS FILEOUT h.csv", "h2 HEAD 1 1 2", "q FLOW-JA-FACE 1 1 2 1 1 1", "far HEAD 1 1 9");
  const wel = block("OPTIONS", "BOUNDNAMES") + list(["1 1 2 -1 town", "1 1 3 -2 farm", "1 1 3 -4 Town"]);
  const { zones, boundaries, heads, observations, warnings } = await run(
    { shape: [1, 1, 3], chd: HELD, wel, obs: observed },
    { zones: [1, 1, 2] },
  );
  near([net(zones[1], "2"), net(zones[1], "CHD"), net(zones[2], "WEL"), zones[2].in], [-6, 7, -6, 6]);
  near([net(boundaries.WEL, "TOWN"), net(boundaries.WEL, "FARM"), heads.H2, observations.Q], [-5, -2, 7.3, 7]);
  expect(warnings.join()).toMatch(/An observation is left out.*line 4/);
});

test("a step that has no solution is an error that keeps the steps before it", async () => {
  const out = scratchFolder();
  const failure = await run(
    { periods: ["1 2 1", "1 1 1"], chd: list(["1 1 1 8"], []), wel: list(["1 1 2 -5"]) },
    { out },
  ).catch((error) => error);
  expect(failure).toBeInstanceOf(ComputationError);
  expect(failure.message).toMatch(/period 2, step 1: the region of layer 1, row 1, column 1 .* up to time 1 are in/);
  near(failure.result.head, [8, 7.5]);
  expect(readFileSync(join(out, "flow.hds")).readDoubleLE(60)).toBeCloseTo(7.5, 8);
});
