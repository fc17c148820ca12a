// Generated decks, and the files that Permea writes of them, against OPM Flow.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { createModel, formatModel, type Model, parseModel } from "../../src/index.ts";
import { Output } from "../../src/io/grdecl/output.ts";
import { systemOf } from "../../src/io/grdecl/units.ts";
import { writeRock } from "../../src/io/grdecl/write-rock.ts";
import { listContacts } from "../../src/mesh/contacts.ts";
import { cellCount } from "../../src/model/grid.ts";
import { Dice, times } from "./dice.ts";
import { generateDeck } from "./generate.ts";
import { type Difference, differences, dryRun, fluids, networkOf, pairKey } from "./network.ts";

const decode = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);

export function readDeck(deck: string, files: ReadonlyMap<string, Uint8Array> = new Map()): Model {
  const include = (name: string): { name: string; bytes: Uint8Array } | undefined => {
    const bytes = files.get(name);
    return bytes && { name, bytes };
  };
  return parseModel([{ name: "CASE.DATA", bytes: new TextEncoder().encode(deck) }], { include }).model;
}

/** The model that Permea reads from a generated deck, and how it differs from OPM Flow's. */
export function compareReading(folder: string, seed: number): { model: Model; found: Difference[] } {
  const { deck, files } = generateDeck(seed);
  for (const [name, bytes] of files) writeFileSync(join(folder, name), bytes);
  const model = readDeck(deck, files);
  return { model, found: differences(networkOf(model), dryRun(folder, deck)) };
}

/** A deck around what Permea writes of a model: a GRDECL file, or the two sections that a whole deck gets. */
export function deckOf(model: Model, form: "grdecl" | "sections"): string {
  const [grid, edit] = [new Output(), new Output()];
  if (form === "sections") writeRock({ grid, edit }, model, "CASE.DATA");
  const rock = form === "sections" ? grid.bytes() : formatModel(model, "a.grdecl").bytes;
  const head = `RUNSPEC\nDIMENS\n ${model.grid.cells.join(" ")} /\nOIL\nWATER\n${systemOf(model)}\nFAULTDIM\n 99 /`;
  return `${head}\nGRID\nINIT\n${decode(rock)}\nEDIT\n${decode(edit.bytes())}\n${fluids()}`;
}

export function compareWriting(folder: string, model: Model, form: "grdecl" | "sections"): Difference[] {
  return differences(networkOf(model), dryRun(folder, deckOf(model, form)));
}

/** The model with a transmissibility of its own for every connection and for some new ones, as after a fit. */
export function refit(model: Model, seed: number): Model {
  const dice = new Dice(seed);
  const { first, second } = listContacts(model);
  const count = cellCount(model.grid);
  const extra = times(20, () => {
    const cell = dice.whole(0, count - 2);
    return pairKey(cell, dice.chance(0.5) ? cell + 1 : dice.whole(cell + 1, count - 1));
  });
  const pairs = [...new Set([...Array.from(first, (cell, n) => pairKey(cell, second[n])), ...extra])].map((key) =>
    key.split(" ").map(Number),
  );
  const connections = {
    first: pairs.map(([a]) => a),
    second: pairs.map(([, b]) => b),
    factor: pairs.map(() => 0),
    added: pairs.map(() => (dice.chance(0.2) ? 0 : dice.spread(10, 1e4))),
  };
  return createModel({ ...model, connections });
}
