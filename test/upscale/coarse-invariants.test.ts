import fc from "fast-check";
import seedrandom from "seedrandom";
import { describe, expect, test } from "vitest";
import { createGrid, createModel, solveFlow } from "../../src/index.ts";
import { withWorkspace } from "../../src/kernels/workspace.ts";
import { evenBlocks } from "../../src/mesh/blocks.ts";
import { bulkRock } from "../../src/mesh/bulk.ts";
import { listConnections } from "../../src/mesh/contacts.ts";
import { poreVolumes } from "../../src/mesh/volumes.ts";
import { between, FIXED, misfitOf } from "../../upscale/global/misfit.ts";
import { addWells, compareMethods, upscale } from "../../upscale/index.ts";
import { FineRock } from "../../upscale/network/fine-rock.ts";
import { anyFieldModel, anyShape } from "../corner-points.ts";
import { anyCells, anyModel, expectClose, randomModel } from "../media.ts";

const sum = (values) => values.reduce((a, b) => a + b, 0);
const within = (wanted, { grid }) => wanted.map((count, axis) => Math.min(count, grid.cells[axis]));
const holds = (numRuns, ...args) => fc.assert(fc.asyncProperty(...args), { numRuns });

function byPair(model) {
  const { first, second, transmissibility } = listConnections(model);
  return new Map(Array.from(transmissibility, (value, n) => [`${first[n]} ${second[n]}`, value]));
}

/** Two wells in the first and the last cell that has a neighbour, and a pressure on one side. */
function caseOn(model) {
  const { first, second } = listConnections(model);
  const [nx, ny] = model.grid.cells;
  const place = (cell) => [(cell % nx) + 1, (Math.floor(cell / nx) % ny) + 1, Math.floor(cell / (nx * ny)) + 1];
  const wells = [Math.min(...first), Math.max(...second)].map((cell, n) => ({
    cells: [place(cell)],
    pressure: n + 1,
    index: 3,
  }));
  return { wells, boundaries: { xmin: { pressure: 0 } } };
}

test("a faulted, pinched model with holes and multipliers is its own upscaling, with and without a case", () =>
  holds(8, anyFieldModel({ most: 3 }, 4), fc.boolean(), async (fine, withCase) => {
    fc.pre(byPair(fine).size > 1);
    const options = { coarse: fine.grid.cells, transmissibilities: true, check: false };
    const result = await upscale(fine, { ...options, ...(withCase && { case: caseOn(fine) }) });
    const wanted = byPair(fine);
    for (const model of [result.model, result.withTransmissibilities]) {
      const got = byPair(model);
      expect([...got.keys()].sort()).toEqual([...wanted.keys()].sort());
      for (const [pair, value] of wanted) expectClose(got.get(pair), value, 1e-3);
    }
    for (const { index } of result.wellIndices ?? []) expectClose(index, 3, 0.02);
  }));

test("plain permeabilities are within the means of their cells, and bring no multipliers", () =>
  holds(12, anyModel({ holes: 0.1, decades: 8 }, 8), anyCells(4), async (fine, wanted) => {
    const coarse = within(wanted, fine);
    const [{ model }, upper, lower] = await Promise.all(
      ["global", "arithmetic", "harmonic"].map((method) => upscale(fine, { coarse, method, check: false })),
    );
    expect([model.multipliers, model.connections]).toEqual([undefined, undefined]);
    for (const name of ["xx", "yy", "zz"]) {
      model.permeability[name].forEach((k, block) => {
        expect(k).toBeLessThanOrEqual(upper.model.permeability[name][block] * (1 + 1e-9));
        expect(k).toBeGreaterThanOrEqual(lower.model.permeability[name][block] * (1 - 1e-9));
      });
    }
  }));

test("uniform rock keeps its value in wholly active blocks, inside any outline and beside any barrier", () =>
  holds(8, fc.nat(), async (seed) => {
    const random = seedrandom(`${seed}`);
    const grid = createGrid({ cells: [12, 12, 4], cellSize: [10, 10, 2] });
    const [cx, cy, radius, lobes] = [4 + 4 * random(), 4 + 4 * random(), 4 + 3 * random(), Math.ceil(4 * random())];
    const active = Array.from({ length: 576 }, (_, cell) => {
      const [x, y] = [(cell % 12) - cx, (Math.floor(cell / 12) % 12) - cy];
      return Number(Math.hypot(x, y) < radius * (1 + 0.3 * Math.sin(lobes * Math.atan2(y, x))));
    });
    const barrier = [0, 1e-4, 0.1][seed % 3];
    const multipliers = [
      active.map((_, cell) => (cell % 12 === 5 && cell % 144 < 100 ? barrier : 1)),
      1,
      active.map((_, cell) => (cell >= 144 && cell < 288 ? barrier : 1)),
    ];
    const fine = createModel({ grid, permeability: { xx: 100, zz: 10 }, active, multipliers });
    const { model, blockOf } = await upscale(fine, { coarse: [6, 4, 2], check: false });
    model.permeability.xx.forEach((_, block) => {
      if (blockOf.some((own, cell) => own === block && !active[cell])) return;
      for (const [name, k] of [
        ["xx", 100],
        ["yy", 100],
        ["zz", 10],
      ])
        expectClose(model.permeability[name][block], k, 0.06);
    });
  }));

test("fitted faces keep the pore volume, join no compartments and cut none", () =>
  holds(10, anyFieldModel({ holes: 0.35, decades: 6, edits: 2 }, 6), anyShape(3), async (fine, { cells }) => {
    const coarse = within(cells, fine);
    const { withTransmissibilities: model, geology } = await upscale(fine, { coarse, transmissibilities: true });
    expectClose(sum(poreVolumes(model)), sum(poreVolumes(fine)), 1e-9);
    expect(geology.withTransmissibilities.cutOff).toBe(0);
    await withWorkspace({}, (space) => {
      const { compartmentOf } = new FineRock(space, bulkRock(fine), evenBlocks(fine.grid, coarse)).view;
      const { first, second } = listConnections(model);
      expect(first.map((block) => compartmentOf[block])).toEqual(second.map((block) => compartmentOf[block]));
    });
  }));

test("the misfit's gradient agrees with differences", () =>
  withWorkspace({}, async (space) => {
    const random = seedrandom("gradient");
    const pairs = [
      [0, 1],
      [1, 2],
      [0, 3],
      [1, 4],
      [2, 5],
      [3, 4],
      [4, 5],
      [0, 4],
    ];
    const faces = {
      shape: [3, 2, 1],
      first: Int32Array.from(pairs, ([a]) => a),
      second: Int32Array.from(pairs, ([, b]) => b),
      near: Float64Array.from(pairs, random),
      far: Float64Array.from(pairs, random),
      nearUnknown: Int32Array.from(pairs, ([a]) => a),
      farUnknown: Int32Array.from(pairs, ([, b]) => b),
    };
    const terminals = [
      { cells: [0, 3], conductances: [1, 2], unknowns: [6, 7] },
      { cells: [2], conductances: [3], unknowns: [8] },
      { cells: [4, 5], conductances: [1, 1], unknowns: [4, FIXED] },
    ];
    const exchanges = [
      [0, 0.3, 0.5],
      [0.3, 0, 0.2],
      [0.5, 0.2, 0],
    ].map((values) => Float64Array.from(values));
    const own = {
      drive: { pressures: [2, 0, [1, 0.5]], source: Float64Array.of(0, 1, 0, 0, 0, 0) },
      rates: [1, -1.5, -0.5],
    };
    const misfit = misfitOf(space, faces, [
      { terminals, exchanges, own },
      { ...between(terminals[0], terminals[1], 2), weight: 0.3 },
    ]);
    const x = Float64Array.from({ length: 9 }, () => random() - 0.5);
    const gradient = new Float64Array(9);
    await misfit(x, gradient);
    for (const [n, slope] of gradient.entries()) {
      const at = (step) => misfit(x.with(n, x[n] + step), new Float64Array(9));
      expectClose(slope, ((await at(1e-5)) - (await at(-1e-5))) / 2e-5, 1e-5);
    }
  }));

describe("wells", () => {
  const fine = randomModel({ cells: [24, 20, 6], seed: 3, decades: 2 });
  const coarse = [6, 5, 2];
  const along = (count, place) => Array.from({ length: count }, (_, n) => place(n + 1));
  const wells = [
    { name: "vertical", cells: [[3, 3]], radius: 1e-3 },
    { name: "horizontal", cells: along(9, (n) => [12 + n, 17, 2]), direction: "x", radius: 1e-3 },
    { name: "deviated", cells: along(6, (n) => [14 + n, 2 + n, n]), radius: 1e-3 },
    { name: "partial", cells: [[5, 16]], layers: [4, 6], radius: 1e-3 },
  ];

  /** Between each two of the wells, with the others taken out. */
  async function pairErrors(model, wellIndices) {
    const inBlocks = wells.map(({ name }) => {
      const open = wellIndices.filter(({ well }) => well === name);
      return { cells: open.map(({ cell }) => cell), index: open.map(({ index }) => index) };
    });
    const rate = async (rock, pair) =>
      (await solveFlow(rock, { wells: pair.map((well, n) => ({ ...well, pressure: 1 - n })) })).wells[0].rate;
    const errors = [];
    for (const [a, b] of [
      [0, 1],
      [0, 2],
      [0, 3],
      [1, 2],
      [1, 3],
      [2, 3],
    ]) {
      errors.push(
        Math.abs((await rate(model, [inBlocks[a], inBlocks[b]])) / (await rate(fine, [wells[a], wells[b]])) - 1),
      );
    }
    return errors;
  }
  const problem = { wells: wells.map((well, n) => ({ ...well, pressure: n })) };

  test.each([true, false])("of any direction are fitted, with transmissibilities: %s", async (transmissibilities) => {
    const result = await upscale(fine, { coarse, case: problem, transmissibilities, check: false });
    const errors = await pairErrors(result.withTransmissibilities ?? result.model, result.wellIndices);
    expect(Math.max(...errors)).toBeLessThan(0.02);
  });

  test("can be added to a finished model, but not to another one", async () => {
    const { withTransmissibilities: model } = await upscale(fine, { coarse, transmissibilities: true, check: false });
    const { wellIndices } = await addWells(fine, model, { case: problem });
    expect(Math.max(...(await pairErrors(model, wellIndices)))).toBeLessThan(0.08);
    await expect(addWells(fine, model, { case: problem, edges: { z: [1, 6] } })).rejects.toThrow(
      /does not fit the fine one/,
    );
  });
});

describe("further arrays", () => {
  const fine = createModel({
    grid: createGrid({ cells: [4] }),
    permeability: [1, 4, 16, 1000],
    porosity: [0.1, 0.1, 0.3, 0.5],
    netToGross: [1, 0.5, 1, 1],
    active: [1, 1, 1, 0],
    properties: { SATNUM: [2, 2, 7, 2], SWAT: [0.2, 0.4, 0.5, 1], PCW: [1.5, 3, 6, 99] },
  });
  const options = { coarse: [1], method: "arithmetic", check: false };
  const valuesOf = ({ model }) => Object.values(model.properties).map(([value]) => value);

  test("go by the majority of the pores, by their mean, or by that of the net rock", async () => {
    expect(valuesOf(await upscale(fine, options))).toEqual([
      7,
      expect.closeTo(0.19 / 0.45, 12),
      expect.closeTo(9 / 2.5, 12),
    ]);
  });

  test("take the rule and the weight that are given", async () => {
    const rules = { satnum: "majority:cells", SWAT: "max", PCW: "geometric:bulk" };
    expect(valuesOf(await upscale(fine, { ...options, rules }))).toEqual([2, 0.5, expect.closeTo(3, 12)]);
    await expect(upscale(fine, { ...options, rules: { SWATT: "max" } })).rejects.toThrow(/no array "SWATT".*SWAT/);
    await expect(upscale(fine, { ...options, rules: { SWAT: "median" } })).rejects.toThrow(/majority, mean/);
  });

  test("a mean over the net rock leaves the rest of the block to the net-to-gross", async () => {
    const { model } = await upscale(fine, { ...options, method: "harmonic", weight: "net" });
    const values = [model.permeability.xx, model.netToGross, model.porosity].map(([value]) => value);
    expect(values).toEqual(
      [2.5 / (1 + 0.5 / 4 + 1 / 16), 2.5 / 4, 0.45 / 2.5].map((value) => expect.closeTo(value, 12)),
    );
  });
});

describe("chosen blocks", () => {
  const cells = [20, 16, 14];
  const byLayer = (value) => Array.from({ length: 4480 }, (_, cell) => value(Math.floor(cell / 320)));
  const fine = createModel({
    grid: createGrid({ cells, cellSize: [50, 50, 2] }),
    permeability: { xx: byLayer((k) => (k === 9 ? 5000 : 50)), zz: 5 },
    multipliers: [byLayer(() => 1).map((_, cell) => (cell % 20 === 6 ? 0.001 : 1)), 1, 1],
    properties: { FIPNUM: byLayer((k) => (k < 3 ? 1 : 2)) },
  });

  test("end at zones and barriers, and give a fast layer its own", async () => {
    const { edges, cells: counts, warnings } = await upscale(fine, { blocks: 100, method: "flow", check: false });
    expect(edges).toMatchObject({ x: expect.arrayContaining([7]), z: expect.arrayContaining([3, 9, 10]) });
    expect(Math.abs(Math.log(counts.reduce((a, b) => a * b) / 100))).toBeLessThan(0.2);
    expect(warnings).toEqual([]);
  });

  test("even blocks that mix zones get a warning", async () => {
    const { warnings } = await upscale(fine, { coarse: [4, 4, 2], method: "flow", check: false });
    expect(warnings).toEqual([expect.stringMatching(/mix zones: FIPNUM changes under layer 3/)]);
  });

  test("a comparison names the coarsest size that passes", async () => {
    const rough = randomModel({ cells: [12, 12, 1], seed: 1, decades: 3 });
    const sizes = [{ coarse: [12, 12] }, { coarse: [3, 3] }];
    const compared = (maxError) => compareMethods(rough, { sizes, methods: ["flow"], maxError });
    expect([(await compared(0.01)).coarsest, (await compared(1000)).coarsest]).toEqual([
      [12, 12, 1],
      [3, 3, 1],
    ]);
  });
});

describe("a barrier inside the blocks", () => {
  const grid = createGrid({ cells: [12, 12, 4], cellSize: [50, 50, 5] });
  const withMultipliers = (along, factor, picked) => {
    const values = Array.from({ length: 576 }, (_, cell) => (picked(cell) ? factor : 1));
    const multipliers = [0, 1, 2].map((axis) => (axis === along ? values : 1));
    return createModel({ grid, permeability: 100, porosity: 0.2, multipliers });
  };

  test("that moves a compartment's volume is a warning", async () => {
    // A third of the rock becomes a half.
    const fine = withMultipliers(0, 0, (cell) => cell % 12 === 3);
    const { geology, warnings } = await upscale(fine, { coarse: [2, 2, 1], transmissibilities: true });
    expectClose(geology.withTransmissibilities.volumeError, 0.5, 1e-9);
    expect(warnings.join()).toMatch(/pore volume of a compartment by 50%/);
  });

  test("that no face can take is a warning, and so are wells on either side of it", async () => {
    const fine = withMultipliers(2, 1e-5, (cell) => Math.floor(cell / 144) === 1);
    const { withTransmissibilities, warnings } = await upscale(fine, { coarse: [4, 4, 1], transmissibilities: true });
    expect(warnings.join()).toMatch(/50% of the pore volume shares its block with rock beyond a barrier/);
    const wells = [
      [2, 2, 1],
      [11, 11, 4],
    ].map((cell) => ({ cells: [cell], pressure: 1, radius: 0.1 }));
    expect((await addWells(fine, withTransmissibilities, { case: { wells } })).warnings.join()).toMatch(
      /does not suit these wells/,
    );
  });
});

test("a horizontal well in rock with net-to-gross has the index of the net rock in a thinner cell", async () => {
  const grid = createGrid({ cells: [3, 3, 3], cellSize: [50, 50, 10] });
  const fine = createModel({ grid, permeability: { xx: 100, zz: 10 }, netToGross: 0.3 });
  const wells = [{ cells: [[2, 2, 2]], direction: "x", pressure: 1, radius: 0.1 }];
  const [ratio, inverse] = [0.1 ** 0.25, 10 ** 0.25];
  const radius = (0.28 * Math.hypot(50 * ratio, 3 * inverse)) / (ratio + inverse);
  const index = (2 * Math.PI * Math.sqrt(1000) * 50) / Math.log(radius / 0.1);
  expectClose((await solveFlow(fine, { wells })).wells[0].connections[0].index, index, 1e-9);
});
