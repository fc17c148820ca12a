// The options of upscaling. The library's checks, the command's flags and help, and a study's keys all follow from here.
// The help loads this file, so it imports none of the numerics.

import type { SchemeName } from "../src/discretize/scheme-table.ts";
import { AXIS_NAMES, type AxisName } from "../src/model/grid.ts";
import { splitList, suggest } from "../src/model/option-keys.ts";
import type { SolverName } from "../src/solve/solver-choice.ts";

/** What an option's value may be. */
export interface Kind<T> {
  /** Completes "Give ...". */
  readonly wanted: string;
  /** The names to choose from, if the value is one of them. */
  readonly choices?: readonly string[];
  holds(value: unknown): value is T;
  /** The value that a word of the command line stands for. It is checked afterwards. */
  parse(text: string): unknown;
}

export interface Option<T = unknown> {
  /** The line in the command's help. */
  readonly help: string;
  readonly kind: Kind<T>;
}

/** An option that only some methods take. Each `Upscaler` lists its own. */
export interface MethodOption<T = unknown> extends Option<T> {
  /** With another method. An option is refused if the result would lack what it asks for. */
  readonly elsewhere: "warn" | "refuse";
  /** A value that asks for nothing, and so suits every method. */
  readonly neutral?: T;
}

function choice<T extends string>(choices: readonly T[]): Kind<T> {
  return {
    wanted: `one of ${choices.join(", ")}`,
    choices,
    holds: (value): value is T => choices.includes(value as T),
    parse: (text) => text.trim().toLowerCase(),
  };
}

function numeric(wanted: string, holds: (value: number) => boolean): Kind<number> {
  return {
    wanted,
    holds: (value): value is number => holds(value as number),
    parse: (text) => (text.trim() === "" ? undefined : Number(text)),
  };
}

function listOf<T>(each: Kind<T>, wanted: string, split = splitList, most = Infinity): Kind<T[]> {
  return {
    wanted,
    holds: (value): value is T[] =>
      Array.isArray(value) && value.length > 0 && value.length <= most && value.every(each.holds),
    parse: (text) => split(text).map(each.parse),
  };
}

const whole = (least: number): Kind<number> =>
  numeric(`a whole number of at least ${least}`, (value) => Number.isInteger(value) && value >= least);
const fraction = (example: string): Kind<number> =>
  numeric(`a number between 0 and 1, such as ${example}`, (value) => value > 0 && value < 1);

/** The table of solvers checks the name, and lists the known ones. A program may give a method of its own. */
const solver: Kind<SolverName> = {
  wanted: "a solver's name",
  holds: (value): value is SolverName => typeof value === "string" || (typeof value === "object" && value !== null),
  parse: (text) => text.trim().toLowerCase(),
};

/** Why a value does not suit its kind, and the remedy; nothing if it does suit. */
export function faultOf(name: string, kind: Kind<unknown>, value: unknown): string | undefined {
  if (kind.holds(value)) return undefined;
  const shown = typeof value === "string" || typeof value === "object" ? JSON.stringify(value) : String(value);
  if (kind.choices) return `Unknown ${name} ${shown}. ${suggest(String(value), kind.choices)}`;
  return `${name} is ${shown}. Give ${kind.wanted}.`;
}

export const METHOD_NAMES = [
  "bounds",
  "flow",
  "multigrid",
  "multigrid-bounds",
  "neumann",
  "renormalization",
  "arithmetic",
  "geometric",
  "harmonic",
  "power",
  "arithmetic-harmonic",
  "harmonic-arithmetic",
] as const;
const UPSCALE_METHOD_NAMES = ["global", ...METHOD_NAMES] as const;

const SCHEMES_NAMED: Record<SchemeName, true> = { tpfa: true, mpfa: true, mixed: true, galerkin: true };
export const SCHEME_NAMES = Object.keys(SCHEMES_NAMED) as SchemeName[];

export const BOUNDARIES = ["sealed", "linear", "periodic"] as const;

export const METHOD_OPTIONS = {
  solver: { help: "The multigrid method, from those that permea solvers ranks", kind: solver, elsewhere: "warn" },
  scheme: {
    help: "The discretization of --method flow (default: tpfa)",
    kind: choice(SCHEME_NAMES),
    elsewhere: "warn",
  },
  boundary: {
    help: "The sides (default: sealed; periodic for the multigrid methods)",
    kind: choice(BOUNDARIES),
    elsewhere: "warn",
  },
  exponent: {
    help: "The exponent of --method power (default: 1/3)",
    kind: numeric("a number", Number.isFinite),
    elsewhere: "warn",
  },
  refine: { help: "Split every cell into this many along each axis", kind: whole(1), elsewhere: "refuse", neutral: 1 },
  accuracy: {
    help: "Narrow the bounds until (upper - lower) / (upper + lower) is at most this",
    kind: fraction("0.01"),
    elsewhere: "refuse",
  },
  timeLimit: {
    help: "With --accuracy, give the best bracket after this many seconds",
    kind: numeric("a number of seconds above zero", (value) => value > 0),
    elsewhere: "warn",
  },
  tolerance: {
    help: "Stop solves at this relative residual (default: when the flow rate has settled)",
    kind: fraction("1e-8"),
    elsewhere: "warn",
  },
} as const satisfies Record<string, MethodOption>;

export const LOCAL_OPTIONS = {
  ...METHOD_OPTIONS,
  skin: {
    help: "With --method flow, solve each block with this many cells around it",
    kind: whole(0),
    elsewhere: "refuse",
    neutral: 0,
  },
} as const satisfies Record<string, MethodOption>;

export type LocalOptionName = keyof typeof LOCAL_OPTIONS;

export const EFFECTIVE_OPTIONS = {
  method: { help: "How (default: bounds)", kind: choice(METHOD_NAMES) },
  ...METHOD_OPTIONS,
  axes: {
    help: "Only these flow directions: x,z",
    kind: listOf(choice(AXIS_NAMES), "a list of at least one axis of x, y and z"),
  },
} as const satisfies Record<string, Option>;

export const RULES = ["majority", "mean", "geometric", "harmonic", "sum", "min", "max"] as const;
export const WEIGHTS = ["pore", "net", "bulk", "cells"] as const;
export type Rule = (typeof RULES)[number];
export type Weight = (typeof WEIGHTS)[number];
/** By the name of a cell array: a rule, alone or with a weight. */
export type PropertyRules = Readonly<Record<string, Rule | `${Rule}:${Weight}`>>;

const RULE_TEXT = new RegExp(`^(${RULES.join("|")})(:(${WEIGHTS.join("|")}))?$`);
const propertyRules: Kind<PropertyRules> = {
  wanted: `for each array a rule (${RULES.join(", ")}) and perhaps a weight (${WEIGHTS.join(", ")}), as in SWL=mean:pore`,
  holds: (value): value is PropertyRules =>
    typeof value === "object" && value !== null && Object.values(value).every((text) => RULE_TEXT.test(text)),
  parse: (text) =>
    Object.fromEntries(
      text.split(",").map((entry) => {
        const [name, rule = ""] = entry.split("=");
        return [name.trim(), rule.trim().toLowerCase()];
      }),
    ),
};

const MAX_ERROR_OPTION: Option<number> = {
  help: "Exit with code 1 if the 90th percentile of the check's errors is above this share",
  kind: numeric("a number above zero, such as 0.1 for 10%", (value) => value > 0 && value < Infinity),
};

export const BLOCKS_OPTION: Option<number> = {
  help: "In place of --coarse: choose the edges for about this many blocks",
  kind: whole(1),
};

/** Beside the blocks, and what the command takes as files or switches. */
export const UPSCALE_OPTIONS = {
  method: { help: "How (default: global)", kind: choice(UPSCALE_METHOD_NAMES) },
  ...LOCAL_OPTIONS,
  weight: {
    help: "What the coarse permeability and porosity are means over (default: bulk)",
    kind: choice(["bulk", "net"] as const),
  },
  rules: { help: "How further arrays are averaged: SWL=mean:pore,FACIES=majority", kind: propertyRules },
  contact: { help: "The depth above which the check compares volumes", kind: numeric("a depth", Number.isFinite) },
  maxError: MAX_ERROR_OPTION,
} as const satisfies Record<string, Option>;

export const COARSE_OPTION: Option<number[]> = {
  help: "Block counts, which need not divide the grid: 12x44x17",
  kind: listOf(whole(1), "one to three whole numbers of at least 1, as in 60x220x85", (text) => text.split(/[x×]/i), 3),
};

/** `edges.x` in the library and in a study, and `--edges-x` on the command line. */
export function edgesOption(axis: AxisName): Option<number[]> {
  return {
    help: `The last cell of each block along ${axis}: 35,85`,
    kind: listOf(whole(0), "a list of cell numbers, as in 35,85"),
  };
}

export const COMPARE_OPTIONS = {
  methods: {
    help: "Only these: global,flow,geometric",
    kind: listOf(choice(UPSCALE_METHOD_NAMES), `a list of ${UPSCALE_METHOD_NAMES.join(", ")}`),
  },
  maxError: { ...MAX_ERROR_OPTION, help: "The 90th percentile of the errors at which a size passes (default: 0.25)" },
} as const satisfies Record<string, Option>;

/** On the command line of `compare`, `--coarse` and `--blocks` take lists. */
export const SIZE_OPTIONS = {
  coarse: {
    help: "Block counts, or several with commas between: 6x22x9,12x44x17",
    kind: listOf(COARSE_OPTION.kind, `${COARSE_OPTION.kind.wanted}, or a list of such`),
  },
  blocks: {
    help: "In place of --coarse: choose the edges for about this many blocks, or for several: 500,2000",
    kind: listOf(BLOCKS_OPTION.kind, "a list of whole numbers of at least 1"),
  },
} as const satisfies Record<string, Option>;

export const RANK_OPTIONS = {
  solvers: { help: "Only these: default,black-box", kind: listOf(solver, "a list of names") },
  scheme: { help: "The discretization (default: tpfa)", kind: choice(SCHEME_NAMES) },
  axis: { help: "The flow's direction (default: the first with a through path)", kind: choice(AXIS_NAMES) },
  tolerance: { help: "The relative residual (default: 1e-8)", kind: fraction("1e-8") },
  seconds: {
    help: "Stop a solver after this long (default: 30)",
    kind: numeric("a number above zero", (value) => value > 0),
  },
} as const satisfies Record<string, Option>;
