import type { Argv } from "yargs";
import { nearestName } from "../src/model/option-keys.ts";
import type { Command } from "./command.ts";

/** What yargs has, and its type declarations leave out. After a failure, the options are those of the command. */
interface Inspected {
  getOptions(): { readonly key: Readonly<Record<string, boolean>> };
  readonly parsed: { readonly argv?: { readonly _: readonly (string | number)[] } };
}

const hyphenated = (name: string): string => name.replace(/(?<=[a-z])[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

/** A name that was cut short or run on, as "out" for "output", or else a near one. */
function meant(name: string, known: readonly string[]): string | undefined {
  const related = known.filter((other) => other.startsWith(name) || name.startsWith(other));
  return name.length > 2 && related.length === 1 ? related[0] : nearestName(name, known);
}

/**
 * The message for the first unknown command or option of a refused line, if it has one. It goes before the parser's
 * own complaint, which may be only that the option meant is missing.
 */
export function findMistyped(words: readonly string[], parser: Argv, commands: readonly Command[]): string | undefined {
  const inspected = parser as unknown as Inspected;
  const names = commands.map(({ name }) => name);
  const command = inspected.parsed.argv?._[0]?.toString();
  if (command !== undefined && !names.includes(command)) {
    const near = meant(command, names);
    return `Unknown command "${command}". ${near ? `Did you mean ${near}?` : `Use one of: ${names.join(", ")}.`}`;
  }
  const options = Object.keys(inspected.getOptions().key).filter((name) => name.length > 1);
  for (const word of words) {
    if (word === "--") break;
    const [, dashes, negation = "", name] = /^(--?)(no-)?([a-z][^=]+)/i.exec(word) ?? [];
    if (name === undefined || (dashes === "--" && options.includes(hyphenated(name)))) continue;
    const near = meant(name, options);
    // One dash may also begin a short option with its value attached.
    if (dashes === "-" && near !== name) continue;
    return `Unknown option ${dashes}${negation}${name}.${near ? ` Did you mean --${negation}${near}?` : ""}`;
  }
  return undefined;
}
