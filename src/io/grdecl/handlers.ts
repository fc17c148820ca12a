// Which function reads each keyword of the rock.
import { readValues } from "./arrays.ts";
import type { Handler } from "./deck.ts";
import { EDITS } from "./edits.ts";
import { readFaultFactors, readFaults } from "./faults.ts";
import { HARMLESS, isModelArray, LATER_SECTIONS, NOT_HONOURED, REFUSED, ROCK_SECTIONS, SWITCHES } from "./keywords.ts";
import { readPairs } from "./pairs.ts";
import { readRegionFactors, readVolumeFactors } from "./regions.ts";
import { SETTINGS } from "./settings.ts";
import { isUnitSystem } from "./units.ts";

const HANDLERS: ReadonlyMap<string, Handler> = new Map([
  ...SETTINGS,
  ...EDITS,
  ["FAULTS", readFaults],
  ["MULTFLT", readFaultFactors],
  ["MULTREGT", readRegionFactors],
  ["MULTREGP", readVolumeFactors],
  ["NNC", readPairs],
  ["EDITNNC", readPairs],
  ["EDITNNCR", readPairs],
]);

export function handlerOf(keyword: string): Handler | undefined {
  return isModelArray(keyword) ? readValues : HANDLERS.get(keyword);
}

/** Whether a word has a meaning of its own in a deck, so that it cannot name a further cell array. */
export function isReserved(word: string): boolean {
  const tables = [REFUSED, NOT_HONOURED, HARMLESS, SWITCHES, ROCK_SECTIONS, LATER_SECTIONS];
  const steers = /^(INCLUDE|IMPORT|GDFILE|PATHS|SKIP(100)?|END(INC|FIN|BOX)?|TITLE|RPT.*|NONNC|(OLD|NEW)TRAN)$/;
  return Boolean(handlerOf(word)) || isUnitSystem(word) || steers.test(word) || tables.some((table) => table.has(word));
}
