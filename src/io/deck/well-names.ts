import { InputError } from "../../model/errors.ts";
import { quote } from "../text.ts";
import type { DeckRecord } from "./completions.ts";

/** Whether a name fits a pattern, in which `*` stands for any characters and `?` for one. */
function fits(pattern: string, name: string): boolean {
  // For each length, whether that much of the name fits the pattern so far.
  let reached = Array.from({ length: name.length + 1 }, (_, n) => n === 0);
  for (const symbol of pattern) {
    const first = reached.indexOf(true);
    if (first < 0) return false;
    reached = reached.map((_, n) =>
      symbol === "*" ? n >= first : reached[n - 1] && (symbol === "?" || symbol === name[n - 1]),
    );
  }
  return Boolean(reached[name.length]);
}

/** The wells that a name, a pattern or a list of WLIST stands for. */
export class WellNames {
  private readonly lists = new Map<string, Set<string>>();

  constructor(private readonly wells: ReadonlyMap<string, unknown>) {}

  match(pattern: string, keyword: string, place: string): string[] {
    const lists = /^\*./.test(pattern) ? [...this.lists].filter(([name]) => fits(pattern.slice(1), name.slice(1))) : [];
    if (lists.length > 0) return [...new Set(lists.flatMap(([, members]) => [...members]))];
    if (/[*?]/.test(pattern)) return [...this.wells.keys()].filter((name) => fits(pattern.replace(/^\\/, ""), name));
    if (this.wells.has(pattern)) return [pattern];
    throw new InputError(
      `${place}: ${keyword} names the well ${quote(pattern)}, which no WELSPECS has given. Add it there.`,
    );
  }

  /** A record of WLIST. */
  list({ value: [name, action = "", ...patterns], place }: DeckRecord): void {
    const wells = patterns.filter(Boolean).flatMap((pattern) => this.match(pattern, "WLIST", place));
    const verb = action.toUpperCase();
    const members = (verb !== "NEW" && this.lists.get(name)) || new Set<string>();
    for (const well of wells) {
      if (verb === "MOV") for (const other of this.lists.values()) other.delete(well);
      if (verb === "DEL") members.delete(well);
      else members.add(well);
    }
    this.lists.set(name, members);
  }
}
