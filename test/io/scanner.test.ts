import fc from "fast-check";
import { expect, test } from "vitest";
import { readArray } from "../../src/io/grdecl/records.ts";
import { Scanner } from "../../src/io/scanner.ts";
import { file } from "./samples.ts";

const scan = (text: string) => new Scanner(file("a", text)).number();

test("any decimal is rounded as the language rounds it", () => {
  const decimals = fc.stringMatching(/^[-+]?(\d{1,12}\.?\d{0,12}|\.\d{1,25})([eE][-+]?[0-3]?\d)?$/);
  fc.assert(
    fc.property(decimals, (text) => Object.is(scan(text), Number(text))),
    { numRuns: 5000 },
  );
});

test.each(["9007199254740993", "9007199254740991e22", "1e23", "5e-324", "1.7976931348623157e308", "1e999", "-0"])(
  "%s, at the edge of the fast path or of doubles, is exact",
  (text) => expect(scan(text)).toBe(Number(text)),
);

test("Fortran exponents are read on both paths", () => {
  expect(["1D1", "2.5d-03", "1.0D+100"].map(scan)).toEqual([10, 0.0025, 1e100]);
});

test.each(["", ".", "-", "+.", "e5", "1e", "1e+", "Infinity"])("%j is not a number", (text) => {
  expect(scan(text)).toBeNaN();
});

const anyDouble = fc
  .tuple(fc.bigInt(2n ** 52n, 2n ** 53n - 1n), fc.integer({ min: -420, max: 380 }))
  .map(([mantissa, power]) => Number(mantissa) * 2 ** power);

test("a double written with 15 to 26 digits is rounded as the language rounds it", () => {
  fc.assert(
    fc.property(anyDouble, fc.integer({ min: 15, max: 26 }), (value, digits) =>
      [value.toPrecision(digits), (-value).toExponential(digits - 1)].every((text) => scan(text) === Number(text)),
    ),
    { numRuns: 5000 },
  );
});

test("so is a decimal at or beside the tie between two doubles", () => {
  // An odd number of 54 bits, times a power of two, is a tie. Its decimal digits are exact.
  const ties = fc.tuple(fc.bigInt(2n ** 52n, 2n ** 53n - 1n), fc.integer({ min: -12, max: 25 }), fc.bigInt(-1n, 1n));
  fc.assert(
    fc.property(ties, ([mantissa, power, step]) => {
      const digits = (2n * mantissa + 1n) * (power < 0 ? 5n : 2n) ** BigInt(Math.abs(power));
      const text = `${digits + step}e${Math.min(0, power)}`;
      return scan(text) === Number(text);
    }),
    { numRuns: 5000 },
  );
});

test("an Eclipse array gives its values and keeps count of lines, whatever stands between the items", () => {
  const value = fc.oneof(anyDouble.map(String), fc.integer().map(String), fc.constantFrom("-.5", "+2.", "NaN"));
  const gap = fc.constantFrom(" ", " ", "  ", "\n", "\r\n ", "\t", ",", "--1 2*3 /\n", " -- 4\n");
  const item = fc.tuple(fc.option(fc.integer({ min: 1, max: 4 }), { freq: 2 }), fc.option(value), gap);
  fc.assert(
    fc.property(fc.array(item, { maxLength: 30 }), fc.nat(3), (drawn, tooFew) => {
      const items = drawn.filter(([repeats, word]) => repeats || word);
      const text = items
        .map(([repeats, word, after]) => `${repeats ? `${repeats}*` : ""}${word ?? ""}${after}`)
        .join("");
      const expected = items.flatMap(([repeats, word]) => Array(repeats ?? 1).fill(Number(word ?? "NaN")));
      const values = new Float64Array(Math.max(4, expected.length - tooFew));
      const scanner = new Scanner(file("a", `${text}/ 5`));
      expect(readArray(scanner, "ZCORN", values)).toBe(expected.length);
      expect([...values.subarray(0, expected.length)]).toEqual(expected.slice(0, values.length));
      expect([scanner.position, scanner.line]).toEqual([text.length, text.split("\n").length]);
    }),
    { numRuns: 1000 },
  );
});

test.each([
  ["1 2\n3x 4 /", 'line 2: "3x" in ZCORN is not a number'],
  ["1\n2\n2*3.1.4 /", 'line 3: "3.1.4" in ZCORN is not a number'],
  ["1\n2-3 /", 'line 2: "2-3" in ZCORN is not a number'],
  ["1\n1.5*2 /", "line 2: the repeat count 1.5"],
  ["1\n0*2 /", "line 2: the repeat count 0"],
  ["1 2 3", "line 1: ZCORN has no closing slash"],
])("the array %j is refused at its line", (text, message) => {
  expect(() => readArray(new Scanner(file("a", text)), "ZCORN", new Float64Array(8))).toThrow(message);
});
