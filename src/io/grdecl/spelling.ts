// A misspelt keyword would give a plausible model without it, so names that are near those which matter are pointed out.
import { distance } from "fastest-levenshtein";
import type { Deck } from "./deck.ts";
import { COMPUTED, GEOMETRY, isModelArray, MULTIPLIERS, ROCK, ROCK_SECTIONS, sectionOfArray } from "./keywords.ts";

const ARRAYS = [...ROCK.keys(), ...GEOMETRY, ...MULTIPLIERS, ...COMPUTED, "MINPVV"];
const LIKE_ROCK = /^(PERM|PORO|PORV|NTG|ACTN|MULT|TRAN|MINP)/;

/** The keywords of RUNSPEC that change the model. */
export const RUNSPEC_WORDS = ["FIELD", "METRIC", "NONNC", "GRIDOPTS", "DUALPORO", "DUALPERM", "RADIAL"];

/** The known word from which this one differs by one letter, or by two that changed places. */
export function slipFor(word: string, known: readonly string[]): string | undefined {
  const letters = (text: string): string => [...text].sort().join("");
  const near = (other: string): boolean => distance(word, other) <= (letters(word) === letters(other) ? 2 : 1);
  return word.length > 2 && word.length < 12 ? known.find((other) => other.length > 2 && near(other)) : undefined;
}

/**
 * Enters an array in the account. One that no simulator knows is warned of if it looks like one of the rock's, or if an
 * edit makes it among those: an export may hold any array, but an edit is meant to change the model.
 */
export function noteArray(deck: Deck, name: string, place: string, madeByEdit: boolean): void {
  const { account, draft } = deck;
  const known = isModelArray(name) || sectionOfArray(name) || /^I?WORK\d+$/.test(name) || account.honoured.has(name);
  const meant = known ? undefined : slipFor(name, ARRAYS);
  if (known || !(meant || LIKE_ROCK.test(name) || (madeByEdit && ROCK_SECTIONS.has(deck.section)))) {
    account.honoured.add(name);
  } else if (!account.misspelt.has(name)) {
    account.misspelt.add(name);
    const remedy = meant ? `Did you mean ${meant}?` : "Check its spelling.";
    draft.warn(`${place}: ${name} is no array that a simulator knows, so it takes no part in the flow. ${remedy}`);
  }
}
