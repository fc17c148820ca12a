// OPM Flow writes the files that Permea reads here, and OPM's Python reader opens those that Permea writes.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import seedrandom from "seedrandom";
import { afterAll, describe, expect, test } from "vitest";
import { differences, dryRun, fluids, networkOf } from "../../bench/decks/network.ts";
import { createGrid, createModel, solveFlow } from "../../src/index.ts";
import { isPlainBox } from "../../src/mesh/kinds.ts";
import { bulkVolume } from "../../src/mesh/volumes.ts";
import { readModel, writeFlowOutput, writeModel } from "../../src/node/index.ts";
import { effectivePermeability } from "../../upscale/index.ts";

const hasOpm = spawnSync("/usr/bin/python3", ["-c", "import opm.io"]).status === 0;
const hasFlow = spawnSync("sh", ["-c", "command -v flow"]).status === 0;
if (!hasOpm || !hasFlow)
  console.warn("Skipping checks with OPM: python3-opm-common or libopm-simulators-bin is missing.");

const folder = mkdtempSync(join(tmpdir(), "permea-egrid-"));
afterAll(() => rmSync(folder, { recursive: true }));
const read = async (...names) => (await readModel(names.map((name) => join(folder, name)))).model;

const CELLS = [4, 3, 4];
const array = (name, count, value) => `${name}\n${Array.from({ length: count }, (_, n) => value(n)).join("\n")} /\n`;

function deck(units, geometry, edit = "") {
  const random = seedrandom(units);
  const rock = ["PERMX", "PERMY", "PERMZ"].map((name) => array(name, 48, () => 10 ** (3 * random())));
  return `RUNSPEC\nDIMENS\n${CELLS.join(" ")} /\nOIL\nWATER\n${units}\nTABDIMS\n/\nEQLDIMS\n/\nREGDIMS\n 3 /\nGRID\nINIT
${rock.join("")}${array("PORO", 48, () => 0.1 + 0.2 * random())}${array("NTG", 48, () => 0.5 + 0.5 * random())}
${geometry}\nEDIT\n${edit}\n${fluids(array("FIPNUM", 48, (n) => 1 + (n % 3)))}`;
}

/** Thin layers at depth, whose thickness single precision knows to three digits. */
const BOX = "DX\n 48*33.3 /\nDY\n 48*21.7 /\nDZ\n 48*0.13 /\nTOPS\n 12*2871.3 /";

/** A dip, a fault with a throw across i, and a thin second layer that MINPV removes. */
const FAULTED = `MAPAXES\n 1000 3000 1000 2000 2000 2000 /
${array("COORD", 120, (n) => [50 * (Math.floor(n / 6) % 5), 40 * Math.floor(n / 30), n % 6 < 3 ? 1000 : 1100][n % 3])}
${array("ZCORN", 384, (n) => 1010 + 2 * (((n % 8) + 1) >> 1) + (n % 8 < 4 ? 0 : 3) + [0, 4, 4.01, 9, 13][(Math.floor(n / 48) + 1) >> 1])}
PINCH\n 0.1 /\nMINPV\n 10 /\nNNC\n 1 1 1 4 3 4 2.5 /\n/\nFAULTS\n F 2 2 1 3 1 4 X /\n/\nMULTFLT\n F 0.1 /\n/`;
const EDITS = "MULTIPLY\n TRANY 3 1 2 1 1 1 4 /\n PORV 50 4 4 1 3 4 4 /\n/";

const WELLS = {
  units: "metric",
  wells: [
    { name: "in", cells: [[1, 1, 1]], pressure: 300, radius: 0.01 },
    { name: "out", cells: [[4, 2, 3]], pressure: 200, radius: 0.01 },
  ],
};

describe.skipIf(!hasFlow)("a deck, and the files that OPM Flow makes of it", () => {
  test.each(["METRIC", "FIELD", "LAB"])("have the same network, flow and tensor in %s", async (units) => {
    const theirs = dryRun(folder, deck(units, FAULTED, EDITS));
    const [text, run] = [await read("CASE.DATA"), await read("CASE.EGRID", "CASE.INIT")];
    const [worst] = differences(networkOf(run), theirs);
    expect(worst.error, worst.what).toBeLessThan(1.1e-4);
    expect(run.active).toEqual(text.active);
    expect(run.grid.cornerPoint.bridged).toEqual(text.grid.cornerPoint.bridged);
    expect(bulkVolume(run.grid) / bulkVolume(text.grid)).toBeCloseTo(1, 4);
    expect(run.properties.FIPNUM[47]).toBe(3);
    const resultsOf = async (model) => [
      (await solveFlow(model, WELLS)).wells[0].rate,
      ...(await effectivePermeability(model)).tensor.map((row, axis) => row[axis]),
    ];
    const expected = await resultsOf(text);
    for (const [n, value] of (await resultsOf(run)).entries()) expect(value / expected[n]).toBeCloseTo(1, 3);
  });

  test("have the same proven bounds, if the deck is a plain box", async () => {
    dryRun(folder, deck("METRIC", BOX));
    const run = await read("CASE.EGRID");
    expect(isPlainBox(run)).toBe(true);
    expect(run.poreVolume).toBeUndefined();
    const [ours, expected] = [await effectivePermeability(run), await effectivePermeability(await read("CASE.DATA"))];
    for (const axis of [0, 1, 2]) expect(ours.lower[axis][axis] / expected.lower[axis][axis]).toBeCloseTo(1, 5);
  });

  test("are the same with FMTOUT", async () => {
    const text = deck("METRIC", FAULTED, EDITS);
    const theirs = dryRun(folder, text);
    dryRun(folder, text.replace("OIL\n", "OIL\nFMTOUT\n"));
    expect(differences(networkOf(await read("CASE.FEGRID")), theirs)[0].error).toBeLessThan(1.1e-4);
  });

  test("include one whose grid is an EGRID of ours", async () => {
    const theirs = dryRun(folder, deck("FIELD", FAULTED.replace(/PINCH.*/s, "")));
    writeFileSync(join(folder, "TEXT.DATA"), deck("FIELD", FAULTED.replace(/PINCH.*/s, "")));
    await writeModel(join(folder, "OURS.EGRID"), await read("TEXT.DATA"));
    const again = dryRun(folder, deck("FIELD", "GDFILE\n 'OURS.EGRID' /"));
    expect(differences(again, theirs)[0].error).toBeLessThan(0.01);
  });
});

const READER = `
import json, sys
from opm.io.ecl import EclFile, EGrid
grid, init = EGrid(sys.argv[1] + ".EGRID"), EclFile(sys.argv[1] + ".INIT")
found = {name: [float(value) for value in init[name]] for name, _, _ in init.arrays}
egrid = EclFile(sys.argv[1] + ".EGRID")
found.update({name: [int(value) for value in egrid[name]] for name in ("NNC1", "NNC2") if name in egrid})
print(json.dumps(dict(found, cells=grid.dimension, active=grid.active_cells, volumes=list(grid.cellvolumes()))))`;

function openWithOpm(stem) {
  const { stdout, stderr } = spawnSync("/usr/bin/python3", ["-c", READER, join(folder, stem)], { encoding: "utf8" });
  expect(stderr).toBe("");
  return JSON.parse(stdout);
}

describe.skipIf(!hasOpm)("OPM's reader", () => {
  const count = 1200;
  const model = createModel({
    grid: createGrid({ cells: [count, 1, 1], cellSize: [10, 20, 2], lengthUnit: "m", zDown: true }),
    permeability: 100,
    unit: "mD",
    porosity: 0.25,
    active: Array.from({ length: count }, (_, cell) => Number(cell !== 1)),
    connections: { first: [0], second: [2], factor: [1], added: [400] },
    properties: { FIPNUM: 7 },
  });
  /** 100 mD x 40 m2 / 10 m, with Eclipse's constant. */
  const T = 400 * 0.00852702;

  test("opens a model", async () => {
    await writeModel(join(folder, "MODEL.EGRID"), model);
    const found = openWithOpm("MODEL");
    expect(found).toMatchObject({ cells: [count, 1, 1], active: count - 1, NNC1: [1], NNC2: [3] });
    expect([found.volumes[count - 1], ...found.PORV.slice(0, 3), found.FIPNUM[1100], found.DEPTH[0]]).toEqual([
      400, 100, 0, 100, 7, 1,
    ]);
    for (const value of [found.TRANX[1100], found.TRANNNC[0]]) expect(value).toBeCloseTo(T, 5);
  });

  test("opens the result of a flow", async () => {
    const boundaries = { xmin: { pressure: 300 }, xmax: { pressure: 200 } };
    await writeFlowOutput(join(folder, "out"), await solveFlow(model, { units: "metric", boundaries }));
    const found = openWithOpm("out/flow");
    // Two half cells and the faces between 1199 cells, all in series.
    expect(found.PRESSURE[0]).toBeCloseTo(300 - 50 / (count - 1), 4);
    expect(found["FLOWI+"][1100]).toBeCloseTo((100 * T) / (count - 1), 5);
  });
});
