import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, afterEach, describe, expect, test, vi } from "vitest";
import {
  experimentalVariogram,
  fitVariogram,
  generateField,
  generateFields,
  krige,
  selectPoints,
} from "../geostat/index.ts";
import * as permea from "../src/index.ts";
import { readModel, runModflow, writeModel } from "../src/node/index.ts";
import { compareMethods, effectivePermeability, rankSolvers, upscale } from "../upscale/index.ts";
import { METHODS } from "../upscale/methods/table.ts";
import { LOCAL_OPTIONS, METHOD_NAMES } from "../upscale/options.ts";

const { createGrid, createModel } = permea;
const folder = mkdtempSync(join(tmpdir(), "permea-options-"));
afterAll(() => rmSync(folder, { recursive: true }));
afterEach(() => vi.restoreAllMocks());

const permeability = Float64Array.from({ length: 64 }, (_, cell) => 1 + (cell % 5));
const model = createModel({ grid: createGrid({ cells: [8, 8] }), permeability });
const coarse = [4, 4];
const problem = { boundaries: { xmin: { pressure: 1 }, xmax: { pressure: 0 } } };
const points = { x: [0, 1, 3], values: [1, 2, 4] };
const identity = permea.createMatrix(2, 2, (row, add) => add(row, 1));
const ones = Float64Array.of(1, 1);
const method = { coarsening: "ruge-stuben", transfer: "classical", smoother: "gauss-seidel" } as const;
const field = { cells: [16, 16], lengthScale: 2, seed: 1 };

const hint = (key: string, nearest: string) => expect.stringMatching(`"${key}".*Did you mean ${nearest}\\?`);

describe("an option that is not known", () => {
  type Call = (extra: object) => Promise<{ warnings?: readonly string[] }>;
  const calls: [string, string, string, Call][] = [
    ["effectivePermeability", "boundry", "boundary", (extra) => effectivePermeability(model, extra)],
    ["upscale", "edgesX", "edges", (extra) => upscale(model, { coarse, ...extra })],
    ["the edges of upscale", "X", "x", (extra) => upscale(model, { coarse, edges: extra })],
    ["compareMethods", "method", "methods", (extra) => compareMethods(model, { coarse, methods: ["flow"], ...extra })],
    ["rankSolvers", "axes", "axis", (extra) => rankSolvers(model, { solvers: ["default"], ...extra })],
    ["solveFlow", "thread", "threads", (extra) => permea.solveFlow(model, problem, extra)],
    ["assembleFlow", "onprogress", "onProgress", (extra) => permea.assembleFlow(model, problem, extra)],
    ["runModflow", "singal", "signal", (extra) => runModflow("test/release/stored/modflow/mfsim.nam", extra)],
    [
      "solveMatrix",
      "tol",
      "tolerance",
      (extra) => permea.solveMatrix({ matrix: identity }, ones, { method, ...extra }),
    ],
    [
      "solveNested",
      "iner",
      "inner",
      (extra) =>
        permea.solveNested({ mass: identity, divergence: identity }, ones, ones, { method, update: 1e-8, ...extra }),
    ],
    [
      "parseModel",
      "cellsize",
      "cellSize",
      async (extra) => permea.parseModel([{ name: "k.npy", bytes: permea.formatModel(model, "k.npy").bytes }], extra),
    ],
    ["readModel", "windows", "window", (extra) => readModel("test/release/stored/field.grdecl", extra)],
    ["formatModel", "full-tensor", "fullTensor", async (extra) => permea.formatModel(model, "k.grdecl", extra)],
    ["writeModel", "tensor", "fullTensor", (extra) => writeModel(join(folder, "k.grdecl"), model, extra)],
  ];

  test.each(calls)("adds one warning to %s, with the nearest name", async (_, key, nearest, call) => {
    const emit = vi.spyOn(process, "emitWarning");
    const { warnings: usual = [] } = await call({});
    const { warnings = [] } = await call({ [key]: [2, 8] });
    expect(warnings.filter((warning) => !usual.includes(warning))).toEqual([hint(key, nearest)]);
    expect(usual.filter((warning) => warning.includes("no option"))).toEqual([]);
    expect(emit).not.toHaveBeenCalled();
  });

  const refusing: typeof calls = [
    ["generateField", "variance", "covariance or logVariance", (extra) => generateField({ ...field, ...extra })],
    [
      "generateFields",
      "angel",
      "angle",
      async (extra) => {
        for await (const first of generateFields({ ...field, ...extra }, [1])) return first;
        return {};
      },
    ],
    ["experimentalVariogram", "cutOff", "cutoff", (extra) => experimentalVariogram(model, extra)],
    [
      "fitVariogram",
      "anisotropy",
      "anisotropic",
      async (extra) => fitVariogram(await experimentalVariogram((await generateField(field)).model), extra),
    ],
    [
      "krige",
      "neighbors",
      "neighbours",
      (extra) => krige(points, { model: { lengthScale: 1 }, at: { x: [2] }, ...extra }),
    ],
  ];

  test.each(refusing)("stops %s, where a default would change the rock", async (_, key, nearest, call) => {
    await expect(call({ [key]: [2, 8] })).rejects.toThrow(new RegExp(`option "${key}".*${nearest}`));
  });

  test("is a process warning where the result has no warnings", () => {
    const emit = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
    expect([...createGrid({ cells: [2, 1], cellsize: [20, 10] } as never).spacing[0]]).toEqual([1, 1]);
    expect(createModel({ grid: model.grid, permeability, units: "mD" } as never).unit).toBeUndefined();
    selectPoints({ names: ["x", "k"], columns: [ones, ones] }, { varaible: "k" } as never);
    expect(emit.mock.calls.map(([message]) => message)).toEqual([
      hint("cellsize", "cellSize"),
      hint("units", "unit or unitSystem"),
      hint("varaible", "variable"),
    ]);
  });

  test("leaves the result as it is without it", async () => {
    const { warnings: _, solves: __, ...plain } = await effectivePermeability(model);
    expect(await effectivePermeability(model, { boundry: "linear", skin: 2 } as never)).toMatchObject(plain);
    expect((await upscale(model, { coarse, edgesX: [2, 8] } as never)).cells).toEqual([4, 4, 1]);
  });

  test("is passed over in silence if it has no value", async () => {
    expect((await effectivePermeability(model, { boundry: undefined } as never)).warnings).toEqual([]);
  });

  test("includes a value given in place of the options", async () => {
    const { warnings } = await effectivePermeability(model, "flow" as never);
    expect(warnings).toEqual([expect.stringContaining("takes its options by name")]);
  });
});

describe("an option of another method", () => {
  const values = { solver: "amg", scheme: "mixed", boundary: "linear", exponent: 2, tolerance: 1e-3 } as const;

  test.each(METHOD_NAMES)("gets a warning from %s, and changes nothing", async (method) => {
    const takes: readonly string[] = METHODS[method].takes;
    const idle = Object.entries(values).filter(([name]) => !takes.includes(name));
    const result = await effectivePermeability(model, { method, ...Object.fromEntries(idle) });
    for (const [name] of idle)
      expect(result.warnings).toContain(`The method ${method} takes no ${name}; it was not used.`);
    expect(result.tensor).toEqual((await effectivePermeability(model, { method })).tensor);
  });

  test.each([
    [{ method: "flow", accuracy: 0.1 }, /flow takes no accuracy.*use the method bounds/],
    [{ method: "bounds", skin: 1 }, /bounds takes no skin.*use the method flow/],
    [{ method: "flow", case: problem }, /flow takes no case.*use the method global/],
    [{ boundary: "linear" }, /global takes no boundary.*such as flow/],
  ] as const)("is refused where the result would lack what it asks for: %j", async (options, message) => {
    await expect(upscale(model, { coarse, ...options })).rejects.toThrow(message);
  });

  test("is accepted if it asks for nothing", async () => {
    const options = {
      coarse,
      method: "harmonic",
      skin: 0,
      refine: 1,
      transmissibilities: false,
      check: false,
    } as const;
    expect((await upscale(model, options)).warnings).toEqual([]);
  });
});

test("every option in the table is taken by some method", () => {
  expect(new Set(Object.values(METHODS).flatMap(({ takes }) => takes))).toEqual(new Set(Object.keys(LOCAL_OPTIONS)));
});

test.each([
  [{ method: "flwo" }, 'Unknown method "flwo". Did you mean flow?'],
  [{ refine: 1.5 }, "refine is 1.5. Give a whole number of at least 1."],
  [{ accuracy: 5 }, "accuracy is 5. Give a number between 0 and 1"],
  [{ axes: [] }, "axes is []. Give a list of at least one axis of x, y and z."],
])("a bad value is refused: %j", async (options, message) => {
  await expect(effectivePermeability(model, options as never)).rejects.toThrow(message);
});
