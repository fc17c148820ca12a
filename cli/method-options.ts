// The flags of the options in upscale/options.ts.

import type { BlockOptions } from "../upscale/coarse/block-options.ts";
import { BLOCKS_OPTION, COARSE_OPTION, edgesOption, METHOD_OPTIONS, type Option } from "../upscale/options.ts";
import { UsageError, valueOption } from "./command.ts";

type Table = Readonly<Record<string, Option>>;
type ValueOf<O> = O extends Option<infer T> ? T : never;
type Flag<T> = ReturnType<typeof valueOption<T>>;

function flagOf<T>(name: string, { help, kind }: Option<T>): Flag<T> {
  return valueOption(name, kind.choices ? `${help}: ${kind.choices.join(", ")}` : help, kind.wanted, (text) => {
    const value = kind.parse(text);
    return kind.holds(value) ? value : undefined;
  });
}

const hyphenated = (name: string): string => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

/** A flag for each option. One in camel case gets hyphens, and the parser gives its value under both names. */
export function flagsOf<T extends Table>(table: T): { [Name in keyof T]: Flag<ValueOf<T[Name]>> } {
  const flags = Object.entries(table).map(([name, option]) => [hyphenated(name), flagOf(hyphenated(name), option)]);
  return Object.fromEntries(flags);
}

/** The library's options, from the parsed flags. */
export function optionsOf<T extends Table, A extends Record<keyof T, unknown>>(table: T, argv: A): Pick<A, keyof T> {
  return Object.fromEntries(Object.keys(table).map((name) => [name, argv[name]])) as Pick<A, keyof T>;
}

export const SOLVER_OPTION = flagOf("solver", METHOD_OPTIONS.solver);

export const EDGE_FLAGS = flagsOf({
  "edges-x": edgesOption("x"),
  "edges-y": edgesOption("y"),
  "edges-z": edgesOption("z"),
});

export const BLOCK_FLAGS = { ...flagsOf({ coarse: COARSE_OPTION, blocks: BLOCKS_OPTION }), ...EDGE_FLAGS };

type EdgeArguments = Partial<Record<keyof typeof EDGE_FLAGS, number[]>>;

export function givenEdges(argv: EdgeArguments): NonNullable<BlockOptions["edges"]> {
  return { x: argv["edges-x"], y: argv["edges-y"], z: argv["edges-z"] };
}

export function blockOptions(argv: EdgeArguments & Pick<BlockOptions, "coarse" | "blocks">): BlockOptions {
  const { coarse, blocks } = argv;
  const edges = givenEdges(argv);
  if (coarse && blocks) throw new UsageError("Give --coarse or --blocks, not both.");
  if (coarse || blocks || edges.x || edges.y || edges.z) return { coarse, blocks, edges };
  throw new UsageError(
    "Give the coarse grid with --coarse, as in 12x44x17, with --edges-x, --edges-y and --edges-z, or with --blocks.",
  );
}
