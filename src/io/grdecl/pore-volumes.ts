// Pore volumes, and the cells that are inactive for want of one.
import { InputError } from "../../model/errors.ts";
import { describeCell, type Triple } from "../../model/grid.ts";
import type { Deck } from "./deck.ts";
import { runWaitingEdits } from "./edits.ts";
import { multiplyInto } from "./multipliers.ts";
import { regionNumbers } from "./regions.ts";
import { volumeFactor } from "./units.ts";

/** PORO is in percent if no active cell's value could be a fraction other than 0. */
export function readPercent({ draft }: Deck, active: Uint8Array | undefined): void {
  const field = draft.fields.get("porosity");
  if (field?.label !== "PORO") return;
  const { values, place } = field;
  const counts = (value: number, cell: number): boolean => value !== 0 && active?.[cell] !== 0;
  if (!values.some(counts) || values.some((value, cell) => counts(value, cell) && !(value > 1 && value <= 100))) return;
  for (let cell = 0; cell < values.length; cell++) values[cell] /= 100;
  draft.warn(`${place}: PORO is read as a percentage, since every value but 0 lies between 1 and 100.`);
}

/** The keywords of the deck that change pore volumes, with where each stands. */
export function volumeEdits({ multipliers, volumeFactors, waiting }: Deck): Map<string, string> {
  const edits = new Map<string, string>();
  for (const { label, place } of multipliers.values()) if (label === "MULTPV") edits.set(label, place);
  for (const { place } of volumeFactors.values()) edits.set("MULTREGP", place);
  for (const { target, place } of waiting) if (target === "PORV") edits.set(target, place);
  return edits;
}

/**
 * Each cell's pore volume in the grid's length unit cubed, from its bulk volume; undefined without PORO or PORV.
 * MULTPV of GRID and MULTREGP act first, then the edits of PORV in their order, and last MULTPV of EDIT.
 */
export function poreVolumesOf(
  deck: Deck,
  bulk: Float64Array,
  cells: Triple<number>,
  active: Uint8Array | undefined,
): Float64Array | undefined {
  const { fields, lengthUnit } = deck.draft;
  const [porosity, netToGross] = (["porosity", "netToGross"] as const).map((name) => fields.get(name)?.values);
  const given = volumeEdits(deck).get("PORV");
  if (!porosity && !given) return undefined;
  const volumes = bulk.map((volume, cell) => volume * (porosity?.[cell] ?? Number.NaN) * (netToGross?.[cell] ?? 1));
  const multiply = (key: string): void => {
    const field = deck.multipliers.get(key);
    if (field) multiplyInto(volumes, field, cells, active);
  };
  multiply("RUNSPEC MULTPV");
  multiply("GRID MULTPV");
  for (const { value, place } of deck.volumeFactors.values()) {
    const numbers = regionNumbers(deck, value.set, "MULTREGP", place);
    for (let cell = 0; cell < volumes.length; cell++) if (numbers[cell] === value.region) volumes[cell] *= value.factor;
  }
  if (given) {
    const factor = volumeFactor(deck.units, lengthUnit?.value);
    const inDeck = volumes.map((volume) => volume * factor);
    const placeOf = runWaitingEdits(deck, new Map([["PORV", inDeck]]), ["PORV"]);
    for (let cell = 0; cell < volumes.length; cell++) {
      const place = placeOf("PORV", cell);
      if (place) volumes[cell] = inDeck[cell] / factor;
      if (active?.[cell] === 0 || (porosity && !place) || (volumes[cell] >= 0 && volumes[cell] < Infinity)) continue;
      throw new InputError(
        `${place ?? given}: PORV ${Number.isNaN(volumes[cell]) ? "has no value" : `is ${inDeck[cell]}`} in ` +
          `${describeCell(cells, cell)}. Give a number of at least 0.`,
      );
    }
  }
  multiply("EDIT MULTPV");
  return volumes;
}

export const countCells = (count: number): string => `${count} ${count === 1 ? "cell" : "cells"}`;

/**
 * Clears the flags of the cells that a simulator leaves out. In a whole deck those without pore volume go first, and
 * then, in any file, those below MINPV. Returns the latter, since PINCH treats them differently.
 */
export function removeCells(
  deck: Deck,
  active: Uint8Array,
  bulk: Float64Array,
  pores: Float64Array | undefined,
  place: string,
): Uint8Array | undefined {
  const { draft, leastVolume, leastVolumes } = deck;
  let empty = 0;
  for (let cell = 0; deck.whole && cell < active.length; cell++) {
    if (!active[cell] || (bulk[cell] > 0 && pores?.[cell] !== 0)) continue;
    active[cell] = 0;
    empty++;
  }
  if (empty > 0) {
    const source = draft.fields.get("porosity")?.place ?? place;
    draft.warn(`${source}: having no pore volume makes ${countCells(empty)} inactive, as in a simulator.`);
  }
  const stated = (leastVolumes ?? leastVolume)?.place;
  if (!stated) return undefined;
  const label = leastVolumes ? "MINPVV" : "MINPV";
  if (!pores) {
    deck.passOver(label, stated, "it needs PORO");
    return undefined;
  }
  const factor = volumeFactor(deck.units, draft.lengthUnit?.value);
  const removed = new Uint8Array(active.length);
  let count = 0;
  for (let cell = 0; cell < active.length; cell++) {
    const own = leastVolumes?.values[cell] ?? Number.NaN;
    const least = Number.isNaN(own) ? (leastVolume?.value ?? 0) : own;
    // A negative value stays, to be refused by name.
    if (!active[cell] || !(pores[cell] >= 0 && pores[cell] * factor < least)) continue;
    removed[cell] = 1;
    active[cell] = 0;
    count++;
  }
  if (count > 0) draft.warn(`${stated}: ${label} makes ${countCells(count)} inactive.`);
  return removed;
}
