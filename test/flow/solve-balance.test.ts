import { expect, test } from "vitest";
import { FREE } from "../../src/flow/balance/balance.ts";
import { addExchange } from "../../src/flow/balance/exchange.ts";
import { solveBalance } from "../../src/flow/balance/solve-balance.ts";
import { withWorkspace } from "../../src/kernels/workspace.ts";
import { ComputationError } from "../../src/model/errors.ts";

/** The faces of a rectangle of cells, and then one to the outside from each cell in `outlets`. */
function rectangle(columns, rows, outlets = []) {
  const list = [];
  for (let cell = 0; cell < columns * rows; cell++) {
    if ((cell + 1) % columns) list.push([cell, cell + 1, 1]);
    if (cell + columns < columns * rows) list.push([cell, cell + columns, 3]);
  }
  const inner = list.length;
  list.push(...outlets.map((cell) => [cell, -1, 1]));
  const [first, second, side] = [0, 1, 2].map((n) => Int32Array.from(list, (face) => face[n]));
  const outer = Int32Array.from(outlets.keys());
  return { cells: columns * rows, first, second, side, inner, outer, wraps: new Map(), shape: [columns, rows, 1] };
}

/** `law` gives a face's rate and its two slopes. `held` says which cells keep their x. */
function balanceOf(faces, law, { held = (_cell) => false, terms = [] } = {}) {
  const status = Uint8Array.from({ length: faces.cells }, (_, cell) => (held(cell) ? 0 : FREE));
  return {
    faces,
    status,
    terms,
    flows(x, rates, byFirst, bySecond) {
      faces.first.forEach((cell, face) => {
        [rates[face], byFirst[face], bySecond[face]] = law(x[cell], x[faces.second[face]], faces.side[face]);
      });
    },
    move(x, change) {
      for (const cell of x.keys()) if (status[cell] === FREE) x[cell] += change[cell];
    },
    describe: (cell) => `cell ${cell + 1}`,
  };
}

const solve = (balance, x) =>
  withWorkspace({ threads: 1 }, async (space) => {
    const report = await solveBalance(space, balance, x, { leastScale: 1, when: "the test", remedy: "Try again." });
    return { ...report, warnings: space.task.warnings };
  });
const worst = (x, exact) => x.reduce((most, value, cell) => Math.max(most, Math.abs(value - exact(cell))), 0);
/** Diffusion, and upwind advection along the rows. */
const drifting = (speed) => (a, b, side) => (side === 1 ? [a - b + speed * a, 1 + speed, -1] : [a - b, 1, -1]);

test.each([
  [0.05, true],
  [0.5, true],
  [20, true],
  [0.05, false],
])("advection at a cell Péclet number of %d gives its geometric profile (on a box: %s)", async (speed, onBox) => {
  const [columns, rows] = [60, 40];
  const faces = { ...rectangle(columns, rows), ...(!onBox && { shape: undefined }) };
  const held = (cell) => [0, columns - 1].includes(cell % columns);
  const exact = (cell) => ((1 + speed) ** (cell % columns) - 1) / ((1 + speed) ** (columns - 1) - 1);
  const x = Float64Array.from({ length: faces.cells }, (_, cell) => (held(cell) ? exact(cell) : Math.sin(cell)));
  const { outerIterations } = await solve(balanceOf(faces, drifting(speed), { held }), x);
  expect(worst(x, exact)).toBeLessThan(1e-9);
  // With true slopes a linear balance takes only the iterations that make up for inexact linear solves.
  expect(outerIterations).toBeLessThanOrEqual(5);
});

test("Newton's and Picard's slopes both give Dupuit's parabola, and Newton's sooner", async () => {
  const [columns, recharge] = [50, 0.01];
  const faces = rectangle(columns, 6);
  const held = (cell) => cell % columns === 0;
  const rain = (x, add) => {
    for (const cell of x.keys()) if (!held(cell)) add(cell, recharge, 0);
  };
  // The face after column i carries the recharge of the columns beyond it.
  const exact = (cell) => Math.sqrt(1 + recharge * (cell % columns) * (2 * columns - 1 - (cell % columns)));
  const counts = [];
  for (const slopes of [(a, b) => [a, -b], (a, b) => [(a + b) / 2, -(a + b) / 2]]) {
    const law = (a, b) => [(a * a - b * b) / 2, ...slopes(a, b)];
    const x = new Float64Array(faces.cells).fill(1);
    counts.push((await solve(balanceOf(faces, law, { held, terms: [rain] }), x)).outerIterations);
    expect(worst(x, exact)).toBeLessThan(1e-8);
  }
  expect(counts[0]).toBeLessThan(counts[1]);
});

test("a face on the boundary lets out what comes in", async () => {
  const law = (a, b) => (b === undefined ? [4 * a, 4, 0] : [a - b, 1, -1]);
  const x = new Float64Array(3);
  await solve(balanceOf(rectangle(3, 1, [2]), law, { terms: [(_, add) => add(0, 2, 0)] }), x);
  expect(worst(x, (cell) => [4.5, 2.5, 0.5][cell])).toBeLessThan(1e-9);
});

test("a sealed region with drift comes to rest and keeps its mean", async () => {
  const [columns, speed] = [30, 0.1];
  const x = new Float64Array(columns * 10).fill(2);
  const { warnings } = await solve(balanceOf(rectangle(columns, 10), drifting(speed)), x);
  const lowest = (2 * columns * speed) / ((1 + speed) ** columns - 1);
  expect(worst(x, (cell) => lowest * (1 + speed) ** (cell % columns))).toBeLessThan(1e-8);
  expect(warnings.join()).toMatch(/Nothing fixes the head in the region of cell 1,/);
});

test("a floating region rises to its drain, and without one is an error", async () => {
  const well = (_, add) => add(0, 3, 0);
  const drain = (x, add) => addExchange(add, 1, x[1], 6, 100, 100);
  const x = new Float64Array(2);
  await solve(balanceOf(rectangle(2, 1), drifting(0), { terms: [well, drain] }), x);
  expect(worst(x, (cell) => [103.5, 100.5][cell])).toBeLessThan(1e-8);
  await expect(solve(balanceOf(rectangle(2, 1), drifting(0), { terms: [well] }), x)).rejects.toThrow(
    /No heads balance the test: the region of cell 1 has a net inflow of 3,/,
  );
});

test("a balance with no solution is an error that names the cell and the remedy", async () => {
  const terms = [(x, add) => add(0, -x[0], 1), (x, add) => add(1, x[1] > 0 ? -1 : 1, 1)];
  const balance = balanceOf(rectangle(2, 1), () => [0, 0, 0], { terms });
  const failure = await solve(balance, new Float64Array(2)).catch((error) => error);
  expect(failure).toBeInstanceOf(ComputationError);
  expect(failure.message).toMatch(/did not settle in the test: .* cell 2 still changes .* Try again\./);
});
