import fc from "fast-check";
import { expect, test } from "vitest";
import { compileFormula } from "../../src/flow/problem/case/formula.ts";
import { InputError } from "../../src/index.ts";

const compile = (text) => compileFormula(text, ["x", "y", "z", "t"]);

test.each([
  ["x + 10 * y - z / t", 20.25],
  ["-y^2 + 2^3^2", 508],
  ["log(e^z) + log10(1e3) + ln(1)", 6],
  ["0 < x <= 1 ? max(x, t, y) : 0", 4],
  ["(x > y or not (z != 3)) and t == 4", 1],
  ["mod(-x, z) + round(-2.5) + atan2(x, x) / pi", -0.75],
  ["sqrt(-x) > 0 ? 1 : 2", Number.NaN],
])("%s is %d at x, y, z, t = 1, 2, 3, 4", async (text, expected) => {
  const value = (await compile(text))(1, 2, 3, 4);
  expect(Number(value.toFixed(12))).toBe(expected);
});

test.each([
  ...["a = 1", "f(x) = x", '"1"', "[1, 2]", "1:1e9", "x.constructor", "x[1]", "{a: 1}", "1e9!", "1; 2", "true", ""],
  ...['import("fs")', 'evaluate("1")', "factorial(9)", "constructor(1)", "toString", "sin", "x.f(1)", "1 << 2"],
  ...["log(8, 2)", "max()", "1/2x", "10 m", "5%", "1,5", "1/0", "2**3", "1 000", `${"(".repeat(999)}1`],
])("forbidden formula number %# is refused", async (text) => {
  await expect(compile(text)).rejects.toThrow(InputError);
});

test("any text gives a number or an InputError", async () => {
  const word = fc.constantFrom(..."x 1 2.5 pi sin max ( ) ( ) , + - ^ * < ? : ! ' [ ] = . and to ?? ?.".split(" "));
  const property = fc.asyncProperty(fc.array(word, { maxLength: 7 }), async (words) => {
    const result = await compile(words.join(" ")).catch((error) => error);
    return (
      result instanceof InputError || typeof (typeof result === "function" ? result(1, 2, 3, 4) : result) === "number"
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 2000 });
});
