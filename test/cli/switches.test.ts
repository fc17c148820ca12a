import fc from "fast-check";
import { expect, test } from "vitest";
import yargs from "yargs";
import { UsageError } from "../../cli/command.ts";
import { joinValues, settleSwitches } from "../../cli/switches.ts";

function parsed(typed: string[]) {
  const words = joinValues(typed);
  const parser = yargs(words).options({ "y-fastest": { type: "boolean" }, origin: { type: "string" } });
  const argv = parser.parseSync();
  settleSwitches(words, parser, argv);
  return argv;
}

const FORMS: readonly (readonly [string[], boolean])[] = [
  [["--y-fastest"], true],
  [["--no-y-fastest"], false],
  [["--y-fastest", "false"], false],
  ...["True", "TRUE", "1", "yes", "on"].map((word) => [[`--y-fastest=${word}`], true] as const),
  ...["False", "0", "No", "off"].map((word) => [[`--yFastest=${word}`], false] as const),
  [["--y-fastest", "True"], true],
  [["--y-fastest", "False"], false],
];

test("the last mention of a switch holds, in any form, and a negative value stays with its option", () => {
  const property = fc.property(fc.array(fc.constantFrom(...FORMS), { minLength: 1, maxLength: 3 }), (forms) => {
    const argv = parsed(["--origin", "-.5,3", ...forms.flatMap(([words]) => words)]);
    const on = forms.at(-1)?.[1];
    expect(argv).toMatchObject({ _: [], origin: "-.5,3", yFastest: on, "y-fastest": on });
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test("any other value of a switch is refused", () => {
  const other = fc.string().filter((word) => !/^(t(rue)?|f(alse)?|y(es)?|no?|on|off|[01])$/i.test(word));
  fc.assert(
    fc.property(other, (word) => {
      expect(() => parsed([`--y-fastest=${word}`])).toThrow(UsageError);
    }),
    { seed: 1 },
  );
  expect(() => parsed(["--no-y-fastest=true"])).toThrow(/takes no value/);
});
