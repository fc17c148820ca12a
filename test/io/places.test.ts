// Every pair of formats. Outside programs write the sources and read both ends, so no two mistakes of ours can cancel.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { InputError, selectWindow } from "../../src/index.ts";
import { refineModel } from "../../src/mesh/refine.ts";
import { readModel, writeModel } from "../../src/node/index.ts";
import { upscale } from "../../upscale/index.ts";
import { hasPythonModule, python } from "./samples.ts";

const SCRIPT = readFileSync(new URL("places.py", import.meta.url), "utf8");
const TARGETS = ["asc", "npf", "vti", "vtr", "vtu", "npz", "gslib", "grdecl", "EGRID"];
/** Each source, with the formats that cannot hold its angle, its uneven cells or its corner points. */
const SOURCES = {
  "gdal.asc": "",
  "level.npf": "",
  "quarter.npf": "",
  "half.npf": "",
  "turned.npf": "asc vti vtr gslib",
  "stepped.npf": "asc vti vtr npz gslib",
  "sloping.npf": "vti vtr npz gslib",
  "plain.vti": "",
  "falling.vti": "",
  "turned.vti": "asc vtr gslib",
  "falling.vtr": "asc vti gslib",
  "numpy.npz": "",
  "text.gslib": "",
  "north.grdecl": "",
  "south.grdecl": "",
  "swapped.grdecl": "",
  "axes.grdecl": "asc vtr gslib",
  "dipping.grdecl": "vti vtr npz gslib",
};

/** The mean place of the cells that hold any of these values. */
function centreOf({ k, ...places }, values: number[]) {
  const cells = [...k.keys()].filter((cell) => values.includes(k[cell]));
  expect(cells.length).toBeGreaterThan(0);
  return Object.values(places).map(
    (along) => along && cells.reduce((sum, cell) => sum + along[cell], 0) / cells.length,
  );
}

function expectSamePlace(found, wanted, label: string) {
  // A raster has no elevations, and an EGRID file only single precision.
  const axes = [0, 1, 2].filter((axis) => found[axis] !== null && wanted[axis] !== null);
  expect(Math.hypot(...axes.map((axis) => found[axis] - wanted[axis])), label).toBeLessThan(
    /EGRID|binary/.test(label) ? 0.5 : 1e-4,
  );
}

describe.skipIf(!hasPythonModule("flopy, osgeo.gdal, opm.io, vtk"))(
  "as FloPy, GDAL, VTK, NumPy and OPM read it",
  () => {
    const folder = mkdtempSync(join(tmpdir(), "permea-"));
    const run = (command: string) => python(`import sys; sys.argv = ["", "${command}"]\n${SCRIPT}`, folder);
    const said = {};
    let found = {};
    afterAll(() => rmSync(folder, { recursive: true }));

    beforeAll(async () => {
      run("write");
      for (const [source, unfit] of Object.entries(SOURCES)) {
        // MODFLOW refuses mD, and GRDECL a conductivity.
        const model = { ...(await readModel(join(folder, source))).model, unit: undefined };
        const layer = selectWindow(model, [
          [1, model.grid.cells[0]],
          [1, model.grid.cells[1]],
          [1, 1],
        ]);
        for (const target of TARGETS) {
          const name = `${source}.${target}`;
          const path = join(folder, unfit.includes(target) ? `unfit-${name}` : name);
          said[name] = await writeModel(path, target === "asc" ? layer : model).then(
            ({ warnings }) => warnings.join(),
            (error) => (error instanceof InputError ? error.message : Promise.reject(error)),
          );
        }
        await writeModel(
          join(folder, `${source}.window.vtu`),
          selectWindow(model, [
            [2, 3],
            [2, 3],
          ]),
        );
        const binary = await readModel(["EGRID", "INIT"].map((extension) => join(folder, `${source}.${extension}`)));
        await writeModel(join(folder, `${source}.binary.vtu`), binary.model);
        await writeModel(join(folder, `${source}.refined.grdecl`), refineModel(model, 2));
        const coarse = await upscale(model, {
          coarse: [2, 3, model.grid.cells[2]],
          method: "arithmetic",
          check: false,
        });
        await writeModel(join(folder, `${source}.coarse.vtu`), coarse.model);
      }
      for (const name of readdirSync(folder)) if (name.startsWith("unfit-")) rmSync(join(folder, name));
      found = run("read");
    }, 120_000);

    test.each(Object.entries(SOURCES))(
      "every cell of %s stays in its place, or the writer says why not",
      (source, unfit) => {
        for (const target of TARGETS) {
          const name = `${source}.${target}`;
          if (unfit.includes(target)) {
            expect(said[name], name).toMatch(/Cannot write|cannot hold .*(rotation|corner-point|cell sizes)/);
            continue;
          }
          expect(found[name].k, name).toHaveLength(target === "asc" ? 12 : found[source].k.length);
          for (const k of found[name].k)
            expectSamePlace(centreOf(found[name], [k]), centreOf(found[source], [k]), name);
        }
      },
    );

    test.each(Object.keys(SOURCES))(
      "a window, a refinement, a binary copy and a coarse model of %s stay in place",
      (source) => {
        for (const name of [`${source}.window.vtu`, `${source}.refined.grdecl`, `${source}.binary.vtu`]) {
          for (const k of found[name].k)
            expectSamePlace(centreOf(found[name], [k]), centreOf(found[source], [k]), name);
        }
        // Blocks are two cells of a row, whose values are k and k + 1. Where these are alike in size, k + 0.5 is their mean.
        if (/^(stepped|sloping|falling.vtr)/.test(source)) return;
        const coarse = found[`${source}.coarse.vtu`];
        for (const k of coarse.k) {
          expectSamePlace(centreOf(coarse, [k]), centreOf(found[source], [Math.floor(k), Math.ceil(k)]), source);
        }
      },
    );
  },
);
