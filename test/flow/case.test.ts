import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { solveFlow } from "../../src/index.ts";
import { readCase } from "../../src/node/index.ts";
import { scratchFolder } from "../io/samples.ts";

function read(content, others = {}) {
  const folder = scratchFolder();
  mkdirSync(join(folder, "rock"));
  for (const [name, text] of Object.entries({ "c.yaml": content, ...others })) writeFileSync(join(folder, name), text);
  return readCase(join(folder, "c.yaml"));
}

async function solveExample(name) {
  const { model, problem } = await readCase(
    fileURLToPath(new URL(`../../datasets/cases/${name}.yaml`, import.meta.url)),
  );
  return solveFlow(model, problem, { threads: 1 });
}

const MODEL = "model: { cells: [2, 2], permeability: 1 }\n";

test("a model of formulas is sampled at the centres of its active cells", async () => {
  const { model } = await read(`model:
  cells: [3, 2 - 1]
  cellSize: [[2, 4, 2 * 3], 1]
  active: x > 1
  permeability: { xx: 12 / (x - 1), xy: y }
  porosity: x / 1.e1`);
  expect([model.active, model.permeability.yy, model.permeability.xy, model.porosity].map((a) => [...a])).toEqual([
    [0, 1, 1],
    [0, 4, 1.5],
    [0, 0.5, 0.5],
    [0, 0.4, 0.9],
  ]);
});

test("files are found beside the case, and z is depth in a GRDECL file", async () => {
  const { model, warnings } = await read("model: { files: rock/k.grdecl, porosity: rock/phi.txt, window: [[2, 3]] }", {
    "rock/k.grdecl": "DIMENS\n3 1 1 /\nPERMX\n1 2 3 /\n",
    "rock/phi.txt": "0.1 0.2 0.3",
  });
  expect([[...model.permeability.xx], [...model.porosity], model.grid.zDown]).toEqual([[2, 3], [0.2, 0.3], true]);
  expect(warnings).toContainEqual(expect.stringContaining("Set it with model.cellSize"));
});

test("a case in a code page is read with a warning", async () => {
  const { problem, warnings } = await read(Buffer.from(`${MODEL}zones: { Süd: {} }`, "latin1"));
  expect([problem.zones, warnings[0]]).toEqual([{ Süd: {} }, expect.stringContaining("read as Windows-1252")]);
});

test("any number may be a formula, any name a number, and a range may be open", async () => {
  const { problem } = await read(`${MODEL}wells: [{ name: 7, cells: [[1, 4 / 2]], rate: 2 * t, index: [1 / 4] }]
zones: { east: { x: [3 / 2, .inf] } }
tolerance: 10^-6`);
  expect(problem).toEqual({
    wells: [{ name: "7", cells: [[1, 2]], rate: expect.any(Function), index: [0.25] }],
    zones: { east: { x: [1.5, Infinity] } },
    tolerance: expect.closeTo(1e-6, 12),
  });
});

test("a program and a case file get the same reason for the same fault", async () => {
  const { model } = await read(MODEL);
  const faults = [{ scheme: "tfpa" }, { wells: [{ rat: 1 }] }, { fluid: { viscosity: -1 } }, { rivers: {} }];
  for (const problem of faults) {
    const { message } = await solveFlow(model, problem).catch((error) => error);
    expect(message).toMatch(/Did you mean|Give/);
    await expect(read(JSON.stringify({ model: { cells: [2, 2], permeability: 1 }, ...problem }))).rejects.toThrow(
      message,
    );
  }
});

test("JSON with tabs, CRLF and UTF-16 reads as YAML does", async () => {
  const { model, problem } = await read(`${MODEL}zones: { Süd: { j: [1, 1] } }`);
  const json = JSON.stringify({ model: { cells: [2, 2], permeability: "1" }, ...problem }, null, "\t");
  expect(await read(Buffer.from(`\ufeff${json.replaceAll("\n", "\r\n")}`, "utf16le"))).toMatchObject({
    model,
    problem,
  });
});

test.each([
  ["boundaries:\n  xmin:\n    presure: 1", "4: boundaries.xmin.presure: Unknown key. Did you mean pressure?"],
  ["boundaries:\n  xmin:\n  - head: 1\n  - head: q", '5: boundaries.xmin.2.head: Unknown name "q"'],
  ["boundaries:\n  xmin: 1", "3: boundaries.xmin: Give keys with values, not 1."],
  ["boundaries:\n  xmin: { head: 1, flux: 2 }", "3: boundaries.xmin.flux: Give only one of"],
  ["units:\n  pressure: psia", '3: units.pressure: Unknown "psia". Did you mean psi?'],
  ["units: feild", '2: units: Unknown "feild". Did you mean field?'],
  ["fluid: { viscosity: 2 * x }", '2: fluid.viscosity: Unknown name "x"'],
  ["source:", "2: source: Give a number or a formula, not an empty value."],
  ["transient: { storage: 1, initial: 0 }", "2: transient: Give duration."],
  ["source: [1, 2, 3, 4]", "2: source: Give a number or a formula, not [1, 2, 3, 4]."],
  ["solver: { smoother: ilu }", "2: solver: Give one of default,"],
  ["zones: { a: { where: t } }", '2: zones.a.where: Unknown name "t"'],
  ["wells:\n- rate: 1\n  at: [1, y]", '4: wells.1.at.2: Unknown name "y"'],
  ["observations: { a: &a [*a] }", '2: the alias "*a" is circular'],
  ["source: 1\nsource: 2", "3: this is not valid YAML or JSON"],
  ["source: !!js/function f", "2: this is not valid YAML or JSON"],
  ["version: 2\nnovelty: 1", "2: version: This file is of version 2"],
])("%j is refused with its line and key", async (text, message) => {
  await expect(read(MODEL + text)).rejects.toThrow(`c.yaml:${message}`);
});

test.each([
  ["", "1: Give keys with values"],
  ["source: 1", "1: model: This key is missing"],
  ["modle: {}", "1: modle: Unknown key. Did you mean model?"],
  [
    "model:\n  cells: [2]\n  permeability: log(x - 1)",
    "3: model.permeability: The formula gives NaN in cell (1, 1, 1)",
  ],
  ["model:\n  cells: [2]\n  permeability: 1\n  porosity: 20", "4: model.porosity: Porosity is 20"],
  ["model:\n  cells: [2]\n  permeability: 1\n  cellSize: [[1, 2, 3]]", "4: model.cellSize: 3 cell sizes"],
  ["model:\n  files: [none.npy]", "2: model.files: Cannot read"],
])("the model of %j is refused", async (text, message) => {
  await expect(read(text)).rejects.toThrow(`c.yaml:${message}`);
});

test("the quarter five-spot breaks through after 0.718 pore volumes", async () => {
  const { pathlines } = await solveExample("quarter-five-spot");
  expect(pathlines.map((path) => path.at)).toEqual(Array(40).fill("producer"));
  expect(Math.min(...pathlines.map((path) => path.travelTime)) / 200).toBeCloseTo(0.718, 2);
});

test("the pumping test is within 1% of Theis's drawdown", async () => {
  const u = (100 ** 2 * 2e-4) / (4 * 200);
  const drawdown = (1000 / (4 * Math.PI * 200)) * (-0.5772156649 - Math.log(u) + u);
  const { observations } = await solveExample("pumping-test");
  expect(Math.abs(-observations.piezometer / drawdown - 1)).toBeLessThan(0.01);
});

test("the leaky aquifer has a parabolic head and logarithmic travel times", async () => {
  const { observations, pathlines, zones } = await solveExample("leaky-aquifer");
  expect(observations.divide).toBeCloseTo(50 + 0.5 + (0.001 * (1000 ** 2 - 5 ** 2)) / 400, 3);
  expect(pathlines[0].travelTime).toBeCloseTo(5000 * Math.LN2, 4);
  expect(zones.upland.out).toBeCloseTo(0.001 * 400 * 500, 6);
});

test("paths in tilted bedding follow the tensor, not the gradient", async () => {
  const { pathlines } = await solveExample("tilted-bedding");
  const end = [1, 0.1 + (9 * Math.sqrt(3)) / 4 / 7.75, 0.025, 0.2 / 7.75];
  expect(pathlines[0].points.at(-1)).toEqual(end.map((value) => expect.closeTo(value, 8)));
});
