// Every solver in the table, on what users' models hold.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { solveFlow } from "../../src/index.ts";
import { MIXED_SOLVERS } from "../../src/solve/mixed/solvers.ts";
import { NotApplicableError } from "../../src/solve/multigrid/parts.ts";
import { SOLVER_NAMES, SOLVERS } from "../../src/solve/solver-choice.ts";
import { effectivePermeability } from "../../upscale/index.ts";
import { run, runJson } from "../cli/run.ts";
import { expectClose, expectTensor, randomModel } from "../media.ts";

const folder = mkdtempSync(join(tmpdir(), "permea-"));
afterAll(() => rmSync(folder, { recursive: true }));

const plane = randomModel({ cells: [23, 18], seed: 1, holes: 0.1 });
const section = randomModel({ cells: [14, 1, 19], seed: 2, holes: 0.1 });
const block = randomModel({ cells: [9, 7, 6], seed: 3, holes: 0.1 });

async function expectSame(model, options, solver) {
  const [usual, chosen] = await Promise.all(
    [undefined, solver].map((name) => effectivePermeability(model, { ...options, solver: name })),
  );
  expectTensor(chosen.tensor, usual.tensor, 1e-7);
}

const forEveryScheme = SOLVER_NAMES.filter((name) => !(name in MIXED_SOLVERS));

describe.each(forEveryScheme.filter((name) => name !== "default"))("the solver %s", (solver) => {
  test("finds the default's tensor in a plane, with every scheme and boundary", async () => {
    for (const boundary of ["sealed", "linear", "periodic"])
      await expectSame(plane, { method: "flow", boundary }, solver);
    await expectSame(plane, { method: "bounds" }, solver);
    await expectSame(section, { method: "flow" }, solver);
  });

  test("does so in three dimensions, or says that it is not defined there", async () => {
    const entry = SOLVERS[solver];
    if ("plane" in entry && !entry.solid)
      return expect(effectivePermeability(block, { solver })).rejects.toThrow(NotApplicableError);
    await expectSame(block, { method: "flow" }, solver);
    await expectSame(block, { method: "flow", scheme: "galerkin", boundary: "periodic" }, solver);
  });

  test("takes a well under rate control", async () => {
    const model = randomModel({ cells: [15, 12], seed: 4 });
    const problem = {
      boundaries: { xmin: { pressure: 0 } },
      wells: [{ name: "W", cells: [[9, 6, 1]], rate: 1, radius: 0.01 }],
    };
    const [usual, chosen] = await Promise.all(
      [undefined, solver].map((name) => solveFlow(model, { ...problem, solver: name })),
    );
    expectClose(chosen.wells[0].pressure, usual.wells[0].pressure, 1e-7);
  });
});

test("permea solvers ranks them by time, each with the harmonic mean of rock in series", () => {
  writeFileSync(join(folder, "series.txt"), Array.from({ length: 600 }, (_, n) => (n % 30 < 15 ? 1 : 4)).join(" "));
  const model = ["series.txt", "--cells", "30x20", "--cell-size", "1x1"];
  const { solvers, unranked } = runJson(["solvers", ...model], folder);
  expect(unranked).toMatchObject(Object.keys(MIXED_SOLVERS).map((solver) => ({ solver, applies: false })));
  expect(solvers.map(({ solver }) => solver).sort()).toEqual(forEveryScheme.toSorted());
  const times = solvers.map(({ setupSeconds, solveSeconds }) => setupSeconds + solveSeconds);
  expect(times).toEqual(times.toSorted((a, b) => a - b));
  for (const { permeability, levels } of solvers) {
    expectClose(permeability, 1.6, 1e-9);
    expect(levels[0].unknowns).toBe(600);
  }
  expect(run(["solvers", ...model, "--solvers", "geometric", "--levels"], folder).stdout).toMatch(/Level +unknowns/);
  expect(run(["effective", ...model, "--solver", "nope"], folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("geometric"),
  });
});
