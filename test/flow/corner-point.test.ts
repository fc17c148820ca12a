import { describe, expect, test } from "vitest";
import { summarizeFlow } from "../../src/flow/results/report.ts";
import { createGrid, createModel, solveFlow } from "../../src/index.ts";
import { cornerPointOf, createCornerPointGrid } from "../../src/mesh/pillars.ts";
import { readModel } from "../../src/node/index.ts";
import { dataPath, hasData } from "../data.ts";

const solve = (model, problem) => solveFlow(model, problem, { threads: 1 });
const gap = (budget) => Math.abs(budget.in - budget.out) / budget.in;
const cells = [4, 3, 3];
const box = createGrid({ cells, cellSize: [[10, 20, 30, 20], 15, 4], lengthUnit: "m", zDown: true });
const permeability = Array.from({ length: 36 }, (_, n) => 10 + ((n * 37) % 23) * 9);
const on = (grid, more = {}) => createModel({ grid, permeability, unit: "mD", ...more });

/** The box turned on the map, with pillars that lean along x, and depths moved by `move(depth, i, corner's i)`. */
function shaped(move = (z, _i, _edge) => z, lean = 0) {
  const { coord, zcorn } = cornerPointOf(box);
  for (let n = 0; n < coord.length; n += 3) {
    const [x, y] = [coord[n] + lean * coord[n + 2], coord[n + 1]];
    coord.set([500 + 0.8 * x - 0.6 * y, 900 + 0.6 * x + 0.8 * y], n);
  }
  const depths = zcorn.map((z, n) => move(z, (n % 8) >> 1, ((n % 8) + 1) >> 1));
  return createCornerPointGrid({ cells, coord, zcorn: depths, lengthUnit: "m" });
}

describe.each(["tpfa", "mixed"])("%s", (scheme) => {
  test("a box given as corner points flows as the box does", async () => {
    const problem = {
      scheme,
      units: "field",
      gravity: true,
      fluid: { density: 60, viscosity: 2 },
      recharge: (x) => 1e-4 * x,
      boundaries: { xmin: { pressure: 3000, y: [0, 100] } },
      wells: [{ at: [150, 70], rate: -200, radius: 0.3 }],
      observations: { probe: [50, 120, 30] },
    };
    const more = { netToGross: permeability.map((k) => 0.3 + k / 400) };
    const [plain, corners] = [await solve(on(box, more), problem), await solve(on(shaped(), more), problem)];
    const numbers = ({ pressure, velocity, wells, observations, budget }) => [
      ...pressure,
      ...velocity.flatMap((part) => [...part]),
      ...wells[0].connections.flatMap(({ cell, index, rate }) => [...cell, index, rate]),
      observations.probe,
      budget.in,
    ];
    expect(numbers(corners)).toEqual(numbers(plain).map((value) => expect.closeTo(value, 5)));
  });

  test("flow crosses a fault and a collapsed layer, and every budget closes", async () => {
    const grid = shaped((z, i) => (i < 2 ? (z === 8 ? 4 : z) : z + 5));
    const result = await solve(on(grid), {
      scheme,
      boundaries: { xmin: { pressure: 200, k: [1, 1] }, xmax: { pressure: 100 } },
      zones: { west: { i: [1, 2] }, top: { k: [1, 1] } },
    });
    expect(result.links.flux.some((flux) => flux > 0)).toBe(true);
    expect(result.maxCellImbalance).toBeLessThan(1e-8 * result.budget.in);
    for (const budget of [result.budget, ...Object.values(result.zones)]) expect(gap(budget)).toBeLessThan(1e-8);
    const across = result.zones.west.terms.filter(({ kind }) => kind === "zone");
    expect(across.reduce((sum, one) => sum + one.out - one.in, 0) / result.budget.in).toBeCloseTo(1, 7);
    expect(summarizeFlow(result)).not.toHaveProperty("links");
  });

  test("water rests in dipping layers", async () => {
    const gradient = 1000 * 9.80665e-5;
    const pressure = (_x, _y, z) => 100 + gradient * z;
    const result = await solve(on(shaped((z, _i, edge) => z + 3 * edge)), {
      scheme,
      gravity: true,
      fluid: { density: 1000 },
      boundaries: { xmin: { pressure }, zmax: { pressure } },
      observations: { deep: [70, 5, 20] },
    });
    expect(result.observations.deep).toBeCloseTo(100 + gradient * 20.5, 8);
    expect(result.budget.in).toBeLessThan(1e-8);
  });

  test.skipIf(!hasData)("wells in the faulted dome balance", async () => {
    const { model } = await readModel([dataPath("pygrdecl/dome.grdecl")]);
    const { wells, budget, zones, maxCellImbalance } = await solve(model, {
      scheme,
      wells: [
        { cells: [[3, 3]], rate: 100, radius: 0.1 },
        { cells: [[17, 17]], pressure: 200, radius: 0.1 },
      ],
      zones: { half: { i: [1, 10] } },
    });
    expect(wells[1].rate).toBeCloseTo(-100, 5);
    expect(wells[0].pressure).toBeGreaterThan(200);
    expect(Math.max(gap(budget), gap(zones.half), maxCellImbalance / 100)).toBeLessThan(1e-7);
  });
});

test("a vertical well passes from column to column where the pillars lean", async () => {
  const wells = [{ at: [35, 20], pressure: 100, radius: 0.1 }];
  const result = await solve(on(shaped(undefined, 1)), { wells });
  expect(result.wells[0].connections.map(({ cell }) => cell.join())).toEqual(["3,2,1", "2,2,2", "2,2,3"]);
});

test.each([
  [{ observations: { air: [70, 5, 1] } }, /No cell holds/],
  [{ zAxis: "up" }, /z is depth/],
])("%j is refused on a corner-point grid", async (problem, message) => {
  await expect(solve(on(shaped((z, _i, edge) => z + 3 * edge)), problem)).rejects.toThrow(message);
});
