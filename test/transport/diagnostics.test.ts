import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createGrid, createModel, selectWindow, solveFlow } from "../../src/index.ts";
import { Task } from "../../src/model/task.ts";
import { readModel, runModflow } from "../../src/node/index.ts";
import { diagnose } from "../../src/transport/diagnostics/diagnose.ts";
import { upscale } from "../../upscale/index.ts";
import { anyFieldModel } from "../corner-points.ts";
import { dataPath, hasData } from "../data.ts";

const ALONG_X = { boundaries: { xmin: { pressure: 1 }, xmax: { pressure: 0 } }, diagnostics: true };
const near = (values, digits = 8) => values.map((value) => expect.closeTo(value, digits));
const box = (cells, permeability, rest = {}) =>
  createModel({ grid: createGrid({ cells }), permeability, porosity: 0.2, ...rest });
const stream = (name, cell, rate) => ({ name, kind: "well", cells: [cell], rates: [rate] });

test("a uniform row has times that rise evenly, and a Lorenz coefficient of 0", async () => {
  const { diagnostics } = await solveFlow(box([4], 1), ALONG_X);
  expect([...diagnostics.timeOfFlight]).toEqual(near([0.8, 1.6, 2.4, 3.2]));
  expect([...diagnostics.timeToOutlet]).toEqual(near([3.2, 2.4, 1.6, 0.8]));
  expect([diagnostics.lorenz, diagnostics.sweep, diagnostics.turnoverTime]).toEqual(near([0, 1, 3.2]));
});

test("two layers have the Lorenz coefficient and the sweep of their permeabilities", async () => {
  const { diagnostics } = await solveFlow(box([2, 1, 2], Float64Array.of(1, 1, 3, 3)), ALONG_X);
  expect([diagnostics.lorenz, diagnostics.arrival.first / diagnostics.turnoverTime]).toEqual(near([0.25, 2 / 3]));
  expect(Object.values(diagnostics.curve[25])).toEqual(near([0.25, 0.375, 2 / 3, 2 / 3]));
});

test("a sealed pocket is stagnant, and an inactive cell has no time", async () => {
  const model = box([3, 3], 1, { active: Uint8Array.of(1, 1, 1, 0, 0, 0, 1, 1, 0) });
  const { diagnostics, warnings } = await solveFlow(model, ALONG_X);
  expect([diagnostics.timeToOutlet[7], diagnostics.timeOfFlight[4]]).toEqual([Infinity, Number.NaN]);
  expect([diagnostics.stagnantVolume, diagnostics.lorenz]).toEqual(near([0.4, 0.4]));
  expect(warnings.join()).toContain("40% of the pore volume");
});

test.each([
  [3, 1e9],
  [200, 0.1],
  [200, 1e9],
])("a ring of %d cells in which %d times the flow goes round keeps the mean age", async (cells, round) => {
  const first = Int32Array.from({ length: cells }, (_, n) => n);
  const { timeOfFlight, inlets } = await diagnose(new Task(), {
    mesh: { cells, first, second: first.map((n) => (n + 1) % cells), inner: cells },
    rates: Float64Array.from(first, (n) => round + [1, 4][Number(n > 0)] * Number(n < 2)),
    terms: [stream("a", 0, 1), stream("b", 1, 3), stream("out", 2, -4)],
    poreVolumes: new Float64Array(cells).fill(1),
    volumeRate: 1,
  });
  expect([timeOfFlight[2] / (cells / 4), inlets[0].tracer[2]]).toEqual(near([1, 0.25], 10));
});

test.each(["tpfa", "mixed"])(
  "with %s on faulted rock, tracers sum to 1 and the outlets' age is the turnover",
  async (scheme) => {
    const property = fc.asyncProperty(anyFieldModel({ holes: 0, full: scheme === "mixed" }), async (model) => {
      const boundaries = {
        xmin: { pressure: 1 },
        ymin: { pressure: 0.7 },
        xmax: { pressure: 0 },
        ymax: { pressure: 0.2 },
      };
      const { diagnostics } = await solveFlow(model, { scheme, boundaries, diagnostics: true });
      const { inlets, outlets, pairs, timeOfFlight } = diagnostics;
      for (const [cell, time] of timeOfFlight.entries()) {
        if (time < Infinity) expect(inlets.reduce((sum, { tracer }) => sum + tracer[cell], 0)).toBeCloseTo(1, 10);
      }
      for (const { name } of inlets) {
        const own = pairs.filter(({ inlet }) => inlet === name);
        expect(own.reduce((sum, pair) => sum + pair.ofInlet, 0)).toBeCloseTo(1, 5);
      }
      const drained = outlets.reduce((sum, { volume }) => sum + volume, 0);
      expect((drained + diagnostics.stagnantVolume) / diagnostics.poreVolume).toBeCloseTo(1, 8);

      const wells = [{ cells: [[1, 1, 1]], rate: -1 }];
      const drawn = (await solveFlow(model, { scheme, boundaries: { xmax: { rate: 1 } }, wells, diagnostics: true }))
        .diagnostics;
      expect(drawn.timeOfFlight[0] / (drawn.poreVolume - drawn.stagnantVolume)).toBeCloseTo(1, 5);
    });
    await fc.assert(property, { seed: 1, numRuns: 10, endOnFailure: true });
  },
);

test("diagnostics are refused with no porosity, or no flow", async () => {
  await expect(solveFlow(box([4], 1, { porosity: undefined }), ALONG_X)).rejects.toThrow("porosity: 0.25");
  const periodic = { boundaries: { xmin: { periodic: true, drop: 1 } }, diagnostics: true };
  await expect(solveFlow(box([4], 1), periodic)).rejects.toThrow("No fluid passes");
});

test("the check of upscale sees layers that its blocks merge", async () => {
  const model = box([4, 1, 2], Float64Array.of(1, 1, 1, 1, 3, 3, 3, 3));
  const { fine, coarse } = (await upscale(model, { coarse: [2, 1, 1] })).sweep;
  expect([fine.lorenz, fine.firstArrival, coarse.lorenz, coarse.firstArrival]).toEqual(near([0.25, 2 / 3, 0, 1], 5));
});

describe.skipIf(!hasData)("on public data", () => {
  let whole: ReturnType<typeof readModel>;
  async function layer(k) {
    const files = ["spe_perm.dat.gz", "spe_phi.dat.gz"].map((name) => dataPath(`spe10-model2/${name}`));
    whole ??= readModel(files, { cells: [60, 220, 85], cellSize: [6.096, 3.048, 0.6096] });
    const { grid, permeability, porosity } = selectWindow((await whole).model, [
      [1, 60],
      [1, 220],
      [k, k],
    ]);
    return createModel({ grid, permeability: permeability.xx, porosity });
  }

  // From an independent program, which OPM's opm-flowdiagnostics confirms.
  test.each([
    [1, "x", 0.39497, [0.2221, 0.7988], [0.4602, 0.61825, 1.6743]],
    [70, "x", 0.50388, [0.251, 0.8941], [0.57266, 0.71937, 1.2763]],
    [1, "y", 0.17258, [0.1641, 0.6241], [0.81199, 0.88232, 1.3075]],
    [70, "y", 0.49439, [0.2557, 0.876], [0.67996, 0.7037, 1.5199]],
  ])("layer %d of SPE10 has its diagnostics along %s", async (k, axis, lorenz, flows, arrivals) => {
    const boundaries = { [`${axis}min`]: { pressure: 100 }, [`${axis}max`]: { pressure: 0 } };
    const { diagnostics } = await solveFlow(await layer(k), { units: "metric", boundaries, diagnostics: true });
    const { curve, arrival, turnoverTime } = diagnostics;
    expect(diagnostics.lorenz).toBeCloseTo(lorenz, 5);
    expect([curve[10].flow, curve[50].flow]).toEqual(near(flows, 4));
    expect([arrival.p10, arrival.p50, arrival.p90].map((time) => time / turnoverTime)).toEqual(near(arrivals, 4));
  });

  test("a five-spot on layer 1 of SPE10 has its allocation", async () => {
    const corners = [
      [1, 1],
      [60, 1],
      [60, 220],
      [1, 220],
    ];
    const wells = [[30, 110], ...corners].map((at, n) => ({ cells: [at], radius: 0.1, pressure: n === 0 ? 100 : 0 }));
    const { diagnostics } = await solveFlow(await layer(1), { units: "metric", wells, diagnostics: true });
    const { lorenz, pairs, outlets, poreVolume } = diagnostics;
    expect(lorenz).toBeCloseTo(0.36331, 5);
    expect(pairs.map((pair) => pair.ofInlet)).toEqual(near([0.06533, 0.10244, 0.64484, 0.18739], 5));
    expect(outlets.map(({ volume }) => volume / poreVolume)).toEqual(near([0.08318, 0.27518, 0.39341, 0.24824], 5));
  });

  test("a MODFLOW column is crossed in its length over the pore velocity", async () => {
    const path = dataPath("mf6-features/gwt-column/mfsim.nam");
    const { diagnostics } = await runModflow(path, { diagnostics: true, porosity: 0.25 });
    expect(diagnostics.arrival.first).toBeCloseTo(1010 / 0.24, 2);
    await expect(runModflow(path, { diagnostics: true, porosity: 25 })).rejects.toThrow("from 0 to 1");
  });
});
