import fc from "fast-check";
import { expect, test } from "vitest";
import { createGrid, createModel, solveFlow } from "../../src/index.ts";
import { poreVolumes } from "../../src/mesh/volumes.ts";
import { anyFieldModel, asCornerPoints } from "../corner-points.ts";

const aquifer = (cells, cellSize, permeability) =>
  createModel({ grid: createGrid({ cells, cellSize }), permeability, unit: "m/d", porosity: 0.25 });
const endingAt = ({ pathlines }, name) => pathlines.filter(({ at }) => at === name);
const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));

// In a strip that drains to one end, a path from x0 is at the height b x0 / x, and its age is (n b / R) ln(x / x0).
test.each([1, 4])("paths enter with the recharge, in %d layers", async (layers) => {
  const model = aquifer([100, 1, layers], [10, 10, 20 / layers], 10);
  const trace = async (pathlines) =>
    (await solveFlow(model, { recharge: 0.001, boundaries: { xmax: { head: 50 } }, pathlines })).pathlines;
  const [back] = await trace({ points: [[800, 5, 10]], direction: "backward" });
  expect([back.end, back.at]).toEqual(["boundary", "recharge"]);
  expect(back.points.at(-1)).toEqual(near([400, 5, 20, 5000 * Math.LN2], 1));
  const [forward] = await trace({ points: [[400, 5, 20]] });
  expect(Math.abs(forward.points.at(-1)[2] / 8 - 1)).toBeLessThan(0.01);
  const ages = (await trace({ from: "recharge", count: 500 })).map((path) => path.travelTime);
  expect(ages.reduce((sum, age) => sum + age) / 500 / 5000).toBeCloseTo(1, 2);
});

test("the ages of a well's recharged water are spread exponentially", async () => {
  const { pathlines } = await solveFlow(aquifer([21, 21], [50, 50, 20], 10), {
    recharge: 0.001,
    boundaries: { xmax: { head: 50 } },
    wells: [{ name: "W", at: [275, 525], rate: -400 }],
    pathlines: { from: "W", direction: "backward", count: 200 },
  });
  const ages = pathlines.map((path) => path.travelTime / 5000).sort((a, b) => a - b);
  expect([ages[20], ages[100], ages[180]]).toEqual(
    near(
      [0.9, 0.5, 0.1].map((older) => -Math.log(older)),
      1,
    ),
  );
});

test("under a water table, a path takes the time of Dupuit's flow and starts on the table", async () => {
  const [path] = (
    await solveFlow(aquifer([200, 1, 1], [5, 10, 30], 10), {
      unconfined: true,
      boundaries: { xmin: { head: 20 }, xmax: { head: 10 } },
      pathlines: { points: [[0, 5, 29]] },
    })
  ).pathlines;
  // The volume under the parabola, over the rate of 1.5 m2/d.
  expect(path.travelTime / ((0.25 * 1000 * (2 / 3) * (7000 / 300)) / 1.5)).toBeCloseTo(1, 3);
  expect([path.points[0][2], path.points.at(-1)[2]]).toEqual(near([20, 10], 0));
});

test("a river gives a well as many of its paths as of its water", async () => {
  const result = await solveFlow(aquifer([41, 41], [25, 25, 20], 20), {
    boundaries: { xmin: { head: 25.05 }, xmax: { head: 25 } },
    rivers: [{ name: "river", i: [16, 16], stage: 25, bottom: 19, conductance: 500 }],
    wells: [{ name: "W", at: [487.5, 512.5], rate: -1000, radius: 0.15 }],
    pathlines: { from: "W", direction: "backward", count: 500 },
  });
  const times = endingAt(result, "river").map((path) => path.travelTime);
  const given = result.budget.terms.find(({ name }) => name === "river").in;
  expect(Math.abs(times.length / 500 - given / 1000)).toBeLessThan(0.02);
  // An image well gives 80 d.
  expect(Math.abs(Math.min(...times) / 80 - 1)).toBeLessThan(0.06);
});

test("a gaining river takes its paths after the pore volume before it has passed", async () => {
  const result = await solveFlow(aquifer([21, 1], [50, 50, 20], 10), {
    boundaries: { xmin: { head: 30 }, xmax: { head: 25 } },
    rivers: [{ name: "river", i: [11, 11], stage: 25, bottom: 19, conductance: 1000 }],
    pathlines: { from: "xmin", count: 20 },
  });
  expect(endingAt(result, "river").length).toBeGreaterThanOrEqual(19);
  expect(endingAt(result, "river")[0].travelTime).toBeCloseTo(125_000 / result.budget.in, 3);
});

test("a weak well captures a strip as wide as its rate over the regional flow, both ways", async () => {
  const trace = (pathlines) =>
    solveFlow(aquifer([40, 21], [50, 50, 20], 50), {
      boundaries: { xmin: { head: 60 }, xmax: { head: 50 } },
      wells: [{ name: "W", at: [1525, 525], rate: -100, radius: 0.1 }],
      pathlines,
    });
  const { pathlines } = await trace({ points: [525, 516, 534, 514, 536].map((y) => [25, y]) });
  expect(pathlines.map(({ at }) => at)).toEqual(["W", "W", "W", "xmax", "xmax"]);
  const ends = (await trace({ from: "W", direction: "backward", count: 100 })).pathlines.map((p) => p.points.at(-1)[1]);
  expect([Math.min(...ends), Math.max(...ends)]).toEqual(near([515, 535], 0));
});

test("a capture zone holds the water that the well draws in its time", async () => {
  const { captureZones } = await solveFlow(aquifer([101, 101], [10, 10, 20], 10), {
    boundaries: { xmin: { head: 52 }, xmax: { head: 50 } },
    wells: [{ name: "W", at: [505, 505], rate: -500 }],
    pathlines: { from: "W", direction: "backward", count: 400, times: [200, 800] },
  });
  for (const { time, area } of captureZones) expect(Math.abs((area * 20 * 0.25) / (500 * time) - 1)).toBeLessThan(0.02);
});

test("paths on turned corner points are those of the box", async () => {
  const model = aquifer(
    [6, 5, 3],
    [10, 10, 2],
    Float64Array.from({ length: 90 }, (_, n) => 1 + (n % 7)),
  );
  const problem = { boundaries: { xmin: { head: 1 }, xmax: { head: 0 } }, pathlines: { points: [[3, 21, 2.5]] } };
  const [box, turned] = [await solveFlow(model, problem), await solveFlow(asCornerPoints(model), problem)];
  expect(turned.pathlines[0].points).toEqual(box.pathlines[0].points.map((point) => near(point, 3)));
});

test("across faults, every path arrives, and their mean time is the pore volume over the rate", async () => {
  const property = fc.asyncProperty(anyFieldModel({ holes: 0, decades: 0.5 }, 4), async (model) => {
    const boundaries = { xmin: { pressure: 1 }, xmax: { pressure: 0 } };
    const result = await solveFlow(model, { boundaries, pathlines: { from: "xmin", count: 2000 } });
    expect(endingAt(result, "xmax").length).toBe(2000);
    const mean = result.pathlines.reduce((sum, path) => sum + path.travelTime, 0) / 2000;
    const volume = poreVolumes(model).reduce((sum, own) => sum + own);
    expect(Math.abs((mean * result.budget.in) / volume - 1)).toBeLessThan(0.05);
  });
  await fc.assert(property, { seed: 1, numRuns: 6, endOnFailure: true });
});

test("a signal stops the tracing", async () => {
  const stop = new AbortController();
  const onProgress = ({ stage }) => stage === "Tracing pathlines" && stop.abort();
  const problem = { boundaries: { xmin: { head: 1 }, xmax: { head: 0 } }, pathlines: { from: "xmin" } };
  await expect(solveFlow(aquifer([5], 1, 1), problem, { signal: stop.signal, onProgress })).rejects.toThrow(/abort/);
});
