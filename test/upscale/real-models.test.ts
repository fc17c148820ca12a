import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { bulkRock } from "../../src/mesh/bulk.ts";
import { cellVolumes, poreVolumes } from "../../src/mesh/volumes.ts";
import { readModel, writeModel } from "../../src/node/index.ts";
import { checkVolumes } from "../../upscale/check/volumes.ts";
import { effectivePermeability, upscale } from "../../upscale/index.ts";
import { dataPath, hasData } from "../data.ts";
import { diagonal, expectClose, expectTensor } from "../media.ts";

const folder = mkdtempSync(join(tmpdir(), "permea-"));
afterAll(() => rmSync(folder, { recursive: true }));
const read = async (...paths) => (await readModel(paths.map(dataPath))).model;

describe.skipIf(!hasData)("OPM's published tensors", () => {
  const mixed = async (name, boundary) =>
    (
      await effectivePermeability(await read(`opm-upscaling/${name}.grdecl`), {
        method: "flow",
        scheme: "mixed",
        boundary,
      })
    ).tensor;

  test.each([
    ["EightCells", [8.96511, 8.80634, 6.52958]],
    ["27cellsIso", [10064.2, 12907.6, 203.673]],
  ])("%s with sealed sides, to five digits", async (name, published) => {
    for (const [axis, k] of diagonal(await mixed(name, "sealed")).entries()) expectClose(k, published[axis], 1e-5);
  });

  test("27cellsIso and PeriodicTilted with periodic sides, within 2%", async () => {
    const cubes = [
      [408.828, 277.862, -22.9108],
      [277.862, 694.287, -83.306],
      [-22.9108, -83.306, 297.767],
    ];
    expectTensor(await mixed("27cellsIso", "periodic"), cubes, 0.02);
    const tilted = await mixed("PeriodicTilted", "periodic");
    for (const [i, j, k] of [
      [0, 0, 472.996],
      [1, 1, 549.996],
      [2, 2, 254.094],
      [0, 2, -144.893],
    ])
      expectClose(tilted[i][j], k, 0.02);
  });
});

const hasOpm = spawnSync("/usr/bin/python3", ["-c", "import opm.io"]).status === 0;
const hasFlow = spawnSync("flow", ["--version"]).status === 0;
if (!hasOpm || !hasFlow)
  console.warn("Skipping checks with OPM: python3-opm-common or libopm-simulators-bin is missing.");

/** A water deck around a coarse model, with a well in the first and in the last active cell. */
function deckAround(include, { grid, active }) {
  const cells = [active?.indexOf(1) ?? 0, active?.lastIndexOf(1) ?? grid.cells[0] * grid.cells[1] * grid.cells[2] - 1];
  const [a, b] = cells.map((n) =>
    [
      n % grid.cells[0],
      Math.floor(n / grid.cells[0]) % grid.cells[1],
      Math.floor(n / (grid.cells[0] * grid.cells[1])),
    ].map((i) => i + 1),
  );
  const depth = grid.origin[2];
  return `RUNSPEC\nDIMENS\n${grid.cells.join(" ")} /\nOIL\nWATER\n${grid.lengthUnit === "ft" ? "FIELD" : "METRIC"}\nTABDIMS\n/\nEQLDIMS\n/\nWELLDIMS\n2 5 1 2 /\nSTART\n1 JAN 2020 /
GRID\nINCLUDE\n'${include}' /\nPROPS\nPVTW\n200 1 1e-5 1 0 /\nPVCDO\n200 1 1e-5 1 0 /\nDENSITY\n50 60 1 /\nROCK\n200 1e-5 /\nSWOF\n0 0 1 0\n1 1 0 0 /
SOLUTION\nEQUIL\n${depth} 200 ${depth + 9000} /\nSCHEDULE\nWELSPECS\nI G ${a[0]} ${a[1]} 1* WATER /\nP G ${b[0]} ${b[1]} 1* OIL /\n/
COMPDAT\nI ${a.join(" ")} ${a[2]} OPEN 2* 0.2 /\nP ${b.join(" ")} ${b[2]} OPEN 2* 0.2 /\n/\nWCONINJE\nI WATER OPEN RATE 1 1* 2000 /\n/\nWCONPROD\nP OPEN BHP 5* 150 /\n/\nTSTEP\n1 /\nEND\n`;
}

describe.skipIf(!hasData).each([
  ["SPE9", ["spe9/SPE9_CP.DATA"], [8, 5, 5]],
  ["SPE9-blocks", ["spe9/SPE9.DATA"], [8, 5, 5]],
  ["Egg", ["egg/Egg_Model_ECL.DATA"], [15, 15, 3]],
  ["dome", ["pygrdecl/dome.grdecl"], [7, 7, 2]],
  ["sloping-fault", ["sloping-fault/grid.grdecl", "sloping-fault/reservoir.in"], [8, 8, 5]],
])("%s", (name, paths, coarse) => {
  const output = join(folder, `${name}.grdecl`);
  const poreVolume = (model) => {
    const { grid, porosity } = bulkRock(model);
    return cellVolumes(grid).reduce((sum, volume, n) => sum + volume * porosity[n], 0);
  };

  test("upscales with the defaults, and the file keeps its pore volume", async () => {
    const fine = await read(...paths);
    const { model, check, warnings } = await upscale(fine, { coarse });
    await writeModel(output, model);
    expectClose(poreVolume((await readModel(output)).model), poreVolume(fine), 1e-6);
    expect(check[2].fitted).toBe(true);
    // Wiener's bounds can keep a fitted flow from its rate. Then, and only then, a warning names it.
    for (const { flow, fine: wanted, coarse: got } of check.filter(({ fitted }) => fitted)) {
      expectClose(got, wanted, 0.1);
      expect(warnings.join().includes(`"${flow}" has`)).toBe(Math.abs(got / wanted - 1) > 0.05);
    }
    expect(
      readFileSync(output, "utf8")
        .split("\n")
        .every((line) => line.length < 132),
    ).toBe(true);
  });

  test.skipIf(!hasOpm)("has that pore volume by OPM's reckoning too", async () => {
    const [fine, { model }] = [await read(...paths), await readModel(output)];
    writeFileSync(join(folder, `${name}.DATA`), deckAround(`${name}.grdecl`, model));
    const live = [...model.porosity.keys()].filter((cell) => model.active?.[cell] !== 0).map(String);
    const script = `import sys, numpy
from opm.io.parser import Parser
from opm.io.ecl_state import EclipseState
state = EclipseState(Parser().parse(sys.argv[1]))
grid, poro = state.grid(), state.field_props()["PORO"]
volumes = [grid.getCellVolume(n) for n in map(int, sys.argv[2:])]
print(numpy.dot(volumes, poro))`;
    const { stdout, stderr } = spawnSync("/usr/bin/python3", ["-c", script, join(folder, `${name}.DATA`), ...live], {
      encoding: "utf8",
    });
    expect(stderr).toBe("");
    expectClose(Number(stdout), poreVolume(fine) * (fine.grid.lengthUnit === "ft" ? 0.3048 ** 3 : 1), 1e-5);
  });

  test.skipIf(!hasOpm || !hasFlow)("runs in OPM Flow", () => {
    const { status, stdout } = spawnSync("flow", [`${name}.DATA`], { cwd: folder, encoding: "utf8" });
    expect(status, stdout.slice(-2000)).toBe(0);
    expect(stdout).toMatch(/End of simulation/);
  });
});

test.skipIf(!hasData)("a block that has collapsed takes no part in the global fit", async () => {
  const { model } = await readModel([dataPath("pygrdecl/dome.grdecl")]);
  const { model: coarse, check } = await upscale(model, { coarse: [10, 10, 2] });
  const collapsed = cellVolumes(coarse.grid).indexOf(0);
  expect(coarse.permeability.zz[collapsed]).toBe(0);
  for (const flow of check) expect(flow.coarse).toBeGreaterThan(0);
});

test.skipIf(!hasData).each([
  ["opm-model2/0A4_GRCTRL_LRAT_LRAT_GGR_BASE_MODEL2_MSW_ALL.DATA", [6, 11, 5], 5.841401e7],
  ["opm-model4/MOD4_TEST_IGRP-DATA.DATA", [10, 5, 6], 2.05335e7],
  ["faulted-column/MODEL4.DATA", [3, 3, 30], 9.621465e7],
])("%s in %j blocks keeps OPM Flow's pore volume, and its compartments", async (deck, coarse, pores) => {
  const { model, geology } = await upscale(await read(`eclipse-decks/${deck}`), { coarse, transmissibilities: true });
  expectClose(
    poreVolumes(model).reduce((sum, volume) => sum + volume),
    pores,
    1e-4,
  );
  expect(geology.withTransmissibilities).toMatchObject({ joinedAt: [], cutOff: 0 });
});

test.skipIf(!hasData)("Drogon in 12x18x8 keeps its pore volume, and that above 1,660 m", async () => {
  const fine = await read("eclipse-decks/drogon/model/DROGON-0.DATA");
  const { model } = await upscale(fine, { coarse: [12, 18, 8], method: "arithmetic", check: false });
  const [total, above] = checkVolumes(fine, model, [], 1660);
  expectClose(total.pore.coarse, 5.355332e8, 1e-4);
  expectClose(above.pore.coarse, above.pore.fine, 0.03);
});
