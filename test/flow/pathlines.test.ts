import fc from "fast-check";
import { expect, test } from "vitest";
import { Site } from "../../src/flow/darcy/site.ts";
import { solveFlow } from "../../src/flow/darcy/solve-flow.ts";
import { forEachFace } from "../../src/mesh/boundary.ts";
import { pairedRates } from "../../src/mesh/box-rates.ts";
import { cellVolumes } from "../../src/mesh/volumes.ts";
import { createGrid, edges, perAxis, position, product } from "../../src/model/grid.ts";
import { createModel } from "../../src/model/model.ts";
import { faceShape, SIDE_NAMES } from "../../src/model/sides.ts";
import { Task } from "../../src/model/task.ts";
import { tracePathlines } from "../../src/transport/pathlines/trace.ts";

const UNEVEN = createGrid({
  cells: [4, 3, 2],
  cellSize: [
    [1, 3, 2, 4],
    [2, 1, 3],
    [1, 2],
  ],
  origin: [500, 600, 700],
});

/** The flow whose Darcy velocity at the centre of each face is given. */
function flowOf(grid, velocity, rest = {}) {
  const corners = perAxis((axis) => edges(grid, axis, 0));
  const fluxes = perAxis((axis) => {
    const shape = faceShape(grid.cells, axis);
    return new Float64Array(product(shape)).map((_, face) => {
      const at = position(shape, face);
      const width = perAxis((a) => (a === axis ? 0 : grid.spacing[a][at[a]]));
      const area = product(perAxis((a) => width[a] || 1));
      return area * velocity(...perAxis((a) => corners[a][at[a]] + width[a] / 2))[axis];
    });
  });
  return { grid, fluxes, periodic: [false, false, false], wells: [], ...rest };
}

function trace({ grid, fluxes, periodic, wells, porosity }, seeds) {
  const sides = SIDE_NAMES.flatMap((name, side) => {
    const [cells, rates] = [[], []];
    forEachFace(grid, side, ({ cell, index }) => {
      cells.push(cell);
      rates.push((side & 1 ? -1 : 1) * fluxes[side >> 1][index]);
    });
    return periodic[side >> 1] ? [] : [{ name, kind: "boundary", side, cells, rates }];
  });
  const poreVolumes = cellVolumes(grid).map((volume, cell) => volume * (porosity?.[cell] ?? 1));
  const flow = {
    ...pairedRates(grid, periodic, fluxes),
    terms: [...sides, ...wells],
    poreVolumes,
    volumeRate: 1,
    grid,
  };
  const site = new Site(createModel({ grid, permeability: 1 }), {}, () => {});
  return tracePathlines(new Task(), flow, seeds, site.cellAt.bind(site));
}

const near = (values) => values.map((value) => expect.closeTo(value, 10));
const well = (name, cell, rate) => ({ name, kind: "well", cells: [cell], rates: [rate] });

test.each([0, 1e-16, 1e-13])(
  "uniform flow with a velocity gradient of %d takes distance over pore velocity",
  async (g) => {
    const flow = flowOf(UNEVEN, (x) => [2 + g * x, 1, -0.25], { porosity: new Float64Array(24).fill(0.2) });
    const [path] = await trace(flow, { points: [[0, 0.5, 2]] });
    expect(path).toMatchObject({ end: "boundary", at: "xmax", travelTime: expect.closeTo(1, 10) });
    expect(path.points.at(-1)).toEqual(near([10, 5.5, 0.75, 1]));
  },
);

test("particles from a side share the layers by their flow, and their mean time is pore volume over rate", async () => {
  const flow = flowOf(UNEVEN, (_x, _y, z) => [z < 1 ? 6 : 1, 0, 0]);
  for (const seeds of [{ from: "xmin" }, { from: "xmax", direction: "backward" }]) {
    const times = (await trace(flow, { ...seeds, count: 4 })).map((path) => path.travelTime);
    expect(times).toEqual(near([10 / 6, 10 / 6, 10 / 6, 10]));
  }
  const across = flowOf(UNEVEN, (_x, y) => [y < 2 ? 6 : 1, 0, 0]);
  const paths = await trace(across, { from: "xmin", count: 400 });
  expect(paths.reduce((sum, path) => sum + path.travelTime, 0) / 400 / (180 / 48)).toBeCloseTo(1, 1);
});

test("stagnation-point flow follows its exponentials, forward and backward", async () => {
  const flow = flowOf(UNEVEN, (x, y) => [x - 2, 4 - y, 0]);
  const [out, stuck] = await trace(flow, {
    points: [
      [2.5, 0, 1],
      [2, 0, 1],
    ],
  });
  expect(out.points.at(-1)).toEqual(near([10, 3.75, 1, Math.log(16)]));
  expect(stuck.end).toBe("stagnation");
  const [back] = await trace(flow, { points: [[10, 3.75, 1]], direction: "backward", maxTime: Math.log(4) });
  expect([back.end, back.points.at(-1)]).toEqual(["time-limit", near([4, 3, 1, Math.log(4)])]);
});

test("a path runs on across periodic sides, and ends even with no time limit", async () => {
  const flow = flowOf(UNEVEN, () => [-2, 1, 0], { periodic: [true, true, false] });
  const points = [[1, 1, 1]];
  expect((await trace(flow, { points, maxTime: 20.25 }))[0].points.at(-1)).toEqual(near([-39.5, 21.25, 1, 20.25]));
  expect((await trace(flow, { points }))[0].end).toBe("step-limit");
});

test("a weak well takes its share of the paths, all or none, and paths end at still water or rock with no pores", async () => {
  const grid = createGrid({ cells: [5] });
  const wells = [well("in", 0, 4), well("weak", 2, -1), well("out", 4, -3)];
  const flow = flowOf(grid, (x) => [[0, 4, 4, 3, 3, 0][x] ?? 0, 0, 0], { wells });
  const travelTime = expect.closeTo(1 / 4 + Math.log(4 / 3) + 1 / 3, 12);
  expect(await trace(flow, { from: "in", count: 1 })).toMatchObject([{ end: "well", at: "out", travelTime }]);
  expect(await trace(flow, { from: "out", count: 1, direction: "backward" })).toMatchObject([
    { end: "well", at: "in", travelTime },
  ]);
  const taken = async (weakSinks) =>
    (await trace(flow, { from: "in", count: 400, weakSinks })).filter((path) => path.at === "weak").length;
  expect(Math.abs((await taken("share")) - 100)).toBeLessThan(3);
  expect([await taken("stop"), await taken("pass")]).toEqual([400, 0]);
  const endOf = async (changes) => (await trace({ ...flow, ...changes }, { points: [[1.5]] }))[0].end;
  expect(await endOf({ porosity: Float64Array.of(1, 1, 0, 1, 1) })).toBe("zero-porosity");
  expect(await endOf(flowOf(grid, () => [0, 0, 0]))).toBe("stagnation");
});

test("a particle on the axis of a vortex stagnates, and one beside it meets the step limit", async () => {
  const flow = flowOf(createGrid({ cells: [2, 2] }), (x, y) => [x === 1 ? 1 - y : 0, y === 1 ? x - 1 : 0, 0]);
  const points = [
    [1, 1],
    [1, 0.5],
  ];
  expect((await trace(flow, { points })).map((path) => path.end)).toEqual(["stagnation", "step-limit"]);
});

test("in any field of fluxes a path stays in the grid and its time never falls", async () => {
  const rates = fc.array(fc.constantFrom(0, 1, -1, 0.3, -7, 1e-11, -1e-20), { minLength: 36, maxLength: 36 });
  const point = fc.tuple(...[10, 6, 3].map((max) => fc.integer({ min: 0, max })));
  const property = fc.asyncProperty(rates, rates, rates, point, async (x, y, z, start) => {
    const flow = { ...flowOf(UNEVEN, () => [0, 0, 0]), fluxes: [x, y, z].map((each) => Float64Array.from(each)) };
    const [{ points }] = await trace(flow, { points: [start], maxTime: 1000 });
    const inside = (at) => [10, 6, 3].every((length, axis) => at[axis] >= 0 && at[axis] <= length + 1e-12);
    return points.every((at, n) => inside(at) && at[3] >= (points[n - 1]?.[3] ?? 0));
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test.each([
  [{}, "pathlines: Give points"],
  [{ points: [[11, 1, 1]] }, "pathlines.points.1: x = 11 is outside"],
  [{ points: [[1, 1]] }, "Give z too"],
  [{ points: [[0.5, 1, 0.5]] }, "cell (1, 1, 1), which is inactive"],
  [{ from: "P1" }, 'No side or well is named "P1"'],
  [{ from: "xmax" }, "direction: backward"],
  [{ from: "xmin", count: 1e9 }, "pathlines.count"],
  [{ count: 3 }, "needs from"],
  [{ from: "xmin", times: [-1] }, "a number above 0"],
  [{ from: "xmin", times: [2], maxTime: 1 }, "Give no later time"],
])("the seeds %j are refused", async (pathlines, message) => {
  const model = createModel({ grid: UNEVEN, permeability: 1, porosity: new Float64Array(24).fill(0.2, 1) });
  const boundaries = { xmin: { pressure: 1 }, xmax: { pressure: 0 } };
  await expect(solveFlow(model, { boundaries, pathlines })).rejects.toThrow(message);
});
