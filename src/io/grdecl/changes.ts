// What a record of EQUALS, MULTIREG, OPERATE or their like does to a cell.
import { InputError } from "../../model/errors.ts";
import { quote } from "../text.ts";
import { numberIn } from "./records.ts";

/** A cell's new value, from its old one and its value in the source array. */
type Formula = (old: number, x: number) => number;

/** The equations of OPERATE and OPERATER, with their constants a and b. */
const EQUATIONS: ReadonlyMap<string, (a: number, b: number) => Formula> = new Map<
  string,
  (a: number, b: number) => Formula
>([
  ["COPY", () => (_, x) => x],
  ["ABS", () => (_, x) => Math.abs(x)],
  ["INV", () => (_, x) => 1 / x],
  ["LOG10", () => (_, x) => Math.log10(x)],
  ["LOGE", () => (_, x) => Math.log(x)],
  ["ADDX", (a) => (_, x) => x + a],
  ["MULTX", (a) => (_, x) => a * x],
  ["MAXLIM", (a) => (_, x) => Math.min(a, x)],
  ["MINLIM", (a) => (_, x) => Math.max(a, x)],
  ["MULTA", (a, b) => (_, x) => a * x + b],
  ["MULTP", (a, b) => (_, x) => a * x ** b],
  ["SLOG", (a, b) => (_, x) => 10 ** (a + b * x)],
  ["POLY", (a, b) => (old, x) => old + a * x ** b],
  ["MULTIPLY", () => (old, x) => old * x],
]);

/** What a record does to the cells that it selects. */
export interface Change {
  readonly target: string;
  /** Absent if it reads no array. */
  readonly source?: string;
  readonly formula: Formula;
  /** Whether the formula reads the target's old value too. */
  readonly accumulates?: boolean;
}

export function arrayIn(item: string | undefined, keyword: string, place: string): string {
  if (item && /^[a-z]/i.test(item)) return item.toUpperCase();
  throw new InputError(
    `${place}: ${keyword} has ${quote(item ?? "")} where the name of an array should be. Correct it.`,
  );
}

type ChangeReader = (items: readonly string[], keyword: string, place: string) => Change;

const assignment: ChangeReader = (items, keyword, place) => {
  const target = arrayIn(items[0], keyword, place);
  const value = numberIn(items[1], keyword, place);
  return { target, formula: () => value };
};

function byNumber(equation: string): ChangeReader {
  return (items, keyword, place) => {
    const target = arrayIn(items[0], keyword, place);
    return {
      target,
      source: target,
      formula: EQUATIONS.get(equation)?.(numberIn(items[1], keyword, place), 0) as Formula,
    };
  };
}

const copy: ChangeReader = (items, keyword, place) => ({
  source: arrayIn(items[0], keyword, place),
  target: arrayIn(items[1], keyword, place),
  formula: (_, x) => x,
});

/** The name of the equation is item `at`, and the source and the two constants follow it. */
function byEquation(at: number): ChangeReader {
  return (items, keyword, place) => {
    const target = arrayIn(items[0], keyword, place);
    const equation = EQUATIONS.get(items[at]?.toUpperCase());
    if (!equation) {
      throw new InputError(
        `${place}: ${keyword} has the equation ${quote(items[at] ?? "")}. Use ${[...EQUATIONS.keys()].join(", ")}.`,
      );
    }
    const [a, b] = [2, 3].map((n) => numberIn(items[at + n], keyword, place, 0));
    return {
      target,
      source: arrayIn(items[at + 1], keyword, place),
      formula: equation(a, b),
      accumulates: /^(POLY|MULTIPLY)$/i.test(items[at]),
    };
  };
}

/** How to read a keyword's records. Those in a box give where its limits start; the others, their region's item. */
export type Layout = {
  readonly change: ChangeReader;
  readonly items: number;
  /** The items that may be fractions, if not the second alone. */
  readonly reals?: readonly number[];
} & ({ box: number } | { region: number });

export const LAYOUTS: ReadonlyMap<string, Layout> = new Map<string, Layout>([
  ["EQUALS", { change: assignment, items: 8, box: 2 }],
  ["COPY", { change: copy, items: 8, box: 2 }],
  ["ADD", { change: byNumber("ADDX"), items: 8, box: 2 }],
  ["MULTIPLY", { change: byNumber("MULTX"), items: 8, box: 2 }],
  ["MINVALUE", { change: byNumber("MINLIM"), items: 8, box: 2 }],
  ["MAXVALUE", { change: byNumber("MAXLIM"), items: 8, box: 2 }],
  ["OPERATE", { change: byEquation(7), items: 11, box: 1, reals: [9, 10] }],
  ["EQUALREG", { change: assignment, items: 4, region: 2 }],
  ["COPYREG", { change: copy, items: 4, region: 2 }],
  ["ADDREG", { change: byNumber("ADDX"), items: 4, region: 2 }],
  ["MULTIREG", { change: byNumber("MULTX"), items: 4, region: 2 }],
  ["OPERATER", { change: byEquation(2), items: 7, region: 1, reals: [4, 5] }],
]);
