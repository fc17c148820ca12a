import { expect, test } from "vitest";
import { minimize } from "../../src/solve/lbfgs.ts";

function rosenbrock([x, y], gradient) {
  gradient[0] = -2 * (1 - x) - 400 * x * (y - x * x);
  gradient[1] = 200 * (y - x * x);
  return (1 - x) ** 2 + 100 * (y - x * x) ** 2;
}

test("finds the bottom of Rosenbrock's valley", async () => {
  const { x, evaluations } = await minimize(rosenbrock, Float64Array.of(-1.2, 1), { evaluations: 200, enough: 1e-14 });
  expect([...x]).toEqual([expect.closeTo(1, 5), expect.closeTo(1, 5)]);
  expect(evaluations).toBeLessThan(120);
});

test("stops on a bound, at the lowest point along it", async () => {
  const upper = Float64Array.of(0.5, Infinity);
  const { x } = await minimize(rosenbrock, Float64Array.of(-1.2, 1), { evaluations: 200, upper });
  expect([...x]).toEqual([0.5, expect.closeTo(0.25, 3)]);
});

test("keeps to its evaluations, and never ends above its start", async () => {
  const { value, evaluations } = await minimize(rosenbrock, Float64Array.of(-1.2, 1), { evaluations: 3 });
  expect(evaluations).toBe(3);
  expect(value).toBeLessThanOrEqual(24.2);
});
