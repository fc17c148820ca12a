import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { differences, networkOf } from "../../bench/decks/network.ts";
import { createGrid, createModel, formatModel, InputError, parseModel, solveFlow } from "../../src/index.ts";
import { readArrays } from "../../src/io/ecl-binary/arrays.ts";
import { formatArrays } from "../../src/io/ecl-binary/write-arrays.ts";
import { inspectFiles } from "../../src/io/inventory.ts";
import { bulkRock } from "../../src/mesh/bulk.ts";
import { listConnections } from "../../src/mesh/contacts.ts";
import { cornerPointOf } from "../../src/mesh/pillars.ts";
import { poreVolumes } from "../../src/mesh/volumes.ts";
import { anyFieldModel, fieldModel } from "../corner-points.ts";

/** Eclipse's constants of Darcy's law, from its technical description. */
const DARCY = { METRIC: 0.00852702, FIELD: 0.00112712, LAB: 3.6, "PVT-M": 0.00864 };

const padded = (length, entries) => Object.assign(new Array(length).fill(0), entries);
const toFile = (name, arrays) => ({
  name,
  bytes: formatArrays(Object.entries(arrays).flatMap(([key, array]) => (array ? [[key.trim(), ...array]] : []))),
});

/** A run of cells of 10 x 10 x `dz` at 100 mD and a porosity of 0.2, with no connection unless one is given. */
function run({ cells = [3, 1, 1], dz = 2, active, unit = "METRES", system = 1, egrid = {}, init = {} } = {}) {
  const { coord, zcorn } = cornerPointOf(createGrid({ cells, cellSize: [10, 10, dz] }));
  const flags = active ?? new Array(zcorn.length / 8).fill(1);
  const each = (value) => ["REAL", flags.filter(Boolean).map(() => value)];
  return [
    toFile("A.EGRID", {
      FILEHEAD: ["INTE", padded(100, { 0: 3 })],
      GRIDUNIT: ["CHAR", [unit, ""]],
      GRIDHEAD: ["INTE", padded(100, { 0: 1, 1: cells[0], 2: cells[1], 3: cells[2] })],
      COORD: ["REAL", coord],
      ZCORN: ["REAL", zcorn],
      ACTNUM: ["INTE", flags],
      ENDGRID: ["INTE", []],
      ...egrid,
    }),
    toFile("A.INIT", {
      INTEHEAD: ["INTE", padded(411, { 2: system, 8: cells[0], 9: cells[1], 10: cells[2], 11: each(0)[1].length })],
      PORV: ["REAL", flags.map((flag) => 40 * flag)],
      PORO: each(0.2),
      PERMX: each(100),
      PERMY: each(100),
      PERMZ: each(100),
      TRANX: each(0),
      TRANY: each(0),
      TRANZ: each(0),
      ...init,
    }),
  ];
}
const nnc = (first, second) => ({
  NNCHEAD: ["INTE", padded(10, { 0: first.length })],
  NNC1: ["INTE", first],
  NNC2: ["INTE", second],
});
const text = (name, content) => ({ name, bytes: new TextEncoder().encode(content) });

/** In the metric unit, by pairs of cells from 1. */
function connections(model) {
  const { first, second, transmissibility } = listConnections(model);
  const value = (n) => Number((transmissibility[n] * DARCY.METRIC).toPrecision(5));
  return Object.fromEntries(Array.from(first, (cell, n) => [`${cell + 1}-${second[n] + 1}`, value(n)]));
}

describe("an EGRID and its INIT", () => {
  test.each([
    ["METRIC", 1, "METRES", 1],
    ["FIELD", 2, "FEET", 1 / 5.614583],
    ["LAB", 3, "CM", 1],
    ["PVT-M", 4, "METRES", 1],
  ])("in %s are a plain box, if they hold what Darcy's law gives", (name, system, unit, volume) => {
    const t = (DARCY[name] * 100 * 20) / 10;
    const init = { TRANX: ["REAL", [t, t, 0]], PORV: ["REAL", new Array(3).fill(40 * volume)] };
    const { model, warnings } = parseModel(run({ system, unit, init }));
    expect(warnings).toEqual([]);
    expect(model).toMatchObject({ unit: "mD", unitSystem: name, grid: { zDown: true } });
    for (const part of [model.multipliers, model.connections, model.poreVolume, model.grid.cornerPoint]) {
      expect(part).toBeUndefined();
    }
  });

  test("give the file's connections and pore volumes, in either order", () => {
    const files = run({
      egrid: nnc([1, 3, 2], [3, 1, 3]),
      init: { TRANX: ["REAL", [5, 0, 0]], TRANNNC: ["REAL", [1, 2, 7]], PORV: ["REAL", [40, 40, 9000]] },
    });
    for (const order of [files, files.toReversed()]) {
      const { model } = parseModel(order);
      expect(connections(model)).toEqual({ "1-2": 5, "1-3": 3, "2-3": 7 });
      expect([...model.poreVolume]).toEqual([40, 40, 9000]);
    }
  });

  test.each([
    ["as OPM Flow does", {}, { TRANZ: ["REAL", [4, 0]] }],
    ["as Eclipse does", nnc([1], [3]), { TRANNNC: ["REAL", [4]] }],
    ["beside a deck's own NNC", nnc([1], [3]), { TRANZ: ["REAL", [4, 0]], TRANNNC: ["REAL", [1]] }],
  ])("may report a pinch-out %s", (_, egrid, init) => {
    const { model } = parseModel(run({ cells: [1, 1, 3], active: [1, 0, 1], egrid, init }));
    expect(connections(model)).toEqual({ "1-3": 4 });
    expect([...model.grid.cornerPoint.bridged]).toEqual([0, 1, 0]);
  });

  test("may report a deck's NNC past a barrier twice", () => {
    const init = { TRANZ: ["REAL", [4, 0]], TRANNNC: ["REAL", [4]] };
    const { model } = parseModel(run({ cells: [1, 1, 3], active: [1, 0, 1], egrid: nnc([1], [3]), init }));
    expect(connections(model)).toEqual({ "1-3": 4 });
    expect(model.grid.cornerPoint).toBeUndefined();
  });

  test("take the active cells from PORV, if the grid was exported before the run", () => {
    const [egrid] = run();
    const [, init] = run({ active: [1, 0, 1], init: { PERMX: ["REAL", [7, 9]], SATNUM: ["INTE", [2, 3]] } });
    const { model } = parseModel([egrid, init]);
    expect([...model.active, ...model.permeability.xx]).toEqual([1, 0, 1, 7, 0, 9]);
    expect([...model.properties.SATNUM]).toEqual([2, 0, 3]);
  });

  test("keep further arrays, but none that the model already holds or that has no values", () => {
    const init = Object.fromEntries(["SWL", "MULTX", "MULTZ-", "DEPTH"].map((name) => [name, ["REAL", [0.5, 1, 1]]]));
    const { model } = parseModel(run({ init: { ...init, PCW: ["REAL", [-1e20, -1e20, -1e20]] } }));
    expect(Object.keys(model.properties)).toEqual(["SWL"]);
  });

  test("follow rock that a later file replaces", () => {
    const files = run({ init: { TRANX: ["REAL", [5, 1, 0]], PORV: ["REAL", [40, 40, 80]] } });
    const { model } = parseModel([...files, text("new.grdecl", "MULTIPLY\n PERMX 3 /\n/\nPORO\n 3*0.1 /")]);
    expect(connections(model)).toEqual({ "1-2": 15, "2-3": 3 });
    expect(Array.from(model.poreVolume, Math.round)).toEqual([20, 20, 40]);
  });

  test("find each other, unless the rock is given", () => {
    const [egrid, init] = run({ init: { TRANX: ["REAL", [5, 1, 0]] } });
    const include = (name) => [egrid, init].find((file) => file.name === name);
    for (const file of [egrid, init]) {
      expect(connections(parseModel([file], { include }).model)).toEqual({ "1-2": 5, "2-3": 1 });
    }
    const rock = text("k.grdecl", "PERMX\n 3*1 /");
    expect(connections(parseModel([egrid, rock], { include }).model)["1-2"]).toBeCloseTo(2 * DARCY.METRIC, 5);
    expect(inspectFiles([egrid]).inventory).toMatchObject({ cells: [3, 1, 1], permeability: null });
  });

  test("pass over a local grid, with a warning", () => {
    const egrid = { LGR: ["CHAR", ["WELL"]], "NNC1 ": ["INTE", [1]], "NNC2 ": ["INTE", [99]] };
    const init = { TRANX: ["REAL", [5, 1, 0]], LGRHEADI: ["INTE", [1]], SWL: ["REAL", [1, 1, 1]] };
    const { model, warnings } = parseModel(run({ egrid, init }));
    expect(warnings.join()).toMatch(/A\.EGRID, byte \d+: the local grid "WELL" is passed over/);
    expect(connections(model)).toEqual({ "1-2": 5, "2-3": 1 });
    expect(model.properties).toBeUndefined();
  });

  test("warn if there are no transmissibilities", () => {
    const { warnings } = parseModel(run({ init: { TRANX: null, TRANY: null, TRANZ: null } }));
    expect(warnings.join()).toMatch(/has no TRANX, TRANY and TRANZ/);
  });
});

describe("a refusal names the file and the byte", () => {
  const [egrid, init] = run();
  const changed = (file, change) => {
    const bytes = file.bytes.slice();
    change(new DataView(bytes.buffer));
    return { ...file, bytes };
  };

  test.each([
    [
      "a file cut short",
      [{ ...egrid, bytes: egrid.bytes.subarray(0, 1000) }],
      /A\.EGRID, byte 1000: .* middle of COORD/,
    ],
    ["a foreign file", [text("A.EGRID", "%PDF-1.7 and so on")], /A\.EGRID, byte 0: this is no binary file of Eclipse/],
    ["the other byte order", [changed(egrid, (view) => view.setInt32(0, 16, true))], /byte 0: .*little-endian/],
    ["a count of two billion", [changed(egrid, (view) => view.setInt32(12, 2e9))], /byte \d+: .*2000000000 values/],
    ["a grid that is too large", run({ egrid: { GRIDHEAD: ["INTE", [1, 600, 600, 600]] } }), /byte \d+: COORD has 48/],
    ["a missing end", run({ egrid: { ENDGRID: null } }), /byte \d+: the file has no ENDGRID/],
    ["missing pairs", run({ init: { TRANNNC: ["REAL", [1]] } }), /A\.EGRID, byte \d+: the file has no NNC1/],
    ["missing values", run({ egrid: nnc([1], [3]) }), /A\.INIT, byte \d+: the file has no TRANNNC/],
    ["a cell outside", run({ egrid: nnc([1], [4]), init: { TRANNNC: ["REAL", [1]] } }), /byte \d+: .*NNC2 is 4/],
    ["a negative value", run({ init: { TRANX: ["REAL", [1, -1, 0]] } }), /byte \d+: TRANX is -1 in cell \(2, 1, 1\)/],
    ["no number", run({ init: { PORO: ["REAL", [0, Number.NaN, 0]] } }), /byte \d+: value 2 of PORO is NaN/],
    ["another grid", [egrid, run({ cells: [1, 3, 1] })[1]], /byte 0: the file has 1x3x1 cells, but A\.EGRID has 3x1x1/],
    ["other cells", [run({ active: [1, 1, 0] })[0], run({ active: [0, 1, 1] })[1]], /byte 0: .*files of one run/],
    ["dual porosity", run({ egrid: { FILEHEAD: ["INTE", padded(100, { 5: 1 })] } }), /byte 0: .*dual porosity/],
    ["a restart file", [egrid, toFile("A.UNRST", { SEQNUM: ["INTE", [0]] })], /A\.UNRST, byte 0: .*restart file/],
  ])("for %s", (_, files, message) => {
    expect(() => parseModel(files)).toThrow(message);
  });

  test.each([
    [[init], /A\.INIT: an INIT file has no grid\. Give A\.EGRID too/],
    [[egrid, init, text("f.grdecl", "MULTX\n 3*0.5 /")], /gives every transmissibility/],
    [
      [egrid, init, text("g.grdecl", "DX\n 3*1 /\nDY\n 3*1 /\nDZ\n 3*1 /\nTOPS\n 3*0 /")],
      /A\.EGRID gives the grid too/,
    ],
  ])("or the files that do not go together (%#)", (files, message) => {
    expect(() => parseModel(files)).toThrow(message);
  });
});

function written(model) {
  const { bytes, companions, warnings } = formatModel(model, "out.EGRID");
  return { files: [{ name: "out.EGRID", bytes }, ...companions], warnings };
}
const inUnits = (model, lengthUnit = "m") => ({ ...model, unit: "mD", grid: { ...model.grid, lengthUnit } });

/** The same arrays as a simulator writes them with FMTOUT. */
function asText({ name, bytes }) {
  const lines = readArrays({ name, bytes }).flatMap((array) => {
    const show = (value) => (array.type === "LOGI" ? "FT"[value] : value.toExponential().replace("e", "D"));
    const words =
      array.type === "CHAR" ? array.strings().map((word) => `'${word.padEnd(8)}'`) : Array.from(array.numbers(), show);
    return [
      ` '${array.name.padEnd(8)}' ${array.count} '${array.type}'`,
      ...words.flatMap((_, n) => (n % 4 ? [] : [words.slice(n, n + 4).join(" ")])),
    ];
  });
  return text(name.replace(".", ".F"), lines.join("\r\n"));
}

describe("the files that Permea writes", () => {
  test("keep every pore volume and connection of any field model", () => {
    const check = (given, lengthUnit) => {
      const model = inUnits(given, lengthUnit);
      const back = parseModel(written(model).files).model;
      const [worst] = differences(networkOf(back), networkOf(bulkRock(model)));
      expect(worst?.error ?? 0, worst?.what).toBeLessThan(5e-4);
    };
    const models = anyFieldModel({ most: 3, edits: 6, holes: 0.2 });
    fc.assert(fc.property(models, fc.constantFrom("m", "ft"), check), { seed: 13, numRuns: 40 });
  });

  test("give further arrays names that fit, and say so", () => {
    const properties = { satnum: 2, "time of flight": 1.5, "time of day": 3, PORV: 4 };
    const model = createModel({
      grid: createGrid({ cells: [2], lengthUnit: "m" }),
      permeability: 1,
      unit: "mD",
      properties,
    });
    const { files, warnings } = written(model);
    expect(warnings).toHaveLength(3);
    const back = parseModel(files).model.properties;
    expect(Object.values(back).map((values) => values[0])).toEqual([2, 1.5, 3, 4]);
    expect(readArrays(files[1]).find(({ name }) => name === "SATNUM").type).toBe("INTE");
  });

  test("are refused for a conductivity, and beyond single precision", () => {
    const grid = createGrid({ cells: [2] });
    expect(() => written(createModel({ grid, permeability: 1, unit: "m/s" }))).toThrow(/Cannot convert m\/s to mD/);
    expect(() => written(createModel({ grid, permeability: 1e40 }))).toThrow(/beyond single precision/);
  });

  test("give the same flow when the lengths are converted", async () => {
    const grid = createGrid({ cells: [3], cellSize: [50, 20, 10], lengthUnit: "mm" });
    const connections = { first: [0], second: [2], factor: [1], added: [9] };
    const model = createModel({ grid, permeability: 2, unit: "D", connections });
    const problem = { units: "metric", boundaries: { xmin: { pressure: 1 }, xmax: { pressure: 0 } } };
    const rateOf = async (rock) => (await solveFlow(rock, problem)).fluxes[0][0];
    expect((await rateOf(parseModel(written(model).files).model)) / (await rateOf(model))).toBeCloseTo(1, 5);
  });
});

describe("a damaged run", () => {
  const model = inUnits(fieldModel({ cells: [3, 2, 3], seed: 4, edits: 3, holes: 0.2 }));
  const binary = written({ ...model, properties: { SWL: model.porosity } }).files;
  const words = fc.constantFrom(0, -1, 1, 16, 4000, 2 ** 31 - 1, -(2 ** 31), 0x7fc00000, 0x7f800000, 0x7f7fffff);
  // Most bytes of the headings are unused zeros, so half of the damage goes where an array starts.
  const damage = fc.record({
    file: fc.nat(1),
    at: fc.nat(),
    near: fc.boolean(),
    word: fc.oneof(words, fc.integer()),
    cut: fc.nat(5),
  });

  test.each([
    ["binary", binary],
    ["text", binary.map(asText)],
  ])("in %s gives finite numbers or a message that names a file", (_, files) => {
    expect(connections(parseModel(files).model)).toEqual(connections(parseModel(binary).model));
    const starts = binary.map((file) => readArrays(file).map(({ place }) => Number(/\d+$/.exec(place))));
    const check = (changes) => {
      const damaged = files.map(({ name, bytes }) => ({ name, bytes: bytes.slice() }));
      for (const { file, at, near, word, cut } of changes) {
        const { bytes } = damaged[file];
        if (bytes.length < 8) continue;
        const place = (near ? starts[file][at % starts[file].length] + 4 * (at % 23) : at) % (bytes.length - 4);
        if (cut === 0) damaged[file].bytes = bytes.slice(0, place);
        else new DataView(bytes.buffer).setInt32(place, word);
      }
      let back = model;
      try {
        back = parseModel(damaged, { maxBytes: 1e6 }).model;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.message).toMatch(/out\.F?(EGRID|INIT)/);
        return;
      }
      const arrays = [
        listConnections(back).transmissibility,
        poreVolumes(back) ?? [],
        ...Object.values(back.properties ?? {}),
      ];
      expect(arrays.every((values) => values.every(Number.isFinite))).toBe(true);
    };
    fc.assert(fc.property(fc.array(damage, { minLength: 1, maxLength: 3 }), check), { seed: 13, numRuns: 600 });
  });
});
