import fc from "fast-check";
import { expect, test } from "vitest";
import { createModel } from "../../src/index.ts";
import { effectivePermeability } from "../../upscale/index.ts";
import { isOrdered, randomModel, sampled } from "../media.ts";

test("a checkerboard of tilted tensors is bracketed around its value by splitting few cells", async () => {
  // Turning K by a right angle gives K / det K, so duality fixes the determinant of a board of K and 16 K.
  const { grid, permeability } = sampled([4, 4], (x, y) => (x < 0.5 === y < 0.5 ? 1 : 16));
  const k = permeability.xx;
  const model = createModel({ grid, permeability: { xx: k, yy: k, zz: k, xy: k.map((value) => 0.6 * value) } });
  const { lower, upper, width, refine, solves } = await effectivePermeability(model, {
    boundary: "periodic",
    accuracy: 0.04,
  });
  const determinant = (m) => m[0][0] * m[1][1] - m[0][1] ** 2;
  expect([determinant(lower) < 16 * 0.64, determinant(upper) > 16 * 0.64, width <= 0.04, refine]).toEqual([
    true,
    true,
    true,
    1,
  ]);
  const even = await effectivePermeability(model, { boundary: "periodic", refine: 24 });
  expect(even.width).toBeGreaterThan(0.04);
  expect(Math.max(...solves.map(({ unknowns }) => unknowns ?? 0))).toBeLessThan(16 * 24 ** 2);
});

test.each(["sealed", "linear", "periodic"])(
  "with %s sides, local refinement stays inside the plain bracket and meets a refined one",
  (boundary) =>
    fc.assert(
      fc.asyncProperty(
        fc.constantFrom([4, 3, 1], [2, 3, 2]),
        fc.nat(),
        fc.constantFrom(0, 0.2),
        async (cells, seed, holes) => {
          const model = randomModel({ cells, seed, holes, full: true, decades: 2 });
          const plain = await effectivePermeability(model, { boundary });
          const refined = await effectivePermeability(model, { boundary, refine: cells[2] === 1 ? 16 : 4 });
          const local = await effectivePermeability(model, {
            boundary,
            accuracy: Math.max(1e-3, plain.width / (cells[2] === 1 ? 4 : 1.6)),
          });
          expect(isOrdered(plain.lower, local.lower, 1e-4) && isOrdered(local.upper, plain.upper, 1e-4)).toBe(true);
          expect(isOrdered(local.lower, refined.upper) && isOrdered(refined.lower, local.upper)).toBe(true);
          expect(local.refine).toBe(1);
        },
      ),
      { numRuns: 4 },
    ),
);
