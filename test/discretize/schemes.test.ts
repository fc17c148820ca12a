import fc from "fast-check";
import seedrandom from "seedrandom";
import { describe, expect, test } from "vitest";
import { DarcySolver } from "../../src/discretize/darcy.ts";
import { SCHEMES } from "../../src/discretize/scheme-table.ts";
import { withWorkspace } from "../../src/kernels/workspace.ts";
import { BoxRates, cellSurplus } from "../../src/mesh/box-rates.ts";
import { DrainageTree } from "../../src/mesh/drainage.ts";
import { largestMagnitude } from "../../src/mesh/face-rates.ts";
import { faceArrays, faceCount } from "../../src/model/sides.ts";
import { effectivePermeability } from "../../upscale/index.ts";
import { anyCells, anyModel, diagonal, expectClose, randomModel, sampled } from "../media.ts";
import { sealedGalerkin, sealedMixed, sealedTwoPoint } from "./naive.ts";

const sealed = async (model, scheme) =>
  diagonal((await effectivePermeability(model, { method: "flow", scheme })).tensor);

test.each([
  ["tpfa", sealedTwoPoint],
  ["galerkin", sealedGalerkin],
  ["mixed", sealedMixed],
])("%s equals a dense textbook solve", (scheme, naive) =>
  fc.assert(
    fc.asyncProperty(anyModel({ full: scheme !== "tpfa" }, 4), async (model) => {
      const computed = await sealed(model, scheme);
      for (const axis of [0, 1, 2]) expectClose(computed[axis], naive(model, axis), 1e-9);
    }),
  ),
);

const anyPeriodic = fc.array(fc.boolean(), { minLength: 3, maxLength: 3 });

describe.each(Object.keys(SCHEMES))("%s", (scheme) => {
  test("balances every cell by itself, with holes and every kind of boundary, well and source", () =>
    fc.assert(
      fc.asyncProperty(
        anyCells(9),
        fc.nat(),
        anyPeriodic,
        fc.constantFrom(0, 0.3),
        fc.boolean(),
        (cells, seed, periodic, holes, closure) =>
          withWorkspace({}, async (space) => {
            const model = randomModel({ cells, seed, holes, full: true, decades: 4 });
            const random = seedrandom(`${seed}`);
            const perCell = (draw) => model.permeability.xx.map((k) => (k > 0 ? draw() : 0));
            const live = [...model.permeability.xx.keys()].filter((cell) => model.permeability.xx[cell] > 0);
            const sides = [0, 1, 2, 3, 4, 5].map((side) =>
              periodic[side >> 1] || random() < 0.4
                ? undefined
                : new Float64Array(faceCount(model.grid, side)).map(() => [0, 2, Infinity][Math.floor(3 * random())]),
            );
            const inflow = sides.map((outside) =>
              holes ? undefined : outside?.map((conductance) => (conductance ? 0 : random())),
            );
            const wells =
              live.length && random() < 0.5 ? [{ cells: [live[0], live.at(-1)], conductances: [1, 3] }] : [];
            const exchange = perCell(() => Number(random() < 0.1));
            const solver = new DarcySolver(space, SCHEMES[scheme], model, {
              sides,
              periodic,
              wells,
              exchange,
              storage: perCell(() => 0.01),
            });
            const load = {
              pressure: (_side, _face, [x, y, z]) => Math.sin(x + 2 * y - z),
              drop: periodic.map((is) => (is ? random() : 0)),
              inflow,
              source: perCell(random),
              supply: exchange.map((c) => 2 * c),
              previous: solver.initialState(perCell(random)),
              wellRates: wells.map(() => 1),
            };
            const { imbalance } = await solver.solve(load, {
              closure: closure ? "raviart-thomas" : "cordes-kinzelbach",
            });
            expect(imbalance.solved).toBeLessThan(1e-9 * (1 + live.length));
          }),
      ),
      { numRuns: 80 },
    ));

  test("lets nothing through a corner between inactive cells", async () => {
    const rows = ["111111", "000000", "111000", "000111"];
    const model = sampled([6, 4], (x, y) => Number(rows[Math.floor(4 * y)][Math.floor(6 * x)]));
    expectClose((await sealed(model, scheme))[0], 1 / 4, 1e-9);
  });
});

test("the drainage tree makes any flux balance, and opens no sealed face", () =>
  fc.assert(
    fc.asyncProperty(anyModel(), anyPeriodic, fc.nat(), async (model, [y, z], seed) => {
      const { grid } = model;
      const random = seedrandom(`${seed}`);
      const sources = model.permeability.xx.map(random);
      const fluxes = faceArrays(grid);
      const conditions = { sides: [new Float64Array(faceCount(grid, 0)).fill(Infinity)], periodic: [false, y, z] };
      await withWorkspace({}, (space) => {
        const rates = new BoxRates(space, grid, conditions.periodic, fluxes);
        new DrainageTree(rates.outlets(model, conditions.sides)).drain(rates, sources.slice());
      });
      expect(largestMagnitude(cellSurplus(grid, fluxes, sources))).toBeLessThan(1e-12);
      const throughInlet = fluxes[0].reduce((sum, flux, face) => (face % (grid.cells[0] + 1) ? sum : sum + flux), 0);
      expectClose(
        -throughInlet,
        sources.reduce((a, b) => a + b),
        1e-12,
      );
    }),
  ));
