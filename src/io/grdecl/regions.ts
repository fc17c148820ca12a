// Arrays of region numbers, and the multipliers between and within regions.
import { InputError } from "../../model/errors.ts";
import { AXIS_NAMES, type Axis } from "../../model/grid.ts";
import { quote } from "../text.ts";
import type { Deck, Handler, RegionFactor } from "./deck.ts";
import { REGION_SETS } from "./keywords.ts";
import { factorIn, numberIn, readRecords } from "./records.ts";

/** The array that a letter stands for; undefined if the item is defaulted. */
export function regionSetNamed(item: string | undefined, keyword: string, place: string): string | undefined {
  const set = item ? REGION_SETS.get(item[0].toUpperCase()) : undefined;
  if (!item || set) return set;
  throw new InputError(`${place}: ${keyword} has the regions ${quote(item)}. Use M, F or O.`);
}

/** The array for records that name none. Where the deck lacks the one that GRIDOPTS implies, it is the other. */
export function defaultSet({ prefersMultnum, properties }: Deck): string {
  const sets = prefersMultnum ? ["MULTNUM", "FLUXNUM"] : ["FLUXNUM", "MULTNUM"];
  return sets.find((set) => properties.has(set)) ?? sets[0];
}

/** Each cell's region, as it now stands. Throws an InputError if the deck has not given that array. */
export function regionNumbers(deck: Deck, set: string | undefined, keyword: string, place: string): Float64Array {
  const name = set ?? defaultSet(deck);
  const field = deck.properties.get(name);
  if (field) return field.values;
  throw new InputError(`${place}: ${keyword} needs the regions of ${name}, which is not given. Add it before this.`);
}

export const readVolumeFactors: Handler = (scanner, keyword, deck) => {
  for (const { value: items, place } of readRecords(scanner, keyword, 3, [1])) {
    const region = numberIn(items[0], keyword, place);
    const set = regionSetNamed(items[2], keyword, place) ?? "MULTNUM";
    const value = { set, region, factor: factorIn(items[1], keyword, place, 1) };
    if (region > 0) deck.volumeFactors.set(`${set} ${region}`, { value, place });
  }
};

export const readRegionFactors: Handler = (scanner, keyword, deck) => {
  for (const { value: items, place } of readRecords(scanner, keyword, 6, [2])) {
    const axes = items[3]?.toLowerCase() || "xyz";
    if (!/^[xyz]+$/.test(axes)) {
      throw new InputError(
        `${place}: MULTREGT has the directions ${quote(items[3])}. Use any of X, Y and Z, as in XY.`,
      );
    }
    // No aquifer is modelled, so leaving their connections out changes nothing.
    const applies = (items[4]?.toUpperCase() || "ALL").replace("NOAQUNNC", "ALL");
    if (applies !== "ALL" && applies !== "NNC" && applies !== "NONNC") {
      throw new InputError(`${place}: item 5 of MULTREGT is ${quote(items[4])}. Use ALL, NNC, NONNC or NOAQUNNC.`);
    }
    deck.regionFactors.push({
      place,
      regions: [numberIn(items[0], keyword, place, -1), numberIn(items[1], keyword, place, -1)],
      factor: factorIn(items[2], keyword, place, 1),
      axes,
      applies,
      set: regionSetNamed(items[5], keyword, place) ?? deck.regionFactors.at(-1)?.set,
    });
  }
};

/** The factor on a connection. One that NNC gives has no axis, and any direction applies to it. */
export type RegionMultiplier = (first: number, second: number, axis: Axis | undefined, neighbours: boolean) => number;

/**
 * What MULTREGT does. The last record for two regions replaces the earlier ones, whatever its directions. One that
 * names a region twice acts within it and between it and all others, on top of those.
 */
export function regionMultiplier(deck: Deck): RegionMultiplier | undefined {
  const { regionFactors } = deck;
  if (regionFactors.length === 0) return undefined;
  const numbersOf = regionFactors.map(({ set, place }) => regionNumbers(deck, set, "MULTREGT", place));
  const sets = [...new Set(numbersOf)];
  const latest = new Map<string, number>();
  for (const [n, { regions }] of regionFactors.entries())
    latest.set(keyOf(Math.max(-1, regions[0]), Math.max(-1, regions[1])), n);
  const holdsWithin = regionFactors.some(({ regions }) => regions[0] >= 0 && regions[0] === regions[1]);
  return (first, second, axis, neighbours) => {
    let factor = 1;
    for (const numbers of sets) {
      const [a, b] = [numbers[first], numbers[second]];
      if (a === b && !holdsWithin) continue;
      const last = (...keys: string[]): number => Math.max(...keys.map((key) => latest.get(key) ?? -1));
      const records = [last(keyOf(a, a))];
      if (a !== b) records.push(last(keyOf(b, b)), last(keyOf(a, b), keyOf(-1, a), keyOf(-1, b), keyOf(-1, -1)));
      for (const n of records) {
        if (numbersOf[n] === numbers && covers(regionFactors[n], axis, neighbours)) factor *= regionFactors[n].factor;
      }
    }
    return factor;
  };
}

function keyOf(a: number, b: number): string {
  return `${Math.min(a, b)} ${Math.max(a, b)}`;
}

function covers({ axes, applies }: RegionFactor, axis: Axis | undefined, neighbours: boolean): boolean {
  return (axis === undefined || axes.includes(AXIS_NAMES[axis])) && applies !== (neighbours ? "NNC" : "NONNC");
}
