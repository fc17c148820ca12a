import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { parseCase } from "../../src/flow/problem/case/case.ts";
import { createGrid, createModel, formatFlowVtk, solveFlow } from "../../src/index.ts";
import { readCase } from "../../src/node/index.ts";
import { expectClose } from "../media.ts";

const { PI, log, hypot } = Math;
const rock = (cells, permeability, more = {}) => createModel({ grid: createGrid({ cells }), permeability, ...more });
const net = (budget, name) =>
  budget.terms.filter((term) => term.name === name).reduce((sum, term) => sum + term.in - term.out, 0);

async function solveCase(text) {
  const { model, problem, locate } = await parseCase({ name: "case.yaml", bytes: new TextEncoder().encode(text) });
  return solveFlow(model, problem).catch((error) => Promise.reject(locate(error)));
}

describe("steady flow on a cylinder", () => {
  test.each([
    [1, 360],
    [2, 360],
    [7, 360],
    [3, 50],
  ])("is Thiem's on uneven rings, with %i sectors over %i degrees", async (sectors, angle) => {
    const { pressure, velocity, budget, cylinder, observations } = await solveFlow(rock([4, sectors, 2], 3), {
      cylinder: { radii: [0.1, 0.3, 5, 6, 200], angle, thickness: [1, 4] },
      boundaries: { rmin: { pressure: 1 }, rmax: { pressure: 9 } },
      observations: { near: [5.5, 0.1, 3] },
    });
    const thiem = (r) => 1 + (8 * log(r / 0.1)) / log(2000);
    for (const [cell, p] of pressure.entries()) {
      expectClose(p, thiem(cylinder.centres[cell % 4]), 1e-8);
      expectClose(velocity[0][cell], (-3 * 8) / log(2000) / cylinder.centres[cell % 4], 1e-7);
    }
    expectClose(observations.near, thiem(Math.sqrt(30)), 1e-8);
    expectClose(budget.in, ((angle / 360) * 2 * PI * 3 * 5 * 8) / log(2000), 1e-8);
    expect(budget.terms.map(({ name }) => name)).toEqual(["rmin", "rmax"]);
  });

  test("shares a well's rate among the layers of the example as their resistances say", async () => {
    const { model, problem, warnings } = await readCase(
      fileURLToPath(new URL("../../datasets/cases/near-well.yaml", import.meta.url)),
    );
    const { wells, zones } = await solveFlow(model, problem);
    const [lower, upper] = [6 / (log(10) / 20 + log(1000) / 100), (4 * 600) / log(1e4)];
    const perBar = (2 * PI * (lower + upper) * 9.869233e-16 * 1e5 * 86400) / 1e-3;
    expectClose(250 - wells[0].pressure, 80 / perBar, 1e-6);
    expectClose(zones.lower.in, (80 * lower) / (lower + upper), 1e-7);
    expect(warnings).toEqual([]);
  });

  test("adds a skin to ln(re / rw), in feet and with gravity", async () => {
    const { wells } = await solveFlow(rock([9, 3, 2], 50, { unit: "mD" }), {
      units: "field",
      fluid: { viscosity: 2, density: 62.4 },
      gravity: true,
      cylinder: { radii: [0.25, 800], thickness: 10 },
      boundaries: { rmax: { pressure: (_x, _y, z) => 3000 - (62.4 / 144) * (z - 15) } },
      wells: [{ rate: -300, skin: 4 }],
    });
    expectClose(3000 - wells[0].pressure, ((141.2 * 300 * 2) / (50 * 20)) * (log(3200) + 4), 1e-4);
  });

  test("takes each permeability along its own axis, through the true areas", async () => {
    const model = rock([5, 4, 3], { xx: 2, yy: 3, zz: 7 });
    const cylinder = { radii: [1, 4], angle: 90, thickness: 2 };
    const lid = (PI * 15) / 4;
    const up = await solveFlow(model, { cylinder, boundaries: { zmin: { pressure: 6 }, zmax: { pressure: 0 } } });
    expectClose(up.budget.in, 7 * lid, 1e-8);
    for (const speed of up.velocity[2]) expectClose(speed, 7, 1e-7);
    const round = await solveFlow(model, {
      cylinder,
      boundaries: { thetamin: { pressure: 1 }, thetamax: { pressure: 0 } },
    });
    expectClose(round.budget.in, (3 * 6 * log(4)) / (PI / 2), 1e-8);
    expectClose(round.velocity[1][0], (3 / (PI / 2)) * (log(4) / 5 / (4 ** 0.2 - 1)), 1e-7);
    const { budget } = await solveFlow(model, {
      cylinder,
      boundaries: { rmin: { pressure: 0 }, rmax: { inflow: 1 }, thetamin: { inflow: 1 }, zmin: { inflow: 1 } },
      source: 1,
      recharge: 1,
    });
    const areas = { rmax: 2 * PI * 6, thetamin: 18, zmin: lid, source: 6 * lid, recharge: lid };
    for (const [name, area] of Object.entries(areas)) expectClose(net(budget, name), area, 1e-9);
  });

  test("puts a wall's conductance in series with the rock", async () => {
    const { budget } = await solveFlow(rock([6], 2), {
      cylinder: { radii: [0.5, 10], thickness: 3 },
      boundaries: { rmin: { pressure: 0, conductance: 4 }, rmax: { pressure: 1 } },
    });
    expectClose(budget.in, (2 * PI * 3) / (log(20) / 2 + 1 / (4 * 0.5)), 1e-8);
  });

  test.each(["default", "cylindrical"])(
    "converges at second order to flow past a sealed bore, by the solver %s",
    async (solver) => {
      const exact = (x, y) => (x + y) * (1 + 1 / hypot(x, y) ** 2);
      const errors = [];
      for (const n of [8, 16]) {
        const { pressure, cylinder, zones } = await solveFlow(rock([n, 4 * n], 1), {
          solver,
          cylinder: { radii: [1, 5], thickness: 1 },
          boundaries: { rmax: { pressure: exact } },
          zones: { first: { j: [1, n] } },
        });
        const misses = pressure.map((p, cell) => {
          const [r, angle] = [cylinder.centres[cell % n], ((Math.floor(cell / n) + 0.5) * PI) / (2 * n)];
          return Math.abs(p - exact(r * Math.cos(angle), r * Math.sin(angle)));
        });
        errors.push(Math.max(...misses));
        // The zone loses 5 - 1/5 through each of its radii, one of which is the seam.
        expectClose(net(zones.first, "elsewhere"), -9.6, 0.02);
        expectClose(zones.first.in, zones.first.out, 1e-8);
      }
      expect(Math.log2(errors[0] / errors[1])).toBeCloseTo(2, 0);
    },
  );
});

test("a pumping test on a cylinder follows Theis", async () => {
  const { pressure, cylinder, wells, units } = await solveCase(`version: 1
cylinder: { radii: [0.01, 1e5], thickness: 20 }
model: { cells: [140], permeability: 10, unit: m/d }
wells: [{ rate: -1000 }]
transient: { storage: 1e-5, initial: 0, duration: 1, steps: 200, growth: 1.03 }`);
  const theis = (r) => {
    const u = (r * r * 2e-4) / 800;
    return (1000 / (800 * PI)) * (-0.5772156649 - log(u) + u - u ** 2 / 4 + u ** 3 / 18);
  };
  for (const i of [0, 40, 80, 95]) expectClose(-pressure[i], theis(cylinder.centres[i]), 0.005);
  expectClose(-wells[0].pressure, theis(0.01), 0.001);
  expect(units.rate).toBe("m3/d");
});

test("a cylinder is drawn as hexahedra of five degrees", async () => {
  const result = await solveFlow(rock([3], 1), {
    cylinder: { radii: [1, 2], thickness: 1 },
    boundaries: { rmax: { pressure: 0 } },
  });
  const [file, ...others] = formatFlowVtk(result);
  expect([file.name, others]).toEqual(["flow.vtu", []]);
  expect(new TextDecoder().decode(file.bytes)).toContain('NumberOfCells="216"');
});

const CYLINDER = "cylinder: { radii: [1, 9], thickness: 1 }";
const MODEL = "model: { cells: [3, 4], permeability: 1 }";

test.each([
  ["scheme: mixed", /scheme.*Use tpfa/],
  ["unconfined: true", /unconfined.*confined/],
  ["pathlines: { from: rmax }", /pathlines.*not traced/],
  ["boundaries: { xmin: { pressure: 1 } }", /xmin.*rmin, rmax/],
  ["boundaries: { thetamin: { pressure: 1 } }", /full circle/],
  ["boundaries: { rmin: { periodic: true } }", /cannot be periodic/],
  ["zones: { near: { x: [0, 2] } }", /near.x.*where/],
  ["wells: [{ at: [2, 2], rate: 1 }]", /inner wall/],
  ["wells: [{ pressure: 1 }, { pressure: 2 }]", /Another well is open/],
  ["wells: [{ pressure: 1, skin: -3 }]", /skin above/],
  ["observations: { bore: [0.5, 0] }", /No cell holds/],
])("a cylinder refuses %s", async (line, message) => {
  await expect(solveCase(`version: 1\n${CYLINDER}\n${MODEL}\n${line}`)).rejects.toThrow(message);
});

test.each([
  [`${CYLINDER}\nmodel: { cells: [3], cellSize: 2, permeability: 1 }`, /cellSize.*cylinder sets/],
  [`${CYLINDER}\nmodel: { cells: [3], permeability: { xx: 1 } }`, /give r, theta and z/],
  [`cylinder: { radii: [0, 9], thickness: 1 }\n${MODEL}`, /radii above 0/],
  [`cylinder: { radii: [1, 2, 9], thickness: 1 }\n${MODEL}`, /3 for 3 rings/],
  [`${MODEL}\nsource: 2 * r`, /source.*Only a cylinder/],
  [`${MODEL}\nboundaries: { rmax: { pressure: 1 } }`, /sides of a box/],
])("a case that mixes up box and cylinder is refused: %j", async (text, message) => {
  await expect(solveCase(`version: 1\n${text}`)).rejects.toThrow(message);
});
