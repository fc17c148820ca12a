// MODFLOW 6, ZoneBudget, FloPy and VTK judge what we compute and write.
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { differenceFromMf6 } from "../../bench/modflow/agreement.ts";
import { coarseErrors } from "../../bench/modflow/coarse.ts";
import { hasMf6, MF6, mf6Failure, savedHeads } from "../../bench/modflow/mf6.ts";
import { headDifference } from "../../bench/modflow/public.ts";
import { writeRandomSimulation } from "../../bench/modflow/random-simulation.ts";
import { areaOf } from "../../src/io/modflow/plan.ts";
import { runModflow, upscaleModflow } from "../../src/node/index.ts";
import { readModflow } from "../../src/node/modflow.ts";
import { dataPath, hasData } from "../data.ts";
import { block } from "../io/modflow-files.ts";
import { scratchFolder } from "../io/samples.ts";

const PYTHON = "/usr/bin/python3";
const lacks = (module) => spawnSync(PYTHON, ["-c", `import ${module}`]).status !== 0;

/** Compares the files in the folder permea with MODFLOW's, and prints the largest difference. */
const COMPARE = `
import glob, numpy as np, flopy
from flopy.mf6.utils import MfGrdFile
ours, theirs = MfGrdFile("permea/flow.grb"), MfGrdFile(glob.glob("*.grb")[0])
assert ours.grid_type == theirs.grid_type
for key in ("IA", "JA", "TOP", "IDOMAIN", "ICELLTYPE", "XORIGIN", "ANGROT", "JAVERT", "DELR"):
    assert np.array_equal(ours._datadict.get(key), theirs._datadict.get(key)), key
heads = [flopy.utils.HeadFile(name) for name in ("permea/flow.hds", "model.hds")]
assert heads[0].get_kstpkper() == heads[1].get_kstpkper() and np.allclose(heads[0].get_times(), heads[1].get_times())
worst = np.abs(heads[0].get_alldata() - heads[1].get_alldata()).max()
budgets = [flopy.utils.CellBudgetFile(name, precision="double") for name in ("permea/flow.cbc", "model.cbc")]
names = [sorted(name.strip() for name in budget.get_unique_record_names(decode=True)) for budget in budgets]
assert names[0] == names[1], names
for name in names[1]:
    rates = [budget.get_data(text=name)[-1] for budget in budgets]
    rates = [np.bincount(r["node"], r["q"], ours.nodes + 1) if r.dtype.names else r.ravel() for r in rates]
    worst = max(worst, np.abs(rates[0] - rates[1]).max())
print(worst)`;

function solved(seed) {
  const folder = scratchFolder();
  const description = writeRandomSimulation(folder, seed);
  expect(mf6Failure(folder)).toBeUndefined();
  return { folder, description };
}

describe.skipIf(!hasMf6())("with MODFLOW 6", () => {
  test.each([2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12])("random simulation %d has its heads and inflows", async (seed) => {
    const { head, inflow } = await differenceFromMf6(solved(seed).folder);
    expect(Math.max(head, inflow)).toBeLessThan(1e-6);
  });

  test.skipIf(lacks("flopy")).each([
    [3, "dis"],
    [8, "disv"],
    [2, "disu"],
  ])("FloPy finds its grid, heads and cell budgets in our files (seed %d, %s)", async (seed, kind) => {
    const { folder, description } = solved(seed);
    expect(description.split(" ")).toContain(kind);
    await differenceFromMf6(folder);
    expect(Number(execFileSync(PYTHON, ["-c", COMPARE], { cwd: folder, encoding: "utf8" }))).toBeLessThan(1e-4);
  });

  test("ZoneBudget reads our files and finds our flows between zones", async () => {
    const { folder } = solved(3);
    const { head } = await runModflow(join(folder, "mfsim.nam"), { threads: 1 });
    const numbers = Array.from(head, (_, cell) => 1 + Number(cell % 7 < 3));
    writeFileSync(
      join(folder, "z.zon"),
      block("DIMENSIONS", `NCELLS ${head.length}`) + block("GRIDDATA", "IZONE", "INTERNAL", ...numbers),
    );
    writeFileSync(join(folder, "zbud.nam"), block("ZONEBUDGET", "BUD out/flow.cbc", "GRB out/flow.grb", "ZON z.zon"));
    const options = { threads: 1, out: join(folder, "out"), zones: join(folder, "z.zon") };
    const { zones } = await runModflow(join(folder, "mfsim.nam"), options);
    execFileSync(MF6 === "mf6" ? "zbud6" : join(dirname(MF6), "zbud6"), [], { cwd: folder });
    const rows = readFileSync(join(folder, "zbud.csv"), "utf8")
      .trim()
      .split("\n")
      .map((line) => line.split(","));
    const theirs = (heading) => Number(rows.at(-2)[rows[0].findIndex((name) => name.trim() === heading)]);
    const { in: from, out: to } = zones[1].terms.find(({ kind, name }) => kind === "zone" && name === "2");
    expect([theirs("FROM ZONE 2") / from, theirs("TO ZONE 2") / to]).toEqual([
      expect.closeTo(1, 8),
      expect.closeTo(1, 8),
    ]);
  });

  test.each([3, 20, 25])("it runs the coarse form of random simulation %d as we do", async (seed) => {
    const [fine, coarse] = [scratchFolder(), scratchFolder()];
    writeRandomSimulation(fine, seed);
    const output = join(coarse, "mfsim.nam");
    await upscaleModflow(join(fine, "mfsim.nam"), output, {
      coarse: [4, 4, 2],
      method: "geometric",
      check: false,
      threads: 1,
    });
    expect(mf6Failure(coarse)).toBeUndefined();
    expect(
      headDifference((await runModflow(output, { threads: 1 })).head, savedHeads(join(coarse, "coarse.hds")).at(-1)),
    ).toBeLessThan(1e-5);
  });

  test.skipIf(!hasData)("coarse Freyberg has the fine heads and flows within 2%", async () => {
    const options = { coarse: [10, 20, 1], check: false, threads: 1 };
    const { head, flow } = await coarseErrors(dataPath("mf6-freyberg/mfsim.nam"), scratchFolder(), options);
    expect(Math.max(head, flow)).toBeLessThan(0.02);
  });
});

test.skipIf(lacks("vtkmodules"))("VTK finds the volume of each prism of a vertex grid", async () => {
  const folder = scratchFolder();
  writeRandomSimulation(folder, 8);
  await runModflow(join(folder, "mfsim.nam"), { threads: 1, out: join(folder, "out") });
  const script = `
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
reader, sizes = vtkXMLUnstructuredGridReader(), vtkCellSizeFilter()
reader.SetFileName("out/flow.vtu")
sizes.SetInputConnection(reader.GetOutputPort())
sizes.Update()
print(*sizes.GetOutput().GetCellData().GetArray("Volume").GetRange())`;
  const { dis } = (await readModflow(join(folder, "mfsim.nam"))).simulation;
  const { vertices, outlines } = dis.plan;
  const volumes = [...dis.idomain.keys()]
    .filter((cell) => dis.idomain[cell] > 0)
    .map((cell) => areaOf(vertices, outlines[cell % outlines.length]) * (dis.top[cell] - dis.bottom[cell]));
  const range = execFileSync(PYTHON, ["-c", script], { cwd: folder, encoding: "utf8" }).split(" ").map(Number);
  expect(range).toEqual([Math.min(...volumes), Math.max(...volumes)].map((volume) => expect.closeTo(volume, 1)));
});
