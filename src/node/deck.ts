import { type DeckOptions, parseDeck, type SimulationDeck } from "../io/deck/deck.ts";
import { machineMemory, readInclude, readModelFile } from "./models.ts";

/** Reads a whole deck, with the files that it includes. Throws an InputError that names the file and the line. */
export async function readDeck(
  path: string,
  options: DeckOptions = {},
): Promise<{ deck: SimulationDeck; warnings: string[] }> {
  return parseDeck(await readModelFile(path), { include: readInclude, maxBytes: machineMemory(), ...options });
}
