import { InputError } from "../../model/errors.ts";
import type { Model } from "../../model/model.ts";
import type { ModelFile } from "../draft.ts";
import { type ParseOptions, parseModel } from "../models.ts";
import { type Entry, splitDeck } from "./entries.ts";
import { type Schedule, scheduleOf } from "./schedule.ts";
import { type DeckUnits, unitsOf } from "./units.ts";

/** A whole input deck of Eclipse or OPM Flow, as `parseDeck` and `readDeck` give it. */
export interface SimulationDeck {
  readonly name: string;
  readonly model: Model;
}

/** What such a deck holds beyond the fields that programs may count on. */
export interface ParsedDeck extends SimulationDeck {
  readonly units: DeckUnits;
  readonly entries: readonly Entry[];
  readonly schedule: Schedule;
}

export function parsed(deck: SimulationDeck): ParsedDeck {
  if (typeof deck === "object" && "entries" in deck) return deck as ParsedDeck;
  throw new InputError("That is no whole deck. Give the `deck` that readDeck or parseDeck returns.");
}

export type DeckOptions = Pick<ParseOptions, "include" | "maxBytes">;

/** What a model lacks, a whole deck still has. A coarse deck keeps it, and a waterflood names it in its own words. */
const SETTLED_LATER = /: (THPRES\w*|AQU\w+|ROCK(TAB|2D)\w*|\S+ in SCHEDULE) is not honoured/;

/** Reads a deck's rock, wells and time steps. Throws an InputError that names the file and the line. */
export function parseDeck(file: ModelFile, options: DeckOptions = {}): { deck: SimulationDeck; warnings: string[] } {
  const entries = splitDeck(file, options.include);
  const missing = ["RUNSPEC", "GRID", "PROPS", "SOLUTION", "SCHEDULE"].filter(
    (section) => !entries.some(({ keyword }) => keyword === section),
  );
  if (missing.length > 0) {
    throw new InputError(
      `${file.name} is no whole deck: it has no ${missing.join(", ")}. Name the file that a simulator runs.`,
    );
  }
  const { model, warnings } = parseModel([file], options);
  const reservoir = { model, units: unitsOf(entries) };
  const schedule = scheduleOf(entries, reservoir);
  const deck: ParsedDeck = { name: file.name, entries, schedule, ...reservoir };
  return { deck, warnings: [...warnings.filter((warning) => !SETTLED_LATER.test(warning)), ...schedule.warnings] };
}
