import { describe, expect, test } from "vitest";
import { parseModel } from "../../src/index.ts";
import { type Statistics, summarize } from "../../src/mesh/statistics.ts";
import { type ReadOptions, readModel } from "../../src/node/index.ts";
import { readInclude } from "../../src/node/models.ts";
import { dataPath, hasData } from "../data.ts";
import { file } from "./samples.ts";

const read = async (paths: string[], options?: ReadOptions) => (await readModel(paths.map(dataPath), options)).model;

/** Min, max and the arithmetic, geometric and harmonic means, as far as the data sets' notes list them. */
function expectFigures(found: Statistics | null | undefined, figures: number[]): void {
  const values = [found?.min, found?.max, found?.mean, found?.geometricMean, found?.harmonicMean];
  for (const [i, figure] of figures.entries()) {
    expect(Math.abs((values[i] ?? Number.NaN) - figure)).toBeLessThanOrEqual(5e-6 * figure);
  }
}

describe.skipIf(!hasData)("public data sets", () => {
  test("SPE10 model 2 has its known statistics", async () => {
    const model = await read(["spe10-model2/spe_perm.dat.gz", "spe10-model2/spe_phi.dat.gz"], { cells: [60, 220, 85] });
    const { permeability, porosity } = summarize(model);
    expectFigures(permeability.yy, [6.65e-4, 20000, 355.5915, 10.0855, 0.1998832]);
    expectFigures(permeability.zz, [6.65e-8, 6000, 58.43312, 6.940278e-3, 2.00984e-5]);
    expectFigures(porosity, [0, 0.5, 0.1705968]);
    expect([...model.permeability.zz.subarray(0, 3)]).toEqual([5.48424, 8.57781, 7.16766]);
  });

  test.each<[string, number[] | undefined, number[]]>([
    ["spe10-model2/layers/layer70_perm.csv.gz", [60, 220], [0.001641, 20000, 407.948, 6.12538, 0.129667]],
    ["spe10-model1/SPE10MODEL1.GRDECL spe10-model1/PERM_SPE10MODEL1.INC", undefined, [0.001, 998.9154, 162.8975]],
    ["opm-upscaling/EightCells.grdecl", undefined, [2, 25, 10.5]],
    ["opm-upscaling/27cellsIso.grdecl", undefined, [0.0180616, 1.34452e9, 1.376893e8]],
    ["opm-upscaling/PeriodicTilted.grdecl", undefined, [100, 1000, 540.4255]],
    ["spe10-model1/SPE10_MODEL1.DATA", undefined, [0.001, 998.9154, 162.8975]],
    ["spe10-model1/SPE10_MODEL1_CP.DATA", undefined, [0.001, 998.9154, 162.8975]],
    ["spe9/SPE9.DATA", undefined, [0.00307, 10053.8, 108.0824]],
    ["spe9/SPE9_CP.DATA", undefined, [0.00307, 10053.8, 108.0824]],
    ["eclipse-box/TEST_AGGREGATE_MSW.DATA", undefined, [500, 500, 500]],
    ["egg/Egg_Model_ECL.DATA", undefined, [81.8, 7000, 1137.257]],
    ["pygrdecl/dome.grdecl", undefined, [0.2503305, 1026.802, 358.7924]],
    ["pygrdecl/40X48x1_3fatults.GRDECL", undefined, [79.74398, 1000.001, 278.7089]],
    ["pygrdecl/Cart2D_Fault.GRDECL", undefined, [248, 300, 269.75]],
    ["sloping-fault/grid.grdecl sloping-fault/reservoir.in", undefined, [1, 100]],
    ["spe1/SPE1CASE1.DATA", undefined, [50, 500, 250]],
    [
      "norne/INCLUDE/GRID/ACTNUM_0704.prop norne/INCLUDE/PETRO/PERM_0704.prop.gz",
      [46, 112, 22],
      [0.3221135, 3996.548, 388.9713],
    ],
    ["brugge/reservoir.in.gz", [139, 48, 9], [0, 5816.42, 380.6012]],
    ["herten/herten_transmissivity.gz", [200, 320], [0.2218503, 0.6249725, 0.4276312, 0.4237886]],
    ["npy/res21_2d_sand_prop_map.npy", undefined, [0, 0.6326531, 0.2001422]],
  ])("%s has its known statistics", async (paths, cells, figures) => {
    expectFigures(summarize(await read(paths.split(" "), { cells })).permeability.xx, figures);
  });

  test.each<[string, number, string]>([
    ["spe1/SPE1CASE2_ACTNUM.DATA", 278, "box"],
    ["egg/Egg_Model_ECL.DATA", 18_553, "box"],
    ["spe10-model1/SPE10_MODEL1_CP.DATA", 2000, "box"],
    ["spe9/SPE9.DATA", 9000, "steps"],
    ["opm-upscaling/PeriodicTilted.grdecl", 3760, "corners"],
    ["sloping-fault/grid.grdecl sloping-fault/reservoir.in", 15_752, "corners"],
  ])("%s has %i active cells, as %s", async (paths, count, kind) => {
    const { grid, active, permeability } = await read(paths.split(" "));
    expect(active?.filter(Boolean).length ?? permeability.xx.length).toBe(count);
    expect(grid.cornerPoint ? (grid.cornerPoint.logical ? "steps" : "corners") : "box").toBe(kind);
  });

  test("Norne's edits, faults and multipliers are read once its missing files are left empty", () => {
    const path = dataPath("norne/NORNE_ATW2013.DATA");
    const include = (name: string, from: string) => readInclude(name, from) ?? file(name, "");
    const { model } = parseModel([include(path, path)], { include });
    expect(model.active?.filter(Boolean).length).toBe(44_927);
    expectFigures(summarize(model).permeability.xx, [0.3221135, 3996.548, 388.9713]);
    // The fault E_01_F3 has the factor 0.01 on the X face of cell (8, 57, 1).
    expect(model.multipliers?.[0][7 + 46 * 56]).toBe(0.01);
  });

  test.each([
    ["norne/NORNE_ATW2013.DATA", /cannot find ".*IRAP_1005.GRDECL", ".*FLUXNUM_0704.prop"/],
    ["spe10-model2/SPE10_MODEL2.DATA", /cannot find "SPE10MODEL2_PHI.INC", "SPE10MODEL2_PERM.INC"/],
    ["reek/reek_box_grid_w_props.grdecl", /no permeability/],
  ])("%s is refused, not misread", async (path, message) => {
    await expect(read([path])).rejects.toThrow(message);
  });
});
