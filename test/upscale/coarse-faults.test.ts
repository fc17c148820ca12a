// Small models on which a coarse model can go wrong without a word. The right values are from theory or a simulator.
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { dryRun, fluids, valueIn } from "../../bench/decks/network.ts";
import { solveFlow } from "../../src/index.ts";
import { listConnections } from "../../src/mesh/contacts.ts";
import { cellDepths, sharesAbove } from "../../src/mesh/depth-shares.ts";
import { poreVolumes } from "../../src/mesh/volumes.ts";
import { readCase, readModel, writeModel } from "../../src/node/index.ts";
import { effectivePermeability, upscale } from "../../upscale/index.ts";
import { run, runJson } from "../cli/run.ts";
import { hasFlow } from "../deck/sample.ts";
import { expectClose } from "../media.ts";

const folder = mkdtempSync(join(tmpdir(), "permea-"));
cpSync(new URL("../faults/coarse", import.meta.url), folder, { recursive: true });
afterAll(() => rmSync(folder, { recursive: true }));

const read = async (path, options) => (await readModel(join(folder, path), options)).model;
const caseOf = async (path) => (await readCase(join(folder, path))).problem;
const row = (check, name) => check.find(({ flow }) => flow === name);
const sum = (values) => values.reduce((a, b) => a + b, 0);

async function written(model, name = "out.grdecl") {
  await writeModel(join(folder, name), model);
  return { model: await read(name), text: readFileSync(join(folder, name), "utf8") };
}

function expectRock({ permeability, active }, [horizontal, vertical], picked = (block) => active?.[block] !== 0) {
  for (const block of [...permeability.xx.keys()].filter(picked)) {
    for (const name of ["xx", "yy"]) expectClose(permeability[name][block], horizontal, 1e-9);
    if (vertical) expectClose(permeability.zz[block], vertical, 1e-9);
  }
}

describe("uniform rock keeps its value", () => {
  test.each([
    ["multz", { coarse: [4, 4, 2] }],
    ["shale", { coarse: [4, 4], edges: { z: [2, 3, 6] } }],
  ])("beside a barrier of %s", async (name, blocks) => {
    const { model, warnings } = await upscale(await read(`barrier-distorts-uniform-rock/${name}.grdecl`), blocks);
    expectRock(model, [100, 10]);
    expect(warnings).toEqual([]);
  });

  test.each([
    ["global-halves-uniform-rock/disc.grdecl", [8, 8]],
    ["inactive-rim/rim.grdecl", [4, 4]],
    ["inactive-rim/disc.grdecl", [10, 10]],
  ])("inside the outline of %s, and no block is cut off", async (path, coarse) => {
    const fine = await read(path);
    const { model, blockOf, check, geology } = await upscale(fine, { coarse });
    expectRock(model, [100], (block) => blockOf.every((own, cell) => own !== block || fine.active[cell]));
    expect(Math.max(...model.permeability.xx)).toBeLessThanOrEqual(100 + 1e-9);
    expect([row(check, "x").fitted, geology.compartments.cutOff]).toEqual([false, 0]);
  });

  test("and so do its wells, inside a round outline", async () => {
    const { model } = await upscale(await read("global-halves-uniform-rock/disc.grdecl"), {
      coarse: [8, 8],
      check: false,
    });
    const wells = [
      { at: [125, 175], pressure: 210, radius: 0.1 },
      { at: [275, 225], pressure: 200, radius: 0.1 },
    ];
    expectClose((await solveFlow(model, { units: "metric", wells })).wells[0].rate, 17.39, 0.03);
  });

  test.each([
    ["global-case-drops-fault-flow", "fault.grdecl", "wells.yaml"],
    ["global-case-uses-mean-widths", "fan.grdecl", "sides.yaml"],
  ])("on its own grid, with the case of %s", async (name, grid, problem) => {
    const fine = await read(`${name}/${grid}`);
    const options = { coarse: fine.grid.cells, case: await caseOf(`${name}/${problem}`), transmissibilities: true };
    const { model, check } = await upscale(fine, options);
    expectRock(model, [100]);
    for (const flow of check)
      for (const rate of [flow.coarse, flow.withTransmissibilities]) expectClose(rate, flow.fine, 1e-3);
  });
});

describe("in winding channels", () => {
  test("no block conducts better than the mean of its cells, and the check shows what that costs", async () => {
    const fine = await read("channels/fine.grdecl");
    const { model, blockOf, wellCheck, warnings } = await upscale(fine, { coarse: [6, 12] });
    for (const name of ["xx", "yy"]) {
      model.permeability[name].forEach((k, block) => {
        const cells = fine.permeability[name].filter((_, cell) => blockOf[cell] === block);
        expect(k).toBeLessThanOrEqual((sum(cells) / 16) * (1 + 1e-12));
        expect(k).toBeGreaterThanOrEqual((16 / sum(cells.map((value) => 1 / value))) * (1 - 1e-12));
      });
    }
    // An independent solver gives these two wells 495 m3/d.
    const wells = [
      { at: [225, 205], pressure: 300, radius: 0.1 },
      { at: [175, 385], pressure: 200, radius: 0.1 },
    ];
    const error = Math.abs((await solveFlow(model, { units: "metric", wells })).wells[0].rate / 495 - 1);
    expect(wellCheck.coarse.percentile90).toBeGreaterThan(error);
    // Of 100 pairs, 90 ± 6 lie below the true percentile.
    const errors = wellCheck.pairs.map(({ fine, coarse }) => Math.abs(coarse / fine - 1)).sort((a, b) => a - b);
    expect([errors.length, ...wellCheck.coarse.range90]).toEqual([100, errors[83], errors[95]]);
    expect(warnings.join()).toMatch(/check is poor.*90th percentile.*--transmissibilities/);
  });

  test("the fitted wells get their fine rates", async () => {
    const [fine, problem] = [await read("channels/fine.grdecl"), await caseOf("channels/wells.yaml")];
    const options = { coarse: [6, 12], case: problem, transmissibilities: true, check: false };
    const { withTransmissibilities, wellIndices, warnings } = await upscale(fine, options);
    const wells = wellIndices.map(({ cell, index }, n) => ({
      cells: [cell],
      index,
      pressure: problem.wells[n].pressure,
    }));
    const [wanted, got] = [
      await solveFlow(fine, problem),
      await solveFlow(withTransmissibilities, { units: "metric", wells }),
    ];
    for (const [n, { rate }] of wanted.wells.entries()) expectClose(got.wells[n].rate, rate, 0.02);
    expect(warnings).toEqual([]);
  });

  test("wells that share a block cannot be fitted, which is a warning", async () => {
    const wells = [1, 4].map((i) => ({ name: `W${i}`, cells: [[i, 1]], pressure: i, index: 1 }));
    const fine = await read("edge-blocks-cut-off/fine.grdecl");
    const close = wells.map((well, n) => ({ ...well, cells: [[5 + n, 5]], index: 1e9 }));
    const far = { name: "far", cells: [[8, 8]], pressure: 3.9, index: 1e9 };
    const { warnings } = await upscale(fine, { coarse: [1, 1], case: { wells: [...close, far] }, check: false });
    expect(warnings.join()).toMatch(/fit of the case's wells failed.*far gets/);
  });

  test("a poor check is a warning, and with --max-error exit code 1; the model is written all the same", async () => {
    const args = ["upscale", "failed-check-no-warning/fine.grdecl", "--coarse", "6x12", "-o", "poor.grdecl"];
    const { status, stdout, stderr } = run([...args, "--max-error", "0.1", "--json"], folder);
    expect([status, JSON.parse(stdout).passed]).toEqual([1, false]);
    expect(stderr).toMatch(/warning: The check is poor.*error: .*above --max-error 0.1/s);
    expect((await read("poor.grdecl")).grid.cells).toEqual([6, 12, 1]);
  });
});

describe("the geology survives:", () => {
  test("a thin inactive layer stays bridged", async () => {
    const { model, text } = await written(
      (await upscale(await read("coarse-model-loses-pinch/thin.grdecl"), { coarse: [2, 2, 3] })).model,
    );
    const { check } = await upscale(model, { coarse: [2, 2, 3], method: "flow" });
    expect(text).toMatch(/^PINCH/m);
    expectClose(row(check, "z").fine, 50_000, 1e-3);
    expectClose(model.permeability.zz[0], 10, 1e-9);
  });

  test("a crest keeps its mean depth, and the volume above a contact", async () => {
    const fine = await read("crest-cut-off/anticline.grdecl");
    const { model, geology } = await upscale(fine, { coarse: [3, 2, 2], contact: 1650 });
    const pores = poreVolumes(model);
    const weighted = (values) => sum(pores.map((volume, block) => volume * values[block]));
    expect(weighted(cellDepths(model.grid)) / 480_000).toBeCloseTo(1657.17, 1);
    expectClose(weighted(sharesAbove(model.grid, 1650)), 164_571, 0.05);
    expectClose(geology.volumes.find(({ part }) => part === "above 1650").pore.fine, 164_571, 1e-3);
  });

  test("a block takes its depths from its active cells", async () => {
    const { model: fine } = await readModel(
      new URL("../faults/eclipse/inactive-cell-geometry/flat-rim.grdecl", import.meta.url).pathname,
    );
    const { model } = await upscale(fine, { coarse: [3, 1, 1], check: false });
    expect(Math.abs(cellDepths(model.grid)[0] - 1005)).toBeLessThan(1);
  });

  test.each(["flow", "global"])("by %s, a block on the outline stays joined to both neighbours", async (method) => {
    const { model, geology } = await upscale(await read("edge-blocks-cut-off/fine.grdecl"), { coarse: [2, 2], method });
    expect([listConnections(model).first.length, geology.compartments.cutOff]).toEqual([4, 0]);
  });

  test("a method that cuts such a block off says so", async () => {
    const { warnings } = await upscale(await read("edge-blocks-cut-off/fine.grdecl"), {
      coarse: [2, 2],
      method: "harmonic",
    });
    expect(warnings.join()).toMatch(/16% of the pore volume is cut off.*block \(1, 1, 1\)/);
  });

  test("regions and the names of faults", async () => {
    const { model, text } = await written(
      (await upscale(await read("regions-and-faults-dropped/zones.grdecl"), { coarse: [2, 1, 2] })).model,
    );
    for (const name of ["SATNUM", "FIPNUM", "EQLNUM", "MULTNUM"])
      expect([...model.properties[name]]).toEqual([1, 1, 2, 2]);
    expect(text).toMatch(/'F1' +1 1 +1 1 +1 2 +'?X'? \//);
  });

  test.each(["global", "flow"])(
    "by %s, a sealing fault with a step still seals, until its MULTFLT is changed",
    async (method) => {
      const { model, check, geology } = await upscale(await read("sealing-fault-leaks/fine.grdecl"), {
        coarse: [6, 4],
        method,
      });
      expect([row(check, "x").coarse, geology.compartments]).toMatchObject([
        0,
        { fine: 2, coarse: 2, joined: 0, cutOff: 0 },
      ]);
      const { text } = await written(model);
      const opened = join(folder, "opened.grdecl");
      writeFileSync(opened, text.replace(/(MULTFLT\s+'\w+' +)0\b/, "$11"));
      expectClose(
        (await effectivePermeability(await read("opened.grdecl"), { method: "flow" })).tensor[0][0],
        100,
        1e-6,
      );
    },
  );
});

describe("the check is of the files as written:", () => {
  test("TRANX is in the deck's units, whatever those of its grid", () => {
    runJson(
      [
        "upscale",
        "transmissibility-units/feet.DATA",
        "--coarse",
        "2x1x1",
        "-o",
        "feet.grdecl",
        "--transmissibilities",
        "feet.inc",
      ],
      folder,
    );
    expectClose(Number(/TRANX\s+(\S+)/.exec(readFileSync(join(folder, "feet.inc"), "utf8"))[1]), 1.29952, 1e-4);
  });

  test.each(["global", "flow"])("by %s, MODFLOW's level cells", async (method) => {
    const args = [
      "upscale",
      "wrong-check-of-written-dis/wedge.npf",
      "--unit",
      "m/d",
      "--coarse",
      "2x1x1",
      "--method",
      method,
    ];
    const { check } = runJson([...args, "-o", "wedge.npf"], folder);
    const [near, far] = (await read("wedge.npf")).permeability.xx;
    // Two cells of 200 m by 100 m, whose mean thicknesses are 6.5 m and 27 m.
    expectClose(check[0].coarse, 100 / (200 / (6.5 * near) + 200 / (27 * far)), 1e-6);
    expectClose(check[1].coarse, 670, 1e-6);
    if (method === "global") expectClose(check[0].coarse, 17.9104, 1e-3);
  });

  test.skipIf(!hasFlow)("OPM Flow has the fitted connections across a fault", async () => {
    const path = "transmissibilities-across-faults/fault.grdecl";
    runJson(
      ["upscale", path, "--coarse", "4x2x3", "--no-check", "-o", "fault.grdecl", "--transmissibilities", "edit.inc"],
      folder,
    );
    const deck = `RUNSPEC\nDIMENS\n4 2 3 /\nOIL\nWATER\nSTART\n1 JAN 2000 /\nGRID\nINIT\nINCLUDE\n'fault.grdecl' /\nEDIT\nINCLUDE\n'edit.inc' /\n`;
    const theirs = dryRun(folder, deck + fluids());
    const { withTransmissibilities } = await upscale(await read(path), {
      coarse: [4, 2, 3],
      transmissibilities: true,
      check: false,
    });
    const { first, second, transmissibility } = listConnections(withTransmissibilities);
    expect(theirs.connections.size).toBe(first.length);
    expect(first.some((block, n) => ![1, 4, 8].includes(second[n] - block))).toBe(true);
    for (const [n, value] of transmissibility.entries())
      expectClose(valueIn(theirs, first[n], second[n]), 0.00852702 * value, 1e-3);
  });
});
