// Words that the argument parser would take for something other than what was typed.
import type { Argv } from "yargs";
import { UsageError } from "./command.ts";

const ON = /^(true|t|yes|y|on|1)$/i;
const OFF = /^(false|f|no|n|off|0)$/i;

export const camelCase = (flag: string): string => flag.replace(/-(.)/g, (_, letter) => letter.toUpperCase());

/**
 * Joins to its option a value that the parser would not take for one: -.5,3, as no digit follows the dash, and True or
 * False as Python writes them, which would be the name of a file.
 */
export function joinValues(words: readonly string[]): string[] {
  const joined: string[] = [];
  for (const word of words) {
    const isValue = /^(-\.\d.*|True|False|TRUE|FALSE)$/.test(word);
    joined.push(isValue && /^--[^=]+$/.test(joined.at(-1) ?? "") ? `${joined.pop()}=${word}` : word);
  }
  return joined;
}

/** Sets each switch that was given a value, as in --periodic=True. The parser turns it off for every word but "true". */
export function settleSwitches(words: readonly string[], parser: Argv, argv: Record<string, unknown>): void {
  const switches = (parser as unknown as { getOptions(): { boolean: string[] } }).getOptions().boolean;
  const states = new Map<string, boolean | undefined>();
  for (const word of words) {
    if (word === "--") break;
    const [, negated, typed = "", value] = /^--(no-)?([^=]+)(?:=(.*))?$/s.exec(word) ?? [];
    const name = switches.find((each) => camelCase(each) === camelCase(typed));
    if (name === undefined) continue;
    if (negated && value !== undefined) throw new UsageError(`--no-${name} takes no value. Give it alone.`);
    if (value !== undefined && !ON.test(value) && !OFF.test(value)) {
      throw new UsageError(`--${name} is a switch. Give it alone, or with true or false, not "${value}".`);
    }
    // The last mention holds, and the parser has read a bare one rightly.
    states.set(name, value === undefined ? undefined : ON.test(value));
  }
  for (const [name, on] of states) if (on !== undefined) Object.assign(argv, { [name]: on, [camelCase(name)]: on });
}
