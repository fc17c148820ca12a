import { InputError } from "../../model/errors.ts";
import type { ModelFile } from "../draft.ts";
import { type ParseOptions, parseModel } from "../models.ts";
import type { Reservoir } from "./completions.ts";
import { type Entry, splitDeck } from "./entries.ts";
import { type Schedule, scheduleOf } from "./schedule.ts";
import { unitsOf } from "./units.ts";

/** A whole input deck of Eclipse or OPM Flow. Only `model` is meant to be read by programs. */
export interface SimulationDeck extends Reservoir {
  readonly name: string;
  readonly entries: readonly Entry[];
  readonly schedule: Schedule;
}

export type DeckOptions = Pick<ParseOptions, "include" | "maxBytes">;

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
  return { deck: { name: file.name, entries, schedule, ...reservoir }, warnings: [...warnings, ...schedule.warnings] };
}
