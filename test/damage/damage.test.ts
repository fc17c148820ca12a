import { expect, test, vi } from "vitest";
import { InputError } from "../../src/index.ts";
import { FORMATS } from "../../src/io/formats.ts";
import { file } from "../io/samples.ts";
import { EFFORT, expectFinite, expectToSurviveDamage } from "./damage.ts";
import { SUBJECTS } from "./subjects.ts";

test.each(SUBJECTS)(
  "damage to $title gives a finite result or a message",
  ({ files, parse, runs }) => expectToSurviveDamage(files, parse, runs),
  120_000 * EFFORT,
);

test("every format reads one of the samples", async () => {
  const readers = FORMATS.map((format) => vi.spyOn(format, "read"));
  for (const { files, parse } of SUBJECTS) await parse(files);
  expect(FORMATS.filter((_, n) => readers[n].mock.calls.length === 0)).toEqual([]);
});

test("the harness finds a parser that crashes, and one that lets NaN through", async () => {
  const files = [file("a", "size 1\nname b\n")];
  const words = ([{ bytes }]: typeof files) => new TextDecoder().decode(bytes).split(/\s/);
  await expect(expectToSurviveDamage(files, (given) => words(given)[3].length, 100)).rejects.toThrow("Property failed");
  const lax = (given: typeof files) => {
    if (words(given).length < 2) throw new InputError("Give a size.");
    expectFinite({ size: Number(words(given)[1]) });
  };
  await expect(expectToSurviveDamage(files, lax, 100)).rejects.toThrow("Property failed");
});
