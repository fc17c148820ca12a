import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parseNpy } from "../../src/io/npy/array.ts";
import { scratchFolder } from "../io/samples.ts";
import { run, runJson } from "./run.ts";

const PLAIN = `model: { cells: [4, 3], cellSize: [2, 1, 5], permeability: 8 }
boundaries:
  xmin: { pressure: 1 }
  xmax: { pressure: 0 }
`;
const ARGS = ["flow", "case.yaml", "--out", "runs/a", "--threads", "1"];

function setUp(text) {
  const folder = scratchFolder();
  const write = (content) => writeFileSync(join(folder, "case.yaml"), content);
  write(text);
  const out = (name = "") => join(folder, "runs/a", name);
  const array = (name) => parseNpy({ name, bytes: readFileSync(out(name)) }, (length) => new Float64Array(length));
  return { folder, write, out, array };
}

test("flow writes the arrays of uniform flow in their shapes, and the fixed JSON keys", () => {
  const { folder, out, array } = setUp(`${PLAIN}halfFaces: true`);
  const json = runJson([...ARGS, "--scheme", "galerkin"], folder);
  expect(json).toMatchObject({ scheme: "galerkin", budget: { in: expect.closeTo(15, 8), out: expect.closeTo(15, 8) } });
  expect(json.maxCellImbalance).toBeLessThan(1e-9);
  expect(Object.keys(json.solves[0])).toEqual(expect.arrayContaining(["iterations", "residual", "solveSeconds"]));
  for (const [name, shape, first] of [
    ["pressure", [1, 3, 4], 7 / 8],
    ["flux-x", [1, 3, 5], 5],
    ["flux-y", [1, 4, 4], 0],
    ["flux-z", [2, 3, 4], 0],
    ["half-flux-x", [1, 6, 5], 2.5],
    ["half-flux-z", [2, 6, 8], 0],
    ["velocity", [3, 1, 3, 4], 1],
  ]) {
    const found = array(`${name}.npy`);
    expect([name, found.shape, found.values[0]]).toEqual([name, shape, expect.closeTo(first, 8)]);
  }
  expect(JSON.parse(readFileSync(out("summary.json"), "utf8"))).toMatchObject({ version: 1, budget: json.budget });
});

test("names stay text in tables, and a second run removes only what the first one wrote", () => {
  const { folder, write, out } = setUp(`${PLAIN.replaceAll("pressure", "head")}units: { conductivity: m/d }
wells: [{ name: '=SUM(1,"a")', cells: [[2, 2]], rate: -3 }]
pathlines: { from: xmin, count: 2 }
transient: { storage: 1e-4, initial: 0, duration: 1, steps: 2 }`);
  expect(run(ARGS, folder).stdout).toMatch(/Budget \(m3\/d\).*Wells.*Pathlines.*imbalance.*Solves/s);
  expect(readFileSync(out("wells.csv"), "utf8")).toContain(`\n"'=SUM(1,""a"")",2,2,1,,-3,`);
  const extras = ["head.npy", "history.csv", "pathlines.csv", "pathlines.vtp", "sources.npy", "wells.csv"];
  const before = readdirSync(out());
  expect(before).toEqual(expect.arrayContaining(extras));
  writeFileSync(out("notes.txt"), "mine");
  write(PLAIN);
  runJson(ARGS, folder);
  expect(readdirSync(out())).toEqual([...before.filter((name) => !extras.includes(name)), "notes.txt"].sort());
});

test("an ill-posed case is refused with its line, and nothing is written", () => {
  const { folder } = setUp(`${PLAIN}wells:\n  - rate: 1\n    at: [99, 1]`);
  const { status, stderr } = run(ARGS, folder);
  expect([status, stderr]).toEqual([2, expect.stringContaining("case.yaml:7: wells.1.at: x = 99 is outside")]);
  expect(existsSync(join(folder, "runs"))).toBe(false);
});

test("the folder is checked before the case is read, and a user's table in it is kept", () => {
  const { folder } = setUp("not a case");
  expect(run(["flow", "case.yaml", "--out", "case.yaml/a"], folder).stderr).toContain("is not a folder");
  writeFileSync(join(folder, "wells.csv"), "x,y,k");
  expect(run(["flow", "case.yaml", "--out", "."], folder).stderr).toContain("wells.csv is not from an earlier run");
});
