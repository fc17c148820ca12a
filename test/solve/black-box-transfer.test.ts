import fc from "fast-check";
import { expect, test } from "vitest";
import { cellCentred, vertexCentred } from "../../reproduce/problems/finite-volumes.ts";
import { createMatrix, solveMatrix } from "../../src/index.ts";
import { entryOf, multiply } from "../../src/solve/matrix.ts";
import { splitBox } from "../../src/solve/multigrid/box-stencils.ts";
import { evenVertices, everySecond, oddVertices } from "../../src/solve/multigrid/coarsenings/geometric.ts";
import { TRANSFERS } from "../../src/solve/multigrid/transfers/table.ts";

const VARIANTS = ["black-box", "corner-rule", "kettler-meijerink", "boundary-rule", "zero-order"];
const one = () => 1;
const rough = ([x, y, z = 0]) => 10 ** (3 * Math.sin(37 * x + 91 * y * y + 53 * z));
const box = (cells, rest = {}) => ({ cells, lengths: cells, diffusion: one, ...rest });
const interpolationOf = (name, operator, coarsening = evenVertices) =>
  TRANSFERS[name]({ operator, split: coarsening(operator) }).interpolation;
const rowOf = (matrix, row) => Array.from({ length: matrix.columns }, (_, column) => entryOf(matrix, row, column));

function expectNear(actual, expected, digits = 10) {
  expect(actual.length).toBe(expected.length);
  expect(Math.max(...actual.map((value, n) => Math.abs(value - expected[n])))).toBeLessThan(10 ** -digits);
}

test("on uniform rock the interpolation is trilinear", () => {
  const { operator } = vertexCentred(box([4, 6, 2]));
  const [ours, linear] = ["black-box", "linear"].map((name) => interpolationOf(name, operator));
  expect(ours.column).toEqual(linear.column);
  expectNear(ours.value, linear.value);
});

test("every variant keeps constants, on any box and for any axes that are coarsened", () => {
  const sizes = fc.tuple(
    fc.integer({ min: 2, max: 6 }),
    fc.integer({ min: 1, max: 5 }),
    fc.integer({ min: 1, max: 4 }),
  );
  const variants = fc.constantFrom(...VARIANTS);
  fc.assert(
    fc.property(sizes, fc.nat(3), fc.nat(1), variants, (cells, others, first, name) => {
      const { operator } = cellCentred(box(cells, { diffusion: rough }));
      const rule = (index, axis) => ((2 * others + 1) & (1 << axis) ? everySecond(index, first) : index);
      const interpolation = interpolationOf(name, operator, () => splitBox(operator, rule));
      const image = multiply(interpolation, new Float64Array(interpolation.columns).fill(1));
      expectNear(image, image.map(one), 7);
    }),
    { seed: 1, numRuns: 60 },
  );
});

test("along a line the residual term makes one cycle exact, with no smoothing", async () => {
  const { operator, b } = cellCentred(box([101, 1], { diffusion: rough, source: one, sides: [{ value: one }] }));
  const method = { coarsening: "odd-vertices", transfer: "collapsed-residual", smoother: "jacobi", sweeps: [0, 0] };
  expect((await solveMatrix(operator, b, { method, tolerance: 1e-5 })).iterations).toBe(1);
});

test("the corner rule moves only a dominant corner to the diagonal, and Kettler and Meijerink move all", () => {
  const stencil = [-2, -1, 0, -1, 26, -1, 0, -1, -20];
  const matrix = createMatrix(9, 9, (row, add) => {
    if (row === 4) for (const [column, entry] of stencil.entries()) add(column, entry);
    else add(row, 1);
  });
  const alongX = (operator) => splitBox(operator, (index, axis) => (axis === 0 ? everySecond(index, 0) : index));
  const weights = (name) => rowOf(interpolationOf(name, { matrix, shape: [3, 3, 1] }, alongX), 4).slice(2, 4);
  expectNear(weights("black-box"), [3 / 24, 21 / 24]);
  expectNear(weights("corner-rule"), [3 / 4, 1 / 4]);
  expectNear(weights("kettler-meijerink"), [1 / 2, 1 / 2]);
});

test("the boundary rule interpolates linearly along a leaky side", () => {
  const { operator } = vertexCentred(box([4, 4], { sides: [undefined, undefined, { leak: 3 }] }));
  expectNear(rowOf(interpolationOf("black-box", operator), 1).slice(0, 2), [1 / 8, 1 / 8]);
  expectNear(rowOf(interpolationOf("boundary-rule", operator), 1).slice(0, 2), [1 / 2, 1 / 2]);
});

test("the zero-order rule is exact for the wave with equal numbers along the axes", () => {
  const reaction = () => -6 * (1 - Math.cos(Math.PI / 8));
  const { operator, b, pointOf } = vertexCentred(box([8, 8, 8], { reaction, sides: Array(6).fill({ value: one }) }));
  const wave = b.map((_, n) => pointOf(n).reduce((product, x) => product * Math.sin((Math.PI * x) / 8), 1));
  const coarse = wave.filter((_, n) => pointOf(n).every((x) => x % 2 === 0));
  expectNear(multiply(interpolationOf("zero-order", operator, oddVertices), coarse), wave);
});

test("both finite-volume schemes are exact for a linear field, with fixed and leaky sides", async () => {
  const value = ([x, y, z]) => 1 + x + 2 * y - z;
  const leaky = (slope) => ({ leak: 0.7, inflow: (at) => 3 * slope + 0.7 * value(at) });
  const sides = [{ value }, leaky(1), leaky(-2), { value }, leaky(1), leaky(-1)];
  const method = { coarsening: "even-vertices", transfer: "black-box", smoother: "alternating-lines" };
  for (const scheme of [vertexCentred, cellCentred]) {
    const { operator, b, pointOf } = scheme({ cells: [5, 4, 3], lengths: [1, 2, 0.6], diffusion: () => 3, sides });
    const { solution } = await solveMatrix(operator, b, { method, tolerance: 1e-13 });
    expectNear(
      solution,
      b.map((_, n) => value(pointOf(n))),
    );
  }
});
